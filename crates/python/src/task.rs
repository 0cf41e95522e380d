//! The problem, the inputs and the settings of one call of a verb. It runs without the GIL, on whichever thread Python
//! gives it.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use facetcut::formats::{Parsed, Source, Warning};
use facetcut::lab::{self, Extension, SavedClasses};
use facetcut::problems::Mip;
use facetcut::study::{Entry, Error, Instance, Problem, ProblemOption, ProblemOptions, Settings, read_instances};
use facetcut::{Budget, Model, ProgressLog, Registry, Status};
use facetcut_study::method::{allowance, unread};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::extension::{Plugins, PythonExtension};
use crate::lock;
use crate::observer::PythonObserver;
use crate::plugins::Brake;
use crate::report::Report;
use crate::store::Shared;

/// The fields of the Python class of the same name.
#[derive(FromPyObject)]
struct Request {
    problem: String,
    /// The user's own models, each of which has a file of its name without content.
    models: HashMap<String, Shared>,
    files: Vec<File>,
    /// An option that is off has no value, and its name is still checked.
    options: Vec<(String, Option<String>)>,
    method: String,
    cuts: Option<String>,
    /// A file of saved classes of facets.
    classes: Option<PathBuf>,
    time_limit: Option<f64>,
    node_limit: Option<u64>,
    memory_limit: Option<usize>,
    threads: usize,
    seed: u64,
    gap: f64,
    cutoff: Option<f64>,
    set: Vec<(String, String)>,
    /// Takes the text of the progress log.
    log: Option<Py<PyAny>>,
    observers: Vec<Py<PyAny>>,
}

#[derive(FromPyObject)]
enum File {
    Text(String, String),
    Path(PathBuf),
}

#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Task {
    pub(crate) problem: Box<dyn Problem>,
    pub(crate) options: ProblemOptions,
    /// Their clock runs since the task was made.
    pub(crate) settings: Settings,
    classes: Option<SavedClasses>,
    request: Request,
    brake: Arc<Brake>,
}

pub(crate) type Instances = Vec<Box<dyn Instance>>;

#[pymethods]
impl Task {
    #[new]
    fn new(py: Python, request: Request, plugins: Plugins) -> PyResult<Self> {
        let brake = Arc::new(Brake::default());
        let settings = request.settings(py, &brake).map_err(exception)?;
        let plain: Box<dyn Problem> = if request.models.is_empty() {
            Registry::builtin().take(&request.problem).map_err(exception)?
        } else {
            let copies = request.models.iter().map(|(name, own)| (name.clone(), own.lock().model.clone()));
            Box::new(OwnModels(copies.collect()))
        };
        let (models, method) = (request.models.clone(), request.method.clone());
        let extension = PythonExtension { plugins, brake: brake.clone(), models, method };
        let is_taken = |family: &Entry| plain.cut_families().iter().any(|own| own.name == family.name);
        if let Some(Entry { name, .. }) = extension.cut_families().into_iter().find(is_taken) {
            let cause = format!("{} already has a family '{name}'; give the function another name", request.problem);
            return Err(exception(Error::Usage(cause)));
        }
        let mut problem: Box<dyn Problem> = Box::new(lab::extend(plain, extension));
        let classes = request.classes.as_ref().map(|file| SavedClasses::read(&Source::read(file)?));
        let classes = classes.transpose().map_err(exception)?;
        if let Some(classes) = &classes {
            problem = Box::new(lab::with_classes(problem, classes.clone()));
        }
        let (mut named, mut options) = (ProblemOptions::default(), ProblemOptions::default());
        for (name, value) in &request.options {
            named = named.with(name, "");
            if let Some(value) = value {
                options = options.with(name, value);
            }
        }
        named.validate(problem.as_ref()).and_then(|()| settings.validate(problem.as_ref())).map_err(exception)?;
        Ok(Self { problem, options, settings, classes, request, brake })
    }

    fn stop(&self) {
        self.brake.pull();
    }
}

impl Task {
    /// Reads the instances and runs a verb on them. An exception of a plug-in takes the place of the outcome.
    pub(crate) fn run(
        &self,
        py: Python,
        verb: impl FnOnce(Instances) -> Result<Report, Error> + Send,
    ) -> PyResult<Report> {
        self.run_on(py, |read| read, verb)
    }

    /// As [`run`](Self::run), for a verb whose result has a status: a limit that ends the reading becomes that status.
    pub(crate) fn run_to_status(
        &self,
        py: Python,
        verb: impl FnOnce(Instances) -> Result<Report, Error> + Send,
    ) -> PyResult<Report> {
        let or_stand_in = |read| match read {
            Err(Error::Input(error)) if error.is_stop() => {
                let status = self.settings.budget.stop_reason().unwrap_or(Status::TimeLimit);
                let instance = unread(self.problem.as_ref(), Source::from_text(error.file(), "").stem(), status);
                Ok(Parsed { value: vec![instance], warnings: vec![Warning::new(error.file(), error.cause())] })
            }
            read => read,
        };
        self.run_on(py, or_stand_in, verb)
    }

    fn read(&self) -> Result<Parsed<Instances>, Error> {
        // A verb with several instances gives each its own time.
        let budget = &self.settings.budget;
        let seconds = (budget.elapsed() + budget.remaining()) * self.request.files.len() as f64;
        let allowance = allowance(&budget.clone().with_time_limit(seconds));
        let read = |file: &File| match file {
            File::Text(name, text) => Ok(Source::from_text(name, text).within(allowance.clone())),
            File::Path(path) => Source::read_within(path, allowance.clone()),
        };
        let sources: Vec<_> = self.request.files.iter().map(read).collect::<Result<_, _>>()?;
        let parsed = read_instances(self.problem.as_ref(), &sources, &self.options)?;
        if let Some(classes) = &self.classes {
            classes.require_fit_of_all(&parsed.value, &self.settings)?;
        }
        Ok(parsed)
    }

    fn run_on(
        &self,
        py: Python,
        mend: impl FnOnce(Result<Parsed<Instances>, Error>) -> Result<Parsed<Instances>, Error> + Send,
        verb: impl FnOnce(Instances) -> Result<Report, Error> + Send,
    ) -> PyResult<Report> {
        let outcome = py.detach(|| {
            let parsed = mend(self.read())?;
            let mut report = verb(parsed.value)?;
            report.warnings.splice(..0, parsed.warnings.iter().map(ToString::to_string));
            Ok::<_, Error>(report)
        });
        lock(&self.brake.exception).take().map_or_else(|| outcome.map_err(exception), Err)
    }

    /// The settings with the clock started anew, for one instance of several.
    pub(crate) fn restarted_settings(&self) -> Settings {
        self.settings.clone().with_budget(self.request.budget(&self.brake))
    }

    /// The user's own model, if that is the instance.
    pub(crate) fn own_model(&self, instance: &str) -> Option<Shared> {
        self.request.models.get(instance).cloned()
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.brake.is_pulled()
    }
}

pub(crate) fn only(instances: Instances) -> Result<Box<dyn Instance>, Error> {
    let misfit =
        |instances: Instances| Error::Usage(format!("one instance is needed, and {} were given", instances.len()));
    instances.try_into().map(|[instance]: [_; 1]| instance).map_err(misfit)
}

impl Request {
    fn budget(&self, brake: &Brake) -> Budget {
        let mut budget = Budget::starting_at(Instant::now()).with_stop_flag(brake.stop.clone());
        if let Some(seconds) = self.time_limit {
            budget = budget.with_time_limit(seconds);
        }
        if let Some(nodes) = self.node_limit {
            budget = budget.with_node_limit(nodes);
        }
        if let Some(megabytes) = self.memory_limit {
            budget = budget.with_memory_limit(megabytes);
        }
        budget
    }

    fn settings(&self, py: Python, brake: &Arc<Brake>) -> Result<Settings, Error> {
        let mut settings = Settings::new(&self.method).with_budget(self.budget(brake));
        (settings.seed, settings.threads) = (self.seed, self.threads);
        (settings.controls.gap, settings.controls.cutoff) = (self.gap, self.cutoff);
        for (name, value) in &self.set {
            settings.controls.set(name, value)?;
        }
        if let Some(cuts) = &self.cuts {
            settings = settings.with_cuts(cuts);
        }
        if let Some(log) = &self.log {
            settings = settings.with_observer(ProgressLog::new(Log(log.clone_ref(py))));
        }
        for function in &self.observers {
            settings =
                settings.with_observer(PythonObserver { function: function.clone_ref(py), brake: brake.clone() });
        }
        Ok(settings)
    }
}

/// The problem `mip`, whose instances are these models, by their names.
struct OwnModels(HashMap<String, Model>);

impl Problem for OwnModels {
    fn entry(&self) -> Entry {
        Mip.entry()
    }

    fn methods(&self) -> Vec<Entry> {
        Mip.methods()
    }

    fn options(&self) -> Vec<ProblemOption> {
        Mip.options()
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        match self.0.get(sources[0].name()) {
            Some(model) => {
                Ok(Parsed { value: Mip::instance(sources[0].name(), model.clone(), options), warnings: vec![] })
            }
            None => Mip.read(sources, options),
        }
    }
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
