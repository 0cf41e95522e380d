//! The steps that a primal and a dual pivot share: a row and a column of the tableau, and the change of basis.

use super::ranking::larger;
use super::{Simplex, State};
use crate::index::{Col, Position};
use crate::matrix::Nonzero;
use crate::sparse::Entry;
use crate::tolerances;

/// With more products than this for each column, scanning all sums is cheaper than marking those that are touched.
const DENSE_PRICING: f64 = 0.4;

/// A change of basis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pivot {
    pub(super) entering: Col,
    pub(super) position: Position,
    /// Where the leaving variable comes to rest.
    pub(super) leaving_state: State,
    /// The pivot element, as the row and as the column give it.
    pub(super) in_row: f64,
    pub(super) in_column: f64,
}

/// What to do with a pivot, in view of its accuracy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PivotCheck {
    Accept,
    Refactorise,
    Reject,
}

impl Simplex {
    /// Computes a row of `B^-1` and returns its squared norm.
    pub(super) fn compute_inverse_row(&mut self, position: Position) -> f64 {
        self.factor.btran_leaving(position, &mut self.workspace, &mut self.inverse_row);
        self.inverse_row.iter().map(|entry| entry.value() * entry.value()).sum()
    }

    /// Computes a row of `B^-1`, for callers outside a solve.
    pub(crate) fn prepare_inverse_row(&mut self, position: Position) {
        if !self.known.factors {
            self.ensure_factors();
        }
        self.compute_inverse_row(position);
    }

    /// Multiplies the inverse row with the active columns, row by row.
    pub(super) fn compute_pivot_row(&mut self) {
        let (matrix, accumulator) = (&self.problem.matrix, &mut self.row_accumulator);
        let (num_columns, rows) = (matrix.num_columns(), || self.inverse_row.iter().map(|entry| entry.pair()));
        self.pivot_row.fill(self.states.len(), |pivot_row| {
            let mut products = 0;
            for (row, multiplier) in rows() {
                products += matrix.active_row(row).len();
                let logical = matrix.logical(row);
                pivot_row.push_if(self.states[logical].is_active(), Entry::new(logical, multiplier));
            }
            if products as f64 > DENSE_PRICING * num_columns as f64 {
                let mut sums = accumulator.unmarked();
                for (row, multiplier) in rows() {
                    for nonzero in matrix.active_row(row) {
                        sums[nonzero.index()][0] += multiplier * nonzero.value;
                    }
                }
                accumulator.scan(num_columns, |column, [sum]| pivot_row.push_nonzero(column, sum));
                accumulator.clear(num_columns);
            } else {
                for (row, multiplier) in rows() {
                    accumulator.add_multiple(matrix.active_row(row).iter().map(Nonzero::pair), [multiplier]);
                }
                accumulator.drain(|column, [sum]| pivot_row.push_nonzero(column, sum));
            }
        });
    }

    /// Computes the tableau column of a variable. Its companion is `B^-1` times the inverse row, which holds the inner
    /// products of that row with the others.
    pub(super) fn compute_pivot_column(&mut self, entering: Col) {
        let column = self.problem.matrix.column(entering).iter().map(Nonzero::pair);
        self.factor.ftran_entering(column, &self.inverse_row, &mut self.workspace, &mut self.pivot_column);
    }

    pub(super) fn pivot_column_at(&self, position: Position) -> f64 {
        self.pivot_column.iter().find(|entry| entry.position == position).map_or(0.0, |entry| entry.value)
    }

    /// Compares the two computations of a pivot element, and notes what follows from a difference.
    pub(super) fn check_pivot(&mut self, pivot: &Pivot) -> PivotCheck {
        let size = pivot.in_row.abs().min(pivot.in_column.abs());
        let difference = (pivot.in_row - pivot.in_column).abs();
        if self.factor.num_updates() == 0 {
            if difference < tolerances::FRESH_PIVOT_AGREEMENT * size {
                return PivotCheck::Accept;
            }
            self.statistics.rejected_pivots += 1;
            self.raise_threshold();
            return PivotCheck::Reject;
        }
        if difference < tolerances::PIVOT_AGREEMENT * size {
            if size >= tolerances::DOUBTFUL_PIVOT {
                return PivotCheck::Accept;
            }
            self.known.factors = false;
        } else {
            self.distrust_factors();
        }
        PivotCheck::Refactorise
    }

    /// Changes the basis, and updates the values, reduced costs, weights and factors. The weights follow Forrest and
    /// Goldfarb, "Steepest-edge simplex algorithms for linear programming".
    pub(super) fn change_basis(&mut self, pivot: &Pivot) {
        let &Pivot { entering, position, leaving_state, in_row, in_column } = pivot;
        let leaving = self.basic_variables[position];
        debug_assert!(self.states[entering].is_active(), "{entering:?} cannot enter");
        debug_assert_eq!(leaving_state, leaving_state.fitted_to(self.bounds[leaving]), "{leaving:?} lacks that bound");
        debug_assert!(in_row * in_column > 0.0, "the row and the column disagree on the pivot");
        let step = (self.basics[position].value - leaving_state.value(self.bounds[leaving])) / in_column;
        let entering_value = self.nonbasic_value(entering) + step;
        self.objective += step * self.reduced_costs[entering];

        let dual_step = self.reduced_costs[entering] / in_row;
        if dual_step != 0.0 {
            for entry in self.pivot_row.iter() {
                self.reduced_costs[entry.index()] -= dual_step * entry.value();
            }
        }
        self.reduced_costs[entering] = 0.0;
        self.reduced_costs[leaving] = -dual_step;

        let entering_weight = self.basics[position].weight / (in_column * in_column);
        let overlap_factor = -2.0 / in_column;
        for entry in self.pivot_column.iter() {
            let basic = &mut self.basics[entry.position];
            basic.value -= step * entry.value;
            let change = entry.value * (entry.value * entering_weight + overlap_factor * entry.companion);
            basic.weight = larger(tolerances::LEAST_WEIGHT, basic.weight + change);
            self.leaving_ranking.set(entry.position, basic.merit());
        }

        self.set_state(leaving, leaving_state);
        self.set_state(entering, State::Basic);
        self.basic_variables[position] = entering;
        self.positions[entering] = position;
        self.basics[position].value = entering_value;
        self.basics[position].weight = larger(tolerances::LEAST_WEIGHT, entering_weight);
        self.load_position(position);
        self.factor.update(position, in_column, &self.workspace);
        self.known.duals = false;
    }
}
