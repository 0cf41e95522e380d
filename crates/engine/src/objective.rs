//! The value to beat, and the bound at which a node cannot beat it. Everything here minimises.
//!
//! If every variable with a cost is integer and the costs are multiples of one step, objective values lie on a lattice.
//! A node is then pruned as soon as its bound passes the last lattice point below the incumbent, however large they are.

use crate::numbers::{gcd, is_whole};
use crate::presolve::reduced::Reduced;
use crate::tolerance::{HUGE_BOUND, LAST_DIGITS, LATTICE_MARGIN, tie};

/// The multipliers that are tried in turn to make the costs integers.
const DENOMINATORS: [f64; 7] = [1.0, 10.0, 100.0, 600.0, 1e3, 1e4, 151_200.0];

/// A larger multiple of a cost is near a whole number whatever the cost is.
const LARGEST_SCALED_COST: f64 = 1e14;

/// A solution is worth keeping if it gains this part of a tie.
const LEAST_IMPROVEMENT: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
struct Lattice {
    origin: f64,
    step: f64,
    /// How far the rounding of the costs can take a solution's value from its point.
    error: f64,
}

impl Lattice {
    fn of(model: &Reduced) -> Option<Self> {
        let priced: Vec<_> = model.active_vars().filter(|&var| model.vars[var].cost != 0.0).collect();
        if priced.iter().any(|&var| !model.is_integer(var)) {
            return None;
        }
        DENOMINATORS.into_iter().find_map(|denominator| {
            let (mut divisor, mut error) = (0, model.offset_error);
            for &var in &priced {
                let cost = model.vars[var].cost.abs();
                let scaled = denominator * cost;
                if !(is_whole(cost) && is_whole(scaled)) {
                    let miss = (scaled - scaled.round()).abs();
                    if scaled > LARGEST_SCALED_COST || miss > 0.5 * LAST_DIGITS * scaled {
                        return None;
                    }
                    let magnitude = Some(model.magnitude(var)).filter(|&magnitude| magnitude < HUGE_BOUND);
                    error += (miss / denominator + f64::EPSILON * cost) * magnitude.unwrap_or(0.0);
                }
                divisor = gcd(divisor, scaled.round() as u64);
            }
            let step = divisor.max(1) as f64 / denominator;
            (error < 0.25 * step).then_some(Self { origin: model.offset, step, error })
        })
    }

    /// Whether doubles of this size can still tell its points apart.
    fn is_resolved_at(self, value: f64) -> bool {
        2.0 * f64::EPSILON * value.abs().max(self.origin.abs()) < self.step
    }

    fn margin(self, value: f64) -> f64 {
        (LATTICE_MARGIN * self.step + self.error + tie(value, 0.0)).min(0.5 * self.step)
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
    /// Whether the value to beat is a cutoff, which on a lattice any lower point beats, however near.
    is_cutoff: bool,
    /// The largest cost, or 1 if that is less.
    unit: f64,
}

impl Goal {
    pub(crate) fn new(cutoff: Option<f64>) -> Self {
        let to_beat = cutoff.unwrap_or(f64::INFINITY);
        let mut goal =
            Self { to_beat, lattice: None, threshold: f64::INFINITY, prunes: true, is_cutoff: true, unit: 0.0 };
        goal.set_threshold();
        goal
    }

    /// For a root profile, whose bound must not depend on the incumbent.
    pub(crate) fn without_pruning() -> Self {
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

    fn lattice_at(&self, value: f64) -> Option<Lattice> {
        self.lattice.filter(|lattice| lattice.is_resolved_at(value))
    }

    /// The difference up to which values near this one count as equal. Two points of the lattice never do.
    pub(crate) fn tie(&self, value: f64) -> f64 {
        tie(value, self.unit).min(self.lattice_at(value).map_or(f64::INFINITY, |lattice| 0.25 * lattice.step))
    }

    /// What a solution must gain on the value to beat, for the search to owe it.
    fn least_gain(&self, value: f64) -> f64 {
        match self.lattice_at(value).filter(|_| self.is_cutoff) {
            Some(lattice) => {
                let rounding = LAST_DIGITS * value.abs().max(lattice.origin.abs()).max(lattice.step);
                (lattice.error + rounding).min(self.tie(value))
            }
            None => self.tie(value),
        }
    }

    pub(crate) fn is_beaten_by(&self, value: f64) -> bool {
        value + self.least_gain(value).min(LEAST_IMPROVEMENT * self.tie(value)) < self.to_beat
    }

    /// Whether a solution of this value is better by more than its own tolerances can explain.
    pub(crate) fn is_clearly_beaten_by(&self, value: f64) -> bool {
        let step = self.lattice_at(value).map_or(f64::INFINITY, |lattice| lattice.step);
        value + (10.0 * tie(value, 1.0)).min(0.5 * step) < self.to_beat
    }

    /// Takes the scale of a tie from the costs. It does not shrink when presolve removes them.
    pub(crate) fn measure_costs(&mut self, model: &Reduced) {
        self.unit = model.vars.iter().map(|data| data.cost.abs().min(1.0)).fold(self.unit, f64::max);
        self.set_threshold();
    }

    /// The same, with the lattice.
    pub(crate) fn adapt_to(&mut self, model: &Reduced) {
        self.lattice = Lattice::of(model);
        self.measure_costs(model);
    }

    /// Takes the value of a new incumbent.
    pub(crate) fn lower_to(&mut self, value: f64) {
        (self.to_beat, self.is_cutoff) = (value, false);
        self.set_threshold();
    }

    fn set_threshold(&mut self) {
        let value = self.to_beat;
        let below = value - self.least_gain(value);
        self.threshold = match self.lattice_at(value) {
            _ if value.is_infinite() || !self.prunes => f64::INFINITY,
            Some(lattice) => (lattice.round_down(below) + lattice.margin(value)).min(below),
            None => below,
        };
    }

    /// The strongest bound on all solutions that follows from a bound on those still to be found.
    pub(crate) fn proved(&self, open_bound: f64) -> f64 {
        match self.lattice_at(open_bound) {
            _ if open_bound >= self.threshold => self.to_beat,
            Some(lattice) => lattice.round_up(open_bound).min(self.to_beat),
            None => open_bound,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    fn goal_for(costs: [f64; 2], incumbent: f64) -> Goal {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.binary("y"));
        model.minimize(costs[0] * x + costs[1] * y + 0.25);
        let mut goal = Goal::new(Some(incumbent));
        goal.adapt_to(&Reduced::new(&model));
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
    fn huge_whole_costs_still_tell_one_unit() {
        assert!(goal_for([1e14, 1e14 + 1.0], 1e14 + 1.25).threshold() > 1e14 + 0.25);
    }

    #[test]
    fn costs_without_a_common_step_leave_bounds_as_they_are() {
        assert_eq!(goal_for([1.0, 2.0_f64.sqrt()], 2.0).proved(0.3), 0.3);
        assert_eq!(goal_for([1.0, 1e-9], 2.0).proved(0.3), 0.3);
    }
}
