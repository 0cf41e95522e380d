//! The memory and the time that reading may take.
//!
//! A reader tells a [`Meter`] about each thing that it is going to keep, at the price that the thing has when reading is
//! at its peak. So a file that is too large is refused before the memory is taken, and the clock is seen on the way.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::InputError;

/// The clock is read each time that this much more has been taken. A small file is thus read whatever the time.
const BYTES_BETWEEN_POLLS: usize = 4 << 20;

type StopTest = dyn Fn() -> bool + Send + Sync + RefUnwindSafe;

/// The limits under which a [`Source`](crate::Source) is read. The default has none.
#[derive(Clone, Default)]
pub struct Allowance {
    memory_bytes: Option<usize>,
    should_stop: Option<Arc<StopTest>>,
}

impl Allowance {
    /// Reading may take this much memory, and ends soon after `should_stop` says so.
    pub fn new(
        memory_bytes: Option<usize>,
        should_stop: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { memory_bytes, should_stop: Some(Arc::new(should_stop)) }
    }

    /// A meter for the file of this name, of which `held` bytes are in memory already.
    pub(crate) fn meter<'a>(&'a self, file: &'a str, held: usize) -> Meter<'a> {
        Meter { allowance: self, file, bytes: held, next_poll: held + BYTES_BETWEEN_POLLS }
    }
}

impl fmt::Debug for Allowance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Allowance").field("memory_bytes", &self.memory_bytes).finish_non_exhaustive()
    }
}

/// What one reading has taken so far.
#[derive(Clone)]
pub(crate) struct Meter<'a> {
    allowance: &'a Allowance,
    file: &'a str,
    bytes: usize,
    next_poll: usize,
}

impl Meter<'_> {
    /// Counts memory that the reader is about to take.
    pub(crate) fn take(&mut self, bytes: usize) -> Result<(), InputError> {
        self.bytes = self.bytes.saturating_add(bytes);
        if let Some(limit) = self.allowance.memory_bytes.filter(|&limit| self.bytes > limit) {
            let cause = format!("reading it takes more than the memory limit of {} MB (--memory-limit)", limit >> 20);
            return Err(InputError::new(self.file, cause).with_limit(Limit::Memory));
        }
        if self.bytes >= self.next_poll {
            self.next_poll = self.bytes.saturating_add(BYTES_BETWEEN_POLLS);
            if self.allowance.should_stop.as_ref().is_some_and(|should_stop| should_stop()) {
                return Err(InputError::new(self.file, "a limit ended the run while this file was read")
                    .with_limit(Limit::Stop));
            }
        }
        Ok(())
    }
}

/// The part of an allowance that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Memory,
    Stop,
}
