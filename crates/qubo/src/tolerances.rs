//! Every numerical tolerance of QUBOs and their search.

/// The distance from a whole number that is put down to rounding.
pub(crate) const WHOLE: f64 = 1e-9;

/// The relative improvement that is more than the drift of the running value.
pub(crate) const IMPROVEMENT: f64 = 1e-11;
