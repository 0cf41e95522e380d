//! Recomputes factors, values and duals from the problem, which sheds the errors that updates have gathered.

use super::ranking::larger;
use super::{Basic, Simplex, State};
use crate::index::{Col, Idx, Position};
use crate::matrix::Nonzero;
use crate::sparse::Entry;
use crate::tolerances;

impl Simplex {
    /// Brings everything up to date with the edits since the last solve, for the true costs and bounds.
    pub(crate) fn prepare(&mut self) {
        self.restore_costs();
        self.restore_bounds();
        self.ensure_factors();
        if !self.known.duals {
            self.compute_duals();
        }
        self.apply_changed_bounds();
        if self.known.values {
            self.apply_moves();
        } else {
            self.compute_values();
        }
    }

    pub(super) fn ensure_factors(&mut self) {
        if !self.problem.matrix.has_columns() {
            self.problem.matrix.index_columns(|column| self.states[column].is_active());
        }
        if !self.known.factors || self.factor.needs_refactorisation() {
            self.factorise();
        }
        self.compute_missing_weights();
    }

    /// Has the next solve compute every steepest-edge weight.
    pub(crate) fn request_exact_weights(&mut self) {
        self.unweighted.clear();
        self.unweighted.extend_from_slice(&self.basic_variables);
    }

    /// Takes one solve for each weight. Where that would be long, the rest keep their estimates.
    fn compute_missing_weights(&mut self) {
        const MOST_ENTRIES: usize = 5_000_000;
        let mut entries = 0;
        while let Some(variable) = self.unweighted.pop() {
            if self.states[variable] == State::Basic && entries < MOST_ENTRIES {
                let position = self.positions[variable];
                self.basics[position].weight = self.compute_inverse_row(position).max(tolerances::LEAST_WEIGHT);
                entries += self.inverse_row.len() + self.basics.len() / 256;
                self.known.values = false;
            }
        }
    }

    pub(super) fn rebuild(&mut self) {
        self.factorise();
        self.compute_duals();
        self.compute_values();
    }

    /// Factorises anew because the updated factors gave a wrong number. If few updates did that, pivots more strictly.
    pub(super) fn distrust_factors(&mut self) {
        const FEW_UPDATES: usize = 10;
        self.statistics.inaccurate_factors += 1;
        if self.factor.num_updates() < FEW_UPDATES {
            self.raise_threshold();
        }
        self.known.factors = false;
    }

    pub(super) fn raise_threshold(&mut self) {
        /// Strict pivoting makes denser factors, so it is relaxed after this many factorisations without trouble.
        const STRICT_FACTORISATIONS: u64 = 50;
        self.strict_until = self.statistics.factorisations + STRICT_FACTORISATIONS;
        self.threshold_level = (self.threshold_level + 1).min(tolerances::MARKOWITZ_THRESHOLDS.len() - 1);
    }

    pub(super) fn factorise(&mut self) {
        const REPAIRS_BEFORE_RESTART: usize = 3;
        self.snapshot.set_aside(&mut self.factor);
        if self.statistics.factorisations >= self.strict_until {
            self.threshold_level = 0;
        }
        for repairs in 0.. {
            self.statistics.factorisations += 1;
            let threshold = tolerances::MARKOWITZ_THRESHOLDS[self.threshold_level];
            match self.factor.factorise(&self.problem.matrix, &self.basic_variables, threshold, &mut self.workspace) {
                Ok(()) => break,
                Err(_) if repairs < REPAIRS_BEFORE_RESTART => self.repair_basis(),
                Err(_) => self.restart(),
            }
        }
        self.known.factors = true;
    }

    /// Drops the columns in which the factorisation found no pivot, and takes the logicals of the rows left over.
    fn repair_basis(&mut self) {
        self.statistics.repaired_bases += 1;
        for position in self.basic_variables.indices() {
            if !self.factor.has_pivot_in_position(position) {
                let variable = self.basic_variables[position];
                self.set_state(variable, State::nearest(self.basics[position].value, self.bounds[variable]));
            }
        }
        for row in self.problem.matrix.rows() {
            if !self.factor.has_pivot_in_row(row) {
                self.set_state(self.problem.matrix.logical(row), State::Basic);
            }
        }
        self.collect_basis();
    }

    /// Returns to the basis of all logicals.
    pub(super) fn restart(&mut self) {
        self.statistics.restarts += 1;
        for variable in self.states.indices() {
            let is_logical = self.problem.matrix.row_of_logical(variable).is_some();
            let state = if is_logical { State::Basic } else { State::nearest(0.0, self.bounds[variable]) };
            self.set_state(variable, state);
        }
        self.basic_variables.clear();
        self.basics.clear();
        self.collect_basis();
    }

    /// Makes the positions agree with the states. A variable that stays basic keeps its weight.
    pub(super) fn collect_basis(&mut self) {
        let mut kept = 0;
        for position in self.basic_variables.indices() {
            let variable = self.basic_variables[position];
            let new_position = Position::new(kept);
            self.basic_variables[new_position] = variable;
            self.basics[new_position] = self.basics[position];
            self.positions[variable] = new_position;
            kept += usize::from(self.states[variable] == State::Basic);
        }
        self.basic_variables.truncate(kept);
        self.basics.truncate(kept);
        for variable in self.states.indices() {
            if self.states[variable] == State::Basic
                && self.basic_variables.get(self.positions[variable]) != Some(&variable)
            {
                self.push_position(variable);
            }
        }
        self.known.factors = false;
        self.known.values = false;
        self.known.duals = false;
        self.known.dual_feasible = false;
    }

    pub(super) fn push_position(&mut self, variable: Col) {
        self.positions[variable] = self.basic_variables.push(variable);
        self.basics.push(Basic::UNKNOWN);
    }

    /// Computes the basic values from nothing, and ranks them.
    pub(super) fn compute_values(&mut self) {
        self.moves.clear();
        self.leaving_ranking.reset(self.basics.len());
        for position in self.basics.indices() {
            self.basics[position].value = 0.0;
            self.load_position(position);
        }
        self.refine_values();
        self.known.values = true;
    }

    /// One step of iterative refinement on `Ax + s = 0`. Returns whether the correction was small.
    pub(super) fn refine_values(&mut self) -> bool {
        let (matrix, residuals) = (&self.problem.matrix, &mut self.residuals);
        residuals.refill(matrix.num_rows(), 0.0);
        let mut sums = residuals.view_mut();
        let mut subtract_column = |variable: Col, value: f64| {
            if value != 0.0 {
                for nonzero in matrix.column(variable) {
                    sums[nonzero.index()] -= value * nonzero.value;
                }
            }
        };
        for ((variable, state), &bounds) in self.states.enumerate().zip(&self.bounds) {
            subtract_column(variable, state.value(bounds));
        }
        for (&variable, basic) in self.basic_variables.iter().zip(&self.basics) {
            subtract_column(variable, basic.value);
        }
        if residuals.iter().all(|residual| residual.abs() <= tolerances::RESIDUAL) {
            return true;
        }
        let mut is_small = true;
        let right_side = matrix.rows().zip(residuals.iter().copied()).filter(|&(_, residual)| residual != 0.0);
        self.factor.ftran(right_side, &mut self.workspace, &mut self.primal_change);
        for (position, correction) in self.primal_change.iter().map(|entry| entry.pair()) {
            let basic = &mut self.basics[position];
            basic.value += correction;
            is_small &= correction.abs() <= tolerances::TRUSTED_CORRECTION * (1.0 + basic.value.abs());
            self.leaving_ranking.set(position, basic.merit());
        }
        is_small
    }

    /// Lets the basic values follow the nonbasic variables that have moved.
    pub(super) fn apply_moves(&mut self) {
        if self.moves.is_empty() {
            return;
        }
        let matrix = &self.problem.matrix;
        let right_side = self.moves.drain(..).map(Entry::pair).flat_map(|(variable, step)| {
            matrix.column(variable).iter().map(move |nonzero| (nonzero.index(), step * nonzero.value))
        });
        self.factor.ftran(right_side, &mut self.workspace, &mut self.primal_change);
        for (position, change) in self.primal_change.iter().map(|entry| entry.pair()) {
            let basic = &mut self.basics[position];
            basic.value -= change;
            self.leaving_ranking.set(position, basic.merit());
        }
    }

    /// Computes the duals and all reduced costs for the working costs. Returns whether one solve was accurate enough;
    /// if not, a second has refined it.
    pub(super) fn compute_duals(&mut self) -> bool {
        self.duals.refill(self.problem.num_rows(), 0.0);
        self.reduced_costs.clone_from(&self.costs);
        let is_accurate = self.cancel_basic_reduced_costs() <= tolerances::DUAL_RESIDUAL;
        if !is_accurate {
            self.cancel_basic_reduced_costs();
        }
        for &variable in &self.basic_variables {
            self.reduced_costs[variable] = 0.0;
        }
        self.known.duals = true;
        self.known.dual_feasible = false;
        is_accurate
    }

    /// Changes the duals so that the basic reduced costs vanish, and returns the largest that remains.
    fn cancel_basic_reduced_costs(&mut self) -> f64 {
        let basic_costs = self.basic_variables.iter().map(|&variable| self.reduced_costs[variable]);
        let right_side = self.basic_variables.indices().zip(basic_costs).filter(|&(_, cost)| cost != 0.0);
        self.factor.btran(right_side, &mut self.workspace, &mut self.dual_change);
        let mut reduced_costs = self.reduced_costs.view_mut();
        for (row, change) in self.dual_change.iter().map(|entry| entry.pair()) {
            self.duals[row] += change;
            reduced_costs[self.problem.matrix.logical(row)] -= change;
            for (column, value) in self.problem.matrix.row(row).iter().map(Nonzero::pair) {
                reduced_costs[column] -= change * value;
            }
        }
        self.basic_variables.iter().map(|&variable| self.reduced_costs[variable].abs()).fold(0.0, larger)
    }

    pub(super) fn compute_objective(&mut self) {
        let nonbasic = self.states.indices().map(|variable| self.costs[variable] * self.nonbasic_value(variable));
        let basic = self.basic_variables.iter().zip(&self.basics);
        self.objective =
            nonbasic.sum::<f64>() + basic.map(|(&variable, basic)| self.costs[variable] * basic.value).sum::<f64>();
    }
}
