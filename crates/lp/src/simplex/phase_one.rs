//! The first phases, each of which is its method's second phase on an auxiliary problem.

use super::driver::Ending;
use super::primal::Goal;
use super::{Simplex, State};
use crate::index::Col;
use crate::problem::Interval;
use crate::{Limits, Status};

/// The box of a free variable in the dual first phase is wide, which draws it into the basis early.
const FREE_BOX: f64 = 1000.0;

impl Simplex {
    /// Whether some reduced cost has a wrong sign that no flip can mend.
    pub(super) fn needs_dual_phase_one(&self) -> bool {
        self.states
            .indices()
            .any(|variable| self.is_dual_infeasible(variable) && self.bounds[variable].width().is_infinite())
    }

    /// Minimises the sum of the dual infeasibilities. That is the same problem with every finite bound moved to zero
    /// and every missing one to 1 or -1, where all variables are boxed and any basis is dual feasible.
    pub(super) fn run_dual_phase_one(&mut self, limits: &Limits) -> Ending {
        self.place_within(|bounds| match (bounds.lower.is_finite(), bounds.upper.is_finite()) {
            (true, true) => Interval::new(0.0, 0.0),
            (true, false) => Interval::new(0.0, 1.0),
            (false, true) => Interval::new(-1.0, 0.0),
            (false, false) => Interval::new(-FREE_BOX, FREE_BOX),
        });
        let ending = self.run_dual(&limits.cutoff(f64::INFINITY));
        self.compute_duals();
        self.place_within(|bounds| bounds);
        ending
    }

    /// Derives the working bounds from the true ones, and puts each nonbasic variable where its reduced cost asks.
    fn place_within(&mut self, derive: impl Fn(Interval) -> Interval) {
        for variable in self.states.indices() {
            self.bounds[variable] = derive(self.problem.bounds[variable]);
            if self.states[variable] != State::Basic {
                self.set_state(variable, State::suiting(self.reduced_costs[variable], 0.0, self.bounds[variable]));
            }
        }
        self.known.dual_feasible = false;
        self.compute_values();
    }

    /// Minimises the sum of the primal infeasibilities. A violated bound becomes the only bound of its variable, seen
    /// from the other side, with a unit cost that pulls towards it.
    pub(super) fn run_primal_phase_one(&mut self, limits: &Limits) -> Ending {
        self.costs.fill(0.0);
        self.known.true_costs = false;
        for position in self.basics.indices() {
            let (variable, basic) = (self.basic_variables[position], self.basics[position]);
            let Interval { lower, upper } = self.bounds[variable];
            if basic.value < basic.floor {
                self.costs[variable] = -1.0;
                self.shift_bounds(position, Interval::new(f64::NEG_INFINITY, lower));
            } else if basic.value > basic.ceiling {
                self.costs[variable] = 1.0;
                self.shift_bounds(position, Interval::new(upper, f64::INFINITY));
            }
        }
        self.compute_duals();
        let ending = self.run_primal(Goal::Feasibility, limits);
        if ending == Ending::Done && self.duals_prove_infeasible() { Ending::Final(Status::Infeasible) } else { ending }
    }

    /// Gives a variable that has reached its violated bound, and left the basis, its true bounds and no cost.
    pub(super) fn release_from_phase_one(&mut self, variable: Col) {
        if self.costs[variable] == 0.0 {
            return;
        }
        let value = self.nonbasic_value(variable);
        self.shift_cost(variable, -self.costs[variable]);
        self.bounds[variable] = self.problem.bounds[variable];
        self.set_state(variable, State::nearest(value, self.bounds[variable]));
        self.note_move(variable, value);
        self.apply_moves();
    }
}
