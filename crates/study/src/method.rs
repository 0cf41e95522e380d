//! Small pieces that the methods of many problems need.

use facetcut_engine::{Event, Progress, Status};
use facetcut_formats::Source;

use crate::{CutSelection, Error, Outcome, Problem, Purpose, Settings};

/// The one file of a problem that takes one.
pub fn only_source<'a>(problem: &dyn Problem, sources: &'a [Source]) -> Result<&'a Source, Error> {
    match sources {
        [source] => Ok(source),
        _ => Err(Error::Usage(format!("{} takes one file", problem.entry().name))),
    }
}

/// Whether the user has asked for something that only branch-and-cut can honour.
pub fn needs_branch_and_cut(settings: &Settings) -> bool {
    settings.method == "mip" || settings.cuts != CutSelection::OfMethod || settings.check_against.is_some()
}

/// Whether a model may be reduced in ways that keep only some optimum.
pub fn may_lose_optima(settings: &Settings, purpose: Purpose) -> bool {
    purpose == Purpose::Solve && settings.check_against.is_none()
}

/// Whether a formulation for this purpose has a use for heuristics.
pub fn wants_solutions(purpose: Purpose) -> bool {
    matches!(purpose, Purpose::Solve | Purpose::Root | Purpose::Restrict)
}

/// Counts the nodes of a search without a model, keeps it within its limits, and tells the observers.
pub struct NodeCounter<'a> {
    settings: &'a Settings,
    /// The search keeps the objective and the bound up to date.
    pub progress: Progress<'static>,
}

impl<'a> NodeCounter<'a> {
    const NODES_BETWEEN_CHECKS: u64 = 256;

    /// A counter at 0.
    pub fn new(settings: &'a Settings) -> Self {
        Self { settings, progress: Progress::new(Event::Node, 0.0) }
    }

    /// Tells the observers of an event.
    pub fn report(&self, event: Event<'static>) {
        let mut progress = self.progress;
        (progress.event, progress.seconds) = (event, self.settings.budget.elapsed());
        self.settings.report(&progress);
    }

    /// Counts one node, unless the search has to stop.
    pub fn count(&mut self) -> Result<(), Status> {
        let budget = &self.settings.budget;
        if budget.node_limit().is_some_and(|limit| self.progress.nodes >= limit) {
            return Err(Status::NodeLimit);
        }
        self.progress.nodes += 1;
        if !self.progress.nodes.is_multiple_of(Self::NODES_BETWEEN_CHECKS) {
            return Ok(());
        }
        self.report(Event::Node);
        budget.stop_reason().map_or(Ok(()), Err)
    }
}

/// The outcome of a method without a model, of which the observers hear.
pub fn finish(settings: &Settings, outcome: Outcome) -> Outcome {
    let mut progress = Progress::new(Event::Finished, settings.budget.elapsed());
    (progress.objective, progress.bound, progress.nodes) = (outcome.objective, outcome.bound, outcome.nodes);
    settings.report(&progress);
    outcome
}
