//! Propagators.

use std::any::Any;
use std::sync::Arc;

use crate::domain::bounds::Domain;
use crate::domain::trail::Reason;
use crate::plugin::named::Named;
use crate::plugin::node_data::NodeData;
use crate::presolve::presolved::Presolved;
use crate::var::{BoundChange, Var};

/// Tightens a node's bounds by reasoning of its own, before the node's LP is solved.
///
/// It may remove only points that are no solution or that do not beat the incumbent. [`propagator`] makes one from a
/// closure.
pub trait Propagator: Send {
    /// Its name in statistics.
    fn name(&self) -> &str;

    /// Tightens bounds, or declares the node empty.
    fn propagate(&mut self, bounds: &mut Bounds);
}

/// A propagator from a closure.
pub fn propagator(name: impl Into<String>, propagate: impl FnMut(&mut Bounds) + Send) -> impl Propagator {
    Named { name: name.into(), function: propagate }
}

impl<F: FnMut(&mut Bounds) + Send> Propagator for Named<F> {
    fn name(&self) -> &str {
        &self.name
    }

    fn propagate(&mut self, bounds: &mut Bounds) {
        (self.function)(bounds);
    }
}

/// The bounds of a node.
pub struct Bounds<'a> {
    pub(crate) presolved: &'a Presolved,
    pub(crate) domain: &'a mut Domain,
    pub(crate) data: &'a mut NodeData,
    pub(crate) to_beat: Option<f64>,
}

impl Bounds<'_> {
    /// The variable's lower bound.
    #[inline]
    pub fn lower(&self, var: Var) -> f64 {
        self.presolved.local_bounds(self.domain, var).0
    }

    /// The variable's upper bound.
    #[inline]
    pub fn upper(&self, var: Var) -> f64 {
        self.presolved.local_bounds(self.domain, var).1
    }

    /// The objective value that a solution must beat: the incumbent's, or the cutoff.
    pub fn value_to_beat(&self) -> Option<f64> {
        self.to_beat
    }

    /// Applies a bound, unless the present one is at least as tight.
    pub fn tighten(&mut self, change: BoundChange) {
        self.presolved.tighten(self.domain, change, Reason::Plugin);
    }

    /// Fixes a variable.
    pub fn fix(&mut self, var: Var, value: f64) {
        for change in BoundChange::fixing(var, value) {
            self.tighten(change);
        }
    }

    /// Declares that the node holds no solution that beats the incumbent.
    pub fn prune(&mut self) {
        self.domain.declare_empty(Reason::Plugin);
    }

    /// As [`Point::node_data`](crate::Point::node_data).
    pub fn node_data<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.data.get()
    }

    /// As [`Point::set_node_data`](crate::Point::set_node_data).
    pub fn set_node_data(&mut self, value: impl Any + Send + Sync) {
        self.data.set(Arc::new(value));
    }
}
