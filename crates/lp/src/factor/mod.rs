//! The factors `B = L R^-1 U` of a basis, where `R` holds one row transformation for each Forrest-Tomlin update.
//!
//! Everything is stored by *slot*, the order of the pivots, so `L` and `U` are triangular as they stand. An update
//! retires the slot of the leaving column and opens a new last slot. Nothing is deleted: a retired slot has a zero for
//! its inverse pivot, which silences whatever still reaches it. Updates only append, and so they can be undone.

mod buckets;
mod markowitz;
mod singletons;
mod solve;
#[cfg(test)]
mod tests;
mod update;

use crate::index::{Col, Idx, IndexVec, Position, Row, Slot, index_type, none};
use crate::matrix::Matrix;
use crate::sparse::{Compressed, Entry, Lists, Packed, Scatter, footprint};
use markowitz::Nucleus;
use singletons::Singletons;
pub(crate) use solve::ColumnEntry;
use solve::Density;
pub(crate) use update::Checkpoint;

/// Slots are reserved for this many updates at most.
const MOST_UPDATES: usize = 1000;
/// Room in each row of `U` for the entries that updates bring.
const SPARE_ROW_ENTRIES: u32 = 2;

index_type! {
    /// An update since the last factorisation.
    struct Update;
}

/// The variable in each position.
pub(crate) type Basis = IndexVec<Position, Col>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Factor {
    slot_of_row: IndexVec<Row, Slot>,
    row_of_slot: IndexVec<Slot, Row>,
    slot_of_position: IndexVec<Position, Slot>,
    position_of_slot: IndexVec<Slot, Position>,
    inverse_pivots: IndexVec<Slot, f64>,
    /// The slots before this one have no column in `L`.
    first_lower_slot: usize,
    /// The columns of `L` during the elimination, while their rows have no slots yet.
    multipliers: Compressed<Slot, Row>,
    lower_columns: Compressed<Slot, Slot>,
    lower_rows: Compressed<Slot, Slot>,
    upper_columns: Compressed<Slot, Slot>,
    upper_rows: Lists<Slot, Entry<Slot>>,
    /// The slots whose combination replaces the retired row.
    row_etas: Compressed<Update, Slot>,
    /// The slot that each update retired, and the inverse pivot that this had.
    retired: IndexVec<Update, Entry<Slot>>,
    update_limit: usize,
    /// Estimates of the cost of factorising, and of what the updates have added to the solves since.
    factorisation_work: usize,
    update_work: usize,
    fresh_upper_entries: usize,
}

footprint!(Factor: slot_of_row, row_of_slot, slot_of_position, position_of_slot, inverse_pivots, multipliers,
    lower_columns, lower_rows, upper_columns, upper_rows, row_etas, retired);

/// The memory that factorising and solving need between them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Workspace {
    singletons: Singletons,
    nucleus: Nucleus,
    counts: IndexVec<Slot, u32>,
    single: Scatter<Slot, 1>,
    pair: Scatter<Slot, 2>,
    /// Sorts a result by row, so that pricing reads the matrix in order.
    by_row: Scatter<Row, 1>,
    solution_density: Density,
    entering_density: Density,
    dual_density: Density,
    leaving_density: Density,
    /// The entering column after `L` and `R`, which the update makes a column of `U`.
    spike: Packed<Entry<Slot>>,
    /// The leaving position's row of `U^-1`, which the update makes a row of `R`.
    inverse_upper_row: Packed<Entry<Slot>>,
}

footprint!(Workspace: singletons, nucleus, counts, single, pair, by_row, spike, inverse_upper_row);

/// The columns given were dependent, too few or too many.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct NotABasis;

impl Factor {
    /// Factorises the columns `basic` of `[A I]`. After a failure only the rows and positions without a pivot are
    /// known.
    pub(crate) fn factorise(
        &mut self,
        matrix: &Matrix,
        basic: &Basis,
        threshold: f64,
        work: &mut Workspace,
    ) -> Result<(), NotABasis> {
        let size = matrix.num_rows();
        self.clear(size, basic.len());
        work.singletons.eliminate(self, matrix, basic);
        let elimination_work = work.nucleus.eliminate(self, matrix, basic, threshold);
        if self.row_of_slot.len() != size || basic.len() != size {
            return Err(NotABasis);
        }
        self.update_limit = (size / 2 + 50).min(MOST_UPDATES);
        self.lower_columns.renumber_from(&self.multipliers, &self.slot_of_row);
        self.lower_rows.transpose_from(&self.lower_columns);
        self.index_upper_rows(&mut work.counts);
        self.fresh_upper_entries = self.upper_columns.num_entries();
        self.factorisation_work = elimination_work
            + 4 * (size + self.fresh_upper_entries + self.lower_columns.num_entries())
            + matrix.num_nonzeros() / 2
            + matrix.num_columns();
        work.by_row.resize(size);
        work.single.resize(size + self.update_limit);
        work.pair.resize(size + self.update_limit);
        if cfg!(debug_assertions) {
            self.assert_triangular();
        }
        Ok(())
    }

    pub(crate) fn has_pivot_in_row(&self, row: Row) -> bool {
        self.slot_of_row[row] != none()
    }

    pub(crate) fn has_pivot_in_position(&self, position: Position) -> bool {
        self.slot_of_position[position] != none()
    }

    fn size(&self) -> usize {
        self.slot_of_row.len()
    }

    fn num_slots(&self) -> usize {
        self.inverse_pivots.len()
    }

    fn clear(&mut self, num_rows: usize, num_positions: usize) {
        self.slot_of_row.refill(num_rows, none());
        self.slot_of_position.refill(num_positions, none());
        self.row_of_slot.clear();
        self.position_of_slot.clear();
        self.inverse_pivots.clear();
        self.multipliers.truncate(0);
        self.upper_columns.truncate(0);
        self.row_etas.truncate(0);
        self.retired.clear();
        self.update_work = 0;
    }

    /// Gives the next slot to a pivot, whose columns of `L` (by row) and `U` (by slot) have just been pushed.
    #[inline]
    fn close_slot(&mut self, row: Row, position: Position, pivot: f64) {
        debug_assert!(!self.has_pivot_in_row(row) && !self.has_pivot_in_position(position), "a second pivot in a line");
        let slot = self.row_of_slot.push(row);
        self.slot_of_row[row] = slot;
        self.slot_of_position[position] = slot;
        self.position_of_slot.push(position);
        self.inverse_pivots.push(1.0 / pivot);
        self.multipliers.close();
        self.upper_columns.close();
    }

    fn index_upper_rows(&mut self, counts: &mut IndexVec<Slot, u32>) {
        counts.refill(self.size() + self.update_limit, SPARE_ROW_ENTRIES);
        for entry in self.upper_columns.entries() {
            counts[entry.index()] += 1;
        }
        self.upper_rows.reset(counts.iter().copied());
        for slot in self.row_of_slot.indices() {
            for entry in self.upper_columns.get(slot) {
                self.upper_rows.push(entry.index(), Entry::new(slot, entry.value()));
            }
        }
    }

    /// Panics unless `L` and `U` are triangular, and each position has a slot of its own that is not retired.
    pub(crate) fn assert_triangular(&self) {
        for slot in self.row_of_slot.indices() {
            let column = self.lower_columns.get(slot);
            assert!(column.iter().all(|entry| entry.index() > slot), "L is not triangular at {slot:?}");
            assert!(column.is_empty() || slot.index() >= self.first_lower_slot, "L begins before {slot:?}");
        }
        for slot in self.inverse_pivots.indices() {
            let (column, row) = (self.upper_columns.get(slot), self.upper_rows.get(slot));
            assert!(column.iter().all(|entry| entry.index() < slot), "U is not triangular in column {slot:?}");
            let later = slot.index() + 1..self.num_slots();
            assert!(
                row.iter().all(|entry| later.contains(&entry.index().index())),
                "U is not triangular in row {slot:?}"
            );
        }
        for (position, &slot) in self.slot_of_position.enumerate() {
            assert_eq!(self.position_of_slot[slot], position, "two positions share {slot:?}");
        }
        assert!(
            self.retired.iter().all(|retired| self.inverse_pivots[retired.index()] == 0.0),
            "a retired slot is live"
        );
        assert_eq!(self.num_slots(), self.size() + self.num_updates(), "each update opens one slot");
    }
}
