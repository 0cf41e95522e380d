//! What the verbs that work on instances share: the problem, its files, the settings and Ctrl-C.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use facetcut_engine::{Budget, ProgressLog, Status};
use facetcut_facets::SavedClasses;
use facetcut_formats::Source;
use facetcut_study::method::{allowance, process_memory_bytes, unread};
use facetcut_study::{Error, Instance, Problem, ProblemOptions, Settings, extend_borrowed, read_instances};

use super::Exit;
use super::arguments::Task;
use super::console::{Console, is_standard_stream};
use crate::Registry;

/// Signals that come closer together are one request: `timeout` and job schedulers send theirs twice.
const SAME_INTERRUPT: Duration = Duration::from_millis(500);

/// The process's own cap, where it is lower than what the methods assume without `--memory-limit`.
static TIGHT_CAP_MEGABYTES: LazyLock<Option<usize>> =
    LazyLock::new(|| process_memory_bytes().map(|bytes| bytes >> 20).filter(|&megabytes| megabytes < 8 << 10));

pub(super) struct Session<'a> {
    pub(super) problem: &'a dyn Problem,
    pub(super) options: ProblemOptions,
    pub(super) console: Console,
    classes: Option<SavedClasses>,
    task: Task,
    start: Instant,
    stop: Arc<AtomicBool>,
}

impl<'a> Session<'a> {
    pub(super) fn new(
        registry: &'a Registry,
        task: Task,
        given: Vec<(String, String)>,
        console: Console,
        start: Instant,
    ) -> Result<Self, Error> {
        let mut problem = registry.get(&task.problem)?;
        let classes = task.classes.as_ref().map(|file| SavedClasses::read(&Source::read(file)?)).transpose()?;
        if let Some(classes) = &classes {
            // A process has one session.
            problem = Box::leak(extend_borrowed(problem, classes.clone()));
        }
        let given = given.into_iter().chain(task.format.clone().map(|format| ("format".to_owned(), format)));
        let options = given.fold(ProblemOptions::default(), |options, (name, value)| options.with(name, value));
        options.validate(problem)?;
        let session = Self { problem, options, console, classes, task, start, stop: Arc::default() };
        session.settings().validate(problem)?;
        Ok(session)
    }

    pub(super) fn files(&self) -> &[PathBuf] {
        &self.task.files
    }

    /// The settings, with the clock running since the program's start.
    pub(super) fn settings(&self) -> Settings {
        self.settings_from(self.start)
    }

    pub(super) fn settings_from(&self, start: Instant) -> Settings {
        let task = &self.task;
        let mut budget = Budget::starting_at(start).with_stop_flag(Arc::clone(&self.stop));
        if let Some(seconds) = task.time_limit {
            budget = budget.with_time_limit(seconds);
        }
        if let Some(nodes) = task.node_limit {
            budget = budget.with_node_limit(nodes);
        }
        if let Some(megabytes) = task.memory_limit.map(usize::from).or(*TIGHT_CAP_MEGABYTES) {
            budget = budget.with_memory_limit(megabytes);
        }
        let mut settings = Settings::new(&task.method).with_budget(budget);
        settings.cuts = task.cuts.clone().unwrap_or_default();
        (settings.seed, settings.threads) = (task.seed, task.threads.get());
        settings
    }

    /// The settings with the progress log, unless the user wants quiet.
    pub(super) fn logged_settings(&self) -> Settings {
        let settings = self.settings();
        if self.console.quiet { settings } else { settings.with_observer(ProgressLog::new(std::io::stderr())) }
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// Reads all instances. Until then Ctrl-C ends the program at once, and from then on it asks the run to end with what it has.
    pub(super) fn instances(&self) -> Result<Vec<Box<dyn Instance>>, Error> {
        if self.files().iter().filter(|file| is_standard_stream(file)).count() > 1 {
            return Err(Error::Usage("standard input (`-`) can be read only once".to_owned()));
        }
        // A verb with several instances gives each its own time.
        let seconds = self.task.time_limit.map_or(f64::INFINITY, |limit| limit * self.files().len() as f64);
        let allowance = allowance(&self.settings().budget.with_time_limit(seconds));
        let read = |file| Source::read_within(file, allowance.clone());
        let sources: Vec<_> = self.files().iter().map(read).collect::<Result<_, _>>()?;
        let parsed = read_instances(self.problem, &sources, &self.options)?;
        for warning in &parsed.warnings {
            self.console.warning(warning);
        }
        if let Some(classes) = &self.classes {
            classes.require_fit_of_all(&parsed.value, &self.settings())?;
        }
        stop_on_signal(Arc::clone(&self.stop));
        Ok(parsed.value)
    }

    /// At least one instance.
    pub(super) fn some_instances(&self) -> Result<Vec<Box<dyn Instance>>, Error> {
        if self.files().is_empty() {
            return Err(Error::Usage("name the instance's FILE, or `-` for standard input".to_owned()));
        }
        self.instances()
    }

    pub(super) fn one_instance(&self) -> Result<Box<dyn Instance>, Error> {
        let [instance] = self.some_instances()?.try_into().map_err(|instances: Vec<_>| {
            Error::Usage(format!("the files hold {} instances, and this verb takes one", instances.len()))
        })?;
        Ok(instance)
    }

    /// What a verb whose result has a status runs on, if its reading has failed with this error.
    pub(super) fn stand_in(&self, error: Error) -> Result<Box<dyn Instance>, Error> {
        match error {
            Error::Input(error) if error.is_stop() => {
                self.console.warning(&error);
                Ok(unread(self.problem, Source::from_text(error.file(), "").stem(), Status::TimeLimit))
            }
            error => Err(error),
        }
    }
}

/// Sets the flag at Ctrl-C or SIGTERM. A second signal ends the program at once.
pub(super) fn stop_on_signal(stop: Arc<AtomicBool>) {
    let mut first_signal = None;
    // A program that has set its own handler keeps it.
    let _ = ctrlc::set_handler(move || {
        stop.store(true, Ordering::Relaxed);
        if first_signal.get_or_insert_with(Instant::now).elapsed() > SAME_INTERRUPT {
            std::process::exit(Exit::Interrupted as i32);
        }
    });
}
