//! The smaller studies of facetcut. Each is a [`Problem`](facetcut_study::Problem) on the engine's public API.

mod common;
mod mip;
mod routing;
mod sequencing;
mod set_cover;
mod stable_set;

pub use mip::Mip;
pub use routing::{SpanningTree, Tsp};
pub use sequencing::Sequencing;
pub use set_cover::SetCover;
pub use stable_set::{Clique, StableSet};
