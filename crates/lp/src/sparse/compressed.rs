//! Sparse vectors stored end to end. Only the last one can grow.

use super::{Entry, footprint, refill};
use crate::index::{Idx, IndexVec};

/// `V` counts the vectors, and `I` the places within each.
#[derive(Clone, Debug)]
pub(crate) struct Compressed<V, I: Idx> {
    /// Vector `k` is `entries[starts[k]..starts[k + 1]]`; what follows the last start is still open.
    starts: Vec<u32>,
    entries: Vec<Entry<I>>,
    /// The vector of each entry.
    owners: Vec<V>,
}

footprint!([V, I: Idx] Compressed<V, I>: starts, entries, owners);

impl<V, I: Idx> Default for Compressed<V, I> {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new(), owners: Vec::new() }
    }
}

impl<V: Idx, I: Idx + Default> Compressed<V, I> {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn num_entries(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn get(&self, vector: V) -> &[Entry<I>] {
        &self.entries[self.starts[vector.index()] as usize..self.starts[vector.index() + 1] as usize]
    }

    pub(crate) fn entries(&self) -> &[Entry<I>] {
        &self.entries
    }

    /// All entries in one run, each with its vector. A loop for each vector would mispredict the end of most short ones.
    #[inline]
    pub(crate) fn owned_entries(&self) -> impl DoubleEndedIterator<Item = (V, Entry<I>)> {
        self.owners.iter().copied().zip(self.entries.iter().copied())
    }

    /// Adds an entry to the open vector.
    #[inline]
    pub(crate) fn push(&mut self, index: I, value: f64) {
        self.entries.push(Entry::new(index, value));
        self.owners.push(V::new(self.len()));
    }

    /// Ends the open vector, returns its index, and opens the next.
    #[inline]
    pub(crate) fn close(&mut self) -> V {
        self.starts.push(self.entries.len() as u32);
        V::new(self.len() - 1)
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        self.entries.truncate(self.starts[len] as usize);
        self.owners.truncate(self.entries.len());
    }

    /// Becomes a copy of `other` with the places renumbered.
    pub(crate) fn renumber_from<Old: Idx>(&mut self, other: &Compressed<V, Old>, new_index: &IndexVec<Old, I>) {
        let new_index = new_index.view();
        self.starts.clone_from(&other.starts);
        self.owners.clone_from(&other.owners);
        self.entries.clear();
        self.entries.extend(other.entries.iter().map(|entry| Entry::new(new_index[entry.index()], entry.value())));
    }
}

impl<I: Idx + Default> Compressed<I, I> {
    /// Becomes the transpose of a square matrix.
    pub(crate) fn transpose_from(&mut self, other: &Self) {
        // Counts are kept two places late, so that filling moves each start into its own place.
        refill(&mut self.starts, other.len() + 2, 0);
        for entry in &other.entries {
            self.starts[entry.index().index() + 2] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.entries.resize(other.entries.len(), Entry::default());
        self.owners.resize(other.entries.len(), I::default());
        for (vector, entry) in other.owned_entries() {
            let next = &mut self.starts[entry.index().index() + 1];
            self.entries[*next as usize] = Entry::new(vector, entry.value());
            self.owners[*next as usize] = entry.index();
            *next += 1;
        }
        self.starts.pop();
    }
}
