//! The sizes past which a certificate is refused. A count that a file states never reserves memory.

/// The most bytes in one word: a name, or a number with its numerator and denominator.
pub const MAX_WORD_BYTES: usize = 1 << 16;

/// The largest power of ten that a number may state.
pub const MAX_EXPONENT: u32 = 1000;

/// The most bits in the common denominator of a row, a solution or a linear combination.
pub const MAX_DENOMINATOR_BITS: u64 = 1 << 18;

/// What a checker may keep in memory when the user sets no limit.
pub const DEFAULT_MEMORY_BYTES: usize = 1800 << 20;
