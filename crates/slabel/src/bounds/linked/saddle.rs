//! A first-order solver for large sparse programs whose bound matters more than their last digits.
//!
//! It minimises a sum of x (x + 1) / 2 over some columns, subject to rows a x >= b or a x = b and to bounds on x,
//! by the primal-dual hybrid gradient method with Pock and Chambolle's diagonal steps and a reflected Halpern anchor
//! (Lu and Yang). An iteration is one pass over the matrix. Whatever the multipliers are, the least value of the
//! Lagrangian over the box is a valid bound, so nothing rests on convergence. All data are integers.

use super::iteration::Iteration;
use crate::Stop;
use crate::bounds::fixed::{Fixed, to_fixed};

/// The weight follows the ratio of the dual to the primal move, as in Applegate and others, "Practical large-scale linear
/// programming using primal-dual hybrid gradient". Above 1 it slowed the bound, so it only ever favours the point.
const WEIGHT_DAMPING: f64 = 0.3;
const LEAST_WEIGHT: f64 = 0.05;
const LEAST_MOVE: f64 = 1e-6;

/// It keeps the step of a column in no row finite.
const LEAST_COLUMN_WEIGHT: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    /// The size to expect of the column's value, which sets its steps.
    pub(crate) scale: f64,
    /// Whether the column is an integer that costs x (x + 1) / 2. The others are free of cost.
    pub(crate) is_count: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct RowKind {
    pub(crate) rhs: f64,
    pub(crate) is_equation: bool,
    /// The size to expect of the row's multiplier, which sets the balance between primal and dual steps.
    pub(crate) scale: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) kind: RowKind,
    length: usize,
    pub(super) dual: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) column: u32,
    pub(super) value: f32,
}

/// The objective less the rows times their multipliers: `constant`, plus the costs, less `prices` times the columns.
pub(crate) struct Lagrangian {
    pub(crate) constant: Fixed,
    pub(crate) prices: Vec<Fixed>,
}

#[derive(Clone)]
pub(crate) struct SaddlePoint {
    /// How much longer the dual steps are than the scales alone would make them, and how much shorter the primal ones.
    weight: f64,
    pub(crate) columns: Vec<Column>,
    pub(crate) primal: Vec<f64>,
    rows: Vec<Row>,
    entries: Vec<Entry>,
}

fn dot(entries: &[Entry], x: &[f64]) -> f64 {
    entries.iter().map(|entry| f64::from(entry.value) * x[entry.column as usize]).sum()
}

/// Pairs each row with its entries.
fn with_entries<'a>(rows: &'a [Row], mut entries: &'a [Entry]) -> impl Iterator<Item = (&'a Row, &'a [Entry])> {
    rows.iter().map(move |row| {
        let (own, rest) = entries.split_at(row.length);
        entries = rest;
        (row, own)
    })
}

impl SaddlePoint {
    pub(crate) fn new(columns: Vec<Column>, start: Vec<f64>) -> Self {
        Self { weight: 1.0, columns, primal: start, rows: Vec::new(), entries: Vec::new() }
    }

    /// Adds a row whose coefficients are integers below 2^24, with a first guess at its multiplier.
    pub(crate) fn add_row(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, kind: RowKind, dual: f64) {
        let before = self.entries.len();
        self.entries.extend(terms.into_iter().map(|(j, value)| Entry { column: j as u32, value: value as f32 }));
        self.rows.push(Row { kind, length: self.entries.len() - before, dual });
    }

    pub(crate) fn num_entries(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn primal(&self) -> &[f64] {
        &self.primal
    }

    /// Drops the rows from `first` on that have no multiplier and more than `slack` to spare. Returns which stay.
    pub(crate) fn drop_idle_rows(&mut self, first: usize, slack: f64) -> Vec<bool> {
        let is_needed =
            |(row, entries): (&Row, _)| row.dual != 0.0 || dot(entries, &self.primal) < row.kind.rhs + slack;
        let stays: Vec<bool> = with_entries(&self.rows, &self.entries).skip(first).map(is_needed).collect();
        let mut read: usize = self.rows[..first].iter().map(|row| row.length).sum();
        let mut write = read;
        for (row, &stays) in self.rows.split_off(first).into_iter().zip(&stays) {
            if stays {
                self.entries.copy_within(read..read + row.length, write);
                write += row.length;
                self.rows.push(row);
            }
            read += row.length;
        }
        self.entries.truncate(write);
        stays
    }

    /// Moves the point into the columns' bounds, after a change of either.
    pub(crate) fn clamp(&mut self) {
        for (x, column) in self.primal.iter_mut().zip(&self.columns) {
            *x = x.clamp(column.lower, column.upper);
        }
    }

    /// Iterates from a fresh anchor at the present point, on the columns that are free and the rows that can still be
    /// violated.
    pub(crate) fn iterate(&mut self, iterations: usize, stop: Stop) {
        let (mut open, mut free_columns, mut open_rows) = (Self::new(Vec::new(), Vec::new()), Vec::new(), Vec::new());
        open.weight = self.weight;
        let mut places = vec![None; self.columns.len()];
        for (j, (column, x)) in self.columns.iter().zip(&self.primal).enumerate() {
            if column.lower < column.upper {
                places[j] = Some(free_columns.len() as u32);
                free_columns.push(j);
                open.columns.push(*column);
                open.primal.push(*x);
            }
        }
        for (i, (row, entries)) in with_entries(&self.rows, &self.entries).enumerate() {
            let (start, mut kind, mut least_activity) = (open.entries.len(), row.kind, 0.0);
            for &Entry { column, value } in entries {
                let Column { lower, upper, .. } = self.columns[column as usize];
                least_activity += f64::from(value) * if value > 0.0 { lower } else { upper };
                match places[column as usize] {
                    Some(column) => open.entries.push(Entry { column, value }),
                    None => kind.rhs -= f64::from(value) * lower,
                }
            }
            if kind.is_equation || least_activity < row.kind.rhs {
                open.rows.push(Row { kind, length: open.entries.len() - start, dual: row.dual });
                open_rows.push(i);
            } else {
                open.entries.truncate(start);
            }
        }

        open.iterate_on_all(iterations, stop);
        self.weight = open.weight;
        free_columns.into_iter().zip(open.primal).for_each(|(j, x)| self.primal[j] = x);
        self.rows.iter_mut().for_each(|row| row.dual = 0.0);
        open_rows.into_iter().zip(open.rows).for_each(|(i, row)| self.rows[i].dual = row.dual);
    }

    fn iterate_on_all(&mut self, iterations: usize, stop: Stop) {
        let (column_steps, row_steps) = self.steps();
        let columns = self.columns.iter().zip(&self.primal).zip(&column_steps);
        let rows = with_entries(&self.rows, &self.entries).zip(&row_steps);
        let mut iteration = Iteration::new(
            &Vec::from_iter(columns.map(|((&column, &x), &step)| (column, x, step))),
            &Vec::from_iter(rows.map(|((row, entries), &step)| (row, entries, step))),
        );
        iteration.run(iterations, stop);

        // The squares of the distances moved, in the norm of the steps.
        let (mut primal_move, mut dual_move) = (0.0, 0.0);
        for ((x, new), step) in self.primal.iter_mut().zip(iteration.primal()).zip(column_steps) {
            primal_move += (std::mem::replace(x, new) - new).powi(2) / step;
        }
        for (i, new) in iteration.duals() {
            dual_move += (std::mem::replace(&mut self.rows[i].dual, new) - new).powi(2) / row_steps[i];
        }
        if primal_move.min(dual_move).sqrt() > LEAST_MOVE {
            let ratio = (dual_move / primal_move).sqrt();
            self.weight = (self.weight * ratio.powf(WEIGHT_DAMPING)).clamp(LEAST_WEIGHT, 1.0);
        }
    }

    /// The step of each column and each row. Any positive scales of the rows and columns give convergent steps.
    fn steps(&self) -> (Vec<f64>, Vec<f64>) {
        let mut column_weights = vec![LEAST_COLUMN_WEIGHT; self.columns.len()];
        let mut row_steps = Vec::with_capacity(self.rows.len());
        for (row, entries) in with_entries(&self.rows, &self.entries) {
            let mut row_weight = 0.0;
            for entry in entries {
                let (j, size) = (entry.column as usize, f64::from(entry.value.abs()));
                column_weights[j] += size * row.kind.scale;
                row_weight += size * self.columns[j].scale;
            }
            row_steps.push(self.weight * row.kind.scale / row_weight.max(1.0));
        }
        let columns = self.columns.iter().zip(column_weights);
        (columns.map(|(column, weight)| column.scale / (weight * self.weight)).collect(), row_steps)
    }

    /// The multiplier of each row, rounded.
    pub(crate) fn multipliers(&self) -> impl Iterator<Item = Fixed> {
        self.rows.iter().map(|row| to_fixed(row.dual))
    }

    /// The Lagrangian of the rounded multipliers of some rows. It is exact.
    pub(crate) fn lagrangian(&self, is_priced: impl Fn(usize) -> bool) -> Lagrangian {
        let (mut constant, mut prices) = (0, vec![0; self.columns.len()]);
        for (i, ((row, entries), dual)) in with_entries(&self.rows, &self.entries).zip(self.multipliers()).enumerate() {
            debug_assert!(row.kind.is_equation || dual >= 0);
            if dual != 0 && is_priced(i) {
                constant += dual * Fixed::from(row.kind.rhs as i64);
                for entry in entries {
                    prices[entry.column as usize] += dual * Fixed::from(entry.value as i32);
                }
            }
        }
        Lagrangian { constant, prices }
    }

    /// The Lagrangian at the present point. It is no bound, but nears the optimum much sooner than one.
    pub(crate) fn estimate(&self) -> f64 {
        let counts = self.columns.iter().zip(&self.primal).filter(|(column, _)| column.is_count);
        let cost: f64 = counts.map(|(_, x)| (x.floor() + 1.0) * (x - x.floor() / 2.0)).sum();
        let rows = with_entries(&self.rows, &self.entries);
        cost + rows.map(|(row, entries)| row.dual * (row.kind.rhs - dot(entries, &self.primal))).sum::<f64>()
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        let columns = size_of_val(&self.columns[..]) + size_of_val(&self.primal[..]);
        columns + size_of_val(&self.rows[..]) + size_of_val(&self.entries[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::NEVER;

    #[test]
    fn ten_units_are_shared_under_a_cap_and_idle_rows_leave() {
        let mut program =
            SaddlePoint::new(vec![Column { lower: 0.0, upper: 10.0, scale: 10.0, is_count: true }; 2], vec![0.0; 2]);
        let at_least = |rhs| RowKind { rhs, is_equation: false, scale: 5.0 };
        program.add_row([(0, 1.0), (1, 1.0)], RowKind { is_equation: true, ..at_least(10.0) }, 0.0);
        program.add_row([(1, 1.0)], at_least(1.0), 0.0);
        program.add_row([(0, -1.0)], at_least(-3.0), 0.0);
        (0..10).for_each(|_| program.iterate(100, NEVER));
        assert!((program.estimate() - 34.0).abs() < 1e-3, "3 and 7 cost 6 + 28, not {}", program.estimate());
        assert_eq!(program.drop_idle_rows(1, 0.1), [false, true]);
        program.columns[0].upper = 0.0;
        program.clamp();
        (0..10).for_each(|_| program.iterate(100, NEVER));
        assert!((program.estimate() - 55.0).abs() < 1e-3 && program.multipliers().nth(1) == Some(0));
    }
}
