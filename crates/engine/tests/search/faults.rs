//! The kinds of fault that users of other solvers have reported.

use facetcut_engine::{Constraint, Model, Solver, Status, lazy_constraint, separator, sum};
use rand::seq::SliceRandom;

use crate::random::{assert_solves, bare, parts, program, rng, with_rows};

const INFINITY: f64 = f64::INFINITY;

#[test]
fn lazy_rows_give_the_optimum_of_the_same_rows_given_at_once() {
    for seed in 0..1500 {
        let (model, rows) = parts(seed, (seed % 2) as usize);
        let (listed, lazy) = rows.split_at(seed as usize % 3);
        let whole = with_rows(model.clone(), &rows);
        let hidden = lazy_constraint("hidden", |point, sink| {
            if seed % 4 < 2 || point.model().vars().all(|var| !point.is_fractional(var)) {
                lazy.iter().any(|row| sink.offer(row.clone()));
            }
        });
        assert_solves(Solver::new(with_rows(model, listed)).lazy_constraint(hidden), &whole, seed);
    }
}

#[test]
fn a_lazy_constraint_that_never_accepts_ends_the_run() {
    let mut model = Model::new();
    let (x, y) = (model.binary("x"), model.binary("y"));
    model.maximize(x + y);
    let never = lazy_constraint("never", |_, rows| _ = rows.offer((x - x).at_least(1)));
    assert_eq!(Solver::new(model).lazy_constraint(never).solve().unwrap().status, Status::Infeasible);
}

#[test]
fn lazy_rows_may_be_all_that_bounds_the_lp() {
    let mut model = Model::new();
    let (x, theta) = (model.binary("x"), model.continuous("theta", -INFINITY, INFINITY));
    model.minimize(theta + x);
    let rows = lazy_constraint("theta", |_, rows| _ = rows.offer(theta.at_least(-3.0 * x + 2)));
    let report = Solver::new(model).lazy_constraint(rows).solve().unwrap();
    assert_eq!((report.status, report.objective), (Status::Optimal, Some(0.0)));
}

#[test]
fn a_solved_model_can_be_edited_and_solved_again() {
    for seed in 0..200 {
        let (model, rows) = parts(seed, 0);
        let mut solver = Solver::new(with_rows(model.clone(), &rows[1..]));
        solver.solve().unwrap();
        solver.model_mut().add(rows[0].clone());
        assert_solves(solver, &with_rows(model, &rows), seed);
    }
}

#[test]
fn scaling_and_permuting_rows_changes_nothing() {
    for seed in 0..1000 {
        let (model, mut rows) = parts(seed, (seed % 2) as usize);
        let whole = with_rows(model.clone(), &rows);
        let factor = [10.0, 1e-8, 1e6, 0.1, 1.0 / 3.0][seed as usize % 5];
        let terms = rows[0].terms().iter().map(|&(var, a)| (var, factor * a)).collect();
        if !rows[0].terms().is_empty() {
            rows[0] = Constraint::new(terms, factor * rows[0].lower(), factor * rows[0].upper());
        }
        rows.shuffle(&mut rng(seed));
        let changed = with_rows(model, &rows);
        assert_solves(Solver::new(changed.clone()), &whole, seed);
        assert_solves(bare(&changed), &whole, seed);
    }
}

#[test]
fn a_chain_of_variables_each_1000_times_the_last() {
    let mut model = Model::new();
    let mut last = model.integer("first", 0.0, 10.0);
    model.add((2.0 * last).at_most(7));
    for link in 0..6 {
        let next = model.continuous(format!("x{link}"), 0.0, INFINITY);
        model.add(next.at_most(1000.0 * last));
        last = next;
    }
    model.maximize(last);
    for mut solver in [bare(&model), Solver::new(model.clone())] {
        let report = solver.solve().unwrap();
        assert_eq!(report.status, Status::Optimal);
        assert!((report.objective.unwrap() / 3e18 - 1.0).abs() < 1e-9, "{:?}", report.objective);
    }
}

#[test]
fn no_flow_trickles_through_a_closed_big_m_switch() {
    for big in [1e4, 1e6, 1e7, 1e9] {
        let mut model = Model::new();
        let open = [model.binary("a"), model.binary("b")];
        let flow = [model.continuous("f", 0.0, INFINITY), model.continuous("g", 0.0, INFINITY)];
        (0..2).for_each(|k| model.add(flow[k].at_most(big * open[k])));
        model.add(sum(flow).at_least(0.5));
        model.minimize(10.0 * open[0] + 7.0 * open[1] + flow[0] + 2.0 * flow[1]);
        for mut solver in [bare(&model), Solver::new(model.clone())] {
            let report = solver.solve().unwrap();
            assert_eq!((report.status, report.objective), (Status::Optimal, Some(8.0)), "M = {big}");
        }
    }
}

#[test]
fn an_unbounded_lp_is_an_unbounded_model_only_with_a_solution() {
    for (rhs, expected) in [(4, Status::Unbounded), (3, Status::Infeasible)] {
        let mut model = Model::new();
        let (x, y, z) = (model.integer("x", 0.0, 5.0), model.integer("y", 0.0, 5.0), model.integer("z", 0.0, INFINITY));
        model.add((2.0 * x + 2.0 * y).equals(rhs));
        model.maximize(z);
        for mut solver in [bare(&model), Solver::new(model.clone())] {
            let report = solver.solve().unwrap();
            assert_eq!((report.status, report.objective, report.bound), (expected, None, None));
        }
    }
}

#[test]
fn a_model_without_variables_has_its_constant() {
    let mut model = Model::new();
    model.minimize(2.5);
    assert_eq!(Solver::new(model.clone()).solve().unwrap().objective, Some(2.5));
    model.add(facetcut_engine::Expr::new().at_least(1));
    assert_eq!(Solver::new(model).solve().unwrap().status, Status::Infeasible);
}

#[test]
fn a_malformed_model_or_cut_is_an_error_that_names_it() {
    let mut model = program(1, 0);
    let x = model.vars().next().unwrap();
    model.add_named("broken", (f64::NAN * x).at_most(1));
    assert!(Solver::new(model).solve().unwrap_err().to_string().starts_with("row broken has a coefficient"));

    let nonsense = separator("nonsense", |_, cuts| _ = cuts.offer((f64::NAN * x).at_most(1)));
    let error = bare(&crate::random::knapsack(1, 10, 2)).separator(nonsense).solve().unwrap_err();
    assert!(error.to_string().starts_with("an inequality from nonsense has a coefficient"), "{error}");
}
