//! Python's functions as the engine's plug-ins.
//!
//! The first exception in any of them stops the run. No function is called after it, and the run's result is dropped,
//! since a lazy constraint may have been passed over.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use facetcut::json::{self, Value};
use facetcut::{
    BoundChange, Branching, BranchingRule, Constraint, Cuts, Heuristic, LazyConstraint, Propagator, Schedule,
    Separator, Solutions,
};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::bounds::{Bounds, bound_changes};
use crate::constraint::each_row;
use crate::expr::Var;
use crate::lock;
use crate::point::Point;
use crate::values::Known;

/// Ends a run early, at Ctrl-C or at an exception.
#[derive(Default)]
pub(crate) struct Brake {
    pub(crate) stop: Arc<AtomicBool>,
    pub(crate) exception: Mutex<Option<PyErr>>,
}

impl Brake {
    pub(crate) fn pull(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_pulled(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub(crate) fn guard<T>(&self, call: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        if lock(&self.exception).is_some() {
            return None;
        }
        let keep = |exception| {
            lock(&self.exception).get_or_insert(exception);
            self.pull();
        };
        Python::attach(call).map_err(keep).ok()
    }
}

/// The fields of the Python class `Plugin`.
#[derive(FromPyObject)]
pub(crate) struct Plugin {
    pub(crate) name: String,
    /// Returns an iterable of the results, or for a branching rule the one result.
    function: Py<PyAny>,
    pub(crate) priority: i32,
    every: usize,
    delayed: bool,
    keeps_only_some_optimum: bool,
    locks: Option<Vec<Py<Var>>>,
}

/// The one value that Python keeps with a node.
pub(crate) struct NodeData(pub(crate) Py<PyAny>);

impl NodeData {
    pub(crate) fn object(py: Python, data: Option<Arc<Self>>) -> Py<PyAny> {
        data.map_or_else(|| py.None(), |data| data.0.clone_ref(py))
    }
}

/// The fields of the Python class of the same name. Each child is a list of constraints and blocks.
#[derive(FromPyObject)]
struct Split<'py> {
    down: Vec<Bound<'py, PyAny>>,
    up: Vec<Bound<'py, PyAny>>,
    data: Option<(Py<PyAny>, Py<PyAny>)>,
}

/// The plug-ins' view of one model.
#[derive(Clone)]
pub(crate) struct Binding {
    pub(crate) brake: Arc<Brake>,
    pub(crate) known: Known,
    pub(crate) variables: Arc<Py<PyAny>>,
}

/// A function at work on one model. It can play any role.
pub(crate) struct Callback {
    pub(crate) plugin: Arc<Plugin>,
    pub(crate) binding: Binding,
}

impl Callback {
    fn call<T>(&self, point: &facetcut::Point, take: impl FnOnce(Bound<PyAny>) -> PyResult<T>) -> Option<T> {
        self.binding.brake.guard(|py| {
            Point::lend(py, &self.binding, point, |point| take(self.plugin.function.bind(py).call1((point,))?))
        })
    }

    fn misfit(&self, item: &Bound<PyAny>) -> PyErr {
        PyTypeError::new_err(format!("{} gave {item:?}, which is no constraint", self.plugin.name))
    }

    fn offer_rows(&self, point: &facetcut::Point, cuts: &mut Cuts) {
        self.call(point, |items| {
            for item in items.try_iter()? {
                let item = item?;
                let is_constraint = each_row(&item, &self.binding.known.model, |row, scope| {
                    scope.offer(row, cuts);
                    Ok(())
                })?;
                if !is_constraint {
                    return Err(self.misfit(&item));
                }
            }
            Ok(())
        });
    }

    /// The bounds of a child, and its other rows.
    fn child(&self, items: &[Bound<PyAny>]) -> PyResult<(Vec<BoundChange>, Vec<Constraint>)> {
        let (known, mut changes, mut rows) = (&self.binding.known, Vec::new(), Vec::new());
        for item in items {
            let is_constraint = each_row(item, &known.model, |row, _| {
                row.terms().iter().try_for_each(|&(var, _)| known.require(var).map(drop))?;
                match bound_changes(known, &row)? {
                    Some(own) => changes.extend(own),
                    None if row.terms().is_empty() && row.violation(&[]) <= 0.0 => {}
                    None => rows.push(row),
                }
                Ok(())
            })?;
            if !is_constraint {
                return Err(self.misfit(item));
            }
        }
        Ok((changes, rows))
    }

    fn own_schedule(&self) -> Schedule {
        let schedule = Schedule::every_depth(self.plugin.every);
        if self.plugin.delayed { schedule.delayed() } else { schedule }
    }
}

impl Separator for Callback {
    fn name(&self) -> &str {
        &self.plugin.name
    }

    fn separate(&mut self, point: &facetcut::Point, cuts: &mut Cuts) {
        self.offer_rows(point, cuts);
    }

    fn schedule(&self) -> Schedule {
        self.own_schedule()
    }

    fn keeps_only_some_optimum(&self) -> bool {
        self.plugin.keeps_only_some_optimum
    }
}

impl LazyConstraint for Callback {
    fn name(&self) -> &str {
        &self.plugin.name
    }

    fn enforce(&mut self, point: &facetcut::Point, rows: &mut Cuts) {
        self.offer_rows(point, rows);
    }

    fn locked_variables(&self) -> Option<Vec<facetcut::Var>> {
        let (locks, Binding { brake, known, .. }) = (self.plugin.locks.as_ref()?, &self.binding);
        brake.guard(|_| locks.iter().map(|var| known.var(var.get())).collect())
    }
}

impl BranchingRule for Callback {
    fn name(&self) -> &str {
        &self.plugin.name
    }

    fn branch(&mut self, point: &facetcut::Point) -> Option<Branching> {
        self.call(point, |answer| {
            if answer.is_none() {
                return Ok(None);
            }
            if let Ok(var) = answer.cast::<Var>() {
                let var = self.binding.known.var(var.get())?;
                if !point.is_integer(var) {
                    let (rule, name) = (&self.plugin.name, point.model().name(var));
                    return Err(PyValueError::new_err(format!("{rule} gave {name}, which is no integer variable")));
                }
                return Ok(Some(Branching::on_variable(var, point[var])));
            }
            let split: Split = answer.extract()?;
            let ((down, down_rows), (up, up_rows)) = (self.child(&split.down)?, self.child(&split.up)?);
            let branching = Branching::new(down, up).with_rows(down_rows, up_rows);
            Ok(Some(match split.data {
                Some((down, up)) => branching.with_data(NodeData(down), NodeData(up)),
                None => branching,
            }))
        })?
    }
}

impl Propagator for Callback {
    fn name(&self) -> &str {
        &self.plugin.name
    }

    fn propagate(&mut self, bounds: &mut facetcut::Bounds) {
        self.binding.brake.guard(|py| {
            Bounds::lend(py, &self.binding, bounds, |bounds| {
                let items = self.plugin.function.bind(py).call1((&bounds,))?;
                items.try_iter()?.try_for_each(|item| bounds.get().tighten(&item?))
            })
        });
    }
}

/// A function that yields solutions as JSON.
pub(crate) struct PythonHeuristic<E> {
    pub(crate) callback: Callback,
    /// Checks a solution, and gives the values of the variables.
    pub(crate) encode: E,
    /// Hears of a candidate that is no solution.
    pub(crate) refuse: Arc<Py<PyAny>>,
}

impl<E: Fn(&Value) -> Result<Vec<f64>, String> + Send> Heuristic for PythonHeuristic<E> {
    fn name(&self) -> &str {
        &self.callback.plugin.name
    }

    fn search(&mut self, point: &facetcut::Point, solutions: &mut Solutions) {
        self.callback.call(point, |items| {
            for item in items.try_iter()? {
                match (self.encode)(&parse_json(&item?.extract::<String>()?)?) {
                    Ok(values) => solutions.offer(values),
                    Err(cause) => _ = self.refuse.call1(items.py(), (self.name(), cause))?,
                }
            }
            Ok(())
        });
    }

    fn schedule(&self) -> Schedule {
        self.callback.own_schedule()
    }
}

pub(crate) fn parse_json(text: &str) -> PyResult<Value> {
    json::from_str(text).map_err(|error| PyValueError::new_err(format!("the solution is no JSON: {error}")))
}
