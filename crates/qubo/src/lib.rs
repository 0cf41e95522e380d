//! Quadratic unconstrained binary optimisation, after Kochenberger, Glover, Alidaee and Rego, "An unconstrained
//! quadratic binary programming approach to the vertex coloring problem".
//!
//! A [`Reformulation`] turns any pure binary model into a [`Qubo`], and a [`TabuSearch`] minimises that.
//!
//! ```
//! use facetcut_engine::Model;
//! use facetcut_qubo::{Penalties, Reformulation, TabuSearch};
//! use facetcut_study::Settings;
//!
//! let mut model = Model::new();
//! let [x, y, z] = ["x", "y", "z"].map(|name| model.binary(name));
//! model.add((2.0 * x + 3.0 * y + 4.0 * z).at_most(6));
//! model.maximize(3.0 * x + 4.0 * y + 5.0 * z);
//!
//! let reformulation = Reformulation::new(&model, Penalties::exact_for(&model))?;
//! let best = TabuSearch::new(reformulation.qubo()).run(&Settings::default());
//! assert_eq!((reformulation.values(&best.point), best.value), (vec![1.0, 0.0, 1.0], -8.0));
//! # Ok::<(), facetcut_study::Error>(())
//! ```

mod coloring;
mod matrix;
mod penalty;
mod problem;
mod tabu;
mod tolerances;
mod walk;

pub use coloring::ColoringQubo;
pub use matrix::Qubo;
pub use penalty::{Penalties, Reformulation};
pub use problem::QuboProblem;
pub use tabu::{TabuResult, TabuSearch};
