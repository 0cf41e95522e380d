//! Reductions that remove a variable or change its type.

use super::{Presolver, Step};
use crate::tolerance::EXACT;
use crate::{Constraint, Expr, Var};

/// A substitution may multiply coefficients by at most this much, or the noise in the remaining variables would show
/// in the removed one.
const MAX_RATIO: f64 = 1e3;

impl Presolver<'_> {
    /// Dual fixing: a variable that no row stops from moving in a direction that costs nothing goes to that bound.
    pub(super) fn fix_by_locks(&mut self) -> Step {
        let locks = self.program.locks();
        for var in self.program.vars().filter(|var| self.permissions.dual_fixing[var.index()]) {
            let ([down, up], cost) = (locks[var.index()], self.program.cost[var.index()]);
            let (lower, upper) = self.program.bounds(var);
            let value = if !self.program.is_active(var) {
                continue;
            } else if down == 0 && cost >= 0.0 && lower.is_finite() {
                lower
            } else if up == 0 && cost <= 0.0 && upper.is_finite() {
                upper
            } else if down + up == 0 && cost == 0.0 {
                0.0
            } else {
                continue;
            };
            self.program.fix(var, value);
            self.reductions += 1;
        }
        Ok(())
    }

    /// The only continuous variable of an equation is integer if dividing by its coefficient leaves only integers.
    pub(super) fn find_implied_integers(&mut self) -> Step {
        for position in 0..self.program.rows.len() {
            let row = &self.program.rows[position];
            let mut continuous = row.terms.iter().filter(|(var, _)| !self.program.integer[var.index()]);
            if row.is_equation()
                && let (Some(&(var, a)), None) = (continuous.next(), continuous.next())
                && divides(a, row)
                && self.program.is_active(var)
            {
                self.program.integer[var.index()] = true;
                self.reductions += 1;
                let (lower, upper) = self.program.bounds(var);
                self.program.lower[var.index()] = lower.floor();
                self.program.upper[var.index()] = upper.ceil();
                self.restrict(var, lower, upper)?;
            }
        }
        Ok(())
    }

    /// Solves an equation for one variable where that adds no nonzeros to other rows: the equation has two terms, or
    /// the variable is in no other row. The equation turns into the variable's bounds.
    pub(super) fn substitute_from_equations(&mut self) -> Step {
        self.rewrite_rows();
        let mut occurrences = vec![0_u32; self.program.num_vars()];
        self.program.rows.iter().flat_map(|row| &row.terms).for_each(|(var, _)| occurrences[var.index()] += 1);

        for position in 0..self.program.rows.len() {
            let row = &self.program.rows[position];
            if !row.is_equation()
                || row.terms.len() < 2
                || row.terms.iter().any(|&(var, _)| !self.program.is_active(var))
            {
                continue;
            }
            let (largest, error) =
                (row.largest_coefficient(), self.program.side_errors[self.program.row_origins[position]]);
            let is_removable = |&&(var, a): &&(Var, f64)| {
                self.permissions.substitution[var.index()]
                    && (row.terms.len() == 2 || occurrences[var.index()] == 1)
                    && largest <= MAX_RATIO * a.abs()
                    && error <= EXACT * a.abs()
                    && (!self.program.integer[var.index()] || self.keeps_integrality(var, a, row))
            };
            let preference = |&&(var, _): &&(Var, f64)| (self.program.integer[var.index()], occurrences[var.index()]);
            let Some(&(var, a)) = row.terms.iter().filter(is_removable).min_by_key(preference) else { continue };

            let others: Vec<_> = row.terms.iter().copied().filter(|term| term.0 != var).collect();
            others.iter().for_each(|(other, _)| occurrences[other.index()] += occurrences[var.index()] - 1);
            let terms = others.iter().map(|&(other, b)| (other, -b / a)).collect();
            let expr = Expr { terms, constant: row.upper / a };
            let (lower, upper) = self.program.bounds(var);
            let (first, second) = (row.upper - a * lower, row.upper - a * upper);
            self.program.rows[position] =
                Constraint { terms: others, lower: first.min(second), upper: first.max(second) };
            self.program.substitute(var, expr);
            self.reductions += 1;
        }
        Ok(())
    }

    /// Whether the equation makes `var` integer by itself. A binary in a long equation stays: it is worth branching on.
    fn keeps_integrality(&self, var: Var, a: f64, row: &Constraint) -> bool {
        (row.terms.len() == 2 || !self.program.is_binary(var))
            && row.terms.iter().all(|(other, _)| self.program.integer[other.index()])
            && divides(a, row)
    }
}

fn divides(divisor: f64, equation: &Constraint) -> bool {
    let numbers = equation.terms.iter().map(|term| term.1).chain([equation.upper]);
    numbers.map(|number| number / divisor).all(|ratio| ratio.fract() == 0.0 && ratio.abs() < 1e9)
}
