//! Reductions that compare a column's cost with the range of the duals.
//!
//! The sides of a row give its dual a sign, and a column with one entry and a missing bound gives it a bound. If the
//! reduced cost of a column has one sign for all such duals, the column rests at a bound; if the dual of a row has one
//! sign, the row is tight.

use super::postsolve::Reduction;
use super::presolver::Presolver;
use super::rows::SumRange;
use crate::BasisStatus;
use crate::index::{Col, IndexVec, Row};
use crate::problem::Interval;
use crate::tolerances::DUAL;

impl Presolver {
    pub(super) fn reduce_columns(&mut self) {
        let duals = self.dual_ranges();
        for column in self.costs.indices() {
            if self.columns.is_present[column]
                && let Some(side) = self.resting_side(column, &duals)
            {
                self.fix(column, side);
            }
        }
        for (row, dual) in duals.enumerate().filter(|(_, dual)| dual.width() >= 0.0) {
            if dual.lower > DUAL {
                self.make_equation(row, BasisStatus::AtLower);
            } else if dual.upper < -DUAL {
                self.make_equation(row, BasisStatus::AtUpper);
            }
        }
    }

    fn dual_ranges(&self) -> IndexVec<Row, Interval> {
        let mut duals: IndexVec<Row, Interval> =
            self.rows.bounds.iter().map(|&bounds| multiplier_range(bounds)).collect();
        for column in self.columns.present().filter(|&column| self.columns.lengths[column] == 1) {
            let (cost, reduced_cost) = (self.costs[column], multiplier_range(self.columns.bounds[column]));
            for (row, value) in self.column(column) {
                let implied = Interval::new(cost - reduced_cost.upper, cost - reduced_cost.lower).times(1.0 / value);
                duals[row] = duals[row].intersection(implied);
            }
        }
        duals
    }

    fn resting_side(&self, column: Col, duals: &IndexVec<Row, Interval>) -> Option<BasisStatus> {
        let (cost, bounds) = (self.costs[column], self.columns.bounds[column]);
        if bounds.width() <= 0.0 {
            return Some(BasisStatus::AtLower);
        }
        let price = |dual_of: &dyn Fn(Row) -> Interval| {
            SumRange::of(self.column(column).map(|(row, value)| dual_of(row).times(value))).whole()
        };
        // The signs alone may leave a tie. The bounds from other columns may not: that column could be this one.
        let (by_signs, by_bounds) = (price(&|row| multiplier_range(self.rows.bounds[row])), price(&|row| duals[row]));
        if bounds.lower.is_finite() && (cost >= by_signs.upper || cost > by_bounds.upper + DUAL) {
            Some(BasisStatus::AtLower)
        } else if bounds.upper.is_finite() && (cost <= by_signs.lower || cost < by_bounds.lower - DUAL) {
            Some(BasisStatus::AtUpper)
        } else {
            None
        }
    }

    /// Removes a column at one of its bounds.
    pub(super) fn fix(&mut self, column: Col, side: BasisStatus) {
        let saved = self.remove_column(column);
        self.shift_rows(saved, side.end_of(self.columns.bounds[column]));
        self.reductions.push(Reduction::FixedColumn { column, side, cost: self.costs[column], saved });
    }

    /// Holds a row at one of its bounds, if it has that bound.
    pub(super) fn make_equation(&mut self, row: Row, side: BasisStatus) {
        let (bounds, end) = (self.rows.bounds[row], side.end_of(self.rows.bounds[row]));
        if self.rows.is_present[row] && end.is_finite() && bounds.width() > 0.0 {
            self.rows.bounds[row] = Interval::new(end, end);
            self.reductions.push(Reduction::TightRow { row, side });
        }
    }
}

/// The values that the dual of a row, or the reduced cost of a column, can take with these bounds.
fn multiplier_range(bounds: Interval) -> Interval {
    let lower = if bounds.upper.is_finite() { f64::NEG_INFINITY } else { 0.0 };
    Interval::new(lower, if bounds.lower.is_finite() { f64::INFINITY } else { 0.0 })
}
