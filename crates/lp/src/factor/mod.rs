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

use crate::matrix::Matrix;
use crate::sparse::{Compressed, Entry, Lists, NONE, Packed, Scatter, footprint, refill};
use markowitz::Nucleus;
use singletons::Singletons;
pub(crate) use solve::ColumnEntry;
use solve::Density;
pub(crate) use update::Checkpoint;

/// Slots are reserved for this many updates at most.
const MOST_UPDATES: usize = 1000;
/// Room in each row of `U` for the entries that updates bring.
const SPARE_ROW_ENTRIES: u32 = 2;

#[derive(Clone, Debug, Default)]
pub(crate) struct Factor {
    slot_of_row: Vec<u32>,
    row_of_slot: Vec<u32>,
    slot_of_position: Vec<u32>,
    position_of_slot: Vec<u32>,
    inverse_pivots: Vec<f64>,
    /// The slots before this one have no column in `L`.
    first_lower_slot: usize,
    lower_columns: Compressed,
    lower_rows: Compressed,
    upper_columns: Compressed,
    upper_rows: Lists<Entry>,
    /// For each update, the slots whose combination replaces the retired row.
    row_etas: Compressed,
    /// For each update, the slot that it retired and the inverse pivot that this had.
    retired: Vec<Entry>,
    update_limit: usize,
    /// Estimates of the cost of factorising, and of what the updates have added to the solves since.
    factorisation_work: usize,
    update_work: usize,
    fresh_upper_entries: usize,
}

footprint!(Factor: slot_of_row, row_of_slot, slot_of_position, position_of_slot, inverse_pivots, lower_columns,
    lower_rows, upper_columns, upper_rows, row_etas, retired);

/// The memory that factorising and solving need between them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Workspace {
    singletons: Singletons,
    nucleus: Nucleus,
    counts: Vec<u32>,
    single: Scatter<1>,
    pair: Scatter<2>,
    /// Sorts a result by row, so that pricing reads the matrix in order.
    by_row: Scatter<1>,
    solution_density: Density,
    entering_density: Density,
    dual_density: Density,
    leaving_density: Density,
    /// The entering column after `L` and `R`, which the update makes a column of `U`.
    spike: Packed<Entry>,
    /// The leaving position's row of `U^-1`, which the update makes a row of `R`.
    inverse_upper_row: Packed<Entry>,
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
        basic: &[u32],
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
        self.lower_columns.renumber(&self.slot_of_row);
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
        Ok(())
    }

    pub(crate) fn has_pivot_in_row(&self, row: usize) -> bool {
        self.slot_of_row[row] != NONE
    }

    pub(crate) fn has_pivot_in_position(&self, position: usize) -> bool {
        self.slot_of_position[position] != NONE
    }

    fn size(&self) -> usize {
        self.slot_of_row.len()
    }

    fn num_slots(&self) -> usize {
        self.inverse_pivots.len()
    }

    fn clear(&mut self, num_rows: usize, num_positions: usize) {
        refill(&mut self.slot_of_row, num_rows, NONE);
        refill(&mut self.slot_of_position, num_positions, NONE);
        self.row_of_slot.clear();
        self.position_of_slot.clear();
        self.inverse_pivots.clear();
        self.lower_columns.truncate(0);
        self.upper_columns.truncate(0);
        self.row_etas.truncate(0);
        self.retired.clear();
        self.update_work = 0;
    }

    /// Gives the next slot to a pivot, whose columns of `L` (by row) and `U` (by slot) have just been pushed.
    #[inline]
    fn close_slot(&mut self, row: usize, position: usize, pivot: f64) {
        let slot = self.row_of_slot.len() as u32;
        self.slot_of_row[row] = slot;
        self.slot_of_position[position] = slot;
        self.row_of_slot.push(row as u32);
        self.position_of_slot.push(position as u32);
        self.inverse_pivots.push(1.0 / pivot);
        self.lower_columns.close();
        self.upper_columns.close();
    }

    fn index_upper_rows(&mut self, counts: &mut Vec<u32>) {
        refill(counts, self.size() + self.update_limit, SPARE_ROW_ENTRIES);
        for entry in self.upper_columns.entries() {
            counts[entry.index()] += 1;
        }
        self.upper_rows.reset(counts.iter().copied());
        for slot in 0..self.size() {
            for entry in self.upper_columns.get(slot) {
                self.upper_rows.push(entry.index(), Entry::new(slot, entry.value()));
            }
        }
    }
}
