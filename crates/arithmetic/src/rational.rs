//! Between doubles and rationals. Numbers of up to two machine words need no allocation.

use dashu_int::ops::BitTest;
pub use dashu_int::{IBig as Integer, UBig as Natural};
pub use dashu_ratio::RBig as Rational;

/// The value of a finite double.
pub fn exact(value: f64) -> Rational {
    finite(value).expect("a finite number")
}

/// The value of a double, unless it is infinite or no number.
pub fn finite(value: f64) -> Option<Rational> {
    Rational::try_from(value).ok()
}

/// The shortest decimal number that rounds to a finite double, which is what a person wrote: one tenth for `0.1`.
pub fn decimal(value: f64) -> Rational {
    parse_decimal(&format!("{value:e}")).expect("a finite number")
}

/// Reads a number such as `-1.5e3`.
pub fn parse_decimal(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: Integer = [whole, decimals].concat().parse().ok()?;
    let exponent = isize::from(exponent.parse::<i16>().ok()?) - decimals.len() as isize;
    let power = Natural::from(10_u8).pow(exponent.unsigned_abs());
    Some(if exponent < 0 { Rational::from_parts(digits, power) } else { Rational::from(digits * power) })
}

/// The nearest double.
pub fn nearest(value: &Rational) -> f64 {
    value.to_f64().value()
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
    1 + (value.numerator().bit_len() + value.denominator().bit_len()) as u64 / 64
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
