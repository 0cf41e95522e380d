//! From a weighted sum of rows to a cut, by complemented mixed-integer rounding (Marchand and Wolsey, "Aggregation and
//! mixed integer rounding to solve MIPs"). Gomory and MIR cuts differ only in where the weights come from.
//!
//! Each row `i` is the equation `a_i x - r_i = 0` in its activity `r_i`, so any weighted sum is an equation. Every
//! variable and activity in it is replaced by its distance from a bound, which may be a variable bound. The result is
//! rounded, and the distances are replaced again.
//!
//! The cut is safe because the sum is recomputed from the rows, whatever errors the weights have; a coefficient is
//! dropped only against a finite bound; fractional parts near 0 or 1 are refused; and the right-hand side is relaxed by
//! more than the rounding errors that the accepted ranges allow.

mod accumulator;
mod formula;
mod variable_bounds;

use facetcut_engine::{Constraint, Point, Var};

pub(crate) use accumulator::Accumulator;
use formula::{Rounding, Term};
use variable_bounds::{Anchor, VariableBounds};

/// A sum's coefficient that is this small beside the largest is what remains of a cancellation.
const CANCELLED: f64 = 1e-13;

/// The largest ratio between two coefficients of a cut.
const MAX_DYNAMISM: f64 = 1e6;

const MIN_EFFICACY: f64 = 1e-4;

/// What a term of the rounded inequality measures.
#[derive(Clone, Copy, Debug)]
enum Distance {
    /// `sign * (var - anchor)`.
    Column { var: Var, sign: f64, anchor: Anchor },
    /// `sign * (activity - side)`.
    Row { row: usize, sign: f64, side: f64 },
}

/// What one round of separation knows of the LP, and its workspace.
pub(crate) struct Rounder<'p, 'a> {
    point: &'p Point<'a>,
    activities: Vec<f64>,
    has_integral_activity: Vec<bool>,
    bounds: VariableBounds,
    sum: Accumulator,
    terms: Vec<Term>,
    distances: Vec<Distance>,
    max_length: usize,
}

impl<'p, 'a> Rounder<'p, 'a> {
    pub(crate) fn new(point: &'p Point<'a>) -> Self {
        let rows = || (0..point.num_rows()).map(|row| point.row(row));
        let is_integral = |row: &Constraint| {
            row.terms().iter().all(|&(var, a)| point.is_integer(var) && a.fract() == 0.0)
                && row.sides().all(|(_, rhs)| rhs.fract() == 0.0)
        };
        Self {
            point,
            activities: rows().map(|row| row.activity(point.values())).collect(),
            has_integral_activity: rows().map(is_integral).collect(),
            bounds: VariableBounds::new(point),
            sum: Accumulator::new(point.values().len()),
            terms: Vec::new(),
            distances: Vec::new(),
            max_length: crate::max_length(point),
        }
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

    /// The deepest cut from the sum of these rows with these weights times `sign`. The sign only decides the ties
    /// between bounds, since the sum is an equation. Among the divisors that are tried is 1.
    pub(crate) fn round(&mut self, weights: &[(usize, f64)], sign: f64) -> Option<Constraint> {
        let rhs = self.shift_to_bounds(weights, sign)?;
        let rounding = Rounding::best(&mut self.terms, rhs, MIN_EFFICACY)?;
        self.write_in_variables(rounding)
    }

    /// Fills `terms` and `distances` with `sign * sum <= rhs` over nonnegative distances, and returns `rhs`.
    fn shift_to_bounds(&mut self, weights: &[(usize, f64)], sign: f64) -> Option<f64> {
        let point = self.point;
        self.sum.clear();
        self.terms.clear();
        self.distances.clear();
        let mut rhs = 0.0;
        for &(row, weight) in weights {
            let (constraint, activity, weight) = (point.row(row), self.activities[row], sign * weight);
            let uses_upper = constraint.upper() - activity < activity - constraint.lower();
            let (side, direction) = if uses_upper { (constraint.upper(), -1.0) } else { (constraint.lower(), 1.0) };
            if side.is_infinite() {
                continue;
            }
            self.sum.add_row(constraint, weight);
            rhs += weight * side;
            if constraint.lower() < constraint.upper() {
                let (value, range) = (direction * (activity - side), constraint.upper() - constraint.lower());
                self.terms
                    .push(Term::new(-weight * direction, value, range).integer_if(self.has_integral_activity[row]));
                self.distances.push(Distance::Row { row, sign: direction, side });
            }
        }

        // Continuous variables go first, since their variable bounds change the integers' coefficients.
        let noise = CANCELLED * self.sum.largest_contribution();
        for takes_integers in [false, true] {
            for position in 0..self.sum.len() {
                let (var, a) = self.sum.entry(position);
                if point.is_integer(var) != takes_integers || a == 0.0 {
                    continue;
                }
                let (lower, upper) = point.global_bounds(var);
                let least = a * if a > 0.0 { lower } else { upper };
                if lower == upper || a.abs() <= noise && least.is_finite() {
                    rhs -= least;
                } else if a.abs() > noise {
                    let (direction, anchor) = self.bounds.choose(point, var, a)?;
                    rhs -= a * anchor.constant;
                    anchor.term.into_iter().for_each(|(other, slope)| self.sum.add(other, a * slope));
                    let value = direction * (point[var] - anchor.value(point));
                    self.terms.push(Term::new(a * direction, value, upper - lower).integer_if(takes_integers));
                    self.distances.push(Distance::Column { var, sign: direction, anchor });
                }
            }
        }
        Some(rhs)
    }

    /// The rounded inequality in the model's variables, if it is safe, deep and short enough.
    fn write_in_variables(&mut self, rounding: Rounding) -> Option<Constraint> {
        let point = self.point;
        self.sum.clear();
        let mut rhs = rounding.rhs();
        let mut size = rhs.abs();
        for (term, &distance) in self.terms.iter().zip(&self.distances) {
            let (coefficient, constant) = rounding.apply(term);
            rhs -= constant;
            let anchored = match distance {
                _ if coefficient == 0.0 => 0.0,
                Distance::Row { row, sign, side } => {
                    self.sum.add_row(point.row(row), coefficient * sign);
                    coefficient * sign * side
                }
                Distance::Column { var, sign, anchor } => {
                    self.sum.add(var, coefficient * sign);
                    anchor.term.into_iter().for_each(|(other, slope)| self.sum.add(other, -coefficient * sign * slope));
                    coefficient * sign * anchor.constant
                }
            };
            rhs += anchored;
            size += anchored.abs() + constant.abs();
        }

        let entries = || (0..self.sum.len()).map(|position| self.sum.entry(position));
        let largest = entries().map(|(_, a)| a.abs()).fold(0.0, f64::max);
        let mut terms = Vec::new();
        for (var, a) in entries() {
            let (lower, upper) = point.global_bounds(var);
            let least = a * if a > 0.0 { lower } else { upper };
            if a.abs() * MAX_DYNAMISM > largest && lower < upper {
                terms.push((var, a));
            } else if least.is_finite() {
                rhs -= least;
            } else if a.abs() > CANCELLED * self.sum.largest_contribution() {
                return None;
            }
        }
        let norm = terms.iter().map(|(_, a)| a * a).sum::<f64>().sqrt();
        let rhs = rhs + 1e-12 * size + 1e-10 * largest;
        let efficacy = (terms.iter().map(|&(var, a)| a * point[var]).sum::<f64>() - rhs) / norm;
        if !(efficacy > MIN_EFFICACY
            && terms.len() <= self.max_length
            && largest > 1e-6 * self.sum.largest_contribution())
        {
            return None;
        }
        // A power of two keeps every digit.
        let scale = (-largest.log2().floor()).exp2();
        terms.iter_mut().for_each(|(_, a)| *a *= scale);
        Some(Constraint::new(terms, f64::NEG_INFINITY, rhs * scale))
    }
}
