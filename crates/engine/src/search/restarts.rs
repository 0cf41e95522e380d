//! When the search starts again from presolve, with what it has learned: bounds, pseudocosts, cuts and conflicts.
//!
//! At the root that is when many integers are fixed. A tree is given up only while most of it still lies ahead, and only
//! after it has cost more than the root that would follow.

use crate::search::context::Context;
use crate::search::frontier::Frontier;

const MAX_RESTARTS_AT_A_ROOT: usize = 5;

/// The part of the integer columns that must be fixed in the whole tree.
const FIXED_SHARE: f64 = 0.1;

/// The tree is first looked at when its pivots times the LP's size have reached this, and as many more have passed as the
/// search took before it; then each time that it has grown by a factor.
const FIRST_LOOK: u64 = 60_000_000;
const NONZEROS_OF_ANY_PIVOT: u64 = 1_000;
const GROWTH_BETWEEN_LOOKS: f64 = 1.5;

/// A smaller tree says nothing about its size.
const LEAST_NODES: u64 = 100;

/// Of the tree, with each node as half its parent: with less than this done, fixed integers are a reason to restart, and
/// with less than the second a better incumbent is.
const EARLY_PROGRESS: f64 = 0.5;
const HOPELESS_PROGRESS: f64 = 0.05;

/// A tree that has closed more of the gap is not hopeless.
const STUCK_GAP: f64 = 0.5;

/// An incumbent counts as better if it closes this part of the gap that the root had.
const CLOSED_GAP: f64 = 0.3;

#[derive(Clone, Default)]
pub(super) struct Restarts {
    at_this_root: usize,
    /// The pivots when the tree began, and those of the tree at which it is looked at next.
    pivots_before: u64,
    nodes_before: u64,
    next_look: u64,
    root_bound: f64,
    root_threshold: f64,
}

impl Restarts {
    pub(super) fn is_due_at_root(&mut self, context: &Context) -> bool {
        let is_due = is_allowed(context)
            && self.at_this_root < MAX_RESTARTS_AT_A_ROOT
            && has_fixed_many(context)
            && !context.relaxation.has_local_cuts();
        self.at_this_root += usize::from(is_due);
        is_due
    }

    /// Notes that the root is about to branch.
    pub(super) fn begin_tree(&mut self, context: &Context) {
        let (setup, pivots) = (context.setup, context.totals().pivots);
        // A plug-in that steers the tree may count on seeing each node once.
        let is_steered = setup.plugins.set_bounds() || setup.node_order().is_some();
        let is_open = is_allowed(context) && !is_steered && !context.relaxation.has_local_cuts();
        let first_look = FIRST_LOOK / (context.relaxation.lp.num_nonzeros() as u64 + NONZEROS_OF_ANY_PIVOT) + pivots;
        *self = Self {
            at_this_root: 0,
            pivots_before: pivots,
            nodes_before: context.totals().nodes,
            next_look: if is_open { first_look } else { u64::MAX },
            root_bound: context.node.bound,
            root_threshold: context.goal.threshold(),
        };
    }

    pub(super) fn is_due_in_tree(&mut self, context: &Context, frontier: &Frontier) -> bool {
        let pivots = context.totals().pivots.saturating_sub(self.pivots_before);
        if pivots < self.next_look || context.totals().nodes < self.nodes_before + LEAST_NODES {
            return false;
        }
        self.next_look = (GROWTH_BETWEEN_LOOKS * pivots as f64) as u64;
        let progress = 1.0 - frontier.open_weight();
        let (gap, old_gap) = (context.goal.threshold() - self.root_bound, self.root_threshold - self.root_bound);
        let has_news = context.books.effort.tree_restarts == 0 || gap < (1.0 - CLOSED_GAP) * old_gap;
        let is_stuck = context.open_bound() - self.root_bound < STUCK_GAP * gap;
        tracing::debug!(progress, gap, old_gap, "the tree so far");
        progress < EARLY_PROGRESS && has_fixed_many(context) || progress < HOPELESS_PROGRESS && has_news && is_stuck
    }
}

fn is_allowed(context: &Context) -> bool {
    context.setup.presolves() && context.setup.options.restarts && context.setup.role.proves()
}

fn has_fixed_many(context: &Context) -> bool {
    let integers = &context.presolved.integers;
    let bounds = integers.iter().map(|&(column, _)| context.domain.global_bounds(column));
    bounds.filter(|(lower, upper)| lower == upper).count() as f64 > FIXED_SHARE * integers.len() as f64
}
