//! Many growing lists in one pool. A list that is full moves to the end of the pool with twice the room.

use super::footprint;
use crate::index::{Idx, IndexVec};

#[derive(Clone, Copy, Debug)]
struct Span {
    start: u32,
    end: u32,
    limit: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lists<I, T> {
    spans: IndexVec<I, Span>,
    pool: Vec<T>,
    used: usize,
}

footprint!([I: Idx, T] Lists<I, T>: spans, pool);

impl<I: Idx, T: Copy + Default> Lists<I, T> {
    /// Starts again with one empty list for each capacity.
    pub(crate) fn reset(&mut self, capacities: impl Iterator<Item = u32>) {
        self.spans.clear();
        let mut limit = 0;
        self.spans.extend(capacities.map(|capacity| {
            let start = limit;
            limit += capacity;
            Span { start, end: start, limit }
        }));
        self.claim(limit as usize);
    }

    fn claim(&mut self, used: usize) {
        self.used = used;
        if self.pool.len() < used {
            self.pool.resize(used + used / 2, T::default());
        }
    }

    #[inline]
    pub(crate) fn get(&self, list: I) -> &[T] {
        let span = self.spans[list];
        &self.pool[span.start as usize..span.end as usize]
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, list: I) -> &mut [T] {
        let span = self.spans[list];
        &mut self.pool[span.start as usize..span.end as usize]
    }

    #[inline]
    pub(crate) fn len(&self, list: I) -> usize {
        (self.spans[list].end - self.spans[list].start) as usize
    }

    #[inline]
    pub(crate) fn push(&mut self, list: I, item: T) {
        if self.spans[list].end == self.spans[list].limit {
            self.relocate(list);
        }
        let span = &mut self.spans[list];
        self.pool[span.end as usize] = item;
        span.end += 1;
    }

    #[cold]
    fn relocate(&mut self, list: I) {
        let (old, len, start) = (self.spans[list], self.len(list), self.used);
        self.claim(start + 2 * len + 4);
        self.pool.copy_within(old.start as usize..old.end as usize, start);
        self.spans[list] = Span { start: start as u32, end: (start + len) as u32, limit: self.used as u32 };
    }

    #[inline]
    pub(crate) fn pop(&mut self, list: I) {
        self.spans[list].end -= 1;
    }

    #[inline]
    pub(crate) fn truncate(&mut self, list: I, len: usize) {
        self.spans[list].end = self.spans[list].start + len as u32;
    }

    /// Removes the first item that matches, and puts the list's last item in its place.
    #[inline]
    pub(crate) fn take(&mut self, list: I, matches: impl Fn(&T) -> bool) -> Option<T> {
        let items = self.get_mut(list);
        let place = items.iter().position(matches)?;
        let item = items[place];
        items[place] = items[items.len() - 1];
        self.pop(list);
        Some(item)
    }
}
