//! One node: propagate, solve with cuts, look for solutions, fix, and branch.

use std::sync::Arc;
use std::time::Instant;

use super::frontier::{Group, Node, Segment};
use super::pseudocost::Lesson;
use super::{LpEnd, Role, Search};
use crate::plugin::PluginId;
use crate::symmetry::Orbits;

use crate::{BoundChange, Bounds, Branching, Event, Status, Var, lock};

/// Rows, propagators and orbits take turns at most this often.
const PROPAGATION_ROUNDS: usize = 10;

/// A cut that has been slack this long leaves the LP when the search jumps.
const AGE_AT_A_JUMP: u32 = 3;

pub(super) enum Fate {
    Closed,
    Branched,
    /// Numerical trouble left it undecided.
    Abandoned,
    Unbounded,
    Stopped(Status),
}

/// What a node knows while it is processed.
pub(super) struct Visit {
    pub(super) segment: Option<Arc<Segment>>,
    pub(super) orbits: Option<Arc<Orbits>>,
    /// The reduced-cost fixings, which its descendants could not derive again from the path.
    pub(super) fixings: Vec<BoundChange>,
}

impl Search<'_, '_> {
    /// The domain is at the node's parent.
    pub(super) fn process(&mut self, node: Node) -> Fate {
        let _span = (node.depth == 0).then(|| tracing::info_span!("root").entered());
        self.counters.nodes += 1;
        (self.node_bound, self.state.depth, self.state.round) = (node.bound, node.depth, 0);

        let mark = self.state.domain.mark();
        if !node.segment.as_ref().is_none_or(|segment| self.descend(segment)) {
            self.learn(node.lesson.as_ref(), f64::INFINITY);
            return Fate::Closed;
        }
        if let Some(lesson) = &node.lesson {
            lock(&self.state.pseudocosts).learn_fixings(lesson, self.state.domain.changes_since(mark).len());
        }
        let in_lp = self.basis_in_lp.take();
        if let Some(basis) = node.basis.filter(|basis| !in_lp.is_some_and(|in_lp| Arc::ptr_eq(basis, &in_lp))) {
            self.state.relaxation.restore(&basis, AGE_AT_A_JUMP);
        }
        let orbits = match (node.group, self.symmetry, &node.segment) {
            (Group::Whole(orbits), ..) => Some(orbits),
            (Group::StabilizerIn(orbits), Some(symmetry), Some(own)) => symmetry.stabilize(orbits, &own.changes),
            _ => None,
        };

        let fate = self.decide(Visit { segment: node.segment, orbits, fixings: Vec::new() }, node.lesson);
        if node.depth == 0 {
            self.counters.root_pivots = self.counters.node_pivots;
        }
        fate
    }

    fn decide(&mut self, mut visit: Visit, mut lesson: Option<Lesson>) -> Fate {
        let is_root = self.state.depth == 0;
        let mut has_tried_heuristics = false;
        if !self.propagate(&visit) {
            self.learn(lesson.as_ref(), f64::INFINITY);
            return Fate::Closed;
        }
        loop {
            let end = if is_root { self.scouted_cut_loop() } else { self.cut_loop(lesson.take(), |_| {}) };
            if is_root {
                self.close_root_rounds(end);
            }
            match end {
                LpEnd::Solved => {}
                LpEnd::Infeasible | LpEnd::CutOff => return self.close(),
                LpEnd::Stopped(status) => return Fate::Stopped(status),
                LpEnd::Unbounded if is_root && !self.state.options.ends_at_first_solution => return Fate::Unbounded,
                LpEnd::Unbounded | LpEnd::Trouble => return self.branch_blindly(visit),
            }
            if self.state.fractional().next().is_none() {
                return self.settle_integral_point(visit);
            }
            if !std::mem::replace(&mut has_tried_heuristics, true) {
                self.run_heuristics();
                if self.prunes(self.node_bound) {
                    return self.close();
                }
            }

            let mark = self.state.domain.mark();
            self.fix_by_reduced_costs(&mut visit);
            if self.state.domain.changes_since(mark).len() > 0 && !self.propagate(&visit)
                || self.state.domain.is_empty()
            {
                return Fate::Closed;
            }
            if is_root {
                self.adopt_bounds_globally();
                if self.is_restart_due() {
                    match self.restart() {
                        Ok(true) if self.propagate(&visit) => {}
                        Ok(_) => return Fate::Closed,
                        Err(status) => return Fate::Stopped(status),
                    }
                    (self.state.round, has_tried_heuristics) = (0, false);
                    continue;
                }
            }
            if !self.state.relaxation.is_cut_off_by(&self.state.domain, mark) {
                return self.branch(visit);
            }
        }
    }

    /// Closes the node on the word of its LP.
    fn close(&mut self) -> Fate {
        self.audit_pruning(PluginId::LP);
        Fate::Closed
    }

    pub(super) fn learn(&mut self, lesson: Option<&Lesson>, child_bound: f64) {
        if let Some(lesson) = lesson {
            lock(&self.state.pseudocosts).learn(lesson, child_bound);
        }
    }

    /// Runs rows, propagators and orbital fixing until none adds anything. Returns whether any point may be left.
    fn propagate(&mut self, visit: &Visit) -> bool {
        if self.is_plain_lp() {
            return true;
        }
        let propagators = if self.role == Role::Main { &self.plugins.propagators[..] } else { &[] };
        for _ in 0..PROPAGATION_ROUNDS {
            if !self.tightening(PluginId::ROWS, |search| _ = search.state.domain.propagate()) {
                return false;
            }
            let mark = self.state.domain.mark();
            for (id, propagator) in propagators {
                let incumbent = self.in_model_sense(self.goal.to_beat());
                self.tightening(*id, |search| {
                    let mut bounds = Bounds { domain: &mut search.state.domain, incumbent };
                    lock(propagator).propagate(&mut bounds);
                });
            }
            if let Some(orbits) = &visit.orbits {
                self.tightening(PluginId::ORBITS, |search| orbits.share_bounds(&mut search.state.domain));
            }
            if self.state.domain.changes_since(mark).len() == 0 {
                break;
            }
        }
        self.audited(PluginId::ROWS, |search| search.state.domain.propagate())
    }

    /// Runs, counts and audits a step that tightens the domain. Returns whether any point may be left.
    pub(super) fn tightening(&mut self, id: PluginId, step: impl FnOnce(&mut Self)) -> bool {
        let (start, mark) = (Instant::now(), self.state.domain.mark());
        self.audited(id, step);
        self.statistics.record(id, start, self.state.domain.changes_since(mark).len());
        !self.state.domain.is_empty()
    }

    /// The LP point is integral within the tolerance, and no lazy row cuts it off. Usually it is a solution and closes
    /// the node. With a big-M row, rounding it can break a row or cost more, and then the node is not done.
    fn settle_integral_point(&mut self, visit: Visit) -> Fate {
        let (point, objective) = (self.state.relaxation.values.clone(), self.state.relaxation.objective());
        let value = self.try_solution(point, PluginId::LP);
        if value.is_some_and(|value| value <= objective + self.goal.tie(objective)) || self.prunes(self.node_bound) {
            return self.close();
        }
        if value.is_none() && self.role == Role::Main && !self.is_plain_lp() {
            let status = self.solve_with_integers_fixed();
            let is_leaf = self.state.relaxation.integers.iter().all(|&var| self.state.domain.is_fixed(var));
            if is_leaf && matches!(status, Status::Optimal | Status::Infeasible) || self.prunes(self.node_bound) {
                return self.close();
            }
        }
        match self.least_integral_variable() {
            Some((_, 0.0)) | None if value.is_some() => self.close(),
            _ => self.branch_blindly(visit),
        }
    }

    /// Presolve puts the rounded integers into the rows exactly, which the LP's tolerances do not.
    fn solve_with_integers_fixed(&mut self) -> Status {
        let mut program = self.state.program.clone();
        for &var in &self.state.relaxation.integers {
            program.fix(var, self.state.relaxation.values[var.index()].round());
        }
        self.nested(program, &self.nested_options(), PluginId::LP)
    }

    /// The unfixed integer column that is furthest from an integer, with that distance.
    fn least_integral_variable(&self) -> Option<(Var, f64)> {
        let relaxation = &self.state.relaxation;
        let unfixed = relaxation.integers.iter().filter(|&&var| !self.state.domain.is_fixed(var));
        let distance = |value: f64| if value.is_finite() { (value - value.round()).abs() } else { 0.0 };
        unfixed.map(|&var| (var, distance(relaxation.values[var.index()]))).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Splits some integer's range without trusting the LP, in the hope that the smaller LPs behave.
    fn branch_blindly(&mut self, visit: Visit) -> Fate {
        if let Some(status) = self.stop_reason() {
            return Fate::Stopped(status);
        }
        let Some((var, _)) = self.least_integral_variable().filter(|_| self.role == Role::Main) else {
            return Fate::Abandoned;
        };
        let ((lower, upper), value) = (self.state.domain.bounds(var), self.state.relaxation.values[var.index()]);
        let value = if value.is_finite() { value } else { 0.0 }.clamp(lower, upper - 1.0);
        if value.abs() > crate::tolerance::HUGE_BOUND {
            return Fate::Abandoned;
        }
        self.open_children(visit, Branching::on_variable(var, value), [None, None], [self.node_bound; 2])
    }

    fn close_root_rounds(&mut self, end: LpEnd) {
        if end != LpEnd::Infeasible && self.node_bound.is_finite() {
            self.root.bound = Some(self.node_bound.min(self.goal.to_beat()));
        }
        if end == LpEnd::Solved {
            self.credit_root_cuts();
            self.state.relaxation.remove_old_cuts(0);
            self.announce(Event::RootSolved);
        }
    }
}
