//! The root's LP, kept warm from one facet to the next.

use facetcut_engine::{Budget, Constraint, Model, Status};
use facetcut_lp::{self as lp, BasisStatus, Column, Lp, Rows};

use crate::tolerance::{CLOSED_GAP, VIOLATION};

const CUTS_PER_ROUND: usize = 200;

pub(super) struct Relaxation {
    lp: Lp,
    /// The factor that makes the objective one to minimise.
    sign: f64,
    constant: f64,
    /// The rows that stay.
    num_model_rows: usize,
    /// The LP's value when slack cuts last left it.
    value_at_purge: f64,
}

impl Relaxation {
    pub(super) fn new<'c>(model: &'c Model, cuts: impl Iterator<Item = &'c Constraint>) -> Self {
        let (sign, mut costs) = (model.sense().sign(), vec![0.0; model.num_vars()]);
        model.objective_terms().iter().for_each(|&(var, cost)| costs[var.index()] = sign * cost);
        let columns = model.vars().map(|var| Column::new(costs[var.index()], model.bounds(var).0, model.bounds(var).1));
        Self {
            lp: Lp::new(columns, &rows_of(model.rows().iter().chain(cuts))),
            sign,
            constant: model.objective_constant(),
            num_model_rows: model.rows().len(),
            value_at_purge: f64::NEG_INFINITY,
        }
    }

    pub(super) fn values(&self) -> &[f64] {
        self.lp.values()
    }

    /// The bound that the optimal duals prove.
    pub(super) fn solve(&mut self, budget: &Budget) -> Result<f64, Status> {
        match self.lp.solve(&budget.lp_limits()) {
            lp::Status::Optimal => Ok(self.sign * self.lp.dual_bound() + self.constant),
            _ => Err(budget.stop_reason().unwrap_or(Status::NumericalTrouble)),
        }
    }

    pub(super) fn add(&mut self, cuts: &[Constraint]) {
        self.lp.add_rows(&rows_of(cuts.iter()));
    }

    /// Adds the deepest of the cuts that the point violates, and returns their number.
    pub(super) fn add_violated(&mut self, cuts: Vec<Constraint>) -> usize {
        let norm = |cut: &Constraint| cut.terms().iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
        let mut cuts: Vec<_> = cuts.into_iter().map(|cut| (cut.violation(self.values()) / norm(&cut), cut)).collect();
        // A class has judged its members in other coordinates, so this test is the more lenient one.
        cuts.retain(|(depth, _)| *depth > VIOLATION / 4.0);
        cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        cuts.truncate(CUTS_PER_ROUND);
        if !cuts.is_empty() {
            self.purge();
            self.lp.add_rows(&rows_of(cuts.iter().map(|(_, cut)| cut)));
        }
        cuts.len()
    }

    /// Drops the slack cuts. It waits for the bound to move, or the same cuts could come and go for ever.
    fn purge(&mut self) {
        let value = self.lp.objective();
        if value > self.value_at_purge + CLOSED_GAP * value.abs().max(1.0) {
            self.value_at_purge = value;
            let is_slack = |row| row >= self.num_model_rows && self.lp.row_status(row) == BasisStatus::Basic;
            self.lp.remove_rows(&Vec::from_iter((0..self.lp.num_rows()).map(is_slack)));
        }
    }
}

fn rows_of<'c>(constraints: impl Iterator<Item = &'c Constraint>) -> Rows {
    let mut rows = Rows::new();
    for row in constraints {
        rows.push(row.lower(), row.upper(), row.terms().iter().map(|&(var, coefficient)| (var.index(), coefficient)));
    }
    rows
}
