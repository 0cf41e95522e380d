//! A number for each variable of a model, read by whatever holds the user's variables: one, a list, a dictionary or an
//! array.

use std::collections::HashMap;

use facetcut::Var;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, intern};

use crate::array::{Exprs, Flat, arrays_module, is_array, to_numpy};
use crate::expr::{Expr, Owner};
use crate::store::Shared;

/// What an entry of a NumPy array can be.
pub(crate) trait Entry: for<'py> IntoPyObject<'py> + Copy {
    const DTYPE: &str;

    fn write(self, bytes: &mut Vec<u8>);
}

impl Entry for f64 {
    const DTYPE: &str = "float64";

    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.to_ne_bytes());
    }
}

impl Entry for bool {
    const DTYPE: &str = "bool";

    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self.into());
    }
}

/// The variables that a key may mention: the first `count` of a model, which may have grown since.
#[derive(Clone)]
pub(crate) struct Known {
    pub(crate) model: Shared,
    pub(crate) count: usize,
    /// A result that comes from another process has a copy of the model, and must still answer for the original.
    is_copy: bool,
}

impl Known {
    pub(crate) fn new(model: Shared, count: usize) -> Self {
        Self { model, count, is_copy: false }
    }

    pub(crate) fn require(&self, var: Var) -> PyResult<Var> {
        if var.index() >= self.count {
            return Err(PyValueError::new_err("a variable was added to the model after the run began"));
        }
        Ok(var)
    }

    pub(crate) fn var(&self, var: &crate::expr::Var) -> PyResult<Var> {
        self.require(var.within(&self.model)?)
    }

    fn admit(&self, owner: &Owner, terms: &[(Var, f64)]) -> PyResult<()> {
        let has_same_name = |&(var, _): &(Var, f64)| {
            let name = owner.0.as_ref().map(|own| own.lock().model.name(var).to_owned());
            var.index() < self.count && name.is_some_and(|name| name == self.model.lock().model.name(var))
        };
        match owner.require(&self.model) {
            Err(_) if self.is_copy && terms.iter().all(has_same_name) => Ok(()),
            outcome => outcome.and_then(|()| terms.iter().try_for_each(|&(var, _)| self.require(var).map(drop))),
        }
    }

    /// Applies `value` to the terms and the constant of each expression in the key, and answers in the key's own shape.
    pub(crate) fn read<'py, T: Entry>(
        &self,
        key: &Bound<'py, PyAny>,
        value: &impl Fn(&[(Var, f64)], f64) -> PyResult<T>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = key.py();
        if let Ok(expr) = key.cast::<Expr>() {
            let Expr { owner, inner } = expr.get();
            self.admit(owner, inner.terms())?;
            value(inner.terms(), inner.constant())?.into_bound_py_any(py)
        } else if let Ok(name) = key.cast::<PyString>() {
            let var = self.model.lock().find(&name.to_cow()?)?;
            value(&[(self.require(var)?, 1.0)], 0.0)?.into_bound_py_any(py)
        } else if let Ok(dictionary) = key.cast::<PyDict>() {
            let answers = PyDict::new(py);
            for (name, item) in dictionary {
                answers.set_item(name, self.read(&item, value)?)?;
            }
            Ok(answers.into_any())
        } else if key.is_instance_of::<PyList>() || key.is_instance_of::<PyTuple>() {
            let answers: PyResult<Vec<_>> = key.try_iter()?.map(|item| self.read(&item?, value)).collect();
            answers?.into_bound_py_any(py)
        } else if is_array(key)? && key.getattr(intern!(py, "ndim"))?.is_truthy()? {
            let flattened = arrays_module(py)?.call_method1(intern!(py, "flattened"), (key,))?;
            let (exprs, Flat(positions), shape): (Bound<Exprs>, Flat<i64>, Bound<PyAny>) = flattened.extract()?;
            let (exprs, mut bytes) = (exprs.get(), Vec::with_capacity(positions.len() * size_of::<T>()));
            for position in positions {
                let (terms, constant) = exprs.at(position);
                self.admit(&exprs.owner, terms)?;
                value(terms, constant)?.write(&mut bytes);
            }
            to_numpy(py, &bytes, T::DTYPE)?.call_method1(intern!(py, "reshape"), (shape,))
        } else {
            let misfit = |_| PyTypeError::new_err(format!("{key:?} is no variable, expression or collection of them"));
            value(&[], key.extract().map_err(misfit)?)?.into_bound_py_any(py)
        }
    }

    /// The value of each expression in the key.
    pub(crate) fn evaluate<'py>(&self, key: &Bound<'py, PyAny>, values: &[f64]) -> PyResult<Bound<'py, PyAny>> {
        self.read(key, &|terms, constant| {
            Ok(constant + terms.iter().map(|&(var, coefficient)| coefficient * values[var.index()]).sum::<f64>())
        })
    }

    /// As [`read`](Self::read), for a property that only a variable has.
    pub(crate) fn read_variables<'py, T: Entry>(
        &self,
        key: &Bound<'py, PyAny>,
        value: impl Fn(Var) -> T,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.read(key, &|terms, constant| match (terms, constant) {
            (&[(var, 1.0)], 0.0) => Ok(value(var)),
            _ => Err(PyTypeError::new_err("this takes variables, and no other expressions")),
        })
    }

    /// The least or the greatest value of each expression in the key, term by term, within these bounds.
    pub(crate) fn extreme<'py>(
        &self,
        key: &Bound<'py, PyAny>,
        side: Side,
        bounds: impl Fn(Var) -> (f64, f64),
    ) -> PyResult<Bound<'py, PyAny>> {
        self.read(key, &|terms, mut total| {
            for &(var, coefficient) in terms.iter().filter(|&&(_, coefficient)| coefficient != 0.0) {
                let (lower, upper) = bounds(var);
                total += coefficient * if (coefficient > 0.0) == (side == Side::Upper) { upper } else { lower };
            }
            Ok(total)
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

/// A value for each variable of a model.
///
/// `values[x]` takes a variable, its name or an expression; or a list, dictionary or array of them, and then answers
/// in kind.
#[pyclass(frozen, subclass, mapping, module = "facetcut")]
pub(crate) struct Values {
    pub(crate) known: Known,
    values: Vec<f64>,
}

impl Values {
    pub(crate) fn new(model: &Shared, values: Vec<f64>) -> Self {
        Self { known: Known::new(model.clone(), values.len()), values }
    }

    /// The first `count` variables, which are 0 unless they are named.
    pub(crate) fn named<'a>(
        model: &Shared,
        count: usize,
        nonzeros: impl IntoIterator<Item = (&'a str, f64)>,
    ) -> PyResult<Self> {
        let (contents, mut values) = (model.lock(), vec![0.0; count]);
        for (name, value) in nonzeros {
            values[contents.find(name)?.index()] = value;
        }
        Ok(Self::new(model, values))
    }
}

#[pymethods]
impl Values {
    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.known.evaluate(key, &self.values)
    }

    /// All values as a NumPy array, in the order of the model's variables.
    #[getter(values)]
    fn as_array<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let bytes: Vec<u8> = self.values.iter().flat_map(|value| value.to_ne_bytes()).collect();
        to_numpy(py, &bytes, f64::DTYPE)
    }

    #[pyo3(signature = (dtype = None, copy = None))]
    fn __array__<'py>(
        &self,
        py: Python<'py>,
        dtype: Option<Bound<'py, PyAny>>,
        copy: Option<bool>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if copy == Some(false) {
            return Err(PyValueError::new_err("the values can only be copied"));
        }
        self.as_array(py)?.call_method1("astype", (dtype,))
    }

    /// The values that are not 0, by their variables' names.
    fn nonzeros<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let named: Vec<_> = {
            let model = &self.known.model.lock().model;
            let nonzeros = model.vars().zip(&self.values).filter(|&(_, &value)| value != 0.0);
            nonzeros.map(|(var, &value)| (model.name(var).to_owned(), value)).collect()
        };
        pyo3::types::IntoPyDict::into_py_dict(named, py)
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        Ok(format!("Values({})", self.nonzeros(py)?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let state = (self.known.model.object(py), &self.values);
        (py.get_type::<Self>().getattr("_unpickle")?, state).into_bound_py_any(py)
    }

    #[staticmethod]
    fn _of(store: Shared, values: Vec<f64>) -> Self {
        Self::new(&store, values)
    }

    #[staticmethod]
    fn _named(store: Shared, nonzeros: HashMap<String, f64>) -> PyResult<Self> {
        let count = store.lock().vars.len();
        Self::named(&store, count, nonzeros.iter().map(|(name, &value)| (name.as_str(), value)))
    }

    #[staticmethod]
    fn _unpickle(store: Shared, values: Vec<f64>) -> Self {
        Self { known: Known { model: store, count: values.len(), is_copy: true }, values }
    }
}
