//! One call of `solve`, `root` or `audit`. It runs without the GIL, on whichever thread Python gives it.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use facetcut::formats::Source;
use facetcut::lab::{self, AuditOptions, Extension, Page, ProfileOptions};
use facetcut::study::{Entry, Error, Instance, Problem, ProblemOptions, Settings, read_instances};
use facetcut::{Budget, ProgressLog, Registry};
use pyo3::prelude::*;
use serde::Serialize;

use crate::errors::exception;
use crate::lock;
use crate::model::{Model, OwnModel};
use crate::plugins::{Brake, Plugins, PythonExtension, parse_json};

/// The fields of the Python class of the same name.
#[derive(FromPyObject)]
struct Request {
    problem: String,
    model: Option<Py<Model>>,
    files: Vec<File>,
    /// An option that is off has no value, and its name is still checked.
    options: Vec<(String, Option<String>)>,
    method: String,
    cuts: Option<String>,
    time_limit: Option<f64>,
    node_limit: Option<u64>,
    memory_limit: Option<usize>,
    threads: usize,
    seed: u64,
    /// Takes the text of the progress log.
    log: Option<Py<PyAny>>,
}

#[derive(FromPyObject)]
enum File {
    Text(String, String),
    Path(PathBuf),
}

#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Task {
    problem: Box<dyn Problem>,
    options: ProblemOptions,
    settings: Settings,
    files: Vec<File>,
    has_own_model: bool,
    brake: Arc<Brake>,
}

type Instances = Vec<Box<dyn Instance>>;

#[pymethods]
impl Task {
    #[new]
    fn new(request: Request, plugins: Plugins) -> PyResult<Self> {
        let brake = Arc::new(Brake::default());
        let mut budget = Budget::unlimited().with_stop_flag(brake.stop.clone());
        budget = request.time_limit.into_iter().fold(budget, Budget::with_time_limit);
        budget = request.node_limit.into_iter().fold(budget, Budget::with_node_limit);
        budget = request.memory_limit.into_iter().fold(budget, Budget::with_memory_limit);
        let mut settings = Settings::new(&request.method).with_budget(budget);
        settings = request.cuts.as_deref().into_iter().fold(settings, Settings::with_cuts);
        settings =
            request.log.map(|log| ProgressLog::new(Log(log))).into_iter().fold(settings, Settings::with_observer);
        (settings.seed, settings.threads) = (request.seed, request.threads);

        let shared = request.model.map(|model| model.get().shared.clone());
        let has_own_model = shared.is_some();
        let plain: Box<dyn Problem> = match &shared {
            Some(model) => Box::new(OwnModel(lock(model).clone())),
            None => Registry::builtin().take(&request.problem).map_err(exception)?,
        };
        let extension =
            PythonExtension { plugins: Arc::new(plugins), brake: brake.clone(), model: shared, method: request.method };
        let is_taken = |family: &Entry| plain.cut_families().iter().any(|own| own.name == family.name);
        if let Some(Entry { name, .. }) = extension.cut_families().into_iter().find(is_taken) {
            let cause = format!("{} already has a family '{name}'; give the function another name", request.problem);
            return Err(exception(Error::Usage(cause)));
        }
        let problem = Box::new(lab::extend(plain, extension));
        let (mut named, mut options) = (ProblemOptions::default(), ProblemOptions::default());
        for (name, value) in request.options {
            options = value.into_iter().fold(options, |options, value| options.with(&name, value));
            named = named.with(name, "");
        }
        named.validate(problem.as_ref()).and_then(|()| settings.validate(problem.as_ref())).map_err(exception)?;
        Ok(Self { problem, options, settings, files: request.files, has_own_model, brake })
    }

    fn stop(&self) {
        self.brake.stop.store(true, Ordering::Relaxed);
    }

    fn solve(&self, py: Python, check_against: Option<&str>) -> PyResult<Report> {
        let mut settings = self.settings.clone();
        settings.check_against = check_against.map(parse_json).transpose()?;
        self.run(py, |instances| {
            let instance = only(instances)?;
            if let Some(Err(cause)) = settings.check_against.as_ref().map(|known| instance.evaluate(known)) {
                return Err(Error::Usage(format!("the solution to check against is invalid: {cause}")));
            }
            let mut result = lab::run(self.problem.as_ref(), instance.as_ref(), &settings)?;
            result.options = self.options.clone();
            let report = Report::new(&result, result.to_string());
            Ok(Report { page: Some(Box::new(move || Page::of_run(&result, instance.as_ref()))), ..report })
        })
    }

    fn root(
        &self,
        py: Python,
        ablate: bool,
        best: Option<f64>,
        rounds: Option<usize>,
        cuts_per_round: Option<usize>,
    ) -> PyResult<Report> {
        let mut options = ProfileOptions::default();
        (options.ablate, options.best, options.rounds, options.cuts_per_round) = (ablate, best, rounds, cuts_per_round);
        self.run(py, |instances| {
            let profile = lab::profile(self.problem.as_ref(), only(instances)?.as_ref(), &self.settings, options)?;
            let report = Report::new(&profile, profile.to_string());
            Ok(Report { page: Some(Box::new(move || Page::of_profiles(std::slice::from_ref(&profile)))), ..report })
        })
    }

    fn audit(&self, py: Python, inequalities: Vec<String>, objectives: usize) -> PyResult<Report> {
        let mut options = AuditOptions::default();
        (options.inequalities, options.objectives) = (inequalities, objectives);
        self.run(py, |instances| {
            let audit = lab::audit(self.problem.as_ref(), &instances, &self.settings, &options)?;
            Ok(Report::new(&audit, audit.to_string()))
        })
    }
}

impl Task {
    fn run(&self, py: Python, verb: impl FnOnce(Instances) -> Result<Report, Error> + Send) -> PyResult<Report> {
        let outcome = py.detach(|| {
            let read = |file: &File| match file {
                File::Text(name, text) => Ok(Source::from_text(name, text)),
                File::Path(path) => Source::read(path),
            };
            let sources: Vec<_> = self.files.iter().map(read).collect::<Result<_, _>>()?;
            let parsed = if self.has_own_model {
                self.problem.read(&[], &self.options)?.map(|instance| vec![instance])
            } else {
                read_instances(self.problem.as_ref(), &sources, &self.options)?
            };
            let warnings = parsed.warnings.iter().map(ToString::to_string).collect();
            Ok::<_, Error>(Report { warnings, ..verb(parsed.value)? })
        });
        lock(&self.brake.exception).take().map_or_else(|| outcome.map_err(exception), Err)
    }
}

fn only(instances: Instances) -> Result<Box<dyn Instance>, Error> {
    let misfit =
        |instances: Instances| Error::Usage(format!("one instance is needed, and {} were given", instances.len()));
    instances.try_into().map(|[instance]: [_; 1]| instance).map_err(misfit)
}

struct Log(Py<PyAny>);

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Python::attach(|py| {
            self.0.call1(py, (String::from_utf8_lossy(bytes),)).map(|_| bytes.len()).map_err(Into::into)
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A result as JSON, as text and as a page. Laying out the page takes time, so that waits until it is wanted.
#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Report {
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    text: String,
    #[pyo3(get)]
    warnings: Vec<String>,
    page: Option<Box<dyn Fn() -> Page + Send + Sync>>,
}

impl Report {
    fn new(result: &impl Serialize, text: String) -> Self {
        Self { json: lab::to_json(result), text, warnings: Vec::new(), page: None }
    }
}

#[pymethods]
impl Report {
    /// The HTML, and each figure's file name and SVG.
    fn page(&self, py: Python) -> Option<(String, Vec<(String, String)>)> {
        let page = py.detach(self.page.as_ref()?);
        Some((
            page.html(),
            page.figures().iter().map(|figure| (figure.file_name.clone(), figure.svg.clone())).collect(),
        ))
    }
}
