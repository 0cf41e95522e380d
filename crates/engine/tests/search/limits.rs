//! Each limit ends the run with the best solution so far and a valid bound.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use facetcut_engine::{Budget, Event, Progress, ProgressLog, Report, Solver, Status, heuristic};

use crate::random::{bare, knapsack, optimum};

#[track_caller]
fn assert_brackets(report: &Report, best: f64) {
    assert!(report.objective.unwrap() <= best && best <= report.bound.unwrap(), "{report:?} against {best}");
}

#[test]
fn every_node_limit_leaves_the_optimum_between_solution_and_bound() {
    for seed in 0..10 {
        let model = knapsack(seed, 14, 3);
        let (best, nodes) =
            (optimum(&model).unwrap().0, bare(&model).start_solution(vec![0.0; 14]).solve().unwrap().nodes);
        for limit in (0..nodes).step_by(7) {
            let report = bare(&model).start_solution(vec![0.0; 14]).node_limit(limit).solve().unwrap();
            assert_eq!((report.status, report.nodes), (Status::NodeLimit, limit), "seed {seed}");
            assert_brackets(&report, best);
        }
    }
}

#[test]
fn the_stop_flag_ends_the_run_wherever_it_is_set() {
    let model = knapsack(4, 14, 3);
    let best = optimum(&model).unwrap().0;
    for calls in 1..15 {
        let (flag, mut left) = (Arc::new(AtomicBool::new(false)), calls);
        let budget = Budget::unlimited().with_stop_flag(flag.clone());
        let saboteur = heuristic("saboteur", |_, _| {
            left -= 1;
            flag.fetch_or(left == 0, Ordering::Relaxed);
        });
        let report = bare(&model).start_solution(vec![0.0; 14]).budget(budget).heuristic(saboteur).solve().unwrap();
        assert_eq!(report.status, Status::Interrupted);
        assert_brackets(&report, best);
    }
}

#[test]
fn a_time_limit_that_has_passed_keeps_the_start() {
    let model = knapsack(4, 14, 3);
    let report = Solver::new(model.clone()).start_solution(vec![0.0; 14]).time_limit(0.0).solve().unwrap();
    assert_eq!(report.status, Status::TimeLimit);
    assert_brackets(&report, optimum(&model).unwrap().0);
    let profile = Solver::new(model).time_limit(0.0).root().unwrap();
    assert_eq!((profile.status, profile.lp_bound), (Status::TimeLimit, None));
}

#[test]
fn a_growing_tree_meets_the_memory_limit() {
    let report = Solver::new(knapsack(5, 80, 10)).budget(Budget::unlimited().with_memory_limit(1)).solve().unwrap();
    assert_eq!(report.status, Status::MemoryLimit);
    assert!(report.nodes > 100 && report.objective.unwrap() < report.bound.unwrap(), "{report:?}");
}

#[test]
fn observers_see_bounds_close_in_and_the_log_has_fixed_columns() {
    let model = knapsack(6, 14, 3);
    let (best, mut log, mut seen) = (optimum(&model).unwrap().0, Vec::new(), Vec::new());
    let watcher =
        |progress: &Progress| seen.push((progress.objective, progress.bound, progress.event == Event::Finished));
    Solver::new(model).observer(watcher).observer(ProgressLog::new(&mut log)).solve().unwrap();

    assert!(
        seen.iter().all(|&(objective, bound, _)| objective <= Some(best) && bound.is_none_or(|bound| bound >= best))
    );
    assert!(seen.is_sorted_by_key(|state| state.0));
    assert_eq!(seen.last(), Some(&(Some(best), Some(best), true)));
    let log = String::from_utf8(log).unwrap();
    assert_eq!(log.lines().next().unwrap().len(), log.lines().last().unwrap().len(), "{log}");
    assert!(log.ends_with("0.00%\n"), "{log}");
}
