//! The data of a model, which Python's `Model` and all of its expressions share.
//!
//! Solutions are keyed by the variables' names, so no two may be equal.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use facetcut::formats::{LinearProgram, ProgramFormat, write_linear_program};
use facetcut::{Model, Sense, to_linear_program};
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;

use crate::array::Exprs;
use crate::constraint::{Constraint, Constraints};
use crate::expr::{Expr, Operand, Var};
use crate::{lock, pickle};

/// A model with an index of its variables. No Python code may run while this is locked.
#[derive(Clone, Default)]
pub(crate) struct Contents {
    pub(crate) model: Model,
    pub(crate) vars: Vec<facetcut::Var>,
    by_name: HashMap<String, facetcut::Var>,
}

impl Contents {
    pub(crate) fn of(model: Model) -> Self {
        let vars: Vec<_> = model.vars().collect();
        let by_name = vars.iter().map(|&var| (model.name(var).to_owned(), var)).collect();
        Self { model, vars, by_name }
    }

    /// The variables alone, for plug-ins to write in. The rows may be very many.
    pub(crate) fn with_variables_of(whole: &Model) -> Self {
        let mut model = Model::new();
        for var in whole.vars() {
            add_column(&mut model, whole.name(var).to_owned(), whole.bounds(var), whole.is_integer(var));
        }
        Self::of(model)
    }

    pub(crate) fn find(&self, name: &str) -> PyResult<facetcut::Var> {
        let missing = || PyKeyError::new_err(format!("the model has no variable '{name}'"));
        self.by_name.get(name).copied().ok_or_else(missing)
    }

    fn require_unused(&self, name: &str) -> PyResult<()> {
        if self.by_name.contains_key(name) {
            return Err(PyValueError::new_err(format!("the model already has a variable named {name}")));
        }
        Ok(())
    }

    fn add_variable(&mut self, name: Option<String>, bounds: (f64, f64), integer: bool) -> facetcut::Var {
        let mut numbered = (self.vars.len()..).map(|number| format!("x{number}"));
        let name = name.or_else(|| numbered.find(|name| !self.by_name.contains_key(name)));
        let name = name.expect("the numbers never end");
        let var = add_column(&mut self.model, name.clone(), bounds, integer);
        self.vars.push(var);
        self.by_name.insert(name, var);
        var
    }
}

pub(crate) fn add_column(model: &mut Model, name: String, (lower, upper): (f64, f64), integer: bool) -> facetcut::Var {
    if integer { model.integer(name, lower, upper) } else { model.continuous(name, lower, upper) }
}

pub(crate) fn add_row(model: &mut Model, name: Option<String>, row: facetcut::Constraint) {
    match name {
        Some(name) => model.add_named(name, row),
        None => model.add(row),
    }
}

/// The name of an array's entry, such as `x[2,0]`, from its position in row-major order.
fn entry_name(stem: &str, shape: &[usize], mut position: usize) -> String {
    let mut indices = Vec::new();
    for &length in shape.iter().rev() {
        indices.push((position % length).to_string());
        position /= length;
    }
    indices.reverse();
    format!("{stem}[{}]", indices.join(","))
}

/// A handle on a [`Store`] that any thread can clone. Being one Python object, a store is pickled once however many
/// variables refer to it.
#[derive(Clone)]
pub(crate) struct Shared(Arc<Py<Store>>);

impl Shared {
    pub(crate) fn new(py: Python, contents: Contents) -> PyResult<Self> {
        Ok(Self(Arc::new(Py::new(py, Store(Mutex::new(contents)))?)))
    }

    pub(crate) fn of(store: &Bound<Store>) -> Self {
        Self(Arc::new(store.clone().unbind()))
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Contents> {
        lock(&self.0.get().0)
    }

    pub(crate) fn address(&self) -> usize {
        self.0.as_ptr() as usize
    }

    pub(crate) fn object<'py>(&self, py: Python<'py>) -> Bound<'py, Store> {
        self.0.bind(py).clone()
    }

    pub(crate) fn variables(&self, py: Python) -> PyResult<Vec<Py<Var>>> {
        let vars = self.lock().vars.clone();
        vars.into_iter().map(|var| Var::of(py, self, var)).collect()
    }
}

impl<'py> FromPyObject<'_, 'py> for Shared {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self::of(&*object.cast::<Store>()?))
    }
}

#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Store(Mutex<Contents>);

#[pymethods]
impl Store {
    #[new]
    #[pyo3(signature = (state = None))]
    fn new(state: Option<&Bound<PyAny>>) -> PyResult<Self> {
        let model = state.map(pickle::model_from).transpose()?.unwrap_or_default();
        Ok(Self(Mutex::new(Contents::of(model))))
    }

    fn __getnewargs__(&self) -> (pickle::ModelState,) {
        (pickle::state_of(&lock(&self.0).model),)
    }

    fn __deepcopy__(&self, _memo: &Bound<PyAny>) -> Self {
        Self(Mutex::new(lock(&self.0).clone()))
    }

    fn has_variable(&self, name: &str) -> bool {
        lock(&self.0).by_name.contains_key(name)
    }

    fn add_variable(slf: &Bound<Self>, name: Option<String>, bounds: (f64, f64), integer: bool) -> PyResult<Py<Var>> {
        let shared = Shared::of(slf);
        let mut contents = shared.lock();
        name.iter().try_for_each(|name| contents.require_unused(name))?;
        let var = contents.add_variable(name, bounds, integer);
        drop(contents);
        Var::of(slf.py(), &shared, var)
    }

    /// Adds a variable for each of these positions in an array of this shape, or none if a name is taken.
    fn add_variables(
        slf: &Bound<Self>,
        stem: Option<&str>,
        shape: Vec<usize>,
        positions: Vec<usize>,
        lower: Vec<f64>,
        upper: Vec<f64>,
        integer: bool,
    ) -> PyResult<Exprs> {
        let shared = Shared::of(slf);
        let mut contents = shared.lock();
        let names: Vec<_> = positions.iter().map(|&at| stem.map(|stem| entry_name(stem, &shape, at))).collect();
        names.iter().flatten().try_for_each(|name| contents.require_unused(name))?;
        let mut exprs = Exprs::of(&shared);
        for (name, bounds) in names.into_iter().zip(lower.into_iter().zip(upper)) {
            exprs.push([(contents.add_variable(name, bounds, integer), 1.0)], 0.0);
        }
        Ok(exprs)
    }

    /// Returns the row's position.
    fn add_row(slf: &Bound<Self>, row: &Constraint, name: Option<String>) -> PyResult<usize> {
        let shared = Shared::of(slf);
        let row = row.row_of(&shared)?;
        let model = &mut shared.lock().model;
        add_row(model, name, row);
        Ok(model.rows().len() - 1)
    }

    /// Returns the first row's position.
    fn add_rows(slf: &Bound<Self>, block: &Constraints, stem: Option<&str>) -> PyResult<usize> {
        let shared = Shared::of(slf);
        let rows = block.rows_of(&shared)?;
        let model = &mut shared.lock().model;
        let first = model.rows().len();
        for (position, row) in rows.iter().enumerate() {
            add_row(model, stem.map(|stem| entry_name(stem, &block.shape, position)), row.clone());
        }
        Ok(first)
    }

    fn add_gub(slf: &Bound<Self>, variables: Vec<PyRef<Var>>) -> PyResult<()> {
        let shared = Shared::of(slf);
        let vars: Vec<_> = variables.iter().map(|var| var.within(&shared)).collect::<PyResult<_>>()?;
        shared.lock().model.add_gub(vars);
        Ok(())
    }

    fn set_objective(slf: &Bound<Self>, maximize: bool, objective: Operand) -> PyResult<()> {
        let (shared, Operand(objective)) = (Shared::of(slf), objective);
        objective.owner.require(&shared)?;
        let sense = if maximize { Sense::Maximize } else { Sense::Minimize };
        shared.lock().model.set_objective(sense, objective.inner);
        Ok(())
    }

    fn set_bounds(slf: &Bound<Self>, var: &Var, lower: f64, upper: f64) -> PyResult<()> {
        let var = var.within(&Shared::of(slf))?;
        lock(&slf.get().0).model.set_bounds(var, lower, upper);
        Ok(())
    }

    fn set_priority(slf: &Bound<Self>, var: &Var, priority: i32) -> PyResult<()> {
        let var = var.within(&Shared::of(slf))?;
        lock(&slf.get().0).model.set_priority(var, priority);
        Ok(())
    }

    fn variables(slf: &Bound<Self>) -> PyResult<Vec<Py<Var>>> {
        Shared::of(slf).variables(slf.py())
    }

    fn variable(slf: &Bound<Self>, name: &str) -> PyResult<Py<Var>> {
        let var = lock(&slf.get().0).find(name)?;
        Var::of(slf.py(), &Shared::of(slf), var)
    }

    fn rows(slf: &Bound<Self>) -> Vec<Constraint> {
        let shared = Shared::of(slf);
        shared.lock().model.rows().iter().map(|row| Constraint::of(&shared, row.clone())).collect()
    }

    fn row_names(&self) -> Vec<Option<String>> {
        let model = &lock(&self.0).model;
        (0..model.rows().len()).map(|row| model.row_name(row).map(str::to_owned)).collect()
    }

    fn objective(slf: &Bound<Self>) -> Expr {
        let shared = Shared::of(slf);
        let model = &shared.lock().model;
        Expr::of(&shared, facetcut::sum(model.objective_terms().iter().copied()) + model.objective_constant())
    }

    fn maximizes(&self) -> bool {
        lock(&self.0).model.sense() == Sense::Maximize
    }

    /// The variables, rows and nonzeros.
    fn size(&self) -> (usize, usize, usize) {
        let model = &lock(&self.0).model;
        (model.num_vars(), model.rows().len(), model.rows().iter().map(|row| row.terms().len()).sum())
    }

    /// The content of an MPS or LP file.
    fn to_file(&self, name: &str, format: &str) -> PyResult<Vec<u8>> {
        let format = format.parse::<ProgramFormat>().map_err(|error| PyValueError::new_err(error.to_string()))?;
        let mut content = Vec::new();
        let program = to_linear_program(&lock(&self.0).model, name);
        if let Some(name) = first_defect(&program) {
            return Err(PyValueError::new_err(format!("{name} holds a value that is not a finite number")));
        }
        write_linear_program(&program, format, &mut content)?;
        Ok(content)
    }
}

/// The name of a column or row that no file can state.
fn first_defect(program: &LinearProgram) -> Option<&str> {
    let is_range = |lower: f64, upper: f64| lower < f64::INFINITY && upper > f64::NEG_INFINITY;
    let column =
        program.columns.iter().find(|column| !(is_range(column.lower, column.upper) && column.cost.is_finite()));
    let row = program.rows.iter().find(|row| {
        !(is_range(row.lower, row.upper) && row.terms.iter().all(|(_, coefficient)| coefficient.is_finite()))
    });
    let objective = (!program.objective_constant.is_finite()).then_some("the objective");
    column.map(|column| &*column.name).or(row.map(|row| &*row.name)).or(objective)
}
