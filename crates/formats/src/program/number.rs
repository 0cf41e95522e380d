//! The type in which a reader keeps a file's numbers.

use std::ops::{Add, Neg};

/// Doubles for a solver, or exact numbers for the check of a certificate. Both go through the same readers, so they
/// share every convention.
pub trait Number: Clone + Default + PartialOrd + Add<Output = Self> + Neg<Output = Self> {
    /// The number that this text states, whose nearest double is `nearest`. Fortran's `D` may mark its exponent.
    fn stated(text: &str, nearest: f64) -> Self;

    /// A whole number or an infinity.
    fn of(constant: f64) -> Self;
}

impl Number for f64 {
    #[inline]
    fn stated(_: &str, nearest: f64) -> Self {
        nearest
    }

    #[inline]
    fn of(constant: f64) -> Self {
        constant
    }
}

pub(super) fn add_to<N: Number>(sum: &mut N, term: N) {
    *sum = std::mem::take(sum) + term;
}

pub(super) fn larger<N: Number>(a: N, b: N) -> N {
    if a < b { b } else { a }
}

pub(super) fn smaller<N: Number>(a: N, b: N) -> N {
    if b < a { b } else { a }
}
