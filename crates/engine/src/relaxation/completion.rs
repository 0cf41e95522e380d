//! The best values of the continuous variables for given integers. This LP is built from the user's own rows, with the
//! integers as fixed columns, so nothing in it has been rounded.

use facetcut_arithmetic::add_down;
use facetcut_lp::{Column, Lp, Rows};

use crate::constraint::Constraint;
use crate::model::Model;

pub(crate) struct Completion {
    /// Its columns are the model's variables, and it minimises.
    pub(crate) lp: Lp,
    constant: f64,
}

impl Completion {
    /// Fixes the integers at the nearest whole numbers to these values, and starts from the others.
    pub(crate) fn new(model: &Model, values: &[f64]) -> Self {
        let (sign, mut columns, mut start) = (model.sense().sign(), Vec::new(), Vec::new());
        for (var, &value) in model.vars().zip(values) {
            let value = if value.is_finite() { value } else { 0.0 };
            let (lower, upper) = if model.is_integer(var) { (value.round(), value.round()) } else { model.bounds(var) };
            columns.push(Column::new(0.0, lower, upper));
            start.push(value.max(lower).min(upper));
        }
        for &(var, cost) in model.objective_terms() {
            columns[var.index()].cost = sign * cost;
        }
        let mut lp = Lp::new(columns, &batch(model.rows().iter()));
        lp.set_start_point(&start);
        Self { lp, constant: sign * model.objective_constant() }
    }

    pub(crate) fn add_rows<'a>(&mut self, rows: impl Iterator<Item = &'a Constraint>) {
        self.lp.add_rows(&batch(rows));
    }

    /// The proved bound on the minimised objective, for these integers.
    pub(crate) fn bound(&mut self) -> f64 {
        add_down(self.lp.proved_bound(), self.constant)
    }
}

fn batch<'a>(constraints: impl Iterator<Item = &'a Constraint>) -> Rows {
    let mut rows = Rows::new();
    for row in constraints {
        rows.push(row.lower, row.upper, row.terms.iter().map(|&(var, coefficient)| (var.index(), coefficient)));
    }
    rows
}
