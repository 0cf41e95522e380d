//! Proofs of a result that can be checked without trusting the solver.
//!
//! [`solve`] has a method write one, and [`check`] checks one in exact arithmetic.

mod checking;
mod solving;

pub use checking::{Verdict, check, check_trusting_lazy_rows, open, to_report, validity};
pub use facetcut_check::{Certificate, Flaw, Fraction, Proved};
pub use facetcut_study::{CertificateSink, ExactProgram};
pub use solving::{CertifiedRun, solve, solve_to_file};
