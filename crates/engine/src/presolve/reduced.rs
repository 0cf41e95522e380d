//! A model on its way through presolve: minimised, and still in the user's variables.

use facetcut_arithmetic::{Sum, add_down, add_up, mul_down, mul_up};
use facetcut_index::{Idx, IndexVec};

use crate::constraint::Constraint;
use crate::literal::Literal;
use crate::model::Model;
use crate::numbers::{is_exact_datum, reaches_beyond};
use crate::presolve::implied_bound::ImpliedBound;
pub(crate) use crate::presolve::stack::Image;
use crate::presolve::stack::Stack;
use crate::program::{Column, ColumnData, Program, RowData};
use crate::tolerance::{INTEGRALITY, LARGEST_RESIDUE, LAST_DIGITS};
use crate::var::Var;

/// What a row keeps from the model, whatever becomes of its numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RowOrigin {
    /// Its position in the model.
    pub(crate) position: usize,
    /// The violation that a solution may have, in the row's present scale.
    pub(crate) allowance: f64,
    /// The largest term that has been added to another of the same variable, whose rounding error may still be in the row.
    largest_merged: f64,
}

/// The number of rows that lowering a variable may violate, and that raising it may.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Locks {
    pub(crate) down: u32,
    pub(crate) up: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Reduced {
    /// A removed variable keeps its last bounds, and has no cost.
    pub(crate) vars: IndexVec<Var, ColumnData>,
    /// A solution's objective value exceeds the sum of its costs by at least `offset`, and by at most `offset_error` more.
    pub(crate) offset: f64,
    pub(crate) offset_error: f64,
    pub(crate) rows: Vec<Constraint>,
    pub(crate) origins: Vec<RowOrigin>,
    /// Conflicts that probing found and that no single row shows.
    pub(crate) probed_conflicts: Vec<[Literal; 2]>,
    /// Bounds on other variables that probing found to hold wherever a literal is true. `None` before it has run.
    pub(crate) implied_bounds: Option<Vec<ImpliedBound>>,
    /// Whether some optimum may have been lost for one that is as good in this model, which rounding has made a little wider.
    pub(crate) has_dual_fixings: bool,
    /// Whether rounding to whole numbers has let in points that need their allowance. Cuts and conflicts may remove those, so
    /// no optimum may be given up for one of them.
    pub(crate) has_inexact_points: bool,
    /// As [`RowOrigin::largest_merged`], for each cost.
    largest_merged_cost: IndexVec<Var, f64>,
    stack: Stack,
}

/// Which column each remaining variable is.
#[derive(Clone, Debug)]
pub(crate) struct Numbering {
    pub(crate) column_of: IndexVec<Var, Option<Column>>,
    pub(crate) var_of: IndexVec<Column, Var>,
}

impl Reduced {
    pub(crate) fn new(model: &Model) -> Self {
        let sign = model.sense().sign();
        let data = |var: Var| {
            let (lower, upper) = model.bounds(var);
            ColumnData { lower, upper, cost: 0.0, is_integer: model.is_integer(var) }
        };
        let mut vars: IndexVec<Var, _> = model.vars().map(data).collect();
        for &(var, coefficient) in model.objective_terms() {
            vars[var].cost = sign * coefficient;
        }
        let origin = |(position, row): (usize, &Constraint)| RowOrigin {
            position,
            allowance: row.allowance(),
            largest_merged: 0.0,
        };
        Self {
            vars,
            offset: sign * model.objective_constant(),
            offset_error: 0.0,
            rows: model.rows().to_vec(),
            origins: model.rows().iter().enumerate().map(origin).collect(),
            probed_conflicts: Vec::new(),
            implied_bounds: None,
            has_dual_fixings: false,
            has_inexact_points: false,
            largest_merged_cost: IndexVec::filled(model.num_vars(), 0.0),
            stack: Stack::new(model.num_vars()),
        }
    }

    pub(crate) fn num_vars(&self) -> usize {
        self.vars.len()
    }

    pub(crate) fn num_removed(&self) -> usize {
        self.stack.len()
    }

    pub(crate) fn num_nonzeros(&self) -> usize {
        self.rows.iter().map(|row| row.terms.len()).sum()
    }

    /// The variables that have not been removed.
    pub(crate) fn active_vars(&self) -> impl Iterator<Item = Var> {
        self.vars.indices().filter(|&var| self.is_active(var))
    }

    #[inline]
    pub(crate) fn is_active(&self, var: Var) -> bool {
        !self.stack.is_removed(var)
    }

    #[inline]
    pub(crate) fn bounds(&self, var: Var) -> (f64, f64) {
        (self.vars[var].lower, self.vars[var].upper)
    }

    #[inline]
    pub(crate) fn is_integer(&self, var: Var) -> bool {
        self.vars[var].is_integer
    }

    #[inline]
    pub(crate) fn is_binary(&self, var: Var) -> bool {
        self.is_integer(var) && self.bounds(var) == (0.0, 1.0)
    }

    #[inline]
    pub(crate) fn is_bounded(&self, var: Var) -> bool {
        (self.vars[var].upper - self.vars[var].lower).is_finite()
    }

    /// The most that `direction * var` may be.
    #[inline]
    pub(crate) fn bound_towards(&self, var: Var, direction: f64) -> f64 {
        if direction > 0.0 { self.vars[var].upper } else { -self.vars[var].lower }
    }

    /// Whether the row holds only for whole values of `var` once it is tight and the other variables are whole.
    pub(crate) fn makes_whole(&self, row: &Constraint, var: Var, coefficient: f64) -> bool {
        row.terms.iter().all(|&(other, _)| other == var || self.is_integer(other)) && row.is_divisible_by(coefficient)
    }

    /// What an error in the variable's coefficient can be multiplied by. Without a bound nothing can pay for that error,
    /// and the coefficient is taken as it was rounded.
    pub(crate) fn magnitude(&self, var: Var) -> f64 {
        let (lower, upper) = self.bounds(var);
        if self.is_bounded(var) { lower.abs().max(upper.abs()) } else { 0.0 }
    }

    /// The least and the greatest activity within the bounds, rounded outward.
    pub(crate) fn activity_range(&self, terms: &[(Var, f64)]) -> (f64, f64) {
        let (mut least, mut most) = (0.0, 0.0);
        for &(var, coefficient) in terms {
            let (lower, upper) = self.bounds(var);
            let (low_end, high_end) = if coefficient > 0.0 { (lower, upper) } else { (upper, lower) };
            least = add_down(least, mul_down(coefficient, low_end));
            most = add_up(most, mul_up(coefficient, high_end));
        }
        (least, most)
    }

    pub(crate) fn locks(&self) -> IndexVec<Var, Locks> {
        let mut locks: IndexVec<Var, Locks> = IndexVec::filled(self.num_vars(), Locks::default());
        for row in &self.rows {
            for (sign, _) in row.sides() {
                for &(var, coefficient) in &row.terms {
                    *(if sign * coefficient > 0.0 { &mut locks[var].up } else { &mut locks[var].down }) += 1;
                }
            }
        }
        locks
    }

    pub(crate) fn round_integer_bounds(&mut self) {
        for data in self.vars.iter_mut().filter(|data| data.is_integer) {
            let whole = ((data.lower - INTEGRALITY).ceil() + 0.0, (data.upper + INTEGRALITY).floor());
            self.has_inexact_points |= reaches_beyond(whole, (data.lower, data.upper));
            (data.lower, data.upper) = whole;
        }
    }

    pub(crate) fn has_crossed_bounds(&self) -> bool {
        self.vars.iter().any(|data| data.lower > data.upper)
    }

    /// Removes a variable. The caller has moved its bounds onto the others. Rows keep it until they are rewritten.
    pub(crate) fn remove(&mut self, var: Var, image: Image) {
        let cost = std::mem::take(&mut self.vars[var].cost);
        let mut error = 0.0;
        for &(other, factor) in &image.terms {
            let (product, product_error) = multiply(cost, factor);
            let inherited = self.largest_merged_cost[var] * factor.abs();
            let largest = &mut self.largest_merged_cost[other];
            *largest = largest.max(inherited);
            let (sum, sum_error) = combine(self.vars[other].cost, product, largest);
            self.vars[other].cost = sum;
            error += 2.0 * (product_error + sum_error) * self.magnitude(other);
        }
        let (low_end, high_end) = if cost > 0.0 { (image.least, image.most) } else { (image.most, image.least) };
        let most = add_up(add_up(self.offset, mul_up(cost, high_end)), error);
        self.offset = add_down(add_down(self.offset, mul_down(cost, low_end)), -error);
        self.offset_error += most - self.offset;
        self.stack.push(var, image);
    }

    /// Writes a constraint in the remaining variables. Its sides give way by every rounding error, and by the error that
    /// reading a decimal number has put into the terms that cancel.
    pub(crate) fn rewrite(&self, constraint: &mut Constraint) {
        self.rewrite_after(constraint, &mut 0.0);
    }

    fn rewrite_after(&self, constraint: &mut Constraint, largest_merged: &mut f64) {
        let (mut least, mut most, mut error) = (Sum::default(), Sum::default(), 0.0);
        while constraint.terms.iter().any(|&(var, _)| !self.is_active(var)) {
            let mut brought_in = Vec::new();
            constraint.terms.retain(|&(var, coefficient)| {
                let Some(image) = self.stack.image(var) else { return true };
                let (low_end, high_end) =
                    if coefficient > 0.0 { (image.least, image.most) } else { (image.most, image.least) };
                least.add_product(coefficient, low_end);
                most.add_product(coefficient, high_end);
                if !(is_exact_datum(coefficient) && is_exact_datum(low_end)) {
                    error += f64::EPSILON * (coefficient * low_end).abs();
                }
                for &(other, factor) in &image.terms {
                    let (product, product_error) = multiply(coefficient, factor);
                    error += 2.0 * product_error * self.magnitude(other);
                    brought_in.push((other, product));
                }
                false
            });
            if !brought_in.is_empty() {
                constraint.terms.append(&mut brought_in);
                error += self.merge_terms(&mut constraint.terms, largest_merged);
            }
        }
        let side_error = |side: f64| match least.value() == 0.0 || is_exact_datum(side) || side.is_infinite() {
            true => error,
            false => error + 0.5 * f64::EPSILON * side.abs(),
        };
        constraint.lower = add_down(add_down(constraint.lower, -most.upper()), -side_error(constraint.lower));
        constraint.upper = add_up(add_up(constraint.upper, -least.lower()), side_error(constraint.upper));
    }

    /// Adds up the terms of each variable, and returns the most by which that changes their sum.
    fn merge_terms(&self, terms: &mut Vec<(Var, f64)>, largest_merged: &mut f64) -> f64 {
        let mut error = 0.0;
        terms.sort_by_key(|&(var, _)| var);
        terms.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                let (sum, sum_error) = combine(kept.1, next.1, largest_merged);
                kept.1 = sum;
                error += 2.0 * sum_error * self.magnitude(kept.0);
            }
            next.0 == kept.0
        });
        terms.retain(|&(_, coefficient)| coefficient != 0.0);
        error
    }

    /// Writes the rows in the remaining variables, and drops those without a side.
    pub(crate) fn rewrite_rows(&mut self) {
        let (rows, origins) = (std::mem::take(&mut self.rows), std::mem::take(&mut self.origins));
        for (mut row, mut origin) in rows.into_iter().zip(origins) {
            if row.sides().next().is_some() {
                self.rewrite_after(&mut row, &mut origin.largest_merged);
                self.rows.push(row);
                self.origins.push(origin);
            }
        }
    }

    /// A value for each variable, of which only those of the fixed ones are final.
    pub(crate) fn fixed_values(&self) -> Vec<f64> {
        self.stack.fixed_values()
    }

    /// Fills in the substituted variables from the remaining and the fixed ones.
    pub(crate) fn complete(&self, values: &mut [f64]) {
        self.stack.complete(values);
    }

    pub(crate) fn numbering(&self) -> Numbering {
        let var_of: IndexVec<Column, Var> = self.active_vars().collect();
        let mut column_of = IndexVec::filled(self.num_vars(), None);
        for (column, &var) in var_of.enumerate() {
            column_of[var] = Some(column);
        }
        Numbering { column_of, var_of }
    }

    /// The remaining variables and rows, renumbered. The rows must have been rewritten.
    pub(crate) fn program(&self, numbering: &Numbering) -> Program {
        let rows = self.rows.iter().zip(&self.origins).map(|(row, origin)| RowData {
            terms: numbering.terms(row).collect(),
            lower: row.lower,
            upper: row.upper,
            allowance: origin.allowance,
        });
        Program { columns: numbering.var_of.iter().map(|&var| self.vars[var]).collect(), rows: rows.collect() }
    }
}

impl Numbering {
    /// The terms of a constraint that has been rewritten.
    pub(crate) fn terms(&self, constraint: &Constraint) -> impl Iterator<Item = (Column, f64)> {
        let column = |var: Var| self.column_of[var].expect("a rewritten constraint holds no removed variable");
        constraint.terms.iter().map(move |&(var, coefficient)| (column(var), coefficient))
    }

    /// The same by the columns' plain numbers, which the LP takes.
    pub(crate) fn lp_terms(&self, constraint: &Constraint) -> impl Iterator<Item = (usize, f64)> {
        self.terms(constraint).map(|(column, coefficient)| (column.index(), coefficient))
    }
}

/// A product, and the most that it is wrong by.
fn multiply(a: f64, b: f64) -> (f64, f64) {
    (a * b, mul_up(a, b) - mul_down(a, b))
}

/// The sum of two coefficients, and the most that it is wrong by. It is 0 if they cancel but for the last digits of the largest
/// term that either may have come from.
fn combine(a: f64, b: f64, largest_merged: &mut f64) -> (f64, f64) {
    let sum = a + b;
    *largest_merged = largest_merged.max(b.abs());
    let is_residue = sum.abs() <= (LAST_DIGITS * *largest_merged).min(LARGEST_RESIDUE * b.abs());
    if is_residue && !(is_exact_datum(a) && is_exact_datum(b)) {
        (0.0, sum.abs())
    } else {
        (sum, add_up(a, b) - add_down(a, b))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stack_maps_a_cut_forward_and_a_solution_back() {
        let mut model = Model::new();
        let [x, y, z] = ["x", "y", "z"].map(|name| model.integer(name, 0.0, 9.0));
        model.minimize(x + 2.0 * z);
        let mut reduced = Reduced::new(&model);
        reduced.remove(x, Image { terms: vec![(y, 2.0), (z, -1.0)], least: 1.0, most: 1.0 });
        reduced.remove(y, Image { terms: Vec::new(), least: 3.0, most: 3.0 });
        assert_eq!((reduced.offset, reduced.offset_error, reduced.vars[z].cost), (7.0, 0.0, 1.0));
        assert_eq!(reduced.numbering().column_of[z], Some(Column::new(0)));

        let mut cut = (x + y + 3.0 * z).at_most(14);
        reduced.rewrite(&mut cut);
        assert_eq!(cut, (2.0 * z).at_most(4));
        let mut values = reduced.fixed_values();
        values[z.index()] = 2.0;
        reduced.complete(&mut values);
        assert_eq!(values, [5.0, 3.0, 2.0]);
    }

    #[test]
    fn a_side_that_decimals_move_gives_way_on_both_ends() {
        let mut model = Model::new();
        let (x, k) = (model.continuous("x", 0.0, 20.0), model.integer("k", 2.0, 2.0));
        let mut reduced = Reduced::new(&model);
        reduced.remove(k, Image { terms: Vec::new(), least: 2.0, most: 2.0 });
        let mut row = (0.008 * x + 11_000.0 * k).equals(22_000.064);
        reduced.rewrite(&mut row);
        assert!(row.lower() < 0.064 && 0.064 < row.upper() && row.upper() - row.lower() < 1e-10, "{row:?}");
    }
}
