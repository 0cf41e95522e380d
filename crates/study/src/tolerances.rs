//! Every numerical tolerance of the last check of a result.

/// The relative difference up to which a method's arithmetic and the problem's own agree.
pub(crate) const AGREEMENT: f64 = 1e-6;
