//! A plug-in's own copy of a node, in which it tightens bounds and solves LPs.

use std::sync::atomic::{AtomicU64, Ordering};

use facetcut_lp::Status;

use crate::budget::Budget;
use crate::domain::bounds::Domain;
use crate::domain::trail::{Position, Reason};
use crate::objective::Goal;
use crate::relaxation::linear::Relaxation;
use crate::var::{BoundChange, Var};

/// A solve that takes no pivot still costs time, so each counts as this many more.
const PIVOTS_PER_SOLVE: u64 = 2;

/// A copy of a node's bounds and LP, from [`Point::dive`](crate::Point::dive). Nothing done to it changes the search.
///
/// ```
/// use facetcut_engine::{BoundChange, heuristic};
///
/// let round_up = heuristic("round-up", |point, solutions| {
///     let Some(mut dive) = point.dive() else { return };
///     while let Some(&var) = dive.fractional().first() {
///         if !(dive.tighten(&[BoundChange::at_least(var, dive[var].ceil())]) && dive.solve()) {
///             return;
///         }
///     }
///     solutions.offer(dive.values().to_vec());
/// });
/// ```
pub struct Dive<'a> {
    pub(crate) domain: Domain,
    pub(crate) relaxation: Relaxation,
    pub(crate) goal: Goal,
    /// The factor that turns the model's objective into one to minimise.
    pub(crate) sign: f64,
    pub(crate) budget: &'a Budget,
    pub(crate) pivots_left: u64,
    /// The search's count of the pivots that plug-ins take.
    pub(crate) pivots_taken: &'a AtomicU64,
    pub(crate) steps: Vec<Position>,
}

impl std::ops::Index<Var> for Dive<'_> {
    type Output = f64;

    fn index(&self, var: Var) -> &f64 {
        &self.relaxation.values[var.index()]
    }
}

impl Dive<'_> {
    /// Takes a step: applies the bounds, and propagates them through the rows. If that leaves no point, the step is undone
    /// and the result is false. A bound on a variable that presolve has replaced by others has no effect.
    pub fn tighten(&mut self, changes: &[BoundChange]) -> bool {
        self.steps.push(self.domain.mark());
        for &change in changes {
            self.relaxation.layout.presolved.tighten(&mut self.domain, change, Reason::Decision);
        }
        let is_open = self.domain.propagate();
        if !is_open {
            self.undo();
        }
        is_open
    }

    /// Takes back the last step that still stands.
    pub fn undo(&mut self) {
        if let Some(mark) = self.steps.pop() {
            self.domain.backtrack(mark);
        }
    }

    /// Solves the LP under the present bounds. Returns whether it has an optimum that can still beat the incumbent; if not,
    /// or if the pivots are used up, the values stay as they were.
    pub fn solve(&mut self) -> bool {
        let Some(pivots) = self.pivots_left.checked_sub(PIVOTS_PER_SOLVE) else { return false };
        self.relaxation.follow(&mut self.domain);
        let before = self.relaxation.lp.iterations();
        let status =
            self.relaxation.lp.solve(&self.relaxation.limits(self.budget, self.goal.threshold()).iterations(pivots));
        let taken = self.relaxation.lp.iterations() - before;
        self.pivots_left = pivots.saturating_sub(taken);
        self.pivots_taken.fetch_add(taken + PIVOTS_PER_SOLVE, Ordering::Relaxed);
        let is_promising = status == Status::Optimal && self.relaxation.objective() < self.goal.threshold();
        if is_promising {
            self.relaxation.read_point();
            self.relaxation.complete_point();
        }
        is_promising
    }

    /// Sets the pivots that all further solves may take together. It starts at
    /// [`Point::pivot_allowance`](crate::Point::pivot_allowance).
    pub fn allow_pivots(&mut self, pivots: u64) {
        self.pivots_left = pivots;
    }

    /// The pivots that further solves may still take.
    pub fn pivots_left(&self) -> u64 {
        self.pivots_left
    }

    /// From now on an LP must beat this value too, as that of a solution that was found on the way.
    pub fn require_better_than(&mut self, value: f64) {
        self.goal.lower_to(self.goal.to_beat().min(self.sign * value));
    }

    /// The last LP optimum, by [`Var::index`]. `dive[x]` is the value of `x`.
    pub fn values(&self) -> &[f64] {
        &self.relaxation.values
    }

    /// The integer variables that are fractional there.
    pub fn fractional(&self) -> Vec<Var> {
        self.relaxation.layout.fractional(&self.domain, self.values()).collect()
    }

    /// The variable's present bounds.
    pub fn bounds(&self, var: Var) -> (f64, f64) {
        self.relaxation.layout.presolved.local_bounds(&self.domain, var)
    }
}
