//! What plug-ins can ask of a node, and how they steer the tree.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use facetcut_engine::{
    BoundChange, Branching, Point, Report, Solver, Status, Var, branching_rule, heuristic, propagator, separator, sum,
};

use crate::random::{assert_solves, bare, knapsack, optimum, program};

fn added(report: &Report, name: &str) -> u64 {
    report.plugins.iter().find(|entry| entry.name == name).unwrap().added
}

fn first_fractional(point: &Point) -> Option<Var> {
    point.integers().find(|&var| point.is_fractional(var))
}

#[test]
fn the_duals_at_a_point_price_each_variable_and_sum_to_its_value() {
    let (model, mut points) = (knapsack(2, 12, 3), 0);
    let watcher = separator("watcher", |point, _| {
        let mut value = 0.0;
        let mut priced: Vec<_> = model.vars().map(|var| point.reduced_cost(var).unwrap()).collect();
        for row in 0..point.num_rows() {
            assert_eq!(point.row_origin(row), Some(row));
            value += point.dual(row).unwrap() * point.row(row).upper();
            point.row(row).terms().iter().for_each(|&(var, a)| priced[var.index()] += a * point.dual(row).unwrap());
        }
        value += model.vars().map(|var| point.reduced_cost(var).unwrap() * point[var]).sum::<f64>();
        assert!(model.vars().all(|var| (priced[var.index()] - point.cost(var)).abs() < 1e-6));
        assert!((value - model.objective_value(point.values())).abs() < 1e-6);
        points += 1;
    });
    assert_solves(bare(&model).separator(watcher), &model, 2);
    assert!(points > 10);
}

#[test]
fn branching_on_rows_finds_the_optimum_and_each_row_holds_below_its_node() {
    let mut splits = 0;
    for seed in 0..300 {
        let model = if seed < 20 { knapsack(seed, 12, 2) } else { program(seed, (seed % 2) as usize) };
        let integers: Vec<_> = model.vars().filter(|&var| model.is_integer(var)).collect();
        let prefixes = branching_rule("prefixes", |point| {
            let held = point.node_data::<facetcut_engine::Constraint>();
            assert!(held.is_none_or(|row| row.violation(point.values()) < 1e-6), "seed {seed}");
            let sums = (2..=integers.len()).rev().map(|length| sum(&integers[..length]));
            let (row, value) =
                sums.map(|row| (row.clone(), row.value(point.values()))).find(|(_, v)| (v - v.round()).abs() > 1e-3)?;
            Some(
                Branching::on_row(row.clone(), value)
                    .with_data(row.clone().at_most(value.floor()), row.at_least(value.ceil())),
            )
        });
        let solver = Solver::new(model.clone())
            .without_general_heuristics()
            .branching_rule(prefixes)
            .threads(1 + seed as usize % 2);
        let solver = optimum(&model)
            .filter(|_| seed % 3 == 0)
            .into_iter()
            .fold(solver, |solver, best| solver.check_against(best.1));
        let report = assert_solves(solver, &model, seed);
        assert_eq!(report.lost, None, "seed {seed}");
        splits += added(&report, "prefixes");
    }
    assert!(splits > 200, "only {splits} splits");
}

#[test]
fn a_higher_priority_is_asked_first() {
    let model = knapsack(1, 12, 2);
    let rule =
        |name| branching_rule(name, |point| first_fractional(point).map(|var| Branching::on_variable(var, point[var])));
    let solver = || bare(&model).branching_rule(rule("early")).branching_rule(rule("late"));
    let (plain, turned) = (solver().solve().unwrap(), solver().priority("late", 1).solve().unwrap());
    assert!(added(&plain, "early") > 0 && added(&plain, "late") == 0);
    assert!(added(&turned, "late") > 0 && added(&turned, "early") == 0);
    assert!(solver().priority("typo", 1).solve().is_err());
}

#[test]
fn a_rule_orders_the_nodes_and_the_bound_stays_true() {
    let model = knapsack(5, 13, 3);
    let (best, depths) = (optimum(&model).unwrap().0, Mutex::new(Vec::new()));
    let watcher = separator("watcher", |point, _| depths.lock().unwrap().push(point.depth()));
    assert_solves(bare(&model).node_order(|node| node.depth() as f64).separator(watcher), &model, 5);
    let depths = depths.into_inner().unwrap();
    assert!(depths.is_sorted() && depths.len() > 20, "{depths:?}");
    for limit in 2..25 {
        let report = bare(&model).node_order(|node| node.bound()).node_limit(limit).solve().unwrap();
        assert!(report.bound.unwrap() >= best, "{report:?}");
    }
}

#[test]
fn a_nodes_data_passes_to_its_children_and_to_no_other_node() {
    struct Level(usize);
    let (model, mut deepest) = (knapsack(5, 13, 3), 0);
    let counter = branching_rule("counter", |point| {
        let level = point.node_data::<Level>().map_or(0, |level| level.0 + 1);
        assert_eq!((level, point.node_data::<&str>().as_deref()), (point.depth(), Some(&"root")));
        point.set_node_data(Level(level));
        deepest = deepest.max(level);
        None
    });
    let tag = propagator("tag", |bounds| {
        if bounds.node_data::<Level>().is_none() {
            bounds.set_node_data("root");
        }
    });
    assert_solves(bare(&model).branching_rule(counter).propagator(tag), &model, 5);
    assert!(deepest > 3);
}

#[test]
fn each_thread_calls_an_instance_of_its_own() {
    let (model, made) = (knapsack(1, 22, 3), AtomicUsize::new(0));
    let make = || {
        made.fetch_add(1, Relaxed);
        let mut owner = None;
        separator("owned", move |_, _| {
            assert_eq!(*owner.get_or_insert(std::thread::current().id()), std::thread::current().id())
        })
    };
    let report = bare(&model).separator_per_thread(make).threads(3).solve().unwrap();
    assert_eq!((report.objective, made.load(Relaxed)), (bare(&model).solve().unwrap().objective, 3));
}

#[test]
fn a_users_heuristic_can_dive_and_search_a_neighbourhood_without_changing_the_node() {
    let model = knapsack(7, 14, 3);
    let diver = heuristic("diver", |point, solutions| {
        let mut dive = point.dive().unwrap();
        while let Some(&var) = dive.fractional().first() {
            assert!(dive.tighten(&[BoundChange::at_most(var, 0.0)]) && dive.solve());
            assert_eq!((dive.bounds(var), point.local_bounds(var)), ((0.0, 0.0), (0.0, 1.0)));
        }
        solutions.offer(dive.values().to_vec());
    });
    let report = bare(&model).heuristic(diver).node_limit(1).solve().unwrap();
    assert_eq!((added(&report, "diver"), report.lp_bound), (1, bare(&model).root().unwrap().lp_bound));

    let everywhere = heuristic("everywhere", |point, solutions| {
        let found = point.search_within(&[], u64::MAX, u64::MAX).unwrap();
        assert_eq!(found.status, Status::Optimal);
        solutions.offer(found.solution.unwrap());
    });
    let report = bare(&model).heuristic(everywhere).root_rounds(0).node_limit(1).solve().unwrap();
    assert_eq!(report.objective, Some(optimum(&model).unwrap().0));
}
