//! The engine as an oracle for the solutions of a model that are too many to list.
//!
//! It solves the bare model with its lazy rows. A study's other plug-ins may rely on the study's objective, and its cuts
//! are what is under test. Each solution is read as fractions and checked against the rows in whole numbers.

use std::sync::{Mutex, PoisonError};

use facetcut_engine::{Model, Report, Solver, Status, lazy_constraint, sum};
use facetcut_hull::{Int, Vector};
use facetcut_study::Error;

use super::End;
use crate::linear::{bounds, center, sides};
use crate::run::Run;
use crate::tolerance::FRACTION;

/// The nodes of a quick search.
const QUICK_NODES: u64 = 20;

const MAX_DENOMINATOR: i64 = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// Finding nothing proves nothing.
    Quick,
    /// The search runs to its end, or the whole run ends.
    Proof,
}

pub(super) struct Oracle {
    /// The rows and bounds, in full.
    rows: Vec<Vector>,
}

impl Oracle {
    pub(super) fn new(model: &Model) -> Self {
        let rows = model.rows().iter().cloned().chain(bounds(model));
        Self { rows: rows.flat_map(|row| Vec::from_iter(sides(&row, model.num_vars()))).collect() }
    }

    /// An optimal solution, in full. `best` gets the value of the best one, also at a limit.
    pub(super) fn optimum(&self, solver: &mut Solver, run: &Run, best: &mut Option<f64>) -> Result<Vector, End> {
        let report = solve(solver.model().clone(), None, Effort::Proof, solver, run)?;
        *best = report.objective.or(*best);
        match (report.status, report.values) {
            (Status::Optimal, Some(values)) => {
                self.exact(solver.model(), &values).ok_or(Status::NumericalTrouble.into())
            }
            (status, _) => Err(status.into()),
        }
    }

    /// The best solution found for `costs . (1, x)`, if that is below the threshold.
    pub(super) fn minimize(
        &self,
        costs: &[f64],
        threshold: Option<f64>,
        effort: Effort,
        solver: &mut Solver,
        run: &Run,
    ) -> Result<Option<Vector>, End> {
        let mut model = solver.model().clone();
        model.minimize(sum(model.vars().zip(costs[1..].iter().copied())));
        let report = solve(model, threshold.map(|threshold| threshold - costs[0]), effort, solver, run)?;
        let found = report.values.map(|values| self.exact(solver.model(), &values));
        match (report.status, found) {
            (Status::Unbounded, _) => {
                Err(Error::Usage("the solutions are unbounded; give all variables bounds".into()).into())
            }
            (Status::Optimal, Some(Some(point))) => Ok(Some(point)),
            (Status::Infeasible, None) => Ok(None),
            (Status::Optimal | Status::NodeLimit | Status::NumericalTrouble, found) if effort == Effort::Quick => {
                Ok(found.flatten())
            }
            (Status::Optimal | Status::Infeasible, _) => Err(Status::NumericalTrouble.into()),
            (limit, _) => Err(limit.into()),
        }
    }

    /// A solution that violates an inequality in full; `None` only if it is proved that there is none.
    pub(super) fn violator(&self, full: &Vector, solver: &mut Solver, run: &Run) -> Result<Option<Vector>, End> {
        let found = self.minimize(&full.to_floats(), Some(0.0), Effort::Proof, solver, run)?;
        Ok(found.filter(|point| full.dot(point).signum() < 0))
    }

    /// The solutions that differ from this one by 1 in one integer variable. They cost no search.
    pub(super) fn neighbors(&self, point: &Vector, solver: &mut Solver) -> Vec<Vector> {
        let slacks: Vec<_> = self.rows.iter().map(|row| row.dot(point)).collect();
        let integers = solver.model().vars().filter(|&var| solver.model().is_integer(var)).map(|var| var.index() + 1);
        let mut neighbors = Vec::new();
        for (axis, step) in integers.flat_map(|axis| [(axis, point.get(0)), (axis, -&point.get(0))]) {
            if self.rows.iter().zip(&slacks).all(|(row, slack)| (slack + &(&row.get(axis) * &step)).signum() >= 0) {
                let moved = |(own, entry): (usize, Int)| if own == axis { &entry + &step } else { entry };
                neighbors.push(Vector::from_iter(point.iter().enumerate().map(moved)));
            }
        }
        neighbors.retain(|neighbor| solver.violated_lazy_rows(&center([neighbor], point.length())[1..]).is_empty());
        neighbors
    }

    /// The solution that these values stand for, unless it breaks a row.
    fn exact(&self, model: &Model, values: &[f64]) -> Option<Vector> {
        let fraction =
            |(var, &value): (_, &f64)| simple_fraction(if model.is_integer(var) { value.round() } else { value });
        let fractions = model.vars().zip(values).map(fraction).collect::<Option<Vec<_>>>()?;
        let height = fractions.iter().fold(Int::ONE, |height, (_, denominator)| height.lcm(denominator));
        let entries = fractions.iter().map(|(numerator, denominator)| numerator * &height.divided_by(denominator));
        let point: Vector = [height.clone()].into_iter().chain(entries).collect();
        self.rows.iter().all(|row| row.dot(&point).signum() >= 0).then_some(point)
    }
}

fn solve(model: Model, cutoff: Option<f64>, effort: Effort, source: &mut Solver, run: &Run) -> Result<Report, Error> {
    let mut solver = Solver::new(model).budget(run.budget().clone()).seed(run.settings.seed);
    solver = match effort {
        Effort::Quick => solver.node_limit(QUICK_NODES).without_presolve().reliability(0),
        Effort::Proof => solver.threads(run.settings.threads),
    };
    solver = cutoff.into_iter().fold(solver, Solver::cutoff);
    if source.has_lazy_constraints() {
        let source = Mutex::new(source);
        solver = solver.lazy_constraint(lazy_constraint("lazy rows", move |point, rows| {
            for row in source.lock().unwrap_or_else(PoisonError::into_inner).violated_lazy_rows(point.values()) {
                rows.offer(row);
            }
        }));
    }
    let mut report = solver.solve()?;
    // A lazy constraint that has been stopped may have let a point pass, so a late answer is none.
    report.status = run.budget().stop_reason().unwrap_or(report.status);
    Ok(report)
}

/// The first convergent of the continued fraction that is near enough, as its numerator and denominator.
fn simple_fraction(value: f64) -> Option<(Int, Int)> {
    let (mut rest, mut earlier, mut denominator) = (value, 0, 1);
    while denominator <= MAX_DENOMINATOR {
        let numerator = (value * denominator as f64).round();
        if (numerator / denominator as f64 - value).abs() <= FRACTION {
            return Some(((numerator as i64).into(), denominator.into()));
        }
        rest = 1.0 / (rest - rest.floor());
        (earlier, denominator) = (denominator, (rest as i64).checked_mul(denominator)?.checked_add(earlier)?);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_fraction_is_recovered() {
        for (numerator, denominator) in [(0, 1), (7, 1), (1, 3), (-22, 7), (355, 113), (999, 1000)] {
            let value = numerator as f64 / denominator as f64 - 1e-11;
            assert_eq!(simple_fraction(value), Some((numerator.into(), denominator.into())));
        }
    }
}
