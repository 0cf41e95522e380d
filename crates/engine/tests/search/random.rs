//! Small seeded integer programs, and their optimum by enumeration.

use facetcut_engine::{Constraint, Model, Report, Sense, Solver, Status, Var, sum};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(crate) fn rng(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

/// Boxed variables with an objective, and rows that are not added yet. Most rows admit one planted point.
pub(crate) fn parts(seed: u64, continuous: usize) -> (Model, Vec<Constraint>) {
    let (mut rng, mut model) = (rng(seed), Model::new());
    let mut planted = Vec::new();
    for j in 0..rng.random_range(4..=9) {
        let (lower, upper) = if j >= 3 || rng.random_bool(0.5) { (0, 1) } else { (rng.random_range(-2..=0), 2) };
        model.integer(format!("x{j}"), lower.into(), upper.into());
        planted.push(f64::from(rng.random_range(lower..=upper)));
    }
    for j in 0..continuous {
        model.continuous(format!("s{j}"), -1.0, 6.5);
        planted.push(f64::from(rng.random_range(0..12)) / 2.0);
    }
    let step = [1.0, 1.0, 0.5, 0.37][rng.random_range(0..4)];
    let sense = if rng.random_bool(0.5) { Sense::Minimize } else { Sense::Maximize };
    let costs: Vec<_> = model.vars().map(|var| (var, step * f64::from(rng.random_range(-9..=9)))).collect();
    model.set_objective(sense, sum(costs) + 1.5);

    let rows = (0..rng.random_range(2..=7)).map(|_| {
        let (density, largest) = (rng.random_range(0.2..0.9), [1, 3, 9, 30][rng.random_range(0..4)]);
        let members: Vec<Var> = model.vars().filter(|_| rng.random_bool(density)).collect();
        let expr = sum(members.into_iter().map(|var| (var, f64::from(rng.random_range(-largest..=largest)))));
        let center = expr.value(&planted) + if rng.random_bool(0.05) { 1.0 } else { 0.0 };
        let slack = f64::from(rng.random_range(0..=2 * largest)) / 2.0;
        match rng.random_range(0..6) {
            0 => expr.equals(center),
            1 => expr.between(center - slack, center + 1.0),
            2 | 3 => expr.at_most(center + slack),
            _ => expr.at_least(center - slack),
        }
    });
    let rows = rows.collect();
    (model, rows)
}

pub(crate) fn with_rows(mut model: Model, rows: &[Constraint]) -> Model {
    rows.iter().for_each(|row| model.add(row.clone()));
    model
}

pub(crate) fn program(seed: u64, continuous: usize) -> Model {
    let (model, rows) = parts(seed, continuous);
    with_rows(model, &rows)
}

/// Every choice of the integers within their bounds, with the other variables at 0.
pub(crate) fn integer_points(model: &Model) -> Vec<Vec<f64>> {
    model.vars().fold(vec![Vec::new()], |points, var| {
        let (lower, upper) = if model.is_integer(var) { model.bounds(var) } else { (0.0, 0.0) };
        let extend =
            |point: Vec<f64>| (lower as i32..=upper as i32).map(move |value| [&point[..], &[value.into()]].concat());
        points.into_iter().flat_map(extend).collect()
    })
}

/// The solutions of a model whose last variable alone may be continuous: then both ends of its interval.
pub(crate) fn solutions(model: &Model) -> Vec<Vec<f64>> {
    let last = model.vars().last().filter(|&var| !model.is_integer(var));
    let complete = |point: Vec<f64>| {
        let Some(var) = last else { return vec![point] };
        let (mut lower, mut upper) = model.bounds(var);
        for row in model.rows() {
            if let Some(&(_, a)) = row.terms().iter().find(|term| term.0 == var) {
                let ends = [row.lower(), row.upper()].map(|side| (side - row.activity(&point)) / a);
                (lower, upper) = (lower.max(ends[0].min(ends[1])), upper.min(ends[0].max(ends[1])));
            }
        }
        [lower, upper].map(|end| [&point[..var.index()], &[end]].concat()).to_vec()
    };
    integer_points(model).into_iter().flat_map(complete).filter(|point| model.check(point).is_ok()).collect()
}

pub(crate) fn optimum(model: &Model) -> Option<(f64, Vec<f64>)> {
    let priced = solutions(model).into_iter().map(|point| (model.objective_value(&point), point));
    priced.min_by(|a, b| (model.sense().sign() * a.0).total_cmp(&(model.sense().sign() * b.0)))
}

/// Solves, and asserts the status and value that enumeration gives for `whole`.
#[track_caller]
pub(crate) fn assert_solves(mut solver: Solver, whole: &Model, seed: u64) -> Report {
    let report = solver.solve().unwrap();
    match optimum(whole) {
        None => assert_eq!(report.status, Status::Infeasible, "seed {seed}"),
        Some((value, _)) => {
            assert_eq!(report.status, Status::Optimal, "seed {seed}");
            assert!(
                (report.objective.unwrap() - value).abs() < 1e-6,
                "seed {seed}: {:?}, not {value}",
                report.objective
            );
            assert!((report.bound.unwrap() - value).abs() < 1e-6, "seed {seed}: bound {:?}, not {value}", report.bound);
            assert_eq!(whole.check(report.values.as_ref().unwrap()), Ok(()), "seed {seed}");
        }
    }
    report
}

/// A multi-dimensional knapsack, which needs a real tree.
pub(crate) fn knapsack(seed: u64, items: usize, rows: usize) -> Model {
    let (mut rng, mut model) = (rng(seed), Model::new());
    let x: Vec<_> = (0..items).map(|j| model.binary(format!("x{j}"))).collect();
    let mut profits = vec![0.0; items];
    for _ in 0..rows {
        let weights: Vec<f64> = x.iter().map(|_| rng.random_range(20..100).into()).collect();
        profits
            .iter_mut()
            .zip(&weights)
            .for_each(|(profit, weight)| *profit += weight + f64::from(rng.random_range(0..5)));
        model.add(
            sum(x.iter().copied().zip(weights.iter().copied())).at_most((weights.iter().sum::<f64>() / 2.0).floor()),
        );
    }
    model.maximize(sum(x.into_iter().zip(profits)));
    model
}

/// The tree with nothing to hide its faults.
pub(crate) fn bare<'a>(model: &Model) -> Solver<'a> {
    Solver::new(model.clone()).without_presolve().without_general_heuristics()
}
