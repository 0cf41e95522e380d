//! The value to beat, and the bound at which a node cannot beat it.
//!
//! If every variable with a cost is integer and the costs are multiples of one step, objective values lie on a lattice.
//! A node is then pruned as soon as its bound passes the last lattice point below the incumbent.

use crate::program::Program;
use crate::tolerance::tie;

/// The multipliers that are tried in turn to make the costs integers.
const DENOMINATORS: [f64; 7] = [1.0, 10.0, 100.0, 600.0, 1e3, 1e4, 151_200.0];

/// A bound may pass a lattice point by this part of a step and still round down to it: cuts carry rounding errors that
/// the safe bound does not see.
const LATTICE_MARGIN: f64 = 1e-4;

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[derive(Clone, Copy, Debug)]
struct Lattice {
    origin: f64,
    step: f64,
}

impl Lattice {
    fn of(program: &Program) -> Option<Self> {
        let priced: Vec<_> = program.active_vars().filter(|var| program.cost[var.index()] != 0.0).collect();
        if priced.iter().any(|var| !program.integer[var.index()]) {
            return None;
        }
        DENOMINATORS.into_iter().find_map(|denominator| {
            let divisor = priced.iter().try_fold(0, |divisor, var| {
                let scaled = (denominator * program.cost[var.index()]).abs();
                let is_integer = scaled < 1e12 && (scaled - scaled.round()).abs() <= 4.0 * f64::EPSILON * scaled;
                is_integer.then(|| gcd(divisor, scaled.round() as u64))
            })?;
            Some(Self { origin: program.fixed_cost(), step: divisor.max(1) as f64 / denominator })
        })
    }

    fn margin(self, value: f64) -> f64 {
        (LATTICE_MARGIN * self.step + 1e-12 * value.abs()).min(0.5 * self.step)
    }

    fn round_down(self, value: f64) -> f64 {
        self.origin + self.step * ((value - self.origin) / self.step).floor()
    }

    fn round_up(self, bound: f64) -> f64 {
        self.origin + self.step * ((bound - self.margin(bound) - self.origin) / self.step).ceil()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    to_beat: f64,
    lattice: Option<Lattice>,
    threshold: f64,
    prunes: bool,
    /// The largest cost, or 1 if that is less.
    unit: f64,
}

impl Goal {
    pub(super) fn new(cutoff: Option<f64>) -> Self {
        let mut goal =
            Self { to_beat: f64::INFINITY, lattice: None, threshold: f64::INFINITY, prunes: true, unit: 0.0 };
        goal.lower_to(cutoff.unwrap_or(f64::INFINITY));
        goal
    }

    /// For a root profile, whose bound must not depend on the incumbent.
    pub(super) fn without_pruning() -> Self {
        Self { prunes: false, ..Self::new(None) }
    }

    /// The incumbent's value or the cutoff; infinite without either.
    pub(crate) fn to_beat(&self) -> f64 {
        self.to_beat
    }

    /// The least bound that prunes.
    pub(crate) fn threshold(&self) -> f64 {
        self.threshold
    }

    /// The difference up to which values near this one count as equal. Two points of the lattice never do.
    pub(super) fn tie(&self, value: f64) -> f64 {
        tie(value, self.unit).min(self.lattice.map_or(f64::INFINITY, |lattice| 0.25 * lattice.step))
    }

    pub(super) fn is_beaten_by(&self, value: f64) -> bool {
        value + 1e-3 * self.tie(value) < self.to_beat
    }

    pub(super) fn adapt_to(&mut self, program: &Program) {
        self.lattice = Lattice::of(program);
        self.unit = program.cost.iter().map(|cost| cost.abs().min(1.0)).fold(0.0, f64::max);
        self.lower_to(self.to_beat);
    }

    pub(super) fn lower_to(&mut self, value: f64) {
        self.to_beat = value;
        self.threshold = match self.lattice {
            _ if value.is_infinite() || !self.prunes => f64::INFINITY,
            Some(lattice) => {
                (lattice.round_down(value - self.tie(value)) + lattice.margin(value)).min(value - self.tie(value))
            }
            None => value - self.tie(value),
        };
    }

    /// The strongest bound on all solutions that follows from a bound on those still to be found.
    pub(super) fn proved(&self, open_bound: f64) -> f64 {
        match self.lattice {
            _ if open_bound >= self.threshold => self.to_beat,
            Some(lattice) if open_bound.is_finite() => lattice.round_up(open_bound).min(self.to_beat),
            _ => open_bound,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Model;

    fn goal_for(costs: [f64; 2], incumbent: f64) -> Goal {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.binary("y"));
        model.minimize(costs[0] * x + costs[1] * y + 0.25);
        let mut goal = Goal::new(Some(incumbent));
        goal.adapt_to(&Program::new(&model));
        goal
    }

    #[test]
    fn bounds_round_up_to_the_lattice_of_the_costs() {
        let goal = goal_for([0.6, 0.9], 1.75);
        assert!((goal.threshold() - 1.45).abs() < 1e-3 && goal.threshold() > 1.45);
        assert!((goal.proved(0.56) - 0.85).abs() < 1e-12);
        assert!((goal.proved(0.55 + 1e-9) - 0.55).abs() < 1e-12);
    }

    #[test]
    fn an_incumbent_just_above_a_lattice_point_does_not_hide_it() {
        assert!(goal_for([20_000.0, 40_000.0], 20_001.25).threshold() > 20_000.25);
    }

    #[test]
    fn costs_without_a_common_step_leave_bounds_as_they_are() {
        assert_eq!(goal_for([1.0, 2.0_f64.sqrt()], 2.0).proved(0.3), 0.3);
        assert_eq!(goal_for([1.0, 1e-9], 2.0).proved(0.3), 0.3);
    }
}
