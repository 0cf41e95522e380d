//! A row that the model does not list.

use crate::constraint::Constraint;
use crate::statistics::PluginId;

/// Where and for how long a cut is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// A branching decision, which every LP below its node must hold.
    Branching,
    /// Valid below its node, and kept for as long as it is tight.
    Local,
    /// In the pool until it has been idle for long.
    Global,
    /// In the pool for good.
    Permanent,
}

#[derive(Debug)]
pub(crate) struct Cut {
    pub(crate) id: u64,
    /// In the variables that presolve has left.
    pub(crate) constraint: Constraint,
    pub(crate) origin: PluginId,
    pub(crate) scope: Scope,
    pub(crate) norm: f64,
}

impl Cut {
    pub(crate) fn new(id: u64, constraint: Constraint, origin: PluginId, scope: Scope) -> Self {
        Self { id, norm: constraint.norm().max(f64::MIN_POSITIVE), constraint, origin, scope }
    }

    /// Whether nothing global may be derived from it.
    pub(crate) fn is_local(&self) -> bool {
        matches!(self.scope, Scope::Branching | Scope::Local)
    }

    /// The distance by which it cuts off the point.
    pub(crate) fn efficacy(&self, values: &[f64]) -> f64 {
        self.constraint.violation(values) / self.norm
    }
}
