//! Whole numbers of any size, which cost one machine operation while they are small.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// A whole number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Int(Size);

/// A number is `Large` only if it must be, so equal numbers have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Size {
    Word(i64),
    Large(Box<BigInt>),
}

impl Int {
    /// Zero.
    pub const ZERO: Self = Self(Size::Word(0));
    /// One.
    pub const ONE: Self = Self(Size::Word(1));

    /// -1, 0 or 1.
    #[inline]
    pub fn signum(&self) -> i64 {
        match &self.0 {
            Size::Word(value) => value.signum(),
            Size::Large(value) if value.is_negative() => -1,
            Size::Large(_) => 1,
        }
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Size::Word(0))
    }

    /// Its value, if that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Size::Word(value) => Some(value),
            Size::Large(_) => None,
        }
    }

    /// The nearest float.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Size::Word(value) => *value as f64,
            Size::Large(value) => value.to_f64().expect("a big integer rounds to a float or to infinity"),
        }
    }

    /// The greatest common divisor, which is not negative.
    pub fn gcd(&self, other: &Self) -> Self {
        self.apply(other, |a, b| a.unsigned_abs().gcd(&b.unsigned_abs()).try_into().ok(), |a, b| a.gcd(&b))
    }

    /// The least common multiple of two positive numbers.
    pub fn lcm(&self, other: &Self) -> Self {
        &self.divided_by(&self.gcd(other)) * other
    }

    /// The quotient by one of its divisors.
    pub fn divided_by(&self, divisor: &Self) -> Self {
        self.apply(divisor, i64::checked_div, |a, b| a / b)
    }

    pub(crate) fn residue(&self, modulus: u32) -> u32 {
        let modulus = i64::from(modulus);
        match &self.0 {
            Size::Word(value) => value.rem_euclid(modulus) as u32,
            Size::Large(value) => value.mod_floor(&modulus.into()).to_u32().expect("it is below the modulus"),
        }
    }

    fn to_big(&self) -> BigInt {
        match &self.0 {
            Size::Word(value) => BigInt::from(*value),
            Size::Large(value) => BigInt::clone(value),
        }
    }

    #[inline]
    fn apply(&self, other: &Self, on_words: fn(i64, i64) -> Option<i64>, on_big: fn(BigInt, BigInt) -> BigInt) -> Self {
        if let (Size::Word(a), Size::Word(b)) = (&self.0, &other.0)
            && let Some(result) = on_words(*a, *b)
        {
            return result.into();
        }
        self.apply_big(other, on_big)
    }

    #[cold]
    fn apply_big(&self, other: &Self, on_big: fn(BigInt, BigInt) -> BigInt) -> Self {
        on_big(self.to_big(), other.to_big()).into()
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Self {
        Self(Size::Word(value))
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Self {
        Self(value.to_i64().map_or_else(|| Size::Large(Box::new(value)), Size::Word))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Word(value) => value.fmt(f),
            Size::Large(value) => value.fmt(f),
        }
    }
}

impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: Self) -> Int {
        self.apply(other, i64::checked_add, |a, b| a + b)
    }
}

impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: Self) -> Int {
        self.apply(other, i64::checked_mul, |a, b| a * b)
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        self * &Int::from(-1)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Size::Word(a), Size::Word(b)) => a.cmp(b),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_big_integers_at_the_edge_of_a_word() {
        let values = [0, 1, -1, 6, 1 << 32, i64::MAX, i64::MIN];
        for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            let (x, y, big_x, big_y) = (Int::from(a), Int::from(b), BigInt::from(a), BigInt::from(b));
            assert_eq!(&x + &y, Int::from(&big_x + &big_y));
            assert_eq!(&x * &y, Int::from(&big_x * &big_y));
            assert_eq!(x.gcd(&y), Int::from(big_x.gcd(&big_y)));
            assert_eq!((&x * &y).cmp(&-&x), (&big_x * &big_y).cmp(&-&big_x));
            assert!(b == 0 || (&x * &y).divided_by(&y) == x);
        }
    }
}
