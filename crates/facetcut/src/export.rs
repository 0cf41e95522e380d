//! From a method to its model, and from a model to the data that the file writers take.

use facetcut_engine::{Model, Sense};
use facetcut_formats::{Column, LinearProgram, Row};
use facetcut_study::{CutSelection, Error, Instance, Purpose, Settings};

/// The whole model of the settings' method. If they name cut families, the cuts of the last root LP are added as rows.
///
/// # Errors
/// If the method has no model, or one that is too large or whose lazy rows cannot be listed.
pub fn export_model(instance: &dyn Instance, settings: &Settings) -> Result<Model, Error> {
    let mut formulation = instance.formulate(settings, Purpose::Export)?;
    if formulation.solver().has_lazy_constraints() {
        return Err(Error::TooLarge(format!(
            "the model of method {} has rows that are only generated when violated, and a file without them would have \
             another optimum; export another method",
            settings.method
        )));
    }
    if settings.cuts != CutSelection::OfMethod && settings.cuts != CutSelection::Only(Vec::new()) {
        formulation = formulation.configure(settings)?;
        for cut in formulation.solver().root()?.cuts {
            formulation.solver().model_mut().add_named(cut.family, cut.constraint);
        }
    }
    Ok(std::mem::take(formulation.solver().model_mut()))
}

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
