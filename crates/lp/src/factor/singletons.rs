//! The triangular part of a basis: pivots that are alone in their column or row, and so cause no fill.

use super::{Basis, Factor};
use crate::index::{IndexVec, Position, Row};
use crate::matrix::{Matrix, Nonzero};
use crate::sparse::{Lists, footprint};
use crate::tolerances;

#[derive(Clone, Debug, Default)]
pub(super) struct Singletons {
    /// Entries in rows without a pivot, for each position; and in positions without a pivot, for each row.
    position_counts: IndexVec<Position, u32>,
    row_counts: IndexVec<Row, u32>,
    positions_in_row: Lists<Row, Position>,
    position_queue: Vec<Position>,
    row_queue: Vec<Row>,
}

footprint!(Singletons: position_counts, row_counts, positions_in_row, position_queue, row_queue);

impl Singletons {
    pub(super) fn eliminate(&mut self, factor: &mut Factor, matrix: &Matrix, basic: &Basis) {
        for (position, &variable) in basic.enumerate() {
            if let Some(row) = matrix.row_of_logical(variable) {
                factor.close_slot(row, position, 1.0);
            }
        }
        self.count(factor, matrix, basic);
        self.eliminate_columns(factor, matrix, basic);
        factor.first_lower_slot = factor.row_of_slot.len();
        self.eliminate_rows(factor, matrix, basic);
    }

    fn count(&mut self, factor: &Factor, matrix: &Matrix, basic: &Basis) {
        self.position_counts.refill(basic.len(), 0);
        self.row_counts.refill(matrix.num_rows(), 0);
        let open_positions = || basic.indices().filter(|&position| !factor.has_pivot_in_position(position));
        let rows_of = |position: Position| matrix.column(basic[position]).iter().map(Nonzero::index);
        for position in open_positions() {
            for row in rows_of(position) {
                let is_open = u32::from(!factor.has_pivot_in_row(row));
                self.row_counts[row] += is_open;
                self.position_counts[position] += is_open;
            }
        }
        self.positions_in_row.reset(self.row_counts.iter().copied());
        for position in open_positions() {
            for row in rows_of(position).filter(|&row| !factor.has_pivot_in_row(row)) {
                self.positions_in_row.push(row, position);
            }
        }
    }

    fn eliminate_columns(&mut self, factor: &mut Factor, matrix: &Matrix, basic: &Basis) {
        self.position_queue.clear();
        self.position_queue.extend(basic.indices().filter(|&position| self.position_counts[position] == 1));
        let mut next = 0;
        while let Some(&position) = self.position_queue.get(next) {
            next += 1;
            let column = matrix.column(basic[position]);
            let pivot = column.iter().find(|nonzero| !factor.has_pivot_in_row(nonzero.index()));
            let Some(pivot) = pivot.filter(|pivot| pivot.value.abs() >= tolerances::SINGULAR) else { continue };
            pivot_on(factor, position, column, pivot);
            for &other in self.positions_in_row.get(pivot.index()) {
                self.position_counts[other] -= 1;
                if self.position_counts[other] == 1 {
                    self.position_queue.push(other);
                }
            }
        }
    }

    fn eliminate_rows(&mut self, factor: &mut Factor, matrix: &Matrix, basic: &Basis) {
        self.row_queue.clear();
        let is_singleton = |row: Row| self.row_counts[row] == 1 && !factor.has_pivot_in_row(row);
        self.row_queue.extend(matrix.rows().filter(|&row| is_singleton(row)));
        let mut next = 0;
        while let Some(&row) = self.row_queue.get(next) {
            next += 1;
            let mut positions = self.positions_in_row.get(row).iter().copied();
            let Some(position) = positions.find(|&position| !factor.has_pivot_in_position(position)) else { continue };
            let column = matrix.column(basic[position]);
            let pivot = column.iter().find(|nonzero| nonzero.index() == row);
            let Some(pivot) = pivot.filter(|pivot| pivot.value.abs() >= tolerances::SINGULAR) else { continue };
            pivot_on(factor, position, column, pivot);
            for other in factor.multipliers.get(factor.slot_of_row[row]) {
                self.row_counts[other.index()] -= 1;
                if self.row_counts[other.index()] == 1 {
                    self.row_queue.push(other.index());
                }
            }
        }
    }
}

/// Splits an unchanged column between `U`, for the rows that have a pivot, and `L`.
fn pivot_on(factor: &mut Factor, position: Position, column: &[Nonzero<Row>], pivot: &Nonzero<Row>) {
    for (row, value) in column.iter().map(Nonzero::pair) {
        if factor.has_pivot_in_row(row) {
            factor.upper_columns.push(factor.slot_of_row[row], value);
        } else if row != pivot.index() {
            factor.multipliers.push(row, value / pivot.value);
        }
    }
    factor.close_slot(pivot.index(), position, pivot.value);
}
