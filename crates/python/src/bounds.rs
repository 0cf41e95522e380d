//! What a propagator sees of a node, and constraints as bounds.

use facetcut::BoundChange;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::constraint::each_row;
use crate::lending::Call;
use crate::plugins::{Binding, NodeData};
use crate::values::{Known, Side};

/// The bounds that a constraint on one variable states. `None` if it has another number of variables.
pub(crate) fn bound_changes(known: &Known, row: &facetcut::Constraint) -> PyResult<Option<Vec<BoundChange>>> {
    let &[(var, coefficient)] = row.terms() else { return Ok(None) };
    known.require(var)?;
    let (lower, upper) = (row.lower() / coefficient, row.upper() / coefficient);
    let (lower, upper) = if coefficient > 0.0 { (lower, upper) } else { (upper, lower) };
    if !(lower < f64::INFINITY && upper > f64::NEG_INFINITY) {
        return Err(PyValueError::new_err("a bound is not a number, or is infinite in the wrong direction"));
    }
    let at_least = lower.is_finite().then(|| BoundChange::at_least(var, lower));
    Ok(Some(at_least.into_iter().chain(upper.is_finite().then(|| BoundChange::at_most(var, upper))).collect()))
}

/// The bounds that a constraint, a block or a list of them state. `None` if one without variables is false.
pub(crate) fn changes_in(known: &Known, given: &Bound<PyAny>) -> PyResult<Option<Vec<BoundChange>>> {
    let (mut changes, mut holds) = (Vec::new(), true);
    let items = given.cast::<PyList>().map_or_else(|_| vec![given.clone()], |list| list.iter().collect());
    for item in items {
        let is_constraint = each_row(&item, &known.model, |row, _| {
            match bound_changes(known, &row)? {
                Some(own) => changes.extend(own),
                None if row.terms().is_empty() => holds &= row.violation(&[]) <= 0.0,
                None => {
                    let row = known.model.lock().model.describe(&row);
                    return Err(PyValueError::new_err(format!("a bound is on one variable at a time, unlike {row}")));
                }
            }
            Ok(())
        })?;
        if !is_constraint {
            return Err(PyTypeError::new_err(format!("{item:?} is no bound")));
        }
    }
    Ok(holds.then_some(changes))
}

/// The bounds of a node, for a propagator to tighten. It works only during the call that it was given to.
#[pyclass(frozen, module = "facetcut")]
pub(crate) struct Bounds {
    known: Known,
    call: Call,
    /// The objective value that a solution must beat: the incumbent's, or the cutoff, or `None`.
    #[pyo3(get)]
    value_to_beat: Option<f64>,
    /// The model's variables, as `point.variables`.
    #[pyo3(get)]
    variables: Py<PyAny>,
}

impl Bounds {
    /// Runs `body` with the engine's bounds as a Python object.
    pub(crate) fn lend<'py>(
        py: Python<'py>,
        binding: &Binding,
        bounds: &mut facetcut::Bounds,
        body: impl FnOnce(Bound<'py, Self>) -> PyResult<()>,
    ) -> PyResult<()> {
        let (known, call, variables) = (binding.known.clone(), Call::next(), binding.variables.clone_ref(py));
        let object = Bound::new(py, Self { known, call, value_to_beat: bounds.value_to_beat(), variables })?;
        call.lend_bounds(bounds, || body(object))
    }

    fn extreme<'py>(&self, key: &Bound<'py, PyAny>, side: Side) -> PyResult<Bound<'py, PyAny>> {
        self.call.with_bounds(|bounds| self.known.extreme(key, side, |var| (bounds.lower(var), bounds.upper(var))))
    }
}

#[pymethods]
impl Bounds {
    /// The `Model` that is being solved; `None` for a built-in problem.
    #[getter]
    fn model(&self, py: Python) -> PyResult<Py<PyAny>> {
        self.variables.getattr(py, "model")
    }

    /// The node's own value, as `point.data`.
    #[getter]
    fn data(&self, py: Python) -> PyResult<Py<PyAny>> {
        self.call.with_bounds(|bounds| Ok(NodeData::object(py, bounds.node_data())))
    }

    #[setter]
    fn set_data(&self, value: &Bound<PyAny>) -> PyResult<()> {
        self.call.with_bounds(|bounds| {
            bounds.set_node_data(NodeData(value.clone().unbind()));
            Ok(())
        })
    }

    /// The lower bound of a variable or an expression, or of each in a list, dictionary or array.
    fn lower<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.extreme(x, Side::Lower)
    }

    /// The upper bound of a variable or an expression, or of each in a list, dictionary or array.
    fn upper<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.extreme(x, Side::Upper)
    }

    /// Applies a bound such as `x <= 0`, or a block of them, unless the present one is at least as tight.
    pub(crate) fn tighten(&self, bound: &Bound<PyAny>) -> PyResult<()> {
        let Some(changes) = changes_in(&self.known, bound)? else { return self.prune() };
        self.call.with_bounds(|bounds| {
            for &change in &changes {
                bounds.tighten(change);
            }
            Ok(())
        })
    }

    /// Fixes a variable, or an array of them.
    fn fix(&self, x: &Bound<PyAny>, value: &Bound<PyAny>) -> PyResult<()> {
        self.tighten(&x.call_method1("between", (value, value))?)
    }

    /// Declares that the node holds no solution that beats the incumbent.
    fn prune(&self) -> PyResult<()> {
        self.call.with_bounds(|bounds| {
            bounds.prune();
            Ok(())
        })
    }
}
