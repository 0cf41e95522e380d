//! A start basis is used, and one of the wrong shape is refused.

use facetcut_engine::BasisStatus::{AtUpper, Basic};
use facetcut_engine::{Model, Solver, sum};

fn triangle() -> Solver<'static> {
    let mut model = Model::new();
    let x: Vec<_> = (0..3).map(|v| model.binary(format!("x{v}"))).collect();
    (0..3).for_each(|v| model.add((x[v] + x[(v + 1) % 3]).at_most(1)));
    model.maximize(sum(&x));
    Solver::new(model)
}

#[test]
fn an_optimal_start_basis_needs_no_pivot() {
    assert!(triangle().root().unwrap().rounds[0].lp_iterations > 0);
    let mut warm = triangle().start_basis(vec![Basic; 3], vec![AtUpper; 3]);
    let first = &warm.root().unwrap().rounds[0];
    assert_eq!((first.bound, first.lp_iterations), (1.5, 0));
    assert_eq!(warm.solve().unwrap().objective, Some(1.0));
}

#[test]
fn a_start_basis_must_match_the_model() {
    assert!(triangle().start_basis(vec![Basic; 3], vec![AtUpper; 2]).solve().is_err());
}
