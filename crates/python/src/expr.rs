//! Variables, expressions and constraints. Each knows its model, so that two models cannot be mixed.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::lock;

/// A model, or the names of a study's variables.
pub(crate) type Shared = Arc<Mutex<facetcut::Model>>;

/// The model that some variables belong to. A constant has none.
#[derive(Clone, Default)]
pub(crate) struct Owner(Option<Shared>);

impl Owner {
    pub(crate) fn require(&self, model: &Shared) -> PyResult<()> {
        match &self.0 {
            Some(own) if !Arc::ptr_eq(own, model) => Err(PyValueError::new_err("a variable belongs to another model")),
            _ => Ok(()),
        }
    }

    fn join(&mut self, other: &Self) -> PyResult<()> {
        match &self.0 {
            Some(own) => other.require(own)?,
            None => self.clone_from(other),
        }
        Ok(())
    }

    fn describe(&self, constraint: &facetcut::Constraint) -> String {
        lock(&self.0.clone().unwrap_or_default()).describe(constraint)
    }
}

/// A linear expression. Comparing it with `<=`, `>=` or `==` gives a constraint.
#[pyclass(frozen, subclass, module = "facetcut")]
#[derive(Clone, Default)]
pub(crate) struct Expr {
    pub(crate) owner: Owner,
    pub(crate) inner: facetcut::Expr,
}

/// An expression or a number.
pub(crate) struct Operand(pub(crate) Expr);

impl<'py> FromPyObject<'_, 'py> for Operand {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(match object.cast::<Expr>() {
            Ok(expr) => expr.get().clone(),
            Err(_) => Expr { owner: Owner::default(), inner: object.extract::<f64>()?.into() },
        }))
    }
}

impl Expr {
    pub(crate) fn of(model: &Shared, inner: impl Into<facetcut::Expr>) -> Self {
        Self { owner: Owner(Some(model.clone())), inner: inner.into() }
    }

    fn plus(mut self, other: Self) -> PyResult<Self> {
        self.owner.join(&other.owner)?;
        self.inner += other.inner;
        Ok(self)
    }

    fn times(self, factor: f64) -> Self {
        Self { inner: self.inner * factor, ..self }
    }
}

#[pymethods]
impl Expr {
    /// NumPy's scalars and arrays then leave each operation to the expression.
    #[classattr]
    fn __array_priority__() -> f64 {
        1.0
    }

    fn __add__(&self, other: Operand) -> PyResult<Self> {
        self.clone().plus(other.0)
    }

    fn __radd__(&self, other: Operand) -> PyResult<Self> {
        other.0.plus(self.clone())
    }

    fn __sub__(&self, other: Operand) -> PyResult<Self> {
        self.clone().plus(other.0.times(-1.0))
    }

    fn __rsub__(&self, other: Operand) -> PyResult<Self> {
        other.0.plus(self.__neg__())
    }

    fn __mul__(&self, factor: f64) -> Self {
        self.clone().times(factor)
    }

    fn __rmul__(&self, factor: f64) -> Self {
        self.__mul__(factor)
    }

    fn __truediv__(&self, divisor: f64) -> Self {
        self.__mul__(1.0 / divisor)
    }

    fn __neg__(&self) -> Self {
        self.__mul__(-1.0)
    }

    fn __le__(&self, other: Operand) -> PyResult<Constraint> {
        Ok(self.__sub__(other)?.between(f64::NEG_INFINITY, 0.0))
    }

    fn __ge__(&self, other: Operand) -> PyResult<Constraint> {
        Ok(self.__sub__(other)?.between(0.0, f64::INFINITY))
    }

    fn __eq__(&self, other: Operand) -> PyResult<Constraint> {
        Ok(self.__sub__(other)?.between(0.0, 0.0))
    }

    /// The constraint `lower <= self <= upper`.
    fn between(&self, lower: f64, upper: f64) -> Constraint {
        let (owner, inner) = (self.owner.clone(), self.inner.clone().between(lower, upper));
        Constraint { owner, inner, truth: None, was_tested: AtomicBool::new(false) }
    }

    fn __repr__(&self) -> String {
        let equation = self.inner.clone().equals(0);
        let text = self.owner.describe(&equation);
        let terms = text.rsplit_once(" = ").map_or(text.as_str(), |(terms, _)| terms);
        match -equation.upper() {
            constant if equation.terms().is_empty() => (constant + 0.0).to_string(),
            0.0 => terms.to_owned(),
            constant => format!("{terms} {} {}", if constant < 0.0 { '-' } else { '+' }, constant.abs()),
        }
    }
}

/// A variable of a model. It can be a key of a dictionary.
#[pyclass(frozen, extends = Expr, module = "facetcut")]
pub(crate) struct Var {
    pub(crate) model: Shared,
    pub(crate) inner: facetcut::Var,
}

impl Var {
    pub(crate) fn of(py: Python, model: &Shared, inner: facetcut::Var) -> PyResult<Py<Self>> {
        Py::new(py, PyClassInitializer::from(Expr::of(model, inner)).add_subclass(Self { model: model.clone(), inner }))
    }
}

#[pymethods]
impl Var {
    #[getter]
    fn name(&self) -> String {
        lock(&self.model).name(self.inner).to_owned()
    }

    fn __hash__(&self) -> usize {
        (Arc::as_ptr(&self.model) as usize).wrapping_add(self.inner.index())
    }

    // Python inherits the comparisons together with the hash, or not at all.
    fn __le__(&self, other: Operand) -> PyResult<Constraint> {
        Expr::of(&self.model, self.inner).__le__(other)
    }

    fn __ge__(&self, other: Operand) -> PyResult<Constraint> {
        Expr::of(&self.model, self.inner).__ge__(other)
    }

    fn __eq__(&self, other: Comparand) -> PyResult<Constraint> {
        let (truth, other) = match other {
            Comparand::Var(var) => (Some(var.inner == self.inner), Operand(Expr::of(&var.model, var.inner))),
            Comparand::Other(operand) => (None, operand),
        };
        Ok(Constraint { truth, ..Expr::of(&self.model, self.inner).__eq__(other)? })
    }
}

#[derive(FromPyObject)]
enum Comparand<'py> {
    Var(PyRef<'py, Var>),
    Other(Operand),
}

/// A linear inequality or equation: a row of a model, or a cut.
#[pyclass(frozen, module = "facetcut")]
pub(crate) struct Constraint {
    owner: Owner,
    inner: facetcut::Constraint,
    /// For `x == y`, whether the two are one variable: lists and dictionaries ask that.
    truth: Option<bool>,
    was_tested: AtomicBool,
}

impl Constraint {
    /// The constraint as a row of this model. `x == y == z` tests `x == y`, and then drops the rest.
    pub(crate) fn row_of(&self, model: &Shared) -> PyResult<facetcut::Constraint> {
        if self.was_tested.load(Ordering::Relaxed) {
            return Err(PyTypeError::new_err("a chain of comparisons is no constraint; give each of them separately"));
        }
        self.owner.require(model).map(|()| self.inner.clone())
    }
}

#[pymethods]
impl Constraint {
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
}

/// The sum of expressions and numbers. Unlike the built-in `sum` it takes linear time, and always gives an expression.
#[pyfunction]
pub(crate) fn sum(items: &Bound<PyAny>) -> PyResult<Expr> {
    items.try_iter()?.try_fold(Expr::default(), |total, item| total.plus(item?.extract::<Operand>()?.0))
}
