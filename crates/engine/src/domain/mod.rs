//! The bounds of a node, the trail of their changes with a reason for each, and propagation through the rows. It knows
//! nothing of the LP.

pub(crate) mod bounds;
mod sides;
pub(crate) mod trail;
