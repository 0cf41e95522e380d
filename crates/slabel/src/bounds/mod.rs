//! Lower bounds that need no tree.
//!
//! Floating point only proposes their multipliers. Each is rounded to a [fixed point](fixed), and the bound that the
//! rounded ones give is worked out in integers.

pub(crate) mod degrees;
pub(crate) mod dual;
pub(crate) mod fixed;
pub(crate) mod lagrangian;
pub(crate) mod levels;
pub(crate) mod linked;
