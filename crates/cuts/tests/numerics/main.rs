//! The whole engine, with its general cuts, on awkward numbers, against enumeration in rationals.
//!
//! `FACETCUT_MODELS` sets the number of models of each kind, and `FACETCUT_FIRST_SEED` where their seeds start.

mod enumeration;
mod kinds;
mod statement;

use facetcut_arithmetic::rational::{Rational, exact, nearest};
use facetcut_cuts::FAMILIES;
use facetcut_engine::{Report, Sense, Solver, Status};
use num_traits::Signed;
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use enumeration::{Answer, Reading};
use statement::Statement;

/// Far more than any of these models needs, so that a tree without end fails the test and does not hang it.
const NODE_LIMIT: u64 = 5_000;

/// The seed also chooses the sense, and leaves out presolve or the heuristics, behind which a fault could hide.
fn solve(statement: &Statement, seed: u64) -> (Report, Sense) {
    let sense = if seed.is_multiple_of(3) { Sense::Maximize } else { Sense::Minimize };
    let mut solver = Solver::new(statement.model(sense)).node_limit(NODE_LIMIT);
    for family in FAMILIES.iter().filter(|family| family.is_default()) {
        solver = solver.separator(family.separator());
    }
    if seed % 4 == 1 {
        solver = solver.without_presolve();
    }
    if seed % 5 < 2 {
        solver = solver.without_general_heuristics();
    }
    (solver.solve().expect("a well-formed model"), sense)
}

/// Checks the values as the documentation says, and returns their cost.
fn cost_of_solution(statement: &Statement, values: &[f64]) -> Result<Rational, String> {
    for (own, &value) in statement.variables.iter().zip(values) {
        if value < own.lower - 1.001e-6 || value > own.upper + 1.001e-6 || own.values.is_some() && value.fract() != 0.0
        {
            return Err(format!("the value {value} does not fit {own:?}"));
        }
    }
    for (position, row) in statement.rows.iter().enumerate() {
        let terms =
            row.terms.iter().map(|(variable, number)| (*variable, exact(number.written) * exact(values[*variable])));
        let (mut activity, mut room) = (exact(0.0), exact(1.002 * row.allowance()));
        for (variable, term) in terms {
            if statement.variables[variable].values.is_none() {
                room += term.abs() * exact(0.5 * f64::EPSILON);
            }
            activity += term;
        }
        if row.lower.as_ref().is_some_and(|side| exact(side.written) - &activity > room)
            || row.upper.as_ref().is_some_and(|side| &activity - exact(side.written) > room)
        {
            return Err(format!("the values {values:?} break row {position}"));
        }
    }
    Ok(statement
        .variables
        .iter()
        .zip(values)
        .map(|(own, &value)| exact(own.cost) * exact(value))
        .fold(Rational::ZERO, |sum, term| sum + term))
}

/// What is wrong with the report, if anything.
fn judge(statement: &Statement, report: &Report, sense: Sense) -> Result<(), String> {
    match report.status {
        Status::Optimal => {}
        Status::Infeasible | Status::Unbounded => {
            let expected = if report.status == Status::Infeasible { Answer::Infeasible } else { Answer::Unbounded };
            let (meant, widened) =
                (enumeration::solve(statement, Reading::Meant), enumeration::solve(statement, Reading::Widened));
            let is_right = meant == expected && widened == expected
                || expected == Answer::Unbounded && (meant == expected || widened == expected);
            return if is_right {
                Ok(())
            } else {
                Err(format!("{}, but it is {meant:?}, or with allowances {widened:?}", report.status))
            };
        }
        status => return Err(status.to_string()),
    }
    let values = report.values.as_ref().ok_or("optimal without values")?;
    let (found, stated) =
        (nearest(&cost_of_solution(statement, values)?), sense.sign() * report.objective.ok_or("no objective")?);
    let size: f64 = statement.variables.iter().zip(values).map(|(own, value)| (own.cost * value).abs()).sum();
    let is_whole = statement.variables.iter().all(|own| own.values.is_some() && own.cost.fract() == 0.0);
    let tie = if is_whole { 0.0 } else { 2e-7 + 2e-9 * size };
    if (found - stated).abs() > tie {
        return Err(format!("the objective is {found}, not {stated}"));
    }
    // In an ill-conditioned model, turning the decimals into doubles moves the optimum a little.
    let is_owed_to_reading = |meant: &Rational| match enumeration::solve(statement, Reading::Written) {
        Answer::Optimum(written) => found <= nearest(&written) + tie && found - nearest(meant) <= 1e-3 * size.max(1.0),
        _ => false,
    };
    match enumeration::solve(statement, Reading::Meant) {
        Answer::Unbounded => Err(format!("optimal at {found}, but it is unbounded")),
        Answer::Optimum(best) if found > nearest(&best) + tie && !is_owed_to_reading(&best) => {
            Err(format!("optimal at {found}, but {} exists", nearest(&best)))
        }
        _ => Ok(()),
    }
}

type Generator = fn(&mut Pcg64Mcg) -> Statement;

fn check(generate: Generator) {
    let setting =
        |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().expect("a number"));
    let (first, count) = (setting("FACETCUT_FIRST_SEED", 0), setting("FACETCUT_MODELS", 300));
    let (mut faults, mut optimal) = (Vec::new(), 0);
    for seed in first..first + count {
        let statement = generate(&mut Pcg64Mcg::seed_from_u64(seed));
        let (report, sense) = solve(&statement, seed);
        optimal += u64::from(report.status == Status::Optimal);
        if let Err(fault) = judge(&statement, &report, sense) {
            let model = statement.model(sense);
            let rows: Vec<_> = model.rows().iter().map(|row| model.describe(row)).collect();
            faults.push(format!("seed {seed}: {fault}\n{:?}\n{}", statement.variables, rows.join("\n")));
        }
    }
    assert!(
        faults.is_empty(),
        "{} of {count} are wrong:\n{}",
        faults.len(),
        faults[..faults.len().min(3)].join("\n\n")
    );
    assert!(optimal >= count / 5, "only {optimal} of {count} have an optimum");
}

/// Only one model in tens of thousands hinges on the last digit of its data, or has no cost left after presolve.
#[test]
fn the_rare_models_that_a_long_run_meets() {
    let rare: [(Generator, &[u64]); 3] = [
        (kinds::rounded_fractions, &[4485, 4641, 15915]),
        (kinds::wide_coefficients, &[8832, 14185, 14769]),
        (kinds::huge_bounds, &[17292]),
    ];
    for (generate, seeds) in rare {
        for &seed in seeds {
            let statement = generate(&mut Pcg64Mcg::seed_from_u64(seed));
            let (report, sense) = solve(&statement, seed);
            assert_eq!(judge(&statement, &report, sense), Ok(()), "seed {seed}");
        }
    }
}

macro_rules! a_test_for_each {
    ($($kind:ident),*) => {$(
        #[test]
        fn $kind() {
            check(kinds::$kind);
        }
    )*};
}

a_test_for_each!(
    rounded_fractions,
    large_costs,
    small_cost_beside_a_large_one,
    big_m_with_large_values,
    huge_bounds,
    big_m_far_above_the_flow,
    free_integers,
    beyond_double_precision,
    wide_coefficients,
    ordinary,
    sparse_with_twins,
    dependent_equations
);
