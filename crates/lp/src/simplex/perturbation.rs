//! Small changes to the working costs and bounds, and their removal.
//!
//! Random perturbation breaks the ties on which a degenerate problem stalls. A shift makes one reduced cost or one
//! value feasible by decree. Both are taken back before an answer is given.

use rand::RngExt;

use super::{Simplex, State};
use crate::index::{Col, Position};
use crate::problem::Interval;
use crate::tolerances;

impl Simplex {
    fn random_factor(&mut self) -> f64 {
        1.0 + f64::from(self.random.random::<f32>())
    }

    /// Moves every nonbasic reduced cost further into its feasible side, which leaves the duals as they are.
    pub(super) fn perturb_costs(&mut self) {
        const LARGE_COST: f64 = 100.0;
        self.statistics.perturbations += 1;
        let largest =
            self.problem.costs.iter().fold(0.0, |largest: f64, cost| largest.max(cost.abs())) * self.cost_factor;
        let base =
            tolerances::COST_PERTURBATION * if largest > LARGE_COST { largest.sqrt().sqrt() } else { largest.max(1.0) };
        for variable in self.states.indices() {
            let direction = self.states[variable].direction();
            if direction != 0.0 {
                let size = base * (1.0 + self.costs[variable].abs()) * self.random_factor();
                self.shift_cost(variable, direction * size);
            }
        }
    }

    /// Changes the cost of a nonbasic variable.
    #[inline]
    pub(super) fn shift_cost(&mut self, variable: Col, shift: f64) {
        self.costs[variable] += shift;
        self.reduced_costs[variable] += shift;
        self.objective += shift * self.nonbasic_value(variable);
        self.known.true_costs = false;
    }

    /// Flips each boxed variable whose reduced cost has the wrong sign, and shifts the cost of any other.
    pub(super) fn force_dual_feasibility(&mut self) {
        if self.known.dual_feasible {
            return;
        }
        for variable in self.states.indices() {
            if !self.is_dual_infeasible(variable) {
                continue;
            }
            if self.bounds[variable].width().is_finite() {
                self.flip(variable);
            } else {
                let margin = self.states[variable].direction() * tolerances::DUAL * self.random_factor();
                self.shift_cost(variable, margin - self.reduced_costs[variable]);
            }
        }
        self.apply_moves();
        self.known.dual_feasible = true;
    }

    pub(super) fn restore_costs(&mut self) {
        if self.known.true_costs {
            return;
        }
        let factor = self.settle_cost_factor();
        self.costs.clear();
        self.costs.extend(self.problem.costs.iter().map(|cost| cost * factor));
        self.costs.resize(self.states.len(), 0.0);
        self.known.true_costs = true;
        self.known.duals = false;
    }

    /// Moves apart the bounds on which basic variables sit.
    pub(super) fn perturb_bounds(&mut self) {
        self.statistics.perturbations += 1;
        for position in self.basics.indices() {
            let (variable, value) = (self.basic_variables[position], self.basics[position].value);
            let size = tolerances::BOUND_PERTURBATION * (1.0 + value.abs()) * self.random_factor();
            let Interval { lower, upper } = self.bounds[variable];
            if lower < upper {
                self.shift_bounds(position, Interval::new(lower.min(value - size), upper.max(value + size)));
            }
        }
    }

    /// Changes the bounds of a basic variable.
    pub(super) fn shift_bounds(&mut self, position: Position, bounds: Interval) {
        self.bounds[self.basic_variables[position]] = bounds;
        self.load_position(position);
        self.known.true_bounds = false;
    }

    pub(super) fn restore_bounds(&mut self) {
        if self.known.true_bounds {
            return;
        }
        for variable in self.states.indices() {
            let (value, bounds) = (self.nonbasic_value(variable), self.problem.bounds[variable]);
            if std::mem::replace(&mut self.bounds[variable], bounds) != bounds && self.states[variable] != State::Basic
            {
                self.set_state(variable, State::nearest(value, bounds));
            }
        }
        self.known.true_bounds = true;
        self.known.values = false;
        self.known.dual_feasible = false;
    }
}
