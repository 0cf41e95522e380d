//! The mixed-integer rounding formula, and the search for its divisor and complements.
//!
//! For `sum a_j z_j + sum c_k s_k <= b` with `z >= 0` integer and `s >= 0`, let `f` be the fractional part of `b` and
//! `f_j` that of `a_j`. Then `sum (floor(a_j) + max(0, f_j - f) / (1 - f)) z_j + sum min(c_k, 0) s_k / (1 - f)` is at
//! most `floor(b)`. The inequality may first be divided by any positive number, and a bounded `z_j` be replaced by its
//! distance from its other bound.

use super::term::{CutTerm, Term, TermCut};
use crate::tolerance::{NEGLIGIBLE_VALUE, SAME_NUMBER};

/// With `f` nearer to 0 the cut is shallow, and nearer to 1 it divides by almost nothing. A small demand over a big M comes
/// very near to 1.
const FRACTIONS: std::ops::RangeInclusive<f64> = 0.01..=1.0 - 1e-5;

/// Beyond this, a quotient's fractional part has too few correct digits.
const MAX_QUOTIENT: f64 = 1e7;

const MAX_DIVISORS: usize = 8;
const MAX_COMPLEMENTS: usize = 20;

/// A term's part in the split behind the cut, in the distance that the term was made with.
pub(super) struct SplitTerm {
    /// The split's form has `whole * (distance - origin)`.
    pub(super) whole: f64,
    pub(super) origin: f64,
    /// The multiple of the distance that completes the cut, below the split and above it.
    pub(super) multipliers: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    scale: f64,
    floor: f64,
    fraction: f64,
}

impl Rounding {
    /// The deepest rounding that a local search finds, if it reaches `min_efficacy`. It may complement terms.
    pub(super) fn best(terms: &mut [Term], mut rhs: f64, min_efficacy: f64) -> Option<(Self, TermCut)> {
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

        let mut search = Search::new(terms, min_efficacy);
        for divisor in divisors {
            search.consider(rhs, divisor);
        }
        let first_divisor = 1.0 / search.best?.scale;
        for parts in [2.0, 4.0, 8.0] {
            search.consider(rhs, first_divisor / parts);
        }
        let divisor = 1.0 / search.best?.scale;
        for j in inside.into_iter().take(MAX_COMPLEMENTS) {
            if terms[j].range.is_finite() && terms[j].range.fract() == 0.0 {
                let (place, mut other) = (search.places[j], terms[j]);
                let shifted = other.complement(rhs);
                search.integers[place] = other.into();
                if search.consider(shifted, divisor) {
                    (terms[j], rhs) = (other, shifted);
                } else {
                    search.integers[place] = terms[j].into();
                }
            }
        }
        let rounding = search.best?;
        let terms = terms.iter().map(|term| rounding.apply(term)).collect();
        Some((rounding, TermCut { terms, rhs: rounding.floor, efficacy: search.efficacy }))
    }

    fn new(rhs: f64, divisor: f64) -> Option<Self> {
        let scale = 1.0 / divisor;
        let quotient = rhs * scale + 2.0 * f64::EPSILON * (1.0 + (rhs * scale).abs());
        let floor = quotient.floor();
        let is_safe = FRACTIONS.contains(&(quotient - floor)) && quotient.abs() < MAX_QUOTIENT;
        is_safe.then_some(Self { scale, floor, fraction: quotient - floor })
    }

    pub(super) fn rhs(self) -> f64 {
        self.floor
    }

    fn apply(self, term: &Term) -> CutTerm {
        let (scaled, coefficient) = (term.coefficient * self.scale, self.coefficient(term));
        // The formula is monotone, and nowhere steeper than `1 / (1 - f)`. Where it gives 0 for a positive number, that is
        // no more than the exact result.
        let size = scaled.abs() + if term.is_integer { 1.0 } else { 0.0 };
        let error =
            if coefficient == 0.0 && scaled >= 0.0 { 0.0 } else { 4.0 * f64::EPSILON * size / (1.0 - self.fraction) };
        term.in_cut(coefficient, error)
    }

    /// The multipliers of the inequality and of the split's form, above the split.
    pub(super) fn multipliers_above(self) -> (f64, f64) {
        (self.scale / (1.0 - self.fraction), -self.fraction / (1.0 - self.fraction))
    }

    /// The cut holds because `sum p_j z_j` is at most `floor(b)` or at least one more, where `p_j` is `a_j` rounded up
    /// if `f_j > f`, and down if not.
    pub(super) fn split(self, term: &Term) -> SplitTerm {
        let scaled = term.coefficient * self.scale;
        let (floor, (_, of_form)) = (fast_floor(scaled), self.multipliers_above());
        let rounds_up = scaled - floor > self.fraction;
        let whole = if term.is_integer { floor + f64::from(u8::from(rounds_up)) } else { 0.0 };
        let own = self.coefficient(term);
        let is_tight_above = if term.is_integer { rounds_up } else { scaled < 0.0 };
        let above = if is_tight_above { 0.0 } else { own - scaled / (1.0 - self.fraction) - of_form * whole };
        let (sign, origin) = if term.is_complemented { (-1.0, term.range) } else { (1.0, 0.0) };
        SplitTerm { whole: sign * whole, origin, multipliers: [sign * (own - whole), sign * above] }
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
}

/// What the depth of a cut needs of an integer term.
#[derive(Clone, Copy)]
struct IntegerTerm {
    coefficient: f64,
    value: f64,
    /// Minus infinity, or 0 for a term at its bound: a negative coefficient there says nothing about the depth at this point.
    least_counted: f64,
}

impl From<Term> for IntegerTerm {
    fn from(Term { coefficient, value, .. }: Term) -> Self {
        Self { coefficient, value, least_counted: if value > NEGLIGIBLE_VALUE { f64::NEG_INFINITY } else { 0.0 } }
    }
}

/// The deepest rounding so far. The continuous terms all scale alike, so they are added up once.
struct Search {
    integers: Vec<IntegerTerm>,
    /// For each term, the number of integer terms before it.
    places: Vec<usize>,
    continuous_activity: f64,
    continuous_squares: f64,
    best: Option<Rounding>,
    /// What the next must exceed.
    efficacy: f64,
}

impl Search {
    fn new(terms: &[Term], min_efficacy: f64) -> Self {
        let (mut integers, mut places) = (Vec::with_capacity(terms.len()), Vec::with_capacity(terms.len()));
        let (mut continuous_activity, mut continuous_squares) = (0.0, 0.0);
        for &term in terms {
            places.push(integers.len());
            if term.is_integer {
                integers.push(term.into());
            } else if term.coefficient < 0.0 && term.value > NEGLIGIBLE_VALUE {
                continuous_activity += term.coefficient * term.value;
                continuous_squares += term.coefficient * term.coefficient;
            }
        }
        Self { integers, places, continuous_activity, continuous_squares, best: None, efficacy: min_efficacy }
    }

    /// Returns whether this rounding is the deepest so far.
    fn consider(&mut self, rhs: f64, divisor: f64) -> bool {
        let Some(rounding) = Rounding::new(rhs, divisor) else { return false };
        let slope = 1.0 / (1.0 - rounding.fraction);
        let factor = rounding.scale * slope;
        let (mut activity, mut squares) =
            (factor * self.continuous_activity, factor * factor * self.continuous_squares);
        for term in &self.integers {
            let scaled = term.coefficient * rounding.scale;
            let floor = fast_floor(scaled);
            let coefficient = floor + larger(scaled - floor - rounding.fraction, 0.0) * slope;
            activity += coefficient * term.value;
            squares += larger(coefficient, term.least_counted).powi(2);
        }
        let efficacy = (activity - rounding.floor) / squares.sqrt().max(NEGLIGIBLE_VALUE);
        let is_deeper = efficacy > self.efficacy;
        if is_deeper {
            (self.best, self.efficacy) = (Some(rounding), efficacy * (1.0 + SAME_NUMBER));
        }
        is_deeper
    }
}

/// One instruction, where `f64::max` must look for a NaN.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `f64::floor` is a library call on the baseline x86-64 target, and this is the innermost loop of separation.
#[inline]
fn fast_floor(value: f64) -> f64 {
    /// Adding this leaves no digit after the point.
    const SHIFT: f64 = 1.5 * (1_u64 << 52) as f64;
    let nearest = if value.abs() < SHIFT / 4.0 { value + SHIFT - SHIFT } else { value.floor() };
    nearest - f64::from(u8::from(nearest > value))
}
