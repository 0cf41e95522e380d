//! The optimum is the one that enumeration finds, under every setting.

use facetcut_engine::{Model, Solver, Status, sum};
use rand::RngExt;

use crate::random::{assert_solves, bare, knapsack, optimum, program, rng};

#[test]
fn random_programs_with_and_without_presolve_and_heuristics() {
    for seed in 0..3000 {
        let model = program(seed, (seed % 2) as usize);
        assert_solves(Solver::new(model.clone()), &model, seed);
        assert_solves(Solver::new(model.clone()).without_general_heuristics(), &model, seed);
        assert_solves(bare(&model).reliability((seed % 3) as u32), &model, seed);
    }
}

#[test]
fn presolve_keeps_the_optimum_with_several_continuous_variables() {
    for seed in 0..3000 {
        let model = program(seed, 4);
        let (plain, presolved) = (bare(&model).solve().unwrap(), Solver::new(model).solve().unwrap());
        assert_eq!(plain.status, presolved.status, "seed {seed}");
        assert!((plain.objective.unwrap_or(0.0) - presolved.objective.unwrap_or(0.0)).abs() < 1e-6, "seed {seed}");
    }
}

#[test]
fn knapsacks_that_need_a_tree() {
    let mut nodes = 0;
    for seed in 0..40 {
        let model = knapsack(seed, 14, 3);
        nodes += assert_solves(bare(&model), &model, seed).nodes;
        assert_solves(Solver::new(model.clone()).seed(seed), &model, seed);
    }
    assert!(nodes > 1000, "only {nodes} nodes");
}

#[test]
fn gub_branching_solves_generalised_assignments() {
    let mut nodes = 0;
    for seed in 0..60 {
        let (mut rng, mut model) = (rng(seed), Model::new());
        let x: Vec<Vec<_>> = (0..3).map(|i| (0..4).map(|k| model.binary(format!("x{i}{k}"))).collect()).collect();
        x.iter().for_each(|row| model.add_gub(row.iter().copied()));
        let mut random_sum = || sum(x.iter().flatten().map(|&var| (var, f64::from(rng.random_range(1..50)))));
        (0..3).for_each(|_| model.add(random_sum().at_most(70)));
        model.maximize(random_sum());
        nodes += assert_solves(bare(&model).reliability((seed % 2) as u32), &model, seed).nodes;
        assert_solves(Solver::new(model.clone()), &model, seed);
    }
    assert!(nodes > 100, "only {nodes} nodes");
}

#[test]
fn a_sound_run_never_loses_the_known_optimum() {
    for seed in 0..600 {
        let model = if seed < 20 { knapsack(seed, 12, 3) } else { program(seed, (seed % 2) as usize) };
        let Some((_, values)) = optimum(&model) else { continue };
        let solver = Solver::new(model.clone()).without_general_heuristics().check_against(values);
        assert_eq!(assert_solves(solver, &model, seed).lost, None, "seed {seed}");
    }
}

#[test]
fn a_cutoff_asks_for_strictly_better_solutions() {
    let model = knapsack(1, 12, 2);
    let best = optimum(&model).unwrap().0;
    assert_solves(Solver::new(model.clone()).cutoff(best - 1.0), &model, 1);
    let report = Solver::new(model).cutoff(best).solve().unwrap();
    assert_eq!((report.status, report.bound), (Status::Infeasible, Some(best)));
}

#[test]
fn a_start_that_meets_the_known_bound_needs_no_node() {
    let model = knapsack(2, 12, 2);
    let (best, values) = optimum(&model).unwrap();
    let report = assert_solves(Solver::new(model.clone()).start_solution(values).known_bound(best), &model, 2);
    assert_eq!((report.nodes, report.lp_iterations), (0, 0));
}

#[test]
fn one_seed_gives_one_run() {
    let run = || {
        Solver::new(knapsack(3, 25, 4))
            .seed(7)
            .solve()
            .map(|report| (report.nodes, report.lp_iterations, report.values))
    };
    assert_eq!(run(), run());
}

#[test]
fn the_optimum_does_not_depend_on_the_threads() {
    for seed in 0..30 {
        let (model, threads) = (knapsack(seed, 22, 3), 2 + seed as usize % 3);
        let alone = bare(&model).solve().unwrap();
        for solver in [bare(&model), Solver::new(model.clone())] {
            let report = solver.threads(threads).solve().unwrap();
            assert_eq!(
                (report.status, report.objective, report.bound),
                (alone.status, alone.objective, alone.bound),
                "seed {seed}"
            );
        }
        let cut_short = bare(&model).threads(threads).node_limit(alone.nodes / 4).solve().unwrap();
        assert!(cut_short.objective <= alone.objective && alone.objective <= cut_short.bound, "seed {seed}");
    }
}

/// The separator stretches the root with one cut a round, and waits until the scout has asked about a candidate.
#[test]
fn a_second_thread_runs_heuristics_while_the_root_is_cutting() {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    let (model, root_thread) = (knapsack(5, 22, 3), std::thread::current().id());
    let (was_asked, was_asked_at_root) = (AtomicBool::new(false), AtomicBool::new(false));
    let watcher = facetcut_engine::lazy_constraint("watcher", |_, _| {
        was_asked.fetch_or(std::thread::current().id() != root_thread, Relaxed);
    });
    let optimum = bare(&model).solve().unwrap().objective.unwrap();
    let patient = facetcut_engine::separator("patient", |point, cuts| {
        if point.depth() == 0 && point.round() < 2 && std::thread::current().id() == root_thread {
            let pauses = (0..6000).take_while(|_| point.round() == 1 && !was_asked.load(Relaxed));
            pauses.for_each(|_| std::thread::sleep(std::time::Duration::from_millis(10)));
            was_asked_at_root.fetch_or(was_asked.load(Relaxed), Relaxed);
            let halfway = 0.5 * (optimum + model.objective_value(point.values()));
            cuts.offer(facetcut_engine::sum(model.objective_terms().iter().copied()).at_most(halfway));
        }
    });
    let solver = Solver::new(model.clone()).lazy_constraint(watcher).separator(patient);
    let solver = solver.set("heuristics.local-search", "off").unwrap();
    assert_eq!(solver.threads(2).solve().unwrap().objective, Some(optimum));
    assert!(was_asked_at_root.load(Relaxed));
}

#[test]
#[should_panic(expected = "a faulty plug-in")]
fn a_panic_in_one_thread_does_not_leave_the_others_waiting() {
    let faulty = facetcut_engine::separator("faulty", |point, _| assert!(point.depth() < 5, "a faulty plug-in"));
    bare(&knapsack(1, 22, 3)).separator(faulty).threads(3).solve().unwrap();
}
