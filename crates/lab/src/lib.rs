//! The cut laboratory. Everything here works on any [`Problem`](facetcut_study::Problem).
//!
//! | Question | Answer |
//! |---|---|
//! | How do I add a family to a problem? | [`with_family`] |
//! | Are its cuts valid, and are they facets? | [`audit`], or [`Polytope`] for one model and one inequality |
//! | How much of the root gap does it close? | [`profile`] |
//! | What does a whole run give, and is that true? | [`run`] and [`StoredResult`] |
//! | How do I run many instances, or a paper's table? | [`campaign`] |
//! | What can I show? | [`Table`] and [`Page`] |

mod audit;
pub mod campaign;
mod extension;
mod inequality;
mod polytope;
mod profile;
mod report;
mod result;
mod table;

pub use audit::{Audit, AuditOptions, Counterexample, Faces, Finding, PolytopeSummary, Validity, audit};
pub use extension::with_family;
pub use inequality::{InequalityError, parse_inequality};
pub use polytope::{Polytope, TooLarge, Verdict};
pub use profile::{FamilyProfile, Profile, ProfileOptions, profile, profiles_table};
pub use report::{Figure, Page};
pub use result::{RootBounds, RunResult, StoredResult, run};
pub use table::{Cell, Table, format_number};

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
