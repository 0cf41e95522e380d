//! The smaller studies of facetcut. Each is a [`Problem`](facetcut_study::Problem) on the engine's public API.

mod mip;

pub use mip::Mip;
