//! The tolerances outside the cut families. Optima and bounds are whole numbers of a unit, and rest on none of them.

/// A value of the first-order method's point up to this counts as outside its support.
pub(crate) const SUPPORT: f32 = 1e-3;
/// A model's objective or bound may miss a whole number of units by this much, since it is a sum of doubles.
pub(crate) const UNIT_ROUNDING: f64 = 1e-3;
