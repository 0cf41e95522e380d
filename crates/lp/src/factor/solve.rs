//! Solves with the basis (FTRAN, from rows to positions) and with its transpose (BTRAN, from positions to rows).
//!
//! Each solve has two forms, chosen by how dense its recent results were. The sparse form visits only the nonzeros, and
//! scatters each into the places that depend on it. The dense form runs through all entries of a factor in one
//! loop: it does more arithmetic, but has no branch to mispredict. Right-hand sides are (index, value) pairs, which may
//! repeat.

use super::{Factor, Update, Workspace};
use crate::index::{Idx, Position, Row, Slot};
use crate::sparse::{Entry, Packed, Scatter, dot};
use crate::tolerances::DROP;

/// The dense form is the faster one above this share of nonzeros.
const DENSE: f64 = 0.15;

/// A running mean of the share of nonzeros in one kind of result.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Density(f64);

impl Density {
    fn is_high(self) -> bool {
        self.0 > DENSE
    }

    fn record(&mut self, nonzeros: usize, size: usize) {
        const MEMORY: f64 = 0.8;
        self.0 = MEMORY * self.0 + (1.0 - MEMORY) * nonzeros as f64 / size.max(1) as f64;
    }
}

/// A nonzero of an entering column's solution.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ColumnEntry {
    pub(crate) position: Position,
    pub(crate) value: f64,
    /// The companion's solution in the same position.
    pub(crate) companion: f64,
}

#[inline]
fn is_significant<const LANES: usize>(value: [f64; LANES]) -> bool {
    value.iter().map(|lane| lane.abs()).sum::<f64>() > DROP
}

#[inline]
fn minus<const LANES: usize>(first: [f64; LANES], second: [f64; LANES]) -> [f64; LANES] {
    std::array::from_fn(|lane| first[lane] - second[lane])
}

#[inline]
fn times<const LANES: usize>(factor: f64, value: [f64; LANES]) -> [f64; LANES] {
    value.map(|lane| factor * lane)
}

impl Factor {
    /// Solves `B x = b`.
    pub(crate) fn ftran(
        &self,
        right_side: impl Iterator<Item = (Row, f64)>,
        work: &mut Workspace,
        result: &mut Packed<Entry<Position>>,
    ) {
        let (vector, density) = (&mut work.single, work.solution_density);
        vector.add_multiple(self.by_row_slot(right_side), [1.0]);
        self.solve_lower(vector, density);
        result.fill(self.size(), |result| {
            self.solve_upper(vector, density, |position, [value]| result.push_nonzero(position, value))
        });
        work.solution_density.record(result.len(), self.size());
    }

    /// Solves for an entering column, and prepares the update that brings it in. A second right-hand side rides along.
    pub(crate) fn ftran_entering(
        &self,
        column: impl Iterator<Item = (Row, f64)>,
        companion: &[Entry<Row>],
        work: &mut Workspace,
        result: &mut Packed<ColumnEntry>,
    ) {
        let (vector, density) = (&mut work.pair, work.entering_density);
        vector.add_multiple(self.by_row_slot(column), [1.0, 0.0]);
        vector.add_multiple(self.by_row_slot(companion.iter().map(|entry| entry.pair())), [0.0, 1.0]);
        self.solve_lower(vector, density);
        work.spike.fill(self.size(), |spike| {
            if density.is_high() {
                vector.scan(self.num_slots(), |slot, [value, _]| spike.push_nonzero(slot, value));
            } else {
                vector.for_each(|slot, [value, _]| spike.push_nonzero(slot, value));
            }
        });
        let mut nonzeros = 0;
        result.fill(self.size(), |result| {
            self.solve_upper(vector, density, |position, [value, companion]| {
                result.push_if(value.abs() > DROP, ColumnEntry { position, value, companion });
                nonzeros += usize::from(is_significant([value, companion]));
            });
        });
        work.entering_density.record(nonzeros, self.size());
    }

    /// Solves `B'y = c`. The result is sorted by row.
    pub(crate) fn btran(
        &self,
        right_side: impl Iterator<Item = (Position, f64)>,
        work: &mut Workspace,
        result: &mut Packed<Entry<Row>>,
    ) {
        let by_slot = right_side.map(|(position, value)| (self.slot_of_position[position], value));
        work.single.add_multiple(by_slot, [1.0]);
        self.btran_from(0, work.dual_density, work, result);
        work.dual_density.record(result.len(), self.size());
    }

    /// Computes a row of `B^-1`, sorted, and prepares the update in which that position leaves.
    pub(crate) fn btran_leaving(&self, position: Position, work: &mut Workspace, result: &mut Packed<Entry<Row>>) {
        let slot = self.slot_of_position[position];
        work.single.add(slot, [1.0]);
        self.btran_from(slot.index(), work.leaving_density, work, result);
        work.leaving_density.record(result.len(), self.size());
    }

    fn slot_opened_by(&self, update: Update) -> Slot {
        Slot::new(self.size() + update.index())
    }

    fn by_row_slot(&self, terms: impl Iterator<Item = (Row, f64)>) -> impl Iterator<Item = (Slot, f64)> {
        terms.map(|(row, value)| (self.slot_of_row[row], value))
    }

    /// Applies `R L^-1`.
    fn solve_lower<const LANES: usize>(&self, vector: &mut Scatter<Slot, LANES>, density: Density) {
        if density.is_high() {
            let mut values = vector.unmarked();
            for (slot, entry) in self.lower_columns.owned_entries() {
                values[entry.index()] = minus(values[entry.index()], times(entry.value(), values[slot]));
            }
        } else {
            vector.ascend(self.first_lower_slot..self.size(), |vector, slot| {
                let value = vector.get(slot);
                if is_significant(value) {
                    vector.subtract_multiple(self.lower_columns.get(slot), value);
                }
            });
        }
        for (update, retired) in self.retired.enumerate() {
            let value = minus(vector.take(retired.index()), dot(self.row_etas.get(update), &vector.unmarked()));
            vector.put_if(is_significant(value), self.slot_opened_by(update), value);
        }
    }

    /// Applies `U^-1` and empties the vector. `emit` sees each position at most once, and may see zeros.
    #[inline]
    fn solve_upper<const LANES: usize>(
        &self,
        vector: &mut Scatter<Slot, LANES>,
        density: Density,
        mut emit: impl FnMut(Position, [f64; LANES]),
    ) {
        if density.is_high() {
            let (mut values, inverse_pivots) = (vector.unmarked(), self.inverse_pivots.view());
            for (slot, entry) in self.upper_columns.owned_entries().rev() {
                let factor = entry.value() * inverse_pivots[slot];
                values[entry.index()] = minus(values[entry.index()], times(factor, values[slot]));
            }
            for (position, &slot) in self.slot_of_position.enumerate() {
                emit(position, times(inverse_pivots[slot], values[slot]));
            }
            vector.clear(self.num_slots());
        } else {
            vector.drain_downwards(|vector, slot, value| {
                let value = value.map(|lane| lane * self.inverse_pivots[slot]);
                if is_significant(value) {
                    vector.subtract_multiple(self.upper_columns.get(slot), value);
                    emit(self.position_of_slot[slot], value);
                }
            });
        }
    }

    /// Solves with `B'` for a right-hand side that is zero before `first_slot`.
    fn btran_from(&self, first_slot: usize, density: Density, work: &mut Workspace, result: &mut Packed<Entry<Row>>) {
        let vector = &mut work.single;
        // Rows of `U^-1` stay sparse even where those of `B^-1` are dense.
        work.inverse_upper_row.fill(self.size(), |kept| {
            vector.ascend(first_slot..self.num_slots(), |vector, slot| {
                let value = vector.take(slot)[0] * self.inverse_pivots[slot];
                if value.abs() > DROP {
                    vector.unmarked()[slot] = [value];
                    vector.subtract_multiple(self.upper_rows.get(slot), [value]);
                    kept.push_nonzero(slot, value);
                }
            });
        });
        for (update, retired) in self.retired.enumerate().rev() {
            let value = vector.take(self.slot_opened_by(update));
            if is_significant(value) {
                vector.add(retired.index(), value);
                vector.subtract_multiple(self.row_etas.get(update), value);
            }
        }
        result.fill(self.size(), |result| {
            if density.is_high() {
                let mut values = vector.unmarked();
                for (slot, entry) in self.lower_rows.owned_entries().rev() {
                    values[entry.index()] = minus(values[entry.index()], times(entry.value(), values[slot]));
                }
                for (row, &slot) in self.slot_of_row.enumerate() {
                    result.push_nonzero(row, values[slot][0]);
                }
                vector.clear(self.num_slots());
            } else {
                vector.drain_downwards(|vector, slot, value| {
                    if is_significant(value) {
                        vector.subtract_multiple(self.lower_rows.get(slot), value);
                        work.by_row.add(self.row_of_slot[slot], value);
                    }
                });
                work.by_row.drain(|row, [value]| result.push_nonzero(row, value));
            }
        });
    }
}
