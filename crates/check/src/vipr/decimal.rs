//! The numbers of an MPS or LP file, exactly as it states them.

use std::cmp::Ordering;
use std::ops::{Add, Neg};

use facetcut_formats::Number;

use crate::Fraction;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Decimal {
    Finite(Fraction),
    /// An infinity; or NaN, for a power of ten beyond the limit, which the readers then refuse as a bound.
    Beyond(f64),
}

use Decimal::{Beyond, Finite};

impl Decimal {
    pub(super) fn finite(&self) -> Option<Fraction> {
        if let Finite(value) = self { Some(value.clone()) } else { None }
    }

    /// Beside an infinity, every finite number is like 0.
    fn beyond(&self) -> f64 {
        if let Beyond(value) = self { *value } else { 0.0 }
    }
}

impl Number for Decimal {
    fn stated(text: &str, nearest: f64) -> Self {
        if !nearest.is_finite() {
            return Beyond(nearest);
        }
        text.parse().or_else(|_| text.replace(['D', 'd'], "e").parse()).map_or(Beyond(f64::NAN), Finite)
    }

    fn of(constant: f64) -> Self {
        if constant.is_finite() { Finite((constant as i128).into()) } else { Beyond(constant) }
    }
}

impl Default for Decimal {
    fn default() -> Self {
        Finite(0.into())
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Finite(a), Finite(b)) => a.partial_cmp(b),
            _ => self.beyond().partial_cmp(&other.beyond()),
        }
    }
}

impl Add for Decimal {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match (&self, &other) {
            (Finite(a), Finite(b)) => Finite(a + b),
            _ => Beyond(self.beyond() + other.beyond()),
        }
    }
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Finite(value) => Finite(-&value),
            Beyond(value) => Beyond(-value),
        }
    }
}
