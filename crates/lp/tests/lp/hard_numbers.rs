//! Programs on which rounding, scale or bad input could lead to a wrong answer.

use facetcut_lp::{Algorithm, BasisStatus, Column, Limits, Lp, Status};

use crate::model::{INFINITY, Model, is_close};

/// The program solved in every way there is.
fn solves(model: &Model) -> [(Status, Lp); 3] {
    let (mut dual, mut primal, mut presolved) = (model.lp(), model.lp(), model.lp());
    [
        (dual.solve(&Limits::default()), dual),
        (primal.solve_by(Algorithm::Primal, &Limits::default()), primal),
        (presolved.solve_with_presolve(&Limits::default()), presolved),
    ]
}

fn assert_optimum(model: &Model, optimum: f64) {
    for (status, lp) in solves(model) {
        assert_eq!(status, Status::Optimal, "expected {optimum}");
        assert!(is_close(optimum, lp.objective()), "{} instead of {optimum}", lp.objective());
    }
}

/// Columns from 3 on, each compared with 1000 times the one before; only the last has a cost.
fn chain(links: usize, (lower, upper): (f64, f64), cost: f64) -> Model {
    let mut model = Model { columns: vec![Column::new(0.0, 0.0, INFINITY); links + 1], rows: Vec::new() };
    model.columns[0] = Column::new(0.0, 3.0, 3.0);
    model.columns[links].cost = cost;
    (0..links).for_each(|link| model.add_row(lower, upper, [(link + 1, 1.0), (link, -1000.0)]));
    model
}

#[test]
fn a_chain_of_growing_columns_is_neither_unbounded_nor_infeasible() {
    for links in 1..=7 {
        let last = 3.0 * 1000f64.powi(links as i32);
        assert_optimum(&chain(links, (-INFINITY, 0.0), -1.0), -last);
        assert_optimum(&chain(links, (0.0, INFINITY), 1.0), last);
        assert_optimum(&chain(links, (0.0, 0.0), 1.0), last);
    }
}

#[test]
fn a_chain_beyond_double_precision_gets_no_false_proof() {
    for links in 8..=20 {
        for (sides, cost) in [((-INFINITY, 0.0), -1.0), ((0.0, INFINITY), 1.0)] {
            for (status, lp) in solves(&chain(links, sides, cost)) {
                let is_right =
                    status == Status::Optimal && is_close(cost * 3.0 * 1000f64.powi(links as i32), lp.objective());
                assert!(is_right || status == Status::NumericalTrouble, "{links} links: {status:?} {}", lp.objective());
            }
        }
    }
}

#[test]
fn a_closed_big_m_switch_lets_nothing_through() {
    for big in [1e3, 1e6, 1e9, 1e12] {
        let columns = vec![Column::new(-1.0, 0.0, 1e-4), Column::new(0.0, 0.0, 0.0), Column::new(0.0, 0.0, 1.0)];
        let mut model = Model { columns, rows: Vec::new() };
        model.add_row(-INFINITY, 0.0, [(0, 1.0), (1, -big)]);
        model.add_row(-INFINITY, 2.0, [(0, 1.0), (1, 1.0), (2, 1.0)]);
        assert_optimum(&model, 0.0);
    }
}

#[test]
fn hilbert_equations_end_with_a_feasible_point() {
    for size in 2..=14 {
        let mut model = Model { columns: vec![Column::new(1.0, 0.0, 2.0); size], rows: Vec::new() };
        for row in 0..size {
            let terms = || (0..size).map(|column| (column, 1.0 / (row + column + 1) as f64));
            let side = terms().map(|term| term.1).sum();
            model.add_row(side, side, terms());
        }
        for (status, mut lp) in solves(&model) {
            assert_eq!(status, Status::Optimal, "size {size}");
            assert!(model.rows.iter().all(|row| is_close(row.lower, row.activity(lp.values()))), "size {size}");
            assert!(lp.safe_bound() <= size as f64 + 1e-6, "size {size}");
        }
    }
}

#[test]
fn a_singular_basis_is_repaired() {
    let mut model = Model { columns: vec![Column::new(1.0, 0.0, 9.0), Column::new(3.0, 0.0, 9.0)], rows: Vec::new() };
    model.add_row(2.0, INFINITY, [(0, 1.0), (1, 2.0)]);
    model.add_row(6.0, INFINITY, [(0, 2.0), (1, 4.0)]);
    let mut lp = model.lp();
    lp.set_basis(&[BasisStatus::Basic; 2], &[BasisStatus::AtLower; 2]);
    assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
    assert_eq!((lp.objective(), lp.statistics().repaired_bases), (3.0, 1));
}

#[test]
fn the_safe_bound_is_rounded_outward() {
    for divisor in 1..200 {
        let mut model = Model { columns: vec![Column::new(1.0, 0.0, 1.0)], rows: Vec::new() };
        model.add_row(1.0, INFINITY, [(0, f64::from(divisor))]);
        let mut lp = model.lp();
        assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
        // A fused product has the sign of the exact one.
        let excess = lp.safe_bound().mul_add(f64::from(divisor), -1.0);
        assert!((-1e-12..=0.0).contains(&excess), "1/{divisor}");
    }
}

#[test]
fn a_far_bound_weakens_the_safe_bound_but_not_the_dual_bound() {
    let mut model = Model { columns: vec![Column::new(1.0, 0.0, 1e14)], rows: Vec::new() };
    model.add_row(1.0, INFINITY, [(0, 3.0)]);
    let mut lp = model.lp();
    assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
    assert!((lp.dual_bound() - 1.0 / 3.0).abs() < 1e-12);
    assert!(lp.safe_bound().is_finite() && lp.safe_bound() < 0.333);
}

#[test]
fn crossed_bounds_are_infeasible_until_they_are_mended() {
    let mut lp = Model { columns: vec![Column::new(1.0, 2.0, 1.0)], rows: Vec::new() }.lp();
    assert_eq!(lp.solve_with_presolve(&Limits::default()), Status::Infeasible);
    lp.set_column_bounds(0, 2.0, 4.0);
    assert_eq!(lp.probe(&[(0, 5.0, 4.0)], &Limits::default()).bound(), INFINITY);
    assert_eq!((lp.solve(&Limits::default()), lp.objective()), (Status::Optimal, 2.0));
}

#[test]
fn a_program_without_columns_is_solved() {
    let mut model = Model::default();
    assert_optimum(&model, 0.0);
    model.add_row(1.0, 2.0, []);
    assert!(solves(&model).iter().all(|(status, _)| *status == Status::Infeasible));
}

#[test]
fn numbers_that_are_none_end_in_trouble_after_every_recovery() {
    for (cost, coefficient) in [(f64::NAN, 1.0), (1.0, f64::NAN), (1.0, INFINITY)] {
        let mut model = Model { columns: vec![Column::new(cost, 1.0, 2.0); 2], rows: Vec::new() };
        model.add_row(3.0, 3.0, [(0, coefficient), (1, 1.0)]);
        for (status, mut lp) in solves(&model) {
            assert_eq!(status, Status::NumericalTrouble, "cost {cost}, coefficient {coefficient}");
            assert!(lp.statistics().rescalings > 0 && !lp.safe_bound().is_nan());
        }
    }
}
