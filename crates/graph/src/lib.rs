//! Graphs, their generators, and the combinatorial algorithms that the studies share. This crate knows no LP.

mod graph;

pub use graph::Graph;
