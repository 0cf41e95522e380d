//! Sparse vectors stored end to end. Only the last one can grow.

use super::{Entry, footprint, refill};

#[derive(Clone, Debug)]
pub(crate) struct Compressed {
    /// Vector `k` is `entries[starts[k]..starts[k + 1]]`; what follows the last start is still open.
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

footprint!(Compressed: starts, entries);

impl Default for Compressed {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Compressed {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn num_entries(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn get(&self, vector: usize) -> &[Entry] {
        &self.entries[self.starts[vector] as usize..self.starts[vector + 1] as usize]
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Adds an entry to the open vector.
    #[inline]
    pub(crate) fn push(&mut self, index: usize, value: f64) {
        self.entries.push(Entry::new(index, value));
    }

    /// Ends the open vector and opens the next.
    #[inline]
    pub(crate) fn close(&mut self) {
        self.starts.push(self.entries.len() as u32);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        self.entries.truncate(self.starts[len] as usize);
    }

    pub(crate) fn renumber(&mut self, new_index: &[u32]) {
        for entry in &mut self.entries {
            entry.index = new_index[entry.index()];
        }
    }

    /// Becomes the transpose of a square matrix.
    pub(crate) fn transpose_from(&mut self, other: &Self) {
        // Counts are kept two places late, so that filling moves each start into its own place.
        refill(&mut self.starts, other.len() + 2, 0);
        for entry in &other.entries {
            self.starts[entry.index() + 2] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.entries.resize(other.entries.len(), Entry::default());
        for vector in 0..other.len() {
            for entry in other.get(vector) {
                let next = &mut self.starts[entry.index() + 1];
                self.entries[*next as usize] = Entry::new(vector, entry.value());
                *next += 1;
            }
        }
        self.starts.pop();
    }
}
