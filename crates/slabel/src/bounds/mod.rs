//! Lower bounds that need no tree.

pub(crate) mod degrees;
pub(crate) mod dual;
pub(crate) mod lagrangian;
pub(crate) mod levels;
pub(crate) mod linked;
mod saddle;

/// A bound on an integer is lowered by this before it is rounded up, against the errors of its last few operations.
const ROUNDING_SLACK: f64 = 1e-6;

/// The least non-negative integer that a computed bound allows.
pub(crate) fn round_up(bound: f64) -> u64 {
    (bound - ROUNDING_SLACK).ceil() as u64
}
