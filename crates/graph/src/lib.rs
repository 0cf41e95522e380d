//! Graphs, their generators, and the combinatorial algorithms that the studies share. This crate knows no LP.

mod assignment;
mod automorphism;
mod bit_set;
mod clique;
mod components;
mod disjoint_sets;
pub mod flow_components;
pub mod generate;
mod graph;
mod group;
mod max_flow;
mod min_cost_flow;
mod odd_cycle;
mod tolerances;

pub use assignment::{Assignment, AssignmentError};
pub use automorphism::{Structure, automorphisms, colors_of, mix, symmetries_of};
pub use bit_set::{BitMatrix, BitSet, set_bits};
pub use clique::{Candidate, CliqueGrower};
pub use disjoint_sets::DisjointSets;
pub use graph::Graph;
pub use group::PermutationGroup;
pub use max_flow::{FlowNetwork, MinCut};
pub use min_cost_flow::{MinCostFlow, OptimalFlow};
pub use odd_cycle::OddCycleSearch;
