//! When a solve gives up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::Status;

/// Reading the clock costs as much as a tenth of a small pivot, so it is read only this often.
const PIVOTS_PER_CLOCK_READING: u64 = 16;

/// The limits of one call. The default has none.
#[derive(Clone, Copy, Debug)]
pub struct Limits<'a> {
    pub(crate) iterations: u64,
    pub(crate) cutoff: f64,
    deadline: Option<Instant>,
    stop: Option<&'a AtomicBool>,
}

impl Default for Limits<'_> {
    fn default() -> Self {
        Self { iterations: u64::MAX, cutoff: f64::INFINITY, deadline: None, stop: None }
    }
}

impl<'a> Limits<'a> {
    /// Ends with [`Status::IterationLimit`] after this many pivots of this call.
    #[must_use]
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations, ..self }
    }

    /// Allows the solve to end with [`Status::CutOff`] once the optimum is known to be at least `cutoff`.
    #[must_use]
    pub fn cutoff(self, cutoff: f64) -> Self {
        Self { cutoff, ..self }
    }

    /// Ends with [`Status::Stopped`] at this time.
    #[must_use]
    pub fn deadline(self, deadline: Option<Instant>) -> Self {
        Self { deadline, ..self }
    }

    /// Ends with [`Status::Stopped`] once the flag is set.
    #[must_use]
    pub fn stop(self, flag: &'a AtomicBool) -> Self {
        Self { stop: Some(flag), ..self }
    }

    /// What is left of the limits after some pivots.
    pub(crate) fn after(self, pivots: u64) -> Self {
        self.iterations(self.iterations.saturating_sub(pivots))
    }

    /// The limit, if any, that forbids another pivot after `pivots` of them.
    pub(crate) fn reached(&self, pivots: u64) -> Option<Status> {
        if pivots >= self.iterations {
            return Some(Status::IterationLimit);
        }
        (pivots.is_multiple_of(PIVOTS_PER_CLOCK_READING) && self.is_interrupted()).then_some(Status::Stopped)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.stop.is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
