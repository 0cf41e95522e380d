//! What the user asks of one run.

use std::convert::Infallible;
use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};

use facetcut_engine::{Budget, Observer, Progress};
use serde_json::Value;

use crate::{CertificateSink, Controls, Entry, Error, Problem, general_families};

/// Which cut families are on. An experiment names what is on, never what is off.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CutSelection {
    /// The method's own families, and the general ones that are on by default.
    #[default]
    OfMethod,
    /// Every family that fits the model.
    All,
    /// These and no others.
    Only(Vec<String>),
}

/// Reads `all`, `none`, or names with commas between them.
impl FromStr for CutSelection {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match text.trim() {
            "all" => Self::All,
            "none" => Self::Only(Vec::new()),
            names => Self::Only(names.split(',').map(|name| name.trim().to_owned()).collect()),
        })
    }
}

/// The method, cuts and limits of one run.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// One of the problem's [methods](Problem::methods).
    pub method: String,
    /// The cut families.
    pub cuts: CutSelection,
    /// The limits.
    pub budget: Budget,
    /// The seed of every random choice.
    pub seed: u64,
    /// The threads that the run may use.
    pub threads: usize,
    /// The gap, the cutoff, the start and the engine's settings.
    pub controls: Controls,
    /// A known optimal solution to test every step of branch-and-cut against.
    pub check_against: Option<Value>,
    /// Where the method must write a proof of its result.
    pub certificate: Option<CertificateSink>,
    observers: Vec<Arc<Mutex<dyn Observer>>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new("auto")
    }
}

impl Settings {
    /// A method with its own cuts, no limits, seed 0 and one thread.
    pub fn new(method: impl Into<String>) -> Self {
        Self {
            method: method.into(),
            cuts: CutSelection::OfMethod,
            budget: Budget::unlimited(),
            seed: 0,
            threads: 1,
            controls: Controls::default(),
            check_against: None,
            certificate: None,
            observers: Vec::new(),
        }
    }

    /// Chooses the cuts as `--cuts` does: `all`, `none`, or names with commas between them.
    pub fn with_cuts(mut self, cuts: &str) -> Self {
        let Ok(cuts) = cuts.parse();
        self.cuts = cuts;
        self
    }

    /// Replaces the limits.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Adds an observer, which clones of these settings share.
    pub fn with_observer(mut self, observer: impl Observer + 'static) -> Self {
        self.observers.push(Arc::new(Mutex::new(observer)));
        self
    }

    /// The same settings with nobody watching and [no targets](Controls::for_phase), for a phase whose bounds are not those
    /// of the instance.
    pub fn unobserved(&self) -> Self {
        Self { observers: Vec::new(), controls: self.controls.for_phase(), ..self.clone() }
    }

    /// Tells the observers. Branch-and-cut does this by itself; other methods call it.
    pub fn report(&self, progress: &Progress) {
        for observer in &self.observers {
            observer.lock().unwrap_or_else(PoisonError::into_inner).observe(progress);
        }
    }

    /// Whether the user has turned the family on or off; `None` leaves it to the method.
    pub fn asks_for(&self, family: &str) -> Option<bool> {
        match &self.cuts {
            CutSelection::OfMethod => None,
            CutSelection::All => Some(true),
            CutSelection::Only(names) => Some(names.iter().any(|name| name == family)),
        }
    }

    /// Refuses a method or family that the problem does not have, and lists those that it has.
    pub fn validate(&self, problem: &dyn Problem) -> Result<(), Error> {
        let require = |kind: &str, name: &str, known: &[Entry]| {
            let names = || known.iter().map(|entry| entry.name);
            let lack = format!("{} has no {kind}", problem.entry().name);
            if names().any(|known| known == name) { Ok(()) } else { Err(Error::unknown_name(&lack, name, names())) }
        };
        require("method", &self.method, &problem.methods())?;
        let CutSelection::Only(names) = &self.cuts else { return Ok(()) };
        let families = [problem.cut_families(), general_families()].concat();
        names.iter().try_for_each(|name| require("cut family", name, &families))
    }

    pub(crate) fn is_observed(&self) -> bool {
        !self.observers.is_empty()
    }
}
