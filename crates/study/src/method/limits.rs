//! The limits of a run, in the phases before its search: reading the files and building the model.

use std::fs;

use facetcut_engine::{Budget, Model, Sense, Status};
use facetcut_formats::Allowance;
use serde_json::Value;

use crate::{Error, Formulation, Instance, Outcome, Problem, Purpose, Settings};

/// A model with fewer variables and rows is built in an instant. It is always finished, so that even a run without any
/// time has its start solution and its first bound.
const SMALL_MODEL: usize = 50_000;

/// The share of the process's memory that a run may plan with. The rest is for the program and its allocator.
const USABLE_SHARE: f64 = 0.85;

/// Fails if the run has to end while this large model is being built. Call it in the builder's outer loops.
pub fn check_building(model: &Model, budget: &Budget) -> Result<(), Status> {
    let is_large = model.num_vars() + model.rows().len() >= SMALL_MODEL;
    budget.stop_reason().filter(|_| is_large).map_or(Ok(()), Err)
}

/// The error for a limit that came while the model was built. Only a plain solve has a use for the method's `solution`.
pub fn stopped(status: Status, purpose: Purpose, solution: impl FnOnce() -> Option<Value>) -> Error {
    Error::Stopped { status, solution: if purpose == Purpose::Solve { solution() } else { None } }
}

/// Runs branch-and-cut on the method's model. A limit that comes while that is built gives an outcome too.
pub fn solve_model(instance: &dyn Instance, settings: &Settings) -> Result<Outcome, Error> {
    or_outcome(
        instance.formulate(settings, Purpose::Solve).and_then(|formulation| formulation.solve(settings)),
        settings,
    )
}

/// Makes an outcome of [`Error::Stopped`]. But a run that was to write a certificate has none, and must not seem to.
pub(crate) fn or_outcome(run: Result<Outcome, Error>, settings: &Settings) -> Result<Outcome, Error> {
    match run {
        Err(Error::Stopped { status, solution }) if settings.certificate.is_none() => {
            Ok(Outcome { solution, ..Outcome::new(status) })
        }
        other => other,
    }
}

/// What reading may take of a budget.
pub fn allowance(budget: &Budget) -> Allowance {
    let budget = budget.clone();
    Allowance::new(budget.memory_limit_bytes().or_else(process_memory_bytes), move || budget.should_stop())
}

/// The memory that a run can count on, where Linux caps the process by `ulimit` or a container.
pub fn process_memory_bytes() -> Option<usize> {
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let soft_limit = |line: &str| {
        let rest = line.strip_prefix("Max address space").or_else(|| line.strip_prefix("Max data size"))?;
        rest.split_whitespace().next()?.parse::<usize>().ok()
    };
    let of_container = fs::read_to_string("/sys/fs/cgroup/memory.max").ok().and_then(|text| text.trim().parse().ok());
    let cap = limits.lines().filter_map(soft_limit).chain(of_container).min()?;
    Some((cap as f64 * USABLE_SHARE) as usize)
}

/// Stands in for an instance whose reading a limit ended, so that the run has a result like any other: with that status,
/// and nothing known.
pub fn unread(problem: &dyn Problem, name: &str, status: Status) -> Box<dyn Instance> {
    let sense = problem.small_instances(0).first().map_or(Sense::Minimize, |instance| instance.sense());
    Box::new(Unread { name: name.to_owned(), sense, status })
}

struct Unread {
    name: String,
    sense: Sense,
    status: Status,
}

impl Instance for Unread {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        self.sense
    }

    fn formulate(&self, _: &Settings, _: Purpose) -> Result<Formulation<'_>, Error> {
        Err(Error::Stopped { status: self.status, solution: None })
    }

    fn evaluate(&self, _: &Value) -> Result<f64, String> {
        Err("the run ended before the instance was read".to_owned())
    }
}
