//! The command line, and campaigns of the user's own code. Both start their runs through the Python interpreter.

use std::ffi::OsString;
use std::path::PathBuf;

use facetcut::json;
use facetcut::lab::to_json;
use facetcut::{Registry, cli};
use facetcut_experiment::campaign::{Campaign, Folder, Job, Program};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::lock;
use crate::plugins::Brake;

/// The interpreter, its arguments before the verb, and this library's file.
#[derive(FromPyObject)]
pub(crate) struct Host(PathBuf, Vec<OsString>, PathBuf);

impl From<Host> for Program {
    fn from(Host(interpreter, arguments, library): Host) -> Self {
        Self::hosted(interpreter, arguments, library)
    }
}

/// Runs the command line, and returns its exit code. Bad usage ends the process.
#[pyfunction]
pub(crate) fn main(py: Python, host: Host, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cli::hosted_main(&Registry::builtin(), host.into(), arguments))
}

/// A campaign in its folder.
#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Batch {
    campaign: Campaign,
    folder: Folder,
    pending: Vec<Job>,
    #[pyo3(get)]
    done: usize,
    brake: Brake,
}

#[pymethods]
impl Batch {
    #[new]
    fn new(py: Python, host: Host, folder: PathBuf, description: &str) -> PyResult<Self> {
        let own = json::from_str(description).map_err(|error| PyValueError::new_err(error.to_string()))?;
        py.detach(|| {
            let folder = Folder::new(&folder, host.into()).map_err(exception)?;
            let campaign = Campaign::of_own_code(own).map_err(exception)?;
            let jobs = Campaign::jobs(std::slice::from_ref(&campaign));
            let (done, pending): (Vec<_>, Vec<_>) = jobs.into_iter().partition(|job| folder.is_done(job));
            Ok(Self { campaign, folder, pending, done: done.len(), brake: Brake::default() })
        })
    }

    #[getter]
    fn pending(&self) -> usize {
        self.pending.len()
    }

    /// Makes the missing runs, and calls `finished` with each one's name and its status or the cause of its failure.
    fn run(&self, py: Python, at_once: usize, finished: Py<PyAny>) -> PyResult<()> {
        let outcome = py.detach(|| {
            self.folder.run(&self.pending, at_once, &self.brake.stop, |job, ending| {
                let ending = ending.map_or_else(|cause| format!("failed: {cause}"), str::to_owned);
                self.brake.guard(|py| finished.call1(py, (job.to_string(), ending)));
            })
        });
        lock(&self.brake.exception).take().map_or_else(|| outcome.map_err(exception), Err)
    }

    fn stop(&self) {
        self.brake.pull();
    }

    fn write_slurm_array(&self) -> PyResult<PathBuf> {
        self.folder.write_slurm_array(&self.pending).map_err(exception)
    }

    fn write_job_list(&self) -> PyResult<PathBuf> {
        self.folder.write_job_list(&self.pending).map_err(exception)
    }

    /// Writes the tables. Returns the JSON of the summary, that of the runs, and the main table as text.
    fn merge(&self, py: Python) -> PyResult<(String, String, String)> {
        py.detach(|| {
            let summary = self.campaign.merge(&self.folder).map_err(exception)?;
            Ok((to_json(&summary), to_json(&self.campaign.runs(&self.folder)), summary.table().to_text()))
        })
    }
}
