//! A binary variable or its complement.

use std::ops::Not;

use facetcut_index::Idx;

use crate::expr::Expr;
use crate::var::Var;

/// A binary variable, or its complement `!literal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    /// The literal that is true when the variable is 1.
    #[inline]
    pub fn new(var: Var) -> Self {
        Self(2 * var.index() as u32)
    }

    /// Its variable.
    #[inline]
    pub fn var(self) -> Var {
        Var::new(self.index() / 2)
    }

    /// Whether it is true when the variable is 0.
    #[inline]
    pub fn is_complement(self) -> bool {
        self.0 % 2 == 1
    }

    /// A number below twice the number of variables, to index tables by literal.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Its value, given the value of each variable by [`Var::index`].
    #[inline]
    pub fn value(self, values: &[f64]) -> f64 {
        let value = values[self.var().index()];
        if self.is_complement() { 1.0 - value } else { value }
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl From<Literal> for Expr {
    fn from(literal: Literal) -> Self {
        if literal.is_complement() { Expr::from(1) - literal.var() } else { literal.var().into() }
    }
}
