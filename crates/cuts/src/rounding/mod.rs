//! From a weighted sum of rows to a cut, by complemented mixed-integer rounding (Marchand and Wolsey, "Aggregation and
//! mixed integer rounding to solve MIPs"). Gomory and MIR cuts differ only in where the weights come from.
//!
//! Each row `i` is the equation `a_i x - r_i = 0` in its activity `r_i`, so any weighted sum is an equation. Every
//! variable and activity in it is replaced by its distance from a bound, which may be a variable bound. The result is
//! rounded, or a cover of it lifted, and the distances are replaced again.
//!
//! The cut is safe in the sense of Cook, Dash, Fukasawa and Goycoolea ("Numerically safe Gomory mixed-integer cuts"). The sum
//! is recomputed from the rows, whatever errors the weights have. Each coefficient carries a bound on its rounding error, and
//! the right-hand side gives way by that times the variable's largest value.

mod accumulator;
mod cover;
mod formula;
mod reason;
mod term;
mod variable_bounds;

use facetcut_engine::{Constraint, Cuts, Point, Var};

pub(crate) use accumulator::Accumulator;
use accumulator::{RightSide, magnitude};
use cover::lifted_cover;
use formula::Rounding;
use term::{CutTerm, Term, TermCut};
pub(crate) use variable_bounds::Anchoring;
use variable_bounds::{Anchor, VariableBounds};

use crate::tolerance::{CANCELLED, LEAST_REMAINDER, THIN_RANGE};

/// The largest ratio between two coefficients of a cut.
const MAX_DYNAMISM: f64 = 1e6;

/// A coefficient this small beside the largest term of its sum is not worth rounding, and goes to its bound if it has one.
const NEGLIGIBLE_COEFFICIENT: f64 = 1e-13;

/// Rounding removes some terms, but a sum that is this many times too long for a cut is not worth the attempt.
const MAX_SHRINKAGE: usize = 3;

const MIN_EFFICACY: f64 = 1e-4;

/// What a term of the rounded inequality measures.
#[derive(Clone, Copy, Debug)]
enum Distance {
    /// `sign * (var - anchor)`.
    Column { var: Var, sign: f64, anchor: Anchor },
    /// `sign * (activity - side)`.
    Row { row: usize, sign: f64, side: f64 },
}

/// What the innermost loops ask of a variable, in one place.
#[derive(Clone, Copy)]
struct Facts {
    lower: f64,
    upper: f64,
    magnitude: f64,
    is_integer: bool,
}

/// What one round of separation knows of the LP, and its workspace.
pub(crate) struct Rounder<'p, 'a> {
    point: &'p Point<'a>,
    facts: Vec<Facts>,
    activities: Vec<f64>,
    has_integral_activity: Vec<bool>,
    bounds: VariableBounds,
    sum: Accumulator,
    terms: Vec<Term>,
    distances: Vec<Distance>,
    max_length: usize,
    could_drop_more: bool,
    work_left: usize,
}

impl<'p, 'a> Rounder<'p, 'a> {
    pub(crate) fn new(point: &'p Point<'a>) -> Self {
        let rows = || (0..point.num_rows()).map(|row| point.row(row));
        let is_integral = |row: &Constraint| {
            row.terms().iter().all(|&(var, a)| point.is_integer(var) && a.fract() == 0.0)
                && row.sides().all(|(_, rhs)| rhs.fract() == 0.0)
        };
        let facts = |var: Var| {
            let (lower, upper) = point.global_bounds(var);
            Facts { lower, upper, magnitude: magnitude((lower, upper)), is_integer: point.is_integer(var) }
        };
        Self {
            point,
            facts: point.model().vars().map(facts).collect(),
            activities: rows().map(|row| row.activity(point.values())).collect(),
            has_integral_activity: rows().map(is_integral).collect(),
            bounds: VariableBounds::new(point),
            sum: Accumulator::new(point.values().len()),
            terms: Vec::new(),
            distances: Vec::new(),
            could_drop_more: false,
            work_left: crate::rounding_work(point),
            max_length: crate::max_length(point),
        }
    }

    /// Whether the call has done its share of work, or the run must end.
    pub(crate) fn should_stop(&self) -> bool {
        self.work_left == 0 || self.point.should_stop()
    }

    /// The distance of a row's activity from its nearer side.
    pub(crate) fn slack(&self, row: usize) -> f64 {
        let (constraint, activity) = (self.point.row(row), self.activities[row]);
        (constraint.upper() - activity).min(activity - constraint.lower())
    }

    /// The distance of a continuous variable from its nearest bound, variable bounds included.
    pub(crate) fn bound_distance(&self, var: Var) -> f64 {
        self.bounds.distance(var)
    }

    /// Offers the deepest cut from the sum of these rows with these weights times `sign`. The sign only decides the ties
    /// between bounds, since the sum is an equation. Among the divisors that are tried is 1.
    ///
    /// Returns whether [`Anchoring::Dropping`] would measure any variable from another bound.
    pub(crate) fn offer(&mut self, weights: &[(usize, f64)], sign: f64, anchoring: Anchoring, cuts: &mut Cuts) -> bool {
        self.could_drop_more = false;
        let Some(rhs) = self.shift_to_bounds(weights, sign, anchoring) else { return false };
        // A certificate has a derivation only for the plain rounding.
        let cover = if cuts.wants_reasons() { None } else { lifted_cover(&self.terms, rhs, MIN_EFFICACY) };
        let to_beat = cover.as_ref().map_or(0.0, |cover| cover.efficacy);
        match (Rounding::best(&mut self.terms, rhs, MIN_EFFICACY), cover) {
            (Some((rounding, rounded)), _) if rounded.efficacy > to_beat => {
                if let Some((cut, scale)) = self.write_in_variables(&rounded) {
                    cuts.offer_split(cut, || self.reason(weights, sign, rounding, scale));
                }
            }
            (_, Some(cover)) => self.write_in_variables(&cover).into_iter().for_each(|(cut, _)| _ = cuts.offer(cut)),
            _ => {}
        }
        self.could_drop_more
    }

    /// Fills `terms` and `distances` with `sign * sum <= rhs` over nonnegative distances, and returns `rhs`.
    fn shift_to_bounds(&mut self, weights: &[(usize, f64)], sign: f64, anchoring: Anchoring) -> Option<f64> {
        let point = self.point;
        self.sum.clear();
        self.terms.clear();
        self.distances.clear();
        let mut rhs = RightSide::default();
        for &(row, weight) in weights {
            let (constraint, activity, weight) = (point.row(row), self.activities[row], sign * weight);
            let range = constraint.upper() - constraint.lower();
            // The slack of an equation is left out, which is valid on the side where it is nonnegative.
            let is_equation = range <= THIN_RANGE;
            let uses_upper =
                if is_equation { weight > 0.0 } else { constraint.upper() - activity < activity - constraint.lower() };
            let (side, direction) = if uses_upper { (constraint.upper(), -1.0) } else { (constraint.lower(), 1.0) };
            if side.is_infinite() {
                continue;
            }
            self.sum.add_row(constraint, weight);
            self.work_left = self.work_left.saturating_sub(constraint.terms().len() / 2 + 2);
            rhs.add(weight * side);
            if !is_equation {
                let term = Term::new(-weight * direction, direction * (activity - side), range);
                self.terms.push(term.integer_if(self.has_integral_activity[row]));
                self.distances.push(Distance::Row { row, sign: direction, side });
            }
        }

        if self.sum.len() > MAX_SHRINKAGE * self.max_length + weights.len() {
            return None;
        }

        self.work_left = self.work_left.saturating_sub(self.sum.len());

        // Continuous variables go first, since their variable bounds change the integers' coefficients.
        let negligible = NEGLIGIBLE_COEFFICIENT * self.sum.largest_contribution();
        for takes_integers in [false, true] {
            for position in 0..self.sum.len() {
                let (var, coefficient) = self.sum.entries()[position];
                let Facts { lower, upper, magnitude, is_integer } = self.facts[var.index()];
                if is_integer != takes_integers {
                    continue;
                }
                let error = self.sum.error(position);
                rhs.relax(error * magnitude);
                let least = coefficient * if coefficient > 0.0 { lower } else { upper };
                if least.is_finite() && (lower == upper || coefficient.abs() <= negligible) {
                    rhs.add(-least);
                } else if coefficient.abs() > CANCELLED * error || least.is_finite() {
                    let (direction, anchor) = self.bounds.choose(var, is_integer, coefficient, anchoring)?;
                    self.could_drop_more |= anchor.term.is_some() && coefficient * direction < 0.0;
                    rhs.add(-coefficient * anchor.constant);
                    if let Some((other, slope)) = anchor.term {
                        self.sum.add(other, slope, coefficient, 0.0);
                    }
                    let value = direction * (point[var] - anchor.value(point));
                    self.terms
                        .push(Term::new(coefficient * direction, value, upper - lower).integer_if(takes_integers));
                    self.distances.push(Distance::Column { var, sign: direction, anchor });
                }
            }
        }
        Some(rhs.upper())
    }

    /// The cut in the model's variables, if it is safe, deep and short enough, with the factor that it has been scaled by.
    fn write_in_variables(&mut self, cut: &TermCut) -> Option<(Constraint, f64)> {
        let point = self.point;
        let mut rhs = self.undo_distances(cut);
        self.work_left = self.work_left.saturating_sub(self.sum.len());
        let largest = self.sum.entries().iter().map(|(_, coefficient)| coefficient.abs()).fold(0.0, f64::max);
        let mut terms = Vec::new();
        for (position, &(var, coefficient)) in self.sum.entries().iter().enumerate() {
            let (Facts { lower, upper, magnitude, .. }, error) = (self.facts[var.index()], self.sum.error(position));
            rhs.relax(error * magnitude);
            let least = coefficient * if coefficient > 0.0 { lower } else { upper };
            if coefficient.abs() * MAX_DYNAMISM > largest && lower < upper {
                terms.push((var, coefficient));
            } else if least.is_finite() {
                rhs.add(-least);
            } else if coefficient.abs() > CANCELLED * error {
                return None;
            }
        }
        let norm = terms.iter().map(|(_, coefficient)| coefficient * coefficient).sum::<f64>().sqrt();
        let activity: f64 = terms.iter().map(|&(var, coefficient)| coefficient * point[var]).sum();
        let is_usable = (activity - rhs.upper()) / norm > MIN_EFFICACY
            && terms.len() <= self.max_length
            && largest > LEAST_REMAINDER * self.sum.largest_contribution();
        // A power of two keeps every digit.
        let scale = (-largest.log2().floor()).exp2();
        for (_, coefficient) in &mut terms {
            *coefficient *= scale;
        }
        is_usable.then(|| (Constraint::new(terms, f64::NEG_INFINITY, rhs.upper() * scale), scale))
    }

    /// Puts the rounded terms into `sum`, by the variables that their distances are made of, and returns the right-hand side.
    fn undo_distances(&mut self, cut: &TermCut) -> RightSide {
        self.sum.clear();
        let mut rhs = RightSide::default();
        rhs.add(cut.rhs);
        for (&CutTerm { coefficient, error, origin }, &distance) in cut.terms.iter().zip(&self.distances) {
            if coefficient == 0.0 && error == 0.0 {
                continue;
            }
            let (sign, anchored) = match distance {
                Distance::Row { row, sign, side } => {
                    self.sum.add_uncertain_row(self.point.row(row), coefficient * sign, error);
                    (sign, side)
                }
                Distance::Column { var, sign, anchor } => {
                    self.sum.add(var, sign, coefficient, error);
                    if let Some((other, slope)) = anchor.term {
                        self.sum.add(other, -sign * slope, coefficient, error);
                    }
                    (sign, anchor.constant)
                }
            };
            rhs.add(coefficient * origin);
            rhs.add(coefficient * sign * anchored);
            rhs.relax(error * (origin + anchored.abs()));
        }
        rhs
    }
}
