//! Sets of small numbers, one bit for each.
//!
//! The words are raw: a greedy colouring of 100 of 200 vertices, the inner loop of the clique search, takes 17 times the
//! instructions through the operations of the crate bitvec.

const WORD: usize = u64::BITS as usize;

/// The positions of the ones in a word, ascending.
#[inline]
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

/// A set of numbers below a size that is fixed when it is made. Two sets in one operation have the same size.
///
/// It owns its words, or borrows a row of a [`BitMatrix`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BitSet<Words = Vec<u64>>(Words);

impl BitSet {
    /// The empty set, with room for the numbers below `size`.
    pub fn new(size: usize) -> Self {
        Self(vec![0; size.div_ceil(WORD)])
    }

    /// The set of these members, with room for the numbers below `size`.
    pub fn of(size: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::new(size);
        for member in members {
            set.insert(member);
        }
        set
    }

    /// Becomes a copy of `other`, of any size, in the memory that it has.
    #[inline]
    pub fn assign(&mut self, other: &BitSet<impl AsRef<[u64]>>) {
        self.0.clear();
        self.0.extend_from_slice(other.words());
    }
}

impl<Words: AsRef<[u64]>> BitSet<Words> {
    /// The members, 64 to a word from the lowest bit on.
    #[inline]
    pub fn words(&self) -> &[u64] {
        self.0.as_ref()
    }

    /// Whether the number is a member.
    #[inline]
    pub fn contains(&self, number: usize) -> bool {
        self.words()[number / WORD] >> (number % WORD) & 1 == 1
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.words().iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words().iter().all(|&word| word == 0)
    }

    /// The least member.
    #[inline]
    pub fn first(&self) -> Option<usize> {
        let position = self.words().iter().position(|&word| word != 0)?;
        Some(position * WORD + self.words()[position].trailing_zeros() as usize)
    }

    /// The members, ascending.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.iter_from(0)
    }

    /// The members from `least` on, ascending.
    #[inline]
    pub fn iter_from(&self, least: usize) -> impl Iterator<Item = usize> {
        let words = self.words();
        let mut position = least / WORD;
        let mut rest = words.get(position).map_or(0, |word| word & u64::MAX << (least % WORD));
        std::iter::from_fn(move || {
            while rest == 0 {
                position += 1;
                rest = *words.get(position)?;
            }
            let bit = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(position * WORD + bit)
        })
    }

    /// The number of members that `other` lacks.
    #[inline]
    pub fn count_outside(&self, other: &BitSet<impl AsRef<[u64]>>) -> usize {
        self.words().iter().zip(other.words()).map(|(word, other)| (word & !other).count_ones() as usize).sum()
    }
}

impl<Words: AsMut<[u64]>> BitSet<Words> {
    /// The words, for a caller that logs and restores them one by one.
    #[inline]
    pub fn words_mut(&mut self) -> &mut [u64] {
        self.0.as_mut()
    }

    /// Makes the number a member.
    #[inline]
    pub fn insert(&mut self, number: usize) {
        self.words_mut()[number / WORD] |= 1 << (number % WORD);
    }

    /// Makes the number no member.
    #[inline]
    pub fn remove(&mut self, number: usize) {
        self.words_mut()[number / WORD] &= !(1 << (number % WORD));
    }

    /// Keeps the members that `other` has too.
    #[inline]
    pub fn intersect(&mut self, other: &BitSet<impl AsRef<[u64]>>) {
        self.combine(other.words(), |word, other| word & other);
    }

    /// Keeps the members that `other` lacks.
    #[inline]
    pub fn subtract(&mut self, other: &BitSet<impl AsRef<[u64]>>) {
        self.combine(other.words(), |word, other| word & !other);
    }

    /// Takes in the members of `other`.
    #[inline]
    pub fn unite(&mut self, other: &BitSet<impl AsRef<[u64]>>) {
        self.combine(other.words(), |word, other| word | other);
    }

    /// Becomes the symmetric difference with `other`, which is their sum modulo 2.
    #[inline]
    pub fn toggle(&mut self, other: &BitSet<impl AsRef<[u64]>>) {
        self.combine(other.words(), |word, other| word ^ other);
    }

    #[inline]
    fn combine(&mut self, others: &[u64], operation: impl Fn(u64, u64) -> u64) {
        debug_assert_eq!(self.words_mut().len(), others.len(), "the sets have different sizes");
        for (word, &other) in self.words_mut().iter_mut().zip(others) {
            *word = operation(*word, other);
        }
    }
}

/// Sets of one size, side by side in memory.
#[derive(Clone, Debug)]
pub struct BitMatrix {
    words_per_row: usize,
    words: Vec<u64>,
}

impl BitMatrix {
    /// Empty rows, each with room for the numbers below `size`.
    pub fn new(num_rows: usize, size: usize) -> Self {
        let words_per_row = size.div_ceil(WORD);
        Self { words_per_row, words: vec![0; num_rows * words_per_row] }
    }

    /// One of the sets.
    #[inline]
    pub fn row(&self, row: usize) -> BitSet<&[u64]> {
        BitSet(&self.words[row * self.words_per_row..][..self.words_per_row])
    }

    /// One of the sets, to change it.
    #[inline]
    pub fn row_mut(&mut self, row: usize) -> BitSet<&mut [u64]> {
        BitSet(&mut self.words[row * self.words_per_row..][..self.words_per_row])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg32;

    use super::*;

    #[test]
    fn every_operation_agrees_with_an_ordered_set() {
        let mut rng = Pcg32::seed_from_u64(0);
        for size in [0, 1, 63, 64, 65, 128, 200] {
            let [a, b]: [BTreeSet<_>; 2] =
                [0.5, 0.05].map(|share| (0..size).filter(|_| rng.random_bool(share)).collect());
            let (set, mut matrix) = (BitSet::of(size, a.iter().copied()), BitMatrix::new(3, size));
            for &member in &b {
                matrix.row_mut(1).insert(member);
            }
            let row = matrix.row(1);
            assert!(matrix.row(0).is_empty() && matrix.row(2).is_empty());
            assert_eq!((row.len(), row.first()), (b.len(), b.first().copied()));
            assert_eq!(set.count_outside(&row), (&a - &b).len());
            assert!((0..size).all(|number| set.contains(number) == a.contains(&number)));
            assert!((0..=size).all(|least| row.iter_from(least).eq(b.range(least..).copied())));

            let after = |operation: &dyn Fn(&mut BitSet)| {
                let mut result = set.clone();
                operation(&mut result);
                BTreeSet::from_iter(result.iter())
            };
            assert_eq!(after(&|set| set.intersect(&row)), &a & &b);
            assert_eq!(after(&|set| set.subtract(&row)), &a - &b);
            assert_eq!(after(&|set| set.unite(&row)), &a | &b);
            assert_eq!(after(&|set| set.toggle(&row)), &a ^ &b);
            assert_eq!(after(&|set| set.assign(&row)), b);
        }
    }
}
