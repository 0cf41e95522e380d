//! The two traits that a problem implements.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use facetcut_check::{Certificate, Flaw, Proved};
use facetcut_engine::Sense;
use facetcut_formats::{Parsed, Source};
use serde::Serialize;
use serde_json::Value;

use crate::{Drawing, Error, ExactProgram, Formulation, Outcome, Purpose, Settings};

/// A kind of problem, such as S-labeling.
pub trait Problem: Send + Sync {
    /// Its name on the command line, and one line on what it asks.
    fn entry(&self) -> Entry;

    /// Its methods, `auto` among them.
    fn methods(&self) -> Vec<Entry>;

    /// Its own cut families. Every problem also has the [general ones](crate::general_families).
    fn cut_families(&self) -> Vec<Entry> {
        Vec::new()
    }

    /// Its own options, besides `--format`.
    fn options(&self) -> Vec<ProblemOption> {
        Vec::new()
    }

    /// How many of these files, from the first, make one instance.
    fn files_in_first_instance(&self, _sources: &[Source], _options: &ProblemOptions) -> usize {
        1
    }

    /// Reads one instance from as many files as [`files_in_first_instance`](Self::files_in_first_instance) asked for.
    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error>;

    /// A handful of instances for an audit: each with at most about 150 variables and 30,000 solutions, and between them
    /// some on which each family finds cuts.
    fn small_instances(&self, _seed: u64) -> Vec<Box<dyn Instance>> {
        Vec::new()
    }
}

/// Reads all the instances that these files hold, in order.
pub fn read_instances(
    problem: &dyn Problem,
    mut sources: &[Source],
    options: &ProblemOptions,
) -> Result<Parsed<Vec<Box<dyn Instance>>>, Error> {
    let (mut instances, mut warnings) = (Vec::new(), Vec::new());
    while !sources.is_empty() {
        let own;
        (own, sources) = sources.split_at(problem.files_in_first_instance(sources, options).clamp(1, sources.len()));
        let parsed = problem.read(own, options)?;
        instances.push(parsed.value);
        warnings.extend(parsed.warnings);
    }
    Ok(Parsed { value: instances, warnings })
}

/// One instance of a problem.
pub trait Instance: Send + Sync {
    /// Its name in results: usually the file's stem.
    fn name(&self) -> &str;

    /// The direction of its objective.
    fn sense(&self) -> Sense;

    /// The model and plug-ins of the settings' method. For `auto` it is the best model there is; for a method without a
    /// model it is a usage error. Variable names should be easy to type, like `y[0,1]`.
    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error>;

    /// The value of a solution, computed from the problem's definition and no model; or why it is no solution.
    fn evaluate(&self, solution: &Value) -> Result<f64, String>;

    /// Runs the settings' method. Override it for methods that are more than branch-and-cut on a formulation, and call
    /// it through [`solve`](crate::solve), which checks the result.
    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        self.formulate(settings, Purpose::Solve)?.solve(settings)
    }

    /// Whether [`run`](Self::run) writes a proof of its result to the settings' `certificate`. If not, a certified run is
    /// branch-and-cut on the model for [`Purpose::Certify`], and its proof is VIPR.
    fn certifies(&self, _settings: &Settings) -> bool {
        false
    }

    /// Checks a certificate that is not VIPR, if the problem has a format of its own.
    fn check_certificate(&self, _certificate: &mut Certificate) -> Option<Result<Proved, Flaw>> {
        None
    }

    /// The program that a VIPR certificate must be about, if the instance was read as one and is not its export.
    fn exact_program(&self) -> Option<Result<ExactProgram, Error>> {
        None
    }

    /// A picture of a solution that [`evaluate`](Self::evaluate) accepts.
    fn drawing(&self, _solution: &Value) -> Option<Drawing> {
        None
    }

    /// The instances with one vertex, edge or item fewer, with which an audit shrinks a counterexample.
    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        Vec::new()
    }

    /// The content of a file that holds this instance.
    fn to_text(&self) -> Option<String> {
        None
    }

    /// What lies under the plug-ins that were [added](crate::extend) from outside.
    #[doc(hidden)]
    fn base(&self) -> Base<'_> {
        Base::Itself
    }
}

/// An instance apart from a user's plug-ins.
#[doc(hidden)]
pub enum Base<'a> {
    /// It has none.
    Itself,
    /// This instance has the same solutions without them.
    Plain(&'a dyn Instance),
    /// They remove solutions, and so are part of the problem.
    Restricted,
}

/// The name of a problem, method or cut family, with one line about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// The name on the command line.
    pub name: &'static str,
    /// What it is.
    pub summary: &'static str,
}

impl Entry {
    /// An entry.
    pub const fn new(name: &'static str, summary: &'static str) -> Self {
        Self { name, summary }
    }
}

/// An option of one problem, such as `--relax` or `--max-degree D`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ProblemOption {
    /// The name without its dashes.
    pub name: &'static str,
    /// What its value is called; `None` for a flag.
    pub value: Option<&'static str>,
    /// What it does.
    pub summary: &'static str,
}

impl ProblemOption {
    /// An option without a value.
    pub const fn flag(name: &'static str, summary: &'static str) -> Self {
        Self { name, value: None, summary }
    }

    /// An option with a value.
    pub const fn with_value(name: &'static str, value: &'static str, summary: &'static str) -> Self {
        Self { name, value: Some(value), summary }
    }
}

/// The problem's own options as the user gave them, and `format`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct ProblemOptions(BTreeMap<String, String>);

impl ProblemOptions {
    /// Sets an option. A flag takes any value.
    pub fn with(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.0.insert(name.into(), value.into());
        self
    }

    /// Refuses an option that the problem does not have.
    pub fn validate(&self, problem: &dyn Problem) -> Result<(), Error> {
        let known = Vec::from_iter(problem.options().iter().map(|option| option.name).chain(["format"]));
        match self.0.keys().find(|name| !known.contains(&name.as_str())) {
            Some(name) => Err(Error::unknown_name(&format!("{} has no option", problem.entry().name), name, known)),
            None => Ok(()),
        }
    }

    /// Whether the option was given.
    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The option's value, if it was given.
    pub fn get<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>, Error> {
        let parse = |text: &String| text.parse().map_err(|cause| Error::Usage(format!("--{name} {text}: {cause}")));
        self.0.get(name).map(parse).transpose()
    }
}
