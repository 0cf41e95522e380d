//! Sparse vectors stored end to end. Only the last one can grow.

use std::marker::PhantomData;

use super::{Entry, footprint, refill};
use crate::index::{Idx, IndexVec};

/// `V` counts the vectors, and `I` the places within each.
#[derive(Clone, Debug)]
pub(crate) struct Compressed<V, I: Idx> {
    /// Vector `k` is `entries[starts[k]..starts[k + 1]]`; what follows the last start is still open.
    starts: Vec<u32>,
    entries: Vec<Entry<I>>,
    vector_type: PhantomData<V>,
}

footprint!([V, I: Idx] Compressed<V, I>: starts, entries);

impl<V, I: Idx> Default for Compressed<V, I> {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new(), vector_type: PhantomData }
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

    /// Adds an entry to the open vector.
    #[inline]
    pub(crate) fn push(&mut self, index: I, value: f64) {
        self.entries.push(Entry::new(index, value));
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
    }

    /// Becomes a copy of `other` with the places renumbered.
    pub(crate) fn renumber_from<Old: Idx>(&mut self, other: &Compressed<V, Old>, new_index: &IndexVec<Old, I>) {
        let new_index = new_index.view();
        self.starts.clone_from(&other.starts);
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
        for vector in I::range(0..other.len()) {
            for entry in other.get(vector) {
                let next = &mut self.starts[entry.index().index() + 1];
                self.entries[*next as usize] = Entry::new(vector, entry.value());
                *next += 1;
            }
        }
        self.starts.pop();
    }
}
