//! A linear constraint with two sides.

use crate::Var;
use crate::expr::dot;
use crate::tolerance::{CANCELLATION, FEASIBILITY};

/// The constraint `lower <= terms <= upper`: a row of a model, or a cut.
///
/// Its terms are sorted by variable, hold each variable once, and have no zero coefficient.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub(crate) terms: Vec<(Var, f64)>,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

impl Constraint {
    /// Builds a constraint from terms in any order, adding up repeated variables. Either side may be infinite.
    pub fn new(mut terms: Vec<(Var, f64)>, lower: f64, upper: f64) -> Self {
        merge_terms(&mut terms);
        Self { terms, lower, upper }
    }

    /// The variables with their coefficients.
    #[inline]
    pub fn terms(&self) -> &[(Var, f64)] {
        &self.terms
    }

    /// The left-hand side, or minus infinity.
    #[inline]
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The right-hand side, or infinity.
    #[inline]
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// The value of the terms, given the value of each variable by [`Var::index`].
    #[inline]
    pub fn activity(&self, values: &[f64]) -> f64 {
        dot(&self.terms, values)
    }

    /// How far the activity lies outside the sides; negative if it is strictly inside.
    #[inline]
    pub fn violation(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        (self.lower - activity).max(activity - self.upper)
    }

    /// Each finite side as `(sign, rhs)`, meaning `sign * terms <= rhs`.
    pub fn sides(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        [(1.0, self.upper), (-1.0, -self.lower)].into_iter().filter(|(_, rhs)| rhs.is_finite())
    }

    pub(crate) fn norm(&self) -> f64 {
        self.terms.iter().map(|(_, coefficient)| coefficient * coefficient).sum::<f64>().sqrt()
    }

    pub(crate) fn largest_coefficient(&self) -> f64 {
        self.terms.iter().map(|(_, coefficient)| coefficient.abs()).fold(0.0, f64::max)
    }

    /// The violation that it forgives. Large coefficients on integer variables buy no slack, so that a big-M row is held
    /// to its word, and a row with tiny coefficients is judged on its own scale.
    pub(crate) fn tolerance(&self, is_integer: impl Fn(Var) -> bool) -> f64 {
        let units = self.terms.iter().map(|&(var, a)| if is_integer(var) { a.abs().min(1.0) } else { a.abs() });
        FEASIBILITY * units.reduce(f64::max).unwrap_or(1.0)
    }

    pub(crate) fn is_equation(&self) -> bool {
        self.lower == self.upper
    }

    /// Multiplies both sides by a nonzero factor.
    pub(crate) fn scale(&mut self, factor: f64) {
        self.terms.iter_mut().for_each(|(_, coefficient)| *coefficient *= factor);
        let (a, b) = (self.lower * factor, self.upper * factor);
        (self.lower, self.upper) = if factor > 0.0 { (a, b) } else { (b, a) };
    }

    /// What makes it unusable in a model with this many variables.
    pub(crate) fn defect(&self, num_vars: usize) -> Option<&'static str> {
        if self.terms.last().is_some_and(|(var, _)| var.index() >= num_vars) {
            Some("uses a variable of another model")
        } else if self.terms.iter().any(|(_, coefficient)| !coefficient.is_finite()) {
            Some("has a coefficient that is not a finite number")
        } else if !(self.lower < f64::INFINITY && self.upper > f64::NEG_INFINITY) {
            Some("has a side that is not a number, or is infinite in the wrong direction")
        } else {
            None
        }
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        size_of::<Self>() + self.terms.capacity() * size_of::<(Var, f64)>()
    }
}

/// Sorts by variable and adds up repeats. A sum that cancels to rounding error is zero.
pub(crate) fn merge_terms(terms: &mut Vec<(Var, f64)>) {
    if !terms.is_sorted_by(|a, b| a.0 < b.0) {
        terms.sort_by_key(|&(var, _)| var);
        terms.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                let total = kept.1 + next.1;
                kept.1 = if total.abs() < CANCELLATION * next.1.abs() { 0.0 } else { total };
            }
            next.0 == kept.0
        });
    }
    terms.retain(|&(_, coefficient)| coefficient != 0.0);
}
