//! Undoes the reductions, last first, on a basis and its duals. The primal values are not needed: the basis implies
//! them. A removed row is basic with a zero dual unless a reduction says otherwise.

use super::shrinking::Shrinking;
use crate::problem::Interval;
use crate::sparse::Entry;
use crate::{BasisStatus, Lp};

/// `saved` is the index of a copy of the row or column concerned.
#[derive(Clone, Copy)]
pub(super) enum Reduction {
    FixedColumn { column: usize, side: BasisStatus, cost: f64, saved: usize },
    SingletonRow { row: usize, column: usize, value: f64, gave_lower: bool, gave_upper: bool },
    ForcingRow { row: usize, side: BasisStatus, saved: usize },
    TightRow { row: usize, side: BasisStatus },
    Substitution { row: usize, column: usize, pivot: f64, cost: f64, saved: usize },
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
    pub(super) column_statuses: Vec<BasisStatus>,
    pub(super) row_statuses: Vec<BasisStatus>,
    reduced_costs: Vec<f64>,
    duals: Vec<f64>,
}

impl DualSolution {
    fn price(&self, column: &[Entry]) -> f64 {
        column.iter().map(|entry| entry.value() * self.duals[entry.index()]).sum()
    }

    /// Makes a column basic and a row nonbasic, by moving the column's reduced cost into the row's dual.
    fn trade(&mut self, column: usize, row: usize, value: f64, side: BasisStatus) {
        self.duals[row] = std::mem::take(&mut self.reduced_costs[column]) / value;
        self.column_statuses[column] = BasisStatus::Basic;
        self.row_statuses[row] = side;
    }

    /// The least dual of the right sign that gives every column of the row a reduced cost that suits its bound.
    fn restore_forcing_row(&mut self, row: usize, side: BasisStatus, terms: &[Entry]) {
        let sign = if side == BasisStatus::AtLower { 1.0 } else { -1.0 };
        let need = |term: &Entry| sign * self.reduced_costs[term.index()] / term.value();
        let neediest = terms.iter().filter(|term| need(term) > 0.0).max_by(|a, b| need(a).total_cmp(&need(b)));
        for term in terms {
            self.column_statuses[term.index()] = side.times(-term.value());
        }
        if let Some((column, value)) = neediest.map(|term| term.pair()) {
            self.trade(column, row, value, side);
            for term in terms.iter().filter(|term| term.index() != column) {
                self.reduced_costs[term.index()] -= term.value() * self.duals[row];
            }
        }
    }
}

impl Shrinking {
    pub(super) fn postsolve(self, mut reduced: Lp) -> DualSolution {
        let (num_columns, num_rows) = (self.costs.len(), self.rows.bounds.len());
        let mut solution = DualSolution {
            column_statuses: vec![BasisStatus::AtLower; num_columns],
            row_statuses: vec![BasisStatus::Basic; num_rows],
            reduced_costs: vec![0.0; num_columns],
            duals: vec![0.0; num_rows],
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
        self.reductions.iter().rev().for_each(|&reduction| self.undo(reduction, &mut solution));
        solution
    }

    fn undo(&self, reduction: Reduction, solution: &mut DualSolution) {
        match reduction {
            Reduction::FixedColumn { column, side, cost, saved } => {
                let reduced_cost = cost - solution.price(self.saved.get(saved));
                let was_fixed = self.columns.bounds[column].width() <= 0.0;
                solution.reduced_costs[column] = reduced_cost;
                solution.column_statuses[column] = if was_fixed { side.favoured_by(reduced_cost) } else { side };
            }
            Reduction::SingletonRow { row, column, value, gave_lower, gave_upper } => {
                let status = solution.column_statuses[column];
                if status == BasisStatus::AtLower && gave_lower || status == BasisStatus::AtUpper && gave_upper {
                    solution.trade(column, row, value, status.times(value));
                }
            }
            Reduction::ForcingRow { row, side, saved } => {
                solution.restore_forcing_row(row, side, self.saved.get(saved))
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
                solution.duals[row] = (cost - solution.price(self.saved.get(saved)) - reduced_cost) / pivot;
                solution.row_statuses[row] = BasisStatus::AtLower.favoured_by(solution.duals[row]);
            }
        }
    }
}
