//! Why a derivation ends without its conclusion.

use facetcut_arithmetic::rational::Rational;
use facetcut_engine::{Budget, Status};

#[derive(Debug)]
pub(crate) enum Halt {
    Stopped(Status),
    /// It has found no way on, within the effort that it is worth.
    Stuck,
    /// This solution violates the inequality that was to be proved.
    Counterexample(Vec<Rational>),
    /// The same, clearly, for this cut of the transcript.
    FalseCut(usize, Vec<Rational>),
}

/// Only the clock and an interruption end a derivation. Nodes and the gap are limits of the search.
pub(crate) fn check_clock(budget: &Budget) -> Result<(), Halt> {
    match budget.stop_reason() {
        Some(Status::Interrupted) => Err(Halt::Stopped(Status::Interrupted)),
        Some(_) if budget.remaining() == 0.0 => Err(Halt::Stopped(Status::TimeLimit)),
        _ => Ok(()),
    }
}
