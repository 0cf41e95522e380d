//! The native part of the Python package: expressions and models, and one run of the library with Python's plug-ins.
//!
//! The Python part turns graphs into files and JSON into objects. `_native.pyi` beside it states this module's types.
//! A new verb is a function like those in `verbs.rs`, which takes a `Task` and returns a `Report`.

mod array;
mod audit;
mod bounds;
mod campaign;
mod constraint;
mod dive;
mod errors;
mod expr;
mod extension;
mod facets;
mod lending;
mod molecules;
mod observer;
mod pickle;
mod plugins;
mod point;
mod report;
mod root;
mod store;
mod studies;
mod task;
mod values;
mod verbs;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::array::Exprs;
    #[pymodule_export]
    use crate::audit::{Listing, audit};
    #[pymodule_export]
    use crate::bounds::Bounds;
    #[pymodule_export]
    use crate::campaign::{Batch, main};
    #[pymodule_export]
    use crate::constraint::{Constraint, Constraints};
    #[pymodule_export]
    use crate::dive::Dive;
    #[pymodule_export]
    use crate::errors::{InputError, TooLargeError};
    #[pymodule_export]
    use crate::expr::{Expr, Var, sum};
    #[pymodule_export]
    use crate::facets::{discover, facets};
    #[pymodule_export]
    use crate::molecules::{Comparisons, MolecularGraph};
    #[pymodule_export]
    use crate::observer::Progress;
    #[pymodule_export]
    use crate::point::Point;
    #[pymodule_export]
    use crate::report::Report;
    #[pymodule_export]
    use crate::root::root;
    #[pymodule_export]
    use crate::store::Store;
    #[pymodule_export]
    use crate::studies::{Labeling, Pair};
    #[pymodule_export]
    use crate::task::Task;
    #[pymodule_export]
    use crate::values::Values;
    #[pymodule_export]
    use crate::verbs::{check, export, solve, stored_options, verify};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

/// A panic reaches Python as an exception, and must not spoil what it had locked.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
