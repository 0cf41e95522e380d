//! What makes values a solution. The sums are free of rounding error, and no allowance grows with the values.

use facetcut_arithmetic::Sum;

use crate::constraint::Constraint;
use crate::model::Model;
use crate::numbers::is_whole;
use crate::tolerance::{CHECK_MARGIN, FEASIBILITY, LAST_DIGITS, is_integral};

/// What the doubles of a point stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Digits {
    /// Themselves.
    AsGiven,
    /// A point in rationals, which was rounded. Beyond 1e10 that alone can break a row.
    Rounded,
}

impl Model {
    /// The objective value, given the value of each variable by [`Var::index`](crate::Var::index). A value that misses a
    /// whole number only by the rounding of its terms is that number.
    pub fn objective_value(&self, values: &[f64]) -> f64 {
        let (mut sum, mut size) = (Sum::of(self.objective_constant()), 0.0);
        for &(var, cost) in self.objective_terms().iter().filter(|(var, _)| values[var.index()] != 0.0) {
            sum.add_product(cost, values[var.index()]);
            size += (cost * values[var.index()]).abs();
        }
        let value = sum.value();
        if (value - value.round()).abs() <= (LAST_DIGITS * size).min(FEASIBILITY) { value.round() } else { value }
    }

    /// Checks bounds, integrality and rows, and names the first that the values break.
    ///
    /// Each may be missed by 1e-6, and a row whose coefficients are all below 1 by that much of the largest. Rows are
    /// tested with the integers rounded, and a continuous value stands for any number that rounds to it.
    pub fn check(&self, values: &[f64]) -> Result<(), String> {
        self.check_digits(values, Digits::Rounded)
    }

    pub(crate) fn check_digits(&self, values: &[f64], digits: Digits) -> Result<(), String> {
        if values.len() != self.num_vars() {
            return Err(format!("{} values for {} variables", values.len(), self.num_vars()));
        }
        for (var, &value) in self.vars().zip(values) {
            let (lower, upper) = self.bounds(var);
            if !value.is_finite() || (lower - value).max(value - upper) > CHECK_MARGIN * FEASIBILITY {
                return Err(format!("{} = {value} is outside its bounds [{lower}, {upper}]", self.name(var)));
            }
            if self.is_integer(var) && !is_integral(value) {
                return Err(format!("{} = {value} is not an integer", self.name(var)));
            }
        }
        let values = &self.with_whole_integers(values);
        for (position, row) in self.rows().iter().enumerate() {
            if self.breaks(row, values, digits) {
                let violation = exact_violation(row, values);
                return Err(format!("row {} is violated by {violation}", self.row_label(position)));
            }
        }
        Ok(())
    }

    /// The values with those of the integer variables rounded, which is what they stand for in a solution.
    pub fn with_whole_integers(&self, values: &[f64]) -> Vec<f64> {
        let rounded = |(var, &value): (_, &f64)| {
            if self.is_integer(var) && !is_whole(value) { value.round() + 0.0 } else { value }
        };
        self.vars().zip(values).map(rounded).collect()
    }

    /// Whether the values break a constraint by more than its allowance.
    pub(crate) fn is_violated(&self, constraint: &Constraint, values: &[f64]) -> bool {
        self.breaks(constraint, values, Digits::Rounded)
    }

    fn breaks(&self, constraint: &Constraint, values: &[f64], digits: Digits) -> bool {
        let (mut activity, mut size) = (0.0, 0.0);
        for &(var, coefficient) in constraint.terms() {
            let term = coefficient * values[var.index()];
            activity += term;
            size += term.abs();
        }
        let violation = (constraint.lower() - activity).max(activity - constraint.upper());
        let error = (constraint.terms().len() + 2) as f64 * f64::EPSILON * size;
        if violation + error <= 0.0 {
            return false;
        }
        let mut allowance = CHECK_MARGIN * constraint.allowance();
        if (violation - allowance).abs() > 2.0 * error {
            return violation > allowance;
        }
        if digits == Digits::Rounded {
            for &(var, coefficient) in constraint.terms().iter().filter(|&&(var, _)| !self.is_integer(var)) {
                allowance += 0.5 * f64::EPSILON * (coefficient * values[var.index()]).abs();
            }
        }
        exact_violation(constraint, values) > allowance
    }

    /// Whether every point that is within the constraint's allowance satisfies it exactly.
    pub(crate) fn is_whole_row(&self, row: &Constraint) -> bool {
        row.terms().iter().all(|&(var, coefficient)| self.is_integer(var) && is_whole(coefficient))
            && row.sides().all(|(_, side)| is_whole(side))
    }

    /// The model whose exact solutions are this one's solutions within the allowances, unless they are the same.
    pub(crate) fn widened(&self) -> Option<Self> {
        let is_exact =
            self.vars().all(|var| self.is_integer(var)) && self.rows().iter().all(|row| self.is_whole_row(row));
        if is_exact {
            return None;
        }
        let mut widened = self.clone();
        for var in self.vars().filter(|&var| !self.is_integer(var)) {
            let (lower, upper) = self.bounds(var);
            widened.set_bounds(var, lower - FEASIBILITY, upper + FEASIBILITY);
        }
        for row in widened.rows_mut().iter_mut().filter(|row| !self.is_whole_row(row)) {
            row.widen_by_allowance();
        }
        Some(widened)
    }
}

fn exact_violation(constraint: &Constraint, values: &[f64]) -> f64 {
    let mut activity = Sum::default();
    for &(var, coefficient) in constraint.terms() {
        activity.add_product(coefficient, values[var.index()]);
    }
    let mut violation = f64::NEG_INFINITY;
    for (sign, side) in constraint.sides() {
        let mut excess = Sum::of(-side);
        excess.add_multiple(sign, activity);
        violation = violation.max(excess.upper());
    }
    violation
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_values_buy_no_allowance() {
        let mut model = Model::new();
        let (x, y) = (model.continuous("x", 0.0, 1e19), model.continuous("y", 0.0, 1e19));
        model.add((3.0 * x - 2.0 * y).at_least(1));
        assert!(model.check(&[6e8, 9e8 - 0.25]).unwrap_err().ends_with("violated by 0.5"));
        assert!(model.check_digits(&[2e18, 3e18], Digits::AsGiven).is_err());
        assert!(model.check_digits(&[2e18, 3e18], Digits::Rounded).is_ok());
    }

    #[test]
    fn a_switch_that_is_nearly_closed_lets_nothing_through() {
        let mut model = Model::new();
        let (open, flow) = (model.binary("open"), model.continuous("flow", 0.0, 1.0));
        model.add(flow.at_most(1e9 * open));
        assert!(model.check(&[1e-9, 0.001]).is_err() && model.check(&[1.0 - 1e-9, 0.001]).is_ok());
    }

    #[test]
    fn an_objective_that_is_whole_but_for_rounding_is_whole() {
        let mut model = Model::new();
        let x = model.continuous("x", 0.0, 1.0);
        model.minimize(49.0 * x);
        assert_eq!(model.objective_value(&[1.0 / 49.0]), 1.0);
        assert_eq!(model.objective_value(&[1e-20]), 49.0 * 1e-20);
    }
}
