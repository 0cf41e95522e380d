//! The result of the last solve, in the user's units. Edits and probes leave it readable.

use crate::bound::{Bound, PreciseDuals};
use crate::index::{Col, Idx, IndexVec, Row};
use crate::problem::Problem;
use crate::simplex::Simplex;
use crate::sparse::{footprint, remove_flagged};
use crate::{Lp, Rows, Status, tolerances};

#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    /// `None` before the first solve and after an edit.
    status: Option<Status>,
    objective: f64,
    /// The columns' values, then the rows' activities.
    values: IndexVec<Col, f64>,
    duals: IndexVec<Row, f64>,
    reduced_costs: IndexVec<Col, f64>,
    /// The proof of infeasibility or the ray.
    certificate: Vec<f64>,
    /// What the duals prove, once that has been computed.
    bound: Option<Bound>,
    /// Whether the certificate holds to the last digits.
    is_proved: bool,
}

footprint!(Solution: values, duals, reduced_costs, certificate);

impl Solution {
    pub(crate) fn new(num_columns: usize) -> Self {
        Self {
            values: IndexVec::filled(num_columns, 0.0),
            reduced_costs: IndexVec::filled(num_columns, 0.0),
            ..Self::default()
        }
    }

    pub(crate) fn note_edit(&mut self) {
        self.status = None;
        self.bound = None;
    }

    pub(crate) fn add_rows(&mut self, rows: &Rows) {
        for (_, _, terms) in rows.iter() {
            self.values.push(terms.iter().map(|&(column, value)| value * self.values[Col::new(column)]).sum());
            self.duals.push(0.0);
        }
        self.note_edit();
    }

    pub(crate) fn remove_rows(&mut self, remove: &[bool]) {
        if self.status != Some(Status::Optimal)
            || self.duals.iter().zip(remove).any(|(&dual, &gone)| gone && dual != 0.0)
        {
            self.note_edit();
        }
        remove_flagged(&mut self.values, self.reduced_costs.len(), remove);
        remove_flagged(&mut self.duals, 0, remove);
    }

    pub(crate) fn record(&mut self, simplex: &Simplex, status: Status) {
        let problem = &simplex.problem;
        let (column_units, row_units) = problem.units.split_at(problem.num_columns());
        self.status = Some(status);
        self.bound = simplex.early_bound;
        self.is_proved = simplex.is_proved;
        simplex.copy_values(&mut self.values);
        self.unscale_values(problem);
        self.certificate.clear();
        match status {
            Status::Optimal => self.record_duals(simplex, &simplex.duals, simplex.reduced_costs.iter().copied()),
            Status::Infeasible => {
                self.certificate.extend(simplex.multipliers.iter().zip(row_units).map(|(dual, unit)| -dual / unit));
            }
            Status::Unbounded => {
                self.certificate.extend(simplex.ray.iter().zip(column_units).map(|(step, unit)| step * unit));
            }
            _ => self.record_duals(simplex, &simplex.multipliers, simplex.evaluator.reduced_costs()),
        }
    }

    fn unscale_values(&mut self, problem: &Problem) {
        self.objective = self.values.iter().zip(&problem.costs).map(|(value, cost)| value * cost).sum();
        for (value, unit) in self.values.iter_mut().zip(&problem.units) {
            // Adding zero turns a negative zero into a plain one.
            *value = *value * unit + 0.0;
        }
    }

    pub(crate) fn status(&self) -> Option<Status> {
        self.status
    }

    /// Replaces the point by more accurate values of the scaled variables.
    pub(crate) fn record_precise_values(&mut self, problem: &Problem, values: IndexVec<Col, f64>) {
        self.values = values;
        self.unscale_values(problem);
    }

    /// Replaces the duals by more accurate ones, for the working costs.
    pub(crate) fn record_precise_duals(&mut self, simplex: &Simplex, duals: &PreciseDuals) {
        self.record_duals(simplex, &duals.multipliers, duals.reduced_costs.iter().copied());
        self.bound = Some(duals.bound.divided_by(simplex.cost_factor));
    }

    pub(crate) fn note_proof(&mut self) {
        self.is_proved = true;
    }

    fn record_duals(&mut self, simplex: &Simplex, duals: &[f64], reduced_costs: impl Iterator<Item = f64>) {
        let (column_units, row_units) = simplex.problem.units.split_at(simplex.problem.num_columns());
        for ((own, dual), unit) in self.duals.iter_mut().zip(duals).zip(row_units) {
            *own = dual / (-unit * simplex.cost_factor);
        }
        for ((own, reduced_cost), unit) in self.reduced_costs.iter_mut().zip(reduced_costs).zip(column_units) {
            *own = reduced_cost / (unit * simplex.cost_factor);
        }
    }

    fn bound(&mut self, simplex: &mut Simplex) -> Bound {
        if let Some(bound) = self.bound {
            return bound;
        }
        let cost_factor = simplex.settle_cost_factor();
        let row_units = simplex.problem.units.split_at(self.reduced_costs.len()).1;
        simplex.multipliers.clear();
        simplex.multipliers.extend(self.duals.iter().zip(row_units).map(|(dual, unit)| dual * -unit * cost_factor));
        let bound = simplex.bound_from_multipliers();
        self.record_duals(simplex, &simplex.multipliers, simplex.evaluator.reduced_costs());
        *self.bound.insert(bound)
    }

    fn certificate_of(&self, status: Status) -> Option<&[f64]> {
        (self.status == Some(status)).then_some(&self.certificate)
    }
}

/// The result of the last solve.
impl Lp {
    /// Records the duals of the present basis, whatever the last status was.
    pub(crate) fn record_basic_duals(&mut self) {
        self.simplex.prepare();
        self.solution.record_duals(&self.simplex, &self.simplex.duals, self.simplex.reduced_costs.iter().copied());
    }

    /// The cost of [`Lp::values`]. It bounds nothing unless the status is optimal.
    pub fn objective(&self) -> f64 {
        self.solution.objective
    }

    /// The value of each column.
    pub fn values(&self) -> &[f64] {
        self.solution.values.split_at(self.num_columns()).0
    }

    /// The value of `a'x` for each row.
    pub fn row_activities(&self) -> &[f64] {
        self.solution.values.split_at(self.num_columns()).1
    }

    /// The multiplier `y` of each row: positive where the lower bound holds the row, negative where the upper does.
    pub fn duals(&self) -> &[f64] {
        &self.solution.duals
    }

    /// `c - A'y` for each column.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.solution.reduced_costs
    }

    /// A lower bound on the optimum that holds in exact arithmetic, after any status and any edit.
    ///
    /// It is minus infinity if a column lacks a bound that the proof needs. Afterwards [`Lp::duals`] and
    /// [`Lp::reduced_costs`] are those of the proof.
    pub fn safe_bound(&mut self) -> f64 {
        self.solution.bound(&mut self.simplex).safe()
    }

    /// The bound to discard a subproblem on, after any status. Where every column has the bound that the proof needs it
    /// is [`Lp::safe_bound`]. A column that lacks it passes only if its reduced cost has cancelled to the last two digits
    /// of its own terms. After [`Status::Infeasible`] it is infinite if the proof meets the same standard.
    ///
    /// Afterwards no entry of [`Lp::reduced_costs`] is further from zero than the proof's exact one, so variables may be
    /// fixed by them. If the bound falls short, [`Lp::refine_bound`] and [`Lp::solve_exactly`] can raise it.
    pub fn proved_bound(&mut self) -> f64 {
        match self.solution.status {
            Some(Status::Infeasible) if self.solution.is_proved => f64::INFINITY,
            Some(Status::Infeasible | Status::Unbounded) => f64::NEG_INFINITY,
            _ => self.solution.bound(&mut self.simplex).proved(),
        }
    }

    /// After [`Status::Unbounded`], whether the ray keeps each row to the last two digits of its terms.
    pub fn has_proved_ray(&self) -> bool {
        self.solution.status == Some(Status::Unbounded) && self.solution.is_proved
    }

    /// As [`Lp::safe_bound`], but a reduced cost within the dual tolerance counts as zero on a column that lacks the
    /// bound it needs, and so does mere rounding error on a column whose bound is huge. It is finite
    /// after [`Status::Optimal`] and [`Status::CutOff`].
    pub fn dual_bound(&mut self) -> f64 {
        // An optimal solve has checked the signs already, before multipliers within the tolerance were zeroed.
        let is_optimal = self.solution.status == Some(Status::Optimal);
        self.solution.bound(&mut self.simplex).within(if is_optimal { f64::INFINITY } else { tolerances::DUAL })
    }

    /// After [`Status::Infeasible`], row multipliers `y`, signed as duals are, such that `y'Ax` cannot reach
    /// `y'b` within the column bounds. They are all zero if a lower bound exceeds its upper bound.
    pub fn infeasibility_proof(&self) -> Option<&[f64]> {
        self.solution.certificate_of(Status::Infeasible)
    }

    /// After [`Status::Unbounded`], a direction along which [`Lp::values`] stays feasible and the cost falls.
    pub fn unbounded_ray(&self) -> Option<&[f64]> {
        self.solution.certificate_of(Status::Unbounded)
    }
}
