//! What a propagator sees of a node. It is lent to Python as a [`Point`](crate::point::Point) is.

use facetcut::BoundChange;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use scoped_tls_hkt::scoped_thread_local;

use crate::constraint::each_row;
use crate::plugins::Binding;
use crate::point::Call;
use crate::values::{Known, Side};

/// Hides the lifetime of the engine's bounds.
trait Lender {
    fn lend(&mut self, call: Call, borrower: &mut dyn FnMut(&mut facetcut::Bounds));
}

impl Lender for (Call, &mut facetcut::Bounds<'_>) {
    fn lend(&mut self, call: Call, borrower: &mut dyn FnMut(&mut facetcut::Bounds)) {
        if call == self.0 {
            borrower(self.1);
        }
    }
}

scoped_thread_local!(static mut CURRENT: for<'a> &'a mut (dyn Lender + 'a));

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
        CURRENT.set(&mut (call, bounds), || body(object))
    }

    fn ask<T>(&self, question: impl Fn(&mut facetcut::Bounds) -> PyResult<T>) -> PyResult<T> {
        let mut answer = None;
        if CURRENT.is_set() {
            CURRENT.with(|lender| lender.lend(self.call, &mut |bounds| answer = Some(question(bounds))));
        }
        answer.unwrap_or_else(|| Err(Call::has_ended()))
    }

    fn extreme<'py>(&self, key: &Bound<'py, PyAny>, side: Side) -> PyResult<Bound<'py, PyAny>> {
        self.ask(|bounds| self.known.extreme(key, side, |var| (bounds.lower(var), bounds.upper(var))))
    }
}

#[pymethods]
impl Bounds {
    /// The `Model` that is being solved; `None` for a built-in problem.
    #[getter]
    fn model(&self, py: Python) -> PyResult<Py<PyAny>> {
        self.variables.getattr(py, "model")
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
        let apply = |row: facetcut::Constraint, _| {
            if row.terms().is_empty() {
                return if row.violation(&[]) > 0.0 { self.prune() } else { Ok(()) };
            }
            let Some(changes) = bound_changes(&self.known, &row)? else {
                let row = self.known.model.lock().model.describe(&row);
                return Err(PyValueError::new_err(format!("a propagator bounds one variable at a time, unlike {row}")));
            };
            self.ask(|bounds| {
                for &change in &changes {
                    bounds.tighten(change);
                }
                Ok(())
            })
        };
        if each_row(bound, &self.known.model, apply)? {
            Ok(())
        } else {
            Err(PyTypeError::new_err(format!("a propagator gave {bound:?}, which is no bound")))
        }
    }

    /// Fixes a variable, or an array of them.
    fn fix(&self, x: &Bound<PyAny>, value: &Bound<PyAny>) -> PyResult<()> {
        self.tighten(&x.call_method1("between", (value, value))?)
    }

    /// Declares that the node holds no solution that beats the incumbent.
    fn prune(&self) -> PyResult<()> {
        self.ask(|bounds| {
            bounds.prune();
            Ok(())
        })
    }
}
