//! Conflicts: sets of bounds that no improving solution satisfies together. They come from the trail of an empty domain
//! and from the duals of a pruned LP, and then propagate in the rest of the tree. It knows nothing of branching.

pub(crate) mod analysis;
pub(crate) mod pool;
