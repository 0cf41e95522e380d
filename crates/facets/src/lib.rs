//! Finds the inequalities that a model lacks. [`facets`] lists all facets of a small instance, and [`discover`] finds
//! those that cut off the root's point in a larger one. What they find can be [saved](SavedClasses) and used as cuts.
//!
//! Inside this crate an inequality is a whole [`Vector`](facetcut_hull::Vector) `f` that stands for `f . (1, x) >= 0`.
//! It is in the free coordinates of the polytope's [`Frame`](facetcut_hull::Frame) unless it is said to be *in full*.

mod class;
mod description;
mod discovery;
mod drawing;
mod linear;
mod naming;
mod orbit_search;
mod readable;
mod run;
mod saved;
mod tolerance;

pub use class::{Coverage, FacetClass};
pub use description::{Facets, HullFormat, facets};
pub use discovery::{Discovery, discover};
pub use linear::{Equation, Inequality};
pub use run::FacetOptions;
pub use saved::{SavedClasses, with_classes};
