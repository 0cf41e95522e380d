//! An open node.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::tree::path::{ALLOCATION_OVERHEAD, Segment};

/// What a search keeps with an open node.
pub(crate) trait Payload: Send + 'static {
    /// The heap memory that it holds.
    fn memory_bytes(&self) -> usize;
}

pub(crate) struct Node<T> {
    /// The last segment of its path, which is its own branching decision. The root has none.
    pub(crate) segment: Option<Arc<Segment>>,
    pub(crate) bound: f64,
    pub(crate) depth: usize,
    /// The least key goes first. It is the bound, unless the user has a rule.
    pub(crate) key: f64,
    /// Among equal keys the highest rank goes first: the newest node, but of runaways the shallowest.
    pub(crate) rank: i64,
    pub(crate) payload: T,
}

impl<T: Payload> Node<T> {
    /// Whether it lies so deep that its path must be following an unbounded integer away.
    pub(crate) fn is_runaway(&self) -> bool {
        self.rank < 0
    }

    /// Counts its parent's segments too, since a tree has about as many inner nodes as open ones.
    pub(crate) fn memory_bytes(&self) -> usize {
        let own_and_above = std::iter::successors(self.segment.as_deref(), |segment| segment.parent.as_deref());
        let segments: usize = own_and_above.take(3).map(Segment::memory_bytes).sum();
        2 * size_of::<Self>() + segments + self.payload.memory_bytes() + 3 * ALLOCATION_OVERHEAD
    }
}

/// A max-heap pops the least key first.
impl<T> Ord for Node<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.total_cmp(&self.key).then(self.rank.cmp(&other.rank))
    }
}

impl<T> PartialOrd for Node<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Node<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Node<T> {}
