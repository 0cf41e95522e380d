//! What both verbs need of a run: the model, its cut families, the limits and the reports of progress.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use facetcut_engine::{Budget, Separator, Status};
use facetcut_hull::Halt;
use facetcut_study::{CutSelection, Error, Formulation, Instance, Problem, Purpose, Settings, general_families};

/// The most variables that either verb takes.
pub(crate) const MAX_VARIABLES: usize = 600;

/// A model that needs more memory has far too many variables, and this refuses it before it is built.
const MAX_MODEL_MEGABYTES: usize = 64;

const SECONDS_BETWEEN_REPORTS: f64 = 2.0;

/// After a limit, what was found is still put in order and named for this long.
const GRACE_SECONDS: f64 = 0.5;

type Listener = dyn Fn(&str) + Send + Sync;

/// How [`facets`](crate::facets) and [`discover`](crate::discover) run, beyond the settings.
#[derive(Clone, Default)]
pub struct FacetOptions {
    progress: Option<Arc<Listener>>,
}

impl FacetOptions {
    /// Has a line on the progress handed to this function every few seconds.
    #[must_use]
    pub fn with_progress(self, progress: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(progress)) }
    }
}

/// One verb's work on one instance.
pub(crate) struct Run<'a> {
    pub(crate) problem: &'a dyn Problem,
    pub(crate) instance: &'a dyn Instance,
    pub(crate) settings: Settings,
    options: &'a FacetOptions,
    last_report: Mutex<f64>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        problem: &'a dyn Problem,
        instance: &'a dyn Instance,
        settings: &Settings,
        options: &'a FacetOptions,
    ) -> Result<Self, Error> {
        settings.validate(problem)?;
        let last_report = Mutex::new(settings.budget.elapsed());
        Ok(Self { problem, instance, settings: settings.unobserved(), options, last_report })
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.settings.budget
    }

    /// The budget for finishing touches: what is left, or a moment if nothing is.
    pub(crate) fn budget_with_grace(&self) -> Budget {
        if self.budget().should_stop() || self.budget().remaining() < GRACE_SECONDS {
            return Budget::unlimited().with_time_limit(GRACE_SECONDS);
        }
        self.budget().clone()
    }

    pub(crate) fn report(&self, line: fmt::Arguments) {
        let Some(progress) = &self.options.progress else { return };
        let (now, mut last) =
            (self.budget().elapsed(), self.last_report.lock().unwrap_or_else(PoisonError::into_inner));
        if now >= *last + SECONDS_BETWEEN_REPORTS {
            *last = now;
            progress(&format!("{now:.0} s: {line}"));
        }
    }

    pub(crate) fn status_after(&self, halt: Halt) -> Status {
        match halt {
            Halt::Memory => Status::MemoryLimit,
            Halt::Stopped => self.budget().stop_reason().unwrap_or(Status::Interrupted),
        }
    }

    /// The model with no family on.
    pub(crate) fn formulate(&self) -> Result<Formulation<'a>, Error> {
        let mut formulation = whole_model(self.instance, &self.settings)?;
        match formulation.solver().model().num_vars() {
            ..=MAX_VARIABLES => formulation.configure(&self.settings.clone().with_cuts("none")),
            count => Err(too_large(self.instance, &format!("has {count} variables"))),
        }
    }

    /// The separators of the families that the settings name. If they name none, those that `default` selects, but for
    /// the general ones.
    pub(crate) fn families(&self, default: CutSelection) -> Result<Vec<Box<dyn Separator + 'a>>, Error> {
        self.select(self.settings.clone(), default)
    }

    /// The separators of all the problem's own families that fit the model.
    pub(crate) fn own_families(&self) -> Result<Vec<Box<dyn Separator + 'a>>, Error> {
        let mut settings = self.settings.clone();
        // They name what was found, after a limit too.
        (settings.cuts, settings.budget) = (CutSelection::OfMethod, Budget::unlimited());
        self.select(settings, CutSelection::All)
    }

    fn select(&self, mut settings: Settings, default: CutSelection) -> Result<Vec<Box<dyn Separator + 'a>>, Error> {
        let mut left_out = Vec::new();
        if settings.cuts == CutSelection::OfMethod {
            let own = self.problem.cut_families();
            left_out.extend(general_families().into_iter().filter(|all| own.iter().all(|own| own.name != all.name)));
            settings.cuts = default;
        }
        let mut separators = whole_model(self.instance, &settings)?.configure(&settings)?.solver().take_separators();
        separators.retain(|separator| left_out.iter().all(|entry| entry.name != separator.name()));
        Ok(separators)
    }
}

/// The model whose polytope is studied, which is the one that audits use.
pub(crate) fn whole_model<'a>(instance: &'a dyn Instance, settings: &Settings) -> Result<Formulation<'a>, Error> {
    let budget = settings.budget.clone().with_memory_limit(MAX_MODEL_MEGABYTES);
    match instance.formulate(&settings.unobserved().with_budget(budget), Purpose::Audit) {
        Err(Error::TooLarge(_)) => Err(too_large(instance, &format!("takes over {MAX_MODEL_MEGABYTES} MB"))),
        formulation => formulation,
    }
}

fn too_large(instance: &dyn Instance, cause: &str) -> Error {
    Error::TooLarge(format!(
        "the model of {} {cause}; facets are found in models of up to {MAX_VARIABLES} variables, so take a smaller \
         instance of the same kind",
        instance.name()
    ))
}
