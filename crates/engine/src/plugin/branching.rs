//! Branching rules.

use crate::branching::split::Branching;
use crate::plugin::named::Named;
use crate::plugin::point::Point;

/// Splits a node whose LP point is fractional. Rules are asked in turn, and the engine's own comes last.
///
/// [`branching_rule`] makes one from a closure.
pub trait BranchingRule: Send {
    /// Its name in statistics.
    fn name(&self) -> &str;

    /// Proposes a split, or passes. A split is ignored if one child neither changes a bound nor has a row that the point
    /// violates.
    fn branch(&mut self, point: &Point) -> Option<Branching>;
}

/// A branching rule from a closure.
pub fn branching_rule(
    name: impl Into<String>,
    branch: impl FnMut(&Point) -> Option<Branching> + Send,
) -> impl BranchingRule {
    Named { name: name.into(), function: branch }
}

impl<F: FnMut(&Point) -> Option<Branching> + Send> BranchingRule for Named<F> {
    fn name(&self) -> &str {
        &self.name
    }

    fn branch(&mut self, point: &Point) -> Option<Branching> {
        (self.function)(point)
    }
}
