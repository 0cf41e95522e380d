//! Changes to the problem and the basis between solves.

use super::{Simplex, State};
use crate::index::{Col, Idx, IndexVec, none};
use crate::problem::Interval;
use crate::sparse::{Entry, remove_flagged};
use crate::{Rows, scaling};

impl Simplex {
    /// Appends rows with basic logicals. That changes no dual, and no other row of the inverse basis.
    pub(crate) fn add_rows(&mut self, rows: &Rows) {
        for (lower, upper, terms) in rows.iter() {
            let logical = self.problem.push_row(Interval::new(lower, upper), terms);
            self.bounds.push(self.problem.bounds[logical]);
            self.costs.push(0.0);
            self.reduced_costs.push(0.0);
            self.duals.push(0.0);
            self.states.push(State::Basic);
            self.positions.push(none());
            self.push_position(logical);
            if !self.is_cold {
                self.unweighted.push(logical);
            }
        }
        self.forget_factors();
    }

    /// Removes rows. If their logicals are basic, the other duals and weights stay exact; otherwise the next
    /// factorisation finds too many basic variables and drops some.
    pub(crate) fn remove_rows(&mut self, remove: &[bool]) {
        let first = self.problem.num_columns();
        if self.states.iter().skip(first).zip(remove).any(|(&state, &removed)| removed && state != State::Basic) {
            self.known.duals = false;
        }
        // Shifted costs of removed logicals would leave their trace in the duals.
        self.restore_costs();
        let (mut new_logicals, mut next) = (IndexVec::new(), first);
        for &removed in remove {
            new_logicals.push(if removed { none() } else { Col::new(next) });
            next += usize::from(!removed);
        }
        let renumber = |variable: &mut Col| {
            *variable = self.problem.matrix.row_of_logical(*variable).map_or(*variable, |row| new_logicals[row]);
            *variable != none()
        };
        self.changed_bounds.retain_mut(renumber);
        self.unweighted.retain_mut(renumber);
        let mut variables = self.basic_variables.iter_mut();
        self.basics.retain(|_| variables.next().is_some_and(renumber));
        self.basic_variables.retain(|&variable| variable != none());
        self.positions.truncate(next);
        for (position, &variable) in self.basic_variables.enumerate() {
            self.positions[variable] = position;
        }
        self.problem.remove_rows(remove);
        remove_flagged(&mut self.bounds, first, remove);
        remove_flagged(&mut self.costs, first, remove);
        remove_flagged(&mut self.reduced_costs, first, remove);
        remove_flagged(&mut self.states, first, remove);
        remove_flagged(&mut self.duals, 0, remove);
        self.forget_factors();
    }

    fn forget_factors(&mut self) {
        self.known.factors = false;
        self.known.values = false;
        self.known.snapshot = false;
    }

    pub(crate) fn set_unscaled_bounds(&mut self, variable: Col, bounds: Interval) {
        let bounds = bounds.times(1.0 / self.problem.units[variable]);
        if bounds != self.problem.stated_bounds[variable] {
            self.problem.set_bounds(variable, bounds);
            self.changed_bounds.push(variable);
            self.known.snapshot = false;
        }
    }

    pub(crate) fn set_unscaled_cost(&mut self, column: Col, cost: f64) {
        self.problem.costs[column] = cost * self.problem.units[column];
        self.cost_factor = f64::NAN;
        self.known.true_costs = false;
        self.known.snapshot = false;
    }

    /// The factor of the working costs, chosen anew if a cost has changed.
    pub(crate) fn settle_cost_factor(&mut self) -> f64 {
        if self.cost_factor.is_nan() {
            self.cost_factor = scaling::cost_factor(&self.problem.costs);
        }
        self.cost_factor
    }

    /// Copies changed bounds to the working ones, and puts each nonbasic variable on the side that its reduced cost
    /// asks.
    pub(super) fn apply_changed_bounds(&mut self) {
        while let Some(variable) = self.changed_bounds.pop() {
            let (old_value, bounds) = (self.nonbasic_value(variable), self.problem.bounds[variable]);
            if std::mem::replace(&mut self.bounds[variable], bounds) == bounds {
                continue;
            }
            if self.states[variable] != State::Basic {
                self.set_state(variable, State::suiting(self.reduced_costs[variable], old_value, bounds));
                self.known.dual_feasible &= !self.is_dual_infeasible(variable);
                self.note_move(variable, old_value);
            } else if self.known.values {
                self.load_position(self.positions[variable]);
            }
        }
    }

    /// Notes that a nonbasic variable has left `old_value`.
    #[inline]
    pub(super) fn note_move(&mut self, variable: Col, old_value: f64) {
        let step = self.nonbasic_value(variable) - old_value;
        if step != 0.0 {
            self.moves.push(Entry::new(variable, step));
            self.objective += step * self.reduced_costs[variable];
        }
    }

    /// Takes the basis that `state_of` describes. The factors survive if the same variables are basic.
    pub(crate) fn set_states(&mut self, state_of: impl Fn(Col) -> State) {
        self.restore_bounds();
        for variable in self.changed_bounds.drain(..) {
            self.bounds[variable] = self.problem.bounds[variable];
        }
        let mut is_same_basis = true;
        for variable in self.states.indices() {
            let wanted = state_of(variable);
            is_same_basis &= (wanted == State::Basic) == (self.states[variable] == State::Basic);
            let state = if wanted == State::Basic { wanted } else { wanted.fitted_to(self.bounds[variable]) };
            self.set_state(variable, state);
        }
        if !is_same_basis {
            self.collect_basis();
        }
        self.is_cold = false;
        self.known.values = false;
        self.known.dual_feasible = false;
        self.known.snapshot = false;
    }

    /// Makes basic the variables that lie strictly between their bounds at `values`. At a vertex these are independent,
    /// and the repair of the basis completes them with logicals, which reproduces the point.
    pub(crate) fn crash_from(&mut self, values: &IndexVec<Col, f64>) {
        let state_at = |(variable, &value): (Col, &f64)| {
            let bounds = self.problem.bounds[variable];
            let nearest = State::nearest(value, bounds);
            let is_inside = value > bounds.lower && value < bounds.upper;
            let is_off_bound = (value - nearest.value(bounds)).abs() > self.problem.primal_tolerance(variable);
            if is_inside && is_off_bound { State::Basic } else { nearest }
        };
        let states: IndexVec<Col, State> = values.enumerate().map(state_at).collect();
        self.set_states(|variable| states[variable]);
        self.unweighted.clear();
        for (&variable, basic) in self.basic_variables.iter().zip(&mut self.basics) {
            basic.value = values[variable];
        }
    }
}
