//! The primal simplex method, with the Devex pricing and the two-pass ratio test of Harris, "Pivot selection methods
//! of the Devex LP code".

use super::driver::Ending;
use super::pivot::{Pivot, PivotCheck};
use super::ranking::larger;
use super::{Simplex, State};
use crate::factor::ColumnEntry;
use crate::index::{Col, Position};
use crate::problem::Interval;
use crate::{Limits, Status, tolerances};

/// Bounds are perturbed after this many pivots in a row that do not move the point.
const STALL_LENGTH: u32 = 50;
/// A clean-up keeps the dual steepest-edge weights right, at the price of a second solve in each pivot. A run longer
/// than this lets them go, and has them computed anew if another solve follows.
const PIVOTS_WITH_DUAL_WEIGHTS: u64 = 100;
/// The reference framework starts anew when a Devex weight exceeds its true value by this factor.
const DEVEX_DRIFT: f64 = 9.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Feasibility,
    Optimality,
}

enum Step {
    Progress,
    Degenerate,
    Retry,
    Unbounded,
}

impl Simplex {
    /// Pivots from a feasible basis until the reduced costs are feasible too.
    pub(super) fn run_primal(&mut self, goal: Goal, limits: &Limits) -> Ending {
        let last_weighted = self.statistics.primal_pivots + PIVOTS_WITH_DUAL_WEIGHTS;
        let ending = self.primal_loop(goal, last_weighted, limits);
        if self.statistics.primal_pivots > last_weighted {
            for position in self.basics.indices() {
                self.basics[position].weight = 1.0;
                self.load_position(position);
            }
            self.request_exact_weights();
        }
        ending
    }

    fn primal_loop(&mut self, goal: Goal, last_weighted: u64, limits: &Limits) -> Ending {
        self.known.dual_feasible = false;
        self.reset_devex();
        let mut stalled = 0;
        loop {
            if !self.known.factors || self.factor.needs_refactorisation() {
                self.rebuild();
                self.shift_violated_bounds();
                self.rank_all_entering();
            }
            let Some(entering) = self.entering_ranking.best() else {
                return if self.is_dual_feasible() { Ending::Done } else { Ending::Stuck };
            };
            if let Some(ending) = self.limit_reached(limits) {
                return ending;
            }
            match self.primal_step(entering, goal, last_weighted) {
                Step::Progress => stalled = 0,
                Step::Degenerate => stalled += 1,
                Step::Retry => {}
                Step::Unbounded => return Ending::Final(Status::Unbounded),
            }
            if stalled >= STALL_LENGTH {
                self.perturb_bounds();
                stalled = 0;
            }
        }
    }

    fn primal_step(&mut self, entering: Col, goal: Goal, last_weighted: u64) -> Step {
        let direction = -self.reduced_costs[entering].signum();
        self.inverse_row.clear();
        self.compute_pivot_column(entering);
        let (blocking, longest_step) = self.primal_ratio_test(direction);
        let width = self.bounds[entering].width();
        if width.is_finite() && width <= longest_step {
            self.flip(entering);
            self.apply_moves();
            self.rank_entering(entering);
            self.statistics.primal_pivots += 1;
            return Step::Progress;
        }
        let Some(ColumnEntry { position, value: in_column, .. }) = blocking else {
            if self.factor.num_updates() > 0 {
                self.known.factors = false;
            } else if goal == Goal::Optimality && self.column_proves_unbounded(entering, direction) {
                return Step::Unbounded;
            } else {
                self.entering_ranking.set(entering, 0.0);
            }
            return Step::Retry;
        };

        self.basics[position].weight = self.compute_inverse_row(position);
        self.compute_pivot_row();
        let in_row = self.pivot_row.iter().find(|entry| entry.index() == entering).map_or(0.0, |entry| entry.value());
        let side = if direction * in_column > 0.0 { State::AtLower } else { State::AtUpper };
        let mut pivot = Pivot { entering, position, leaving_state: side, in_row, in_column };
        match self.check_pivot(&pivot) {
            PivotCheck::Accept => {}
            PivotCheck::Refactorise => return Step::Retry,
            PivotCheck::Reject => {
                self.entering_ranking.set(entering, 0.0);
                return Step::Retry;
            }
        }

        let leaving = self.basic_variables[position];
        let room = side.direction() * (self.basics[position].value - side.value(self.bounds[leaving]));
        if room < -tolerances::DROP {
            // The tolerance let this value pass its bound. The step must not go backwards.
            self.widen_to_value(position, 0.0);
        }
        pivot.leaving_state = side.fitted_to(self.bounds[leaving]);
        let has_drifted = self.update_devex(&pivot);
        if self.statistics.primal_pivots < last_weighted {
            self.compute_pivot_column(entering);
        }
        self.change_basis(&pivot);
        self.statistics.primal_pivots += 1;
        if goal == Goal::Feasibility {
            self.release_from_phase_one(leaving);
        }
        if has_drifted {
            self.reset_devex();
        } else {
            for place in 0..self.pivot_row.len() {
                self.rank_entering(self.pivot_row[place].index());
            }
            self.rank_entering(leaving);
        }
        if room > tolerances::TIGHTEST_PRIMAL { Step::Progress } else { Step::Degenerate }
    }

    /// Finds the longest step that the widened bounds allow, and the largest entry that meets its bound within it.
    fn primal_ratio_test(&self, direction: f64) -> (Option<ColumnEntry>, f64) {
        let candidates = || self.pivot_column.iter().filter(|entry| entry.value.abs() > tolerances::PIVOT);
        let room = |entry: &ColumnEntry, bounds: Interval| {
            let value = self.basics[entry.position].value;
            if direction * entry.value > 0.0 { value - bounds.lower } else { bounds.upper - value }
        };
        let mut longest = f64::INFINITY;
        for entry in candidates() {
            let basic = &self.basics[entry.position];
            let room = larger(0.0, room(entry, Interval::new(basic.floor, basic.ceiling)));
            if room < longest * entry.value.abs() {
                longest = room / entry.value.abs();
            }
        }
        let mut blocking: Option<ColumnEntry> = None;
        for entry in candidates() {
            if blocking.is_none_or(|best| entry.value.abs() > best.value.abs()) {
                let room = room(entry, self.bounds[self.basic_variables[entry.position]]);
                if room.is_finite() && room / entry.value.abs() <= longest {
                    blocking = Some(*entry);
                }
            }
        }
        (blocking, longest)
    }

    /// Shifts a bound so that the basic value lies within it by `margin`.
    fn widen_to_value(&mut self, position: Position, margin: f64) {
        let value = self.basics[position].value;
        let Interval { lower, upper } = self.bounds[self.basic_variables[position]];
        let lower = if value < lower { value - margin } else { lower };
        self.shift_bounds(position, Interval::new(lower, if value > upper { value + margin } else { upper }));
    }

    fn shift_violated_bounds(&mut self) {
        for position in self.basics.indices() {
            if self.basics[position].violation() > 0.0 {
                self.widen_to_value(position, tolerances::PRIMAL);
            }
        }
    }

    #[inline]
    fn rank_entering(&mut self, variable: Col) {
        let violation = self.states[variable].dual_violation(self.reduced_costs[variable]);
        let merit =
            if violation > tolerances::DUAL { violation * violation / self.devex_weights[variable] } else { 0.0 };
        self.entering_ranking.set(variable, merit);
    }

    fn rank_all_entering(&mut self) {
        self.entering_ranking.reset(self.states.len());
        for variable in self.states.indices() {
            if self.is_dual_infeasible(variable) {
                self.rank_entering(variable);
            }
        }
    }

    fn reset_devex(&mut self) {
        self.devex_weights.refill(self.states.len(), 1.0);
        self.in_devex_reference.clear();
        self.in_devex_reference.extend(self.states.iter().map(|&state| state != State::Basic));
        self.rank_all_entering();
    }

    /// Updates the weights for a pivot, and returns whether they have drifted too far from the truth.
    fn update_devex(&mut self, pivot: &Pivot) -> bool {
        let share = |variable: Col| f64::from(u8::from(self.in_devex_reference[variable]));
        let square = |entry: &ColumnEntry| share(self.basic_variables[entry.position]) * entry.value * entry.value;
        let weight = larger(1.0, share(pivot.entering) + self.pivot_column.iter().map(square).sum::<f64>());
        let has_drifted = self.devex_weights[pivot.entering] > DEVEX_DRIFT * weight;
        let leaving_weight = weight / (pivot.in_column * pivot.in_column);
        for (variable, value) in self.pivot_row.iter().map(|entry| entry.pair()) {
            self.devex_weights[variable] = larger(self.devex_weights[variable], value * value * leaving_weight);
        }
        self.devex_weights[self.basic_variables[pivot.position]] = larger(1.0, leaving_weight);
        has_drifted
    }
}
