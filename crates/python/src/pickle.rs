//! Models and terms as plain values that `pickle` can store. Variables are stated by their positions.

use facetcut::{Constraint, Model, Sense, Var, sum};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::store::{add_column, add_row};

/// The version of [`ModelState`]. Every earlier one must still be read.
const SCHEMA: u32 = 1;

pub(crate) type Terms = Vec<(usize, f64)>;

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ModelState {
    schema: u32,
    /// The name, the bounds, whether it is integer, and the priority.
    columns: Vec<(String, (f64, f64), bool, i32)>,
    /// The name, the lower side, the terms and the upper side.
    rows: Vec<(Option<String>, f64, Terms, f64)>,
    gubs: Vec<Vec<usize>>,
    maximize: bool,
    objective: Terms,
    constant: f64,
}

pub(crate) fn plain_terms(terms: &[(Var, f64)]) -> Terms {
    terms.iter().map(|&(var, coefficient)| (var.index(), coefficient)).collect()
}

pub(crate) fn var_at(vars: &[Var], index: usize) -> PyResult<Var> {
    vars.get(index).copied().ok_or_else(|| PyValueError::new_err(format!("the model has no variable number {index}")))
}

pub(crate) fn terms_in(vars: &[Var], terms: &Terms) -> PyResult<Vec<(Var, f64)>> {
    terms.iter().map(|&(index, coefficient)| Ok((var_at(vars, index)?, coefficient))).collect()
}

pub(crate) fn state_of(model: &Model) -> ModelState {
    let column = |var| (model.name(var).to_owned(), model.bounds(var), model.is_integer(var), model.priority(var));
    let row = |(position, row): (usize, &Constraint)| {
        (model.row_name(position).map(str::to_owned), row.lower(), plain_terms(row.terms()), row.upper())
    };
    ModelState {
        schema: SCHEMA,
        columns: model.vars().map(column).collect(),
        rows: model.rows().iter().enumerate().map(row).collect(),
        gubs: model.gubs().iter().map(|gub| gub.iter().map(|var| var.index()).collect()).collect(),
        maximize: model.sense() == Sense::Maximize,
        objective: plain_terms(model.objective_terms()),
        constant: model.objective_constant(),
    }
}

pub(crate) fn model_from(state: &Bound<PyAny>) -> PyResult<Model> {
    let schema: u32 = state.get_item("schema")?.extract()?;
    if schema != SCHEMA {
        let cause = format!("the pickled model has schema {schema}, and this version reads schema {SCHEMA}");
        return Err(PyValueError::new_err(cause));
    }
    let state: ModelState = state.extract()?;
    let mut model = Model::new();
    for (name, bounds, integer, priority) in state.columns {
        let var = add_column(&mut model, name, bounds, integer);
        model.set_priority(var, priority);
    }
    let vars: Vec<_> = model.vars().collect();
    let members = |gub: Vec<usize>| gub.into_iter().map(|index| var_at(&vars, index)).collect();
    let gubs: Vec<Vec<Var>> = state.gubs.into_iter().map(members).collect::<PyResult<_>>()?;
    let mut gubs = gubs.into_iter().peekable();
    for (name, lower, terms, upper) in state.rows {
        // A GUB brings its own row, which must keep its place among the others.
        let row = Constraint::new(terms_in(&vars, &terms)?, lower, upper);
        match gubs.next_if(|gub| name.is_none() && sum(gub).equals(1) == row) {
            Some(gub) => model.add_gub(gub),
            None => add_row(&mut model, name, row),
        }
    }
    let sense = if state.maximize { Sense::Maximize } else { Sense::Minimize };
    model.set_objective(sense, sum(terms_in(&vars, &state.objective)?) + state.constant);
    Ok(model)
}
