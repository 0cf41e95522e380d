//! From a model to the file that states it.

use facetcut_engine::{Model, Sense};
use facetcut_formats::{Column, LinearProgram, ProgramFormat, Row, Source, write_linear_program};

/// A model as plain data, for [`write_linear_program`].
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

/// The MPS file that `export` would write for a model.
pub fn to_mps(model: &Model, name: &str) -> Source {
    let mut text = Vec::new();
    write_linear_program(&to_linear_program(model, name), ProgramFormat::Mps, &mut text)
        .expect("a vector takes any bytes");
    Source::from_text(name, String::from_utf8_lossy(&text))
}
