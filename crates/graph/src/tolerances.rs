//! Every numerical tolerance of the graph algorithms.

/// A residual capacity below this counts as none. Capacities are LP values, whose noise is far larger.
pub(crate) const NEGLIGIBLE_CAPACITY: f64 = 1e-11;
