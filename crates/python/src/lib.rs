//! The native part of the Python package: expressions and models, and one run of the library with Python's plug-ins.
//!
//! The Python part turns graphs into files and JSON into objects. `_native.pyi` beside it states this module's types.

mod errors;
mod expr;
mod model;
mod plugins;
mod studies;
mod task;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::errors::{InputError, TooLargeError};
    #[pymodule_export]
    use crate::expr::{Constraint, Expr, Var, sum};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::plugins::Point;
    #[pymodule_export]
    use crate::studies::{Labeling, Pair};
    #[pymodule_export]
    use crate::task::{Report, Task};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

/// A panic reaches Python as an exception, and must not spoil what it had locked.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
