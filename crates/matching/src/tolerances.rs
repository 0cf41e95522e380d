//! Every numerical tolerance of the matching problems.

/// The second stage of weight subset colouring looks only this far, relatively, below the weight to reach.
pub(crate) const CUTOFF_MARGIN: f64 = 1e-4;

/// The relative error that rounding can cause in the bound of Gilmore and Lawler.
pub(crate) const BOUND_ROUNDING: f64 = 1e-12;

/// The relative difference within which a product of weights equals a forbidden cost.
pub(crate) const SAME_COST: f64 = 1e-12;
