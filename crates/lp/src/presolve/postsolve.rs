//! Undoes the reductions, last first, on a basis and its duals. The primal values are not needed: the basis implies
//! them. A removed row is basic with a zero dual unless a reduction says otherwise.

use super::presolver::{Presolver, SavedCol, SavedRow};
use crate::index::{Col, IndexVec, Row};
use crate::problem::Interval;
use crate::sparse::Entry;
use crate::{BasisStatus, Lp};

#[derive(Clone, Copy)]
pub(super) enum Reduction {
    FixedColumn { column: Col, side: BasisStatus, cost: f64, saved: SavedCol },
    SingletonRow { row: Row, column: Col, value: f64, gave_lower: bool, gave_upper: bool },
    ForcingRow { row: Row, side: BasisStatus, saved: SavedRow },
    TightRow { row: Row, side: BasisStatus },
    Substitution { row: Row, column: Col, pivot: f64, cost: f64, saved: SavedCol },
}

impl BasisStatus {
    /// The status of a variable after it is multiplied by `factor`.
    pub(super) fn times(self, factor: f64) -> Self {
        if factor < 0.0 { self.mirrored() } else { self }
    }

    pub(super) fn end_of(self, bounds: Interval) -> f64 {
        if self == Self::AtUpper { bounds.upper } else { bounds.lower }
    }

    /// The side that a reduced cost favours, or `self` if it is zero.
    fn favoured_by(self, reduced_cost: f64) -> Self {
        if reduced_cost == 0.0 { self } else { Self::AtLower.times(reduced_cost) }
    }
}

pub(super) struct DualSolution {
    pub(super) column_statuses: IndexVec<Col, BasisStatus>,
    pub(super) row_statuses: IndexVec<Row, BasisStatus>,
    reduced_costs: IndexVec<Col, f64>,
    duals: IndexVec<Row, f64>,
}

impl DualSolution {
    fn price(&self, column: &[Entry<Row>]) -> f64 {
        column.iter().map(|entry| entry.value() * self.duals[entry.index()]).sum()
    }

    /// Makes a column basic and a row nonbasic, by moving the column's reduced cost into the row's dual.
    fn pivot_in(&mut self, column: Col, row: Row, value: f64, side: BasisStatus) {
        self.duals[row] = std::mem::take(&mut self.reduced_costs[column]) / value;
        self.column_statuses[column] = BasisStatus::Basic;
        self.row_statuses[row] = side;
    }

    /// The least dual of the right sign that gives every column of the row a reduced cost that suits its bound.
    fn restore_forcing_row(&mut self, row: Row, side: BasisStatus, terms: &[Entry<Col>]) {
        let sign = if side == BasisStatus::AtLower { 1.0 } else { -1.0 };
        let need = |term: &Entry<Col>| sign * self.reduced_costs[term.index()] / term.value();
        let neediest = terms.iter().filter(|term| need(term) > 0.0).max_by(|a, b| need(a).total_cmp(&need(b)));
        for term in terms {
            self.column_statuses[term.index()] = side.times(-term.value());
        }
        if let Some((column, value)) = neediest.map(|term| term.pair()) {
            self.pivot_in(column, row, value, side);
            for term in terms.iter().filter(|term| term.index() != column) {
                self.reduced_costs[term.index()] -= term.value() * self.duals[row];
            }
        }
    }
}

impl Presolver {
    pub(super) fn postsolve(self, mut reduced: Lp) -> DualSolution {
        let (num_columns, num_rows) = (self.costs.len(), self.rows.bounds.len());
        let mut solution = DualSolution {
            column_statuses: IndexVec::filled(num_columns, BasisStatus::AtLower),
            row_statuses: IndexVec::filled(num_rows, BasisStatus::Basic),
            reduced_costs: IndexVec::filled(num_columns, 0.0),
            duals: IndexVec::filled(num_rows, 0.0),
        };
        reduced.record_basic_duals();
        for (new, old) in self.columns.present().enumerate() {
            solution.column_statuses[old] = reduced.column_status(new);
            solution.reduced_costs[old] = reduced.reduced_costs()[new];
        }
        for (new, old) in self.rows.present().enumerate() {
            solution.row_statuses[old] = reduced.row_status(new);
            solution.duals[old] = reduced.duals()[new];
        }
        for &reduction in self.reductions.iter().rev() {
            self.undo(reduction, &mut solution);
        }
        solution
    }

    fn undo(&self, reduction: Reduction, solution: &mut DualSolution) {
        match reduction {
            Reduction::FixedColumn { column, side, cost, saved } => {
                let reduced_cost = cost - solution.price(self.saved_columns.get(saved));
                let was_fixed = self.columns.bounds[column].width() <= 0.0;
                solution.reduced_costs[column] = reduced_cost;
                solution.column_statuses[column] = if was_fixed { side.favoured_by(reduced_cost) } else { side };
            }
            Reduction::SingletonRow { row, column, value, gave_lower, gave_upper } => {
                let status = solution.column_statuses[column];
                if status == BasisStatus::AtLower && gave_lower || status == BasisStatus::AtUpper && gave_upper {
                    solution.pivot_in(column, row, value, status.times(value));
                }
            }
            Reduction::ForcingRow { row, side, saved } => {
                solution.restore_forcing_row(row, side, self.saved_rows.get(saved))
            }
            Reduction::TightRow { row, side } => {
                if solution.row_statuses[row] != BasisStatus::Basic {
                    solution.row_statuses[row] = side;
                }
            }
            Reduction::Substitution { row, column, pivot, cost, saved } => {
                // The row stood for the column, so the column takes over its status and its multiplier.
                let reduced_cost = -pivot * std::mem::take(&mut solution.duals[row]);
                solution.reduced_costs[column] = reduced_cost;
                solution.column_statuses[column] = solution.row_statuses[row].times(-pivot);
                solution.duals[row] = (cost - solution.price(self.saved_columns.get(saved)) - reduced_cost) / pivot;
                solution.row_statuses[row] = BasisStatus::AtLower.favoured_by(solution.duals[row]);
            }
        }
    }
}
