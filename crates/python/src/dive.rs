//! A heuristic's own copy of a node.

use pyo3::prelude::*;

use crate::bounds::changes_in;
use crate::expr::Var;
use crate::lending::Call;
use crate::values::{Known, Side, Values};

/// A copy of a node's bounds and LP, from `point.dive()`. Nothing done to it changes the search, and it works only during
/// the call that was given the point. `dive[x]` reads its last LP optimum.
#[pyclass(frozen, mapping, module = "facetcut")]
pub(crate) struct Dive {
    pub(crate) known: Known,
    pub(crate) call: Call,
    /// Its place among the dives of the call.
    pub(crate) position: usize,
}

impl Dive {
    fn ask<T>(&self, question: impl Fn(&mut facetcut::Dive) -> PyResult<T>) -> PyResult<T> {
        self.call.with_point(|lent| question(&mut lent.dives.borrow_mut()[self.position]))
    }
}

#[pymethods]
impl Dive {
    /// Takes a step: applies a bound such as `x >= 1`, or a block of them, and propagates. If that leaves no point, the
    /// step is undone and the result is false.
    fn tighten(&self, bound: &Bound<PyAny>) -> PyResult<bool> {
        let Some(changes) = changes_in(&self.known, bound)? else { return Ok(false) };
        self.ask(|dive| Ok(dive.tighten(&changes)))
    }

    /// Takes back the last step that still stands.
    fn undo(&self) -> PyResult<()> {
        self.ask(|dive| {
            dive.undo();
            Ok(())
        })
    }

    /// Solves the LP under the present bounds. Returns whether it has an optimum that can still beat the incumbent.
    fn solve(&self, py: Python) -> PyResult<bool> {
        py.detach(|| self.ask(|dive| Ok(dive.solve())))
    }

    /// Sets the pivots that all further solves may take together. At first they follow the search's effort so far.
    fn allow_pivots(&self, pivots: u64) -> PyResult<()> {
        self.ask(|dive| {
            dive.allow_pivots(pivots);
            Ok(())
        })
    }

    /// The last LP optimum, which a heuristic can give as its solution.
    #[getter]
    fn point(&self) -> PyResult<Values> {
        self.ask(|dive| Ok(Values::new(&self.known.model, dive.values().to_vec())))
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.ask(|dive| self.known.evaluate(key, dive.values()))
    }

    /// The integer variables that are fractional there.
    fn fractional(&self, py: Python) -> PyResult<Vec<Py<Var>>> {
        self.ask(|dive| dive.fractional().into_iter().map(|var| Var::of(py, &self.known.model, var)).collect())
    }

    /// The present lower and upper bound.
    fn bounds<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
        self.ask(|dive| {
            let extreme = |side| self.known.extreme(x, side, |var| dive.bounds(var));
            Ok((extreme(Side::Lower)?, extreme(Side::Upper)?))
        })
    }
}
