//! A first-order solver for large sparse programs whose bound matters more than their last digits.
//!
//! It minimises a sum of x (x + 1) / 2 over some columns, subject to rows a x >= b or a x = b and to 0 <= x <= upper,
//! by the primal-dual hybrid gradient method with Pock and Chambolle's diagonal steps and a reflected Halpern anchor
//! (Lu and Yang). An iteration is one pass over the matrix. Whatever the multipliers are, the least value of the
//! Lagrangian over the box is a valid bound, so nothing rests on convergence. All data are integers.

use super::fixed::{Fixed, ONE, to_fixed};
use crate::Stop;

#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub(crate) upper: f64,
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
struct Row {
    kind: RowKind,
    length: usize,
    dual: f64,
}

#[derive(Clone, Copy)]
struct Entry {
    column: u32,
    value: f32,
}

pub(crate) struct SaddlePoint {
    columns: Vec<Column>,
    primal: Vec<f64>,
    rows: Vec<Row>,
    entries: Vec<Entry>,
}

/// One coordinate of the iteration.
#[derive(Clone, Copy)]
struct Coordinate {
    value: f64,
    anchor: f64,
    step: f64,
}

impl Coordinate {
    fn at(value: f64, step: f64) -> Self {
        Self { value, anchor: value, step }
    }

    /// Reflects the value in `stepped`, pulls it towards the anchor, and returns the reflection.
    #[inline]
    fn advance(&mut self, stepped: f64, pull: f64) -> f64 {
        let reflected = 2.0 * stepped - self.value;
        self.value = reflected + pull * (self.anchor - reflected);
        reflected
    }
}

fn dot(entries: &[Entry], x: &[f64]) -> f64 {
    entries.iter().map(|entry| f64::from(entry.value) * x[entry.column as usize]).sum()
}

fn scatter(entries: &[Entry], factor: f64, sums: &mut [f64]) {
    if factor != 0.0 {
        entries.iter().for_each(|entry| sums[entry.column as usize] += factor * f64::from(entry.value));
    }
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
        Self { columns, primal: start, rows: Vec::new(), entries: Vec::new() }
    }

    /// Adds a row whose coefficients are integers below 2^24, with a first guess at its multiplier.
    pub(crate) fn add_row(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, kind: RowKind, dual: f64) {
        let before = self.entries.len();
        self.entries.extend(terms.into_iter().map(|(j, value)| Entry { column: j as u32, value: value as f32 }));
        self.rows.push(Row { kind, length: self.entries.len() - before, dual });
    }

    pub(crate) fn num_rows(&self) -> usize {
        self.rows.len()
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

    /// Iterates from a fresh anchor at the present point.
    pub(crate) fn iterate(&mut self, iterations: usize, stop: Stop) {
        let (mut xs, mut ys) = self.coordinates();
        let mut prices = vec![0.0; xs.len()];
        with_entries(&self.rows, &self.entries).for_each(|(row, entries)| scatter(entries, row.dual, &mut prices));
        let mut reflected = vec![0.0; xs.len()];
        let mut duals: Vec<f64> = self.rows.iter().map(|row| row.dual).collect();
        for iteration in (0..iterations).take_while(|_| !stop()) {
            let pull = 1.0 / (iteration + 2) as f64;
            for (j, (x, column)) in xs.iter_mut().zip(&self.columns).enumerate() {
                let moved = x.value + x.step * std::mem::take(&mut prices[j]);
                let stepped = if column.is_count { (moved - x.step / 2.0) / (1.0 + x.step) } else { moved };
                self.primal[j] = stepped.max(0.0).min(column.upper);
                reflected[j] = x.advance(self.primal[j], pull);
            }
            for ((y, dual), (row, entries)) in
                ys.iter_mut().zip(&mut duals).zip(with_entries(&self.rows, &self.entries))
            {
                let moved = y.value + y.step * (row.kind.rhs - dot(entries, &reflected));
                *dual = if row.kind.is_equation { moved } else { moved.max(0.0) };
                y.advance(*dual, pull);
                scatter(entries, y.value, &mut prices);
            }
        }
        self.rows.iter_mut().zip(duals).for_each(|(row, dual)| row.dual = dual);
    }

    /// The present point with its step sizes. Any positive scales of the rows and columns give convergent steps.
    fn coordinates(&self) -> (Vec<Coordinate>, Vec<Coordinate>) {
        let mut column_weights = vec![f64::MIN_POSITIVE; self.columns.len()];
        let mut ys = Vec::with_capacity(self.rows.len());
        for (row, entries) in with_entries(&self.rows, &self.entries) {
            let mut row_weight = 0.0;
            for entry in entries {
                let (j, size) = (entry.column as usize, f64::from(entry.value.abs()));
                column_weights[j] += size * row.kind.scale;
                row_weight += size * self.columns[j].upper;
            }
            ys.push(Coordinate::at(row.dual, row.kind.scale / row_weight.max(1.0)));
        }
        let steps = self.columns.iter().zip(column_weights).map(|(column, weight)| column.upper / weight);
        (self.primal.iter().zip(steps).map(|(&x, step)| Coordinate::at(x, step)).collect(), ys)
    }

    /// The least value of the Lagrangian at the present multipliers, once they are rounded. It is exact.
    pub(crate) fn bound(&self) -> Fixed {
        let mut prices: Vec<Fixed> = vec![0; self.columns.len()];
        let mut bound = 0;
        for (row, entries) in with_entries(&self.rows, &self.entries) {
            let dual = to_fixed(row.dual);
            debug_assert!(row.kind.is_equation || dual >= 0);
            bound += dual * Fixed::from(row.kind.rhs as i64);
            for entry in entries {
                prices[entry.column as usize] += dual * Fixed::from(entry.value as i32);
            }
        }
        for (column, price) in self.columns.iter().zip(prices) {
            let upper = Fixed::from(column.upper as i64);
            if column.is_count {
                // The j-th unit costs j, and is taken if its price is more.
                let x = (price / ONE).clamp(0, upper);
                bound += ONE * x * (x + 1) / 2 - price * x;
            } else {
                bound -= price.max(0) * upper;
            }
        }
        bound
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::NEVER;

    #[test]
    fn ten_units_are_shared_under_a_cap_and_idle_rows_leave() {
        let mut program = SaddlePoint::new(vec![Column { upper: 10.0, is_count: true }; 2], vec![0.0; 2]);
        let at_least = |rhs| RowKind { rhs, is_equation: false, scale: 5.0 };
        program.add_row([(0, 1.0), (1, 1.0)], RowKind { is_equation: true, ..at_least(10.0) }, 0.0);
        program.add_row([(1, 1.0)], at_least(1.0), 0.0);
        program.add_row([(0, -1.0)], at_least(-3.0), 0.0);
        (0..10).for_each(|_| program.iterate(100, NEVER));
        let near_34 = 34 * ONE - ONE / 1000..=34 * ONE;
        assert!(near_34.contains(&program.bound()), "3 and 7 cost 6 + 28, not {}", program.bound());
        assert_eq!(program.drop_idle_rows(1, 0.1), [false, true]);
        assert!(near_34.contains(&program.bound()));
    }
}
