//! A node's bounds, and their propagation.
//!
//! With `m` the least activity of the side `sum a_j x_j <= b`, `x_j <= l_j + (b - m) / a_j` for `a_j > 0`, and likewise
//! for `a_j < 0`. The running activities only decide which sides to look at. Every deduction uses a fresh sum and adds its
//! greatest rounding error, so drift can cost a deduction but never make a wrong one.

use std::collections::VecDeque;
use std::sync::Arc;

use facetcut_arithmetic::{div_down, div_up};
use facetcut_index::{Idx, IndexVec};

use crate::domain::sides::Sides;
use crate::domain::trail::{Change, Contradiction, Position, Reason, Side, Trail};
use crate::numbers::is_whole;
use crate::program::{Bound, Column, Program};
use crate::tolerance::{FEASIBILITY, HUGE_BOUND, INTEGRALITY, LEAST_STEP, WIDE_RANGE};

/// A derived bound on a continuous or wide integer variable must cut off this part of its range. Otherwise two rows
/// can trade ever smaller steps without end.
const MIN_SHRINK: f64 = 0.05;

/// One call looks at no more than this many sides for each side there is, for the same reason.
const VISITS_PER_SIDE: usize = 20;

#[derive(Clone, Copy, Debug, Default)]
struct Activity {
    /// The side's right-hand side, less the least activity of the terms that have a usable bound.
    slack: f64,
    /// The most that one term can add to the activity. With more slack than this, nothing follows.
    reach: f64,
    unbounded_terms: i32,
    is_queued: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    sides: Arc<Sides>,
    rhs: IndexVec<Side, f64>,
    activities: IndexVec<Side, Activity>,
    queue: VecDeque<Side>,
    /// The lower and the upper bound of each column.
    bounds: IndexVec<Column, [f64; 2]>,
    /// The same at the start of the trail.
    global: IndexVec<Column, [f64; 2]>,
    integer: IndexVec<Column, bool>,
    trail: Trail,
    contradiction: Option<Contradiction>,
    /// The first change that [`next_unseen`](Self::next_unseen) has not handed out.
    unseen: Position,
    touched: Vec<Column>,
    is_touched: IndexVec<Column, bool>,
    work: u64,
}

#[inline]
fn is_usable(bound: f64) -> bool {
    bound.abs() < HUGE_BOUND
}

impl Domain {
    pub(crate) fn new(program: &Program) -> Self {
        let (sides, rhs) = Sides::new(program);
        let bounds: IndexVec<_, _> = program.columns.iter().map(|column| [column.lower, column.upper]).collect();
        let is_crossed = bounds.iter().any(|&[lower, upper]| lower > upper);
        let mut domain = Self {
            activities: IndexVec::new(),
            queue: rhs.indices().collect(),
            global: bounds.clone(),
            integer: program.columns.iter().map(|column| column.is_integer).collect(),
            trail: Trail::new(bounds.len()),
            contradiction: is_crossed.then_some(Contradiction::Violated(Reason::Decision)),
            unseen: Position::default(),
            touched: Vec::new(),
            is_touched: IndexVec::filled(bounds.len(), false),
            work: 0,
            bounds,
            sides: Arc::new(sides),
            rhs,
        };
        let activities = domain.rhs.indices().map(|side| domain.measure(side).0);
        domain.activities = activities.map(|activity| Activity { is_queued: true, ..activity }).collect();
        domain
    }

    pub(crate) fn num_columns(&self) -> usize {
        self.bounds.len()
    }

    #[inline]
    pub(crate) fn bounds(&self, column: Column) -> (f64, f64) {
        self.bounds[column].into()
    }

    /// The bounds in the whole tree.
    #[inline]
    pub(crate) fn global_bounds(&self, column: Column) -> (f64, f64) {
        self.global[column].into()
    }

    #[inline]
    pub(crate) fn is_integer(&self, column: Column) -> bool {
        self.integer[column]
    }

    #[inline]
    pub(crate) fn is_fixed(&self, column: Column) -> bool {
        let [lower, upper] = self.bounds[column];
        lower == upper
    }

    /// Whether every point of the domain satisfies the bound.
    #[inline]
    pub(crate) fn implies(&self, bound: Bound) -> bool {
        let [lower, upper] = self.bounds[bound.column];
        if bound.is_upper { upper <= bound.value } else { lower >= bound.value }
    }

    /// Whether the bound would make one of the domain's tighter.
    pub(crate) fn is_tightened_by(&self, bound: Bound) -> bool {
        !self.implies(self.rounded(bound))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.contradiction.is_some()
    }

    pub(crate) fn contradiction(&self) -> Option<Contradiction> {
        self.contradiction
    }

    pub(crate) fn trail(&self) -> &Trail {
        &self.trail
    }

    pub(crate) fn mark(&self) -> Position {
        self.trail.end()
    }

    pub(crate) fn changes_since(&self, mark: Position) -> &[Change] {
        self.trail.since(mark)
    }

    /// The terms of a side, and the most that they may add up to in a solution.
    pub(crate) fn side(&self, side: Side) -> (&[(Column, f64)], f64) {
        (self.sides.terms(side), self.rhs[side] + self.sides.allowance(side))
    }

    /// The nonzeros visited so far: a measure of effort that does not depend on the machine.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        self.sides.memory_bytes() + size_of_val(&*self.activities) + 4 * size_of_val(&*self.bounds)
    }

    /// Lowers the right-hand side of the program's last row, which has no other.
    pub(crate) fn tighten_last_row(&mut self, rhs: f64) {
        let side = Side::new(self.rhs.len() - 1);
        if rhs < self.rhs[side] {
            self.rhs[side] = rhs;
            self.activities[side].slack = self.measure(side).0.slack;
            if !std::mem::replace(&mut self.activities[side].is_queued, true) {
                self.queue.push_back(side);
            }
        }
    }

    pub(crate) fn declare_empty(&mut self, reason: Reason) {
        self.contradiction.get_or_insert(Contradiction::Violated(reason));
    }

    /// Applies a bound, unless the present one is at least as tight. A continuous one that passes the opposite bound by
    /// less than the allowance stops there.
    pub(crate) fn tighten(&mut self, bound: Bound, reason: Reason) {
        let bound = self.rounded(bound);
        if self.is_empty() || self.implies(bound) || bound.value.is_nan() {
            return;
        }
        let [lower, upper] = self.bounds[bound.column];
        let clamped = Bound { value: bound.value.clamp(lower, upper), ..bound };
        if (bound.value - clamped.value).abs() > FEASIBILITY {
            self.contradiction = Some(Contradiction::Crossed(bound, reason));
        } else if !self.implies(clamped) {
            self.trail.push(clamped, if bound.is_upper { upper } else { lower }, reason);
            self.set::<true>(clamped);
        }
    }

    pub(crate) fn fix(&mut self, column: Column, value: f64, reason: Reason) {
        self.tighten(Bound::at_least(column, value), reason);
        self.tighten(Bound::at_most(column, value), reason);
    }

    /// Applies the bounds and propagates them. Returns whether any point may be left.
    pub(crate) fn assume(&mut self, bounds: &[Bound], reason: Reason) -> bool {
        for &bound in bounds {
            self.tighten(bound, reason);
        }
        self.propagate()
    }

    /// Runs to a fixed point. Returns whether any point may be left.
    pub(crate) fn propagate(&mut self) -> bool {
        let mut visits_left = VISITS_PER_SIDE * self.activities.len();
        while let Some(side) = self.queue.pop_front() {
            if !self.is_empty() && visits_left > 0 {
                visits_left -= 1;
                self.propagate_side(side);
            }
            self.activities[side].is_queued = false;
        }
        !self.is_empty()
    }

    /// Undoes everything since the mark, at which the domain was not empty.
    pub(crate) fn backtrack(&mut self, mark: Position) {
        while let Some(change) = self.trail.pop_to(mark) {
            self.set::<false>(Bound { value: change.old_value, ..change.bound });
        }
        self.unseen = self.unseen.min(mark);
        self.contradiction = None;
    }

    /// Declares that the present bounds hold in the whole tree, and clears the trail.
    pub(crate) fn make_global(&mut self) {
        debug_assert!(!self.is_empty());
        while let Some(change) = self.trail.pop_to(Position::default()) {
            self.global[change.bound.column] = self.bounds[change.bound.column];
        }
        self.unseen = Position::default();
    }

    /// Hands out each change on the trail once, for a propagator that keeps watches.
    pub(crate) fn next_unseen(&mut self) -> Option<Bound> {
        let bound = self.trail.since(self.unseen).first()?.bound;
        self.unseen = Position::new(self.unseen.index() + 1);
        Some(bound)
    }

    /// Hands over each column whose bounds have been touched since the last call, with those bounds.
    pub(crate) fn drain_touched(&mut self, mut visit: impl FnMut(Column, f64, f64)) {
        for column in self.touched.drain(..) {
            self.is_touched[column] = false;
            let [lower, upper] = self.bounds[column];
            visit(column, lower, upper);
        }
    }

    #[inline]
    fn rounded(&self, bound: Bound) -> Bound {
        let value = match (self.integer[bound.column] && !is_whole(bound.value), bound.is_upper) {
            (false, _) => bound.value,
            (true, true) => (bound.value + INTEGRALITY).floor(),
            (true, false) => (bound.value - INTEGRALITY).ceil(),
        };
        Bound { value: value + 0.0, ..bound }
    }

    #[inline]
    fn set<const WAKE: bool>(&mut self, Bound { column, is_upper, value }: Bound) {
        let old = std::mem::replace(&mut self.bounds[column][usize::from(is_upper)], value);
        if !std::mem::replace(&mut self.is_touched[column], true) {
            self.touched.push(column);
        }
        let usable = |bound: f64| if is_usable(bound) { bound } else { 0.0 };
        let step = usable(value) - usable(old);
        let more_unbounded = i32::from(is_usable(old)) - i32::from(is_usable(value));
        let watchers = self.sides.watchers(column, is_upper);
        self.work += watchers.len() as u64;
        for &(side, coefficient) in watchers {
            let activity = &mut self.activities[side];
            activity.slack -= coefficient * step;
            activity.unbounded_terms += more_unbounded;
            if WAKE && activity.slack < activity.reach && !activity.is_queued && activity.unbounded_terms <= 1 {
                activity.is_queued = true;
                self.queue.push_back(side);
            }
        }
    }

    /// A side's activity from a fresh sum, and the most by which rounding, that of the data too, has made its slack wrong.
    #[inline]
    fn measure(&self, side: Side) -> (Activity, f64) {
        let (terms, rhs) = (self.sides.terms(side), self.rhs[side]);
        let (mut activity, mut size) = (Activity { slack: rhs, ..Activity::default() }, rhs.abs());
        for &(column, coefficient) in terms {
            let [lower, upper] = self.bounds[column];
            let bound = if coefficient > 0.0 { lower } else { upper };
            let mut span = coefficient.abs() * (upper - lower);
            if is_usable(bound) {
                activity.slack -= coefficient * bound;
                size += (coefficient * bound).abs();
            } else {
                activity.unbounded_terms += 1;
                span = f64::INFINITY;
            }
            activity.reach = if span > activity.reach { span } else { activity.reach };
        }
        (activity, (terms.len() + 4) as f64 * f64::EPSILON * size)
    }

    fn propagate_side(&mut self, side: Side) {
        let (Activity { slack, reach, unbounded_terms, .. }, error) = self.measure(side);
        self.activities[side].slack = slack;
        let length = self.sides.terms(side).len();
        self.work += length as u64;
        if unbounded_terms == 0 && slack + error < -self.sides.allowance(side) {
            self.declare_empty(Reason::Side(side));
        } else if unbounded_terms <= 1 && slack < reach {
            let mut is_exact = None;
            for place in 0..length {
                let (column, coefficient) = self.sides.terms(side)[place];
                let [lower, upper] = self.bounds[column];
                let used = if coefficient > 0.0 { lower } else { upper };
                let limit = match unbounded_terms {
                    0 if coefficient.abs() * (upper - lower) > slack => coefficient * used + slack.max(0.0),
                    1 if !is_usable(used) => slack,
                    _ => continue,
                };
                if self.integer[column] {
                    // The row's allowance, not the variable's: beside a big M, 1e-6 of the variable is a lot.
                    self.derive(side, column, coefficient, limit + error + self.sides.allowance(side));
                } else if self.is_worthwhile(Bound { column, is_upper: coefficient > 0.0, value: limit / coefficient })
                {
                    let is_exact = *is_exact.get_or_insert_with(|| error < 1.0 && self.has_whole_terms(side));
                    self.derive(side, column, coefficient, if is_exact { limit } else { limit + error });
                }
            }
        }
    }

    /// Whether the side's slack is a sum of whole numbers, so that a bound from it can be whole too.
    fn has_whole_terms(&self, side: Side) -> bool {
        is_whole(self.rhs[side])
            && self.sides.terms(side).iter().all(|&(column, coefficient)| {
                let bound = self.bounds[column][usize::from(coefficient < 0.0)];
                bound == 0.0 || !is_usable(bound) || is_whole(coefficient) && is_whole(bound)
            })
    }

    /// Applies `coefficient * column <= limit`, if that is worth it.
    fn derive(&mut self, side: Side, column: Column, coefficient: f64, limit: f64) {
        let value = match (self.integer[column], coefficient > 0.0) {
            // Rounding to the nearest cannot take a quotient below a whole number that it reaches.
            (true, _) => coefficient.signum() * (limit / coefficient.abs()).floor(),
            (false, true) => div_up(limit, coefficient),
            (false, false) => div_down(limit, coefficient),
        };
        let bound = Bound { column, is_upper: coefficient > 0.0, value };
        if self.is_worthwhile(bound) {
            self.tighten(bound, Reason::Side(side));
        }
    }

    fn is_worthwhile(&self, Bound { column, is_upper, value }: Bound) -> bool {
        let [lower, upper] = self.bounds[column];
        let gain = if is_upper { upper - value } else { value - lower };
        let range = if upper - lower < HUGE_BOUND { upper - lower } else { value.abs().max(1.0) };
        let is_step = gain >= MIN_SHRINK * range && gain > LEAST_STEP || self.integer[column] && range <= WIDE_RANGE;
        is_step && is_usable(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_change_has_its_reason_and_backtracking_undoes_it() {
        let program = Program::of_integers(3, 9.0, &[(&[(0, 2.0), (1, 3.0)], 12.0), (&[(1, -1.0), (2, 1.0)], 0.0)]);
        let (mut domain, [x, y, z]) = (Domain::new(&program), [0, 1, 2].map(Column::new));
        assert!(domain.propagate());
        domain.make_global();
        assert_eq!([x, y, z].map(|column| domain.global_bounds(column).1), [6.0, 4.0, 4.0]);

        assert!(domain.assume(&[Bound::at_least(x, 4.0)], Reason::Decision));
        let trail: Vec<_> = domain.changes_since(Position::new(0)).iter().map(|c| (c.bound, c.reason)).collect();
        let derived = |column, side| (Bound::at_most(column, 1.0), Reason::Side(Side::new(side)));
        assert_eq!(trail, [(Bound::at_least(x, 4.0), Reason::Decision), derived(y, 0), derived(z, 1)]);

        assert!(!domain.assume(&[Bound::at_least(z, 2.0)], Reason::Decision));
        domain.backtrack(Position::new(0));
        assert!(!domain.is_empty() && [x, y, z].iter().all(|&c| domain.bounds(c) == domain.global_bounds(c)));
    }

    #[test]
    fn a_derived_continuous_bound_is_rounded_outward_unless_it_is_exact() {
        let mut program = Program::of_integers(2, 1e18, &[(&[(0, 3.0)], 1.0), (&[(1, 4.0)], 10.0)]);
        program.columns.iter_mut().for_each(|column| column.is_integer = false);
        let mut domain = Domain::new(&program);
        domain.propagate();
        assert_eq!([0, 1].map(|column| domain.bounds(Column::new(column)).1), [(1.0_f64 / 3.0).next_up(), 2.5]);
    }
}
