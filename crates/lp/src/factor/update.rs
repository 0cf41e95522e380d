//! The update of Forrest and Tomlin, "Updated triangular factors of the basis to maintain sparsity in the product form
//! simplex method", and its undoing.
//!
//! The entering column, after `L` and `R`, becomes the last column of `U`. The leaving slot's row moves to the bottom,
//! where a combination of the other rows, read from its row of `U^-1`, clears all of it but the new pivot.

use super::{Factor, Update, Workspace};
use crate::index::{Idx, Position, Slot};
use crate::sparse::Entry;

/// A unit of factorisation work takes about as long as this many entries of an update take in a pivot's solves.
const UPDATE_ENTRIES_PER_WORK_UNIT: usize = 2;

/// A state of the factors to which they can return.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Checkpoint {
    num_updates: usize,
    update_work: usize,
}

impl Factor {
    pub(crate) fn num_updates(&self) -> usize {
        self.retired.len()
    }

    /// Whether the updates have cost as much as a factorisation, the point at which the mean cost of a pivot is least.
    pub(crate) fn needs_refactorisation(&self) -> bool {
        self.num_updates() >= self.update_limit
            || self.update_work > UPDATE_ENTRIES_PER_WORK_UNIT * self.factorisation_work
    }

    /// Replaces the column in `position`, after [`Factor::btran_leaving`] and [`Factor::ftran_entering`].
    /// `pivot` is the entering column's solution in that position.
    pub(crate) fn update(&mut self, position: Position, pivot: f64, work: &Workspace) {
        let (old_slot, new_slot) = (self.slot_of_position[position], Slot::new(self.num_slots()));
        debug_assert!(self.num_updates() < self.update_limit, "no slot is reserved for this update");
        let old_inverse = std::mem::take(&mut self.inverse_pivots[old_slot]);
        for entry in work.inverse_upper_row.iter().filter(|entry| entry.index() != old_slot) {
            self.row_etas.push(entry.index(), -entry.value() / old_inverse);
        }
        self.row_etas.close();
        for entry in work.spike.iter().filter(|entry| entry.index() != old_slot) {
            self.upper_columns.push(entry.index(), entry.value());
            self.upper_rows.push(entry.index(), Entry::new(new_slot, entry.value()));
        }
        self.upper_columns.close();
        self.retired.push(Entry::new(old_slot, old_inverse));
        self.inverse_pivots.push(old_inverse / pivot);
        self.position_of_slot.push(position);
        self.slot_of_position[position] = new_slot;
        let spike_entries = self.upper_columns.num_entries() - self.fresh_upper_entries;
        self.update_work += self.row_etas.num_entries() + spike_entries / 2 + 4 * self.num_updates();
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { num_updates: self.num_updates(), update_work: self.update_work }
    }

    /// Undoes the updates since a checkpoint of this same factorisation.
    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        let num_slots = self.size() + checkpoint.num_updates;
        for update in Update::range(checkpoint.num_updates..self.num_updates()) {
            let (slot, inverse_pivot) = self.retired[update].pair();
            self.inverse_pivots[slot] = inverse_pivot;
            if slot.index() < num_slots {
                self.slot_of_position[self.position_of_slot[slot]] = slot;
            }
        }
        self.retired.truncate(checkpoint.num_updates);
        for slot in Slot::range(num_slots..self.num_slots()) {
            for entry in self.upper_columns.get(slot) {
                self.upper_rows.pop(entry.index());
            }
        }
        self.upper_columns.truncate(num_slots);
        self.inverse_pivots.truncate(num_slots);
        self.position_of_slot.truncate(num_slots);
        self.row_etas.truncate(checkpoint.num_updates);
        self.update_work = checkpoint.update_work;
    }
}
