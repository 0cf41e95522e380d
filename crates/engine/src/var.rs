//! A variable of a model, and a bound on one.

use facetcut_index::Idx;

/// A variable of a [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// Its position among the model's variables, and so in any vector of values.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[doc(hidden)]
impl Idx for Var {
    #[inline]
    fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// A new lower or upper bound on one variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundChange {
    pub(crate) var: Var,
    pub(crate) is_upper: bool,
    pub(crate) value: f64,
}

impl BoundChange {
    /// The bound `var <= value`.
    pub fn at_most(var: Var, value: f64) -> Self {
        Self { var, is_upper: true, value }
    }

    /// The bound `var >= value`.
    pub fn at_least(var: Var, value: f64) -> Self {
        Self { var, is_upper: false, value }
    }

    /// The two bounds that fix a variable.
    pub fn fixing(var: Var, value: f64) -> [Self; 2] {
        [Self::at_least(var, value), Self::at_most(var, value)]
    }

    /// How far the variable's value lies on the wrong side.
    pub(crate) fn violation(self, values: &[f64]) -> f64 {
        let excess = values[self.var.index()] - self.value;
        (if self.is_upper { excess } else { -excess }).max(0.0)
    }
}

#[inline]
pub(crate) fn dot(terms: &[(Var, f64)], values: &[f64]) -> f64 {
    terms.iter().map(|&(var, coefficient)| coefficient * values[var.index()]).sum()
}
