//! The smaller studies of facetcut. Each is a [`Problem`](facetcut_study::Problem) on the engine's public API.

mod instance;
mod mip;
mod routing;
mod sequencing;
mod set_cover;
mod solution;
mod stable_set;
mod tolerances;

pub use mip::Mip;
pub use routing::{SpanningTree, Tsp};
pub use sequencing::Sequencing;
pub use set_cover::SetCover;
pub use stable_set::{Clique, StableSet};
