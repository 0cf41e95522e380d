//! Solves with the basis (from rows to positions) and with its transpose (from positions to rows).
//!
//! Each takes its right-hand side as (index, value) pairs, which may repeat, and hands every nonzero of the result to
//! a closure, once.

use super::{Factor, Workspace};
use crate::sparse::{Entry, Scatter};
use crate::tolerances::DROP;

#[inline]
fn is_significant<const LANES: usize>(value: [f64; LANES]) -> bool {
    value.iter().fold(0.0, |sum, lane| sum + lane.abs()) > DROP
}

impl Factor {
    /// Solves `B x = b`.
    pub(crate) fn solve(
        &self,
        right_side: impl Iterator<Item = (usize, f64)>,
        work: &mut Workspace,
        mut emit: impl FnMut(usize, f64),
    ) {
        work.single.add_multiple(self.by_row_slot(right_side), [1.0]);
        self.solve_lower(&mut work.single);
        self.solve_upper(&mut work.single, |position, [value]| emit(position, value));
    }

    /// Solves for an entering column, and prepares the update that brings it in. A second right-hand side rides along,
    /// and its solution is reported wherever the first is nonzero.
    pub(crate) fn solve_entering(
        &self,
        column: impl Iterator<Item = (usize, f64)>,
        companion: impl Iterator<Item = (usize, f64)>,
        work: &mut Workspace,
        mut emit: impl FnMut(usize, [f64; 2]),
    ) {
        work.pair.add_multiple(self.by_row_slot(column), [1.0, 0.0]);
        work.pair.add_multiple(self.by_row_slot(companion), [0.0, 1.0]);
        self.solve_lower(&mut work.pair);
        work.spike.clear();
        work.pair.for_each(|slot, [value, _]| {
            if value.abs() > DROP {
                work.spike.push(Entry::new(slot, value));
            }
        });
        self.solve_upper(&mut work.pair, |position, values| {
            if values[0].abs() > DROP {
                emit(position, values);
            }
        });
    }

    /// Solves `B'y = c`.
    pub(crate) fn solve_transposed(
        &self,
        right_side: impl Iterator<Item = (usize, f64)>,
        work: &mut Workspace,
        emit: impl FnMut(usize, f64),
    ) {
        let by_slot = right_side.map(|(position, value)| (self.slot_of_position[position] as usize, value));
        work.single.add_multiple(by_slot, [1.0]);
        self.solve_upper_transposed(0, &mut work.single, |_, _| {});
        self.solve_lower_transposed(&mut work.single, emit);
    }

    /// Computes a row of `B^-1`, and prepares the update in which that position leaves.
    pub(crate) fn solve_leaving(&self, position: usize, work: &mut Workspace, emit: impl FnMut(usize, f64)) {
        let slot = self.slot_of_position[position] as usize;
        work.single.add(slot, [1.0]);
        work.inverse_upper_row.clear();
        let keep = |slot, value| work.inverse_upper_row.push(Entry::new(slot, value));
        self.solve_upper_transposed(slot, &mut work.single, keep);
        self.solve_lower_transposed(&mut work.single, emit);
    }

    fn by_row_slot(&self, terms: impl Iterator<Item = (usize, f64)>) -> impl Iterator<Item = (usize, f64)> {
        terms.map(|(row, value)| (self.slot_of_row[row] as usize, value))
    }

    /// Applies `R L^-1`.
    fn solve_lower<const LANES: usize>(&self, vector: &mut Scatter<LANES>) {
        vector.ascend(self.first_lower_slot..self.size(), |vector, slot| {
            let value = vector.get(slot);
            if is_significant(value) {
                vector.subtract_multiple(self.lower_columns.get(slot), value);
            }
        });
        for (update, retired) in self.retired.iter().enumerate() {
            let (own, others) = (vector.take(retired.index()), vector.dot(self.row_etas.get(update)));
            let value = std::array::from_fn(|lane| own[lane] - others[lane]);
            if is_significant(value) {
                vector.add(self.size() + update, value);
            }
        }
    }

    fn solve_upper<const LANES: usize>(&self, vector: &mut Scatter<LANES>, mut emit: impl FnMut(usize, [f64; LANES])) {
        vector.drain_downwards(|vector, slot, value| {
            let value = value.map(|lane| lane * self.inverse_pivots[slot]);
            if is_significant(value) {
                vector.subtract_multiple(self.upper_columns.get(slot), value);
                emit(self.position_of_slot[slot] as usize, value);
            }
        });
    }

    fn solve_upper_transposed(&self, first_slot: usize, vector: &mut Scatter<1>, mut keep: impl FnMut(usize, f64)) {
        vector.ascend(first_slot..self.inverse_pivots.len(), |vector, slot| {
            let value = vector.take(slot)[0] * self.inverse_pivots[slot];
            if value.abs() > DROP {
                vector.add(slot, [value]);
                vector.subtract_multiple(self.upper_rows.get(slot), [value]);
                keep(slot, value);
            }
        });
    }

    /// Applies `(R L^-1)'`.
    fn solve_lower_transposed(&self, vector: &mut Scatter<1>, mut emit: impl FnMut(usize, f64)) {
        for (update, retired) in self.retired.iter().enumerate().rev() {
            let value = vector.take(self.size() + update);
            if is_significant(value) {
                vector.add(retired.index(), value);
                vector.subtract_multiple(self.row_etas.get(update), value);
            }
        }
        vector.drain_downwards(|vector, slot, value| {
            if is_significant(value) {
                vector.subtract_multiple(self.lower_rows.get(slot), value);
                emit(self.row_of_slot[slot] as usize, value[0]);
            }
        });
    }
}
