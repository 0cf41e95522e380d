//! Arithmetic on doubles whose rounding errors are known, so that a check can decide what floating point proposed.
//!
//! Every result that a double can hold comes out exactly: whole numbers stay whole. Any other is rounded in the
//! direction that the function's name gives. Products below 1e-290 are taken to be exact.
//!
//! ```
//! use facetcut_arithmetic::{Sum, div_down, div_up};
//!
//! let mut sum = Sum::of(1e18);
//! sum.add(1.0);
//! sum.add_product(-1e9, 1e9);
//! assert_eq!((sum.lower(), sum.upper()), (1.0, 1.0));
//! assert!(div_down(1.0, 3.0) < div_up(1.0, 3.0));
//! ```

mod directed;
pub mod rational;
mod sum;

pub use directed::{add_down, add_up, div_down, div_up, mul_down, mul_up};
pub use sum::Sum;

/// Every whole number up to this is a double.
pub const LARGEST_EXACT_WHOLE: f64 = (1_u64 << 53) as f64;
