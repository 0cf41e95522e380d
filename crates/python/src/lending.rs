//! The engine only lends its point or its bounds, and Python may keep an object for ever. So the Python object holds a
//! [`Call`], and reaches what was lent through a scoped thread-local, which is set for as long as that call lasts.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};

use facetcut::{Bounds, Dive, Point};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use scoped_tls_hkt::scoped_thread_local;

/// Tells one call of a plug-in from all others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Call(u64);

/// A point, with the dives that have begun at it.
pub(crate) struct LentPoint<'a, 'p> {
    pub(crate) point: &'a Point<'p>,
    pub(crate) dives: RefCell<Vec<Dive<'p>>>,
}

// The two traits hide the lifetimes of what is lent.
trait PointLender {
    fn lend(&self, call: Call, borrower: &mut dyn FnMut(&LentPoint));
}

trait BoundsLender {
    fn lend(&mut self, call: Call, borrower: &mut dyn FnMut(&mut Bounds));
}

impl PointLender for (Call, LentPoint<'_, '_>) {
    fn lend(&self, call: Call, borrower: &mut dyn FnMut(&LentPoint)) {
        if call == self.0 {
            borrower(&self.1);
        }
    }
}

impl BoundsLender for (Call, &mut Bounds<'_>) {
    fn lend(&mut self, call: Call, borrower: &mut dyn FnMut(&mut Bounds)) {
        if call == self.0 {
            borrower(self.1);
        }
    }
}

scoped_thread_local!(static POINT: for<'a> &'a (dyn PointLender + 'a));
scoped_thread_local!(static mut BOUNDS: for<'a> &'a mut (dyn BoundsLender + 'a));

impl Call {
    pub(crate) fn next() -> Self {
        static CALLS: AtomicU64 = AtomicU64::new(0);
        Self(CALLS.fetch_add(1, Ordering::Relaxed))
    }

    pub(crate) fn lend_point<T>(self, point: &Point, body: impl FnOnce() -> T) -> T {
        POINT.set(&(self, LentPoint { point, dives: RefCell::default() }), body)
    }

    pub(crate) fn lend_bounds<T>(self, bounds: &mut Bounds, body: impl FnOnce() -> T) -> T {
        BOUNDS.set(&mut (self, bounds), body)
    }

    pub(crate) fn with_point<T>(self, mut question: impl FnMut(&LentPoint) -> PyResult<T>) -> PyResult<T> {
        let mut answer = None;
        if POINT.is_set() {
            POINT.with(|lender| lender.lend(self, &mut |point| answer = Some(question(point))));
        }
        answer.unwrap_or_else(has_ended)
    }

    pub(crate) fn with_bounds<T>(self, mut question: impl FnMut(&mut Bounds) -> PyResult<T>) -> PyResult<T> {
        let mut answer = None;
        if BOUNDS.is_set() {
            BOUNDS.with(|lender| lender.lend(self, &mut |bounds| answer = Some(question(bounds))));
        }
        answer.unwrap_or_else(has_ended)
    }
}

fn has_ended<T>() -> PyResult<T> {
    Err(PyRuntimeError::new_err("the node can be asked only during the call that it was given to, and on that thread"))
}
