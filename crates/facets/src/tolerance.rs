//! The tolerances. They steer the search; whether an inequality is a facet is decided in whole numbers.

/// A point violates an inequality if it lies this far beyond it.
pub(crate) const VIOLATION: f64 = 1e-6;

/// In the polar LP the centre has slack 1, and a solution with less slack than this lies on the inequality.
pub(crate) const POLAR_SLACK: f64 = 1e-6;

/// The bound on the polar LP's variables, which keeps it bounded until it has enough rows.
pub(crate) const POLAR_BOX: f64 = 1e6;

/// A gap below this share of the optimum is closed.
pub(crate) const CLOSED_GAP: f64 = 1e-7;

/// A continuous value from the engine is read as the simplest fraction this near, and the point is then checked exactly.
pub(crate) const FRACTION: f64 = 1e-8;

/// The largest coefficient of an inequality that is handed to the engine or to an LP.
pub(crate) const MAX_COEFFICIENT: f64 = 1e7;

/// A coefficient that the LP for a short form leaves below this is meant to be 0.
pub(crate) const ZERO_COEFFICIENT: f64 = 1e-7;
