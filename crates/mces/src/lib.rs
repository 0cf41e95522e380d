//! The maximum common edge subgraph problem, after Bahiense, Manić, Piva and de Souza, *The maximum common edge subgraph
//! problem: A polyhedral investigation*: map one graph into another so that the most edges go to edges.
//!
//! ```
//! use facetcut_formats::NamedGraph;
//! use facetcut_graph::generate;
//! use facetcut_mces::GraphPair;
//! use facetcut_study::{Settings, solve};
//!
//! let [cycle, petersen] = [generate::cycle(10), generate::petersen()].map(NamedGraph::numbered);
//! let outcome = solve(&GraphPair::new("no Hamiltonian cycle", cycle, petersen), &Settings::new("auto"))?;
//! assert_eq!((outcome.objective, outcome.bound), (Some(9.0), Some(9.0)));
//! # Ok::<(), facetcut_study::Error>(())
//! ```
//!
//! A [formulation](facetcut_study::Instance::formulate) carries its [`Variables`], in which further cuts can be written.

mod anneal;
mod bounds;
mod branching;
mod certificate;
mod cuts;
mod cycles;
mod degree_bound;
mod distance;
mod given;
mod inequality_drawing;
mod instance;
mod method;
mod model;
mod pair;
mod problem;
mod relaxation;
mod run;
mod search;
mod solution;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod tolerances;
mod view;
mod weights;

pub use distance::{Distance, WeightedGraph};
pub use instance::GraphPair;
pub use model::Variables;
pub use problem::Mces;
