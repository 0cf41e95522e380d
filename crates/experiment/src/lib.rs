//! Experiments on any [`Problem`](facetcut_study::Problem): one run, a profile of the root, or a campaign of many.

pub mod campaign;
mod page;
mod profile;
mod result;

pub use page::Page;
pub use profile::{FamilyProfile, Profile, ProfileMeans, ProfileOptions, profile, profiles_table};
pub use result::{RootBounds, RunResult, StoredResult, run};
