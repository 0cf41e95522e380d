//! What a plug-in sees of the search.
//!
//! The engine only lends its point, and Python may keep an object for ever. So a `Point` owns its values, and reaches
//! all else through a scoped thread-local, which is set for as long as the call lasts.

use std::sync::atomic::{AtomicU64, Ordering};

use facetcut::Literal;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use scoped_tls_hkt::scoped_thread_local;

use crate::constraint::Constraint;
use crate::expr::Var;
use crate::plugins::Binding;
use crate::values::{Known, Side, Values};

/// Tells one call of a plug-in from all others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Call(u64);

impl Call {
    pub(crate) fn next() -> Self {
        static CALLS: AtomicU64 = AtomicU64::new(0);
        Self(CALLS.fetch_add(1, Ordering::Relaxed))
    }

    pub(crate) fn has_ended() -> PyErr {
        PyRuntimeError::new_err("the node can be asked only during the call that it was given to, and on that thread")
    }
}

/// Hides the lifetime of the engine's point.
trait Lender {
    fn lend(&self, call: Call, borrower: &mut dyn FnMut(&facetcut::Point));
}

impl Lender for (Call, &facetcut::Point<'_>) {
    fn lend(&self, call: Call, borrower: &mut dyn FnMut(&facetcut::Point)) {
        if call == self.0 {
            borrower(self.1);
        }
    }
}

scoped_thread_local!(static CURRENT: for<'a> &'a (dyn Lender + 'a));

type Pair<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

/// An LP solution or a candidate solution. `point[x]` is the value of a variable, an expression or an array of them.
///
/// The methods that take variables also take lists, dictionaries and arrays of them. They ask the search, and so work
/// only during the call that was given the point.
#[pyclass(frozen, extends = Values, mapping, module = "facetcut")]
pub(crate) struct Point {
    known: Known,
    call: Call,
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

impl Point {
    /// Runs `body` with the engine's point as a Python object.
    pub(crate) fn lend<'py, T>(
        py: Python<'py>,
        binding: &Binding,
        point: &facetcut::Point,
        body: impl FnOnce(Bound<'py, Self>) -> PyResult<T>,
    ) -> PyResult<T> {
        let (known, call, variables) = (binding.known.clone(), Call::next(), binding.variables.clone_ref(py));
        let values = Values::new(&known.model, point.values().to_vec());
        let own = Self { known, call, depth: point.depth(), round: point.round(), variables };
        let object = Bound::new(py, PyClassInitializer::from(values).add_subclass(own))?;
        CURRENT.set(&(call, point), || body(object))
    }

    fn ask<T>(&self, question: impl Fn(&facetcut::Point) -> PyResult<T>) -> PyResult<T> {
        let mut answer = None;
        if CURRENT.is_set() {
            CURRENT.with(|lender| lender.lend(self.call, &mut |point| answer = Some(question(point))));
        }
        answer.unwrap_or_else(|| Err(Call::has_ended()))
    }

    fn range<'py>(
        &self,
        key: &Bound<'py, PyAny>,
        bounds: fn(&facetcut::Point, facetcut::Var) -> (f64, f64),
    ) -> PyResult<Pair<'py>> {
        self.ask(|point| {
            let extreme = |side| self.known.extreme(key, side, |var| bounds(point, var));
            Ok((extreme(Side::Lower)?, extreme(Side::Upper)?))
        })
    }
}

#[pymethods]
impl Point {
    /// The `Model` that is being solved, with any attributes that you gave it; `None` for a built-in problem.
    #[getter]
    fn model(&self, py: Python) -> PyResult<Py<PyAny>> {
        self.variables.getattr(py, "model")
    }

    /// The best solution so far, or `None`.
    #[getter]
    fn incumbent(&self) -> PyResult<Option<Values>> {
        self.ask(|point| Ok(point.incumbent().map(|values| Values::new(&self.known.model, values.to_vec()))))
    }

    /// Whether the run must end. A function that can take long should ask now and then.
    fn should_stop(&self) -> PyResult<bool> {
        self.ask(|point| Ok(point.should_stop()))
    }

    /// Whether a variable is integer in every solution, by declaration or by implication.
    fn is_integer<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.ask(|point| self.known.read_variables(x, |var| point.is_integer(var)))
    }

    /// Whether a variable is integer and its value here is not.
    fn is_fractional<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.ask(|point| self.known.read_variables(x, |var| point.is_fractional(var)))
    }

    /// The lower and the upper bound in the whole tree. A cut may rely on these.
    fn global_bounds<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Pair<'py>> {
        self.range(x, |point, var| point.global_bounds(var))
    }

    /// The lower and the upper bound at this node. Only a local cut may rely on these.
    fn local_bounds<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Pair<'py>> {
        self.range(x, |point, var| point.local_bounds(var))
    }

    /// The mean loss in the bound for each unit by which branching has moved a variable down, and up.
    fn pseudocosts<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Pair<'py>> {
        self.ask(|point| {
            let down = self.known.read_variables(x, |var| point.pseudocosts(var).0)?;
            Ok((down, self.known.read_variables(x, |var| point.pseudocosts(var).1)?))
        })
    }

    /// The rows of the LP: those of the presolved model, then the cuts. A local cut appears as an empty row.
    fn rows(&self) -> PyResult<Vec<Constraint>> {
        self.ask(|point| {
            Ok((0..point.num_rows()).map(|row| Constraint::of(&self.known.model, point.row(row).clone())).collect())
        })
    }

    /// The weights `(position, weight)` with which the `rows` add up to the variable's row of the simplex tableau, up to
    /// sign; `None` if it is not basic.
    fn tableau_row(&self, x: &Var) -> PyResult<Option<Vec<(usize, f64)>>> {
        let var = self.known.var(x)?;
        self.ask(|point| {
            let mut weights = None;
            point.tableau_rows(&[var], |_, multipliers| weights = Some(multipliers.to_vec()));
            Ok(weights)
        })
    }

    /// The pairs `(variable, value)` that cannot hold together with this value, 0 or 1, of a binary variable.
    #[pyo3(signature = (x, value = 1))]
    fn conflicts(&self, py: Python, x: &Var, value: u8) -> PyResult<Vec<(Py<Var>, u8)>> {
        let literal = match (Literal::new(self.known.var(x)?), value) {
            (literal, 1) => literal,
            (literal, 0) => !literal,
            _ => return Err(PyValueError::new_err("the value of a binary variable is 0 or 1")),
        };
        let mut others: Vec<_> = self.ask(|point| Ok(point.conflict_graph().neighbors(literal).collect()))?;
        others.sort_by_key(|other| other.index());
        others.dedup();
        let pair =
            |other: Literal| Ok((Var::of(py, &self.known.model, other.var())?, u8::from(!other.is_complement())));
        others.into_iter().map(pair).collect()
    }
}
