//! What a check ends with.

use std::fmt;

use crate::Fraction;

/// What a valid certificate shows, in the problem's own sense.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// The value of the best solution that it holds.
    pub objective: Option<Fraction>,
    /// No solution is better than this.
    pub bound: Option<Fraction>,
    /// Whether there is no solution at all.
    pub is_infeasible: bool,
    /// The lazy rows that it states as part of the model. The bound holds if they are.
    pub lazy_rows: usize,
    /// If the model has lazy rows, the best solution in the order of its variables, which must still be shown to them.
    pub values: Option<Vec<Fraction>>,
}

impl Proved {
    /// A solution's value and a bound that are both whole.
    pub fn whole(objective: i128, bound: i128) -> Self {
        Self { objective: Some(objective.into()), bound: Some(bound.into()), ..Self::default() }
    }

    /// Whether the solution meets the bound.
    pub fn is_optimal(&self) -> bool {
        self.objective.is_some() && self.objective == self.bound
    }
}

/// The first step of a certificate that fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flaw {
    /// The line of the last word that was read, from 1.
    pub line: u64,
    /// The section or step, in the words of its format.
    pub step: String,
    /// What is wrong there.
    pub cause: String,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, {}: {}", self.line, self.step, self.cause)
    }
}

impl std::error::Error for Flaw {}
