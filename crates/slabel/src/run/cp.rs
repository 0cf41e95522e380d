//! The constraint programming model (Sinnl, section 4.2), on the solver Pumpkin.
//!
//! ```text
//! min sum over the edges vw of min(y(v), y(w))      alldifferent(y)      1 <= y(v) <= n
//! ```
//!
//! Pumpkin lowers the objective one solution at a time, so it proves a bound only when it proves the optimum.

use std::cell::RefCell;
use std::ops::ControlFlow;

use facetcut_engine::Budget;
use facetcut_study::Error;
use pumpkin_conflict_resolvers::resolvers::ResolutionResolver;
use pumpkin_core::Solver;
use pumpkin_core::branching::branchers::dynamic_brancher::DynamicBrancher;
use pumpkin_core::branching::branchers::independent_variable_value_brancher::IndependentVariableValueBrancher;
use pumpkin_core::branching::value_selection::InDomainMin;
use pumpkin_core::branching::variable_selection::Smallest;
use pumpkin_core::optimisation::OptimisationDirection;
use pumpkin_core::optimisation::linear_sat_unsat::LinearSatUnsat;
use pumpkin_core::options::SolverOptions;
use pumpkin_core::rand::SeedableRng;
use pumpkin_core::rand::rngs::SmallRng;
use pumpkin_core::results::{OptimisationResult, ProblemSolution, SolutionReference};
use pumpkin_core::termination::TerminationCondition;
use pumpkin_core::variables::TransformableVariable;

use super::record::Record;
use super::require_memory;
use crate::Labeling;
use crate::formulate::ADVICE;

/// Pumpkin states alldifferent as one constraint for each pair of vertices, and cannot be stopped while it does so.
const MAX_VERTICES: usize = 1000;

/// The memory of one such constraint, or of an edge's minimum.
const BYTES_PER_CONSTRAINT: usize = 1000;

struct Limits<'a>(&'a Budget);

impl TerminationCondition for Limits<'_> {
    fn should_stop(&mut self) -> bool {
        self.0.should_stop()
    }
}

pub(super) fn cp(record: &mut Record) -> Result<(), Error> {
    let (graph, budget) = (record.graph(), record.budget());
    let (n, m) = (graph.num_vertices(), graph.num_edges());
    if n > MAX_VERTICES {
        return Err(Error::TooLarge(format!("method cp takes at most {MAX_VERTICES} vertices, not {n}; {ADVICE}")));
    }
    require_memory(record.settings, |_| BYTES_PER_CONSTRAINT * (n * n / 2 + m))?;
    if m == 0 {
        record.prove(0);
        return Ok(());
    }

    let random_generator = SmallRng::seed_from_u64(record.settings.seed);
    let mut solver = Solver::with_options(SolverOptions { random_generator, ..SolverOptions::default() });
    let tag = solver.new_constraint_tag();
    let labels: Vec<_> = graph.vertices().map(|_| solver.new_bounded_integer(1, n as i32)).collect();
    solver.add_constraint(pumpkin_constraints::all_different(labels.clone(), tag)).post();
    // The search starts from the greedy labeling.
    let objective = solver.new_bounded_integer(0, record.best().value() as i32);
    let mut terms = vec![objective.scaled(-1)];
    for &(v, w) in graph.edges() {
        let paid = solver.new_bounded_integer(1, n as i32);
        solver.add_constraint(pumpkin_constraints::minimum([labels[v], labels[w]], paid, tag)).post();
        terms.push(paid.scaled(1));
    }
    solver.add_constraint(pumpkin_constraints::equals(terms, 0, tag)).post();

    // Each label in turn goes to the first vertex in greedy order that can take it.
    let order: Vec<_> = record.best().order().into_iter().map(|v| labels[v]).collect();
    let in_turn = IndependentVariableValueBrancher::new(Smallest::new(&order), InDomainMin);
    let mut brancher = DynamicBrancher::new(vec![Box::new(in_turn), Box::new(solver.default_brancher())]);
    let shared = RefCell::new(record);
    let on_solution = |_: &Solver, solution: SolutionReference, _: &DynamicBrancher, _: &ResolutionResolver| {
        let labels = labels.iter().map(|&label| solution.get_integer_value(label) as usize).collect();
        shared.borrow_mut().offer("pumpkin", Labeling::new(graph, labels));
        ControlFlow::<()>::Continue(())
    };
    let descent = LinearSatUnsat::new(OptimisationDirection::Minimise, objective, on_solution);
    let result = solver.optimise(&mut brancher, &mut Limits(budget), &mut ResolutionResolver::default(), descent);
    if let OptimisationResult::Optimal(solution) = result {
        shared.borrow_mut().prove(solution.get_integer_value(objective) as u64);
    }
    Ok(())
}
