//! Conflicts lose no solution, and save nodes.

use facetcut_engine::{Model, Report, sum};
use rand::RngExt;

use crate::random::{assert_solves, bare, optimum, rng};

/// Clauses of three literals, near the density at which they are hardest, with costs.
fn clauses(seed: u64, size: usize) -> Model {
    let (mut rng, mut model) = (rng(seed), Model::new());
    let x: Vec<_> = (0..size).map(|j| model.binary(format!("x{j}"))).collect();
    for _ in 0..4 * size {
        let literals = rand::seq::index::sample(&mut rng, size, 3).into_iter();
        let terms: Vec<_> = literals.map(|j| (x[j], if rng.random() { 1.0 } else { -1.0 })).collect();
        let negated = terms.iter().filter(|term| term.1 < 0.0).count();
        model.add((sum(terms) + negated).at_least(1));
    }
    model.minimize(sum(x.iter().map(|&var| (var, f64::from(rng.random_range(0..4))))));
    model
}

fn deductions(report: &Report) -> u64 {
    report.plugins.iter().find(|entry| entry.name == "conflicts").map_or(0, |entry| entry.added)
}

#[test]
fn no_conflict_loses_the_optimum() {
    let mut total = 0;
    for seed in 0..60 {
        let model = clauses(seed, 13);
        let solver = bare(&model).reliability(0);
        let solver = optimum(&model).into_iter().fold(solver, |solver, (_, values)| solver.check_against(values));
        let report = assert_solves(solver, &model, seed);
        assert_eq!(report.lost, None, "seed {seed}");
        total += deductions(&report);
    }
    assert!(total > 20, "only {total} deductions");
}

#[test]
fn conflicts_shrink_the_tree_and_leave_the_answer() {
    let (mut with, mut without) = (0, 0);
    for seed in 0..6 {
        let solve = |switch| bare(&clauses(seed, 70)).reliability(0).set("conflicts", switch).unwrap().solve().unwrap();
        let (on, off) = (solve("on"), solve("off"));
        assert_eq!((on.status, on.objective, deductions(&off)), (off.status, off.objective, 0), "seed {seed}");
        (with, without) = (with + on.nodes, without + off.nodes);
    }
    assert!(10 * with < 9 * without, "{with} nodes against {without}");
}
