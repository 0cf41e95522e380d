//! Diving: round one variable, propagate, solve the LP, and go on, with one step of backtracking (Berthold, "Primal
//! heuristics for mixed integer programs"). Where the LP is dear it rounds several at once, and ends without it.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::heuristics::rounding::{complete, round_by_locks, round_with_propagation};
use crate::plugin::dive::Dive;
use crate::plugin::heuristic::{Heuristic, Solutions};
use crate::plugin::point::Point;
use crate::var::{BoundChange, Var};

/// Added to costs, so that those of zero still compare by distance.
const LEAST_COST: f64 = 1e-6;

/// The penalty of a variable that can always be rounded, which is best left to the end.
const ROUNDABLE_PENALTY: f64 = 1e6;

/// Penalties are multiplied by a random factor up to this, to break ties.
const JITTER: f64 = 1.001;

/// A dive with fewer pivots left has run out of them.
const PIVOTS_OF_A_STEP: u64 = 3;

/// One step rounds at most one in this many fractional variables.
const MOST_BATCHES: usize = 10;

/// How a dive picks its variable and direction. The dives take turns.
#[derive(Clone, Copy, Debug)]
enum Rule {
    /// The direction that the fewest rows resist.
    Locks,
    /// The least cost for each row that the variable is in, which suits covering and partitioning.
    CostPerRow,
    /// The cheaper direction of the variable whose pseudocosts differ most.
    Pseudocost,
    /// Towards the incumbent, or without one to the nearest integer.
    Guided,
    /// Upwards, the largest fraction first: a 1 decides more than a 0.
    Upward,
}

const RULES: [Rule; 5] = [Rule::Locks, Rule::CostPerRow, Rule::Pseudocost, Rule::Guided, Rule::Upward];
pub(super) const NUM_RULES: usize = RULES.len();

struct Rounding {
    var: Var,
    is_up: bool,
    penalty: f64,
}

#[derive(Clone)]
pub(super) struct Diving {
    dives: usize,
    rng: Pcg64Mcg,
}

impl Diving {
    pub(super) fn new(seed: u64) -> Self {
        Self { dives: 0, rng: Pcg64Mcg::seed_from_u64(seed) }
    }

    /// The `count` roundings with the least penalty, among the variables of the highest priority.
    fn pick(&mut self, rule: Rule, point: &Point, dive: &Dive, fractional: &[Var], count: usize) -> Vec<Rounding> {
        let top = fractional.iter().map(|&var| point.model().priority(var)).max();
        let mut roundings = Vec::new();
        for &var in fractional.iter().filter(|&&var| Some(point.model().priority(var)) == top) {
            let rounding = rate(rule, point, var, dive[var]);
            roundings.push(Rounding { penalty: rounding.penalty * self.rng.random_range(1.0..JITTER), ..rounding });
        }
        if roundings.len() > count {
            roundings.select_nth_unstable_by(count, |a, b| a.penalty.total_cmp(&b.penalty));
            roundings.truncate(count);
        }
        roundings.sort_by(|a, b| a.penalty.total_cmp(&b.penalty));
        roundings
    }
}

impl Rounding {
    fn change(&self, dive: &Dive, is_up: bool) -> BoundChange {
        let value = dive[self.var];
        if is_up {
            BoundChange::at_least(self.var, value.ceil())
        } else {
            BoundChange::at_most(self.var, value.floor())
        }
    }
}

impl Heuristic for Diving {
    fn name(&self) -> &str {
        "diving"
    }

    fn search(&mut self, point: &Point, solutions: &mut Solutions) {
        let Some(mut dive) = point.dive() else { return };
        let rule = RULES[self.dives % NUM_RULES];
        self.dives += 1;
        let mut fractional = dive.fractional();
        let (at_start, mut rounded, mut batch) = (dive.pivots_left(), 0, 1);
        while !fractional.is_empty() {
            let roundings = self.pick(rule, point, &dive, &fractional, batch);
            let first = &roundings[0];
            let (preferred, opposite) = (first.change(&dive, first.is_up), first.change(&dive, !first.is_up));
            let changes: Vec<_> = roundings.iter().map(|rounding| rounding.change(&dive, rounding.is_up)).collect();
            let before = fractional.len();
            if batch > 1 && step(&mut dive, &changes) {
                rounded += changes.len();
            } else if step(&mut dive, &[preferred]) || step(&mut dive, &[opposite]) {
                (rounded, batch) = (rounded + 1, (batch / 4).max(1));
            } else {
                if dive.pivots_left() < PIVOTS_OF_A_STEP && round_with_propagation(point, &mut dive, false) {
                    complete(&mut dive, solutions);
                }
                return;
            }
            fractional = dive.fractional();
            if let Some(values) = round_by_locks(point, dive.values(), fractional.iter().copied()) {
                dive.require_better_than(point.model().objective_value(&values));
                solutions.offer(values);
            }
            // If single roundings would use up the pivots before the end, more are made at once.
            let pivots_per_rounding = (at_start - dive.pivots_left()) as f64 / rounded as f64;
            let is_behind = pivots_per_rounding * before.min(fractional.len()) as f64 > dive.pivots_left() as f64;
            batch = if is_behind { (2 * batch).min(1 + fractional.len() / MOST_BATCHES) } else { batch.div_ceil(2) };
        }
    }
}

/// Takes those of the changes that propagation allows, if the LP is still promising after them.
fn step(dive: &mut Dive, changes: &[BoundChange]) -> bool {
    let taken = changes.iter().filter(|&&change| dive.tighten(&[change])).count();
    let is_promising = taken > 0 && dive.solve();
    if !is_promising {
        (0..taken).for_each(|_| dive.undo());
    }
    is_promising
}

fn rate(rule: Rule, point: &Point, var: Var, value: f64) -> Rounding {
    let (fraction, (down_locks, up_locks)) = (value - value.floor(), point.locks(var));
    let distance = |is_up: bool| if is_up { 1.0 - fraction } else { fraction };
    let (is_up, penalty) = match rule {
        Rule::Locks => {
            let is_up = if down_locks == up_locks { fraction > 0.5 } else { up_locks < down_locks };
            match down_locks.min(up_locks) {
                // If its turn does come, it is moved the hard way.
                0 => (!is_up, ROUNDABLE_PENALTY + distance(!is_up)),
                locks => (is_up, f64::from(locks) + distance(is_up)),
            }
        }
        Rule::CostPerRow => {
            let (cost, rows) = (point.model().sense().sign() * point.cost(var), down_locks.max(up_locks) + 1);
            (cost >= 0.0, distance(cost >= 0.0) * (cost.abs() + LEAST_COST) / f64::from(rows))
        }
        Rule::Pseudocost => {
            let (down, up) = point.pseudocosts(var);
            let (down, up) = (down * distance(false) + LEAST_COST, up * distance(true) + LEAST_COST);
            let is_up = fraction > 0.7 || fraction > 0.3 && up < down;
            (is_up, if is_up { up / down } else { down / up })
        }
        Rule::Guided => {
            let is_up = point.incumbent().map_or(fraction > 0.5, |incumbent| incumbent[var.index()] > value);
            (is_up, distance(is_up))
        }
        Rule::Upward => (true, distance(true)),
    };
    Rounding { var, is_up, penalty }
}
