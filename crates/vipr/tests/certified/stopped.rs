//! A run that is stopped certifies the bound that it has.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use facetcut_engine::{Budget, Solver, Status};

use crate::certify_within;
use crate::random::Graph;

#[test]
fn the_bound_at_a_node_limit_is_that_of_the_search() {
    let graph = Graph::new(50, 0.35, 1);
    let (model, optimum) = (graph.stable_set().0, graph.heaviest_stable_set().to_f64());
    let mut bounds = Vec::new();
    for nodes in [1, 8, 24] {
        let budget = Budget::unlimited().with_node_limit(nodes);
        let report = certify_within(&mut Solver::new(model.clone()), &budget).unwrap().report;
        let (search, _) = Solver::new(model.clone()).solve_with_transcript(budget).unwrap();
        assert_eq!((report.status, report.bound), (Status::NodeLimit, search.bound));
        assert!(report.objective <= Some(optimum) && Some(optimum) < report.bound);
        bounds.push(report.bound);
    }
    assert!(bounds.is_sorted_by(|earlier, later| earlier > later), "{bounds:?}");
}

#[test]
fn a_run_that_ends_before_its_first_lp_has_the_bound_of_its_columns() {
    let graph = Graph::new(20, 0.3, 1);
    let (model, _) = graph.stable_set();
    let total: f64 = model.objective_terms().iter().map(|&(_, weight)| weight).sum();
    for (budget, status) in [
        (Budget::unlimited().with_time_limit(0.0), Status::TimeLimit),
        (Budget::unlimited().with_stop_flag(Arc::new(AtomicBool::new(true))), Status::Interrupted),
    ] {
        let report = certify_within(&mut Solver::new(model.clone()), &budget).unwrap().report;
        assert_eq!((report.status, report.bound), (status, Some(total)));
    }
}
