//! Rows or columns grouped by their number of nonzeros, in doubly linked lists.

use std::marker::PhantomData;

use crate::index::Idx;
use crate::sparse::{footprint, refill};

#[derive(Clone, Copy, Debug)]
struct Link {
    previous: u32,
    next: u32,
}

/// The links of the items come first, then one head for each count. Each list is a ring through its head.
#[derive(Clone, Debug, Default)]
pub(super) struct Buckets<I> {
    links: Vec<Link>,
    num_items: usize,
    item_type: PhantomData<I>,
}

footprint!([I] Buckets<I>: links);

impl<I: Idx> Buckets<I> {
    pub(super) fn reset(&mut self, num_items: usize, largest_count: usize) {
        self.num_items = num_items;
        refill(&mut self.links, num_items + largest_count + 1, Link { previous: 0, next: 0 });
        for (own, link) in (0..).zip(&mut self.links) {
            *link = Link { previous: own, next: own };
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, item: I) {
        let item = item.index();
        let Link { previous, next } = self.links[item];
        self.links[previous as usize].next = next;
        self.links[next as usize].previous = previous;
        self.links[item] = Link { previous: item as u32, next: item as u32 };
    }

    /// Puts an item under `count`, wherever it was before.
    #[inline]
    pub(super) fn insert(&mut self, item: I, count: usize) {
        self.remove(item);
        let (item, head) = (item.index(), self.num_items + count);
        let next = self.links[head].next;
        self.links[item] = Link { previous: head as u32, next };
        self.links[head].next = item as u32;
        self.links[next as usize].previous = item as u32;
    }

    #[inline]
    pub(super) fn with_count(&self, count: usize) -> impl Iterator<Item = I> {
        let next = |&item: &usize| Some(self.links[item].next as usize).filter(|&next| next < self.num_items);
        std::iter::successors(next(&(self.num_items + count)), next).map(I::new)
    }
}
