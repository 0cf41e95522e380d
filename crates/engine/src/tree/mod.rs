//! The open nodes, their order, and the paths to them. It knows nothing of LPs: what a node carries is a type parameter.

pub(crate) mod node;
pub(crate) mod path;
pub(crate) mod queue;
pub(crate) mod shared;
