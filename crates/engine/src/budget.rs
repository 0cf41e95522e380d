//! The limits of a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use facetcut_lp::Limits;

use crate::report::Status;

/// The time, node and memory limits of a run, and the flag that interrupts it. Clones share the flag and the start.
#[derive(Clone, Debug)]
pub struct Budget {
    start: Instant,
    deadline: Option<Instant>,
    nodes: Option<u64>,
    memory_bytes: Option<usize>,
    stop: Arc<AtomicBool>,
    is_within_gap: Option<Arc<AtomicBool>>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::starting_at(Instant::now())
    }
}

impl Budget {
    /// No limits, with the clock starting now.
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// No limits, with the clock starting at `start`.
    pub fn starting_at(start: Instant) -> Self {
        Self { start, deadline: None, nodes: None, memory_bytes: None, stop: Arc::default(), is_within_gap: None }
    }

    /// Ends the run this many seconds after the start.
    pub fn with_time_limit(mut self, seconds: f64) -> Self {
        self.deadline = after(self.start, seconds);
        self
    }

    /// Ends the run after this many nodes.
    pub fn with_node_limit(mut self, nodes: u64) -> Self {
        self.nodes = Some(nodes);
        self
    }

    /// Ends the run when its data take this many megabytes (of 2^20 bytes).
    pub fn with_memory_limit(mut self, megabytes: usize) -> Self {
        self.memory_bytes = Some(megabytes.saturating_mul(1 << 20));
        self
    }

    /// Ends the run when this flag is set, as a Ctrl-C handler would.
    pub fn with_stop_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.stop = flag;
        self
    }

    /// Ends the run with `GapLimit` when this flag is set. It serves `facetcut::study::solve`, and is no kept API.
    #[doc(hidden)]
    pub fn with_gap_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.is_within_gap = Some(flag);
        self
    }

    /// The budget of one phase: the same limits, but at most this many seconds from now.
    pub fn slice(&self, seconds: f64) -> Self {
        let deadline = [self.deadline, after(Instant::now(), seconds)].into_iter().flatten().min();
        Self { deadline, ..self.clone() }
    }

    /// The seconds since the start.
    pub fn elapsed(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// The seconds left; infinite without a time limit.
    pub fn remaining(&self) -> f64 {
        self.deadline.map_or(f64::INFINITY, |end| end.saturating_duration_since(Instant::now()).as_secs_f64())
    }

    /// The node limit.
    pub fn node_limit(&self) -> Option<u64> {
        self.nodes
    }

    /// The memory limit in bytes.
    pub fn memory_limit_bytes(&self) -> Option<usize> {
        self.memory_bytes
    }

    /// `Interrupted`, `TimeLimit` or `GapLimit` once the run must end.
    pub fn stop_reason(&self) -> Option<Status> {
        if self.stop.load(Ordering::Relaxed) {
            Some(Status::Interrupted)
        } else if self.is_within_gap.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Some(Status::GapLimit)
        } else {
            self.deadline.filter(|&end| Instant::now() >= end).map(|_| Status::TimeLimit)
        }
    }

    /// Whether the time is up or the flag is set.
    pub fn should_stop(&self) -> bool {
        self.stop_reason().is_some()
    }

    /// The same deadline and flag for an LP of one's own.
    pub fn lp_limits(&self) -> Limits<'_> {
        Limits::default().deadline(self.deadline).stop(&self.stop)
    }
}

/// A time too far off to represent is no limit.
fn after(start: Instant, seconds: f64) -> Option<Instant> {
    start.checked_add(Duration::try_from_secs_f64(seconds.max(0.0)).ok()?)
}
