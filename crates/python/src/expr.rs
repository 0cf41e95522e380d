//! Variables and expressions. Each knows its model, so that two models cannot be mixed.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::array::{arrays_module, is_array};
use crate::constraint::Constraint;
use crate::pickle::{Terms, plain_terms, terms_in, var_at};
use crate::store::{Shared, Store};

/// The model that some variables belong to. A constant has none.
#[derive(Clone, Default)]
pub(crate) struct Owner(pub(crate) Option<Shared>);

impl Owner {
    pub(crate) fn require(&self, model: &Shared) -> PyResult<()> {
        match &self.0 {
            Some(own) if own.address() != model.address() => {
                Err(PyValueError::new_err("a variable belongs to another model"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn join(&mut self, other: &Self) -> PyResult<()> {
        match &self.0 {
            Some(own) => other.require(own)?,
            None => self.clone_from(other),
        }
        Ok(())
    }

    pub(crate) fn describe(&self, constraint: &facetcut::Constraint) -> String {
        match &self.0 {
            Some(own) => own.lock().model.describe(constraint),
            None => facetcut::Model::new().describe(constraint),
        }
    }

    /// The terms as a dictionary from each variable to its coefficient.
    pub(crate) fn coefficients<'py>(
        &self,
        py: Python<'py>,
        terms: &[(facetcut::Var, f64)],
    ) -> PyResult<Bound<'py, PyDict>> {
        let coefficients = PyDict::new(py);
        if let Some(own) = &self.0 {
            for &(var, coefficient) in terms {
                coefficients.set_item(Var::of(py, own, var)?, coefficient)?;
            }
        }
        Ok(coefficients)
    }

    pub(crate) fn object<'py>(&self, py: Python<'py>) -> Option<Bound<'py, Store>> {
        self.0.as_ref().map(|own| own.object(py))
    }

    pub(crate) fn unpickle(&self, terms: &Terms) -> PyResult<Vec<(facetcut::Var, f64)>> {
        self.0.as_ref().map_or_else(|| terms_in(&[], terms), |own| terms_in(&own.lock().vars, terms))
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

    /// The constraint `lower <= self - other <= upper`.
    fn compare(&self, other: Operand, lower: f64, upper: f64) -> PyResult<Constraint> {
        let Self { owner, inner } = self.__sub__(other)?;
        Ok(Constraint::new(owner, inner.between(lower, upper)))
    }

    /// An operation that NumPy leaves to the expression. With an array it is the method of this name, entry by entry.
    fn broadcast<'py, S: FromPyObjectOwned<'py>, T: IntoPyObject<'py>>(
        &self,
        method: &str,
        other: &Bound<'py, PyAny>,
        with_scalar: impl FnOnce(S) -> PyResult<T>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = other.py();
        match other.extract() {
            Ok(scalar) => with_scalar(scalar)?.into_bound_py_any(py),
            Err(_) if is_array(other)? => {
                arrays_module(py)?.call_method1("array", (self.clone(),))?.call_method1(method, (other,))
            }
            Err(_) => Ok(py.NotImplemented().into_bound(py)),
        }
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

    fn __radd__<'py>(&self, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.broadcast("__radd__", other, |Operand(other)| other.plus(self.clone()))
    }

    fn __sub__(&self, other: Operand) -> PyResult<Self> {
        self.clone().plus(other.0.times(-1.0))
    }

    fn __rsub__<'py>(&self, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.broadcast("__rsub__", other, |Operand(other)| other.plus(self.__neg__()))
    }

    fn __mul__(&self, factor: f64) -> Self {
        self.clone().times(factor)
    }

    fn __rmul__<'py>(&self, factor: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.broadcast("__rmul__", factor, |factor| Ok(self.__mul__(factor)))
    }

    fn __truediv__(&self, divisor: f64) -> Self {
        self.__mul__(1.0 / divisor)
    }

    fn __neg__(&self) -> Self {
        self.__mul__(-1.0)
    }

    fn __le__<'py>(&self, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.broadcast("__le__", other, |other| self.compare(other, f64::NEG_INFINITY, 0.0))
    }

    fn __ge__<'py>(&self, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.broadcast("__ge__", other, |other| self.compare(other, 0.0, f64::INFINITY))
    }

    fn __eq__<'py>(&self, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.broadcast("__eq__", other, |other| self.compare(other, 0.0, 0.0))
    }

    /// The constraint `lower <= self <= upper`.
    fn between(&self, lower: f64, upper: f64) -> Constraint {
        Constraint::new(self.owner.clone(), self.inner.clone().between(lower, upper))
    }

    /// The coefficient of each variable.
    #[getter]
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.owner.coefficients(py, self.inner.clone().equals(0).terms())
    }

    /// The constant term.
    #[getter]
    fn constant(&self) -> f64 {
        self.inner.constant()
    }

    fn __repr__(&self) -> String {
        let equation = self.inner.clone().equals(0);
        let text = self.owner.describe(&equation);
        let terms = text.rsplit_once(" = ").map_or(text.as_str(), |(terms, _)| terms);
        match self.inner.constant() {
            constant if equation.terms().is_empty() => (constant + 0.0).to_string(),
            0.0 => terms.to_owned(),
            constant => format!("{terms} {} {}", if constant < 0.0 { '-' } else { '+' }, constant.abs()),
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let state = (self.owner.object(py), plain_terms(self.inner.terms()), self.inner.constant());
        (py.get_type::<Self>().getattr("_unpickle")?, state).into_bound_py_any(py)
    }

    #[staticmethod]
    fn _unpickle(store: Option<Shared>, terms: Terms, constant: f64) -> PyResult<Self> {
        let owner = Owner(store);
        Ok(Self { inner: facetcut::sum(owner.unpickle(&terms)?) + constant, owner })
    }
}

/// A variable of a model. It can be a key of a dictionary.
#[pyclass(frozen, extends = Expr, module = "facetcut")]
pub(crate) struct Var {
    model: Shared,
    inner: facetcut::Var,
}

impl Var {
    pub(crate) fn of(py: Python, model: &Shared, inner: facetcut::Var) -> PyResult<Py<Self>> {
        Py::new(py, PyClassInitializer::from(Expr::of(model, inner)).add_subclass(Self { model: model.clone(), inner }))
    }

    /// The engine's variable, if this one belongs to that model.
    pub(crate) fn within(&self, model: &Shared) -> PyResult<facetcut::Var> {
        Owner(Some(self.model.clone())).require(model).map(|()| self.inner)
    }
}

#[pymethods]
impl Var {
    /// Its name, which no other variable of the model has.
    #[getter]
    fn name(&self) -> String {
        self.model.lock().model.name(self.inner).to_owned()
    }

    /// Its position among the model's variables, and so in `point.values`.
    #[getter]
    fn index(&self) -> usize {
        self.inner.index()
    }

    /// Its lower bound in the model.
    #[getter]
    fn lower(&self) -> f64 {
        self.model.lock().model.bounds(self.inner).0
    }

    /// Its upper bound in the model.
    #[getter]
    fn upper(&self) -> f64 {
        self.model.lock().model.bounds(self.inner).1
    }

    /// Whether it is binary or integer.
    #[getter]
    fn is_integer(&self) -> bool {
        self.model.lock().model.is_integer(self.inner)
    }

    fn __hash__(&self) -> usize {
        self.model.address().wrapping_add(self.inner.index())
    }

    // Python inherits the comparisons together with the hash, or not at all.
    fn __le__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        slf.as_super().get().__le__(other)
    }

    fn __ge__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        slf.as_super().get().__ge__(other)
    }

    fn __eq__<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let expr = slf.as_super().get();
        let Ok(var) = other.cast::<Self>() else { return expr.__eq__(other) };
        let equation = expr.compare(other.extract()?, 0.0, 0.0)?;
        equation.with_truth(var.get().inner == slf.get().inner).into_bound_py_any(slf.py())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let state = (self.model.object(py), self.inner.index());
        (py.get_type::<Self>().getattr("_unpickle_variable")?, state).into_bound_py_any(py)
    }

    #[staticmethod]
    fn _unpickle_variable(py: Python, store: Shared, index: usize) -> PyResult<Py<Self>> {
        let var = var_at(&store.lock().vars, index)?;
        Self::of(py, &store, var)
    }
}

/// The sum of expressions and numbers. Unlike the built-in `sum` it takes linear time, and always gives an expression.
#[pyfunction]
pub(crate) fn sum(items: &Bound<PyAny>) -> PyResult<Expr> {
    items.try_iter()?.try_fold(Expr::default(), |total, item| total.plus(item?.extract::<Operand>()?.0))
}
