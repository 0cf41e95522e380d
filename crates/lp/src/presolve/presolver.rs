//! A program from which rows, columns and nonzeros can be removed cheaply.

use super::postsolve::Reduction;
use crate::index::{Col, Idx, IndexVec, Row, index_type, none};
use crate::problem::{Interval, Problem};
use crate::sparse::{Compressed, Lists};
use crate::{Column, Lp, Rows};

index_type! {
    pub(super) struct TripletId;
    /// A copy of a row as it stood at a reduction.
    pub(super) struct SavedRow;
    /// A copy of a column as it stood at a reduction.
    pub(super) struct SavedCol;
}

/// A removed nonzero stays in its lists with the value zero.
#[derive(Clone, Copy)]
pub(super) struct Triplet {
    pub(super) row: Row,
    pub(super) column: Col,
    pub(super) value: f64,
}

/// The rows or the columns.
pub(super) struct Lines<I> {
    pub(super) bounds: IndexVec<I, Interval>,
    pub(super) is_present: IndexVec<I, bool>,
    pub(super) lengths: IndexVec<I, u32>,
    pub(super) triplets: Lists<I, TripletId>,
    count: usize,
}

impl<I: Idx + Default> Lines<I> {
    fn new(bounds: IndexVec<I, Interval>, capacities: impl Iterator<Item = u32>) -> Self {
        let (count, mut triplets) = (bounds.len(), Lists::default());
        triplets.reset(capacities);
        Self { bounds, is_present: IndexVec::filled(count, true), lengths: IndexVec::filled(count, 0), triplets, count }
    }

    pub(super) fn present(&self) -> impl Iterator<Item = I> {
        self.is_present.indices().filter(|&line| self.is_present[line])
    }

    fn link(&mut self, line: I, triplet: TripletId) {
        self.triplets.push(line, triplet);
        self.lengths[line] += 1;
    }

    fn remove(&mut self, line: I) {
        debug_assert!(self.is_present[line] && self.lengths[line] == 0, "a line goes once, after its nonzeros");
        self.is_present[line] = false;
        self.count -= 1;
    }
}

pub(super) struct Presolver {
    pub(super) rows: Lines<Row>,
    pub(super) columns: Lines<Col>,
    pub(super) costs: IndexVec<Col, f64>,
    pub(super) triplets: IndexVec<TripletId, Triplet>,
    pub(super) reductions: Vec<Reduction>,
    pub(super) saved_rows: Compressed<SavedRow, Col>,
    pub(super) saved_columns: Compressed<SavedCol, Row>,
    /// Work space: for each row, a triplet or none.
    pub(super) triplet_in_row: IndexVec<Row, TripletId>,
}

impl Presolver {
    /// Copies a scaled problem. Rows are bounded by their activity here, not by their logical.
    pub(super) fn new(problem: &Problem) -> Self {
        let (matrix, (columns, logicals)) = (&problem.matrix, problem.bounds.split_at(problem.num_columns()));
        let mut column_lengths = IndexVec::filled(columns.len(), 0);
        for row in matrix.rows() {
            for nonzero in matrix.row(row) {
                column_lengths[nonzero.index()] += 1;
            }
        }
        let row_bounds = logicals.iter().map(|bounds| bounds.times(-1.0)).collect();
        let mut program = Self {
            rows: Lines::new(row_bounds, matrix.rows().map(|row| matrix.row(row).len() as u32)),
            columns: Lines::new(columns.to_vec().into(), column_lengths.iter().copied()),
            costs: problem.costs.clone(),
            triplets: Vec::with_capacity(matrix.num_nonzeros()).into(),
            reductions: Vec::new(),
            saved_rows: Compressed::default(),
            saved_columns: Compressed::default(),
            triplet_in_row: IndexVec::filled(matrix.num_rows(), none()),
        };
        for row in matrix.rows() {
            for nonzero in matrix.row(row) {
                program.insert(row, nonzero.index(), nonzero.value);
            }
        }
        program
    }

    /// The number of rows and columns that remain.
    pub(super) fn size(&self) -> usize {
        self.rows.count + self.columns.count
    }

    fn line(&self, triplets: &[TripletId]) -> impl Iterator<Item = Triplet> {
        triplets.iter().map(|&triplet| self.triplets[triplet]).filter(|triplet| triplet.value != 0.0)
    }

    pub(super) fn row(&self, row: Row) -> impl Iterator<Item = (Col, f64)> {
        self.line(self.rows.triplets.get(row)).map(|triplet| (triplet.column, triplet.value))
    }

    pub(super) fn column(&self, column: Col) -> impl Iterator<Item = (Row, f64)> {
        self.line(self.columns.triplets.get(column)).map(|triplet| (triplet.row, triplet.value))
    }

    pub(super) fn insert(&mut self, row: Row, column: Col, value: f64) {
        let triplet = self.triplets.push(Triplet { row, column, value });
        self.rows.link(row, triplet);
        self.columns.link(column, triplet);
    }

    pub(super) fn erase(&mut self, triplet: TripletId) {
        let Triplet { row, column, value } = &mut self.triplets[triplet];
        if std::mem::take(value) != 0.0 {
            self.rows.lengths[*row] -= 1;
            self.columns.lengths[*column] -= 1;
        }
    }

    pub(super) fn remove_row(&mut self, row: Row) {
        for place in 0..self.rows.triplets.len(row) {
            self.erase(self.rows.triplets.get(row)[place]);
        }
        self.rows.remove(row);
    }

    /// Removes a column, and returns the index of its saved copy.
    pub(super) fn remove_column(&mut self, column: Col) -> SavedCol {
        for place in 0..self.columns.triplets.len(column) {
            let triplet = self.columns.triplets.get(column)[place];
            let Triplet { row, value, .. } = self.triplets[triplet];
            if value != 0.0 {
                self.saved_columns.push(row, value);
                self.erase(triplet);
            }
        }
        self.columns.remove(column);
        self.saved_columns.close()
    }

    /// Saves a copy of a row, and returns its index.
    pub(super) fn save_row(&mut self, row: Row) -> SavedRow {
        for &triplet in self.rows.triplets.get(row) {
            let Triplet { column, value, .. } = self.triplets[triplet];
            if value != 0.0 {
                self.saved_rows.push(column, value);
            }
        }
        self.saved_rows.close()
    }

    /// Subtracts `amount` times a saved column from the bounds of the rows that remain.
    pub(super) fn shift_rows(&mut self, saved: SavedCol, amount: f64) {
        for (row, value) in self.saved_columns.get(saved).iter().map(|entry| entry.pair()) {
            let bounds = &mut self.rows.bounds[row];
            *bounds = Interval::new(bounds.lower - amount * value, bounds.upper - amount * value);
        }
    }

    pub(super) fn to_lp(&self) -> Lp {
        let mut new_index = IndexVec::filled(self.costs.len(), 0);
        for (new, old) in self.columns.present().enumerate() {
            new_index[old] = new;
        }
        let mut rows = Rows::new();
        for row in self.rows.present() {
            let Interval { lower, upper } = self.rows.bounds[row];
            rows.push(lower, upper, self.row(row).map(|(column, value)| (new_index[column], value)));
        }
        let column =
            |old: Col| Column::new(self.costs[old], self.columns.bounds[old].lower, self.columns.bounds[old].upper);
        Lp::new(self.columns.present().map(column), &rows)
    }
}
