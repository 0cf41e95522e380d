//! Every numerical tolerance of the smaller studies.

/// A gain below this part of the lengths that it comes from may be rounding error.
pub(crate) const TOUR_GAIN: f64 = 1e-12;

/// The Lagrangian bound gives up this part of the sums that it is the difference of, for their rounding error.
pub(crate) const LAGRANGIAN_ROUNDING: f64 = 1e-12;

/// Values below this are LP noise.
pub(crate) const ZERO: f64 = 1e-7;

/// A cut that is violated by less is not worth its row.
pub(crate) const MIN_VIOLATION: f64 = 1e-4;

/// Keeps the ratio of operations to price finite for a job at 1.
pub(crate) const LEAST_PRICE: f64 = 1e-9;

/// The relative amount by which a solution must be heavier to count as better. It covers the rounding in sums of weights.
pub(crate) const WEIGHT_TIE: f64 = 1e-12;
