//! The dual simplex method: keep the reduced costs feasible, and drive out the basic variable whose violation is
//! steepest.

use super::driver::Ending;
use super::pivot::{Pivot, PivotCheck};
use super::ratio_test::Nonbasics;
use super::{Simplex, State};
use crate::index::{Col, Position};
use crate::{Limits, Status, tolerances};

/// A weight that proves to be below this share of the truth won its place unfairly, and the choice is made again.
const UNDERESTIMATED_WEIGHT: f64 = 0.5;
/// Costs are perturbed after this many pivots in a row that do not move the duals.
const STALL_LENGTH: u32 = 25;

/// What became of one attempt at a pivot.
enum Step {
    Progress,
    Degenerate,
    Retry,
    Infeasible,
}

impl Simplex {
    /// Pivots until the basic values are feasible. Reduced costs of the wrong sign are first flipped or shifted away.
    pub(super) fn run_dual(&mut self, limits: &Limits) -> Ending {
        let mut cutoff = limits.cutoff * self.cost_factor;
        self.force_dual_feasibility();
        if cutoff.is_finite() {
            self.compute_objective();
        }
        let mut stalled = 0;
        loop {
            if !self.known.factors || self.factor.needs_refactorisation() {
                self.rebuild();
                self.force_dual_feasibility();
                self.compute_objective();
            }
            let Some(position) = self.leaving_ranking.best() else {
                return if self.is_primal_feasible() { Ending::Done } else { Ending::Stuck };
            };
            if self.objective >= cutoff {
                let bound = self.prove_early_bound(limits.cutoff);
                if bound >= limits.cutoff {
                    return Ending::Final(Status::CutOff);
                }
                // Perturbed costs overstate the bound: wait until the objective has made up the difference.
                cutoff = self.objective + 1.5 * (limits.cutoff - bound) * self.cost_factor;
            }
            if let Some(ending) = self.limit_reached(limits) {
                return ending;
            }
            match self.dual_step(position) {
                Step::Progress => stalled = 0,
                Step::Degenerate => stalled += 1,
                Step::Retry => {}
                Step::Infeasible => return Ending::Final(Status::Infeasible),
            }
            if stalled >= STALL_LENGTH {
                self.perturb_costs();
                stalled = 0;
            }
        }
    }

    fn dual_step(&mut self, position: Position) -> Step {
        let weight = self.compute_inverse_row(position).max(tolerances::LEAST_WEIGHT);
        let basic = &mut self.basics[position];
        if std::mem::replace(&mut basic.weight, weight) < UNDERESTIMATED_WEIGHT * weight {
            self.leaving_ranking.set(position, basic.merit());
            return Step::Retry;
        }
        let bounds = self.bounds[self.basic_variables[position]];
        let leaving_state = if basic.value < basic.floor { State::AtLower } else { State::AtUpper }.fitted_to(bounds);
        let excess = basic.value - leaving_state.value(bounds);

        self.compute_pivot_row();
        let nonbasics = Nonbasics {
            states: self.states.view(),
            reduced_costs: self.reduced_costs.view(),
            bounds: self.bounds.view(),
            is_bounded_by_rows: &self.problem.is_bounded_by_rows,
        };
        let choice = self.ratio_test.choose(&self.pivot_row, excess, &nonbasics);
        if choice.is_none_or(|choice| choice.final_slope > tolerances::PRIMAL) && self.row_proves_infeasible(excess) {
            return Step::Infeasible;
        }
        let Some(choice) = choice else {
            self.reject_row(position);
            return Step::Retry;
        };

        self.compute_pivot_column(choice.entering);
        let in_column = self.pivot_column_at(position);
        let pivot = Pivot { entering: choice.entering, position, leaving_state, in_row: choice.pivot, in_column };
        match self.check_pivot(&pivot) {
            PivotCheck::Accept => {}
            PivotCheck::Refactorise => return Step::Retry,
            PivotCheck::Reject => {
                self.reject_row(position);
                return Step::Retry;
            }
        }

        for flip in 0..self.ratio_test.flips().len() {
            self.flip(self.ratio_test.flips()[flip].entry.index());
            self.statistics.bound_flips += 1;
        }
        self.apply_moves();
        let reduced_cost = self.reduced_costs[pivot.entering];
        if reduced_cost * pivot.in_row * excess < 0.0 {
            // The tolerance let this reduced cost take the wrong sign. The step must not go backwards.
            self.shift_cost(pivot.entering, -reduced_cost);
        }
        self.change_basis(&pivot);
        self.statistics.dual_pivots += 1;
        if reduced_cost.abs() > tolerances::PIVOT { Step::Progress } else { Step::Degenerate }
    }

    /// Deals with a violated row that offers neither a pivot nor a proof. Fresh factors may find one; failing that,
    /// a slight violation is accepted, and a larger one waits until another pivot touches the row.
    fn reject_row(&mut self, position: Position) {
        if self.factor.num_updates() > 0 {
            self.known.factors = false;
            return;
        }
        let basic = &mut self.basics[position];
        if basic.violation() <= tolerances::LOOSEST_PRIMAL {
            basic.floor -= 2.0 * tolerances::LOOSEST_PRIMAL;
            basic.ceiling += 2.0 * tolerances::LOOSEST_PRIMAL;
        }
        self.leaving_ranking.set(position, 0.0);
    }

    /// Moves a nonbasic variable to its other bound. The basic values follow in [`Simplex::apply_moves`].
    pub(super) fn flip(&mut self, variable: Col) {
        let old_value = self.nonbasic_value(variable);
        self.states[variable] = if self.states[variable] == State::AtLower { State::AtUpper } else { State::AtLower };
        self.note_move(variable, old_value);
    }
}
