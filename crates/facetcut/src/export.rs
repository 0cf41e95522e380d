//! From the engine's model to the data that the file writers take.

use facetcut_engine::{Model, Sense};
use facetcut_formats::{Column, LinearProgram, Row};

/// A model as plain data, for [`write_linear_program`](facetcut_formats::write_linear_program).
pub fn to_linear_program(model: &Model, name: &str) -> LinearProgram {
    let mut program = LinearProgram::default();
    program.name = name.to_owned();
    program.maximize = model.sense() == Sense::Maximize;
    program.objective_constant = model.objective_constant();
    for var in model.vars() {
        let mut column = Column::new(model.name(var));
        (column.lower, column.upper) = model.bounds(var);
        column.integer = model.is_integer(var);
        program.columns.push(column);
    }
    for &(var, cost) in model.objective_terms() {
        program.columns[var.index()].cost = cost;
    }
    for (position, row) in model.rows().iter().enumerate() {
        let name = model.row_name(position).map_or_else(|| format!("r{}", position + 1), str::to_owned);
        let terms = row.terms().iter().map(|&(var, coefficient)| (var.index(), coefficient)).collect();
        program.rows.push(Row::new(name, row.lower(), terms, row.upper()));
    }
    program
}
