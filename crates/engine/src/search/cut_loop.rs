//! A node's LP with its lazy rows and its rounds of cuts.

use std::sync::Arc;

use facetcut_lp::{BasisStatus, Status as LpStatus};

use crate::branching::pseudocosts::BranchingStep;
use crate::options::Role;
use crate::plugin::observer::Event;
use crate::relaxation::basis;
use crate::relaxation::cut::Cut;
use crate::relaxation::selection::select;
use crate::relaxation::verified::{Precision, verify};
use crate::report::{PluginKind, PluginStatistics, Round, RoundsEnd, Status};
use crate::search::callbacks::{separate, violated_lazy_rows};
use crate::search::context::Context;
use crate::search::primal::run_plugged_heuristics;
use crate::search::rounds::Rounds;
use crate::search::tree_cuts::TreeCuts;
use crate::tolerance::{BOUND_NOISE, MIN_EFFICACY};

/// A cut leaves the LP after this many solves in a row have left it slack.
const MAX_AGE_AT_ROOT: u32 = 3;
const MAX_AGE_IN_TREE: u32 = 10;

/// After this many solves at one node of a tree no row leaves any more, so that lazy rows cannot come and go for ever.
const SOLVES_WITH_AGEING: usize = 500;

/// A round of delayed families adds at most this many nonzeros and a quarter of the model's: their cuts are dense.
const NONZEROS_PER_ROUND: usize = 2_000;

/// A root that follows a tree is patient until it has cost this part of all that came before, with each round of separation
/// as so many pivots.
const PATIENT_SHARE: f64 = 0.5;
const PIVOTS_PER_ROUND: u64 = 200;

/// How far along an unbounded ray the lazy constraints are asked for a row.
const RAY_LENGTHS: [f64; 5] = [1e3, 1e6, 1e9, 1e12, 1e15];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LpEnd {
    /// The relaxation holds an optimal point, and the lazy constraints have no new row against it.
    Solved,
    /// Proved.
    Infeasible,
    /// The node's proved bound has reached the threshold.
    CutOff,
    Unbounded,
    Trouble,
    Stopped(Status),
}

/// What the rounds at the root have shown. Bounds are minimised.
#[derive(Clone, Default)]
pub(super) struct CutLoop {
    /// The value of the LP with its lazy rows, before any cut.
    pub(super) lp_bound: Option<f64>,
    pub(super) root_bound: Option<f64>,
    /// Kept for a profile.
    pub(super) history: Vec<Round>,
    /// What kept a family out of the last round.
    pub(super) rounds_end: Option<RoundsEnd>,
    /// The optimum of that first LP.
    first_point: Vec<f64>,
    has_solved: bool,
    trees_followed: u32,
    tree_cuts: TreeCuts,
    /// The LP's value when the adaptive families ran below the root, until the next LP shows what that has gained.
    adaptive_round_at: Option<f64>,
}

impl CutLoop {
    /// Solves and separates until the rounds are used up or stall. Lazy rows are added for as long as there are any.
    ///
    /// `between_rounds` sees each solved LP that is about to get more rows.
    pub(super) fn run<'s, 'p>(
        &mut self,
        context: &mut Context<'s, 'p>,
        mut step: Option<BranchingStep>,
        mut between_rounds: impl FnMut(&mut Context<'s, 'p>),
    ) -> LpEnd {
        let (role, is_root) = (context.setup.role, context.node.depth == 0);
        let trees = context.books.effort.tree_restarts;
        let follows_a_tree = is_root && std::mem::replace(&mut self.trees_followed, trees) < trees;
        let mut rounds = Rounds::new(role, context.node.depth, follows_a_tree, context.setup.options);
        let (pivots_before, effort_before) = (context.books.effort.node_pivots, context.books.effort.pivots());
        let mut added = 0;
        for solves in 0.. {
            let before = context.books.effort.node_pivots;
            let end = self.solve_lp(context);
            self.measure_gain(context, end, step.as_ref(), context.books.effort.node_pivots - before);
            match end {
                LpEnd::Solved => context.update_pseudocosts(step.take().as_ref(), context.relaxation.objective()),
                LpEnd::CutOff | LpEnd::Infeasible => context.update_pseudocosts(step.as_ref(), context.node.bound),
                LpEnd::Unbounded if cut_off_ray(context) => continue,
                _ => {}
            }
            if end != LpEnd::Solved {
                return end;
            }
            context.relaxation.age_cuts();

            // A row that is there already cannot help. The gate for solutions will still refuse the point.
            let mut cuts = violated_lazy_rows(context, None);
            cuts.retain(|row| !context.relaxation.layout.contains(row));
            if is_root {
                self.record_round(context, added, cuts.is_empty());
                // A profile may have thousands of rounds that move nothing.
                if role != Role::Profile || rounds.idle_rounds() == 0 {
                    run_plugged_heuristics(context);
                }
            }
            if context.is_node_pruned() {
                return LpEnd::CutOff;
            }
            if !is_root || self.lp_bound.is_some() {
                rounds.record(context.relaxation.objective());
                let spent =
                    context.books.effort.node_pivots - pivots_before + PIVOTS_PER_ROUND * context.node.round as u64;
                if spent as f64 > PATIENT_SHARE * effort_before as f64 {
                    rounds.lose_patience();
                }
                if let Some(end) = rounds.end(context.node.round) {
                    self.rounds_end = Some(end);
                } else if role == Role::Profile || !context.is_integral() {
                    // Only an optimality cut can remove an integer point, and only a profile would want it to.
                    cuts.extend(self.separate_round(context, &mut rounds));
                    context.node.round += 1;
                }
            }
            if let Some(status) = context.stop_reason() {
                return LpEnd::Stopped(status);
            }
            if cuts.is_empty() {
                self.measure_gain(context, end, None, 0);
                break;
            }
            between_rounds(context);
            if let Some(max_age) = self.max_age(context, &rounds, solves) {
                context.relaxation.remove_old_cuts(max_age);
            }
            added = add_to_lp(context, cuts);
        }
        LpEnd::Solved
    }

    /// Notes the root's bound, and clears its LP for the tree.
    pub(super) fn close_root(&mut self, context: &mut Context, end: LpEnd) {
        // A later root owes its bound to the tree before it.
        let is_first = context.books.effort.tree_restarts == 0;
        if is_first && end != LpEnd::Infeasible && context.node.bound.is_finite() {
            self.root_bound = Some(context.node.bound.min(context.goal.to_beat()));
        }
        if end == LpEnd::Solved {
            if is_first {
                self.credit_families(context);
            }
            context.relaxation.remove_old_cuts(0);
            context.announce(if is_first { Event::RootSolved } else { Event::Round });
        }
    }

    /// Credits the last LP's rise to the branching or to the adaptive families, whichever came before it.
    fn measure_gain(&mut self, context: &Context, end: LpEnd, step: Option<&BranchingStep>, pivots: u64) {
        let value = if end == LpEnd::Solved { context.relaxation.objective() } else { context.node.bound };
        let noise = BOUND_NOISE * value.abs().max(1.0);
        if let Some(before) = self.adaptive_round_at.take() {
            self.tree_cuts.record_round(if value.is_finite() { value - before - noise } else { value }, pivots);
        } else if let Some(step) = step.filter(|_| value.is_finite()) {
            self.tree_cuts.record_branching(value - step.parent_objective, pivots);
        }
    }

    fn max_age(&self, context: &Context, rounds: &Rounds, solves: usize) -> Option<u32> {
        if context.node.depth > 0 {
            return (solves < SOLVES_WITH_AGEING).then_some(MAX_AGE_IN_TREE);
        }
        // While the bound stands still the point wanders over one face, and comes back to where a dropped cut was. So only
        // those cuts leave that were slack before it stopped, which also rules out a cycle.
        let idle_rounds = u32::try_from(rounds.idle_rounds()).unwrap_or(u32::MAX);
        let may_go_on = context.setup.role == Role::Profile && self.lp_bound.is_some();
        (may_go_on || solves < SOLVES_WITH_AGEING).then_some(MAX_AGE_AT_ROOT.saturating_add(idle_rounds))
    }

    /// Solves under the domain's bounds, checks the result, and raises the node's bound by what it proves.
    fn solve_lp(&mut self, context: &mut Context) -> LpEnd {
        let (setup, threshold) = (context.setup, context.goal.threshold());
        let precision = if setup.is_plain_lp() { Precision::LastResort } else { context.precision() };
        let (options, relaxation) = (setup.options, &mut context.relaxation);
        let is_cold = !std::mem::replace(&mut self.has_solved, true)
            && options.start_point.is_none()
            && options.start_basis.is_none();
        // The first LP runs to its end, since its value is reported.
        let is_reported = setup.role == Role::Main && self.lp_bound.is_none();
        let limits = relaxation.limits(&options.budget, if is_reported { f64::INFINITY } else { threshold });

        relaxation.follow(&mut context.domain);
        let before = relaxation.lp.iterations();
        let mut status = match is_cold && options.presolve && setup.role != Role::Profile {
            true => relaxation.lp.solve_with_presolve(&limits),
            false => relaxation.lp.solve(&limits),
        };
        if status == LpStatus::NumericalTrouble {
            tracing::warn!("numerical trouble: solving again from the slack basis");
            basis::reset(relaxation);
            status = relaxation.lp.solve(&limits);
        }
        let cutoff = relaxation.without_offset(threshold);
        // An optimum can still be branched on or refined, so a short proof is no reason yet for a long wait.
        let precision = if status == LpStatus::Optimal { precision.min(Precision::Rational) } else { precision };
        status = verify(&mut relaxation.lp, status, cutoff, precision, &limits);
        context.books.effort.node_pivots += relaxation.lp.iterations() - before;

        let end = match status {
            LpStatus::Optimal => LpEnd::Solved,
            LpStatus::Infeasible => LpEnd::Infeasible,
            LpStatus::CutOff => LpEnd::CutOff,
            LpStatus::Unbounded => return LpEnd::Unbounded,
            LpStatus::Stopped => LpEnd::Stopped(options.budget.stop_reason().unwrap_or(Status::TimeLimit)),
            _ => return options.budget.stop_reason().map_or(LpEnd::Trouble, LpEnd::Stopped),
        };
        if end == LpEnd::Solved {
            relaxation.read_point();
        }
        context.raise_bound_by_lp();
        debug_assert!(!matches!(end, LpEnd::Infeasible | LpEnd::CutOff) || context.is_node_pruned());
        end
    }

    fn record_round(&mut self, context: &mut Context, cuts: usize, has_all_lazy_rows: bool) {
        let objective = context.relaxation.objective();
        if has_all_lazy_rows && self.lp_bound.is_none() {
            self.lp_bound = Some(objective);
            self.first_point.clone_from(&context.relaxation.values);
        }
        if context.setup.role == Role::Profile && self.lp_bound.is_some() {
            self.root_bound = Some(objective);
            self.credit_families(context);
            self.history.push(Round {
                bound: context.in_model_sense(objective).unwrap_or(objective),
                cuts: if self.history.is_empty() { 0 } else { cuts },
                lp_iterations: context.books.effort.pivots(),
                seconds: context.setup.options.budget.elapsed(),
            });
        }
        tracing::debug!(round = context.node.round, objective, cuts);
        context.announce(Event::Round);
    }

    /// One round: the pool and the separators that are due, then the selection among their cuts.
    fn separate_round(&mut self, context: &mut Context, rounds: &mut Rounds) -> Vec<Arc<Cut>> {
        let (setup, depth) = (context.setup, context.node.depth);
        let _span = (depth == 0).then(|| tracing::debug_span!("separate", round = context.node.round).entered());
        let mut candidates =
            context.pool.scan(&context.relaxation.values, |cut| context.relaxation.layout.contains(cut));
        self.rounds_end = None;

        let mut fresh = Vec::new();
        let mut has_asked_open_ended = self.ask_families(context, rounds, false, &mut fresh);
        let relaxation = &context.relaxation;
        let has_own_cuts =
            fresh.iter().any(|cut| !relaxation.layout.contains(cut) && cut.efficacy(&relaxation.values) > MIN_EFFICACY);
        if !has_own_cuts {
            has_asked_open_ended |= self.ask_families(context, rounds, true, &mut fresh);
        }
        if has_asked_open_ended {
            rounds.record_open_ended_round();
        }
        candidates.extend(fresh.into_iter().filter(|cut| !context.relaxation.layout.contains(cut)));

        let model = &context.presolved.reduced;
        let by_size = if depth == 0 { 200 + model.rows.len() / 2 } else { 20 + model.rows.len() / 20 };
        let is_limited =
            setup.role != Role::Profile && (depth == 0 || self.adaptive_round_at.is_some()) && !has_own_cuts;
        let nonzeros = if is_limited { NONZEROS_PER_ROUND + model.num_nonzeros() / 4 } else { usize::MAX };
        select(
            candidates,
            &context.relaxation.values,
            |var| model.bounds(var),
            setup.options.cuts_per_round.unwrap_or(by_size),
            nonzeros,
        )
    }

    /// Asks the families that are due and are delayed, or are not. Returns whether an open-ended one was among them.
    fn ask_families(
        &mut self,
        context: &mut Context,
        rounds: &Rounds,
        delayed: bool,
        cuts: &mut Vec<Arc<Cut>>,
    ) -> bool {
        let (setup, mut has_asked_open_ended) = (context.setup, false);
        let is_profile = setup.role == Role::Profile;
        let is_worth_a_round = setup.options.tree_cuts
            && !setup.options.is_certified
            && self.tree_cuts.is_due(context.goal.threshold() - context.node.bound);
        for slot in &setup.plugins.separators {
            let mut separator = slot.lock(setup.thread);
            let schedule = separator.schedule();
            let keeps_all = setup.options.known_solution.is_some() || setup.options.is_certified;
            let is_barred = !is_profile && keeps_all && separator.keeps_only_some_optimum();
            let is_extra = schedule.is_adaptive() && is_worth_a_round && !schedule.includes(context.node.depth);
            if schedule.is_delayed() != delayed || !(schedule.includes(context.node.depth) || is_extra) || is_barred {
                continue;
            }
            if is_extra {
                self.adaptive_round_at = Some(context.relaxation.objective());
            }
            let turn = if is_extra { context.books.effort.nodes as usize } else { context.node.round };
            if delayed && !is_profile && is_resting(&context.books.statistics[slot.id], turn) {
                continue;
            }
            if let Some(end) = rounds.end_of_open_ended().filter(|_| schedule.is_open_ended()) {
                self.rounds_end = Some(end);
                continue;
            }
            if setup.options.budget.should_stop() {
                break;
            }
            has_asked_open_ended |= schedule.is_open_ended();
            cuts.extend(separate(context, slot.id, separator.as_mut()));
        }
        has_asked_open_ended
    }

    /// Sets each family's count of tight cuts and its share of the bound, from the LP's present duals.
    fn credit_families(&self, context: &mut Context) {
        let (statistics, relaxation) = (&mut context.books.statistics, &context.relaxation);
        for entry in statistics.entries_mut() {
            (entry.active, entry.share) = (0, 0.0);
        }
        let mut total = 0.0;
        for (row, cut) in relaxation.cuts().filter(|&(row, _)| relaxation.lp.row_status(row) != BasisStatus::Basic) {
            let entry = &mut statistics[cut.origin];
            entry.active += 1;
            if entry.kind == PluginKind::Separator {
                let gain = relaxation.lp.duals()[row].abs() * cut.constraint.violation(&self.first_point).max(0.0);
                entry.share += gain;
                total += gain;
            }
        }
        for entry in statistics.entries_mut().iter_mut().filter(|_| total > 0.0) {
            entry.share /= total;
        }
    }
}

/// A delayed family that has put fewer cuts into the LP than it has had calls runs only every fourth round.
fn is_resting(family: &PluginStatistics, round: usize) -> bool {
    family.added + 2 < family.calls && !round.is_multiple_of(4)
}

fn add_to_lp(context: &mut Context, cuts: Vec<Arc<Cut>>) -> usize {
    let added = context.relaxation.add_cuts(cuts);
    for entry in added {
        context.books.statistics[entry.cut.origin].added += 1;
    }
    added.len()
}

/// Adds lazy rows that stop the LP's unbounded ray. Returns whether there were any.
pub(super) fn cut_off_ray(context: &mut Context) -> bool {
    let (presolved, lp) = (context.presolved.clone(), &context.relaxation.lp);
    let Some(ray) = lp.unbounded_ray() else { return false };
    let length = ray.iter().fold(0.0, |largest: f64, step| largest.max(step.abs()));
    let far_points = RAY_LENGTHS.map(|distance| {
        let mut values = context.relaxation.values.clone();
        for ((&var, value), step) in presolved.numbering.var_of.iter().zip(lp.values()).zip(ray) {
            let far = value + distance * step / length;
            // A lazy constraint may pass on a fractional point.
            values[var.index()] = if presolved.reduced.is_integer(var) { far.round() } else { far };
        }
        presolved.reduced.complete(&mut values);
        values
    });
    far_points.iter().any(|values| {
        let rows = violated_lazy_rows(context, Some(values));
        add_to_lp(context, rows) > 0
    })
}
