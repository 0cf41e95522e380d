//! Sets of small numbers as raw words, for the inner loops of searches.

const WORD: usize = u64::BITS as usize;

/// A set of numbers below a size that is fixed when it is made.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub(crate) fn new(size: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut bits = Self(vec![0; size.div_ceil(WORD)]);
        members.into_iter().for_each(|member| bits.insert(member));
        bits
    }

    #[inline]
    pub(crate) fn insert(&mut self, member: usize) {
        self.0[member / WORD] |= 1 << (member % WORD);
    }

    #[inline]
    pub(crate) fn remove(&mut self, member: usize) {
        self.0[member / WORD] &= !(1 << (member % WORD));
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    pub(crate) fn first(&self) -> Option<usize> {
        let position = self.0.iter().position(|&word| word != 0)?;
        Some(position * WORD + self.0[position].trailing_zeros() as usize)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(position, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| position * WORD + rest.trailing_zeros() as usize)
        })
    }

    /// Becomes a copy of `other` without a new allocation.
    #[inline]
    pub(crate) fn assign(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    #[inline]
    pub(crate) fn intersect(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }

    #[inline]
    pub(crate) fn subtract(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= !other);
    }

    pub(crate) fn unite(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    /// The number of members that `other` lacks.
    #[inline]
    pub(crate) fn count_outside(&self, other: &Self) -> usize {
        self.0.iter().zip(&other.0).map(|(word, other)| (word & !other).count_ones() as usize).sum()
    }
}
