//! A branch-and-cut engine with its own simplex, and a laboratory for polyhedral studies.
//!
//! The engine is at the top level: build a [`Model`], give it to a [`Solver`] with any plug-ins, and read the
//! [`Report`].
//!
//! ```
//! use facetcut::{Model, Solver, separator, sum};
//!
//! let mut model = Model::new();
//! let x: Vec<_> = (0..5).map(|v| model.binary(format!("x{v}"))).collect();
//! for v in 0..5 {
//!     model.add((x[v] + x[(v + 1) % 5]).at_most(1));
//! }
//! model.maximize(sum(&x));
//!
//! let hole = separator("hole", |_point, cuts| {
//!     cuts.offer(sum(&x).at_most(2));
//! });
//! let root = Solver::new(model).separator(hole).root()?;
//! assert!((root.lp_bound.unwrap() - 2.5).abs() < 1e-9 && (root.bound.unwrap() - 2.0).abs() < 1e-9);
//! # Ok::<(), facetcut::ModelError>(())
//! ```
//!
//! A problem joins through the traits of [`study`]. The [`lab`] then audits and profiles its cuts, and [`cli`] gives it
//! the whole command line.

pub mod cli;
mod export;
mod registry;

pub use export::to_linear_program;
pub use facetcut_cuts as cuts;
pub use facetcut_engine::*;
pub use facetcut_formats as formats;
pub use facetcut_graph as graph;
pub use facetcut_lab as lab;
pub use facetcut_lp as lp;
pub use facetcut_matching as matching;
pub use facetcut_mces as mces;
pub use facetcut_problems as problems;
pub use facetcut_qubo as qubo;
pub use facetcut_slabel as slabel;
pub use facetcut_study as study;
pub use registry::Registry;
pub use serde_json as json;
