//! Between doubles and rationals.

use num_bigint::BigInt;
pub use num_rational::BigRational as Rational;
use num_traits::{Pow, ToPrimitive};

/// The value of a finite double.
pub fn exact(value: f64) -> Rational {
    Rational::from_float(value).expect("a finite number")
}

/// The shortest decimal number that rounds to a finite double, which is what a person wrote: one tenth for `0.1`.
pub fn decimal(value: f64) -> Rational {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').expect("a finite number");
    let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
    let digits: BigInt = mantissa.replace('.', "").parse().expect("digits");
    let exponent: i32 = exponent.parse().expect("an exponent");
    Rational::from(digits) * Rational::from(BigInt::from(10)).pow(exponent - decimals)
}

/// The nearest double.
pub fn nearest(value: &Rational) -> f64 {
    value.to_f64().expect("a ratio has a nonzero denominator")
}

/// The greatest double that is at most the value.
pub fn round_down(value: &Rational) -> f64 {
    let near = nearest(value);
    let is_above = if near.is_finite() { exact(near) > *value } else { near > 0.0 };
    if is_above { near.next_down() } else { near }
}

/// The least double that is at least the value.
pub fn round_up(value: &Rational) -> f64 {
    0.0 - round_down(&-value)
}

/// The machine words that the value takes: a measure of the work in computing with it.
pub fn words(value: &Rational) -> u64 {
    1 + (value.numer().bits() + value.denom().bits()) / 64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_is_read_as_it_was_written() {
        assert_eq!(decimal(-0.1) * exact(10.0), exact(-1.0));
        assert_eq!((decimal(1.25e7), decimal(0.0)), (exact(1.25e7), exact(0.0)));
        assert_ne!(exact(0.1), decimal(0.1));
    }
}
