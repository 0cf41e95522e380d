//! Whole numbers and small fractions among doubles.

use facetcut_arithmetic::LARGEST_EXACT_WHOLE;

use crate::tolerance::{FEASIBILITY, NEARLY_WHOLE, ROUNDING};

/// Multiples of one over this, such as a half, are taken to be meant exactly. Any other double may be a rounded decimal.
const EXACT_DENOMINATOR: f64 = 1024.0;

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Whether it is a whole number that a double holds with all its digits.
pub(crate) fn is_whole(value: f64) -> bool {
    value.abs() < LARGEST_EXACT_WHOLE && value == (value as i64) as f64
}

/// Whether reading it from a file cannot have rounded it.
pub(crate) fn is_exact_datum(value: f64) -> bool {
    is_whole(value) || is_whole(value * EXACT_DENOMINATOR)
}

/// Whether two normal numbers differ by a sign and a power of two, so that a product with their quotient is exact.
pub(crate) fn has_same_digits(a: f64, b: f64) -> bool {
    const FRACTION_BITS: u64 = (1 << (f64::MANTISSA_DIGITS - 1)) - 1;
    a.to_bits() & FRACTION_BITS == b.to_bits() & FRACTION_BITS
}

/// Whether one interval reaches out of another by more than the last digits of its ends.
pub(crate) fn reaches_beyond((lower, upper): (f64, f64), (least, most): (f64, f64)) -> bool {
    lower < least - ROUNDING * least.abs().max(1.0) || upper > most + ROUNDING * most.abs().max(1.0)
}

/// The whole number next to the value, if only noise is between them; otherwise the value.
pub(crate) fn without_noise(value: f64) -> f64 {
    let noise = (NEARLY_WHOLE * value.abs().max(1.0)).min(FEASIBILITY);
    if (value - value.round()).abs() <= noise { value.round() + 0.0 } else { value }
}

/// The least `q` up to `limit` with which `q * value` is within `q * tolerance` of a whole number, among the denominators
/// of the continued fraction.
pub(crate) fn denominator(value: f64, tolerance: f64, limit: f64) -> Option<f64> {
    let (mut previous, mut current, mut rest) = (0.0, 1.0, value.abs().fract());
    while current <= limit {
        if (current * value - (current * value).round()).abs() <= current * tolerance {
            return Some(current);
        }
        let inverse = 1.0 / rest;
        (previous, current, rest) = (current, inverse.floor() * current + previous, inverse.fract());
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fraction_is_found_from_its_first_digits() {
        assert_eq!(denominator(0.333333333, 1e-7, 100.0), Some(3.0));
        assert_eq!(denominator(-11.25, 0.0, 100.0), Some(4.0));
        assert_eq!(denominator(2.0_f64.sqrt(), 1e-7, 100.0), None);
    }
}
