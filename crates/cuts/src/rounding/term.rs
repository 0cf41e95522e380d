//! The inequality that is rounded or lifted: a sum of nonnegative terms, some of them integer.

use crate::tolerance::INTERIOR;

/// A nonnegative variable of the inequality.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) coefficient: f64,
    pub(super) value: f64,
    pub(super) range: f64,
    pub(super) is_integer: bool,
    pub(super) is_complemented: bool,
}

impl Term {
    pub(super) fn new(coefficient: f64, value: f64, range: f64) -> Self {
        Self { coefficient, value: value.max(0.0), range, is_integer: false, is_complemented: false }
    }

    pub(super) fn integer_if(self, is_integer: bool) -> Self {
        Self { is_integer, ..self }
    }

    pub(super) fn is_inside(&self) -> bool {
        self.is_integer && self.value > INTERIOR && self.coefficient.abs() > INTERIOR
    }

    /// Measures it from its other bound, and returns the new right-hand side, rounded up.
    pub(super) fn complement(&mut self, rhs: f64) -> f64 {
        (self.coefficient, self.value) = (-self.coefficient, self.range - self.value);
        self.is_complemented ^= true;
        let shift = self.coefficient * self.range;
        rhs + shift + 2.0 * f64::EPSILON * (rhs.abs() + shift.abs())
    }

    /// Its part of a cut in which it has this coefficient.
    pub(super) fn in_cut(&self, coefficient: f64, error: f64) -> CutTerm {
        match self.is_complemented {
            true => CutTerm { coefficient: -coefficient, error, origin: self.range },
            false => CutTerm { coefficient, error, origin: 0.0 },
        }
    }
}

/// `coefficient * (distance - origin)`, in the distance that the term was made with.
#[derive(Clone, Copy)]
pub(super) struct CutTerm {
    pub(super) coefficient: f64,
    /// The most by which the coefficient can be too large.
    pub(super) error: f64,
    pub(super) origin: f64,
}

/// A cut, with one part for each term of the inequality.
pub(super) struct TermCut {
    pub(super) terms: Vec<CutTerm>,
    /// No less than the exact one.
    pub(super) rhs: f64,
    pub(super) efficacy: f64,
}
