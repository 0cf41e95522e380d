//! Containers for sparse vectors and matrices. All keep their memory when cleared, so a warm solve allocates nothing.

mod compressed;
mod lists;
mod packed;
mod scatter;

pub(crate) use compressed::Compressed;
pub(crate) use lists::Lists;
pub(crate) use packed::Packed;
pub(crate) use scatter::Scatter;

use crate::index::{Idx, IndexVec, IndexView};

/// A nonzero of a sparse vector, in twelve bytes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(crate) struct Entry<I: Idx> {
    index: I,
    value: f64,
}

impl<I: Idx> Entry<I> {
    #[inline]
    pub(crate) fn new(index: I, value: f64) -> Self {
        Self { index, value }
    }

    #[inline]
    pub(crate) fn index(self) -> I {
        self.index
    }

    #[inline]
    pub(crate) fn value(self) -> f64 {
        self.value
    }

    #[inline]
    pub(crate) fn pair(self) -> (I, f64) {
        (self.index, self.value)
    }
}

/// The inner products of a sparse vector with `LANES` dense ones.
#[inline]
pub(crate) fn dot<I: Idx, const LANES: usize>(
    entries: &[Entry<I>],
    dense: &IndexView<I, &mut [[f64; LANES]]>,
) -> [f64; LANES] {
    let add = |sum: [f64; LANES], entry: &Entry<I>| {
        let value = dense[entry.index()];
        std::array::from_fn(|lane| sum[lane] + entry.value() * value[lane])
    };

    // Two sums, so that each addition need not wait for the one before.
    let (pairs, rest) = entries.as_chunks::<2>();
    let start = (rest.iter().fold([0.0; LANES], add), [0.0; LANES]);
    let (even, odd) = pairs.iter().fold(start, |(even, odd), [first, second]| (add(even, first), add(odd, second)));
    std::array::from_fn(|lane| even[lane] + odd[lane])
}

/// Makes `vector` hold `len` copies of `value`.
pub(crate) fn refill<T: Clone>(vector: &mut Vec<T>, len: usize, value: T) {
    vector.clear();
    vector.resize(len, value);
}

/// Drops the items from `first` on whose flag in `remove` is set.
pub(crate) fn remove_flagged<I: Idx, T: Copy>(vector: &mut IndexVec<I, T>, first: usize, remove: &[bool]) {
    let mut kept = first;
    for (offset, &removed) in remove.iter().enumerate() {
        vector[I::new(kept)] = vector[I::new(first + offset)];
        kept += usize::from(!removed);
    }
    vector.truncate(kept);
}

/// The heap memory that a value holds.
pub(crate) trait Footprint {
    fn bytes(&self) -> usize;
}

impl<T> Footprint for Vec<T> {
    fn bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

impl<I: Idx, T> Footprint for IndexVec<I, T> {
    fn bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

/// Implements [`Footprint`] as the sum over the named fields. Generic parameters come first, in brackets.
macro_rules! footprint {
    ([$($generics:tt)*] $type:ty: $($field:ident),+) => {
        impl<$($generics)*> $crate::sparse::Footprint for $type {
            fn bytes(&self) -> usize {
                0 $(+ $crate::sparse::Footprint::bytes(&self.$field))+
            }
        }
    };
    ($type:ty: $($field:ident),+) => {
        footprint!([] $type: $($field),+);
    };
}
pub(crate) use footprint;
