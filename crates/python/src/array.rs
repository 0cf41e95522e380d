//! The arithmetic behind Python's `Array`, which is a list of expressions and a NumPy array of positions in it.
//!
//! NumPy does the indexing and the broadcasting on the positions. Every list begins with the expression 0, so that a
//! function which pads with zeros, such as `triu`, works on the positions too.

use facetcut::Constraint;
use pyo3::IntoPyObjectExt;
use pyo3::buffer::{Element, PyBuffer};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyByteArray;

use crate::constraint::Constraints;
use crate::expr::{Expr, Operand, Owner, Var};
use crate::store::Shared;

/// It imports NumPy, which is optional, so it is loaded when an array is first seen.
pub(crate) fn arrays_module(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    Ok(MODULE.get_or_try_init(py, || py.import("facetcut._arrays").map(Bound::unbind))?.bind(py))
}

pub(crate) fn is_array(object: &Bound<PyAny>) -> PyResult<bool> {
    object.hasattr(intern!(object.py(), "ndim"))
}

/// A NumPy array of `f64` or of `bool`, from the bytes of its entries.
pub(crate) fn to_numpy<'py>(py: Python<'py>, bytes: &[u8], dtype: &str) -> PyResult<Bound<'py, PyAny>> {
    arrays_module(py)?.call_method1(intern!(py, "from_bytes"), (PyByteArray::new(py, bytes), dtype))
}

/// The entries of a one-dimensional NumPy array.
pub(crate) struct Flat<T>(pub(crate) Vec<T>);

impl<'py, T: Element> FromPyObject<'_, 'py> for Flat<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        // The buffer of an empty array need not be aligned.
        Ok(Self(if object.is_empty()? { Vec::new() } else { PyBuffer::get(&object)?.to_vec(object.py())? }))
    }
}

/// Expressions in the layout of a sparse matrix by rows.
#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Exprs {
    pub(crate) owner: Owner,
    starts: Vec<usize>,
    terms: Vec<(facetcut::Var, f64)>,
    constants: Vec<f64>,
}

impl Exprs {
    fn owned_by(owner: Owner) -> Self {
        Self { owner, starts: vec![0, 0], terms: Vec::new(), constants: vec![0.0] }
    }

    pub(crate) fn of(model: &Shared) -> Self {
        Self::owned_by(Owner(Some(model.clone())))
    }

    pub(crate) fn push(&mut self, terms: impl IntoIterator<Item = (facetcut::Var, f64)>, constant: f64) {
        self.terms.extend(terms);
        self.starts.push(self.terms.len());
        self.constants.push(constant);
    }

    /// The terms and the constant.
    pub(crate) fn at(&self, position: i64) -> (&[(facetcut::Var, f64)], f64) {
        let position = position as usize;
        (&self.terms[self.starts[position]..self.starts[position + 1]], self.constants[position])
    }
}

#[pymethods]
impl Exprs {
    /// These expressions and numbers, at the positions from 1.
    #[new]
    fn new(items: &Bound<PyAny>) -> PyResult<Self> {
        let mut exprs = Self::owned_by(Owner::default());
        for item in items.try_iter()? {
            let Operand(Expr { owner, inner }) = item?.extract()?;
            exprs.owner.join(&owner)?;
            exprs.push(inner.terms().iter().copied(), inner.constant());
        }
        Ok(exprs)
    }

    #[staticmethod]
    fn constants(values: Flat<f64>) -> Self {
        let mut exprs = Self::owned_by(Owner::default());
        for value in values.0 {
            exprs.push([], value);
        }
        exprs
    }

    /// A `Var` if the expression is one.
    fn item<'py>(&self, py: Python<'py>, position: i64) -> PyResult<Bound<'py, PyAny>> {
        match (self.at(position), &self.owner.0) {
            ((&[(var, 1.0)], 0.0), Some(model)) => Var::of(py, model, var)?.into_bound_py_any(py),
            ((terms, constant), _) => {
                let mut inner = facetcut::Expr::from(constant);
                for &(var, coefficient) in terms {
                    inner.add_term(var, coefficient);
                }
                Expr { owner: self.owner.clone(), inner }.into_bound_py_any(py)
            }
        }
    }

    /// The product of a sparse matrix, whose columns are positions, and this list.
    fn combine(&self, starts: Flat<i64>, positions: Flat<i64>, weights: Flat<f64>) -> Self {
        let mut product = Self::owned_by(self.owner.clone());
        for row in starts.0.windows(2) {
            let entries = row[0] as usize..row[1] as usize;
            let mut total = 0.0;
            for (&position, &weight) in positions.0[entries.clone()].iter().zip(&weights.0[entries]) {
                // An entry that is 0 stays so, even under the infinite weight of a matrix's diagonal.
                let (terms, constant) = self.at(position);
                if weight != 0.0 {
                    product.terms.extend(terms.iter().map(|&(var, coefficient)| (var, weight * coefficient)));
                }
                if constant != 0.0 {
                    total += weight * constant;
                }
            }
            product.push([], total);
        }
        product
    }

    /// `self[positions] + factor * other[other_positions]`, entry by entry.
    fn plus(&self, positions: Flat<i64>, factor: f64, other: &Self, other_positions: Flat<i64>) -> PyResult<Self> {
        let mut total = Self::owned_by(self.owner.clone());
        total.owner.join(&other.owner)?;
        for (left, right) in positions.0.into_iter().zip(other_positions.0) {
            let ((left_terms, left_constant), (right_terms, right_constant)) = (self.at(left), other.at(right));
            let scaled = right_terms.iter().map(|&(var, coefficient)| (var, factor * coefficient));
            total.push(left_terms.iter().copied().chain(scaled), left_constant + factor * right_constant);
        }
        Ok(total)
    }

    /// `lower <= self[positions] <= upper`, entry by entry.
    fn between(&self, positions: Flat<i64>, lower: Flat<f64>, upper: Flat<f64>, shape: Vec<usize>) -> Constraints {
        let mut rows = Vec::with_capacity(positions.0.len());
        for (position, (lower, upper)) in positions.0.into_iter().zip(lower.0.into_iter().zip(upper.0)) {
            let (terms, constant) = self.at(position);
            rows.push(Constraint::new(terms.to_vec(), lower - constant, upper - constant));
        }
        Constraints::new(self.owner.clone(), rows, shape)
    }
}
