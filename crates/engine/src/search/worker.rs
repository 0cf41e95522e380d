//! The loop of one thread: take a node, propagate, solve its LP with cuts, look for solutions, fix, and branch.

use std::sync::Arc;
use std::time::Instant;

use crate::branching::pseudocosts::BranchingStep;
use crate::heuristics::schedule::BuiltInHeuristics;
use crate::options::Role;
use crate::plugin::node_data::NodeData;
use crate::plugin::observer::Event;
use crate::presolve::symmetries::detect_symmetry;
use crate::relaxation::basis::Basis;
use crate::report::Status;
use crate::search::branch::{Decision, children, decide};
use crate::search::context::{Context, CurrentNode};
use crate::search::cut_loop::{CutLoop, LpEnd};
use crate::search::frontier::{Frontier, Inheritance, OpenNode};
use crate::search::integral::{Settled, complete, is_leaf, settle, split_on_leak};
use crate::search::load::{NotLoaded, load, restart};
use crate::search::primal::{BuiltInRunner, run_plugged_heuristics};
use crate::search::propagation::Propagation;
use crate::search::restarts::Restarts;
use crate::search::scout::run_root_rounds;
use crate::search::setup::Setup;
use crate::statistics::PluginId;
use crate::symmetry::NodeGroup;
use crate::sync::lock;
use crate::tree::path::{Path, Segment};
use crate::tree::shared::Tally;

/// A cut that has been slack this long leaves the LP when the search jumps.
const AGE_AT_A_JUMP: u32 = 3;

/// How the work on a node ended.
enum Outcome {
    Closed,
    Branched,
    /// Not even rationals could decide it.
    Abandoned,
    /// The whole search ends.
    End(Status),
}

pub(super) struct Worker<'s, 'p> {
    pub(super) context: Context<'s, 'p>,
    pub(super) cut_loop: CutLoop,
    pub(super) frontier: Frontier,
    path: Path,
    propagation: Propagation,
    heuristics: BuiltInHeuristics,
    /// The basis that the LP is still at, if no node has been solved since it was stored.
    basis_in_lp: Option<Arc<Basis>>,
    restarts: Restarts,
    /// The basis at which the root branched.
    root_basis: Option<Arc<Basis>>,
    /// Whether this worker has ended the search only to start it again.
    is_restarting: bool,
    model_bytes: usize,
}

/// One node.
impl Worker<'_, '_> {
    /// Returns false once the search has ended.
    pub(super) fn work_on_next_node(&mut self) -> bool {
        self.count_memory();
        self.propagation.limit_conflicts(&self.context);
        let Some(node) = self.frontier.next_node(&mut self.context) else { return false };
        let outcome = self.process(node);
        if let Some(mut scribe) = self.context.scribe() {
            let Context { node, relaxation, setup, books, .. } = &self.context;
            scribe.note_node(&node.data, relaxation, setup.model.rows().len(), &books.statistics);
        }
        match outcome {
            Outcome::Closed => self.frontier.note_closed_node(),
            Outcome::Branched => {}
            Outcome::Abandoned => self.frontier.abandon(self.context.node.bound),
            Outcome::End(reason) => {
                self.frontier.end_search(reason);
                return true;
            }
        }
        self.context.announce(Event::Node);
        self.context.node.bound = f64::INFINITY;
        if self.root_basis.is_some() && self.restarts.is_due_in_tree(&self.context, &self.frontier) {
            self.is_restarting = self.frontier.end_search(Status::Interrupted);
        }
        true
    }

    fn process(&mut self, node: OpenNode) -> Outcome {
        let is_root = node.depth == 0;
        let _span = is_root.then(|| tracing::info_span!("root").entered());
        let mut step = match self.enter(node) {
            Ok(step) => step,
            Err(outcome) => return outcome,
        };
        let mut has_tried_heuristics = false;
        loop {
            match self.solve_with_cuts(step.take()) {
                LpEnd::Solved => {}
                LpEnd::Infeasible | LpEnd::CutOff => {
                    self.propagation.learn_from_lp(&mut self.context, self.path.last_mark());
                    return Outcome::Closed;
                }
                LpEnd::Unbounded => return Outcome::End(Status::Unbounded),
                LpEnd::Stopped(limit) => return Outcome::End(limit),
                LpEnd::Trouble => return self.split_without_the_lp(true),
            }
            if self.context.is_integral() {
                match settle(&mut self.context) {
                    Settled::Closed => return Outcome::Closed,
                    Settled::Unbounded => return Outcome::End(Status::Unbounded),
                    Settled::Undecided => return self.split_without_the_lp(false),
                    Settled::NeedsSolve => continue,
                    Settled::Fractional => {}
                }
            }
            if !std::mem::replace(&mut has_tried_heuristics, true) {
                self.run_heuristics();
                if self.context.is_node_pruned() {
                    return Outcome::Closed;
                }
            }

            let mark = self.context.domain.mark();
            self.propagation.fix_by_reduced_costs(&mut self.context);
            let has_fixed = !self.context.domain.changes_since(mark).is_empty() || self.context.domain.is_empty();
            if (has_fixed || is_root) && !self.propagation.run(&mut self.context) {
                return Outcome::Closed;
            }
            let is_point_cut_off = self.context.relaxation.is_cut_off_by(&self.context.domain, mark);
            if is_root {
                self.context.domain.make_global();
            }
            if is_root && self.restarts.is_due_at_root(&self.context) {
                if let Err(outcome) = self.restart() {
                    return outcome;
                }
                has_tried_heuristics = false;
            } else if !is_point_cut_off {
                if is_root {
                    self.begin_tree();
                }
                let decision = decide(&mut self.context, &self.frontier.shared);
                return self.branch(decision);
            }
        }
    }

    /// Moves the domain and the LP to the node, and propagates. Returns the step that led to it, unless that is its end.
    fn enter(&mut self, node: OpenNode) -> Result<Option<BranchingStep>, Outcome> {
        let OpenNode { segment, bound, depth, payload, .. } = node;
        let Inheritance { basis, group, step, data, branching_rows } = payload;
        self.context.node = CurrentNode { segment: segment.clone(), bound, depth, data, ..CurrentNode::default() };
        // The first LP's value is reported, and must not depend on an incumbent.
        let is_first_lp =
            depth == 0 && self.context.books.effort.tree_restarts == 0 && self.context.setup.role != Role::Neighborhood;
        if !is_first_lp && self.propagation.has_global_news(&self.context) {
            self.move_to(None);
            if !self.propagation.tighten_globally(&mut self.context) {
                return Err(Outcome::End(Status::Optimal));
            }
        }
        if !self.move_to(segment.as_ref().and_then(|own| own.parent.as_ref())) {
            return Err(Outcome::Closed);
        }

        let context = &mut self.context;
        context.books.effort.nodes += 1;
        context.node.branching_rows = branching_rows;
        let start = context.domain.mark();
        if let Some(own) = &segment {
            self.path.descend(own, &mut context.domain);
        }
        let mut is_open = depth == 0 || self.propagation.run_rows(context);
        if is_open {
            if let Some(step) = &step {
                lock(&context.pseudocosts).record_fixings(step, context.domain.changes_since(start).len());
            }
            context.node.orbits = group.into_orbits(context.symmetry());
            is_open = self.propagation.run(context);
        }
        if !is_open {
            context.update_pseudocosts(step.as_ref(), f64::INFINITY);
            self.propagation.learn_from_contradiction(context, start);
            return Err(Outcome::Closed);
        }

        let in_lp = self.basis_in_lp.take();
        if let Some(basis) = basis.filter(|basis| !in_lp.is_some_and(|in_lp| Arc::ptr_eq(basis, &in_lp))) {
            basis.restore(&mut context.relaxation, AGE_AT_A_JUMP);
        }
        context.relaxation.set_branching_rows(&context.node.branching_rows);
        Ok(step)
    }

    /// Undoes the path back to the common ancestor and follows the segments from there. Returns false if they leave no point.
    fn move_to(&mut self, target: Option<&Arc<Segment>>) -> bool {
        for segment in self.path.retreat_towards(target, &mut self.context.domain) {
            self.path.descend(segment, &mut self.context.domain);
            if !self.propagation.run_rows(&mut self.context) {
                self.path.ascend(&mut self.context.domain);
                return false;
            }
        }
        true
    }

    fn solve_with_cuts(&mut self, step: Option<BranchingStep>) -> LpEnd {
        let context = &mut self.context;
        if context.node.depth > 0 {
            return self.cut_loop.run(context, step, |_| {});
        }
        // The user's heuristics have the first turn, and they need the LP.
        if context.setup.options.general_heuristics
            && context.setup.plugins.heuristics.is_empty()
            && context.books.effort.node_pivots == 0
            && !context.relaxation.has_point
            && context.setup.model.has_integers()
        {
            let is_nested = context.setup.role == Role::Neighborhood;
            self.heuristics.run_before_the_lp(&mut BuiltInRunner { context, is_nested });
        }
        let before = context.books.effort.node_pivots;
        let end = run_root_rounds(context, &mut self.cut_loop, &mut self.heuristics, &self.frontier.shared);
        self.cut_loop.close_root(context, end);
        context.books.effort.root_pivots += context.books.effort.node_pivots - before;
        end
    }

    /// At the root the plugged heuristics have already run, after each round.
    fn run_heuristics(&mut self) {
        let (setup, is_root) = (self.context.setup, self.context.node.depth == 0);
        if !is_root {
            run_plugged_heuristics(&mut self.context);
        }
        let mut runner = BuiltInRunner { context: &mut self.context, is_nested: setup.role == Role::Neighborhood };
        match (setup.options.general_heuristics, is_root) {
            (true, true) => self.heuristics.run_at_root(&mut runner),
            (true, false) => self.heuristics.run_in_tree(&mut runner),
            (false, _) => {}
        }
    }

    fn restart(&mut self) -> Result<(), Outcome> {
        match self.reload() {
            Ok(()) => {}
            Err(NotLoaded::Empty) => return Err(Outcome::Closed),
            Err(NotLoaded::Stopped(limit)) => return Err(Outcome::End(limit)),
        }
        self.context.node.round = 0;
        if self.propagation.tighten_globally(&mut self.context) && self.propagation.run(&mut self.context) {
            Ok(())
        } else {
            Err(Outcome::Closed)
        }
    }

    /// Presolves again, and renumbers the conflicts.
    fn reload(&mut self) -> Result<(), NotLoaded> {
        let before = self.context.presolved.clone();
        restart(&mut self.context)?;
        self.propagation = self.propagation.carried_over(&before, &self.context);
        Ok(())
    }

    fn begin_tree(&mut self) {
        let context = &mut self.context;
        if context.setup.detects_symmetry() && !context.presolved.reduced.has_inexact_points {
            let start = Instant::now();
            let reduced = context.presolved.under_global_bounds(&context.domain);
            context.detected_symmetry = detect_symmetry(&reduced, &context.setup.options.budget).map(Arc::new);
            context.node.orbits = context.detected_symmetry.as_ref().and_then(|symmetry| symmetry.at_root());
            context.count_call(PluginId::ORBITS, start, 0);
        }
        self.restarts.begin_tree(context);
        self.root_basis = Some(Arc::new(Basis::of(&context.relaxation)));
    }

    /// For a node whose LP has failed, or has a point that proves nothing: smaller LPs may behave, and a leaf can be decided
    /// on the user's own rows.
    fn split_without_the_lp(&mut self, has_lp_failed: bool) -> Outcome {
        let context = &mut self.context;
        let proves = context.setup.role.proves();
        if proves && has_lp_failed && is_leaf(context) && !context.setup.is_plain_lp() {
            match complete(context) {
                Settled::Closed => return Outcome::Closed,
                Settled::Unbounded => return Outcome::End(Status::Unbounded),
                _ => {}
            }
        }
        match (context.stop_reason(), split_on_leak(context)) {
            (Some(limit), _) => Outcome::End(limit),
            (None, Some(branching)) if proves => self.branch(Decision::blind(branching)),
            _ => Outcome::Abandoned,
        }
    }

    fn branch(&mut self, decision: Decision) -> Outcome {
        let basis = self.basis_in_lp.insert(Arc::new(Basis::of(&self.context.relaxation)));
        let nodes = children(&mut self.context, decision, basis);
        let outcome = if nodes.is_empty() { Outcome::Closed } else { Outcome::Branched };
        for node in nodes {
            self.frontier.push(node);
        }
        outcome
    }

    fn count_memory(&mut self) {
        let context = &self.context;
        if context.setup.options.budget.memory_limit_bytes().is_some() {
            // Presolve holds a second copy of the model, and a dive a second copy of the LP.
            self.frontier.own_bytes = 2 * (self.model_bytes + context.relaxation.lp.memory_bytes())
                + context.domain.memory_bytes()
                + context.pool.memory_bytes()
                + self.propagation.memory_bytes()
                + context.scribe().filter(|_| self.frontier.worker == 0).map_or(0, |scribe| scribe.memory_bytes());
        }
    }
}

/// Before and between trees.
impl<'s, 'p> Worker<'s, 'p> {
    pub(super) fn new(context: Context<'s, 'p>) -> Self {
        let frontier = Frontier::first(context.setup);
        Self::with_frontier(context, frontier)
    }

    fn with_frontier(context: Context<'s, 'p>, frontier: Frontier) -> Self {
        let options = context.setup.options;
        Self {
            cut_loop: CutLoop::default(),
            path: Path::default(),
            propagation: Propagation::new(&context),
            heuristics: BuiltInHeuristics::new(options.seed.wrapping_add(frontier.worker as u64)),
            basis_in_lp: None,
            restarts: Restarts::default(),
            root_basis: None,
            is_restarting: false,
            model_bytes: options.budget.memory_limit_bytes().map_or(0, |_| context.setup.model.memory_bytes()),
            frontier,
            context,
        }
    }

    /// Presolves the model, and loads it into the domain and the LP.
    pub(super) fn load(&mut self) -> Result<(), NotLoaded> {
        load(&mut self.context)?;
        self.propagation = Propagation::new(&self.context);
        Ok(())
    }

    pub(super) fn is_restarting(&self) -> bool {
        self.is_restarting
    }

    /// Drops the tree. Its bound stays, and the other workers' effort becomes this one's.
    pub(super) fn return_to_root(&mut self) -> Result<(), NotLoaded> {
        self.is_restarting = false;
        self.move_to(None);
        self.frontier = Frontier::first(self.context.setup);
        let context = &mut self.context;
        let (totals, effort) = (context.totals(), &mut context.books.effort);
        effort.node_pivots += totals.pivots - effort.pivots();
        (effort.nodes, effort.tree_restarts) = (totals.nodes, effort.tree_restarts + 1);
        context.node = CurrentNode { bound: totals.bound.min(totals.abandoned_bound), ..CurrentNode::default() };
        context.elsewhere = Tally::EMPTY;
        self.basis_in_lp = None;
        self.root_basis.take().expect("a tree has a root").restore(&mut context.relaxation, 0);
        context.relaxation.set_branching_rows(&[]);
        if !self.propagation.tighten_globally(context) {
            return Err(NotLoaded::Empty);
        }
        self.reload()
    }

    pub(super) fn open_root(&mut self) {
        let orbits = self.context.setup.symmetry().and_then(|symmetry| symmetry.at_root());
        let group = orbits.map_or(NodeGroup::Trivial, NodeGroup::Whole);
        let payload =
            Inheritance { basis: None, group, step: None, data: NodeData::default(), branching_rows: Vec::new() };
        let bound = std::mem::replace(&mut self.context.node.bound, f64::INFINITY);
        self.frontier.push(OpenNode { segment: None, bound, depth: 0, key: bound, rank: 0, payload });
    }

    /// A second worker, at the root as this one has left it.
    pub(super) fn fork(&self) -> Self {
        let frontier = Frontier::new(self.frontier.shared.clone());
        let context = self.context.fork(Setup { thread: frontier.worker, ..self.context.setup });
        Self {
            cut_loop: self.cut_loop.clone(),
            propagation: self.propagation.clone(),
            ..Self::with_frontier(context, frontier)
        }
    }
}
