//! Chooses between the methods, and checks what they reach.
//!
//! A solve is a series of rounds. Each runs one method on perturbed data, takes the perturbation back, and recomputes
//! the solution from the rows. What is then infeasible is left to the other method; most solves need one round.

use super::Simplex;
use super::primal::Goal;
use crate::index::{Col, IndexVec};
use crate::{Algorithm, Limits, Status};

/// After this many rounds the solve starts again from the logicals, and after twice as many it gives up.
const ROUNDS_PER_START: u32 = 20;
/// A solve that takes this many pivots for each variable is going in circles.
const PIVOTS_PER_VARIABLE: u64 = 200;
/// So is one that keeps walking back into a singular basis.
const MOST_REPAIRS: u64 = 50;
/// Or whose factors fail this often, besides once in ten pivots.
const MOST_INACCURACIES: u64 = 500;

/// How one run of a method ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    /// It reached its goal, for the working costs and bounds.
    Done,
    /// Violations remain, and none offers a pivot that can be trusted.
    Stuck,
    Final(Status),
}

impl Simplex {
    pub(crate) fn solve(&mut self, algorithm: Algorithm, limits: &Limits) -> Status {
        self.known.snapshot = false;
        self.before_solve = self.statistics;
        self.early_bound = None;
        if self.problem.has_empty_interval() {
            self.multipliers.refill(self.problem.num_rows(), 0.0);
            self.is_proved = true;
            return Status::Infeasible;
        }
        self.prepare();
        self.debug_check();
        let status = self.run_rounds(algorithm, limits);
        self.is_cold = false;
        match status {
            Status::Optimal | Status::Infeasible | Status::Unbounded => self.early_bound = None,
            Status::CutOff => {}
            Status::IterationLimit | Status::Stopped | Status::NumericalTrouble => {
                self.ensure_factors();
                self.prove_early_bound(f64::MIN);
            }
        }
        self.debug_check();
        status
    }

    /// Brings back each huge bound that the point or the ray of the last solve passes. Returns whether there was one.
    pub(crate) fn restore_huge_bounds(&mut self, status: Status) -> bool {
        if !self.problem.is_simplified || !matches!(status, Status::Optimal | Status::Unbounded) {
            return false;
        }
        let mut values = IndexVec::new();
        self.copy_values(&mut values);
        let mut has_restored = false;
        for (variable, &value) in values.enumerate() {
            let (stated, simplified) = (self.problem.stated_bounds[variable], self.problem.bounds[variable]);
            let is_open = simplified.lower < stated.lower || simplified.upper > stated.upper;
            let is_moved = status == Status::Unbounded && self.ray_step(variable) != 0.0;
            if is_open && (is_moved || value < stated.lower || value > stated.upper) {
                self.problem.keeps_huge_bounds[variable] = true;
                self.problem.set_bounds(variable, stated);
                self.changed_bounds.push(variable);
                has_restored = true;
            }
        }
        has_restored
    }

    fn ray_step(&self, variable: Col) -> f64 {
        let matrix = &self.problem.matrix;
        matrix.row_of_logical(variable).map_or_else(|| self.ray[variable], |row| -matrix.activity(row, &self.ray))
    }

    fn run_rounds(&mut self, mut algorithm: Algorithm, limits: &Limits) -> Status {
        let mut has_ray = false;
        for round in 1..=2 * ROUNDS_PER_START {
            let ending = self.run_round(algorithm, limits);
            match ending {
                Ending::Final(Status::Unbounded) => has_ray = true,
                Ending::Final(status) => return status,
                Ending::Done | Ending::Stuck => {}
            }
            self.is_cold = false;
            self.recompute_for_true_data();
            let is_feasible = self.is_primal_feasible();
            if is_feasible && has_ray {
                return Status::Unbounded;
            }
            if is_feasible && self.is_dual_feasible() {
                // No comparison catches a reduced cost that is not a number.
                let is_finite = self.reduced_costs.iter().fold(true, |all, cost| all & cost.is_finite());
                return if is_finite { Status::Optimal } else { Status::NumericalTrouble };
            }
            algorithm = match (ending, algorithm) {
                (Ending::Stuck, Algorithm::Primal) => Algorithm::Dual,
                (Ending::Stuck, _) => Algorithm::Primal,
                _ => Algorithm::Automatic,
            };
            if round == ROUNDS_PER_START {
                self.raise_threshold();
                self.restart();
                self.prepare();
                self.is_cold = true;
            }
        }
        Status::NumericalTrouble
    }

    fn run_round(&mut self, algorithm: Algorithm, limits: &Limits) -> Ending {
        let use_primal = match algorithm {
            Algorithm::Primal => true,
            Algorithm::Dual => false,
            Algorithm::Automatic if self.is_cold => self.favours_primal_start(),
            Algorithm::Automatic => !self.is_dual_feasible() && self.is_primal_feasible(),
        };
        if use_primal {
            if !self.is_primal_feasible() {
                let ending = self.run_primal_phase_one(limits);
                if ending != Ending::Done {
                    return ending;
                }
                self.prepare();
                if !self.is_primal_feasible() {
                    return Ending::Done;
                }
            }
            return self.run_primal(Goal::Optimality, limits);
        }
        if self.is_cold {
            self.perturb_costs();
            if self.needs_dual_phase_one()
                && let ending @ Ending::Final(_) = self.run_dual_phase_one(limits)
            {
                return ending;
            }
        }
        self.run_dual(limits)
    }

    /// Whether the basis of logicals is nearly feasible while most columns want to rise, as in a packing program. The
    /// dual method would begin by flipping them all. With far more columns than rows, or the reverse, it still wins.
    fn favours_primal_start(&self) -> bool {
        const LOPSIDED: usize = 3;
        const FAR_FEWER: usize = 10;
        let wrong_signs = self.states.indices().filter(|&variable| self.is_dual_infeasible(variable)).count();
        let violations = self.basics.iter().filter(|basic| basic.violation() > 0.0).count();
        2 * wrong_signs > self.problem.num_columns()
            && wrong_signs > FAR_FEWER * violations
            && (wrong_signs / LOPSIDED..=wrong_signs * LOPSIDED).contains(&self.problem.num_rows())
    }

    /// Takes back all perturbations, and checks the values and duals against the rows.
    pub(super) fn recompute_for_true_data(&mut self) {
        self.restore_costs();
        self.restore_bounds();
        if !self.known.values {
            self.compute_values();
        }
        let is_accurate = self.refine_values() & (self.known.duals || self.compute_duals());
        if !is_accurate && self.factor.num_updates() > 0 {
            self.statistics.inaccurate_factors += 1;
            self.rebuild();
            self.refine_values();
        }
    }

    pub(super) fn limit_reached(&self, limits: &Limits) -> Option<Ending> {
        let pivots = self.pivots_in_solve();
        let is_circling = pivots > PIVOTS_PER_VARIABLE * (self.states.len() as u64 + 100)
            || self.statistics.repaired_bases - self.before_solve.repaired_bases > MOST_REPAIRS
            || self.statistics.inaccurate_factors - self.before_solve.inaccurate_factors
                > MOST_INACCURACIES + pivots / 10;
        limits.reached(pivots).or(is_circling.then_some(Status::NumericalTrouble)).map(Ending::Final)
    }
}
