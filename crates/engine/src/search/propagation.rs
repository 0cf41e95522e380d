//! All that tightens a node's bounds without a pivot, and what is learned when no point is left.

use std::time::Instant;

use crate::branching::pseudocosts::Subject;
use crate::domain::trail::{Position, Reason};
use crate::learning::analysis::Analysis;
use crate::learning::pool::ConflictPool;
use crate::options::Role;
use crate::plugin::propagator::Bounds;
use crate::presolve::presolved::Presolved;
use crate::presolve::reductions::divisibility::has_no_whole_solution;
use crate::program::Bound;
use crate::proof::derivation::Derivation;
use crate::relaxation::duals::{DualProof, ReducedCosts};
use crate::search::context::Context;
use crate::statistics::PluginId;
use crate::sync::lock;

/// Rows, propagators and orbits take turns at most this often.
const MAX_ROUNDS: usize = 10;

/// Conflicts may take about a twentieth of the time. They may look at this many bounds to begin with, and then for each pivot
/// and each node at a few, and at one more for so many nonzeros of the model. Whenever they are a batch beyond that, half of
/// them go.
const FREE_CONFLICT_WORK: u64 = 100_000;
const CONFLICT_WORK_PER_PIVOT: u64 = 5;
const NONZEROS_PER_CONFLICT_WORK: u64 = 100;
const CONFLICT_WORK_BATCH: u64 = 100_000;

/// The analyses that a worker may make: some to begin with, one for each deduction from a conflict, and one in so many nodes
/// even if none pays.
const FREE_ANALYSES: u64 = 200;
const NODES_PER_ANALYSIS: u64 = 50;

/// An analysis counts as this many bounds.
const WORK_PER_ANALYSIS: u64 = 200;

/// The equations are tested for divisibility at this depth, and at each double of it.
const FIRST_DIVISIBILITY_DEPTH: usize = 16;
const FREE_DIVISIBILITY_TESTS: u64 = 20;
const NODES_PER_DIVISIBILITY_TEST: u64 = 1_000;

#[derive(Clone)]
pub(super) struct Propagation {
    conflicts: ConflictPool,
    analyses: u64,
    /// The pivots and nodes before it began.
    effort_before: u64,
    /// The most by which the conflicts' work has been beyond its allowance when they were thinned out.
    overdraft: u64,
    /// The divisibility tests that have shown nothing.
    vain_tests: u64,
    /// The root's, for as long as its columns last.
    root_duals: Option<ReducedCosts>,
    /// The threshold by which they have last been applied.
    root_threshold: f64,
}

impl Propagation {
    pub(super) fn new(context: &Context) -> Self {
        let conflicts = ConflictPool::new(context.domain.num_columns());
        let effort_before = context.books.effort.node_pivots + context.books.effort.nodes;
        Self {
            conflicts,
            effort_before,
            analyses: 0,
            overdraft: 0,
            vain_tests: 0,
            root_duals: None,
            root_threshold: f64::INFINITY,
        }
    }

    /// A new one for the context's model, with the conflicts that this has learned on the model before.
    pub(super) fn carried_over(&self, before: &Presolved, context: &Context) -> Self {
        let (mut carried, now) = (Self::new(context), &context.presolved);
        let renumbered = |bound: &Bound| {
            let column = now.column(before.numbering.var_of[bound.column])?;
            Some(Bound { column, ..*bound })
        };
        for conflict in self.conflicts.conflicts() {
            if let Some(mut bounds) = conflict.iter().map(renumbered).collect::<Option<Vec<_>>>() {
                bounds.retain(|&bound| !context.domain.implies(bound));
                carried.conflicts.add(bounds);
            }
        }
        carried
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.conflicts.memory_bytes()
    }

    /// Runs the rows and the conflicts to a fixed point. Returns whether any point may be left.
    pub(super) fn run_rows(&mut self, context: &mut Context) -> bool {
        loop {
            let mark = context.domain.mark();
            if context.domain.is_empty() {
                return false;
            }
            context.domain.propagate();
            context.books.statistics[PluginId::ROWS].found += context.domain.changes_since(mark).len() as u64;
            context.record(PluginId::ROWS, Derivation::Tightening(mark));
            if context.domain.is_empty() {
                return false;
            }
            let (mark, before) = (context.domain.mark(), self.conflicts.deductions());
            self.conflicts.propagate(&mut context.domain);
            if self.conflicts.deductions() == before {
                return true;
            }
            context.books.statistics[PluginId::CONFLICTS].added += self.conflicts.deductions() - before;
            context.record(PluginId::CONFLICTS, Derivation::Tightening(mark));
        }
    }

    /// Thins out the conflicts if they have become too dear.
    pub(super) fn limit_conflicts(&mut self, context: &Context) {
        let excess = self.excess_work(context);
        if excess > self.overdraft + CONFLICT_WORK_BATCH {
            self.overdraft = excess;
            self.conflicts.forget_idle_half();
        }
    }

    /// By how much the conflicts' work is beyond its allowance.
    fn excess_work(&self, context: &Context) -> u64 {
        let (effort, nonzeros) = (context.books.effort, context.relaxation.lp.num_nonzeros() as u64);
        let per_pivot = CONFLICT_WORK_PER_PIVOT + nonzeros / NONZEROS_PER_CONFLICT_WORK;
        let allowed =
            FREE_CONFLICT_WORK + per_pivot * (effort.node_pivots + effort.nodes).saturating_sub(self.effort_before);
        (self.conflicts.work() + WORK_PER_ANALYSIS * self.analyses).saturating_sub(allowed)
    }

    /// The same as [`run_rows`](Self::run_rows) with the propagators and orbital fixing, until none adds anything.
    pub(super) fn run(&mut self, context: &mut Context) -> bool {
        let setup = context.setup;
        if setup.is_plain_lp() {
            return true;
        }
        let propagators = if setup.role.proves() { &setup.plugins.propagators[..] } else { &[] };
        for _ in 0..MAX_ROUNDS {
            let start = Instant::now();
            let is_open = self.run_rows(context);
            context.count_call(PluginId::ROWS, start, 0);
            if !is_open {
                return false;
            }
            let mark = context.domain.mark();
            for slot in propagators {
                tighten_by(context, slot.id, |bounds| slot.lock(setup.thread).propagate(bounds));
            }
            if let Some(orbits) = context.node.orbits.clone() {
                tighten_by(context, PluginId::ORBITS, |bounds| orbits.share_bounds(bounds));
            }
            if context.domain.changes_since(mark).is_empty() {
                break;
            }
        }
        self.run_rows(context) && self.passes_divisibility(context)
    }

    /// Fixings can leave equations on wide integers without a whole solution, and below such a node the tree has no end.
    fn passes_divisibility(&mut self, context: &mut Context) -> bool {
        let (depth, setup) = (context.node.depth, context.setup);
        let is_due =
            if depth == 0 { !setup.presolves() } else { depth >= FIRST_DIVISIBILITY_DEPTH && depth.is_power_of_two() };
        let allowed = FREE_DIVISIBILITY_TESTS + context.books.effort.nodes / NODES_PER_DIVISIBILITY_TEST;
        if !is_due || !setup.role.proves() || self.vain_tests >= allowed {
            return true;
        }
        if has_no_whole_solution(&context.presolved.reduced, |var| context.presolved.local_bounds(&context.domain, var))
        {
            context.record(PluginId::ROWS, Derivation::Bound(&[], f64::INFINITY));
            return false;
        }
        self.vain_tests += 1;
        true
    }

    /// Tightens the integers by the LP's reduced costs, without propagating.
    pub(super) fn fix_by_reduced_costs(&mut self, context: &mut Context) {
        let (threshold, is_root, start) = (context.goal.threshold(), context.node.depth == 0, Instant::now());
        if !is_root && threshold.is_infinite() {
            return;
        }
        let duals = ReducedCosts::of(&mut context.relaxation, if is_root { f64::NEG_INFINITY } else { threshold });
        let mark = context.domain.mark();
        for bound in duals.implied_bounds(threshold) {
            if context.domain.is_tightened_by(bound) {
                context.domain.tighten(bound, Reason::ReducedCost);
                context.node.fixings.extend((!is_root).then_some(bound));
            }
        }
        context.count_call(PluginId::REDUCED_COSTS, start, context.domain.changes_since(mark).len());
        context.record(PluginId::REDUCED_COSTS, Derivation::Tightening(mark));
        if is_root {
            (self.root_duals, self.root_threshold) = (Some(duals), threshold);
            self.limit_objective(context);
        }
    }

    fn limit_objective(&self, context: &mut Context) {
        if context.propagates_objective {
            context.domain.tighten_last_row(context.relaxation.without_offset(self.root_threshold));
        }
    }

    /// Whether a new incumbent or a conflict has made bounds known that hold in the whole tree.
    pub(super) fn has_global_news(&self, context: &Context) -> bool {
        context.goal.threshold() < self.root_threshold || self.conflicts.has_global_bounds()
    }

    /// Applies those bounds to a domain that is at the root. Returns whether any point may be left.
    pub(super) fn tighten_globally(&mut self, context: &mut Context) -> bool {
        let (start, mark) = (Instant::now(), context.domain.mark());
        self.root_threshold = context.goal.threshold();
        for bound in self.root_duals.iter().flat_map(|duals| duals.implied_bounds(self.root_threshold)) {
            context.domain.tighten(bound, Reason::ReducedCost);
        }
        context.count_call(PluginId::REDUCED_COSTS, start, context.domain.changes_since(mark).len());
        context.record(PluginId::REDUCED_COSTS, Derivation::Tightening(mark));
        self.limit_objective(context);
        for bound in self.conflicts.take_global_bounds() {
            context.domain.tighten(bound, Reason::Decision);
        }
        let is_open = self.run_rows(context);
        if is_open {
            context.domain.make_global();
        }
        is_open
    }

    /// Learns from an empty domain. The node's own changes begin at `node_start`.
    pub(super) fn learn_from_contradiction(&mut self, context: &mut Context, node_start: Position) {
        if self.may_analyse(context) {
            let (start, analysis) = (Instant::now(), Analysis::of_contradiction(&context.domain, &self.conflicts));
            let conflict = analysis.and_then(|analysis| analysis.resolve(node_start));
            self.keep(context, conflict, start);
        }
    }

    /// Learns from an LP that is infeasible or has passed the threshold.
    pub(super) fn learn_from_lp(&mut self, context: &mut Context, node_start: Position) {
        if self.may_analyse(context) {
            let (start, proof) =
                (Instant::now(), DualProof::of(&context.relaxation, &context.domain, context.goal.threshold()));
            let analysis =
                proof.and_then(|proof| Analysis::of_proof(&context.domain, &self.conflicts, &proof.terms, proof.limit));
            let conflict = analysis.and_then(|analysis| analysis.resolve(node_start));
            self.keep(context, conflict, start);
        }
    }

    fn may_analyse(&self, context: &Context) -> bool {
        let allowed = FREE_ANALYSES + self.conflicts.deductions() + context.books.effort.nodes / NODES_PER_ANALYSIS;
        context.setup.options.conflicts
            && context.setup.role != Role::Profile
            && context.node.depth > 0
            && self.analyses < allowed
            && self.excess_work(context) == 0
    }

    fn keep(&mut self, context: &mut Context, conflict: Option<Vec<Bound>>, start: Instant) {
        self.analyses += 1;
        context.count_call(PluginId::CONFLICTS, start, usize::from(conflict.is_some()));
        if let Some(conflict) = conflict {
            context.record(PluginId::CONFLICTS, Derivation::Conflict(&conflict));
            let var_of = &context.presolved.numbering.var_of;
            lock(&context.pseudocosts)
                .record_conflict(conflict.iter().map(|bound| Subject::of_var(var_of[bound.column])));
            self.conflicts.add(conflict);
        }
    }
}

/// Runs, counts and records a step that sees the bounds as a plug-in does.
fn tighten_by(context: &mut Context, id: PluginId, step: impl FnOnce(&mut Bounds)) {
    if context.domain.is_empty() {
        return;
    }
    let (start, mark, to_beat) = (Instant::now(), context.domain.mark(), context.value_to_beat());
    step(&mut Bounds {
        presolved: &context.presolved,
        domain: &mut context.domain,
        data: &mut context.node.data,
        to_beat,
    });
    context.count_call(id, start, context.domain.changes_since(mark).len());
    context.record(id, Derivation::Tightening(mark));
}
