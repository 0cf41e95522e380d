//! The update of Forrest and Tomlin, "Updated triangular factors of the basis to maintain sparsity in the product form
//! simplex method", and its undoing.
//!
//! The entering column, after `L` and `R`, becomes the last column of `U`. The leaving slot's row moves to the bottom,
//! where a combination of the other rows, read from its row of `U^-1`, clears all of it but the new pivot.

use super::{Factor, Workspace};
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
    pub(crate) fn is_worn(&self) -> bool {
        self.num_updates() >= self.update_limit
            || self.update_work > UPDATE_ENTRIES_PER_WORK_UNIT * self.factorisation_work
    }

    /// Replaces the column in `position`, after [`Factor::solve_leaving`] and [`Factor::solve_entering`].
    /// `pivot` is the entering column's solution in that position.
    pub(crate) fn update(&mut self, position: usize, pivot: f64, work: &Workspace) {
        let (old_slot, new_slot) = (self.slot_of_position[position] as usize, self.inverse_pivots.len());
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
        self.position_of_slot.push(position as u32);
        self.slot_of_position[position] = new_slot as u32;
        let spike_entries = self.upper_columns.num_entries() - self.fresh_upper_entries;
        self.update_work += self.row_etas.num_entries() + spike_entries / 2 + 4 * self.num_updates();
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { num_updates: self.num_updates(), update_work: self.update_work }
    }

    /// Undoes the updates since a checkpoint of this same factorisation.
    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        let num_slots = self.size() + checkpoint.num_updates;
        for retired in self.retired.drain(checkpoint.num_updates..) {
            self.inverse_pivots[retired.index()] = retired.value();
            if retired.index() < num_slots {
                self.slot_of_position[self.position_of_slot[retired.index()] as usize] = retired.index() as u32;
            }
        }
        for slot in num_slots..self.inverse_pivots.len() {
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
