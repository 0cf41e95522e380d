//! Tests of the LP core through its public interface.

mod model;
mod random_programs;
mod warm_solves;
