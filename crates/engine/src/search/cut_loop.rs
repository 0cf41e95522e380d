//! A node's LP with its lazy rows and its rounds of cuts.

use std::sync::Arc;
use std::time::Instant;

use facetcut_lp::Status as LpStatus;

use super::pseudocost::Lesson;
use super::rounds::Rounds;
use super::{Role, Search};
use crate::plugin::{PluginId, Scope};
use crate::pool::{Cut, select};
use crate::relaxation::Relaxation;
use crate::tolerance::MIN_EFFICACY;
use crate::{Constraint, Cuts, Event, ModelError, PluginStatistics, Round, Status, lock};

/// A cut leaves the LP after this many solves in a row have left it slack.
const MAX_AGE_AT_ROOT: u32 = 3;
const MAX_AGE_IN_TREE: u32 = 10;

/// After this many solves at one node of a tree no row leaves any more, so that lazy rows cannot come and go for ever.
const SOLVES_WITH_AGEING: usize = 500;

/// A round of delayed families adds at most this many nonzeros and a quarter of the model's: their cuts are dense.
const NONZEROS_PER_ROUND: usize = 2_000;

/// How far along an unbounded ray the lazy constraints are asked for a row.
const RAY_LENGTHS: [f64; 5] = [1e3, 1e6, 1e9, 1e12, 1e15];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LpEnd {
    /// The relaxation holds an optimal point, which no lazy row cuts off.
    Solved,
    Infeasible,
    CutOff,
    Unbounded,
    Trouble,
    Stopped(Status),
}

/// A delayed family that has put fewer cuts into the LP than it has had calls runs only every fourth round.
fn is_resting(family: &PluginStatistics, round: usize) -> bool {
    family.added + 2 < family.calls && !round.is_multiple_of(4)
}

impl Search<'_, '_> {
    /// Solves and separates until the rounds are used up or stall. Lazy rows are added for as long as there are any.
    ///
    /// `between_rounds` sees each solved LP that is about to get more rows.
    pub(super) fn cut_loop(&mut self, mut lesson: Option<Lesson>, mut between_rounds: impl FnMut(&mut Self)) -> LpEnd {
        let is_root = self.state.depth == 0;
        let mut rounds = Rounds::new(self.role, self.state.depth, self.state.options);
        let mut added = 0;
        for solves in 0.. {
            let end = self.solve_node_lp();
            match end {
                LpEnd::Solved => self.learn(lesson.take().as_ref(), self.state.relaxation.objective()),
                LpEnd::CutOff => self.learn(lesson.as_ref(), self.node_bound),
                LpEnd::Infeasible => self.learn(lesson.as_ref(), f64::INFINITY),
                LpEnd::Unbounded if self.cut_off_ray() => continue,
                _ => {}
            }
            if end != LpEnd::Solved {
                return end;
            }
            self.state.relaxation.age_cuts();

            let Some(mut cuts) = self.violated_lazy_rows() else { return LpEnd::Trouble };
            if is_root {
                self.record_round(added, cuts.is_empty());
                // A profile may have thousands of rounds that move nothing.
                if self.role != Role::Profile || rounds.idle_rounds() == 0 {
                    self.run_plugged_heuristics();
                }
            }
            if self.prunes(self.node_bound) {
                return LpEnd::CutOff;
            }
            if !is_root || self.root.lp_bound.is_some() {
                rounds.record(self.state.relaxation.objective());
                if let Some(end) = rounds.end(self.state.round) {
                    self.root.rounds_end = Some(end);
                } else if self.role == Role::Profile || self.state.fractional().next().is_some() {
                    // Only an optimality cut can remove an integer point, and only a profile would want it to.
                    cuts.extend(self.separate(&mut rounds));
                    self.state.round += 1;
                }
            }
            if let Some(status) = self.stop_reason() {
                return LpEnd::Stopped(status);
            }
            if cuts.is_empty() {
                break;
            }
            between_rounds(self);
            if self.role == Role::Profile {
                // While the bound stands still the point wanders over one face, and comes back to where a dropped cut
                // was. So only those cuts leave that were slack before it stopped, which also rules out a cycle.
                let idle_rounds = u32::try_from(rounds.idle_rounds()).unwrap_or(u32::MAX);
                if self.root.lp_bound.is_some() || solves < SOLVES_WITH_AGEING {
                    self.state.relaxation.remove_old_cuts(MAX_AGE_AT_ROOT.saturating_add(idle_rounds));
                }
            } else if solves < SOLVES_WITH_AGEING {
                self.state.relaxation.remove_old_cuts(if is_root { MAX_AGE_AT_ROOT } else { MAX_AGE_IN_TREE });
            }
            added = self.add_to_lp(cuts);
        }
        LpEnd::Solved
    }

    fn solve_node_lp(&mut self) -> LpEnd {
        let before = self.state.relaxation.lp.iterations();
        let mut end = self.solve_lp(u64::MAX);
        if end == LpEnd::Trouble {
            tracing::warn!("numerical trouble: solving again from the slack basis");
            self.state.relaxation.reset_basis();
            end = self.solve_lp(u64::MAX);
        }
        self.counters.node_pivots += self.state.relaxation.lp.iterations() - before;
        if matches!(end, LpEnd::Solved | LpEnd::CutOff | LpEnd::Stopped(_)) {
            self.node_bound = self.node_bound.max(self.state.relaxation.bound());
        }
        end
    }

    /// Solves the LP under the domain's bounds. Running out of `pivots` counts as trouble.
    pub(crate) fn solve_lp(&mut self, pivots: u64) -> LpEnd {
        let options = self.state.options;
        let is_first = self.counters.pivots() == 0 && self.root.lp_bound.is_none();
        let is_cold = options.start_point.is_none() && options.start_basis.is_none();
        let presolves = is_first && is_cold && options.presolve && self.role != Role::Profile;
        let relaxation = &mut self.state.relaxation;
        relaxation.follow(&mut self.state.domain);
        // The first LP runs to its end, since its value is reported.
        let cutoff =
            if self.role == Role::Main && self.root.lp_bound.is_none() { f64::INFINITY } else { self.goal.threshold() };
        let limits = relaxation.with_cutoff(options.budget.lp_limits(), cutoff).iterations(pivots);
        match if presolves { relaxation.lp.solve_with_presolve(&limits) } else { relaxation.lp.solve(&limits) } {
            LpStatus::Optimal => {
                relaxation.read_point(&self.state.program);
                LpEnd::Solved
            }
            LpStatus::Infeasible => LpEnd::Infeasible,
            LpStatus::CutOff => LpEnd::CutOff,
            LpStatus::Unbounded => LpEnd::Unbounded,
            LpStatus::Stopped => LpEnd::Stopped(options.budget.stop_reason().unwrap_or(Status::TimeLimit)),
            _ => LpEnd::Trouble,
        }
    }

    fn record_round(&mut self, cuts: usize, is_complete: bool) {
        let objective = self.state.relaxation.objective();
        if is_complete && self.root.lp_bound.is_none() {
            self.root.lp_bound = Some(objective);
            self.root.first_point.clone_from(&self.state.relaxation.values);
        }
        if self.role == Role::Profile && self.root.lp_bound.is_some() {
            self.root.bound = Some(objective);
            self.credit_root_cuts();
            self.root.rounds.push(Round {
                bound: self.state.model.sense().sign() * objective + 0.0,
                cuts: if self.root.rounds.is_empty() { 0 } else { cuts },
                lp_iterations: self.counters.pivots(),
                seconds: self.state.options.budget.elapsed(),
            });
        }
        tracing::debug!(round = self.state.round, objective, cuts);
        self.announce(Event::Round);
    }

    /// The lazy rows that cut off the LP point and are not in the LP yet. `None` if an integer point violates only rows
    /// that are: the LP would return it for ever.
    fn violated_lazy_rows(&mut self) -> Option<Vec<Arc<Cut>>> {
        let mut rows = self.enforce_lazy_constraints(None);
        let is_rejected = !rows.is_empty();
        rows.retain(|row| !self.state.relaxation.layout.contains(row));
        (!is_rejected || !rows.is_empty() || self.state.fractional().next().is_some()).then_some(rows)
    }

    /// The lazy rows that a candidate violates, or the LP point if there is no candidate.
    pub(super) fn enforce_lazy_constraints(&mut self, candidate: Option<&[f64]>) -> Vec<Arc<Cut>> {
        let mut rows = Vec::new();
        for (id, lazy) in &self.plugins.lazy_constraints {
            let (mut lazy, start) = (lock(lazy), Instant::now());
            let point = match candidate {
                Some(values) => self.state.candidate(values),
                None => self.state.point(),
            };
            let mut sink = Cuts::new(&point);
            lazy.enforce(&point, &mut sink);
            let (id, Cuts { kept, defect, .. }) = (*id, sink);
            rows.extend(self.admit(id, start, kept, defect, candidate));
        }
        rows
    }

    /// Adds lazy rows that stop the LP's unbounded ray, if there are any.
    fn cut_off_ray(&mut self) -> bool {
        let relaxation = &self.state.relaxation;
        let Some(ray) = relaxation.lp.unbounded_ray() else { return false };
        let length = ray.iter().fold(0.0, |largest: f64, step| largest.max(step.abs()));
        let far_points = RAY_LENGTHS.map(|distance| {
            let mut values = relaxation.values.clone();
            for ((var, value), step) in relaxation.layout.vars.iter().zip(relaxation.lp.values()).zip(ray) {
                values[var.index()] = value + distance * step / length;
            }
            // A lazy constraint may pass on a fractional point.
            relaxation.integers.iter().for_each(|var| values[var.index()] = values[var.index()].round());
            self.state.program.complete(&mut values);
            values
        });
        far_points.iter().any(|values| {
            let rows = self.enforce_lazy_constraints(Some(values));
            self.add_to_lp(rows) > 0
        })
    }

    /// One round: the pool and the separators that are due, then the selection among their cuts.
    fn separate(&mut self, rounds: &mut Rounds) -> Vec<Arc<Cut>> {
        let _span =
            (self.state.depth == 0).then(|| tracing::debug_span!("separate", round = self.state.round).entered());
        let relaxation = &self.state.relaxation;
        let mut candidates = self.pool.scan(&relaxation.values, |cut| relaxation.layout.contains(cut));
        let from_pool = candidates.len();
        let (open_ended_end, mut has_asked_open_ended) = (rounds.end_of_open_ended(), false);
        self.root.rounds_end = None;
        let mut has_own_cuts = self.state.depth > 0;
        for delayed in [false, true] {
            let Relaxation { layout, values, .. } = &self.state.relaxation;
            let can_enter = |cut: &Arc<Cut>| !layout.contains(cut) && cut.efficacy(values) > MIN_EFFICACY;
            if delayed && candidates[from_pool..].iter().any(can_enter) {
                has_own_cuts = true;
                break;
            }
            for (id, separator) in &self.plugins.separators {
                let mut separator = lock(separator);
                let (id, schedule) = (*id, separator.schedule());
                let is_barred =
                    self.role != Role::Profile && self.witness.is_some() && separator.keeps_only_some_optimum();
                if schedule.is_delayed() != delayed || !schedule.includes(self.state.depth) || is_barred {
                    continue;
                }
                if delayed && self.role != Role::Profile && is_resting(&self.statistics[id], self.state.round) {
                    continue;
                }
                if schedule.is_open_ended() {
                    if open_ended_end.is_some() {
                        self.root.rounds_end = open_ended_end;
                        continue;
                    }
                    has_asked_open_ended = true;
                }
                let (start, point) = (Instant::now(), self.state.point());
                if point.should_stop() {
                    break;
                }
                let mut sink = Cuts::new(&point);
                separator.separate(&point, &mut sink);
                let Cuts { kept, defect, .. } = sink;
                if self.witness.is_some() && separator.keeps_only_some_optimum() {
                    self.release_witness(kept.iter().map(|(cut, _)| cut));
                }
                candidates.extend(self.admit(id, start, kept, defect, None));
            }
        }
        if has_asked_open_ended {
            rounds.record_open_ended_round();
        }

        let relaxation = &self.state.relaxation;
        candidates.retain(|cut| !relaxation.layout.contains(cut));
        let rows = self.state.program.rows.len();
        let by_size = if self.state.depth == 0 { 200 + rows / 2 } else { 20 + rows / 20 };
        let count = self.state.options.cuts_per_round.unwrap_or(by_size);
        let is_limited = self.role != Role::Profile && !has_own_cuts;
        let nonzeros = if is_limited { NONZEROS_PER_ROUND + self.state.program.num_nonzeros() / 4 } else { usize::MAX };
        select(candidates, &relaxation.values, count, nonzeros)
    }

    /// The one place where cuts enter: each is audited, written in the active variables, and pooled. Returns those
    /// that the candidate or the LP point violates.
    fn admit(
        &mut self,
        origin: PluginId,
        start: Instant,
        offered: Vec<(Constraint, Scope)>,
        defect: Option<&str>,
        candidate: Option<&[f64]>,
    ) -> Vec<Arc<Cut>> {
        if let Some(defect) = defect {
            self.error = Some(ModelError(format!("an inequality from {} {defect}", self.statistics[origin].name)));
        }
        let mut violated = Vec::new();
        for (mut constraint, scope) in offered {
            self.audit_cut(origin, &constraint, scope);
            let values = candidate.unwrap_or(&self.state.relaxation.values);
            let is_violated = scope != Scope::Permanent || self.state.model.is_violated(&constraint, values);
            self.state.program.reduce(&mut constraint);
            let cut = self.pool.intern(constraint, origin, scope);
            violated.extend(is_violated.then_some(cut));
        }
        self.statistics.record(origin, start, violated.len());
        violated
    }

    fn add_to_lp(&mut self, cuts: Vec<Arc<Cut>>) -> usize {
        let added = self.state.relaxation.add_cuts(cuts);
        added.iter().for_each(|entry| self.statistics[entry.cut.origin].added += 1);
        added.len()
    }
}
