//! A dense work vector with one bit for each place that may be nonzero.
//!
//! Scanning the bits visits the nonzeros in order, 64 places at a step. That gives a triangular solve the running time
//! of the depth-first search of Gilbert and Peierls on very sparse vectors, without its cost on denser ones.
//!
//! `LANES` vectors share one pattern, so that one pass over a matrix serves several right-hand sides.

use super::{Entry, footprint};
use crate::index::{Idx, IndexVec, IndexView};

const WORD: usize = u64::BITS as usize;

/// Invariant: a place whose bit is clear holds zero, and `values.len() == WORD * marks.len()`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scatter<I, const LANES: usize> {
    values: IndexVec<I, [f64; LANES]>,
    marks: Vec<u64>,
}

footprint!([I: Idx, const LANES: usize] Scatter<I, LANES>: values, marks);

impl<I: Idx, const LANES: usize> Scatter<I, LANES> {
    /// Makes room for `len` places. The vector must be zero.
    pub(crate) fn resize(&mut self, len: usize) {
        debug_assert!(self.marks.iter().all(|&word| word == 0), "a solve has left its work vector marked");
        self.marks.resize(len.div_ceil(WORD), 0);
        self.values.resize(WORD * self.marks.len(), [0.0; LANES]);
    }

    #[inline]
    pub(crate) fn get(&self, index: I) -> [f64; LANES] {
        self.values[index]
    }

    /// Reads a place and leaves zero there.
    #[inline]
    pub(crate) fn take(&mut self, index: I) -> [f64; LANES] {
        std::mem::replace(&mut self.values[index], [0.0; LANES])
    }

    #[inline]
    pub(crate) fn add(&mut self, index: I, amount: [f64; LANES]) {
        self.add_multiple(std::iter::once((index, 1.0)), amount);
    }

    /// Adds `factor` times a sparse vector.
    #[inline]
    pub(crate) fn add_multiple(&mut self, terms: impl Iterator<Item = (I, f64)>, factor: [f64; LANES]) {
        let (mut values, marks) = (self.values.view_mut(), &mut self.marks[..]);
        for (index, coefficient) in terms {
            let value = &mut values[index];
            *value = std::array::from_fn(|lane| value[lane] + coefficient * factor[lane]);
            marks[index.index() / WORD] |= 1 << (index.index() % WORD);
        }
    }

    #[inline]
    pub(crate) fn subtract_multiple(&mut self, entries: &[Entry<I>], factor: [f64; LANES]) {
        self.add_multiple(entries.iter().map(|entry| entry.pair()), factor.map(|lane| -lane));
    }

    /// Overwrites a place that holds zero, without a branch.
    #[inline]
    pub(crate) fn put_if(&mut self, keep: bool, index: I, value: [f64; LANES]) {
        self.values[index] = value.map(|lane| lane * f64::from(u8::from(keep)));
        self.marks[index.index() / WORD] |= u64::from(keep) << (index.index() % WORD);
    }

    /// The values alone. Whoever writes to an unmarked place must end with [`Scatter::clear`].
    #[inline]
    pub(crate) fn unmarked(&mut self) -> IndexView<I, &mut [[f64; LANES]]> {
        self.values.view_mut()
    }

    /// Zeroes a vector whose nonzeros, marked or not, lie before `len`.
    pub(crate) fn clear(&mut self, len: usize) {
        self.values.split_at_mut(len).0.fill([0.0; LANES]);
        self.marks.fill(0);
    }

    /// Visits the marked places of `range` upwards. The visitor may add to later places.
    #[inline]
    pub(crate) fn ascend(&mut self, range: std::ops::Range<usize>, mut visit: impl FnMut(&mut Self, I)) {
        let mut unseen = u64::MAX << (range.start % WORD);
        for word in range.start / WORD..range.end.div_ceil(WORD) {
            while self.marks[word] & unseen != 0 {
                let bit = (self.marks[word] & unseen).trailing_zeros() as usize;
                if word * WORD + bit >= range.end {
                    return;
                }
                unseen = (u64::MAX - 1) << bit;
                visit(self, I::new(word * WORD + bit));
            }
            unseen = u64::MAX;
        }
    }

    /// Empties the vector from the top down. The visitor may add to earlier places.
    #[inline]
    pub(crate) fn drain_downwards(&mut self, mut visit: impl FnMut(&mut Self, I, [f64; LANES])) {
        for word in (0..self.marks.len()).rev() {
            while self.marks[word] != 0 {
                let bit = self.marks[word].ilog2() as usize;
                self.marks[word] ^= 1 << bit;
                let value = self.take(I::new(word * WORD + bit));
                visit(self, I::new(word * WORD + bit), value);
            }
        }
    }

    /// Empties the vector from the bottom up.
    #[inline]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(I, [f64; LANES])) {
        for (word, (marks, values)) in self.marks.iter_mut().zip(self.values.as_chunks_mut::<WORD>().0).enumerate() {
            for bit in set_bits(std::mem::take(marks)) {
                visit(I::new(word * WORD + bit), std::mem::replace(&mut values[bit % WORD], [0.0; LANES]));
            }
        }
    }

    /// Visits all places before `len`, marked or not.
    #[inline]
    pub(crate) fn scan(&self, len: usize, mut visit: impl FnMut(I, [f64; LANES])) {
        for (index, &value) in self.values.split_at(len).0.iter().enumerate() {
            visit(I::new(index), value);
        }
    }

    /// Visits the marked places upwards and leaves them as they are.
    #[inline]
    pub(crate) fn for_each(&self, mut visit: impl FnMut(I, [f64; LANES])) {
        for (word, (&marks, values)) in self.marks.iter().zip(self.values.as_chunks::<WORD>().0).enumerate() {
            for bit in set_bits(marks) {
                visit(I::new(word * WORD + bit), values[bit % WORD]);
            }
        }
    }
}

#[inline]
fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}
