//! Small pieces that the methods of many problems need.

mod limits;
mod tracker;

use facetcut_formats::Source;

use crate::{CutSelection, Error, Problem, Purpose, Settings};
pub(crate) use limits::or_outcome;
pub use limits::{allowance, check_building, process_memory_bytes, solve_model, stopped, unread};
pub use tracker::{Tracker, finish, heuristic_outcome};

/// The one file of a problem that takes one.
pub fn only_source<'a>(problem: &dyn Problem, sources: &'a [Source]) -> Result<&'a Source, Error> {
    match sources {
        [source] => Ok(source),
        _ => Err(Error::Usage(format!("{} takes one file", problem.entry().name))),
    }
}

/// Whether the user has asked for something that only branch-and-cut can honour.
pub fn needs_branch_and_cut(settings: &Settings) -> bool {
    settings.method == "mip" || settings.cuts != CutSelection::OfMethod || settings.check_against.is_some()
}

/// Refuses a method other than `auto` and `mip`.
pub fn require_model(settings: &Settings) -> Result<(), Error> {
    match settings.method.as_str() {
        "auto" | "mip" => Ok(()),
        method => Err(Error::Usage(format!("method {method} has no model; method mip has one"))),
    }
}

/// Whether a model may be reduced in ways that keep only some optimum.
pub fn may_lose_optima(settings: &Settings, purpose: Purpose) -> bool {
    purpose == Purpose::Solve && settings.check_against.is_none()
}

/// Whether a formulation for this purpose has a use for heuristics.
pub fn wants_solutions(purpose: Purpose) -> bool {
    matches!(purpose, Purpose::Solve | Purpose::Certify | Purpose::Root | Purpose::Restrict)
}
