//! A program from which rows, columns and nonzeros can be removed cheaply.

use super::postsolve::Reduction;
use crate::problem::{Interval, Problem};
use crate::sparse::{Compressed, Lists, NONE};
use crate::{Column, Lp, Rows};

/// A removed nonzero stays in its lists with the value zero.
#[derive(Clone, Copy)]
pub(super) struct Triplet {
    pub(super) row: u32,
    pub(super) column: u32,
    pub(super) value: f64,
}

/// The rows or the columns.
pub(super) struct Lines {
    pub(super) bounds: Vec<Interval>,
    pub(super) is_present: Vec<bool>,
    pub(super) lengths: Vec<u32>,
    pub(super) triplets: Lists<u32>,
    count: usize,
}

impl Lines {
    fn new(bounds: Vec<Interval>, capacities: impl Iterator<Item = u32>) -> Self {
        let (count, mut triplets) = (bounds.len(), Lists::default());
        triplets.reset(capacities);
        Self { bounds, is_present: vec![true; count], lengths: vec![0; count], triplets, count }
    }

    pub(super) fn present(&self) -> impl Iterator<Item = usize> {
        (0..self.bounds.len()).filter(|&line| self.is_present[line])
    }
}

pub(super) struct Shrinking {
    pub(super) rows: Lines,
    pub(super) columns: Lines,
    pub(super) costs: Vec<f64>,
    pub(super) triplets: Vec<Triplet>,
    pub(super) reductions: Vec<Reduction>,
    /// Copies of rows and columns as they stood at a reduction.
    pub(super) saved: Compressed,
    /// Work space: for each row, a triplet or `NONE`.
    pub(super) triplet_in_row: Vec<u32>,
}

impl Shrinking {
    /// Copies a scaled problem. Rows are bounded by their activity here, not by their logical.
    pub(super) fn new(problem: &Problem) -> Self {
        let (matrix, (columns, logicals)) = (&problem.matrix, problem.bounds.split_at(problem.num_columns()));
        let rows = || (0..matrix.num_rows()).map(|row| matrix.row(row));
        let mut column_lengths = vec![0; columns.len()];
        rows().flatten().for_each(|nonzero| column_lengths[nonzero.index()] += 1);
        let row_bounds = logicals.iter().map(|bounds| bounds.times(-1.0)).collect();
        let mut program = Self {
            rows: Lines::new(row_bounds, rows().map(|row| row.len() as u32)),
            columns: Lines::new(columns.to_vec(), column_lengths.into_iter()),
            costs: problem.costs.clone(),
            triplets: Vec::with_capacity(matrix.num_nonzeros()),
            reductions: Vec::new(),
            saved: Compressed::default(),
            triplet_in_row: vec![NONE; matrix.num_rows()],
        };
        for (row, nonzeros) in rows().enumerate() {
            nonzeros.iter().for_each(|nonzero| program.insert(row, nonzero.index(), nonzero.value));
        }
        program
    }

    /// The number of rows and columns that remain.
    pub(super) fn size(&self) -> usize {
        self.rows.count + self.columns.count
    }

    fn line(&self, triplets: &[u32]) -> impl Iterator<Item = Triplet> {
        triplets.iter().map(|&triplet| self.triplets[triplet as usize]).filter(|triplet| triplet.value != 0.0)
    }

    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        self.line(self.rows.triplets.get(row)).map(|triplet| (triplet.column as usize, triplet.value))
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        self.line(self.columns.triplets.get(column)).map(|triplet| (triplet.row as usize, triplet.value))
    }

    pub(super) fn insert(&mut self, row: usize, column: usize, value: f64) {
        for (lines, line) in [(&mut self.rows, row), (&mut self.columns, column)] {
            lines.triplets.push(line, self.triplets.len() as u32);
            lines.lengths[line] += 1;
        }
        self.triplets.push(Triplet { row: row as u32, column: column as u32, value });
    }

    pub(super) fn erase(&mut self, triplet: u32) {
        let Triplet { row, column, value } = &mut self.triplets[triplet as usize];
        if std::mem::take(value) != 0.0 {
            self.rows.lengths[*row as usize] -= 1;
            self.columns.lengths[*column as usize] -= 1;
        }
    }

    pub(super) fn remove_row(&mut self, row: usize) {
        for place in 0..self.rows.triplets.len(row) {
            self.erase(self.rows.triplets.get(row)[place]);
        }
        self.rows.is_present[row] = false;
        self.rows.count -= 1;
    }

    /// Removes a column, and returns the index of its saved copy.
    pub(super) fn remove_column(&mut self, column: usize) -> usize {
        for place in 0..self.columns.triplets.len(column) {
            let triplet = self.columns.triplets.get(column)[place];
            let Triplet { row, value, .. } = self.triplets[triplet as usize];
            if value != 0.0 {
                self.saved.push(row as usize, value);
                self.erase(triplet);
            }
        }
        self.columns.is_present[column] = false;
        self.columns.count -= 1;
        self.saved.close();
        self.saved.len() - 1
    }

    /// Saves a copy of a row, and returns its index.
    pub(super) fn save_row(&mut self, row: usize) -> usize {
        let mut saved = std::mem::take(&mut self.saved);
        self.row(row).for_each(|(column, value)| saved.push(column, value));
        saved.close();
        self.saved = saved;
        self.saved.len() - 1
    }

    /// Subtracts `amount` times a saved column from the bounds of the rows that remain.
    pub(super) fn shift_rows(&mut self, saved: usize, amount: f64) {
        for (row, value) in self.saved.get(saved).iter().map(|entry| entry.pair()) {
            let bounds = &mut self.rows.bounds[row];
            *bounds = Interval::new(bounds.lower - amount * value, bounds.upper - amount * value);
        }
    }

    pub(super) fn to_lp(&self) -> Lp {
        let mut new_index = vec![0; self.costs.len()];
        self.columns.present().enumerate().for_each(|(new, old)| new_index[old] = new);
        let mut rows = Rows::new();
        for row in self.rows.present() {
            let Interval { lower, upper } = self.rows.bounds[row];
            rows.push(lower, upper, self.row(row).map(|(column, value)| (new_index[column], value)));
        }
        let column = |old: usize| (self.costs[old], self.columns.bounds[old]);
        Lp::new(self.columns.present().map(column).map(|(cost, own)| Column::new(cost, own.lower, own.upper)), &rows)
    }
}
