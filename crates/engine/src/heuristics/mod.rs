//! The heuristics that fit any model. Each is a [`Heuristic`](crate::Heuristic) that uses only what a user's would get.

mod columns;
mod diving;
mod lattice;
mod local_search;
mod neighborhood;
mod rounding;
pub(crate) mod schedule;
mod walk;
