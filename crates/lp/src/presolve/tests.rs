//! The simplex method would mend a wrong postsolve in silence, so these tests allow it no pivot.

use std::collections::HashSet;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::Presolver;
use crate::{Column, Limits, Lp, Rows, Status};

/// A feasible program with short rows, which leaves much to remove.
fn reducible(seed: u64) -> Lp {
    let random = &mut Pcg64::seed_from_u64(seed);
    let around = |random: &mut Pcg64, value: f64| {
        let mut gap = || [0.0, 0.0, 1.0, 3.0, f64::INFINITY][random.random_range(0..5)];
        (value - gap(), value + gap())
    };
    let point: Vec<f64> = (0..random.random_range(2..30)).map(|_| random.random_range(0..3).into()).collect();
    let mut rows = Rows::new();
    for _ in 0..random.random_range(1..20) {
        let length = random.random_range(1..6);
        let mut term = |_| (random.random_range(0..point.len()), f64::from(random.random_range(-3..=3)));
        let terms: Vec<(usize, f64)> = (0..length).map(&mut term).collect();
        let (lower, upper) = around(random, terms.iter().map(|&(column, value)| value * point[column]).sum());
        rows.push(lower, upper, terms);
    }
    let column = |&value: &f64| {
        let (lower, upper) = around(random, value);
        Column::new(random.random_range(-2..=3).into(), lower, upper.max(value + f64::from(random.random_range(0..2))))
    };
    Lp::new(point.iter().map(column), &rows)
}

#[test]
fn the_restored_basis_is_optimal_as_it_stands() {
    let mut checked = 0;
    let mut kinds = HashSet::new();
    for seed in 0..20_000 {
        let mut lp = reducible(seed);
        let mut plain = lp.clone();
        if plain.solve(&Limits::default()) != Status::Optimal || !lp.start_from_presolved(&Limits::default()) {
            continue;
        }
        assert_eq!(lp.solve(&Limits::default().iterations(0)), Status::Optimal, "seed {seed}");
        assert_eq!(lp.statistics().repaired_bases, 0, "seed {seed}");
        assert!((lp.objective() - plain.objective()).abs() < 1e-7, "seed {seed}");
        let mut program = Presolver::new(&lp.simplex.problem);
        assert!(program.reduce(&Limits::default()).is_ok(), "seed {seed}");
        kinds.extend(program.reductions.iter().map(std::mem::discriminant));
        checked += 1;
    }
    assert!(checked > 5000, "only {checked} programs were checked");
    assert_eq!(kinds.len(), 5, "every kind of reduction should occur");
}

#[test]
fn a_chain_of_equations_is_solved_without_a_pivot() {
    let mut rows = Rows::new();
    (0..500).for_each(|link| rows.push(1.0, 1.0, [(link + 1, 1.0), (link, -1.0)]));
    let mut lp = Lp::new((0..=500).map(|_| Column::new(1.0, 0.0, f64::INFINITY)), &rows);
    assert_eq!(lp.solve_with_presolve(&Limits::default()), Status::Optimal);
    assert_eq!((lp.objective(), lp.iterations()), (125_250.0, 0));
}
