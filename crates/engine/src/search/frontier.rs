//! One worker's side of the shared tree: which node comes next, and when the search is over. Nodes go by best bound, with
//! plunges, unless the user has a rule.

use std::sync::Arc;

use crate::branching::pseudocosts::BranchingStep;
use crate::plugin::node_data::NodeData;
use crate::relaxation::basis::Basis;
use crate::relaxation::cut::Cut;
use crate::report::Status;
use crate::search::context::Context;
use crate::search::setup::Setup;
use crate::symmetry::NodeGroup;
use crate::tree::node::{Node, Payload};
use crate::tree::queue::{Heap, Plunge};
use crate::tree::shared::{SharedState, SharedTree, Tally};

/// A plunge goes on while a node's bound lies in this lower part of the gap.
const PLUNGE_GAP: f64 = 0.6;

/// The nodes of one plunge, beyond its first descent, before the best bound gets its turn.
const PLUNGE_BACKTRACKS: usize = 20;

/// The allocator's slack and the temporary vectors, on top of the data that is counted.
const MEMORY_OVERHEAD: f64 = 1.3;

/// What an open node has from its parent.
pub(super) struct Inheritance {
    pub(super) basis: Option<Arc<Basis>>,
    pub(super) group: NodeGroup,
    pub(super) step: Option<BranchingStep>,
    pub(super) data: NodeData,
    /// Those of its whole path.
    pub(super) branching_rows: Vec<Arc<Cut>>,
}

impl Payload for Inheritance {
    fn memory_bytes(&self) -> usize {
        let rows = self.branching_rows.last().map_or(0, |row| row.constraint.memory_bytes());
        self.basis.as_deref().map_or(0, Basis::memory_bytes)
            + self.group.memory_bytes()
            + size_of_val(&self.branching_rows[..])
            + rows
    }
}

pub(super) type OpenNode = Node<Inheritance>;

pub(super) struct Frontier {
    pub(super) shared: Arc<SharedTree<Inheritance>>,
    pub(super) worker: usize,
    plunge: Plunge<Inheritance>,
    backtracks: usize,
    /// The least bound of the nodes that this worker has had to leave undecided.
    abandoned_bound: f64,
    /// The memory of its own model, LP and pools.
    pub(super) own_bytes: usize,
}

impl Frontier {
    /// That of the first worker in a new tree.
    pub(super) fn first(setup: Setup) -> Self {
        // The known solution is followed along one path through one tree.
        let threads = if setup.options.known_solution.is_some() { 1 } else { setup.options.threads };
        Self::new(Arc::new(SharedTree::new(threads, Heap::new(setup.node_order().is_none()))))
    }

    pub(super) fn new(shared: Arc<SharedTree<Inheritance>>) -> Self {
        let worker = shared.register_worker();
        Self { shared, worker, plunge: Plunge::new(), backtracks: 0, abandoned_bound: f64::INFINITY, own_bytes: 0 }
    }

    pub(super) fn has_own_nodes(&self) -> bool {
        self.plunge.len() > 0
    }

    pub(super) fn push(&mut self, node: OpenNode) {
        self.plunge.push(node);
    }

    /// The part of the tree that is open, as far as this worker sees it, with each node as half its parent.
    pub(super) fn open_weight(&self) -> f64 {
        let state = self.shared.lock();
        state.heap.nodes().chain(self.plunge.nodes()).map(|node| (-(node.depth as f64)).exp2()).sum()
    }

    pub(super) fn note_closed_node(&mut self) {
        self.backtracks += 1;
    }

    pub(super) fn abandon(&mut self, bound: f64) {
        self.abandoned_bound = self.abandoned_bound.min(bound);
    }

    /// Returns whether no other reason came first.
    pub(super) fn end_search(&self, reason: Status) -> bool {
        let mut state = self.shared.lock();
        let is_first = state.end.is_none();
        self.shared.end(&mut state, reason);
        is_first
    }

    /// Takes the next node that is not pruned, waiting for the other workers to leave one if need be. `None` once the search
    /// has ended.
    pub(super) fn next_node(&mut self, context: &mut Context) -> Option<OpenNode> {
        let shared = self.shared.clone();
        let mut state = shared.lock();
        loop {
            self.exchange(context, &mut state);
            if let Some(reason) = state.end.or_else(|| reason_to_end(context)) {
                shared.end(&mut state, reason);
                return None;
            }
            let (least, threshold) = (context.totals().bound, context.goal.threshold());
            let limit = if threshold.is_finite() { least + PLUNGE_GAP * (threshold - least) } else { f64::INFINITY };
            let plunges = context.setup.node_order().is_none() && self.backtracks <= PLUNGE_BACKTRACKS;
            // Without any bound the limit is not a number, and sets none.
            let is_near = |node: &OpenNode| (node.bound <= limit || limit.is_nan()) && !node.is_runaway();
            let nearby = self.plunge.pop(|node| plunges && is_near(node), &mut state.heap);
            match nearby.or_else(|| state.heap.pop().inspect(|_| self.backtracks = 0)) {
                Some(node) if context.prunes(node.bound) => {}
                Some(node) => {
                    context.node.bound = node.bound;
                    self.exchange(context, &mut state);
                    return Some(node);
                }
                None => state = shared.wait(state),
            }
        }
    }

    /// Trades incumbents, posts this worker's tally and reads the others'.
    pub(super) fn exchange(&mut self, context: &mut Context, state: &mut SharedState<Inheritance>) {
        match (&state.incumbent, &context.incumbent) {
            (Some((value, values)), _) if *value < context.goal.to_beat() => {
                context.incumbent = Some(values.clone());
                context.goal.lower_to(*value);
            }
            (Some((value, _)), _) if *value == context.goal.to_beat() => {}
            (_, Some(values)) => {
                state.incumbent = Some((context.goal.to_beat(), values.clone()));
                state.heap.prune(context.goal.threshold());
            }
            (_, None) => {}
        }
        // A node can take seconds, and a worker that runs dry meanwhile must find work in the heap.
        if state.heap.len() + 1 < state.tallies.len() {
            self.plunge.hand_over_all_but_last(&mut state.heap);
        }
        self.shared.offer_nodes(state);

        context.elsewhere = Tally {
            bound: self.plunge.bound(),
            abandoned_bound: self.abandoned_bound,
            open_nodes: self.plunge.len(),
            bytes: self.own_bytes + self.plunge.memory_bytes(),
            ..Tally::EMPTY
        };
        state.tallies[self.worker] = context.totals();
        let heap = &state.heap;
        let mut others =
            Tally { bound: heap.bound(), open_nodes: heap.len(), bytes: heap.memory_bytes(), ..Tally::EMPTY };
        for (_, &tally) in state.tallies.iter().enumerate().filter(|&(worker, _)| worker != self.worker) {
            others = others.and(tally);
        }
        context.elsewhere = context.elsewhere.and(others);
    }
}

fn reason_to_end(context: &Context) -> Option<Status> {
    let (options, totals) = (context.setup.options, context.totals());
    let is_out_of_nodes = options.budget.node_limit().is_some_and(|limit| totals.nodes >= limit);
    let is_too_large = |limit| MEMORY_OVERHEAD * totals.bytes as f64 > limit as f64;
    if context.prunes(context.open_bound()) {
        Some(Status::Optimal)
    } else if context.prunes(totals.bound) {
        Some(Status::NumericalTrouble)
    } else if is_out_of_nodes || totals.pivots > options.pivot_limit {
        Some(Status::NodeLimit)
    } else {
        context.stop_reason().or(options
            .budget
            .memory_limit_bytes()
            .is_some_and(is_too_large)
            .then_some(Status::MemoryLimit))
    }
}
