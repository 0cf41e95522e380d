//! A node's bounds, with a trail to undo changes, and their propagation through the rows.
//!
//! Each side of a row is held as `sum a_j x_j <= b`. With `m` its least activity, `x_j <= l_j + (b - m) / a_j` for
//! `a_j > 0`, and likewise for `a_j < 0`. The running activities only decide which sides to look at: every deduction
//! uses a fresh sum, so rounding drift can cost a deduction but never make a wrong one.

use std::collections::VecDeque;
use std::ops::Range;

use crate::program::Program;
use crate::tolerance::{FEASIBILITY, HUGE_BOUND, INTEGRALITY, LP_NOISE, ROUNDING};
use crate::{BoundChange, Var};

/// A derived bound on a continuous or wide integer variable must cut off this part of its range. Otherwise two rows
/// can trade ever smaller steps without end.
const MIN_SHRINK: f64 = 0.05;

/// One call looks at no more than this many sides for each side there is, for the same reason.
const VISITS_PER_SIDE: usize = 20;

#[derive(Clone, Debug)]
struct Side {
    terms: Range<usize>,
    rhs: f64,
    /// The least activity of the terms whose bound is finite.
    activity: f64,
    infinite_terms: i32,
    /// The most that one term can add to the activity. With more slack than this, nothing follows.
    reach: f64,
    tolerance: f64,
    queued: bool,
}

/// A position in the trail to come back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark(usize);

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    /// The lower and the upper bound of each variable.
    bounds: Vec<[f64; 2]>,
    integer: Vec<bool>,
    sides: Vec<Side>,
    terms: Vec<(Var, f64)>,
    /// For the bound `2 * var + is_upper`: the sides whose least activity uses it, with the coefficient.
    watchers: Vec<(u32, f64)>,
    watcher_starts: Vec<usize>,
    /// The bounds as they were before each change.
    trail: Vec<BoundChange>,
    queue: VecDeque<u32>,
    empty: bool,
    changed: Vec<Var>,
    is_changed: Vec<bool>,
    work: u64,
}

fn slot(var: Var, is_upper: bool) -> usize {
    2 * var.index() + usize::from(is_upper)
}

impl Domain {
    pub(crate) fn new(program: &Program) -> Self {
        let bounds: Vec<_> = program.vars().map(|var| program.bounds(var).into()).collect();
        let (mut sides, mut terms) = (Vec::new(), Vec::new());
        for (row, &origin) in program.rows.iter().zip(&program.row_origins) {
            let tolerance = program.tolerance(row);
            for (sign, rhs) in row.sides() {
                let rhs = rhs + program.side_errors[origin];
                let start = terms.len();
                terms.extend(row.terms.iter().map(|&(var, coefficient)| (var, sign * coefficient)));
                let (activity, infinite_terms) = least_activity(&terms[start..], &bounds);
                let spans = row.terms.iter().map(|&(var, a)| (var.index(), a.abs()));
                let reach = spans.map(|(j, a)| a * (program.upper[j] - program.lower[j])).fold(0.0, f64::max);
                let terms = start..terms.len();
                sides.push(Side { terms, rhs, activity, infinite_terms, reach, tolerance, queued: true });
            }
        }

        let mut watcher_starts = vec![0; 2 * program.num_vars() + 1];
        terms.iter().for_each(|&(var, a)| watcher_starts[slot(var, a < 0.0) + 1] += 1);
        (1..watcher_starts.len()).for_each(|k| watcher_starts[k] += watcher_starts[k - 1]);
        let mut next = watcher_starts.clone();
        let mut watchers = vec![(0, 0.0); terms.len()];
        for (number, side) in sides.iter().enumerate() {
            for &(var, a) in &terms[side.terms.clone()] {
                watchers[next[slot(var, a < 0.0)]] = (number as u32, a);
                next[slot(var, a < 0.0)] += 1;
            }
        }

        Self {
            bounds,
            integer: program.integer.clone(),
            queue: (0..sides.len() as u32).collect(),
            sides,
            terms,
            watchers,
            watcher_starts,
            trail: Vec::new(),
            empty: program.has_crossed_bounds(),
            changed: Vec::new(),
            is_changed: vec![false; program.num_vars()],
            work: 0,
        }
    }

    #[inline]
    pub(crate) fn bounds(&self, var: Var) -> (f64, f64) {
        self.bounds[var.index()].into()
    }

    #[inline]
    pub(crate) fn is_fixed(&self, var: Var) -> bool {
        let [lower, upper] = self.bounds[var.index()];
        lower == upper
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.empty
    }

    /// The nonzeros visited so far: a measure of effort that does not depend on the machine.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn declare_empty(&mut self) {
        self.empty = true;
    }

    /// Whether the change would make a bound tighter.
    pub(crate) fn is_tightened_by(&self, change: BoundChange) -> bool {
        let (value, [lower, upper]) = (self.rounded(change), self.bounds[change.var.index()]);
        if change.is_upper { value < upper } else { value > lower }
    }

    pub(crate) fn tighten(&mut self, change: BoundChange) {
        if self.empty || !self.is_tightened_by(change) {
            return;
        }
        let (value, [lower, upper]) = (self.rounded(change), self.bounds[change.var.index()]);
        let clamped = value.clamp(lower, upper);
        let noise = if self.integer[change.var.index()] { 0.0 } else { LP_NOISE * clamped.abs() };
        if (value - clamped).abs() > FEASIBILITY + noise {
            self.empty = true;
            return;
        }
        self.trail.push(BoundChange { value: if change.is_upper { upper } else { lower }, ..change });
        self.set::<true>(BoundChange { value: clamped, ..change });
    }

    pub(crate) fn fix(&mut self, var: Var, value: f64) {
        self.tighten(BoundChange::at_least(var, value));
        self.tighten(BoundChange::at_most(var, value));
    }

    /// Applies the changes and propagates them. Returns whether any point may be left.
    pub(crate) fn assume(&mut self, changes: &[BoundChange]) -> bool {
        changes.iter().for_each(|&change| self.tighten(change));
        self.propagate()
    }

    /// Runs to a fixed point. Returns whether any point may be left.
    pub(crate) fn propagate(&mut self) -> bool {
        let mut visits_left = VISITS_PER_SIDE * self.sides.len();
        while let Some(number) = self.queue.pop_front() {
            if !self.empty && visits_left > 0 {
                visits_left -= 1;
                self.propagate_side(number as usize);
            }
            self.sides[number as usize].queued = false;
        }
        !self.empty
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Undoes everything since the mark, at which the domain was not empty.
    pub(crate) fn backtrack(&mut self, mark: Mark) {
        while self.trail.len() > mark.0 {
            let old = self.trail.pop().expect("the trail is longer than the mark");
            self.set::<false>(old);
        }
        self.empty = false;
    }

    /// The variable of each change since the mark.
    pub(crate) fn changes_since(&self, mark: Mark) -> impl ExactSizeIterator<Item = Var> {
        self.trail[mark.0..].iter().map(|change| change.var)
    }

    /// Hands over each variable whose bounds have been touched since the last call.
    pub(crate) fn drain_changed(&mut self, mut visit: impl FnMut(Var, f64, f64)) {
        for var in self.changed.drain(..) {
            self.is_changed[var.index()] = false;
            let [lower, upper] = self.bounds[var.index()];
            visit(var, lower, upper);
        }
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        size_of_val(&self.sides[..]) + 2 * size_of_val(&self.terms[..]) + 3 * size_of_val(&self.bounds[..])
    }

    fn rounded(&self, change: BoundChange) -> f64 {
        match (self.integer[change.var.index()], change.is_upper) {
            (false, _) => change.value,
            (true, true) => (change.value + INTEGRALITY).floor(),
            (true, false) => (change.value - INTEGRALITY).ceil() + 0.0,
        }
    }

    #[inline]
    fn set<const WAKE: bool>(&mut self, BoundChange { var, is_upper, value }: BoundChange) {
        let old = std::mem::replace(&mut self.bounds[var.index()][usize::from(is_upper)], value);
        if !std::mem::replace(&mut self.is_changed[var.index()], true) {
            self.changed.push(var);
        }
        let finite = |bound: f64| if bound.is_finite() { bound } else { 0.0 };
        let step = finite(value) - finite(old);
        let more_infinite = i32::from(value.is_infinite()) - i32::from(old.is_infinite());
        let slot = slot(var, is_upper);
        let watchers = &self.watchers[self.watcher_starts[slot]..self.watcher_starts[slot + 1]];
        self.work += watchers.len() as u64;
        for &(number, coefficient) in watchers {
            let side = &mut self.sides[number as usize];
            side.activity += coefficient * step;
            side.infinite_terms += more_infinite;
            if WAKE && side.rhs - side.activity < side.reach && !side.queued && side.infinite_terms <= 1 {
                side.queued = true;
                self.queue.push_back(number);
            }
        }
    }

    fn propagate_side(&mut self, number: usize) {
        let Side { terms, rhs, tolerance, .. } = self.sides[number].clone();
        self.work += terms.len() as u64;
        let (mut activity, mut size, mut infinite_terms, mut reach) = (0.0, 0.0, 0, 0.0);
        for &(var, a) in &self.terms[terms.clone()] {
            let [lower, upper] = self.bounds[var.index()];
            let least = a * if a > 0.0 { lower } else { upper };
            if least.is_finite() {
                activity += least;
                size += least.abs();
            } else {
                infinite_terms += 1;
            }
            let span = a.abs() * (upper - lower);
            reach = if span > reach { span } else { reach };
        }
        self.sides[number].activity = activity;
        let slack = rhs - activity + ROUNDING * size;
        if infinite_terms == 0 && slack < -tolerance - LP_NOISE * size {
            self.empty = true;
        } else if infinite_terms == 1 || infinite_terms == 0 && slack < reach {
            for position in terms {
                let (var, a) = self.terms[position];
                let [lower, upper] = self.bounds[var.index()];
                let used = if a > 0.0 { lower } else { upper };
                if infinite_terms == 0 && a.abs() * (upper - lower) > slack {
                    self.derive(var, a, a * used + slack.max(0.0), tolerance);
                } else if infinite_terms == 1 && used.is_infinite() {
                    self.derive(var, a, slack, tolerance);
                }
            }
        }
    }

    /// Applies `a * var <= limit`, if that is worth it.
    fn derive(&mut self, var: Var, a: f64, limit: f64, tolerance: f64) {
        let integer = self.integer[var.index()];
        // An integer is rounded on the row's tolerance alone: beside a big M, 1e-6 of the variable is a lot.
        let steps = (limit + tolerance + ROUNDING * limit.abs()) / a.abs();
        let value = if integer { a.signum() * steps.floor() } else { limit / a };
        let (change, [lower, upper]) = (BoundChange { var, is_upper: a > 0.0, value }, self.bounds[var.index()]);
        let gain = if change.is_upper { upper - value } else { value - lower };
        let range = if (upper - lower).is_finite() { upper - lower } else { value.abs().max(1.0) };
        let worthwhile = gain >= MIN_SHRINK * range && gain > 1e3 * FEASIBILITY || integer && range <= 1e3;
        if worthwhile && value.abs() < HUGE_BOUND {
            self.tighten(change);
        }
    }
}

fn least_activity(terms: &[(Var, f64)], bounds: &[[f64; 2]]) -> (f64, i32) {
    let least = terms.iter().map(|&(var, a)| a * bounds[var.index()][usize::from(a < 0.0)]);
    least.fold(
        (0.0, 0),
        |(sum, infinite), term| if term.is_finite() { (sum + term, infinite) } else { (sum, infinite + 1) },
    )
}
