//! Presolve: solve a smaller equivalent program, and turn its basis into one of the original.
//!
//! The reductions are those of Andersen and Andersen, "Presolving in linear programming". Presolve decides nothing by
//! itself: the simplex method always runs on the original from the restored basis, so every answer has the same proof
//! as without it. A contradiction just ends the reductions early.

mod columns;
mod postsolve;
mod presolver;
mod rows;
mod substitution;
#[cfg(test)]
mod tests;

use crate::{Limits, Lp, Status};
use postsolve::DualSolution;
use presolver::Presolver;

const MOST_PASSES: usize = 30;
/// Passes end with one that removes less than this share of the rows and columns.
const WORTHWHILE_PASS: f64 = 0.002;
/// A presolve that removes less than this share does not repay the loss of the pricing weights.
const WORTHWHILE_PRESOLVE: f64 = 0.03;

/// The reductions have met rows or bounds that cannot all hold.
struct Contradiction;

impl Presolver {
    fn reduce(&mut self, limits: &Limits) -> Result<(), Contradiction> {
        for _ in 0..MOST_PASSES {
            let size = self.size();
            self.reduce_rows()?;
            self.reduce_columns();
            self.substitute_columns()?;
            if ((size - self.size()) as f64) <= WORTHWHILE_PASS * size as f64 || limits.is_interrupted() {
                break;
            }
        }
        self.reduce_rows()
    }
}

impl Lp {
    /// Solves a reduced copy from nothing, and leaves the basis that results for later solves. If little can be
    /// removed, this is [`Lp::solve`].
    pub fn solve_with_presolve(&mut self, limits: &Limits) -> Status {
        let before = self.iterations();
        if !self.start_from_presolved(limits) {
            return self.solve(limits);
        }
        let status = self.solve(&limits.after(self.iterations() - before));
        self.simplex.request_exact_weights();
        status
    }

    /// Sets the basis from a solve of the reduced program. Returns false, with nothing done, if that is not worthwhile.
    fn start_from_presolved(&mut self, limits: &Limits) -> bool {
        if self.simplex.problem.has_empty_interval() {
            return false;
        }
        let mut program = Presolver::new(&self.simplex.problem);
        let size = program.size();
        let is_consistent = program.reduce(limits).is_ok();
        if is_consistent && ((size - program.size()) as f64) <= WORTHWHILE_PRESOLVE * size as f64 {
            return false;
        }
        let mut reduced = program.to_lp();
        reduced.solve(&limits.cutoff(f64::INFINITY));
        self.simplex.statistics += reduced.statistics();
        let DualSolution { column_statuses, row_statuses, .. } = program.postsolve(reduced);
        self.set_basis(&column_statuses, &row_statuses);
        true
    }
}
