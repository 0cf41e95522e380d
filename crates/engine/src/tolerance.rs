//! Every tolerance of the tree, with its reason.

/// A value this close to an integer counts as that integer. Ten times the simplex's primal tolerance, so that LP noise
/// is never branched on.
pub(crate) const INTEGRALITY: f64 = 1e-6;

/// A row or bound may be violated by this much, in units of its coefficients.
pub(crate) const FEASIBILITY: f64 = 1e-6;

/// The relative error allowed in a sum of continuous values that came out of a factorisation.
pub(crate) const LP_NOISE: f64 = 1e-9;

/// The relative error allowed in a sum of exact values.
pub(crate) const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A sum that is this small beside its terms is what remains of a cancellation, and counts as 0.
pub(crate) const CANCELLATION: f64 = 1e-12;

/// Presolve treats a derived value as exact only if its error is below this. Other rows may multiply it by millions.
pub(crate) const EXACT: f64 = 1e-13;

/// A cut must be at least this far from the LP point. Shallower cuts cost pivots and barely move the bound.
pub(crate) const MIN_EFFICACY: f64 = 1e-5;

/// A relative rise of the bound below this is within the simplex's tolerances, and is no progress.
pub(crate) const BOUND_NOISE: f64 = 1e-7;

/// Propagation derives no bound larger than this: it would be useless and would spoil the sums that it enters.
pub(crate) const HUGE_BOUND: f64 = 1e9;

/// Objective values this close to `value` are tied with it, so a node that cannot do better is pruned.
/// `unit` is the largest cost, or 1 if that is less.
pub(crate) fn tie(value: f64, unit: f64) -> f64 {
    1e-7 * unit + 1e-9 * value.abs()
}

/// Whether `value` counts as an integer.
pub(crate) fn is_integral(value: f64) -> bool {
    (value - value.round()).abs() <= INTEGRALITY
}
