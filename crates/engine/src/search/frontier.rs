//! The open nodes: a heap by bound, and for each thread a stack of the children left behind by its plunge.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::pseudocost::Lesson;
use crate::BoundChange;
use crate::relaxation::Basis;
use crate::symmetry::Orbits;

/// Bound changes on the way from the root to a node. Nodes share the segments above them.
pub(super) struct Segment {
    pub(super) parent: Option<Arc<Segment>>,
    pub(super) changes: Box<[BoundChange]>,
    /// The number of segments above it.
    pub(super) level: usize,
}

impl Segment {
    pub(super) fn below(parent: Option<Arc<Segment>>, changes: Vec<BoundChange>) -> Arc<Self> {
        let level = parent.as_ref().map_or(0, |parent| parent.level + 1);
        Arc::new(Self { parent, changes: changes.into(), level })
    }

    fn memory_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.changes) + 2 * ALLOCATION_OVERHEAD
    }
}

/// A deep path would overflow the stack if each segment dropped its parent.
impl Drop for Segment {
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut segment) = next.and_then(Arc::into_inner) {
            next = segment.parent.take();
        }
    }
}

const ALLOCATION_OVERHEAD: usize = 24;
const NODES_FREED_IN_PLACE: usize = 20_000;

pub(super) struct Node {
    /// The last segment of its path, which is its own branching decision. The root has none.
    pub(super) segment: Option<Arc<Segment>>,
    pub(super) bound: f64,
    pub(super) depth: usize,
    /// Its parent's final basis.
    pub(super) basis: Option<Arc<Basis>>,
    pub(super) group: Group,
    pub(super) lesson: Option<Lesson>,
    /// Among equal bounds the highest rank goes first: the newest node, but of runaways the shallowest.
    pub(super) rank: i64,
}

/// The symmetry that is left at a node.
pub(super) enum Group {
    Trivial,
    Whole(Arc<Orbits>),
    /// The stabiliser of the node's own decision, which is computed only if the node is processed.
    StabilizerIn(Arc<Orbits>),
}

impl Node {
    /// Whether it lies so deep that its path must be following an unbounded integer away.
    pub(super) fn is_runaway(&self) -> bool {
        self.rank < 0
    }

    /// Counts its parent's segments too, since a tree has about as many inner nodes as open ones.
    fn memory_bytes(&self) -> usize {
        let own_and_above = std::iter::successors(self.segment.as_deref(), |segment| segment.parent.as_deref());
        let segments: usize = own_and_above.take(3).map(Segment::memory_bytes).sum();
        let group = match &self.group {
            Group::Trivial => 0,
            Group::Whole(orbits) | Group::StabilizerIn(orbits) => orbits.memory_bytes() / 4,
        };
        2 * size_of::<Self>()
            + segments
            + self.basis.as_deref().map_or(0, Basis::memory_bytes)
            + group
            + 3 * ALLOCATION_OVERHEAD
    }
}

/// A max-heap pops the least bound first.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.rank.cmp(&other.rank))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

#[derive(Default)]
pub(super) struct Heap {
    nodes: BinaryHeap<Node>,
    bytes: usize,
}

impl Heap {
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn bound(&self) -> f64 {
        self.nodes.peek().map_or(f64::INFINITY, |node| node.bound)
    }

    fn push(&mut self, node: Node) {
        self.bytes += node.memory_bytes();
        self.nodes.push(node);
    }

    pub(super) fn pop(&mut self) -> Option<Node> {
        self.nodes.pop().inspect(|node| self.bytes -= node.memory_bytes())
    }

    /// Frees the nodes whose bound has reached the threshold.
    pub(super) fn prune(&mut self, threshold: f64) {
        self.nodes.retain(|node| node.bound < threshold);
        self.bytes = self.nodes.iter().map(Node::memory_bytes).sum();
    }
}

/// Freeing millions of nodes takes seconds, which a run that has reached its time limit does not have.
impl Drop for Heap {
    fn drop(&mut self) {
        if self.nodes.len() > NODES_FREED_IN_PLACE {
            let nodes = std::mem::take(&mut self.nodes);
            // If there is no thread to be had, they are freed here after all.
            let _ = std::thread::Builder::new().spawn(move || drop(nodes));
        }
    }
}

#[derive(Default)]
pub(super) struct Plunge {
    /// Each node with the least bound at or below it in the stack.
    stack: Vec<(Node, f64)>,
}

impl Plunge {
    pub(super) fn len(&self) -> usize {
        self.stack.len()
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.stack.last().map_or(0, |(node, _)| node.memory_bytes() * self.stack.len())
    }

    pub(super) fn bound(&self) -> f64 {
        self.stack.last().map_or(f64::INFINITY, |&(_, least)| least)
    }

    pub(super) fn push(&mut self, node: Node) {
        let least = self.bound().min(node.bound);
        self.stack.push((node, least));
    }

    /// The nearest relative of the last node that is wanted. Those passed over join the heap.
    pub(super) fn pop(&mut self, is_wanted: impl Fn(&Node) -> bool, heap: &mut Heap) -> Option<Node> {
        while let Some((node, _)) = self.stack.pop() {
            if is_wanted(&node) {
                return Some(node);
            }
            heap.push(node);
        }
        None
    }

    pub(super) fn hand_over_all_but_last(&mut self, heap: &mut Heap) {
        if let Some((last, _)) = self.stack.pop() {
            self.pop(|_| false, heap);
            self.push(last);
        }
    }
}
