//! Degenerate programs: no method may stall on them, and warm starts must pay.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use facetcut_lp::{Algorithm, BasisStatus, Column, Limits, Lp, Rows, Status};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::labeling::grid_labeling;
use crate::model::{INFINITY, Model, is_close};
use crate::warm_solves::basis;

fn grid(side: usize) -> Lp {
    let (columns, rows) = grid_labeling(side);
    Lp::new(columns, &rows)
}

fn solved_grid(side: usize) -> Lp {
    let mut lp = grid(side);
    assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
    lp
}

#[test]
fn the_labeling_relaxation_has_the_published_value() {
    for algorithm in [Algorithm::Dual, Algorithm::Primal] {
        let mut lp = grid(3);
        assert_eq!(lp.solve_by(algorithm, &Limits::default()), Status::Optimal);
        assert!(is_close(lp.objective(), 89.0 / 3.0));
        assert!(lp.safe_bound() <= 89.0 / 3.0 && lp.safe_bound() > 89.0 / 3.0 - 1e-9);
    }
}

#[test]
fn a_labeling_relaxation_takes_fewer_pivots_than_it_has_rows() {
    let lp = solved_grid(7);
    assert!(lp.iterations() < lp.num_rows() as u64, "{} pivots", lp.iterations());
}

#[test]
fn a_square_packing_program_starts_with_the_primal_method() {
    let mut model = Model { columns: vec![Column::new(-1.0, 0.0, 1.0); 301], rows: Vec::new() };
    (0..301).for_each(|vertex| model.add_row(-INFINITY, 1.0, [(vertex, 1.0), ((vertex + 1) % 301, 1.0)]));
    let mut lp = model.lp();
    assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
    assert!(is_close(lp.objective(), -150.5) && lp.statistics().dual_pivots == 0);
    lp.set_column_bounds(0, 0.0, 0.0);
    assert_eq!((lp.solve(&Limits::default()), lp.objective()), (Status::Optimal, -150.0));
}

#[test]
fn beales_cycling_example_is_solved() {
    let columns = [-0.75, 150.0, -0.02, 6.0].map(|cost| Column::new(cost, 0.0, INFINITY));
    let mut model = Model { columns: columns.to_vec(), rows: Vec::new() };
    model.add_row(-INFINITY, 0.0, [0.25, -60.0, -0.04, 9.0].into_iter().enumerate());
    model.add_row(-INFINITY, 0.0, [0.5, -90.0, -0.02, 3.0].into_iter().enumerate());
    model.add_row(-INFINITY, 1.0, [(2, 1.0)]);
    for algorithm in [Algorithm::Dual, Algorithm::Primal] {
        let mut lp = model.lp();
        assert_eq!(lp.solve_by(algorithm, &Limits::default()), Status::Optimal);
        assert!(is_close(lp.objective(), -0.05));
    }
}

#[test]
fn a_stall_sets_off_perturbation_in_either_method() {
    let mut lp = grid(5);
    assert_eq!(lp.solve_by(Algorithm::Primal, &Limits::default()), Status::Optimal);
    assert!(lp.statistics().perturbations > 0);

    let mut lp = grid(5);
    (0..lp.num_columns()).for_each(|column| lp.set_cost(column, 0.0));
    let (columns, rows) = basis(&lp);
    lp.set_basis(&columns, &rows);
    assert_eq!(lp.solve_by(Algorithm::Dual, &Limits::default()), Status::Optimal);
    assert!(lp.statistics().perturbations > 0);
}

#[test]
fn warm_solves_in_a_dive_agree_with_cold_ones_and_take_far_fewer_pivots() {
    let (random, mut warm) = (&mut Pcg64::seed_from_u64(0), solved_grid(5));
    let (mut changed, mut cold_pivots, root_pivots) = (grid(5), 0, warm.iterations());
    for depth in 0..15 {
        let used: Vec<usize> = (0..625).filter(|&column| warm.values()[column] > 0.01).collect();
        let column = used[random.random_range(0..used.len())];
        warm.set_column_bounds(column, 0.0, 0.0);
        changed.set_column_bounds(column, 0.0, 0.0);
        let mut cold = changed.clone();
        assert_eq!([warm.solve(&Limits::default()), cold.solve(&Limits::default())], [Status::Optimal; 2]);
        assert!(is_close(warm.objective(), cold.objective()), "depth {depth}");
        cold_pivots += cold.iterations();
    }
    assert!(10 * (warm.iterations() - root_pivots) < cold_pivots);
}

#[test]
fn slack_rows_come_and_go_without_a_pivot() {
    let mut lp = solved_grid(4);
    let mut rows = Rows::new();
    rows.push(-INFINITY, 5.0, [(0, 1.0), (20, 1.0), (0, 1.0)]);
    lp.add_rows(&rows);
    assert_eq!(lp.solve(&Limits::default().iterations(0)), Status::Optimal);
    lp.remove_rows(&basis(&lp).1.iter().map(|&status| status == BasisStatus::Basic).collect::<Vec<_>>());
    assert_eq!(lp.solve(&Limits::default().iterations(0)), Status::Optimal);
}

#[test]
fn an_optimal_basis_or_vertex_is_a_perfect_start() {
    let solved = solved_grid(4);
    let (mut from_basis, mut from_point) = (grid(4), grid(4));
    let (columns, rows) = basis(&solved);
    from_basis.set_basis(&columns, &rows);
    assert_eq!(from_basis.solve(&Limits::default().iterations(0)), Status::Optimal);

    from_point.set_start_point(solved.values());
    from_point.solve(&Limits::default().iterations(0));
    assert!(from_point.values().iter().zip(solved.values()).all(|(&own, &its)| is_close(own, its)));
    assert_eq!(from_point.solve(&Limits::default()), Status::Optimal);
    assert!(is_close(from_point.objective(), solved.objective()));
}

#[test]
fn a_stopped_solve_keeps_a_bound_and_can_go_on() {
    let (optimum, flag) = (solved_grid(5).objective(), AtomicBool::new(true));
    for limits in [Limits::default().stop(&flag), Limits::default().deadline(Some(Instant::now()))] {
        let mut lp = grid(5);
        assert_eq!(lp.solve_with_presolve(&limits), Status::Stopped);
        assert_eq!(lp.solve(&Limits::default().iterations(100)), Status::IterationLimit);
        assert_eq!(lp.solve(&limits), Status::Stopped);
        assert!(lp.safe_bound() > 0.0 && lp.safe_bound() < optimum);
        assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
        assert!(is_close(lp.objective(), optimum));
    }
}

#[test]
fn a_cutoff_saves_pivots() {
    let (solved, mut lp) = (solved_grid(5), grid(5));
    let cutoff = 0.8 * solved.objective();
    assert_eq!(lp.solve(&Limits::default().cutoff(cutoff)), Status::CutOff);
    assert!(lp.safe_bound() >= cutoff && lp.iterations() < solved.iterations());
}
