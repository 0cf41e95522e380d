//! The two children of a node.

use std::any::Any;
use std::sync::Arc;

use crate::constraint::Constraint;
use crate::expr::Expr;
use crate::plugin::node_data::NodeData;
use crate::var::{BoundChange, Var};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Child {
    pub(crate) changes: Vec<BoundChange>,
    pub(crate) rows: Vec<Constraint>,
    pub(crate) data: NodeData,
}

/// Two children that between them hold every solution of their node.
///
/// The search dives into `up` first. Under a [`Symmetry`](crate::Symmetry), `down` also takes the image of each of its
/// bounds under the node's group; below a split with rows the group is dropped.
#[derive(Clone, Debug, PartialEq)]
pub struct Branching {
    /// Down, and up.
    pub(crate) children: [Child; 2],
}

impl Branching {
    /// A split into any two sets of bounds.
    pub fn new(down: Vec<BoundChange>, up: Vec<BoundChange>) -> Self {
        Self { children: [down, up].map(|changes| Child { changes, ..Child::default() }) }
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

    /// The split `row <= floor(value)` or `row >= floor(value) + 1`, for an expression that is whole in every solution.
    pub fn on_row(row: impl Into<Expr>, value: f64) -> Self {
        let row = row.into();
        Self::new(Vec::new(), Vec::new())
            .with_rows(vec![row.clone().at_most(value.floor())], vec![row.at_least(value.floor() + 1.0)])
    }

    /// Adds rows to each child, which hold in every LP below it.
    pub fn with_rows(mut self, down: Vec<Constraint>, up: Vec<Constraint>) -> Self {
        for (child, rows) in self.children.iter_mut().zip([down, up]) {
            child.rows.extend(rows);
        }
        self
    }

    /// Gives each child [data](crate::Point::node_data) of its own.
    pub fn with_data<T: Any + Send + Sync>(mut self, down: T, up: T) -> Self {
        for (child, value) in self.children.iter_mut().zip([down, up]) {
            child.data.set(Arc::new(value));
        }
        self
    }
}
