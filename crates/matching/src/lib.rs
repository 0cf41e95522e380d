//! One framework for the problems that map the vertices of a graph to those of another, after Alidaee, Wang and Sloan's
//! unified framework for graph matching. [`GraphMatching`] states such a problem, and [`problems`] lists the named ones.
//!
//! ```
//! use facetcut_graph::generate::cycle;
//! use facetcut_matching::{GraphMatching, Network, Objective};
//! use facetcut_study::Settings;
//!
//! // The bandwidth of a cycle.
//! let outcome = GraphMatching::with_labels(Network::from(&cycle(6)), 6)
//!     .injective()
//!     .edge_costs(|_edge, a, b| a.abs_diff(b) as f64)
//!     .minimize(Objective::P1)
//!     .solve(&Settings::default())?;
//! assert_eq!(outcome.objective, Some(2.0));
//! # Ok::<(), facetcut_study::Error>(())
//! ```

mod buckets;
mod builder;
mod cliques;
mod local_search;
mod model;
mod named;
mod network;
mod run;
mod search;
mod table;
mod tolerances;

pub use builder::{GraphMatching, Objective};
pub use named::problems;
pub use network::{Edge, Network};

/// The image of a vertex that a partial mapping leaves out.
const UNMAPPED: usize = usize::MAX;
