//! The basis as callers see it: reading it, setting it, and its tableau.

use crate::index::{Col, Idx, IndexVec, Position};
use crate::simplex::{Simplex, State};
use crate::{Lp, tolerances};

/// Where a column or a row stands in a basis. For a row, the bounds are those of its activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum BasisStatus {
    /// In the basis.
    Basic,
    /// Nonbasic at its lower bound.
    AtLower,
    /// Nonbasic at its upper bound.
    AtUpper,
    /// Nonbasic at zero, having no bound.
    Free,
}

impl BasisStatus {
    /// The logical of a row is minus its activity, so their bounds trade places.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::AtLower => Self::AtUpper,
            Self::AtUpper => Self::AtLower,
            other => other,
        }
    }

    fn state(self) -> State {
        match self {
            Self::Basic => State::Basic,
            Self::AtLower => State::AtLower,
            Self::AtUpper => State::AtUpper,
            Self::Free => State::Free,
        }
    }
}

/// A column, or the activity of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    /// The column with this index.
    Column(usize),
    /// The activity of the row with this index.
    Row(usize),
}

/// The basis. Its positions, one for each row, hold from a solve until rows or the basis are changed.
impl Lp {
    /// Where a column stands. A fixed nonbasic column is at the bound that its reduced cost favours.
    pub fn column_status(&self, column: usize) -> BasisStatus {
        self.status_of(self.simplex.problem.column(column))
    }

    /// Where a row stands. A nonbasic equation is at the bound that its dual favours.
    pub fn row_status(&self, row: usize) -> BasisStatus {
        self.status_of(self.logical(row)).mirrored()
    }

    fn status_of(&self, variable: Col) -> BasisStatus {
        match self.simplex.states[variable] {
            State::Basic => BasisStatus::Basic,
            State::Free => BasisStatus::Free,
            State::AtUpper => BasisStatus::AtUpper,
            State::Fixed if self.simplex.reduced_costs[variable] < 0.0 => BasisStatus::AtUpper,
            State::AtLower | State::Fixed => BasisStatus::AtLower,
        }
    }

    /// Sets the basis from which the next solve starts; set the bounds first. A basis that is singular or has the wrong
    /// size is repaired, and a status that names a missing bound is replaced.
    pub fn set_basis(&mut self, columns: &[BasisStatus], rows: &[BasisStatus]) {
        assert_eq!((columns.len(), rows.len()), (self.num_columns(), self.num_rows()), "one status is needed for each");
        self.simplex.set_states(|variable| match variable.index().checked_sub(columns.len()) {
            None => columns[variable.index()].state(),
            Some(row) => rows[row].mirrored().state(),
        });
    }

    /// Builds a basis from a value for each column. A feasible vertex is reproduced exactly, and the next solve runs
    /// the primal method from it; any other point gives a basis nearby.
    pub fn set_start_point(&mut self, point: &[f64]) {
        assert_eq!(point.len(), self.num_columns(), "one value is needed for each column");
        let problem = &self.simplex.problem;
        let mut values: IndexVec<Col, f64> =
            point.iter().zip(&problem.units).map(|(value, unit)| value / unit).collect();
        for row in problem.matrix.rows() {
            values.push(-problem.matrix.activity(row, &values));
        }
        self.simplex.crash_from(&values);
    }

    /// The variable in a position of the basis.
    pub fn basic_variable(&self, position: usize) -> Variable {
        let variable = self.simplex.basic_variables[self.position(position)].index();
        variable.checked_sub(self.num_columns()).map_or(Variable::Column(variable), Variable::Row)
    }

    /// Writes the (row, multiplier) pairs `y` for which `y'Ax - y'r = 0` is the tableau row of a position, where `r`
    /// holds the rows' activities. The basic variable has the coefficient 1 in it.
    pub fn basis_inverse_row(&mut self, position: usize, multipliers: &mut Vec<(usize, f64)>) {
        let position = self.position(position);
        self.simplex.prepare_inverse_row(position);
        let Simplex { problem, basic_variables, inverse_row, .. } = &self.simplex;
        let basic_unit = problem.units[basic_variables[position]];
        multipliers.clear();
        for (row, value) in inverse_row.iter().map(|entry| entry.pair()) {
            multipliers.push((row.index(), value * (-basic_unit / problem.units[problem.matrix.logical(row)])));
        }
    }

    fn position(&self, position: usize) -> Position {
        assert!(position < self.simplex.basic_variables.len(), "the basis has no position {position}");
        Position::new(position)
    }

    /// Writes the nonbasic terms of the tableau row `basic variable + sum of terms = 0`.
    pub fn tableau_row(&mut self, position: usize, terms: &mut Vec<(Variable, f64)>) {
        let mut multipliers = Vec::new();
        self.basis_inverse_row(position, &mut multipliers);
        let mut products: Vec<(usize, f64)> = Vec::new();
        for &(row, multiplier) in &multipliers {
            products.extend(self.row(row).map(|(column, value)| (column, multiplier * value)));
        }
        products.sort_by_key(|&(column, _)| column);
        terms.clear();
        for run in products.chunk_by(|first, second| first.0 == second.0) {
            let (column, sum) = (run[0].0, run.iter().map(|&(_, product)| product).sum::<f64>());
            if sum.abs() > tolerances::DROP && self.column_status(column) != BasisStatus::Basic {
                terms.push((Variable::Column(column), sum));
            }
        }
        multipliers.retain(|&(row, _)| self.row_status(row) != BasisStatus::Basic);
        terms.extend(multipliers.into_iter().map(|(row, multiplier)| (Variable::Row(row), -multiplier)));
    }
}
