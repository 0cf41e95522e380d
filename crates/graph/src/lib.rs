//! Graphs, their generators, and the combinatorial algorithms that the studies share. This crate knows no LP.

mod assignment;
mod automorphism;
mod components;
pub mod generate;
mod graph;
mod group;

pub use assignment::{Assignment, AssignmentError};
pub use automorphism::automorphisms;
pub use graph::Graph;
pub use group::PermutationGroup;
