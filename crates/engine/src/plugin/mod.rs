//! The kinds of plug-in, and what each of them sees: always the user's own variables and sense.

pub(crate) mod branching;
pub(crate) mod dive;
pub(crate) mod heuristic;
mod named;
pub(crate) mod node_data;
pub(crate) mod observer;
pub(crate) mod point;
pub(crate) mod propagator;
pub(crate) mod registry;
pub(crate) mod schedule;
pub(crate) mod separator;
pub(crate) mod standalone;
