//! Containers for sparse vectors and matrices. All keep their memory when cleared, so a warm solve allocates nothing.

mod compressed;
mod lists;
mod packed;
mod scatter;

pub(crate) use compressed::Compressed;
pub(crate) use lists::Lists;
pub(crate) use packed::Packed;
pub(crate) use scatter::Scatter;

/// Stands for a missing index.
pub(crate) const NONE: u32 = u32::MAX;

/// A nonzero of a sparse vector, in twelve bytes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(crate) struct Entry {
    index: u32,
    value: f64,
}

impl Entry {
    #[inline]
    pub(crate) fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.index as usize
    }

    #[inline]
    pub(crate) fn value(self) -> f64 {
        self.value
    }

    #[inline]
    pub(crate) fn pair(self) -> (usize, f64) {
        (self.index(), self.value)
    }
}

/// The inner products of a sparse vector with `LANES` dense ones.
#[inline]
pub(crate) fn dot<const LANES: usize>(entries: &[Entry], dense: &[[f64; LANES]]) -> [f64; LANES] {
    let add = |sum: [f64; LANES], entry: &Entry| {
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
pub(crate) fn remove_flagged<T: Copy>(vector: &mut Vec<T>, first: usize, remove: &[bool]) {
    let mut kept = first;
    for (offset, &removed) in remove.iter().enumerate() {
        vector[kept] = vector[first + offset];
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

/// Implements [`Footprint`] as the sum over the named fields.
macro_rules! footprint {
    ($type:ty: $($field:ident),+) => {
        impl $crate::sparse::Footprint for $type {
            fn bytes(&self) -> usize {
                0 $(+ $crate::sparse::Footprint::bytes(&self.$field))+
            }
        }
    };
}
pub(crate) use footprint;
