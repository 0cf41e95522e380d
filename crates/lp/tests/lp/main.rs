//! Tests of the LP core through its public interface.

mod degenerate;
mod hard_numbers;
mod labeling;
mod model;
mod precision;
mod random_programs;
mod warm_solves;
