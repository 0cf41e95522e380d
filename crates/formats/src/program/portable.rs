//! A program restated in the part of MPS and LP on which HiGHS, SCIP and GLPK agree.
//!
//! GLPK refuses a constant in an LP file's objective, and gives the one in an MPS file the opposite sign to all others.
//! It also refuses an LP file without a row, crossed bounds, and fractional bounds on an integer.

use super::number::add_to;
use super::{Column, LinearProgram, Number, ProgramFormat, Row};

/// A column that is fixed at 1, and whose cost is the objective's constant.
const CONSTANT_COLUMN: &str = "objective_constant";

/// A row that always holds, in an LP file that would have none.
const EMPTY_ROW: &str = "no_constraint";

/// A bound this close to a whole number is that number, as it is to the solvers.
const INTEGRALITY: f64 = 1e-6;

pub(super) struct Portable<'a> {
    pub(super) name: &'a str,
    pub(super) maximize: bool,
    /// At least one.
    pub(super) columns: Vec<Column>,
    own_rows: &'a [Row],
    added_rows: Vec<Row>,
}

impl<'a> Portable<'a> {
    pub(super) fn new(program: &'a LinearProgram, format: ProgramFormat) -> Self {
        let (mut columns, mut added_rows) = (program.columns.clone(), Vec::new());
        for (index, column) in columns.iter_mut().enumerate() {
            if column.integer {
                column.lower = (column.lower - INTEGRALITY).ceil();
                column.upper = (column.upper + INTEGRALITY).floor();
            }
            if column.lower > column.upper {
                let name = format!("{}_upper", column.name);
                added_rows.push(Row::new(name, f64::NEG_INFINITY, vec![(index, 1.0)], column.upper));
                column.upper = f64::INFINITY;
            }
        }
        if program.objective_constant != 0.0 || columns.is_empty() {
            columns.push(Column { cost: program.objective_constant, ..constant_column() });
        }
        let is_bounded = |row: &Row| row.lower.is_finite() || row.upper.is_finite();
        if format == ProgramFormat::Lp && !program.rows.iter().chain(&added_rows).any(is_bounded) {
            added_rows.push(empty_row());
        }
        Self { name: &program.name, maximize: program.maximize, columns, own_rows: &program.rows, added_rows }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &Row> {
        self.own_rows.iter().chain(&self.added_rows)
    }
}

fn constant_column<N: Number>() -> Column<N> {
    Column { lower: N::of(1.0), upper: N::of(1.0), ..Column::named(CONSTANT_COLUMN) }
}

fn empty_row<N: Number>() -> Row<N> {
    Row { lower: N::default(), ..Row::free(EMPTY_ROW, Vec::new()) }
}

impl<N: Number> LinearProgram<N> {
    /// Takes out the column that a written file has for the objective's constant, and the row that stands for none. No
    /// solution's value changes.
    #[must_use]
    pub fn without_stand_ins(mut self) -> Self {
        if self.rows == [empty_row()] {
            self.rows.clear();
        }
        let last = self.columns.len().wrapping_sub(1);
        let is_constant = |column: &mut Column<N>| {
            *column == Column { cost: column.cost.clone(), ..constant_column() }
                && self.rows.iter().all(|row| row.terms.last().is_none_or(|&(index, _)| index != last))
        };
        if let Some(column) = self.columns.pop_if(is_constant) {
            add_to(&mut self.objective_constant, column.cost);
        }
        self
    }
}
