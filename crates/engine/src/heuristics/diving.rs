//! Diving: round one variable, propagate, solve the LP, and go on, with one step of backtracking (Berthold, "Primal
//! heuristics for mixed integer programs").

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::heuristics::rounding::round_by_locks;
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

    /// Among the variables of the highest priority, the one with the least penalty.
    fn pick(&mut self, rule: Rule, point: &Point, dive: &Dive, fractional: &[Var]) -> Option<Rounding> {
        let priority = |rounding: &Rounding| point.model().priority(rounding.var);
        let rated = fractional.iter().map(|&var| {
            let rounding = rate(rule, point, var, dive[var]);
            Rounding { penalty: rounding.penalty * self.rng.random_range(1.0..JITTER), ..rounding }
        });
        rated.min_by(|a, b| priority(b).cmp(&priority(a)).then(a.penalty.total_cmp(&b.penalty)))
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
        let sign = point.model().sense().sign();
        let mut best = f64::INFINITY;
        while let Some(Rounding { var, is_up, .. }) = self.pick(rule, point, &dive, &fractional) {
            let (down, up) =
                (BoundChange::at_most(var, dive[var].floor()), BoundChange::at_least(var, dive[var].ceil()));
            if !step(&mut dive, if is_up { up } else { down }) && !step(&mut dive, if is_up { down } else { up }) {
                return;
            }
            fractional = dive.fractional();
            if let Some(values) = round_by_locks(point, dive.values(), fractional.iter().copied()) {
                let value = point.model().objective_value(&values);
                if sign * value < best {
                    best = sign * value;
                    solutions.offer(values);
                }
            }
        }
    }
}

/// Takes the step if the LP is still promising after it.
fn step(dive: &mut Dive, change: BoundChange) -> bool {
    if !dive.tighten(&[change]) {
        return false;
    }
    let is_promising = dive.solve();
    if !is_promising {
        dive.undo();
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
