//! Observers of a run's progress.

/// Watches a run. Any closure that takes a [`Progress`] is one.
pub trait Observer: Send {
    /// Called at each event; after nodes, no more than a few hundred times a second.
    fn observe(&mut self, progress: &Progress);
}

impl<F: FnMut(&Progress) + Send> Observer for F {
    fn observe(&mut self, progress: &Progress) {
        self(progress);
    }
}

/// What has just happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// An LP at the root was solved, or a method without a tree raised its bound.
    Round,
    /// The root node's cuts are complete.
    RootSolved,
    /// More nodes were processed.
    Node,
    /// The named heuristic found a better solution.
    Incumbent(&'a str),
    /// The run has ended.
    Finished,
}

/// The state of a run, in the model's own sense.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What has just happened.
    pub event: Event<'a>,
    /// The seconds since the budget's start.
    pub seconds: f64,
    /// The value of the best solution.
    pub objective: Option<f64>,
    /// The proved bound.
    pub bound: Option<f64>,
    /// The nodes processed.
    pub nodes: u64,
    /// The nodes waiting.
    pub open_nodes: usize,
    /// The pivots so far.
    pub lp_iterations: u64,
    /// The cuts in the LP.
    pub cuts: usize,
}

impl<'a> Progress<'a> {
    /// A state with nothing known and all counters at 0, for a method of one's own to fill in.
    pub fn new(event: Event<'a>, seconds: f64) -> Self {
        Self { event, seconds, objective: None, bound: None, nodes: 0, open_nodes: 0, lp_iterations: 0, cuts: 0 }
    }

    /// `|objective - bound| / max(1, |objective|)`.
    pub fn gap(&self) -> Option<f64> {
        let objective = self.objective?;
        Some((objective - self.bound?).abs() / objective.abs().max(1.0))
    }
}
