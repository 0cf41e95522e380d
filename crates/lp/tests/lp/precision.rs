//! Refinement and the rational solve, against certificates and against each other.

use facetcut_lp::{Column, Limits, Lp, Status};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::model::{INFINITY, Model, is_close};

fn exactly(model: &Model) -> (Status, Lp) {
    let mut lp = model.lp();
    (lp.solve_exactly(u64::MAX, &Limits::default()), lp)
}

#[test]
fn the_rational_solve_ends_with_a_certificate_from_any_start() {
    for seed in 0..400 {
        let (model, _) = Model::random(&mut Pcg64::seed_from_u64(seed), [4, 12][seed as usize % 2]);
        let context = format!("seed {seed}");
        let (status, optimum) = model.cold_result(&context);
        let mut warm = model.lp();
        warm.solve(&Limits::default().iterations(seed % 5));
        for (exact, mut lp) in [exactly(&model), (warm.solve_exactly(u64::MAX, &Limits::default()), warm)] {
            assert_eq!(exact, status, "{context}");
            model.check(&mut lp, exact, &context);
            assert!(status != Status::Optimal || is_close(optimum, lp.proved_bound()), "{context}");
        }
    }
}

#[test]
fn a_rational_solve_gives_up_at_its_limit_and_keeps_the_last_result() {
    let mut model = Model { columns: vec![Column::new(1.0, 0.0, 9.0)], rows: Vec::new() };
    model.add_row(1.0, INFINITY, [(0, 4.0)]);
    let mut lp = model.lp();
    lp.solve(&Limits::default());
    assert_eq!((lp.solve_exactly(10, &Limits::default()), lp.values()), (Status::IterationLimit, &[0.25][..]));
}

/// Costs from 1e-6 to 1e11, and huge bounds in place of some missing ones.
fn awkward(seed: u64) -> Model {
    let mut random = Pcg64::seed_from_u64(seed);
    let (mut model, _) = Model::random(&mut random, 8);
    for column in &mut model.columns {
        column.cost *= 10_f64.powi(random.random_range(-6..=11));
        if seed.is_multiple_of(2) {
            (column.lower, column.upper) = (column.lower.max(-1e18), column.upper.min(1e15));
        }
    }
    model
}

#[test]
fn a_proved_bound_never_passes_the_rational_optimum_and_refinement_closes_nearly_every_gap() {
    let (mut optimal, mut short_at_first, mut short_at_last) = (0, 0, 0);
    for seed in 0..1500 {
        let model = awkward(seed);
        let (status, mut exact) = exactly(&model);
        let (mut lp, optimum) = (model.lp(), exact.proved_bound());
        if lp.solve(&Limits::default()) != Status::Optimal || status != Status::Optimal {
            continue;
        }
        let wanted = optimum - 1e-13 * optimum.abs().max(1.0);
        optimal += 1;
        short_at_first += usize::from(lp.proved_bound() < wanted);
        assert!(lp.proved_bound() <= optimum.next_up(), "seed {seed}");
        lp.refine_bound(wanted, &Limits::default());
        short_at_last += usize::from(lp.proved_bound() < wanted);
        assert!(lp.proved_bound() <= optimum.next_up(), "seed {seed}");
    }
    assert!(
        short_at_first > optimal / 20 && short_at_last < optimal / 100,
        "{optimal} {short_at_first} {short_at_last}"
    );
}

#[test]
fn a_slope_below_the_dual_tolerance_proves_no_bound_and_is_found_to_be_a_ray() {
    let columns = vec![Column::new(-1000.0, 0.0, 100.0), Column::new(-1e-5, 0.0, INFINITY), Column::new(1.0, 0.0, 1.0)];
    let mut model = Model { columns, rows: Vec::new() };
    model.add_row(3e7, INFINITY, [(1, 5e6), (2, -3.0)]);
    let mut lp = model.lp();
    lp.solve(&Limits::default());
    assert_eq!(lp.proved_bound(), -INFINITY);
    assert_eq!(lp.refine_bound(-1e9, &Limits::default()), Status::Unbounded);
}

#[test]
fn a_refined_point_is_the_nearest_double_to_the_vertex() {
    let mut model = Model { columns: vec![Column::new(1.0, -INFINITY, INFINITY); 6], rows: Vec::new() };
    for row in 0..6 {
        let terms = || (0..6).map(|column| (column, 27_720.0 / (row + column + 1) as f64));
        let side = terms().map(|(column, value)| value * column as f64).sum();
        model.add_row(side, side, terms());
    }
    let mut lp = model.lp();
    lp.solve(&Limits::default());
    assert_ne!(lp.values()[1..], [1.0, 2.0, 3.0, 4.0, 5.0]);
    lp.refine_point(&Limits::default());
    assert_eq!(lp.values()[1..], [1.0, 2.0, 3.0, 4.0, 5.0]);
}

#[test]
fn refinement_mends_a_violation_below_the_primal_tolerance() {
    let mut model = Model { columns: vec![Column::new(1.0, 0.0, 1.0)], rows: Vec::new() };
    model.add_row(1e-9, INFINITY, [(0, 1.0)]);
    let mut lp = model.lp();
    assert_eq!((lp.solve(&Limits::default()), lp.values()[0]), (Status::Optimal, 0.0));
    lp.refine_point(&Limits::default());
    assert_eq!(lp.values(), [1e-9]);
}

#[test]
fn a_huge_bound_is_left_away_until_it_binds() {
    let mut model =
        Model { columns: vec![Column::new(0.0, -1e18, 1e18), Column::new(1.0, 0.1, 1.0)], rows: Vec::new() };
    model.add_row(-INFINITY, 5.0, [(0, 1.0), (1, 1.0)]);
    let mut lp = model.lp();
    assert_eq!((lp.solve(&Limits::default()), lp.values()), (Status::Optimal, &[0.0, 0.1][..]));
    assert_eq!(lp.column_bounds(0), (-1e18, 1e18));
    lp.set_cost(0, 1.0);
    assert_eq!((lp.solve(&Limits::default()), lp.values()[0]), (Status::Optimal, -1e18));
}
