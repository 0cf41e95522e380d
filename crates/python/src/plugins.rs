//! Python's functions as the engine's plug-ins.
//!
//! The first exception in any of them stops the run. No function is called after it, and the run's result is dropped,
//! since a lazy constraint may have been passed over.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use facetcut::json::{self, Value};
use facetcut::lab::Extension;
use facetcut::study::{Entry, Formulation, Instance, Settings};
use facetcut::{Cuts, heuristic, lazy_constraint, separator};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::expr::{Constraint, Operand, Shared};
use crate::model::{Model, variables_of};
use crate::{lock, studies};

/// An LP solution or a candidate solution. `point[x]` is the value of a variable or an expression.
#[pyclass(frozen, module = "facetcut")]
pub(crate) struct Point {
    model: Shared,
    values: Vec<f64>,
    /// The depth of the node; 0 at the root.
    #[pyo3(get)]
    depth: usize,
    /// The rounds of cuts that the node has had.
    #[pyo3(get)]
    round: usize,
    /// The model's variables. It is the same object at every point of one model.
    #[pyo3(get)]
    variables: Py<PyAny>,
}

#[pymethods]
impl Point {
    #[staticmethod]
    fn _of(py: Python, model: &Model, values: Vec<f64>) -> Self {
        Self { model: model.shared.clone(), values, depth: 0, round: 0, variables: py.None() }
    }

    fn __getitem__(&self, key: Operand) -> PyResult<f64> {
        let Operand(expr) = key;
        expr.owner.require(&self.model)?;
        if expr.inner.terms().iter().any(|(var, _)| var.index() >= self.values.len()) {
            return Err(PyValueError::new_err("a variable was added to the model after the run began"));
        }
        Ok(expr.inner.value(&self.values))
    }
}

/// Ends a run early, at Ctrl-C or at an exception.
#[derive(Default)]
pub(crate) struct Brake {
    pub(crate) stop: Arc<AtomicBool>,
    pub(crate) exception: Mutex<Option<PyErr>>,
}

impl Brake {
    fn guard<T>(&self, call: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        if lock(&self.exception).is_some() {
            return None;
        }
        let keep = |exception| {
            lock(&self.exception).get_or_insert(exception);
            self.stop.store(true, Ordering::Relaxed);
        };
        Python::attach(call).map_err(keep).ok()
    }
}

type Named = (String, Py<PyAny>);

/// The fields of the Python class of the same name.
#[derive(FromPyObject)]
pub(crate) struct Plugins {
    separators: Vec<Named>,
    lazy_constraints: Vec<Named>,
    /// Each yields solutions as JSON.
    heuristics: Vec<Named>,
    /// Makes `Point.variables` from the list of variables and the study's own.
    bind: Py<PyAny>,
    /// Hears of a heuristic's candidate that is no solution.
    refuse: Py<PyAny>,
}

pub(crate) struct PythonExtension {
    pub(crate) plugins: Arc<Plugins>,
    pub(crate) brake: Arc<Brake>,
    /// The user's own model, if that is the instance.
    pub(crate) model: Option<Shared>,
    pub(crate) method: String,
}

/// The plug-ins' view of one model.
#[derive(Clone)]
struct Binding {
    plugins: Arc<Plugins>,
    brake: Arc<Brake>,
    model: Shared,
    variables: Arc<Py<PyAny>>,
}

impl Binding {
    /// Calls a function at the point, and hands on each item that it yields or returns.
    fn call(&self, function: &Py<PyAny>, point: &facetcut::Point, mut take: impl FnMut(Bound<PyAny>) -> PyResult<()>) {
        self.brake.guard(|py| {
            let (model, values, variables) =
                (self.model.clone(), point.values().to_vec(), self.variables.clone_ref(py));
            let point = Point { model, values, depth: point.depth(), round: point.round(), variables };
            function.bind(py).call1((point,))?.try_iter()?.try_for_each(|item| take(item?))
        });
    }

    fn offer_rows(&self, (name, function): &Named, point: &facetcut::Point, cuts: &mut Cuts) {
        self.call(function, point, |item| {
            let misfit = |_| PyTypeError::new_err(format!("{name} gave {item:?}, which is no constraint"));
            let row = item.cast::<Constraint>().map_err(misfit)?.get();
            row.row_of(&self.model).map(|row| _ = cuts.offer(row))
        });
    }
}

impl PythonExtension {
    fn bind(&self, formulation: &mut Formulation) -> Option<Binding> {
        let model = self.model.clone().unwrap_or_else(|| {
            let (whole, mut names) = (formulation.solver().model(), facetcut::Model::new());
            whole.vars().for_each(|var| _ = names.binary(whole.name(var)));
            Arc::new(Mutex::new(names))
        });
        let variables = self.brake.guard(|py| {
            self.plugins.bind.call1(py, (variables_of(py, &model)?, studies::variables(py, formulation, &model)?))
        })?;
        Some(Binding {
            plugins: self.plugins.clone(),
            brake: self.brake.clone(),
            model,
            variables: Arc::new(variables),
        })
    }
}

impl Extension for PythonExtension {
    fn attach<'a>(
        &self,
        mut formulation: Formulation<'a>,
        instance: &'a dyn Instance,
        settings: &Settings,
    ) -> Formulation<'a> {
        // An audit also tries the other methods' models, but a function fits only those with the study's variables.
        let fits = settings.method == self.method || studies::has_variables(&formulation);
        let Some(binding) = (fits && self.is_in_use(settings)).then(|| self.bind(&mut formulation)).flatten() else {
            return formulation;
        };
        for (index, Entry { name, .. }) in self.cut_families().into_iter().enumerate() {
            let own = binding.clone();
            let family =
                separator(name, move |point, cuts| own.offer_rows(&own.plugins.separators[index], point, cuts));
            formulation = formulation.family(name, || family);
        }
        for (index, (name, _)) in self.plugins.lazy_constraints.iter().enumerate() {
            let own = binding.clone();
            let lazy = lazy_constraint(name.clone(), move |point, rows| {
                own.offer_rows(&own.plugins.lazy_constraints[index], point, rows)
            });
            formulation = formulation.map_solver(|solver| solver.lazy_constraint(lazy));
        }
        for (index, (name, _)) in self.plugins.heuristics.iter().enumerate() {
            let (own, encode) = (binding.clone(), formulation.encoder());
            let search = heuristic(name.clone(), move |point, solutions| {
                let (name, function) = &own.plugins.heuristics[index];
                own.call(function, point, |item| {
                    let solution = parse_json(&item.extract::<String>()?)?;
                    match instance.evaluate(&solution).and_then(|_| encode(&solution)) {
                        Ok(values) => solutions.offer(values),
                        Err(cause) => _ = own.plugins.refuse.call1(item.py(), (name, cause))?,
                    }
                    Ok(())
                });
            });
            formulation = formulation.map_solver(|solver| solver.heuristic(search));
        }
        formulation
    }

    fn cut_families(&self) -> Vec<Entry> {
        self.plugins.separators.iter().map(|(name, _)| Entry::new(interned(name), "a Python function")).collect()
    }

    fn is_in_use(&self, settings: &Settings) -> bool {
        let Plugins { separators, lazy_constraints, heuristics, .. } = &*self.plugins;
        lazy_constraints.len() + heuristics.len() > 0
            || separators.iter().any(|(name, _)| settings.asks_for(name) != Some(false))
    }

    fn removes_solutions(&self) -> bool {
        !self.plugins.lazy_constraints.is_empty()
    }
}

pub(crate) fn parse_json(text: &str) -> PyResult<Value> {
    json::from_str(text).map_err(|error| PyValueError::new_err(format!("the solution is no JSON: {error}")))
}

/// A family's name lives as long as the program, so each is stored only once.
fn interned(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = lock(&NAMES);
    let name = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
    names.insert(name);
    name
}
