//! A linear program together with the state of its solver.

use crate::index::{Col, Idx};
use crate::matrix::Nonzero;
use crate::problem::{Interval, Problem};
use crate::scaling::Effort;
use crate::simplex::Simplex;
use crate::solution::Solution;
use crate::sparse::Footprint;
use crate::{Column, Limits, Probe, Rows, Statistics, Status};

/// The method with which a solve begins. The other one may still clean up after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The dual method, unless the start is feasible or nearly so and is not dual feasible.
    #[default]
    Automatic,
    /// The dual simplex method.
    Dual,
    /// The primal simplex method.
    Primal,
}

/// A linear program that keeps its basis from one solve to the next.
///
/// Methods panic if given a column, row or position that does not exist, or a slice of the wrong length.
#[derive(Clone, Debug)]
pub struct Lp {
    pub(crate) simplex: Simplex,
    pub(crate) solution: Solution,
}

impl Lp {
    /// The program with these columns and rows. The columns are scaled to suit the rows given here.
    pub fn new(columns: impl IntoIterator<Item = Column>, rows: &Rows) -> Self {
        Self::scaled(&columns.into_iter().collect::<Vec<_>>(), rows, Effort::Light)
    }

    fn scaled(columns: &[Column], rows: &Rows, effort: Effort) -> Self {
        let simplex = Simplex::new(Problem::new(columns, rows, effort));
        let mut lp = Self { simplex, solution: Solution::new(columns.len()) };
        lp.add_rows(rows);
        lp
    }

    /// The same program with thorough scaling, and nothing kept of the solves but their counts.
    fn rescaled(&self) -> Self {
        let column = |column: usize| {
            let (lower, upper) = self.column_bounds(column);
            Column::new(self.cost(column), lower, upper)
        };
        let mut rows = Rows::new();
        for row in 0..self.num_rows() {
            let (lower, upper) = self.row_bounds(row);
            rows.push(lower, upper, self.row(row));
        }
        let mut lp = Self::scaled(&(0..self.num_columns()).map(column).collect::<Vec<_>>(), &rows, Effort::Thorough);
        lp.simplex.statistics = self.statistics();
        lp.simplex.statistics.rescalings += 1;
        lp
    }

    /// The number of columns.
    pub fn num_columns(&self) -> usize {
        self.simplex.problem.num_columns()
    }

    /// The number of rows.
    pub fn num_rows(&self) -> usize {
        self.simplex.problem.num_rows()
    }

    /// The number of nonzero coefficients in the rows.
    pub fn num_nonzeros(&self) -> usize {
        self.simplex.problem.matrix.num_nonzeros()
    }

    /// The heap memory held, factors and work space included.
    pub fn memory_bytes(&self) -> usize {
        self.simplex.bytes() + self.solution.bytes()
    }

    /// Appends rows. The basis and its pricing weights are kept, and the new rows are basic.
    pub fn add_rows(&mut self, rows: &Rows) {
        if !rows.is_empty() {
            self.simplex.add_rows(rows);
            self.solution.add_rows(rows);
        }
    }

    /// Removes each row whose flag is true; the others keep their order. Removing basic rows keeps an optimal basis
    /// optimal.
    pub fn remove_rows(&mut self, remove: &[bool]) {
        assert_eq!(remove.len(), self.num_rows(), "one flag is needed for each row");
        if remove.contains(&true) {
            self.simplex.remove_rows(remove);
            self.solution.remove_rows(remove);
        }
    }

    /// The lower and upper bound of a column.
    pub fn column_bounds(&self, column: usize) -> (f64, f64) {
        self.bounds(self.simplex.problem.column(column))
    }

    /// Changes the bounds of a column, in constant time; the next solve does the rest.
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.set_bounds(self.simplex.problem.column(column), lower, upper);
    }

    /// The lower and upper bound of a row.
    pub fn row_bounds(&self, row: usize) -> (f64, f64) {
        self.bounds(self.logical(row))
    }

    /// Changes the bounds of a row, in constant time; the next solve does the rest.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.set_bounds(self.logical(row), lower, upper);
    }

    /// The cost of a column.
    pub fn cost(&self, column: usize) -> f64 {
        let problem = &self.simplex.problem;
        let column = problem.column(column);
        problem.costs[column] / problem.units[column]
    }

    /// Changes the cost of a column.
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.simplex.set_unscaled_cost(self.simplex.problem.column(column), cost);
        self.solution.note_edit();
    }

    /// The (column, coefficient) pairs of a row, in no particular order.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let problem = &self.simplex.problem;
        let (terms, divisor) = (problem.matrix.row(problem.row(row)), -problem.units[self.logical(row)]);
        terms
            .iter()
            .map(Nonzero::pair)
            .map(move |(column, value)| (column.index(), value * divisor / problem.units[column]))
    }

    /// Solves from the present basis, without presolve.
    pub fn solve(&mut self, limits: &Limits) -> Status {
        self.solve_by(Algorithm::Automatic, limits)
    }

    /// As [`Lp::solve`], with a choice of method.
    pub fn solve_by(&mut self, algorithm: Algorithm, limits: &Limits) -> Status {
        let before = self.iterations();
        let mut status = self.solve_within_stated_bounds(algorithm, limits);
        if status == Status::NumericalTrouble {
            *self = self.rescaled();
            status = self.solve_within_stated_bounds(algorithm, &limits.after(self.iterations() - before));
        }
        self.solution.record(&self.simplex, status);
        status
    }

    fn solve_within_stated_bounds(&mut self, algorithm: Algorithm, limits: &Limits) -> Status {
        let before = self.iterations();
        let mut status = self.simplex.solve(algorithm, limits);
        while self.simplex.restore_huge_bounds(status) {
            status = self.simplex.solve(Algorithm::Automatic, &limits.after(self.iterations() - before));
        }
        status
    }

    /// Solves with the column bounds `(column, lower, upper)` in place, and then returns to the bounds, basis and
    /// solution from before. A series of probes with no edit between them is cheapest.
    pub fn probe(&mut self, changes: &[(usize, f64, f64)], limits: &Limits) -> Probe {
        self.simplex.probe(changes, limits)
    }

    /// The pivots of all solves and probes so far.
    pub fn iterations(&self) -> u64 {
        self.simplex.statistics.pivots()
    }

    /// Counts of the work done so far, and of the recoveries from numerical trouble.
    pub fn statistics(&self) -> Statistics {
        self.simplex.statistics
    }

    pub(crate) fn logical(&self, row: usize) -> Col {
        self.simplex.problem.matrix.logical(self.simplex.problem.row(row))
    }

    fn bounds(&self, variable: Col) -> (f64, f64) {
        let Interval { lower, upper } = self.simplex.problem.unscaled_bounds(variable);
        (lower, upper)
    }

    fn set_bounds(&mut self, variable: Col, lower: f64, upper: f64) {
        if self.bounds(variable) != (lower, upper) {
            self.simplex.set_unscaled_bounds(variable, Interval::new(lower, upper));
            self.solution.note_edit();
        }
    }
}
