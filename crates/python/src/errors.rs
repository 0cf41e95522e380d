//! The library's errors as Python's exceptions.

use facetcut::Status;
use facetcut::study::Error;
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyTimeoutError, PyValueError};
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
        Error::Stopped { status: Status::Interrupted, .. } => PyKeyboardInterrupt::new_err(message),
        Error::Stopped { .. } => PyTimeoutError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
