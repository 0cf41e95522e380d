//! The cut laboratory: audits, root profiles, results, campaigns and reports. Everything here works on any
//! [`Problem`](facetcut_study::Problem).

mod audit;
pub mod campaign;
mod extension;
mod inequality;
mod json;
mod polytope;
mod profile;
mod report;
mod result;
mod table;

pub use audit::{Audit, AuditOptions, Counterexample, Faces, Finding, PolytopeSummary, Validity, audit};
pub use extension::{Extension, extend, with_family};
pub use inequality::{InequalityError, parse_inequality};
pub use json::to_json;
pub use polytope::{Polytope, TooLarge, Verdict};
pub use profile::{FamilyProfile, Profile, ProfileOptions, profile, profiles_table};
pub use report::{Figure, Page};
pub use result::{RootBounds, RunResult, StoredResult, run};
pub(crate) use table::Cell;
pub use table::{Table, format_number};

/// The version of the JSON that this crate writes. Fields may be added within a version; none changes or goes.
pub const SCHEMA: u32 = 1;

/// In JSON, a profile or an audit that nothing stopped is `complete`.
fn completion(status: facetcut_engine::Status) -> String {
    if status == facetcut_engine::Status::Optimal { "complete".to_owned() } else { status.to_string() }
}

fn serialize_completion<S: serde::Serializer>(
    status: &facetcut_engine::Status,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&completion(*status))
}

/// The nonzero values by their variables' names.
fn named_values(model: &facetcut_engine::Model, values: &[f64]) -> Vec<(String, f64)> {
    const NOISE: f64 = 1e-9;
    model
        .vars()
        .filter(|var| values[var.index()].abs() > NOISE)
        .map(|var| (model.name(var).to_owned(), values[var.index()]))
        .collect()
}
