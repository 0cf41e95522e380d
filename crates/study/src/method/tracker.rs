//! The progress of a method that is not one run of the engine.

use facetcut_engine::{Event, Progress, Sense, Status};
use serde_json::Value;

use crate::{Outcome, Settings};

const NODES_BETWEEN_CHECKS: u64 = 256;

/// Holds a method's outcome so far, keeps the method within its limits, and tells the observers.
pub struct Tracker<'a> {
    settings: &'a Settings,
    /// What the run would end with now. Observers see its objective, its bound and its counters.
    pub outcome: Outcome,
}

impl<'a> Tracker<'a> {
    /// A run that knows nothing yet, with the status `Feasible`.
    pub fn new(settings: &'a Settings) -> Self {
        Self { settings, outcome: Outcome::new(Status::Feasible) }
    }

    /// Tells the observers of an event.
    pub fn report(&self, event: Event) {
        let mut progress = Progress::new(event, self.settings.budget.elapsed());
        progress.objective = self.outcome.objective;
        progress.bound = self.outcome.bound;
        progress.nodes = self.outcome.nodes;
        progress.lp_iterations = self.outcome.lp_iterations;
        self.settings.report(&progress);
    }

    /// Notes the value of a better solution, which the named part of the method has found.
    pub fn improve(&mut self, source: &str, objective: f64) {
        self.outcome.objective = Some(objective);
        self.report(Event::Incumbent(source));
    }

    /// Notes a tighter bound.
    pub fn prove(&mut self, bound: f64) {
        self.outcome.bound = Some(bound);
        self.report(Event::Round);
    }

    /// The nodes that the limit still allows.
    #[inline]
    pub fn nodes_left(&self) -> u64 {
        self.settings.budget.node_limit().map_or(u64::MAX, |limit| limit.saturating_sub(self.outcome.nodes))
    }

    /// Fails if the time is over or the run is interrupted.
    pub fn check_clock(&self) -> Result<(), Status> {
        self.settings.budget.stop_reason().map_or(Ok(()), Err)
    }

    /// Counts one node, unless the search has to stop. It checks the clock only now and then.
    #[inline]
    pub fn count_node(&mut self) -> Result<(), Status> {
        if self.nodes_left() == 0 {
            return Err(Status::NodeLimit);
        }
        self.outcome.nodes += 1;
        if !self.outcome.nodes.is_multiple_of(NODES_BETWEEN_CHECKS) {
            return Ok(());
        }
        self.report(Event::Node);
        self.check_clock()
    }

    /// Settings for a phase that has the nodes that are left, and that nobody watches.
    pub fn silent_phase(&self) -> Settings {
        self.settings.unobserved().with_budget(self.settings.budget.clone().with_node_limit(self.nodes_left()))
    }

    /// Settings for a phase on the same objective, whose limits and progress continue those of the run.
    pub fn phase(&self, sense: Sense) -> Settings {
        let whole = self.settings.clone();
        let Outcome { bound, nodes, lp_iterations, .. } = self.outcome;
        let tighter = if sense == Sense::Maximize { f64::min } else { f64::max };
        self.silent_phase().with_observer(move |progress: &Progress| {
            let mut progress = *progress;
            progress.bound = progress.bound.into_iter().chain(bound).reduce(tighter);
            progress.nodes += nodes;
            progress.lp_iterations += lp_iterations;
            if progress.event != Event::Finished {
                whole.report(&progress);
            }
        })
    }

    /// Ends the run with the outcome as it stands.
    pub fn finish(self) -> Outcome {
        self.report(Event::Finished);
        self.outcome
    }

    /// Ends an exact search that has a solution. If it has run out and not met a limit, that solution is optimal.
    pub fn finish_search(mut self, ending: Result<(), Status>, solution: Value) -> Outcome {
        match ending {
            Ok(()) => (self.outcome.status, self.outcome.bound) = (Status::Optimal, self.outcome.objective),
            Err(limit) => self.outcome.status = limit,
        }
        self.outcome.solution = Some(solution);
        self.finish()
    }
}

/// Ends a method that has had nothing to tell on its way.
pub fn finish(settings: &Settings, outcome: Outcome) -> Outcome {
    Tracker { settings, outcome }.finish()
}

/// The outcome of a heuristic that has ended with this solution and its value.
pub fn heuristic_outcome(settings: &Settings, solution: Value, objective: f64) -> Outcome {
    let mut outcome = Outcome::new(settings.budget.stop_reason().unwrap_or(Status::Feasible));
    (outcome.solution, outcome.objective) = (Some(solution), Some(objective));
    finish(settings, outcome)
}
