//! The steps that a primal and a dual pivot share: a row and a column of the tableau, and the change of basis.

use super::ranking::larger;
use super::{Simplex, State};
use crate::matrix::Nonzero;
use crate::sparse::Entry;
use crate::tolerances;

#[derive(Clone, Copy, Debug)]
pub(super) struct ColumnEntry {
    pub(super) position: usize,
    /// The entry of `B^-1 a` for the entering column `a`.
    pub(super) value: f64,
    /// The inner product of this position's row of `B^-1` with the leaving one.
    pub(super) overlap: f64,
}

/// A change of basis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pivot {
    pub(super) entering: usize,
    pub(super) position: usize,
    /// Where the leaving variable comes to rest.
    pub(super) leaving_state: State,
    /// The pivot element, as the row and as the column give it.
    pub(super) in_row: f64,
    pub(super) in_column: f64,
}

/// What to do with a pivot, in view of its accuracy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Accept,
    Refactorise,
    Reject,
}

impl Simplex {
    /// Computes a row of `B^-1` and returns its squared norm.
    pub(super) fn compute_inverse_row(&mut self, position: usize) -> f64 {
        self.inverse_row.clear();
        let mut norm = 0.0;
        self.factor.solve_leaving(position, &mut self.workspace, |row, value| {
            self.inverse_row.push(Entry::new(row, value));
            norm += value * value;
        });
        norm
    }

    /// A row of `B^-1`, for callers outside a solve.
    pub(crate) fn inverse_row(&mut self, position: usize) -> &[Entry] {
        if !self.known.factors {
            self.ensure_factors();
        }
        self.compute_inverse_row(position);
        &self.inverse_row
    }

    /// Multiplies the inverse row with the active columns, row by row.
    pub(super) fn compute_pivot_row(&mut self) {
        let matrix = &self.problem.matrix;
        self.pivot_row.clear();
        for (row, multiplier) in self.inverse_row.iter().map(|entry| entry.pair()) {
            self.row_accumulator.add_multiple(matrix.active_row(row).iter().map(Nonzero::pair), [multiplier]);
            let logical = matrix.num_columns() + row;
            if self.states[logical].is_active() {
                self.pivot_row.push(Entry::new(logical, multiplier));
            }
        }
        self.row_accumulator.drain(|column, [value]| {
            if value.abs() > tolerances::DROP {
                self.pivot_row.push(Entry::new(column, value));
            }
        });
    }

    /// Computes the tableau column of a variable, and its overlaps with the inverse row.
    pub(super) fn compute_pivot_column(&mut self, entering: usize) {
        self.pivot_column.clear();
        self.factor.solve_entering(
            self.problem.matrix.column(entering).iter().map(Nonzero::pair),
            self.inverse_row.iter().map(|entry| entry.pair()),
            &mut self.workspace,
            |position, [value, overlap]| self.pivot_column.push(ColumnEntry { position, value, overlap }),
        );
    }

    pub(super) fn pivot_column_at(&self, position: usize) -> f64 {
        self.pivot_column.iter().find(|entry| entry.position == position).map_or(0.0, |entry| entry.value)
    }

    /// Compares the two computations of a pivot element, and notes what follows from a difference.
    pub(super) fn judge(&mut self, pivot: &Pivot) -> Verdict {
        let size = pivot.in_row.abs().min(pivot.in_column.abs());
        let difference = (pivot.in_row - pivot.in_column).abs();
        if self.factor.num_updates() == 0 {
            if difference < tolerances::FRESH_PIVOT_AGREEMENT * size {
                return Verdict::Accept;
            }
            self.statistics.rejected_pivots += 1;
            self.raise_caution();
            return Verdict::Reject;
        }
        if difference < tolerances::PIVOT_AGREEMENT * size {
            if size >= tolerances::DOUBTFUL_PIVOT {
                return Verdict::Accept;
            }
            self.known.factors = false;
        } else {
            self.distrust_factors();
        }
        Verdict::Refactorise
    }

    /// Changes the basis, and updates the values, reduced costs, weights and factors. The weights follow Forrest and
    /// Goldfarb, "Steepest-edge simplex algorithms for linear programming".
    pub(super) fn exchange(&mut self, pivot: &Pivot) {
        let &Pivot { entering, position, leaving_state, in_row, in_column } = pivot;
        let leaving = self.basic_variables[position] as usize;
        let step = (self.basics[position].value - leaving_state.value(self.bounds[leaving])) / in_column;
        let entering_value = self.nonbasic_value(entering) + step;
        self.objective += step * self.reduced_costs[entering];

        let dual_step = self.reduced_costs[entering] / in_row;
        if dual_step != 0.0 {
            for entry in &self.pivot_row {
                self.reduced_costs[entry.index()] -= dual_step * entry.value();
            }
        }
        self.reduced_costs[entering] = 0.0;
        self.reduced_costs[leaving] = -dual_step;

        let entering_weight = self.basics[position].weight / (in_column * in_column);
        let overlap_factor = -2.0 / in_column;
        for entry in &self.pivot_column {
            let basic = &mut self.basics[entry.position];
            basic.value -= step * entry.value;
            let change = entry.value * (entry.value * entering_weight + overlap_factor * entry.overlap);
            basic.weight = larger(tolerances::LEAST_WEIGHT, basic.weight + change);
            self.leaving_ranking.set(entry.position, basic.merit());
        }

        self.set_state(leaving, leaving_state);
        self.set_state(entering, State::Basic);
        self.basic_variables[position] = entering as u32;
        self.positions[entering] = position as u32;
        self.basics[position].value = entering_value;
        self.basics[position].weight = larger(tolerances::LEAST_WEIGHT, entering_weight);
        self.load_position(position);
        self.factor.update(position, in_column, &self.workspace);
        self.known.duals = false;
    }
}
