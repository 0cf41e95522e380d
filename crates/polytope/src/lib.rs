//! The convex hull of a small model's solutions, and audits that judge cuts against it.

mod audit;
mod inequality;
mod polytope;

pub use audit::{Audit, AuditOptions, Counterexample, Faces, Finding, JudgedCut, PolytopeSummary, Validity, audit};
pub use inequality::{InequalityError, parse_inequality};
pub use polytope::{Polytope, TooLarge, Verdict, exact_generators, whole_multiple};
