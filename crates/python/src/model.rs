//! A user's model. Solutions are keyed by the variables' names, so no two may be equal.

use std::collections::HashSet;
use std::sync::Mutex;

use facetcut::Sense;
use facetcut::formats::{Parsed, Source};
use facetcut::problems::Mip;
use facetcut::study::{Entry, Error, Instance, Problem, ProblemOption, ProblemOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::expr::{Constraint, Operand, Shared, Var};
use crate::lock;

/// A mixed-integer linear program.
#[pyclass(frozen, subclass, module = "facetcut._native")]
#[derive(Default)]
pub(crate) struct Model {
    pub(crate) shared: Shared,
    names: Mutex<HashSet<String>>,
}

impl Model {
    fn claim(&self, name: Option<String>) -> PyResult<String> {
        let mut names = lock(&self.names);
        let unused = || (names.len()..).map(|number| format!("x{number}")).find(|name| !names.contains(name));
        let name = name.or_else(unused).expect("the numbers never end");
        if names.insert(name.clone()) {
            Ok(name)
        } else {
            Err(PyValueError::new_err(format!("the model already has a variable named {name}")))
        }
    }

    fn set_objective(&self, sense: Sense, Operand(objective): Operand) -> PyResult<()> {
        objective.owner.require(&self.shared)?;
        lock(&self.shared).set_objective(sense, objective.inner);
        Ok(())
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Adds a variable that is 0 or 1.
    #[pyo3(signature = (name = None))]
    fn binary(&self, py: Python, name: Option<String>) -> PyResult<Py<Var>> {
        self.integer(py, name, 0.0, 1.0)
    }

    /// Adds an integer variable.
    #[pyo3(signature = (name = None, lower = 0.0, upper = f64::INFINITY))]
    fn integer(&self, py: Python, name: Option<String>, lower: f64, upper: f64) -> PyResult<Py<Var>> {
        let var = lock(&self.shared).integer(self.claim(name)?, lower, upper);
        Var::of(py, &self.shared, var)
    }

    /// Adds a continuous variable.
    #[pyo3(signature = (name = None, lower = 0.0, upper = f64::INFINITY))]
    fn continuous(&self, py: Python, name: Option<String>, lower: f64, upper: f64) -> PyResult<Py<Var>> {
        let var = lock(&self.shared).continuous(self.claim(name)?, lower, upper);
        Var::of(py, &self.shared, var)
    }

    /// Adds a row.
    #[pyo3(signature = (row, name = None))]
    fn add(&self, row: &Constraint, name: Option<String>) -> PyResult<()> {
        let row = row.row_of(&self.shared)?;
        match name {
            Some(name) => lock(&self.shared).add_named(name, row),
            None => lock(&self.shared).add(row),
        }
        Ok(())
    }

    /// Adds the row that exactly one of these binary variables is 1. The tree branches on it by splitting their order.
    fn add_gub(&self, variables: &Bound<PyAny>) -> PyResult<()> {
        let own = |item: PyResult<Bound<PyAny>>| {
            let var = item?.cast_into::<Var>()?;
            var.as_super().get().owner.require(&self.shared).map(|()| var.get().inner)
        };
        let vars: Vec<_> = variables.try_iter()?.map(own).collect::<PyResult<_>>()?;
        lock(&self.shared).add_gub(vars);
        Ok(())
    }

    /// Replaces the objective by one to minimise.
    fn minimize(&self, objective: Operand) -> PyResult<()> {
        self.set_objective(Sense::Minimize, objective)
    }

    /// Replaces the objective by one to maximise.
    fn maximize(&self, objective: Operand) -> PyResult<()> {
        self.set_objective(Sense::Maximize, objective)
    }

    /// The variables, in the order in which they were added.
    fn variables(&self, py: Python) -> PyResult<Vec<Py<Var>>> {
        variables_of(py, &self.shared)
    }
}

pub(crate) fn variables_of(py: Python, model: &Shared) -> PyResult<Vec<Py<Var>>> {
    let vars = lock(model).vars();
    vars.map(|var| Var::of(py, model, var)).collect()
}

/// The problem `mip`, whose one instance is this model.
pub(crate) struct OwnModel(pub(crate) facetcut::Model);

impl Problem for OwnModel {
    fn entry(&self) -> Entry {
        Mip.entry()
    }

    fn methods(&self) -> Vec<Entry> {
        Mip.methods()
    }

    fn options(&self) -> Vec<ProblemOption> {
        Mip.options()
    }

    fn read(&self, _: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        Ok(Parsed { value: Mip::instance("model", self.0.clone(), options), warnings: Vec::new() })
    }
}
