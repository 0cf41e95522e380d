//! The S-labeling problem, also known as minimum sum vertex cover: number the vertices from 1 to n so that the sum over
//! the edges of the smaller label is least.
//!
//! This crate holds every method of Sinnl, "Algorithmic expedients for the S-labeling problem", and stronger ones of
//! its own. [`SLabeling`] is the problem, and a [`LabelingInstance`] one graph:
//!
//! ```
//! use facetcut_formats::NamedGraph;
//! use facetcut_graph::generate::grid;
//! use facetcut_slabel::LabelingInstance;
//! use facetcut_study::{Settings, solve};
//!
//! let instance = LabelingInstance::new("grid", NamedGraph::numbered(grid(3, 3)));
//! assert_eq!(solve(&instance, &Settings::new("f2vb"))?.objective, Some(30.0));
//! # Ok::<(), facetcut_study::Error>(())
//! ```

mod bounds;
mod cuts;
mod formulate;
mod heuristics;
mod inequality_drawing;
mod instance;
mod labeling;
mod method;
mod models;
mod problem;
mod proof;
mod run;
mod search;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod variables;

pub use instance::LabelingInstance;
pub use problem::SLabeling;
pub use variables::Variables;

use labeling::Labeling;

/// Says whether the run must end. Every long computation asks it, and leaves a valid result behind.
type Stop<'a> = &'a dyn Fn() -> bool;
