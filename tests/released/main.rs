//! The examples of each release, unchanged. A program that was written against a release must keep working.

// Each is a whole program, and later lints do not apply to it.
#![allow(dead_code, deprecated, clippy::all)]

mod paths_0_1_0;

#[rustfmt::skip]
#[path = "0.1.0/crates/facetcut/examples"]
mod v0_1_0 {
    mod branching_rule;
    mod lazy_constraint;
    mod new_cut_family;
    mod new_problem;
    mod printed_inequality;
}
