//! What to do when the result of a solve fails a check: first refine it, and then solve in rationals.

use crate::exact::{self, Answer};
use crate::{Limits, Lp, Status};

/// Results beyond double precision. Each of these may pivot, and so change the point.
impl Lp {
    /// After [`Status::Optimal`] or [`Status::Infeasible`], raises [`Lp::proved_bound`] by iterative refinement, until it
    /// reaches `wanted` or can rise no further. Returns the new status: a slope that the dual tolerance hid may prove to be
    /// a ray.
    ///
    /// # Panics
    /// If the program has been edited since its last solve.
    pub fn refine_bound(&mut self, wanted: f64, limits: &Limits) -> Status {
        let mut status = self.solution.status().expect("a result to refine");
        while self.proved_bound() < wanted {
            match status {
                Status::Infeasible if self.simplex.refine_infeasibility() => self.solution.note_proof(),
                Status::Optimal => match self.simplex.refine_duals(wanted, limits) {
                    Some(duals) => {
                        self.simplex.early_bound = None;
                        self.solution.record(&self.simplex, status);
                        self.solution.record_precise_duals(&self.simplex, &duals);
                    }
                    None if self.simplex.restore_huge_bounds(Status::Unbounded) => {
                        status = self.solve(limits);
                        continue;
                    }
                    None => {
                        status = Status::Unbounded;
                        self.solution.record(&self.simplex, status);
                    }
                },
                _ => {}
            }
            break;
        }
        status
    }

    /// After [`Status::Optimal`], makes [`Lp::values`] right to the last digit, and mends violations far below the primal
    /// tolerance where that is possible. The duals stay as they are.
    pub fn refine_point(&mut self, limits: &Limits) {
        if self.solution.status() == Some(Status::Optimal) {
            let values = self.simplex.refine_point(limits);
            self.solution.record_precise_values(&self.simplex.problem, values);
        }
    }

    /// Solves in rational arithmetic from the present basis. The values are then the nearest doubles to an exact vertex,
    /// and [`Lp::proved_bound`] is the optimum rounded down.
    ///
    /// It is slow. After `work` products of machine words, of which a second holds some 10^7, it ends with
    /// [`Status::IterationLimit`] and leaves the last result as it was; so it does with [`Status::Stopped`].
    pub fn solve_exactly(&mut self, work: u64, limits: &Limits) -> Status {
        let simplex = &mut self.simplex;
        let mut meter = exact::Meter::new(work, limits);
        let cost_factor = simplex.settle_cost_factor();
        let result = exact::solve(&simplex.problem, cost_factor, &simplex.states, &mut meter);
        simplex.statistics.rational_work += meter.spent();
        let result = match result {
            Ok(result) => result,
            Err(limit) => return limit,
        };

        simplex.set_states(|variable| result.states[variable]);
        if !simplex.problem.has_empty_interval() {
            simplex.prepare();
        }
        (simplex.early_bound, simplex.is_proved) = (None, true);
        let status = match result.answer {
            Answer::Optimal(duals) => {
                self.solution.record(simplex, Status::Optimal);
                self.solution.record_precise_duals(simplex, &duals);
                Status::Optimal
            }
            Answer::Infeasible { multipliers } => {
                simplex.multipliers = multipliers;
                self.solution.record(simplex, Status::Infeasible);
                Status::Infeasible
            }
            Answer::Unbounded { ray } => {
                simplex.ray = ray;
                self.solution.record(simplex, Status::Unbounded);
                Status::Unbounded
            }
        };
        self.solution.record_precise_values(&simplex.problem, result.values);
        status
    }
}
