//! Exact numbers of any size, which stay in machine words for as long as they fit.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg};
use std::str::FromStr;

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::limits::MAX_EXPONENT;

/// An integer. It is `Large` only if it does not fit `Small`, so equal numbers have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Integer {
    Small(i128),
    Large(Box<BigInt>),
}

use Integer::{Large, Small};

impl Integer {
    pub(crate) const ZERO: Self = Small(0);
    pub(crate) const ONE: Self = Small(1);

    fn to_big(&self) -> BigInt {
        match self {
            Small(value) => BigInt::from(*value),
            Large(value) => BigInt::clone(value),
        }
    }

    /// An operation in machine words where it does not overflow there.
    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: impl FnOnce(i128, i128) -> Option<i128>,
        large: impl FnOnce(BigInt, BigInt) -> BigInt,
    ) -> Self {
        if let (Small(a), Small(b)) = (self, other)
            && let Some(value) = small(*a, *b)
        {
            return Small(value);
        }
        large(self.to_big(), other.to_big()).into()
    }

    /// The quotient rounded down. The divisor must be positive.
    pub(crate) fn div_floor(&self, divisor: &Self) -> Self {
        self.combine(divisor, i128::checked_div_euclid, |a, b| a.div_floor(&b))
    }

    /// The divisor must be positive.
    pub(crate) fn is_multiple_of(&self, divisor: &Self) -> bool {
        self.combine(divisor, i128::checked_rem, |a, b| a % b) == Self::ZERO
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        self.combine(other, |a, b| Some(a.checked_abs()?.gcd(&b.checked_abs()?)), |a, b| a.gcd(&b))
    }

    /// Both must be positive.
    pub(crate) fn lcm(&self, other: &Self) -> Self {
        if self.is_multiple_of(other) { self.clone() } else { &self.div_floor(&self.gcd(other)) * other }
    }

    pub(crate) fn sign(&self) -> i8 {
        match self {
            Small(value) => value.signum() as i8,
            Large(value) if value.is_positive() => 1,
            Large(_) => -1,
        }
    }

    /// The bits that it takes beyond its own fixed size.
    pub(crate) fn extra_bits(&self) -> u64 {
        match self {
            Small(_) => 0,
            Large(value) => value.bits() + 8 * size_of::<BigInt>() as u64,
        }
    }

    fn power_of_ten(exponent: u32) -> Self {
        10i128.checked_pow(exponent).map_or_else(|| BigInt::from(10).pow(exponent).into(), Small)
    }

    /// Digits after at most one sign.
    fn parse(text: &str) -> Option<Self> {
        let is_plain = || text.bytes().skip(1).all(|byte| byte.is_ascii_digit());
        text.parse().map(Small).ok().or_else(|| text.parse::<BigInt>().ok().filter(|_| is_plain()).map(Self::from))
    }
}

impl From<BigInt> for Integer {
    fn from(value: BigInt) -> Self {
        value.to_i128().map_or_else(|| Large(Box::new(value)), Small)
    }
}

impl Add for &Integer {
    type Output = Integer;

    #[inline]
    fn add(self, other: Self) -> Integer {
        self.combine(other, i128::checked_add, |a, b| a + b)
    }
}

impl Mul for &Integer {
    type Output = Integer;

    #[inline]
    fn mul(self, other: Self) -> Integer {
        self.combine(other, i128::checked_mul, |a, b| a * b)
    }
}

impl Neg for &Integer {
    type Output = Integer;

    fn neg(self) -> Integer {
        self * &Small(-1)
    }
}

/// An exact rational number. It reads from `-3`, `0.25`, `1e-7` or `2/3`, and prints in lowest terms.
#[derive(Clone, Debug)]
pub struct Fraction {
    pub(crate) numerator: Integer,
    /// Positive, and not always in lowest terms.
    pub(crate) denominator: Integer,
}

impl Fraction {
    pub(crate) fn new(numerator: Integer, denominator: Integer) -> Self {
        debug_assert_eq!(denominator.sign(), 1);
        Self { numerator, denominator }
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.reduced().to_f64().unwrap_or(f64::NAN)
    }

    pub(crate) fn sign(&self) -> i8 {
        self.numerator.sign()
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.numerator.is_multiple_of(&self.denominator)
    }

    pub(crate) fn floor(&self) -> Self {
        Self::new(self.numerator.div_floor(&self.denominator), Integer::ONE)
    }

    pub(crate) fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    /// The numerator over a multiple of the denominator.
    pub(crate) fn over(&self, common: &Integer) -> Integer {
        if *common == self.denominator {
            return self.numerator.clone();
        }
        &self.numerator * &common.div_floor(&self.denominator)
    }

    pub(crate) fn in_lowest_terms(&self) -> Self {
        let divisor = self.numerator.gcd(&self.denominator);
        Self::new(self.numerator.div_floor(&divisor), self.denominator.div_floor(&divisor))
    }

    fn reduced(&self) -> BigRational {
        BigRational::new(self.numerator.to_big(), self.denominator.to_big())
    }

    fn parse(text: &str) -> Option<Self> {
        if let Some((numerator, denominator)) = text.split_once('/') {
            let denominator = Integer::parse(denominator).filter(|denominator| denominator.sign() > 0)?;
            return Some(Self::new(Integer::parse(numerator)?, denominator));
        } else if let Some(whole) = Integer::parse(text) {
            return Some(Self::new(whole, Integer::ONE));
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent.parse().ok().filter(|exponent: &i32| exponent.unsigned_abs() <= MAX_EXPONENT)?;
        let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = Integer::parse(&[whole, decimals].concat()).filter(|_| !decimals.starts_with(['+', '-']))?;
        let exponent = exponent.checked_sub(i32::try_from(decimals.len()).ok()?)?;
        let power = Integer::power_of_ten(exponent.unsigned_abs());
        Some(if exponent < 0 { Self::new(digits, power) } else { Self::new(&digits * &power, Integer::ONE) })
    }
}

impl From<i128> for Fraction {
    fn from(value: i128) -> Self {
        Self::new(Small(value), Integer::ONE)
    }
}

impl FromStr for Fraction {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::parse(text).ok_or("expected a decimal number or a fraction")
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reduced().fmt(f)
    }
}

impl Add for &Fraction {
    type Output = Fraction;

    fn add(self, other: Self) -> Fraction {
        let common = self.denominator.lcm(&other.denominator);
        Fraction::new(&self.over(&common) + &other.over(&common), common)
    }
}

impl Neg for &Fraction {
    type Output = Fraction;

    fn neg(self) -> Fraction {
        Fraction::new(-&self.numerator, self.denominator.clone())
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        let difference = &(&self.numerator * &other.denominator) + &-&(&other.numerator * &self.denominator);
        difference.sign().cmp(&0)
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fraction {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_reads_exactly() {
        let long = "123456789012345678901234567890123456789012345";
        for (text, value) in
            [("-0.10", "-1/10"), ("+.5", "1/2"), ("2.", "2"), ("6/4", "3/2"), ("-1.5E+2", "-150"), ("1e-3", "1/1000")]
        {
            assert_eq!(text.parse::<Fraction>().unwrap().to_string(), value);
        }
        assert_eq!(long.parse::<Fraction>().unwrap().to_string(), long);
        for text in ["", "-", ".", "1/0", "1/-2", "1_000", ".-5", "1.2.3", "1e", "1e99999", "inf", "nan", "0x10", "--1"]
        {
            assert!(text.parse::<Fraction>().is_err(), "{text}");
        }
    }

    #[test]
    fn machine_words_agree_with_long_arithmetic_at_their_edges() {
        let edges = [0, 1, 6, 1 << 63, 1 << 64, i128::MAX].map(BigInt::from);
        let values: Vec<BigInt> = edges.iter().flat_map(|edge| [edge.clone(), edge + 1, -edge, -edge - 1]).collect();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (Integer::from(a.clone()), Integer::from(b.clone()));
            assert_eq!([&x + &y, &x * &y, -&x, x.gcd(&y)], [a + b, a * b, -a, a.gcd(b)].map(Integer::from));
            if b.is_positive() {
                assert_eq!((x.div_floor(&y), x.is_multiple_of(&y)), (a.div_floor(b).into(), a.is_multiple_of(b)));
            }
        }
    }
}
