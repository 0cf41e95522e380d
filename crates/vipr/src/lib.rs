//! Branch-and-cut with a certificate in VIPR 1.0, the format of Cheung, Gleixner and Steffy, "Verifying integer programming
//! results".
//!
//! The engine searches in doubles and leaves a transcript: its tree, and the cuts at each node. This crate walks that tree
//! again on the file's exact numbers, knowing the optimum, and derives only what the leaves use. It trusts nothing in the
//! transcript. Where a node does not close as it did in the search, the walk branches on, or solves the LP in rationals.
//!
//! | Module | Job |
//! |---|---|
//! | `run`, `attempt` | The search, the time that is left for the proof, and the result that the proof bears out |
//! | `search`, `branching`, `relaxation`, `domain`, `goal` | A tree that bounds a form |
//! | `prover`, `cuts`, `split_cut`, `lemma` | The proofs of cuts: by their split, or by a small tree |
//! | `sum`, `exact` | Sums and LPs in exact arithmetic |
//! | `program`, `row`, `ledger`, `text` | The data, and the file |

mod attempt;
mod branching;
mod cuts;
mod domain;
mod exact;
mod goal;
mod halt;
mod ledger;
mod lemma;
mod program;
mod prover;
mod relaxation;
mod row;
mod run;
mod search;
mod split_cut;
mod sum;
mod text;
mod tolerance;

pub use run::{Error, Request, solve};
