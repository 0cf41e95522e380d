//! The rows by variable, with the range of each row's activity: what a reduction needs to reason about one column.

use facetcut_arithmetic::{add_down, add_up, div_up, mul_down, mul_up};
use facetcut_index::IndexVec;

use crate::groups::Groups;
use crate::presolve::reduced::Reduced;
use crate::tolerance::HUGE_BOUND;
use crate::var::Var;

/// A variable's coefficient in the row at this position.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub(crate) row: usize,
    pub(crate) coefficient: f64,
}

/// The least value of some terms, rounded down, apart from those that have none.
#[derive(Clone, Copy, Debug, Default)]
struct LeastActivity {
    finite: f64,
    unbounded_terms: u32,
}

/// It describes the model as it was. While bounds only shrink, its ranges stay valid.
pub(crate) struct Matrix {
    columns: Groups<Entry>,
    bounds: IndexVec<Var, (f64, f64)>,
    /// For each row, and for its negative.
    least: Vec<[LeastActivity; 2]>,
}

/// The bound at which a term is least, unless it is too far out to use.
fn cheapest(coefficient: f64, (lower, upper): (f64, f64)) -> Option<f64> {
    Some(if coefficient > 0.0 { lower } else { upper }).filter(|bound| bound.abs() < HUGE_BOUND)
}

impl Matrix {
    pub(crate) fn new(model: &Reduced) -> Self {
        let entries = model.rows.iter().enumerate().flat_map(|(row, constraint)| {
            constraint.terms.iter().map(move |&(var, coefficient)| (var.index(), Entry { row, coefficient }))
        });
        let columns = Groups::new(model.num_vars(), entries);
        let mut least = vec![[LeastActivity::default(); 2]; model.rows.len()];
        for (row, constraint) in model.rows.iter().enumerate() {
            for &(var, coefficient) in &constraint.terms {
                for (activity, signed) in least[row].iter_mut().zip([coefficient, -coefficient]) {
                    match cheapest(signed, model.bounds(var)) {
                        Some(bound) => activity.finite = add_down(activity.finite, mul_down(signed, bound)),
                        None => activity.unbounded_terms += 1,
                    }
                }
            }
        }
        Self { columns, bounds: model.vars.indices().map(|var| model.bounds(var)).collect(), least }
    }

    /// By rising row.
    pub(crate) fn column(&self, var: Var) -> &[Entry] {
        self.columns.get(var.index())
    }

    /// The least that `sign` times the row's other terms add up to, rounded down.
    pub(crate) fn least_of_others(&self, var: Var, entry: Entry, sign: f64) -> f64 {
        let (activity, signed) = (self.least[entry.row][usize::from(sign < 0.0)], sign * entry.coefficient);
        match (cheapest(signed, self.bounds[var]), activity.unbounded_terms) {
            (Some(bound), 0) => add_down(activity.finite, -mul_up(signed, bound)),
            (None, 1) => activity.finite,
            _ => f64::NEG_INFINITY,
        }
    }

    /// The most that the row lets `direction * var` be, rounded up. Its side `|a| direction var + others <= b` gives
    /// `(b - min others) / |a|`.
    pub(crate) fn limit(&self, model: &Reduced, var: Var, entry: Entry, direction: f64) -> f64 {
        let sign = direction * entry.coefficient.signum();
        let room = add_up(model.rows[entry.row].side(sign), -self.least_of_others(var, entry, sign));
        div_up(room, entry.coefficient.abs())
    }

    /// The least value of `direction * var` from which on the row cannot stop it from moving back, rounded up. Its side
    /// `-|a| direction var + others <= b` gives `(max others - b) / |a|`.
    pub(crate) fn enough(&self, model: &Reduced, var: Var, entry: Entry, direction: f64) -> f64 {
        let sign = -direction * entry.coefficient.signum();
        match model.rows[entry.row].side(sign) {
            f64::INFINITY => f64::NEG_INFINITY,
            side => div_up(add_up(-self.least_of_others(var, entry, -sign), -side), entry.coefficient.abs()),
        }
    }

    /// The most that any one row lets `direction * var` be.
    pub(crate) fn tightest_limit(&self, model: &Reduced, var: Var, direction: f64) -> f64 {
        self.column(var).iter().map(|&entry| self.limit(model, var, entry, direction)).fold(f64::INFINITY, f64::min)
    }
}
