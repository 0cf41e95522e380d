//! Proofs for every ending but optimality. Each is checked against the rows, and owes nothing to the factors.

use super::Simplex;
use crate::bound::Bound;
use crate::sparse::refill;
use crate::tolerances;

impl Simplex {
    /// Whether the inverse row, whose basic variable passes a bound by `excess`, proves infeasibility.
    pub(super) fn row_proves_infeasible(&mut self, excess: f64) -> bool {
        refill(&mut self.multipliers, self.problem.num_rows(), 0.0);
        for entry in &self.inverse_row {
            self.multipliers[entry.index()] = excess.signum() * entry.value();
        }
        self.evaluator.proves_infeasible(&self.problem, &mut self.multipliers)
    }

    /// Whether the duals of the primal first phase prove infeasibility.
    pub(super) fn duals_prove_infeasible(&mut self) -> bool {
        self.compute_duals();
        self.multipliers.clone_from(&self.duals);
        self.evaluator.proves_infeasible(&self.problem, &mut self.multipliers)
    }

    /// Whether moving `entering` along the pivot column lowers the cost, and drives no row towards a bound.
    pub(super) fn column_proves_unbounded(&mut self, entering: usize, direction: f64) -> bool {
        let num_columns = self.problem.num_columns();
        refill(&mut self.ray, self.states.len(), 0.0);
        self.ray[entering] = direction;
        for entry in &self.pivot_column {
            self.ray[self.basic_variables[entry.position] as usize] = -direction * entry.value;
        }
        self.ray.truncate(num_columns);
        let noise = tolerances::PRIMAL * self.ray.iter().fold(1.0, |largest: f64, step| largest.max(step.abs()));
        let row_is_safe = |row: usize| {
            let change: f64 = self.problem.matrix.row(row).iter().map(|term| term.value * self.ray[term.index()]).sum();
            change.abs() <= noise || self.problem.bounds[num_columns + row].cheapest(change).is_infinite()
        };
        let slope: f64 = self.ray.iter().zip(&self.costs).map(|(step, cost)| step * cost).sum();
        slope < -0.5 * tolerances::DUAL && (0..self.problem.num_rows()).all(row_is_safe)
    }

    /// Bounds the optimum from the present basis. If the duals of the working costs fall short of `wanted`, those of
    /// the true costs are tried too: perturbation spoils the first on columns without bounds.
    pub(super) fn prove_early_bound(&mut self, wanted: f64) -> f64 {
        let mut bound = self.bound_from_basis(Costs::Working);
        let value = |bound: Bound| bound.within(tolerances::DUAL);
        if value(bound) < wanted && !self.known.true_costs {
            let other = self.bound_from_basis(Costs::True);
            bound = if value(other) >= value(bound) { other } else { self.bound_from_basis(Costs::Working) };
        }
        self.early_bound = Some(bound);
        value(bound)
    }

    fn bound_from_basis(&mut self, costs: Costs) -> Bound {
        let cost_of = |&variable: &u32| match costs {
            Costs::Working => self.costs[variable as usize],
            Costs::True => self.problem.costs.get(variable as usize).map_or(0.0, |cost| cost * self.cost_factor),
        };
        let basic_costs = self.basic_variables.iter().map(cost_of).enumerate().filter(|&(_, cost)| cost != 0.0);
        refill(&mut self.multipliers, self.problem.num_rows(), 0.0);
        self.factor.solve_transposed(basic_costs, &mut self.workspace, |row, dual| self.multipliers[row] = dual);
        self.bound_from_multipliers()
    }

    pub(crate) fn bound_from_multipliers(&mut self) -> Bound {
        self.evaluator.evaluate(&self.problem, self.cost_factor, &mut self.multipliers).divided_by(self.cost_factor)
    }
}

#[derive(Clone, Copy)]
enum Costs {
    Working,
    True,
}
