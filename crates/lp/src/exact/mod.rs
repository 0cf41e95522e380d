//! The simplex method in rational arithmetic: the last resort, for a basis that floating point cannot judge.

mod lu;
mod meter;
mod primal;

pub(crate) use meter::Meter;
pub(crate) use primal::{Answer, solve};
