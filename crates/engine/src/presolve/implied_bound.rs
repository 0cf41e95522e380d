//! A bound that follows from one value of a binary.

use crate::literal::Literal;
use crate::var::Var;

/// Wherever `literal` is true, `sign * var <= rhs`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ImpliedBound {
    /// The premise.
    pub literal: Literal,
    /// A variable that is not binary.
    pub var: Var,
    /// 1 for an upper bound, and -1 for a lower one.
    pub sign: f64,
    /// The most that `sign * var` can then be.
    pub rhs: f64,
}
