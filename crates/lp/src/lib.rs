//! A sparse revised simplex method for `min c'x` subject to `L <= Ax <= U` and `l <= x <= u`.
//!
//! An [`Lp`] is made to be solved many times: bounds change, and rows enter and leave, without the loss of the basis
//! or its pricing weights. It knows nothing of integers. Every number that crosses this interface is unscaled, and a
//! missing bound is an `f64` infinity.
//!
//! ```
//! use facetcut_lp::{Column, Limits, Lp, Rows, Status};
//!
//! let mut rows = Rows::new();
//! rows.push(f64::NEG_INFINITY, 3.0, [(0, 2.0), (1, 2.0)]);
//! let mut lp = Lp::new([Column::new(-2.0, 0.0, 1.0), Column::new(-1.0, 0.0, 1.0)], &rows);
//! assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
//! assert_eq!(lp.values(), [1.0, 0.5]);
//!
//! lp.set_column_bounds(1, 1.0, 1.0);
//! assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
//! assert_eq!(lp.objective(), -2.0);
//! assert!(lp.safe_bound() <= -2.0);
//! ```

mod bound;
mod exact;
mod factor;
mod index;
mod input;
mod limits;
mod lp;
mod matrix;
mod outcome;
mod precise;
mod presolve;
mod problem;
mod scaling;
mod simplex;
mod solution;
mod sparse;
mod tolerances;
mod warm_start;

pub use input::{Column, Rows};
pub use limits::Limits;
pub use lp::{Algorithm, Lp};
pub use outcome::{Probe, Statistics, Status};
pub use warm_start::{BasisStatus, Variable};

/// Programs whose data are rationals. It serves the crate that writes certificates, and is no kept API.
#[doc(hidden)]
pub mod rational {
    pub use crate::exact::stated::{Column, Program, Range, Row, Solution};
}
