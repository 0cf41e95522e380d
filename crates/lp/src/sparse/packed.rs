//! A list of nonzeros that is filled without branching.
//!
//! Whether a computed number is zero is close to a coin toss, and a mispredicted branch costs more than the arithmetic
//! around it. So every candidate is written, and the length grows only for those that are kept.

use super::{Entry, footprint};
use crate::index::Idx;

#[derive(Clone, Debug, Default)]
pub(crate) struct Packed<T> {
    items: Vec<T>,
    len: usize,
}

footprint!([T] Packed<T>: items);

impl<T> std::ops::Deref for Packed<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T: Copy + Default> Packed<T> {
    /// Replaces the contents with the items, at most `capacity`, that `produce` keeps.
    #[inline]
    pub(crate) fn fill(&mut self, capacity: usize, produce: impl FnOnce(&mut Packer<T>)) {
        if self.items.len() <= capacity {
            self.items.resize(capacity + 1, T::default());
        }
        let mut packer = Packer { items: &mut self.items, len: 0 };
        produce(&mut packer);
        self.len = packer.len;
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }
}

pub(crate) struct Packer<'a, T> {
    items: &'a mut [T],
    len: usize,
}

impl<T> Packer<'_, T> {
    #[inline]
    pub(crate) fn push_if(&mut self, keep: bool, item: T) {
        self.items[self.len] = item;
        self.len += usize::from(keep);
    }
}

impl<I: Idx> Packer<'_, Entry<I>> {
    /// Keeps an entry unless it is the residue of a cancellation.
    #[inline]
    pub(crate) fn push_nonzero(&mut self, index: I, value: f64) {
        self.push_if(value.abs() > crate::tolerances::DROP, Entry::new(index, value));
    }
}
