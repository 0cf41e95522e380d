//! Cold solves of seeded programs, against their certificates and against minilp.

use facetcut_lp::{Algorithm, Limits, Status};
use minilp::{ComparisonOp, OptimizationDirection, Problem};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::model::{INFINITY, Model, is_close};

#[test]
fn every_method_proves_the_same_answer() {
    let mut seen = Vec::new();
    for seed in 0..6000 {
        let (model, _) = Model::random(&mut Pcg64::seed_from_u64(seed), [4, 12, 40, 120][seed as usize % 4]);
        let (status, optimum) = model.cold_result(&format!("seed {seed}"));
        seen.push(status);
        for method in ["dual", "primal", "presolve"] {
            let (mut lp, context) = (model.lp(), format!("seed {seed}, {method}"));
            let other = match method {
                "dual" => lp.solve_by(Algorithm::Dual, &Limits::default()),
                "primal" => lp.solve_by(Algorithm::Primal, &Limits::default()),
                _ => lp.solve_with_presolve(&Limits::default()),
            };
            model.check(&mut lp, other, &context);
            assert_eq!(other, status, "{context}");
            assert!(status != Status::Optimal || is_close(optimum, lp.objective()), "{context}");
        }
    }
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        assert!(seen.iter().filter(|&&own| own == status).count() > 300, "too few programs were {status:?}");
    }
}

/// The optimum according to minilp, infinite if there is none; `None` if minilp panics.
fn second_opinion(model: &Model) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<_> = model.columns.iter().map(|own| problem.add_var(own.cost, (own.lower, own.upper))).collect();
    for row in &model.rows {
        let terms: Vec<_> = row.terms.iter().map(|&(column, value)| (variables[column], value)).collect();
        for (sense, side) in [(ComparisonOp::Ge, row.lower), (ComparisonOp::Le, row.upper)] {
            if side.is_finite() {
                problem.add_constraint(&terms[..], sense, side);
            }
        }
    }
    std::panic::catch_unwind(|| problem.solve().map_or(INFINITY, |solution| solution.objective())).ok()
}

#[test]
fn boxed_programs_agree_with_minilp() {
    let mut compared = 0;
    for seed in 0..1500 {
        let (mut model, _) = Model::random(&mut Pcg64::seed_from_u64(seed), 20);
        for column in &mut model.columns {
            (column.lower, column.upper) = (column.lower.max(-9.0), column.upper.min(9.0));
        }
        let Some(expected) = second_opinion(&model) else { continue };
        let (_, optimum) = model.cold_result(&format!("seed {seed}"));
        assert!(optimum == expected || is_close(expected, optimum), "seed {seed}: {optimum} against {expected}");
        compared += 1;
    }
    assert!(compared > 1400);
}

#[test]
fn scaling_and_permuting_do_not_change_the_answer() {
    for seed in 0..1500 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let (mut model, _) = Model::random(random, 30);
        let (status, optimum) = model.cold_result(&format!("seed {seed}"));
        let mut factor = || 10f64.powi(random.random_range(-3..=3));
        let units: Vec<f64> = model.columns.iter().map(|_| factor()).collect();
        for (column, unit) in model.columns.iter_mut().zip(&units) {
            (column.cost, column.lower, column.upper) = (column.cost * unit, column.lower / unit, column.upper / unit);
        }
        for row in &mut model.rows {
            let factor = factor();
            (row.lower, row.upper) = (row.lower * factor, row.upper * factor);
            row.terms.iter_mut().for_each(|(column, value)| *value *= factor * units[*column]);
        }
        model.rows.reverse();
        let (mut plain, mut presolved) = (model.lp(), model.lp());
        assert_eq!(plain.solve(&Limits::default()), status, "seed {seed}");
        assert_eq!(presolved.solve_with_presolve(&Limits::default()), status, "seed {seed}");
        for lp in [plain, presolved] {
            assert!(status != Status::Optimal || is_close(optimum, lp.objective()), "seed {seed}");
        }
    }
}
