//! A linear constraint with two sides.

use crate::numbers::is_whole;
use crate::tolerance::{CANCELLATION, FEASIBILITY, THIN_RANGE};
use crate::var::{Var, dot};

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

    /// The most that `sign * terms` may be.
    #[inline]
    pub(crate) fn side(&self, sign: f64) -> f64 {
        if sign > 0.0 { self.upper } else { -self.lower }
    }

    pub(crate) fn norm(&self) -> f64 {
        self.terms.iter().map(|(_, coefficient)| coefficient * coefficient).sum::<f64>().sqrt()
    }

    pub(crate) fn largest_coefficient(&self) -> f64 {
        self.terms.iter().map(|(_, coefficient)| coefficient.abs()).fold(0.0, f64::max)
    }

    /// The violation that it forgives. Large coefficients buy no more, so that a big-M row is held to its word, and a row
    /// with only small ones is judged on its own scale.
    pub(crate) fn allowance(&self) -> f64 {
        FEASIBILITY * if self.terms.is_empty() { 1.0 } else { self.largest_coefficient().min(1.0) }
    }

    pub(crate) fn widen_by_allowance(&mut self) {
        let allowance = self.allowance();
        self.lower -= allowance;
        self.upper += allowance;
    }

    /// Whether its sides are equal, or only outward rounding has moved them apart.
    pub(crate) fn is_equation(&self) -> bool {
        let width = self.upper - self.lower;
        width == 0.0 || width.is_finite() && (0.0..=THIN_RANGE * self.largest_coefficient()).contains(&width)
    }

    /// Whether its coefficients and sides are all whole multiples of the divisor.
    pub(crate) fn is_divisible_by(&self, divisor: f64) -> bool {
        let is_multiple =
            |number: f64| is_whole(number / divisor) && (number / divisor).mul_add(divisor, -number) == 0.0;
        self.sides().all(|(_, rhs)| is_multiple(rhs)) && self.terms.iter().all(|&(_, number)| is_multiple(number))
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
