//! Exact convex hulls up to symmetry. This crate knows no model and no LP.
//!
//! Everything is in homogeneous coordinates and whole numbers. The point `x` is a positive multiple of `(1, x)`, a ray
//! has the first coordinate 0, and the vector `f` stands for the inequality `f . (1, x) >= 0`.
//!
//! ```
//! use facetcut_hull::{Control, Hull, Vector};
//!
//! let square = [[1, 0, 0], [1, 0, 1], [1, 1, 0], [1, 1, 1]].map(Vector::from_iter);
//! let facets = Hull::new(&square).describe(&Control::default());
//! assert_eq!((facets.orbits.num_members(), facets.orbits.len()), (4, 1));
//! ```

mod control;
mod decomposition;
mod detection;
mod double_description;
mod frame;
mod hull;
mod integer;
mod orbits;
mod span;
mod symmetry;
mod vector;

pub use control::{Control, Halt, Progress};
pub use frame::Frame;
pub use hull::{Description, Hull};
pub use integer::Int;
pub use orbits::Orbits;
pub use span::Span;
pub use symmetry::Symmetry;
pub use vector::Vector;
