//! Where open nodes wait: a heap, and for each thread a stack of the children left behind by its plunge.

use std::collections::{BTreeMap, BinaryHeap};

use crate::tree::node::{Node, Payload};

const NODES_FREED_IN_PLACE: usize = 20_000;

/// A double as an integer with the same order.
fn ordered(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

pub(crate) struct Heap<T: Payload> {
    nodes: BinaryHeap<Node<T>>,
    /// If keys are not bounds: each bound, by its order, with the number of nodes that have it.
    bounds: Option<BTreeMap<i64, (f64, usize)>>,
    bytes: usize,
}

impl<T: Payload> Heap<T> {
    pub(crate) fn new(keys_are_bounds: bool) -> Self {
        Self { nodes: BinaryHeap::new(), bounds: (!keys_are_bounds).then(BTreeMap::new), bytes: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        self.bytes
    }

    /// The least bound of its nodes.
    pub(crate) fn bound(&self) -> f64 {
        match &self.bounds {
            Some(bounds) => bounds.first_key_value().map_or(f64::INFINITY, |(_, &(bound, _))| bound),
            None => self.nodes.peek().map_or(f64::INFINITY, |node| node.bound),
        }
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = &Node<T>> {
        self.nodes.iter()
    }

    pub(crate) fn push(&mut self, node: Node<T>) {
        match &mut self.bounds {
            Some(bounds) => bounds.entry(ordered(node.bound)).or_insert((node.bound, 0)).1 += 1,
            None => debug_assert_eq!(node.key, node.bound),
        }
        self.bytes += node.memory_bytes();
        self.nodes.push(node);
    }

    pub(crate) fn pop(&mut self) -> Option<Node<T>> {
        let node = self.nodes.pop()?;
        self.bytes -= node.memory_bytes();
        if let Some(bounds) = &mut self.bounds {
            let (_, count) = bounds.get_mut(&ordered(node.bound)).expect("each node's bound is counted");
            *count -= 1;
            if *count == 0 {
                bounds.remove(&ordered(node.bound));
            }
        }
        Some(node)
    }

    /// Frees the nodes whose bound has reached the threshold.
    pub(crate) fn prune(&mut self, threshold: f64) {
        self.nodes.retain(|node| node.bound < threshold);
        self.bytes = self.nodes.iter().map(Node::memory_bytes).sum();
        if let Some(bounds) = &mut self.bounds {
            bounds.retain(|_, (bound, _)| *bound < threshold);
        }
    }
}

/// Freeing millions of nodes takes seconds, which a run that has reached its time limit does not have.
impl<T: Payload> Drop for Heap<T> {
    fn drop(&mut self) {
        if self.nodes.len() > NODES_FREED_IN_PLACE {
            let nodes = std::mem::take(&mut self.nodes);
            // If there is no thread to be had, they are freed here after all.
            let _ = std::thread::Builder::new().spawn(move || drop(nodes));
        }
    }
}

pub(crate) struct Plunge<T> {
    /// Each node with the least bound at or below it in the stack.
    stack: Vec<(Node<T>, f64)>,
}

impl<T: Payload> Plunge<T> {
    pub(crate) fn new() -> Self {
        Self { stack: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.stack.len()
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        self.stack.last().map_or(0, |(node, _)| node.memory_bytes() * self.stack.len())
    }

    pub(crate) fn bound(&self) -> f64 {
        self.stack.last().map_or(f64::INFINITY, |&(_, least)| least)
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = &Node<T>> {
        self.stack.iter().map(|(node, _)| node)
    }

    pub(crate) fn push(&mut self, node: Node<T>) {
        let least = self.bound().min(node.bound);
        self.stack.push((node, least));
    }

    /// The nearest relative of the last node that is wanted. Those passed over join the heap.
    pub(crate) fn pop(&mut self, is_wanted: impl Fn(&Node<T>) -> bool, heap: &mut Heap<T>) -> Option<Node<T>> {
        while let Some((node, _)) = self.stack.pop() {
            if is_wanted(&node) {
                return Some(node);
            }
            heap.push(node);
        }
        None
    }

    pub(crate) fn hand_over_all_but_last(&mut self, heap: &mut Heap<T>) {
        if let Some((last, _)) = self.stack.pop() {
            self.pop(|_| false, heap);
            self.push(last);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Payload for () {
        fn memory_bytes(&self) -> usize {
            0
        }
    }

    #[test]
    fn under_a_rule_of_the_users_the_heap_still_knows_its_least_bound() {
        let mut heap = Heap::new(false);
        for (bound, key) in [(-2.0, 3.0), (-1.0, 1.0), (-2.0, 2.0), (5.0, 4.0), (9.0, 0.0)] {
            heap.push(Node { segment: None, bound, depth: 0, key, rank: 0, payload: () });
        }
        heap.prune(6.0);
        let order = std::iter::from_fn(|| heap.pop().map(|node| (node.bound, heap.bound())));
        assert_eq!(order.collect::<Vec<_>>(), [(-1.0, -2.0), (-2.0, -2.0), (-2.0, 5.0), (5.0, f64::INFINITY)]);
    }
}
