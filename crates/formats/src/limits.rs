//! The sizes past which input is refused. Each is checked before memory is reserved for it.

/// The most bytes in a file, before and after decompression.
pub const MAX_FILE_BYTES: usize = 512 << 20;

/// A gzip stream may always unpack to this many bytes.
pub const FREELY_UNPACKED_BYTES: usize = 32 << 20;

/// Beyond those it may grow to this many times its size. The text of an instance seldom packs by more than 30.
pub const MAX_GZIP_RATIO: usize = 100;

/// The most vertices in a graph.
pub const MAX_VERTICES: usize = 2_000_000;

/// The most edges that a graph's file may list.
pub const MAX_EDGES: usize = 20_000_000;

/// The most bytes in one row of an edge list.
pub const MAX_ROW_BYTES: usize = 1 << 20;

/// The most rows or columns of a covering problem, the most jobs or operations of a sequencing problem, and the
/// most variables of a QUBO.
pub const MAX_ITEMS: usize = 2_000_000;

/// The largest size of a distance, a coordinate, a column's cost or a vertex's weight. Sums of thousands of such whole
/// numbers are still exact in floating point.
pub const MAX_MAGNITUDE: f64 = 1e12;
