//! Iterative refinement (Gleixner, Steffy and Wolter, "Iterative refinement for linear programming").
//!
//! The duals or values of a basis are *polished*: their residuals are computed in twice the precision, and the factors
//! solve for a correction. What is then still infeasible is so in truth, however little. It is magnified, by using the
//! scaled reduced costs as costs or the scaled distances as bounds, so that the simplex method sees it and pivots on.

use facetcut_arithmetic::Sum;

use super::driver::Ending;
use super::primal::Goal;
use super::{Simplex, State};
use crate::bound::{PreciseDuals, evaluate_precisely};
use crate::index::{Col, IndexVec, Row};
use crate::problem::Interval;
use crate::{Limits, Status, tolerances};

/// Each step gains as many digits as the factors have.
const POLISHING_STEPS: usize = 4;
/// Each round gains as many digits as the dual tolerance has.
const ROUNDS: usize = 6;
/// A round starts next to its optimum. One that takes this many pivots, and one for each row, has lost its way.
const ROUND_PIVOTS: u64 = 100;

fn largest_magnitude(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |largest, value| largest.max(value.abs()))
}

impl Simplex {
    /// From an optimal basis, pivots until the duals prove `wanted`, in the caller's units, or all that they can.
    /// Returns `None` if that uncovers a ray.
    pub(crate) fn refine_duals(&mut self, wanted: f64, limits: &Limits) -> Option<PreciseDuals> {
        self.statistics.refinements += 1;
        let mut best: Option<PreciseDuals> = None;
        for round in 1..=ROUNDS {
            self.prepare();
            let mut duals: IndexVec<Row, Sum> = self.duals.iter().map(|&dual| Sum::of(dual)).collect();
            let reduced_costs = self.polish_duals(&mut duals, self.cost_factor, |_| true);
            let proof = self.best_proof(self.cost_factor, &mut duals, wanted * self.cost_factor);
            let is_enough = proof.bound.proved() >= wanted * self.cost_factor;
            if best.as_ref().is_none_or(|best| proof.bound.proved() >= best.bound.proved()) {
                best = Some(proof);
            }

            let noise = tolerances::TWOFOLD_NOISE * largest_magnitude(self.duals.iter().copied());
            let violations = self.states.iter().zip(&reduced_costs).map(|(state, &cost)| state.dual_violation(cost));
            let worst = violations.fold(0.0, f64::max);
            if is_enough || worst <= noise || round == ROUNDS {
                break;
            }
            for (cost, reduced_cost) in self.costs.iter_mut().zip(&reduced_costs) {
                *cost = reduced_cost / worst;
            }
            self.known.true_costs = false;
            self.compute_duals();
            let round_limits = self.start_round(limits);
            let ending = self.run_primal(Goal::Optimality, &round_limits);
            self.recompute_for_true_data();
            match ending {
                Ending::Final(Status::Unbounded) => return None,
                Ending::Final(_) => break,
                Ending::Done | Ending::Stuck => {}
            }
        }
        best
    }

    /// After an infeasible solve: whether the polished multipliers are a proof to the last digits.
    pub(crate) fn refine_infeasibility(&mut self) -> bool {
        self.statistics.refinements += 1;
        let mut multipliers: IndexVec<Row, Sum> =
            self.multipliers.iter().map(|&multiplier| Sum::of(multiplier)).collect();
        self.polish_duals(&mut multipliers, 0.0, |weight| weight.abs() < tolerances::LEAST_PROOF_WEIGHT);
        self.best_proof(0.0, &mut multipliers, f64::MIN_POSITIVE).bound.proved() > 0.0
    }

    /// From an optimal basis, the value of every variable to the last digit, after pivots that mend slight violations.
    pub(crate) fn refine_point(&mut self, limits: &Limits) -> IndexVec<Col, f64> {
        self.statistics.refinements += 1;
        self.prepare();
        let mut values = self.polish_values();
        let distance = |value: Sum, bound: f64| {
            let mut distance = Sum::of(bound);
            distance.add_multiple(-1.0, value);
            distance.value()
        };
        let room: Vec<Interval> = (values.iter().zip(&self.problem.bounds))
            .map(|(&value, bounds)| Interval::new(distance(value, bounds.lower), distance(value, bounds.upper)))
            .collect();
        if room.iter().any(|room| room.lower.max(-room.upper) > tolerances::REFINED_PRIMAL) {
            let states = self.states.clone();
            // The equations are homogeneous, so the steps from a point that satisfies them satisfy them too.
            for (bounds, room) in self.bounds.iter_mut().zip(room) {
                *bounds = room.times(tolerances::PRIMAL / tolerances::REFINED_PRIMAL);
            }
            self.compute_values();
            let round_limits = self.start_round(limits);
            let ending = self.run_dual(&round_limits);
            self.bounds.clone_from(&self.problem.bounds);
            self.known.values = false;
            if ending == Ending::Done {
                self.prepare();
                values = self.polish_values();
            } else {
                self.set_states(|variable| states[variable]);
                self.prepare();
            }
        }
        values.iter().map(|value| value.value()).collect()
    }

    fn start_round<'a>(&mut self, limits: &Limits<'a>) -> Limits<'a> {
        self.known.snapshot = false;
        self.before_solve = self.statistics;
        limits.cutoff(f64::INFINITY).iterations(ROUND_PIVOTS + self.problem.num_rows() as u64)
    }

    /// The better of the proofs from the multipliers as they are, and without those that may be noise.
    fn best_proof(&self, cost_factor: f64, multipliers: &mut IndexVec<Row, Sum>, wanted: f64) -> PreciseDuals {
        let mut best = evaluate_precisely(&self.problem, cost_factor, multipliers);
        let largest = largest_magnitude(multipliers.iter().map(|multiplier| multiplier.value()));
        for level in [tolerances::TWOFOLD_NOISE, tolerances::ROUNDING] {
            let is_noise = |multiplier: &Sum| multiplier.value() != 0.0 && multiplier.value().abs() < level * largest;
            if best.bound.proved() >= wanted || !multipliers.iter().any(is_noise) {
                continue;
            }
            for multiplier in multipliers.iter_mut().filter(|multiplier| is_noise(multiplier)) {
                *multiplier = Sum::default();
            }
            let cleaned = evaluate_precisely(&self.problem, cost_factor, multipliers);
            if cleaned.bound.proved() > best.bound.proved() {
                best = cleaned;
            }
        }
        best
    }

    /// Corrects the duals until those basic reduced costs vanish that `should_vanish`. Returns all reduced costs.
    fn polish_duals(
        &mut self,
        duals: &mut IndexVec<Row, Sum>,
        cost_factor: f64,
        should_vanish: impl Fn(f64) -> bool,
    ) -> IndexVec<Col, f64> {
        let mut steps_left = POLISHING_STEPS;
        loop {
            let mut sums: IndexVec<Col, Sum> =
                self.problem.costs.iter().map(|cost| Sum::of(cost * cost_factor)).collect();
            for (row, &dual) in duals.enumerate().filter(|(_, dual)| dual.value() != 0.0) {
                for nonzero in self.problem.matrix.row(row) {
                    sums[nonzero.index()].add_multiple(-nonzero.value, dual);
                }
            }
            let logicals = duals.iter().map(|dual| -dual.value());
            let mut reduced_costs: IndexVec<Col, f64> = sums.iter().map(|sum| sum.value()).chain(logicals).collect();

            let basic =
                self.basic_variables.enumerate().map(|(position, &variable)| (position, reduced_costs[variable]));
            let residuals = basic.filter(|&(_, residual)| residual != 0.0 && should_vanish(residual));
            let scale = largest_magnitude(residuals.clone().map(|(_, residual)| residual));
            let noise = f64::EPSILON.powi(2) * largest_magnitude(duals.iter().map(|dual| dual.value()));
            if scale <= noise || steps_left == 0 {
                for &variable in &self.basic_variables {
                    reduced_costs[variable] = 0.0;
                }
                return reduced_costs;
            }
            // The solves drop small entries, so they get a right side near 1.
            let right_side = residuals.map(|(position, residual)| (position, residual / scale));
            self.factor.btran(right_side, &mut self.workspace, &mut self.dual_change);
            for (row, correction) in self.dual_change.iter().map(|entry| entry.pair()) {
                duals[row].add(scale * correction);
                duals[row] = duals[row].settled();
            }
            steps_left -= 1;
        }
    }

    /// The value of every variable, with `Ax + s = 0` in twice the precision.
    fn polish_values(&mut self) -> IndexVec<Col, Sum> {
        let mut rounded = IndexVec::new();
        self.copy_values(&mut rounded);
        let noise = f64::EPSILON.powi(2) * largest_magnitude(rounded.iter().copied());
        let mut values: IndexVec<Col, Sum> = rounded.iter().copied().map(Sum::of).collect();
        for _ in 0..POLISHING_STEPS {
            let mut residuals = IndexVec::filled(self.problem.num_rows(), Sum::default());
            for (variable, &value) in values.enumerate().filter(|(_, value)| value.value() != 0.0) {
                for nonzero in self.problem.matrix.column(variable) {
                    residuals[nonzero.index()].add_multiple(-nonzero.value, value);
                }
            }
            let scale = largest_magnitude(residuals.iter().map(|residual| residual.value()));
            if scale <= noise {
                break;
            }
            let right_side = residuals.enumerate().map(|(row, residual)| (row, residual.value() / scale));
            self.factor.ftran(right_side.filter(|entry| entry.1 != 0.0), &mut self.workspace, &mut self.primal_change);
            for (position, correction) in self.primal_change.iter().map(|entry| entry.pair()) {
                let value = &mut values[self.basic_variables[position]];
                value.add(scale * correction);
                *value = value.settled();
            }
        }
        for (value, state) in values.iter_mut().zip(&self.states) {
            if *state == State::Basic && value.value().abs() <= noise {
                *value = Sum::default();
            }
        }
        values
    }
}
