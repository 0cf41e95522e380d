//! The presolved model as the domain and the LP hold it: minimised, and numbered without gaps.

use facetcut_index::{IndexVec, index_type};

index_type! {
    /// A variable that presolve has left.
    pub(crate) struct Column;
    /// A row that presolve has left.
    pub(crate) struct Row;
}

/// A lower or an upper bound on a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bound {
    pub(crate) column: Column,
    pub(crate) is_upper: bool,
    pub(crate) value: f64,
}

impl Bound {
    pub(crate) fn at_most(column: Column, value: f64) -> Self {
        Self { column, is_upper: true, value }
    }

    pub(crate) fn at_least(column: Column, value: f64) -> Self {
        Self { column, is_upper: false, value }
    }

    /// What holds for an integer column when this bound does not.
    pub(crate) fn negated(self) -> Self {
        Self { is_upper: !self.is_upper, value: self.value + if self.is_upper { 1.0 } else { -1.0 }, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ColumnData {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) cost: f64,
    pub(crate) is_integer: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct RowData {
    pub(crate) terms: Vec<(Column, f64)>,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    /// The violation that a solution may have.
    pub(crate) allowance: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) columns: IndexVec<Column, ColumnData>,
    pub(crate) rows: IndexVec<Row, RowData>,
}

/// A longer objective with continuous variables would be scanned after each change, and almost never deduce anything.
const MAX_MIXED_OBJECTIVE: usize = 30;

/// It must be finite for the domain to keep the side, and leaves room to subtract an activity.
const IDLE_SIDE: f64 = f64::MAX / 4.0;

impl Program {
    /// Appends the objective as a row that does not bind yet, if it is worth propagating. Returns whether it has.
    pub(crate) fn push_objective(&mut self) -> bool {
        let priced = self.columns.enumerate().filter(|(_, data)| data.cost != 0.0);
        let terms: Vec<_> = priced.map(|(column, data)| (column, data.cost)).collect();
        let is_pure = terms.iter().all(|&(column, _)| self.columns[column].is_integer);
        let is_worthwhile = !terms.is_empty() && (is_pure || terms.len() <= MAX_MIXED_OBJECTIVE);
        if is_worthwhile {
            self.rows.push(RowData { terms, lower: f64::NEG_INFINITY, upper: IDLE_SIDE, allowance: 0.0 });
        }
        is_worthwhile
    }
}

#[cfg(test)]
impl Program {
    /// Integer columns from 0 to `upper`, with the rows `terms <= side`.
    pub(crate) fn of_integers(count: usize, upper: f64, rows: &[(&[(usize, f64)], f64)]) -> Self {
        use facetcut_index::Idx;
        let row = |&(terms, side): &(&[(usize, f64)], f64)| RowData {
            terms: terms.iter().map(|&(column, coefficient)| (Column::new(column), coefficient)).collect(),
            lower: f64::NEG_INFINITY,
            upper: side,
            allowance: crate::tolerance::FEASIBILITY,
        };
        let column = ColumnData { lower: 0.0, upper, cost: 0.0, is_integer: true };
        Self { columns: IndexVec::filled(count, column), rows: rows.iter().map(row).collect() }
    }
}
