//! Models on which one tolerance, applied on the wrong scale, changes the answer.

use facetcut_engine::{Expr, Model, Solver, Status, lazy_constraint, sum};

use crate::random::{assert_solves, bare, knapsack, optimum};

const INFINITY: f64 = f64::INFINITY;

#[track_caller]
fn assert_optimum(model: Model, expected: f64) {
    let report = Solver::new(model).node_limit(500_000).solve().unwrap();
    assert_eq!(report.status, Status::Optimal);
    assert!((report.objective.unwrap() - expected).abs() < 1e-6, "{:?}", report.objective);
}

#[test]
fn a_value_that_comes_from_a_cancellation_is_not_taken_for_exact() {
    let mut model = Model::new();
    let x = model.continuous("x", 0.0, 20.0);
    let [k, m, n] = [INFINITY, 10.0, 20.0].map(|upper| model.integer("z", 0.0, upper));
    model.add((0.008 * x + 11_000.0 * k).equals(22_000.064));
    model.add((290_000.0 * m - 470_000.0 * x + 58_000.0 * n + 20.0 * k).equals(-1_497_960));
    model.minimize(x);
    assert_optimum(model, 8.0);

    let mut model = Model::new();
    let (x, k, b) = (model.continuous("x", 0.0, INFINITY), model.integer("k", 0.0, INFINITY), model.binary("b"));
    model.add((17.0 * b + 27.0 * k).at_most(74));
    model.add((2200.0 * k - 0.0058 * x).equals(4399.9594));
    model.add((44_000.0 * x - 0.052 * k + 1.5 * b).equals(307_999.896));
    // Not the other way: with b = 1 and x = 6.99997 the equations hold within their allowance.
    model.maximize(x);
    assert_optimum(model, 7.0);
}

#[test]
fn a_fractional_big_m_opens_its_switch() {
    let mut model = Model::new();
    let (x, y) = (model.continuous("x", 5.0, 5.0), model.binary("y"));
    model.add(x.at_most(12_345_678.9 * y));
    model.minimize(x + y);
    assert_optimum(model, 6.0);
}

#[test]
fn large_integer_coefficients_forgive_no_violation() {
    let mut model = Model::new();
    let (x, y) = (model.integer("x", 0.0, 1e5), model.integer("y", 0.0, 1e5));
    model.add((2e6 * x - 4e6 * y).equals(1e6));
    assert_eq!(Solver::new(model).solve().unwrap().status, Status::Infeasible);
}

#[test]
fn a_huge_constant_does_not_hide_one_step_of_the_objective() {
    for seed in 0..20 {
        let mut model = knapsack(seed, 10, 2);
        model.maximize(sum(model.objective_terms().to_vec()) + 1e11);
        assert_solves(Solver::new(model.clone()), &model, seed);
    }
}

#[test]
fn tiny_costs_are_judged_on_their_own_scale() {
    for seed in 0..20 {
        let mut model = knapsack(seed, 10, 2);
        model.maximize(1e-10 * sum(model.objective_terms().to_vec()));
        let (best, found) = (optimum(&model).unwrap().0, Solver::new(model).solve().unwrap().objective.unwrap());
        assert!((found / best - 1.0).abs() < 1e-9, "seed {seed}: {found}, not {best}");
    }
}

#[test]
fn the_search_does_not_follow_free_integers_away() {
    let mut model = Model::new();
    let x = [0; 7].map(|_| model.integer("free", -INFINITY, INFINITY));
    model.add(sum(x.into_iter().zip([21.0, 4.5, 0.4, 1.2, 47.0, -19.0, 0.5])).equals(200.3));
    model.add(sum(x.into_iter().zip([7.0, 0.7, 0.0, 0.0, 0.0, -50.0, 26.0])).equals(-159.6));
    model.add(sum(x.into_iter().zip([-48.0, 35.0, 21.0, -3.2, 52.0, 3.3, 37.0])).equals(-189.9));
    let report = Solver::new(model).node_limit(10).solve().unwrap();
    assert_eq!((report.status, report.objective), (Status::Optimal, Some(0.0)));

    // Without a heuristic, the tree must turn back from a strip that holds no integer point.
    let mut model = Model::new();
    let [x, y, z] = [0; 3].map(|_| model.integer("free", -INFINITY, INFINITY));
    model.add((21.0 * x - 35.0 * y + 15.0 * z).equals(1));
    let report = bare(&model).node_limit(100_000).solve().unwrap();
    assert_eq!((report.status, report.objective), (Status::Optimal, Some(0.0)));
}

#[test]
fn a_lazy_row_that_looks_only_at_integer_points_still_stops_a_ray() {
    let mut model = Model::new();
    let (x, y) = (model.integer("x", 0.0, INFINITY), model.integer("y", 0.0, INFINITY));
    model.add((7.0 * x - 3.0 * y).between(0.5, 5.5));
    model.maximize(x + y);
    let cap = lazy_constraint("cap", |point, rows| {
        if !point.is_fractional(x) && !point.is_fractional(y) {
            rows.offer(Expr::from(x).at_most(10));
        }
    });
    assert_eq!(Solver::new(model).lazy_constraint(cap).solve().unwrap().objective, Some(33.0));
}

#[test]
fn what_two_substitutions_leave_of_a_cancellation_is_no_coefficient() {
    let mut model = Model::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| model.continuous(name, 0.0, INFINITY));
    let (pay, zero) = (model.binary("pay"), 49_000.0 * x - 999.0 * y - z);
    model.add((49.0 * x).equals(y));
    model.add(y.equals(z));
    model.add((y + pay).at_least(1001));
    let mut in_objective = model.clone();
    in_objective.minimize(zero.clone() + pay);
    assert_optimum(in_objective, 0.0);
    model.add(zero.at_least(0));
    model.minimize(pay);
    assert_optimum(model, 0.0);
}

#[test]
fn dual_fixing_does_not_rest_on_a_row_that_rounding_has_opened() {
    let mut model = Model::new();
    let (x, up, down) = (model.continuous("x", 1e9, 1e9 + 2e-5), model.binary("up"), model.binary("down"));
    model.add((x + up).at_least(1e9 + 1.5e-5));
    model.add((x - down).at_most(1e9 + 0.5e-5));
    model.minimize(up + down);
    assert_optimum(model, 1.0);
}

#[test]
fn a_cutoff_just_above_a_whole_optimum_lets_it_through() {
    let mut model = Model::new();
    let (a, b) = (model.binary("a"), model.binary("b"));
    model.add((a + b).at_least(1));
    model.minimize(5000.0 * a + 5001.0 * b);
    let solve = |cutoff| Solver::new(model.clone()).cutoff(cutoff).solve().unwrap().objective;
    assert_eq!((solve(5_000.000_001), solve(5000.0)), (Some(5000.0), None));
}

#[test]
fn an_optimum_that_no_doubles_can_state_keeps_a_true_bound() {
    let mut model = Model::new();
    let (x, y) = (model.continuous("x", 0.0, INFINITY), model.continuous("y", 1e18, INFINITY));
    model.add((x - y).at_least(100));
    model.minimize(x - y);
    let report = Solver::new(model).solve().unwrap();
    assert_eq!((report.status, report.bound), (Status::NumericalTrouble, Some(100.0)));
}
