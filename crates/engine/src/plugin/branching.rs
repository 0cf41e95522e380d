//! Branching rules.

use super::Named;
use crate::{Point, Var};

/// Splits a node whose LP point is fractional. Rules are asked in turn, and the engine's own comes last.
///
/// [`branching_rule`] makes one from a closure.
pub trait BranchingRule: Send {
    /// Its name in statistics.
    fn name(&self) -> &str;

    /// Proposes a split, or passes. A split in which one child changes no bound is ignored.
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

/// A new lower or upper bound on one variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundChange {
    pub(crate) var: Var,
    pub(crate) is_upper: bool,
    pub(crate) value: f64,
}

impl BoundChange {
    /// The bound `var <= value`.
    pub fn at_most(var: Var, value: f64) -> Self {
        Self { var, is_upper: true, value }
    }

    /// The bound `var >= value`.
    pub fn at_least(var: Var, value: f64) -> Self {
        Self { var, is_upper: false, value }
    }

    /// How far the variable's value lies on the wrong side.
    pub(crate) fn violation(self, values: &[f64]) -> f64 {
        let excess = values[self.var.index()] - self.value;
        (if self.is_upper { excess } else { -excess }).max(0.0)
    }
}

/// Two children that between them hold every solution of their node.
///
/// The search dives into `up` first. Under a [`Symmetry`](crate::Symmetry), `down` also takes the image of each of its
/// bounds under the node's group.
#[derive(Clone, Debug, PartialEq)]
pub struct Branching {
    pub(crate) children: [Vec<BoundChange>; 2],
}

impl Branching {
    /// A split into any two sets of bounds.
    pub fn new(down: Vec<BoundChange>, up: Vec<BoundChange>) -> Self {
        Self { children: [down, up] }
    }

    /// The split `var <= floor(value)` or `var >= floor(value) + 1`, for an integer variable.
    pub fn on_variable(var: Var, value: f64) -> Self {
        Self::new(vec![BoundChange::at_most(var, value.floor())], vec![BoundChange::at_least(var, value.floor() + 1.0)])
    }

    /// The split of a GUB: all of `first` are 0, or all of `rest` are.
    pub fn on_gub(first: &[Var], rest: &[Var]) -> Self {
        let zeros = |vars: &[Var]| vars.iter().map(|&var| BoundChange::at_most(var, 0.0)).collect();
        Self::new(zeros(first), zeros(rest))
    }
}
