//! The limits of a computation, and its reports.

/// Why a computation ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// [`Control::should_stop`] said so.
    Stopped,
    /// Its inequalities would pass [`Control::memory_bytes`].
    Memory,
}

/// How far a computation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The double description method.
    Insertion {
        /// The points that it has taken in.
        inserted: usize,
        /// All points.
        points: usize,
        /// The facets of the hull so far.
        facets: usize,
    },
    /// Adjacency decomposition.
    Decomposition {
        /// The classes whose neighbours are all known.
        finished: usize,
        /// The classes found.
        classes: usize,
        /// The facets in them.
        facets: usize,
    },
}

/// The limits of a computation.
#[derive(Clone, Copy)]
pub struct Control<'a> {
    /// Asked every few milliseconds.
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
    /// Told of every step.
    pub report: &'a (dyn Fn(Progress) + Sync),
    /// The most that one list of inequalities may take.
    pub memory_bytes: usize,
    /// The threads that may look for adjacent rays.
    pub threads: usize,
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self { should_stop: &|| false, report: &|_| {}, memory_bytes: usize::MAX, threads: 1 }
    }
}

impl Control<'_> {
    /// What a listed vector of this length counts for in [`memory_bytes`](Self::memory_bytes).
    pub fn bytes_per_vector(length: usize) -> usize {
        const OVERHEAD_BYTES: usize = 96;
        size_of::<i32>() * length + OVERHEAD_BYTES
    }

    /// For the work on a face, whose progress is not that of the whole.
    pub(crate) fn silent(&self) -> Self {
        Self { report: &|_| {}, ..*self }
    }

    pub(crate) fn check_time(&self) -> Result<(), Halt> {
        if (self.should_stop)() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Whether there is time, and room for this many vectors with further bytes for each.
    pub(crate) fn check(&self, vectors: usize, length: usize, further_bytes: usize) -> Result<(), Halt> {
        if vectors.saturating_mul(Self::bytes_per_vector(length) + further_bytes) > self.memory_bytes {
            return Err(Halt::Memory);
        }
        self.check_time()
    }
}
