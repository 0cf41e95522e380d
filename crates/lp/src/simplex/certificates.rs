//! Proofs for every ending but optimality. Each is checked against the rows, and owes nothing to the factors.

use super::Simplex;
use crate::bound::Bound;
use crate::index::{Col, Idx, IndexVec};
use crate::tolerances;

impl Simplex {
    /// Whether the inverse row, whose basic variable passes a bound by `excess`, proves infeasibility.
    pub(super) fn row_proves_infeasible(&mut self, excess: f64) -> bool {
        self.multipliers.refill(self.problem.num_rows(), 0.0);
        for entry in self.inverse_row.iter() {
            self.multipliers[entry.index()] = excess.signum() * entry.value();
        }
        self.multipliers_prove_infeasible()
    }

    /// Whether the duals of the primal first phase prove infeasibility.
    pub(super) fn duals_prove_infeasible(&mut self) -> bool {
        self.compute_duals();
        self.multipliers.clone_from(&self.duals);
        self.multipliers_prove_infeasible()
    }

    fn multipliers_prove_infeasible(&mut self) -> bool {
        holds_without_noise(&mut self.multipliers, |multipliers| {
            let Some(bound) = self.evaluator.infeasibility(&self.problem, multipliers) else { return false };
            self.is_proved = bound.proved() > 0.0;
            true
        })
    }

    /// Whether moving `entering` along the pivot column lowers the cost, and drives no row towards a bound.
    pub(super) fn column_proves_unbounded(&mut self, entering: Col, direction: f64) -> bool {
        let num_columns = self.problem.num_columns();
        self.ray.refill(self.states.len(), 0.0);
        self.ray[entering] = direction;
        for entry in self.pivot_column.iter() {
            self.ray[self.basic_variables[entry.position]] = -direction * entry.value;
        }
        self.ray.truncate(num_columns);
        let (column_bounds, logical_bounds) = self.problem.bounds.split_at(num_columns);
        for (step, bounds) in self.ray.iter_mut().zip(column_bounds) {
            if bounds.cheapest(-*step).is_finite() {
                *step = 0.0;
            }
        }
        holds_without_noise(&mut self.ray, |ray| {
            let rows_are_open = |cancellation: f64| {
                self.problem.matrix.rows().zip(logical_bounds).all(|(row, bounds)| {
                    let terms = self.problem.matrix.row(row).iter().map(|term| term.value * ray[term.index()]);
                    let change = significant_sum(terms, cancellation);
                    change == 0.0 || bounds.cheapest(change).is_infinite()
                })
            };
            let costs = ray.iter().zip(&self.problem.costs).map(|(step, cost)| step * cost);
            let is_ray =
                significant_sum(costs, tolerances::CANCELLATION) < 0.0 && rows_are_open(tolerances::CANCELLATION);
            self.is_proved = is_ray && rows_are_open(tolerances::ROUNDING);
            is_ray
        })
    }

    /// Bounds the optimum from the present basis. If the duals of the working costs fall short of `wanted`, those of
    /// the true costs are tried too: perturbation spoils the first on columns without bounds.
    pub(super) fn prove_early_bound(&mut self, wanted: f64) -> f64 {
        let mut bound = self.bound_from_basis(Costs::Working);
        let value = Bound::proved;
        if value(bound) < wanted && !self.known.true_costs {
            let other = self.bound_from_basis(Costs::True);
            bound = if value(other) >= value(bound) { other } else { self.bound_from_basis(Costs::Working) };
        }
        self.early_bound = Some(bound);
        value(bound)
    }

    fn bound_from_basis(&mut self, costs: Costs) -> Bound {
        let cost_of = |variable: Col| match costs {
            Costs::Working => self.costs[variable],
            Costs::True => self.problem.cost(variable) * self.cost_factor,
        };
        let basic_costs = self.basic_variables.enumerate().map(|(position, &variable)| (position, cost_of(variable)));
        self.multipliers.refill(self.problem.num_rows(), 0.0);
        self.factor.btran(basic_costs.filter(|&(_, cost)| cost != 0.0), &mut self.workspace, &mut self.dual_change);
        for entry in self.dual_change.iter() {
            self.multipliers[entry.index()] = entry.value();
        }
        self.bound_from_multipliers()
    }

    /// What the multipliers prove. If only their smallest entries stand in the way of a proof, those are zeroed.
    pub(crate) fn bound_from_multipliers(&mut self) -> Bound {
        let mut bound = self.evaluator.evaluate(&self.problem, self.cost_factor, &mut self.multipliers);
        if bound.proved() == f64::NEG_INFINITY && bound.within(tolerances::RESIDUAL).is_finite() {
            let mut cleaned = self.multipliers.clone();
            if zero_noise(&mut cleaned, tolerances::NOISE_LEVELS[0]) {
                if self.evaluator.evaluate(&self.problem, self.cost_factor, &mut cleaned).proved().is_finite() {
                    self.multipliers = cleaned;
                }
                bound = self.evaluator.evaluate(&self.problem, self.cost_factor, &mut self.multipliers);
            }
        }
        bound.divided_by(self.cost_factor)
    }
}

#[derive(Clone, Copy)]
enum Costs {
    Working,
    True,
}

/// The sum, or zero if it is below this share of the terms.
fn significant_sum(terms: impl Iterator<Item = f64>, cancellation: f64) -> f64 {
    let (sum, magnitudes) = terms.fold((0.0, 0.0), |(sum, magnitudes), term| (sum + term, magnitudes + term.abs()));
    if f64::abs(sum) <= cancellation * magnitudes { 0.0 } else { sum }
}

/// Whether a certificate holds as it is, or after its smallest entries are zeroed.
fn holds_without_noise<I: Idx>(
    certificate: &mut IndexVec<I, f64>,
    mut holds: impl FnMut(&mut IndexVec<I, f64>) -> bool,
) -> bool {
    holds(certificate)
        || tolerances::NOISE_LEVELS.iter().any(|&level| zero_noise(certificate, level) && holds(certificate))
}

/// Zeroes the entries below a share of the largest. Returns whether there were any.
fn zero_noise(entries: &mut [f64], level: f64) -> bool {
    let floor = level * entries.iter().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
    let mut has_noise = false;
    for entry in entries.iter_mut().filter(|entry| **entry != 0.0 && entry.abs() < floor) {
        *entry = 0.0;
        has_noise = true;
    }
    has_noise
}
