//! The mixed-integer rounding formula, and the search for its divisor and complements.
//!
//! For `sum a_j z_j + sum c_k s_k <= b` with `z >= 0` integer and `s >= 0`, let `f` be the fractional part of `b` and
//! `f_j` that of `a_j`. Then `sum (floor(a_j) + max(0, f_j - f) / (1 - f)) z_j + sum min(c_k, 0) s_k / (1 - f)` is at
//! most `floor(b)`. The inequality may first be divided by any positive number, and a bounded `z_j` be replaced by its
//! distance from its other bound.

use crate::tolerance::{INTERIOR, NEGLIGIBLE_VALUE, SAME_NUMBER};

/// With `f` nearer to 0 the cut is shallow, and nearer to 1 it divides by almost nothing.
const MIN_FRACTION: f64 = 0.01;

/// Beyond this, a quotient's fractional part has too few correct digits.
const MAX_QUOTIENT: f64 = 1e7;

const MAX_DIVISORS: usize = 8;
const MAX_COMPLEMENTS: usize = 20;

/// A nonnegative variable of the inequality.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    coefficient: f64,
    value: f64,
    range: f64,
    is_integer: bool,
    is_complemented: bool,
}

impl Term {
    pub(super) fn new(coefficient: f64, value: f64, range: f64) -> Self {
        Self { coefficient, value: value.max(0.0), range, is_integer: false, is_complemented: false }
    }

    pub(super) fn integer_if(self, is_integer: bool) -> Self {
        Self { is_integer, ..self }
    }

    fn is_inside(&self) -> bool {
        self.is_integer && self.value > INTERIOR && self.coefficient.abs() > INTERIOR
    }

    /// Measures it from its other bound, and returns the new right-hand side, rounded up.
    fn complement(&mut self, rhs: f64) -> f64 {
        (self.coefficient, self.value) = (-self.coefficient, self.range - self.value);
        self.is_complemented ^= true;
        let shift = self.coefficient * self.range;
        rhs + shift + 2.0 * f64::EPSILON * (rhs.abs() + shift.abs())
    }
}

/// A term's part of the cut: `coefficient * (distance - origin)`, in the distance that the term was made with.
pub(super) struct Rounded {
    pub(super) coefficient: f64,
    /// The most by which the coefficient can be too large.
    pub(super) error: f64,
    pub(super) origin: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    scale: f64,
    floor: f64,
    fraction: f64,
}

impl Rounding {
    /// The deepest rounding that a local search finds, if it reaches `min_efficacy`. It may complement terms.
    pub(super) fn best(terms: &mut [Term], mut rhs: f64, min_efficacy: f64) -> Option<Self> {
        let mut inside: Vec<_> = (0..terms.len()).filter(|&j| terms[j].is_inside()).collect();
        if inside.is_empty() {
            return None;
        }
        let centrality = |term: &Term| term.value.min(term.range - term.value).min(0.5);
        inside.sort_by(|&a, &b| centrality(&terms[b]).total_cmp(&centrality(&terms[a])));
        let mut divisors = vec![1.0];
        for divisor in inside.iter().map(|&j| terms[j].coefficient.abs()) {
            if divisors.len() < MAX_DIVISORS
                && divisors.iter().all(|known| (known - divisor).abs() > SAME_NUMBER * divisor)
            {
                divisors.push(divisor);
            }
        }
        divisors.push(
            terms.iter().filter(|term| term.is_integer).map(|term| term.coefficient.abs()).fold(0.0, f64::max) + 1.0,
        );

        let mut best: Option<(f64, Self)> = None;
        let mut consider = |terms: &[Term], rhs: f64, divisor: f64| {
            let rounding = Self::new(rhs, divisor)?;
            let efficacy = rounding.efficacy(terms);
            let is_better = efficacy > best.map_or(min_efficacy, |(deepest, _)| deepest * (1.0 + SAME_NUMBER));
            is_better.then(|| best = Some((efficacy, rounding))).map(|()| divisor)
        };
        let divisor = divisors
            .into_iter()
            .filter_map(|divisor| consider(terms, rhs, divisor))
            .fold(None, |_, last| Some(last))?;
        let divisor = [2.0, 4.0, 8.0]
            .into_iter()
            .fold(divisor, |kept, parts| consider(terms, rhs, divisor / parts).unwrap_or(kept));
        for j in inside.into_iter().take(MAX_COMPLEMENTS) {
            if terms[j].range.is_finite() && terms[j].range.fract() == 0.0 {
                let shifted = terms[j].complement(rhs);
                match consider(terms, shifted, divisor) {
                    Some(_) => rhs = shifted,
                    None => _ = terms[j].complement(rhs),
                }
            }
        }
        best.map(|(_, rounding)| rounding)
    }

    fn new(rhs: f64, divisor: f64) -> Option<Self> {
        let scale = 1.0 / divisor;
        let quotient = rhs * scale + 2.0 * f64::EPSILON * (1.0 + (rhs * scale).abs());
        let floor = quotient.floor();
        let is_safe =
            (MIN_FRACTION..=1.0 - MIN_FRACTION).contains(&(quotient - floor)) && quotient.abs() < MAX_QUOTIENT;
        is_safe.then_some(Self { scale, floor, fraction: quotient - floor })
    }

    pub(super) fn rhs(self) -> f64 {
        self.floor
    }

    pub(super) fn apply(self, term: &Term) -> Rounded {
        let (scaled, coefficient) = (term.coefficient * self.scale, self.coefficient(term));
        // The formula is monotone, and nowhere steeper than `1 / (1 - f)`. Where it gives 0 for a positive number, that is
        // no more than the exact result.
        let size = scaled.abs() + if term.is_integer { 1.0 } else { 0.0 };
        let error =
            if coefficient == 0.0 && scaled >= 0.0 { 0.0 } else { 4.0 * f64::EPSILON * size / (1.0 - self.fraction) };
        match term.is_complemented {
            true => Rounded { coefficient: -coefficient, error, origin: term.range },
            false => Rounded { coefficient, error, origin: 0.0 },
        }
    }

    #[inline]
    fn coefficient(self, term: &Term) -> f64 {
        let a = term.coefficient * self.scale;
        if term.is_integer {
            let floor = fast_floor(a);
            floor + (a - floor - self.fraction).max(0.0) / (1.0 - self.fraction)
        } else {
            a.min(0.0) / (1.0 - self.fraction)
        }
    }

    fn efficacy(self, terms: &[Term]) -> f64 {
        let (mut activity, mut squares) = (0.0, 0.0);
        for term in terms {
            let coefficient = self.coefficient(term);
            activity += coefficient * term.value;
            // A term that sits at its bound and only weakens the cut there says nothing about its depth at this point.
            if term.value > NEGLIGIBLE_VALUE || coefficient > 0.0 {
                squares += coefficient * coefficient;
            }
        }
        (activity - self.floor) / squares.sqrt().max(NEGLIGIBLE_VALUE)
    }
}

/// `f64::floor` is a library call on the baseline x86-64 target, and this is the innermost loop of separation.
#[inline]
fn fast_floor(value: f64) -> f64 {
    if value.abs() >= 1e15 {
        return value;
    }
    let truncated = value as i64 as f64;
    if truncated > value { truncated - 1.0 } else { truncated }
}
