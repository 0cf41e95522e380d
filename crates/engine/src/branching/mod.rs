//! Reliability branching over variables and GUBs alike (Achterberg, Koch and Martin, "Branching rules revisited"). It knows
//! nothing of threads.

pub(crate) mod candidates;
pub(crate) mod pseudocosts;
pub(crate) mod split;
pub(crate) mod strong;
