//! Propagators.

use super::Named;
use crate::domain::Domain;
use crate::{BoundChange, Var};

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
    pub(crate) domain: &'a mut Domain,
    pub(crate) incumbent: Option<f64>,
}

impl Bounds<'_> {
    /// The variable's lower bound.
    #[inline]
    pub fn lower(&self, var: Var) -> f64 {
        self.domain.bounds(var).0
    }

    /// The variable's upper bound.
    #[inline]
    pub fn upper(&self, var: Var) -> f64 {
        self.domain.bounds(var).1
    }

    /// The objective value that a solution must beat: the incumbent's, or the cutoff.
    pub fn value_to_beat(&self) -> Option<f64> {
        self.incumbent
    }

    /// Applies a bound, unless the present one is at least as tight.
    pub fn tighten(&mut self, change: BoundChange) {
        self.domain.tighten(change);
    }

    /// Fixes a variable.
    pub fn fix(&mut self, var: Var, value: f64) {
        self.domain.fix(var, value);
    }

    /// Declares that the node holds no solution that beats the incumbent.
    pub fn prune(&mut self) {
        self.domain.declare_empty();
    }
}
