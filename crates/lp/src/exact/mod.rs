//! The simplex method in rational arithmetic: the last resort, for a basis that floating point cannot judge.

mod doubles;
mod lu;
mod meter;
mod primal;
pub(crate) mod stated;

pub(crate) use doubles::{Answer, solve};
pub(crate) use meter::Meter;
