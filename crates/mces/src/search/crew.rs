//! One search on several threads.
//!
//! Each thread has a tree of its own. While the reserve of tasks is short, a thread gives away what is left of its
//! shallowest open node, and a thread that runs out takes a task from the reserve. The tasks and the trees are disjoint
//! and together hold all that is open, so the crew is exhausted when they are.

use std::sync::Mutex;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use super::tree::{LaneTree, Task, Tree};
use crate::pair::Mapping;

/// The nodes between two looks at the reserve.
const NODES_PER_TURN: u64 = 32;

pub(super) struct Crew<'a, const B: usize> {
    trees: Vec<LaneTree<'a, B>>,
    reserve: Vec<Task<B>>,
}

impl<'a, const B: usize> Crew<'a, B> {
    pub(super) fn new(trees: Vec<LaneTree<'a, B>>) -> Self {
        Self { trees, reserve: Vec::new() }
    }
}

/// What the threads share during one call to `advance`.
struct Shift<'s, const B: usize> {
    reserve: Mutex<&'s mut Vec<Task<B>>>,
    reserve_wanted: usize,
    nodes_left: AtomicU64,
    /// The trees that are not exhausted, and the tasks in reserve.
    open: AtomicUsize,
    to_beat: AtomicUsize,
}

impl<const B: usize> Shift<'_, B> {
    fn work(&self, tree: &mut LaneTree<B>) -> (u64, Option<Mapping>) {
        let (mut nodes, mut best) = (0, None);
        while self.open.load(SeqCst) > 0 && self.nodes_left.load(SeqCst) > 0 {
            self.trade(tree);
            if tree.is_exhausted() {
                std::thread::yield_now();
                continue;
            }
            let left = self.nodes_left.update(SeqCst, SeqCst, |left| left.saturating_sub(NODES_PER_TURN));
            let (done, found) = tree.advance(left.min(NODES_PER_TURN), self.to_beat.load(SeqCst));
            nodes += done;
            if let Some(mapping) = found {
                self.to_beat.fetch_max(mapping.value, SeqCst);
                best = Some(mapping);
            }
            self.open.fetch_sub(usize::from(tree.is_exhausted()), SeqCst);
        }
        (nodes, best)
    }

    fn trade(&self, tree: &mut LaneTree<B>) {
        let mut reserve = self.reserve.lock().expect("no thread panics while it trades");
        if tree.is_exhausted() {
            reserve.pop().into_iter().for_each(|task| tree.adopt(task));
        } else if reserve.len() < self.reserve_wanted
            && let Some(task) = tree.give_away()
        {
            self.open.fetch_add(1, SeqCst);
            reserve.push(task);
        }
    }
}

impl<const B: usize> Tree for Crew<'_, B> {
    fn restart(&mut self, target: usize) {
        self.reserve.clear();
        self.trees.iter_mut().for_each(LaneTree::abandon);
        self.trees[0].restart(target);
    }

    fn advance(&mut self, limit: u64, to_beat: usize) -> (u64, Option<Mapping>) {
        let open = self.reserve.len() + self.trees.iter().filter(|tree| !tree.is_exhausted()).count();
        let shift = &Shift {
            reserve: Mutex::new(&mut self.reserve),
            reserve_wanted: self.trees.len(),
            nodes_left: limit.into(),
            open: open.into(),
            to_beat: to_beat.into(),
        };
        let (own, others) = self.trees.split_first_mut().expect("a crew has a tree");
        let results: Vec<_> = std::thread::scope(|scope| {
            let handles: Vec<_> = others.iter_mut().map(|tree| scope.spawn(|| shift.work(tree))).collect();
            let own = shift.work(own);
            let joined = handles.into_iter().map(|handle| handle.join().expect("a search thread does not panic"));
            joined.chain([own]).collect()
        });
        let nodes = results.iter().map(|(nodes, _)| nodes).sum();
        (nodes, results.into_iter().filter_map(|(_, found)| found).max_by_key(|mapping| mapping.value))
    }

    fn is_exhausted(&self) -> bool {
        self.reserve.is_empty() && self.trees.iter().all(Tree::is_exhausted)
    }

    fn open_bound(&self) -> usize {
        self.trees.iter().map(Tree::open_bound).chain(self.reserve.iter().map(Task::bound)).max().unwrap_or(0)
    }
}
