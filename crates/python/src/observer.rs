//! Python's functions as observers of a run.

use std::sync::Arc;

use facetcut::{Event, Observer};
use pyo3::prelude::*;

use crate::plugins::Brake;

/// The state of a run, in the model's own sense.
#[pyclass(frozen, module = "facetcut")]
pub(crate) struct Progress {
    /// What has just happened: "round", "root_solved", "node", "incumbent" or "finished".
    #[pyo3(get)]
    event: &'static str,
    /// At the event "incumbent", the name of what found the solution.
    #[pyo3(get)]
    found_by: Option<String>,
    /// The seconds since the run's start.
    #[pyo3(get)]
    seconds: f64,
    /// The value of the best solution.
    #[pyo3(get)]
    objective: Option<f64>,
    /// The proved bound.
    #[pyo3(get)]
    bound: Option<f64>,
    /// `|objective - bound| / max(1, |objective|)`.
    #[pyo3(get)]
    gap: Option<f64>,
    /// The nodes processed.
    #[pyo3(get)]
    nodes: u64,
    /// The nodes waiting.
    #[pyo3(get)]
    open_nodes: usize,
    /// The pivots so far.
    #[pyo3(get)]
    lp_iterations: u64,
    /// The cuts in the LP.
    #[pyo3(get)]
    cuts: usize,
    brake: Arc<Brake>,
}

#[pymethods]
impl Progress {
    /// Ends the run soon. It returns what it has, with the status "interrupted".
    fn stop(&self) {
        self.brake.pull();
    }

    fn __repr__(&self) -> String {
        let shown = |value: Option<f64>| value.map_or("None".to_owned(), |value| value.to_string());
        let Self { event, seconds, nodes, .. } = self;
        let (objective, bound) = (shown(self.objective), shown(self.bound));
        format!("Progress(event='{event}', seconds={seconds:.3}, objective={objective}, bound={bound}, nodes={nodes})")
    }
}

pub(crate) struct PythonObserver {
    pub(crate) function: Py<PyAny>,
    pub(crate) brake: Arc<Brake>,
}

impl Observer for PythonObserver {
    fn observe(&mut self, progress: &facetcut::Progress) {
        let (event, found_by) = match progress.event {
            Event::Round => ("round", None),
            Event::RootSolved => ("root_solved", None),
            Event::Incumbent(name) => ("incumbent", Some(name.to_owned())),
            Event::Finished => ("finished", None),
            _ => ("node", None),
        };
        let progress = Progress {
            event,
            found_by,
            seconds: progress.seconds,
            objective: progress.objective,
            bound: progress.bound,
            gap: progress.gap(),
            nodes: progress.nodes,
            open_nodes: progress.open_nodes,
            lp_iterations: progress.lp_iterations,
            cuts: progress.cuts,
            brake: self.brake.clone(),
        };
        self.brake.guard(|py| self.function.call1(py, (progress,)));
    }
}
