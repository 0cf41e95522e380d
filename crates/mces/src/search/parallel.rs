//! One search on several threads, by work sharing.
//!
//! Each thread has a tree of its own. While the queue of subproblems is short, a thread splits off what is left of its
//! shallowest open node, and a thread that runs out takes a subproblem from the queue. The subproblems and the trees are
//! disjoint and together hold all that is open, so the search is exhausted when they are.

use std::sync::Mutex;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use super::tree::{LaneTree, Slice, Subproblem, Tree};
use crate::certificate::ProofWriter;

/// The nodes between two looks at the queue.
const NODES_PER_TURN: u64 = 32;

pub(super) struct ParallelTree<'a, const B: usize> {
    trees: Vec<LaneTree<'a, B>>,
    queue: Vec<Subproblem<B>>,
}

impl<'a, const B: usize> ParallelTree<'a, B> {
    pub(super) fn new(trees: Vec<LaneTree<'a, B>>) -> Self {
        Self { trees, queue: Vec::new() }
    }
}

/// What the threads share during one call to `advance`.
struct SharedState<'s, const B: usize> {
    queue: Mutex<&'s mut Vec<Subproblem<B>>>,
    wanted_in_queue: usize,
    nodes_left: AtomicU64,
    /// The trees that are not exhausted, and the subproblems in the queue.
    open: AtomicUsize,
    to_beat: AtomicUsize,
}

impl<const B: usize> SharedState<'_, B> {
    fn work(&self, tree: &mut LaneTree<B>) -> Slice {
        let mut total = Slice::default();
        while self.open.load(SeqCst) > 0 && self.nodes_left.load(SeqCst) > 0 {
            self.balance(tree);
            if tree.is_exhausted() {
                std::thread::yield_now();
                continue;
            }
            let left = self.nodes_left.update(SeqCst, SeqCst, |left| left.saturating_sub(NODES_PER_TURN));
            let slice = tree.advance(left.min(NODES_PER_TURN), self.to_beat.load(SeqCst), None);
            if let Some(mapping) = &slice.found {
                self.to_beat.fetch_max(mapping.value, SeqCst);
            }
            total.absorb(slice);
            self.open.fetch_sub(usize::from(tree.is_exhausted()), SeqCst);
        }
        total
    }

    fn balance(&self, tree: &mut LaneTree<B>) {
        let mut queue = self.queue.lock().expect("no thread panics while it holds the queue");
        if tree.is_exhausted() {
            if let Some(subproblem) = queue.pop() {
                tree.load(subproblem);
            }
        } else if queue.len() < self.wanted_in_queue
            && let Some(subproblem) = tree.split()
        {
            self.open.fetch_add(1, SeqCst);
            queue.push(subproblem);
        }
    }
}

impl Slice {
    fn absorb(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.found = self.found.take().into_iter().chain(other.found).max_by_key(|mapping| mapping.value);
    }
}

impl<const B: usize> Tree for ParallelTree<'_, B> {
    fn restart(&mut self, target: usize) {
        self.queue.clear();
        for tree in &mut self.trees {
            tree.clear();
        }
        self.trees[0].restart(target);
    }

    fn advance(&mut self, limit: u64, to_beat: usize, proof: Option<&mut ProofWriter>) -> Slice {
        assert!(proof.is_none(), "a proof lists the nodes in the order of one thread");
        let open = self.queue.len() + self.trees.iter().filter(|tree| !tree.is_exhausted()).count();
        let shared = &SharedState {
            queue: Mutex::new(&mut self.queue),
            wanted_in_queue: self.trees.len(),
            nodes_left: limit.into(),
            open: open.into(),
            to_beat: to_beat.into(),
        };
        let (own, others) = self.trees.split_first_mut().expect("there is a thread");
        std::thread::scope(|scope| {
            let handles: Vec<_> = others.iter_mut().map(|tree| scope.spawn(|| shared.work(tree))).collect();
            let mut total = shared.work(own);
            for handle in handles {
                total.absorb(handle.join().expect("a search thread does not panic"));
            }
            total
        })
    }

    fn is_exhausted(&self) -> bool {
        self.queue.is_empty() && self.trees.iter().all(Tree::is_exhausted)
    }

    fn open_bound(&self) -> usize {
        self.trees.iter().map(Tree::open_bound).chain(self.queue.iter().map(Subproblem::bound)).max().unwrap_or(0)
    }
}
