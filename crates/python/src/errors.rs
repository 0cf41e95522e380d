//! The library's errors as Python's exceptions.

use facetcut::study::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(
    facetcut,
    InputError,
    PyValueError,
    "A file cannot be read. The message names the line and the cause."
);
create_exception!(facetcut, TooLargeError, PyValueError, "The model is too large to build or to enumerate.");

pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.to_string();
    match error {
        Error::Input(_) => InputError::new_err(message),
        Error::TooLarge(_) => TooLargeError::new_err(message),
        Error::Refuted(_) => PyRuntimeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
