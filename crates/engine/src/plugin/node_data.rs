//! What plug-ins keep with a node, and what a rule for the order of nodes sees.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

/// At most one value of each type. Children share their parent's.
#[derive(Clone, Default)]
pub(crate) struct NodeData(Vec<Arc<dyn Any + Send + Sync>>);

impl NodeData {
    pub(crate) fn get<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.0.iter().find(|value| value.is::<T>()).and_then(|value| value.clone().downcast().ok())
    }

    pub(crate) fn set(&mut self, value: Arc<dyn Any + Send + Sync>) {
        self.0.retain(|old| (**old).type_id() != (*value).type_id());
        self.0.push(value);
    }

    /// These values, with the others in place of those of the same type.
    pub(crate) fn with(&self, others: &Self) -> Self {
        let mut merged = self.clone();
        for value in &others.0 {
            merged.set(value.clone());
        }
        merged
    }
}

impl PartialEq for NodeData {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.0.iter().zip(&other.0).all(|(own, other)| Arc::ptr_eq(own, other))
    }
}

impl fmt::Debug for NodeData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} values", self.0.len())
    }
}

/// A node that has just been made, as the [rule for the order of nodes](crate::Solver::node_order) sees it.
#[derive(Debug)]
pub struct OpenNode<'a> {
    pub(crate) bound: f64,
    pub(crate) depth: usize,
    pub(crate) data: &'a NodeData,
}

impl OpenNode<'_> {
    /// No solution below it is better than this, in the model's own sense.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Its depth; the root's children have 1.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Its [data](crate::Point::node_data) of this type.
    pub fn data<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.data.get()
    }
}
