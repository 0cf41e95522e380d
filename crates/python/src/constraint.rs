//! Constraints, one by one and in blocks.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use facetcut::Cuts;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::expr::Owner;
use crate::pickle::{Terms, plain_terms};
use crate::store::Shared;

/// Where a cut holds, and for how long it is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Global,
    Local,
    APriori,
}

impl Scope {
    pub(crate) fn offer(self, cut: facetcut::Constraint, cuts: &mut Cuts) {
        match self {
            Self::Global => cuts.offer(cut),
            Self::Local => cuts.offer_local(cut),
            Self::APriori => cuts.offer_a_priori(cut),
        };
    }

    fn name(self) -> &'static str {
        match self {
            Self::Global => "global",
            Self::Local => "local",
            Self::APriori => "a_priori",
        }
    }

    /// A name that is unknown claims the least.
    fn named(name: &str) -> Self {
        [Self::Global, Self::APriori].into_iter().find(|scope| scope.name() == name).unwrap_or(Self::Local)
    }
}

type RowState = (f64, Terms, f64);

fn state_of(row: &facetcut::Constraint) -> RowState {
    (row.lower(), plain_terms(row.terms()), row.upper())
}

fn row_from(owner: &Owner, (lower, terms, upper): &RowState) -> PyResult<facetcut::Constraint> {
    Ok(facetcut::Constraint::new(owner.unpickle(terms)?, *lower, *upper))
}

/// Hands each row of a `Constraint` or of a block to `take`. Returns whether the object was one of the two.
pub(crate) fn each_row(
    object: &Bound<PyAny>,
    model: &Shared,
    mut take: impl FnMut(facetcut::Constraint, Scope) -> PyResult<()>,
) -> PyResult<bool> {
    if let Ok(row) = object.cast::<Constraint>() {
        take(row.get().row_of(model)?, row.get().scope)?;
    } else if let Ok(block) = object.cast::<Constraints>() {
        let block = block.get();
        block.rows_of(model)?.iter().try_for_each(|row| take(row.clone(), block.scope))?;
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// A linear inequality or equation: a row of a model, or a cut.
#[pyclass(frozen, module = "facetcut")]
pub(crate) struct Constraint {
    pub(crate) owner: Owner,
    inner: facetcut::Constraint,
    scope: Scope,
    /// For `x == y`, whether the two are one variable: lists and dictionaries ask that.
    truth: Option<bool>,
    was_tested: AtomicBool,
}

impl Constraint {
    pub(crate) fn new(owner: Owner, inner: facetcut::Constraint) -> Self {
        Self { owner, inner, scope: Scope::Global, truth: None, was_tested: AtomicBool::new(false) }
    }

    pub(crate) fn of(model: &Shared, inner: facetcut::Constraint) -> Self {
        Self::new(Owner(Some(model.clone())), inner)
    }

    pub(crate) fn with_truth(self, truth: bool) -> Self {
        Self { truth: Some(truth), ..self }
    }

    fn with_scope(&self, scope: Scope) -> PyResult<Self> {
        Ok(Self { scope, ..Self::new(self.owner.clone(), self.row()?) })
    }

    /// `x == y == z` tests `x == y`, and then drops the rest.
    pub(crate) fn row(&self) -> PyResult<facetcut::Constraint> {
        if self.was_tested.load(Ordering::Relaxed) {
            return Err(PyTypeError::new_err("a chain of comparisons is no constraint; give each of them separately"));
        }
        Ok(self.inner.clone())
    }

    /// The constraint as a row of this model.
    pub(crate) fn row_of(&self, model: &Shared) -> PyResult<facetcut::Constraint> {
        self.owner.require(model).and_then(|()| self.row())
    }
}

#[pymethods]
impl Constraint {
    /// The coefficient of each variable.
    #[getter]
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.owner.coefficients(py, self.inner.terms())
    }

    /// The left-hand side, or minus infinity.
    #[getter]
    fn lower(&self) -> f64 {
        self.inner.lower() + 0.0
    }

    /// The right-hand side, or infinity.
    #[getter]
    fn upper(&self) -> f64 {
        self.inner.upper() + 0.0
    }

    /// The same cut, marked as holding only within the node's `local_bounds`. It stays below that node.
    fn local(&self) -> PyResult<Self> {
        self.with_scope(Scope::Local)
    }

    /// The same cut, to stay in the pool for good whether it is violated now or not. Give it once.
    fn a_priori(&self) -> PyResult<Self> {
        self.with_scope(Scope::APriori)
    }

    /// Without this, `0 <= x <= 1` would silently lose its first half.
    fn __bool__(&self) -> PyResult<bool> {
        let advice =
            "a constraint is neither true nor false: write `x.between(0, 1)` for a range, and `point[x]` for a value";
        self.was_tested.store(true, Ordering::Relaxed);
        self.truth.ok_or_else(|| PyTypeError::new_err(advice))
    }

    fn __repr__(&self) -> String {
        self.owner.describe(&self.inner)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let state = (self.owner.object(py), state_of(&self.row()?), self.scope.name());
        (py.get_type::<Self>().getattr("_unpickle")?, state).into_bound_py_any(py)
    }

    #[staticmethod]
    fn _unpickle(store: Option<Shared>, row: RowState, scope: &str) -> PyResult<Self> {
        let owner = Owner(store);
        let inner = row_from(&owner, &row)?;
        Ok(Self { scope: Scope::named(scope), ..Self::new(owner, inner) })
    }
}

/// A block of constraints, from comparing an array of expressions. It iterates in row-major order.
#[pyclass(frozen, sequence, module = "facetcut")]
#[derive(Clone)]
pub(crate) struct Constraints {
    owner: Owner,
    rows: Arc<[facetcut::Constraint]>,
    pub(crate) shape: Vec<usize>,
    scope: Scope,
}

impl Constraints {
    pub(crate) fn new(owner: Owner, rows: Vec<facetcut::Constraint>, shape: Vec<usize>) -> Self {
        Self { owner, rows: rows.into(), shape, scope: Scope::Global }
    }

    /// The constraints as rows of this model.
    pub(crate) fn rows_of(&self, model: &Shared) -> PyResult<&[facetcut::Constraint]> {
        self.owner.require(model).map(|()| &*self.rows)
    }
}

#[pymethods]
impl Constraints {
    /// The shape of the array that was compared.
    #[getter(shape)]
    fn shape_tuple<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, &self.shape)
    }

    /// The same cuts, marked as holding only within the node's `local_bounds`.
    fn local(&self) -> Self {
        Self { scope: Scope::Local, ..self.clone() }
    }

    /// The same cuts, to stay in the pool for good whether they are violated now or not. Give them once.
    fn a_priori(&self) -> Self {
        Self { scope: Scope::APriori, ..self.clone() }
    }

    fn __len__(&self) -> usize {
        self.rows.len()
    }

    fn __getitem__(&self, position: isize) -> PyResult<Constraint> {
        let start = if position < 0 { self.rows.len() } else { 0 };
        let row = start.checked_add_signed(position).and_then(|position| self.rows.get(position));
        let row = row.ok_or_else(|| PyIndexError::new_err(format!("the block has {} rows", self.rows.len())))?;
        Ok(Constraint { scope: self.scope, ..Constraint::new(self.owner.clone(), row.clone()) })
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let rows: Vec<_> = (0..self.rows.len() as isize).map(|row| self.__getitem__(row)).collect::<PyResult<_>>()?;
        Ok(rows.into_bound_py_any(py)?.try_iter()?.into_any())
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(PyTypeError::new_err(
            "constraints are neither true nor false: write `x.between(0, 1)` for ranges, and `point[x]` for values",
        ))
    }

    fn __repr__(&self) -> String {
        const SHOWN: usize = 6;
        let mut lines: Vec<_> = self.rows.iter().take(SHOWN).map(|row| self.owner.describe(row)).collect();
        if self.rows.len() > SHOWN || self.rows.is_empty() {
            lines.push(format!("({} rows in all)", self.rows.len()));
        }
        lines.join("\n")
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let rows: Vec<_> = self.rows.iter().map(state_of).collect();
        let state = (self.owner.object(py), rows, &self.shape, self.scope.name());
        (py.get_type::<Self>().getattr("_unpickle")?, state).into_bound_py_any(py)
    }

    #[staticmethod]
    fn _unpickle(store: Option<Shared>, rows: Vec<RowState>, shape: Vec<usize>, scope: &str) -> PyResult<Self> {
        let owner = Owner(store);
        let rows = rows.iter().map(|row| row_from(&owner, row)).collect::<PyResult<_>>()?;
        Ok(Self { scope: Scope::named(scope), ..Self::new(owner, rows, shape) })
    }
}
