//! Presolve (Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in mixed integer programming"). It knows
//! nothing of the tree.
//!
//! Reductions work on a [`Reduced`](reduced::Reduced) model, in the user's variables. Each variable that they remove goes
//! on a stack with its affine image in the others, which maps solutions back and a plug-in's cuts forward. What is left is
//! renumbered for the domain and the LP.
//!
//! Every side and bound that moves is rounded outward, so no solution is lost to rounding.

pub(crate) mod conflict_graph;
pub(crate) mod data_errors;
pub(crate) mod implied_bound;
mod matrix;
pub(crate) mod passes;
pub(crate) mod presolved;
pub(crate) mod presolver;
pub(crate) mod reduced;
pub(crate) mod reductions;
mod stack;
pub(crate) mod symmetries;
