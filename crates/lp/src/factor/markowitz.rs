//! Gaussian elimination of the nucleus, the part of a basis that singletons leave.
//!
//! Each pivot has a small Markowitz count `(r - 1)(c - 1)`, which bounds its fill, among the entries that are at least
//! a given share of their column's largest. The search looks at a few of the shortest lines only (Suhl and Suhl,
//! "Computing sparse LU factorizations for large-scale linear programming bases").

use super::buckets::Buckets;
use super::{Basis, Factor};
use crate::index::{Idx, IndexVec, Position, Row, Slot, index_type, none};
use crate::matrix::{Matrix, Nonzero};
use crate::sparse::{Entry, Lists, footprint};
use crate::tolerances;

/// The search ends after this many lines, once it has a pivot.
const LINES_SEARCHED: usize = 4;
/// Room in each line for fill.
const SPARE_ENTRIES: u32 = 4;

index_type! {
    /// A row, numbered within the nucleus.
    struct LocalRow;
    /// A column, numbered within the nucleus.
    struct LocalCol;
}

#[derive(Clone, Debug, Default)]
pub(super) struct Nucleus {
    basis_rows: IndexVec<LocalRow, Row>,
    positions: IndexVec<LocalCol, Position>,
    local_rows: IndexVec<Row, LocalRow>,
    /// The submatrix that remains: values by column, and the pattern by row.
    columns: Lists<LocalCol, Entry<LocalRow>>,
    rows: Lists<LocalRow, LocalCol>,
    largest_in_column: IndexVec<LocalCol, f64>,
    /// The entries that each column has left in eliminated rows.
    upper: Lists<LocalCol, Entry<Slot>>,
    columns_by_count: Buckets<LocalCol>,
    rows_by_count: Buckets<LocalRow>,
    /// The current column of `L`, packed and dense.
    multipliers: Vec<Entry<LocalRow>>,
    multiplier_of_row: IndexVec<LocalRow, f64>,
    /// For each row, the last column update that met it.
    visits: IndexVec<LocalRow, u32>,
    visit: u32,
    work: usize,
}

footprint!(Nucleus: basis_rows, positions, local_rows, columns, rows, largest_in_column, upper, columns_by_count,
    rows_by_count, multipliers, multiplier_of_row, visits);

#[derive(Clone, Copy)]
struct Candidate {
    row: LocalRow,
    column: LocalCol,
    fill: usize,
}

impl Nucleus {
    /// Pivots until no acceptable entry remains. Returns a measure of the work done.
    pub(super) fn eliminate(&mut self, factor: &mut Factor, matrix: &Matrix, basic: &Basis, threshold: f64) -> usize {
        let first_slot = factor.row_of_slot.len();
        if first_slot == matrix.num_rows().min(basic.len()) {
            return 0;
        }
        self.load(factor, matrix, basic);
        for _ in 0..self.basis_rows.len().min(self.positions.len()) {
            let Some(Candidate { row, column, .. }) = self.search(threshold) else { break };
            for nonzero in matrix.column(basic[self.positions[column]]) {
                let slot = factor.slot_of_row[nonzero.index()];
                if slot.index() < first_slot {
                    factor.upper_columns.push(slot, nonzero.value);
                }
            }
            self.pivot(factor, row, column);
        }
        self.work
    }

    fn load(&mut self, factor: &Factor, matrix: &Matrix, basic: &Basis) {
        self.basis_rows.clear();
        self.basis_rows.extend(matrix.rows().filter(|&row| !factor.has_pivot_in_row(row)));
        self.positions.clear();
        self.positions.extend(basic.indices().filter(|&position| !factor.has_pivot_in_position(position)));
        let (num_rows, num_columns) = (self.basis_rows.len(), self.positions.len());
        self.local_rows.refill(matrix.num_rows(), none());
        for (local, &row) in self.basis_rows.enumerate() {
            self.local_rows[row] = local;
        }
        let originals = || self.positions.iter().map(|&position| matrix.column(basic[position]));
        self.columns.reset(originals().map(|column| column.len() as u32 + SPARE_ENTRIES));
        self.upper.reset(std::iter::repeat_n(SPARE_ENTRIES, num_columns));
        self.largest_in_column.refill(num_columns, 0.0);
        let row_capacities = &mut self.visits;
        row_capacities.refill(num_rows, SPARE_ENTRIES);
        for (column, original) in self.positions.indices().zip(originals()) {
            for (row, value) in original.iter().map(Nonzero::pair) {
                let row = self.local_rows[row];
                if row != none() {
                    row_capacities[row] += 1;
                    self.columns.push(column, Entry::new(row, value));
                    self.largest_in_column[column] = self.largest_in_column[column].max(value.abs());
                }
            }
        }
        self.rows.reset(row_capacities.iter().copied());
        self.columns_by_count.reset(num_columns, num_rows.max(num_columns));
        self.rows_by_count.reset(num_rows, num_rows.max(num_columns));
        for column in self.positions.indices() {
            for entry in self.columns.get(column) {
                self.rows.push(entry.index(), column);
            }
            self.columns_by_count.insert(column, self.columns.len(column));
        }
        for row in self.basis_rows.indices() {
            self.rows_by_count.insert(row, self.rows.len(row));
        }
        self.multiplier_of_row.refill(num_rows, 0.0);
        self.visits.fill(0);
        self.visit = 0;
        self.work = 20 * num_columns;
    }

    fn search(&self, threshold: f64) -> Option<Candidate> {
        let is_stable = |column: LocalCol, entry: &Entry<LocalRow>| {
            entry.value().abs() >= (threshold * self.largest_in_column[column]).max(tolerances::SINGULAR)
        };
        let mut best = Candidate { row: none(), column: none(), fill: usize::MAX };
        let mut lines = 0;
        for count in 1..=self.basis_rows.len().max(self.positions.len()) {
            let mut suffices = |best: Candidate| {
                lines += 1;
                best.fill <= (count - 1) * (count - 1) || lines >= LINES_SEARCHED && best.fill < usize::MAX
            };
            for column in self.columns_by_count.with_count(count) {
                for entry in self.columns.get(column) {
                    let fill = (count - 1) * (self.rows.len(entry.index()) - 1);
                    if fill < best.fill && is_stable(column, entry) {
                        best = Candidate { row: entry.index(), column, fill };
                    }
                }
                if suffices(best) {
                    return Some(best);
                }
            }
            for row in self.rows_by_count.with_count(count) {
                for &column in self.rows.get(row) {
                    let entries = self.columns.get(column);
                    let fill = (count - 1) * (entries.len() - 1);
                    if fill < best.fill && entries.iter().any(|entry| entry.index() == row && is_stable(column, entry))
                    {
                        best = Candidate { row, column, fill };
                    }
                }
                if suffices(best) {
                    return Some(best);
                }
            }
        }
        (best.fill < usize::MAX).then_some(best)
    }

    fn pivot(&mut self, factor: &mut Factor, row: LocalRow, column: LocalCol) {
        let slot = Slot::new(factor.num_slots());
        self.columns_by_count.remove(column);
        self.rows_by_count.remove(row);
        let pivot = self.take_entry(row, column);
        self.multipliers.clear();
        for (other, value) in self.columns.get(column).iter().map(|entry| entry.pair()) {
            self.multipliers.push(Entry::new(other, value / pivot));
            self.multiplier_of_row[other] = value / pivot;
            self.rows.take(other, |&held| held == column);
            factor.multipliers.push(self.basis_rows[other], value / pivot);
        }
        for entry in self.upper.get(column) {
            factor.upper_columns.push(entry.index(), entry.value());
        }
        factor.close_slot(self.basis_rows[row], self.positions[column], pivot);

        for place in 0..self.rows.len(row) {
            let other = self.rows.get(row)[place];
            if other != column {
                let value = self.take_entry(row, other);
                self.upper.push(other, Entry::new(slot, value));
                self.subtract_multipliers(other, value);
                self.columns_by_count.insert(other, self.columns.len(other));
            }
        }
        for other in self.multipliers.iter().map(|entry| entry.index()) {
            self.multiplier_of_row[other] = 0.0;
            self.rows_by_count.insert(other, self.rows.len(other));
        }
    }

    fn take_entry(&mut self, row: LocalRow, column: LocalCol) -> f64 {
        self.columns.take(column, |entry| entry.index() == row).map_or(0.0, Entry::value)
    }

    /// Subtracts `factor` times the current column of `L` from a column.
    fn subtract_multipliers(&mut self, column: LocalCol, factor: f64) {
        self.visit += 1;
        let entries = self.columns.get_mut(column);
        self.work += 4 + entries.len() + self.multipliers.len();
        let (multiplier_of_row, mut visits) = (self.multiplier_of_row.view(), self.visits.view_mut());
        let (mut kept, mut largest) = (0, 0.0);
        for place in 0..entries.len() {
            let row = entries[place].index();
            let value = entries[place].value() - factor * multiplier_of_row[row];
            visits[row] = self.visit;
            if value.abs() > tolerances::DROP {
                entries[kept] = Entry::new(row, value);
                kept += 1;
                largest = if value.abs() > largest { value.abs() } else { largest };
            } else {
                self.rows.take(row, |&held| held == column);
            }
        }
        self.columns.truncate(column, kept);
        for (row, multiplier) in self.multipliers.iter().map(|entry| entry.pair()) {
            if visits[row] != self.visit {
                self.columns.push(column, Entry::new(row, -factor * multiplier));
                self.rows.push(row, column);
                largest = f64::max(largest, (factor * multiplier).abs());
            }
        }
        self.largest_in_column[column] = largest;
    }
}
