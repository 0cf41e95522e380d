//! Rounding the LP point.

use crate::plugin::dive::Dive;
use crate::plugin::heuristic::{Heuristic, Solutions};
use crate::plugin::point::Point;
use crate::var::{BoundChange, Var};

/// Enough for the continuous variables to follow the integers in any LP that is worth the wait.
const COMPLETION_PIVOTS: u64 = 5_000;

/// Each failure may propagate through the whole model, so a rounding that persists still ends after this many.
const MAX_FAILURES: usize = 100;

/// A value below this is a zero of the LP.
const ZERO: f64 = 1e-6;

/// Succeeds if each fractional variable has a direction in which no row stops it.
pub(super) struct LockRounding;

impl Heuristic for LockRounding {
    fn name(&self) -> &str {
        "rounding"
    }

    fn search(&mut self, point: &Point, solutions: &mut Solutions) {
        let fractional = point.integers().filter(|&var| point.is_fractional(var));
        if let Some(values) = round_by_locks(point, point.values(), fractional) {
            solutions.offer(values);
        }
    }
}

pub(super) fn round_by_locks(point: &Point, values: &[f64], fractional: impl Iterator<Item = Var>) -> Option<Vec<f64>> {
    let mut moves = Vec::new();
    for var in fractional {
        let is_costly = point.model().sense().sign() * point.cost(var) >= 0.0;
        moves.push(match point.locks(var) {
            (0, up) if up > 0 || is_costly => (var, values[var.index()].floor()),
            (_, 0) => (var, values[var.index()].ceil()),
            _ => return None,
        });
    }
    let mut rounded = values.to_vec();
    for (var, value) in moves {
        rounded[var.index()] = value;
    }
    point.complete(&mut rounded);
    Some(rounded)
}

/// Fixes the integers one by one, the least fractional first, and propagates; an LP then sets the other variables.
pub(super) struct PropagatedRounding;

impl Heuristic for PropagatedRounding {
    fn name(&self) -> &str {
        "rounding"
    }

    fn search(&mut self, point: &Point, solutions: &mut Solutions) {
        let Some(mut dive) = point.dive() else { return };
        if round_with_propagation(point, &mut dive, false) {
            complete(&mut dive, solutions);
        }
    }
}

/// Fixes the dive's integers next to its last LP point. Returns whether all could be; if it `persists`, it skips those that
/// cannot.
pub(super) fn round_with_propagation(point: &Point, dive: &mut Dive, persists: bool) -> bool {
    // Zeros come last: fixing them first would leave the fractional variables no way out.
    let doubt = |value: f64| if value.abs() < ZERO { 1.0 } else { (value - value.round()).abs() };
    let mut order: Vec<_> = point.integers().map(|var| (doubt(dive[var]), var)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut failures = 0;
    for (_, var) in order {
        let (lower, upper) = dive.bounds(var);
        let nearest = dive[var].round().clamp(lower, upper);
        let goes_down = nearest == upper || dive[var] < nearest && nearest > lower;
        let other = if goes_down { nearest - 1.0 } else { nearest + 1.0 };
        if lower < upper && ![nearest, other].iter().any(|&value| dive.tighten(&BoundChange::fixing(var, value))) {
            failures += 1;
            if !persists || failures > MAX_FAILURES {
                break;
            }
        }
    }
    failures == 0
}

/// Solves for the continuous variables of a dive whose integers are fixed.
pub(super) fn complete(dive: &mut Dive, solutions: &mut Solutions) {
    dive.allow_pivots(COMPLETION_PIVOTS);
    if dive.solve() {
        solutions.offer(dive.values().to_vec());
    }
}
