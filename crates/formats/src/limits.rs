//! The sizes past which input is refused. Each is checked before memory is reserved for it.

/// The most bytes in a file, before and after decompression.
pub const MAX_FILE_BYTES: usize = 512 << 20;

/// The most vertices in a graph.
pub const MAX_VERTICES: usize = 2_000_000;

/// The most edges that a graph's file may list.
pub const MAX_EDGES: usize = 20_000_000;
