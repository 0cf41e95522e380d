//! The triangular part of a basis: pivots that are alone in their column or row, and so cause no fill.

use super::Factor;
use crate::matrix::{Matrix, Nonzero};
use crate::sparse::{Lists, NONE, footprint, refill};
use crate::tolerances;

#[derive(Clone, Debug, Default)]
pub(super) struct Singletons {
    /// Entries in rows without a pivot, for each position; and in positions without a pivot, for each row.
    position_counts: Vec<u32>,
    row_counts: Vec<u32>,
    positions_in_row: Lists<u32>,
    queue: Vec<u32>,
}

footprint!(Singletons: position_counts, row_counts, positions_in_row, queue);

impl Singletons {
    pub(super) fn eliminate(&mut self, factor: &mut Factor, matrix: &Matrix, basic: &[u32]) {
        for (position, &variable) in basic.iter().enumerate() {
            if let Some(row) = (variable as usize).checked_sub(matrix.num_columns()) {
                factor.close_slot(row, position, 1.0);
            }
        }
        self.count(factor, matrix, basic);
        self.eliminate_columns(factor, matrix, basic);
        factor.first_lower_slot = factor.row_of_slot.len();
        self.eliminate_rows(factor, matrix, basic);
    }

    fn count(&mut self, factor: &Factor, matrix: &Matrix, basic: &[u32]) {
        refill(&mut self.position_counts, basic.len(), 0);
        refill(&mut self.row_counts, matrix.num_rows(), 0);
        let open_positions = || (0..basic.len()).filter(|&position| !factor.has_pivot_in_position(position));
        let rows_of = |position: usize| matrix.column(basic[position] as usize).iter().map(Nonzero::index);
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
                self.positions_in_row.push(row, position as u32);
            }
        }
    }

    fn eliminate_columns(&mut self, factor: &mut Factor, matrix: &Matrix, basic: &[u32]) {
        self.queue.clear();
        self.queue.extend((0..basic.len() as u32).filter(|&position| self.position_counts[position as usize] == 1));
        let mut next = 0;
        while let Some(&position) = self.queue.get(next) {
            next += 1;
            let column = matrix.column(basic[position as usize] as usize);
            let pivot = column.iter().find(|nonzero| !factor.has_pivot_in_row(nonzero.index()));
            let Some(pivot) = pivot.filter(|pivot| pivot.value.abs() >= tolerances::SINGULAR) else { continue };
            pivot_on(factor, position as usize, column, pivot);
            for &other in self.positions_in_row.get(pivot.index()) {
                self.position_counts[other as usize] -= 1;
                if self.position_counts[other as usize] == 1 {
                    self.queue.push(other);
                }
            }
        }
    }

    fn eliminate_rows(&mut self, factor: &mut Factor, matrix: &Matrix, basic: &[u32]) {
        self.queue.clear();
        let is_singleton = |row: usize| self.row_counts[row] == 1 && !factor.has_pivot_in_row(row);
        self.queue.extend((0..matrix.num_rows() as u32).filter(|&row| is_singleton(row as usize)));
        let mut next = 0;
        while let Some(&row) = self.queue.get(next) {
            next += 1;
            let mut positions = self.positions_in_row.get(row as usize).iter().map(|&position| position as usize);
            let Some(position) = positions.find(|&position| !factor.has_pivot_in_position(position)) else { continue };
            let column = matrix.column(basic[position] as usize);
            let pivot = column.iter().find(|nonzero| nonzero.index() == row as usize);
            let Some(pivot) = pivot.filter(|pivot| pivot.value.abs() >= tolerances::SINGULAR) else { continue };
            pivot_on(factor, position, column, pivot);
            for other in factor.lower_columns.get(factor.lower_columns.len() - 1) {
                self.row_counts[other.index()] -= 1;
                if self.row_counts[other.index()] == 1 {
                    self.queue.push(other.index() as u32);
                }
            }
        }
    }
}

/// Splits an unchanged column between `U`, for the rows that have a pivot, and `L`.
fn pivot_on(factor: &mut Factor, position: usize, column: &[Nonzero], pivot: &Nonzero) {
    for (row, value) in column.iter().map(Nonzero::pair) {
        match factor.slot_of_row[row] {
            NONE if row == pivot.index() => {}
            NONE => factor.lower_columns.push(row, value / pivot.value),
            slot => factor.upper_columns.push(slot as usize, value),
        }
    }
    factor.close_slot(pivot.index(), position, pivot.value);
}
