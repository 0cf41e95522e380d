//! Faults are put into a solver that is under way, and each must be noticed and mended.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::driver::Ending;
use super::pivot::{Pivot, PivotCheck};
use super::{Simplex, State};
use crate::index::{Col, Idx, Position};
use crate::{Column, Limits, Lp, Rows, Statistics, Status};

/// A dense covering program, stopped some pivots before its optimum, and that optimum.
fn half_solved(seed: u64) -> (Lp, f64) {
    const SIZE: usize = 60;
    let random = &mut Pcg64::seed_from_u64(seed);
    let mut rows = Rows::new();
    for _ in 0..SIZE {
        rows.push(1.0, f64::INFINITY, (0..SIZE).map(|column| (column, random.random_range(0.1..1.0))));
    }
    let mut lp = Lp::new((0..SIZE).map(|_| Column::new(random.random_range(1.0..1.1), 0.0, f64::INFINITY)), &rows);
    let mut finished = lp.clone();
    assert_eq!(finished.solve(&Limits::default()), Status::Optimal);
    assert_eq!(lp.solve(&Limits::default().iterations(finished.iterations() - 5)), Status::IterationLimit);
    lp.simplex.factorise();
    lp.simplex.prepare();
    (lp, finished.objective())
}

/// The counts after each of several programs has met a fault and still reached its optimum.
fn survive(fault: impl Fn(&mut Simplex)) -> Vec<Statistics> {
    let counts = (0..10).map(|seed| {
        let (mut lp, optimum) = half_solved(seed);
        fault(&mut lp.simplex);
        assert_eq!(lp.solve(&Limits::default()), Status::Optimal, "seed {seed}");
        assert!((lp.objective() - optimum).abs() < 1e-8, "seed {seed}");
        lp.statistics()
    });
    counts.collect()
}

#[test]
fn sound_factors_need_no_recovery() {
    assert!(survive(|_| {}).iter().all(|own| own.inaccurate_factors + own.rejected_pivots + own.repaired_bases == 0));
}

#[test]
fn factors_that_have_drifted_are_caught_by_the_residuals() {
    assert!(survive(|simplex| simplex.factor.spoil_pivots()).iter().all(|own| own.inaccurate_factors > 0));
}

#[test]
fn a_pivot_that_differs_between_row_and_column_is_not_taken() {
    let counts = survive(|simplex| simplex.factor.spoil_lower_rows());
    assert!(counts.iter().any(|own| own.inaccurate_factors > 0));
    assert!(counts.iter().any(|own| own.rejected_pivots > 0));
}

#[test]
fn wrong_values_are_corrected_before_an_answer_is_given() {
    survive(|simplex| {
        for position in simplex.basics.indices() {
            simplex.basics[position].value =
                1.0_f64.clamp(simplex.basics[position].floor, simplex.basics[position].ceiling);
            simplex.load_position(position);
        }
    });
}

#[test]
fn a_violation_that_is_not_real_does_not_make_the_program_infeasible() {
    survive(|simplex| {
        simplex.basics.iter_mut().for_each(|basic| basic.value = -1e6);
        simplex.basics.indices().for_each(|position| simplex.load_position(position));
    });
}

#[test]
fn shifted_costs_are_cleaned_up_by_the_primal_method() {
    let counts = survive(|simplex| {
        for variable in simplex.states.indices().step_by(2).filter(|&variable| simplex.states[variable] != State::Basic)
        {
            simplex.reduced_costs[variable] += 1.0;
        }
    });
    assert!(counts.iter().any(|own| own.primal_pivots > 0));
}

#[test]
fn trouble_raises_the_pivot_threshold_for_a_while() {
    let simplex = &mut half_solved(0).0.simplex;
    let noise = Pivot {
        entering: Col::new(0),
        position: Position::new(0),
        leaving_state: State::AtLower,
        in_row: 1e-8,
        in_column: -1e-8,
    };
    assert_eq!(simplex.check_pivot(&noise), PivotCheck::Reject);
    simplex.factorise();
    assert_eq!(simplex.threshold_level, 1);
    (0..100).for_each(|_| simplex.factorise());
    assert_eq!(simplex.threshold_level, 0);
}

#[test]
fn a_solve_that_goes_in_circles_is_ended() {
    let faults: [fn(&mut Statistics); 3] =
        [|own| own.inaccurate_factors += 1000, |own| own.dual_pivots += 1_000_000, |own| own.repaired_bases += 100];
    for fault in faults {
        let simplex = &mut half_solved(0).0.simplex;
        assert_eq!(simplex.limit_reached(&Limits::default()), None);
        fault(&mut simplex.statistics);
        assert_eq!(simplex.limit_reached(&Limits::default()), Some(Ending::Final(Status::NumericalTrouble)));
    }
}

#[test]
fn a_restart_reaches_the_same_optimum() {
    assert!(survive(Simplex::restart).iter().all(|own| own.restarts == 1));
}
