//! Every tolerance of the engine, with its reason.

/// A value this close to an integer counts as that integer. Ten times the simplex's primal tolerance, so that LP noise
/// is never branched on.
pub(crate) const INTEGRALITY: f64 = 1e-6;

/// The allowance of a row or a bound: the violation that a solution may have. It does not grow with any value.
pub(crate) const FEASIBILITY: f64 = 1e-6;

/// A check forgives this multiple of the allowance, so that a point on its very edge passes after it has been rounded.
pub(crate) const CHECK_MARGIN: f64 = 1.001;

/// Presolve drops a side that no point violates by more than this part of its allowance.
pub(crate) const NEGLIGIBLE_VIOLATION: f64 = 1e-3;

/// Local search takes a row for satisfied within this part of its allowance, which leaves the rest for drift.
pub(crate) const WALK_MARGIN: f64 = 0.1;

/// A row gives way by at most this part of its allowance for the rounding of its data.
pub(crate) const DATA_ERROR: f64 = 0.1;

/// Two numbers that differ by this share were the same before the data and a few operations rounded them.
pub(crate) const LAST_DIGITS: f64 = 8.0 * f64::EPSILON;

/// What earlier cancellations leave in a coefficient is never taken to be more than this share of it.
pub(crate) const LARGEST_RESIDUE: f64 = 1e-8;

/// Where a bound is missing, a sum below this share of its terms counts as 0, as it does in the simplex's proofs.
pub(crate) const ROUNDING: f64 = 128.0 * f64::EPSILON;

/// When a user's terms of one variable are added up, a sum this small beside them is what remains of a cancellation.
pub(crate) const CANCELLATION: f64 = 1e-12;

/// A row whose sides are this close, in units of its coefficients, is an equation that outward rounding has opened.
pub(crate) const THIN_RANGE: f64 = 1e-11;

/// A coefficient this close to a small fraction may be that fraction, cut to a few digits.
pub(crate) const ROUNDED_FRACTION: f64 = 1e-7;

/// A continuous value or a bound this close to a whole number, relative to its size, is reported as that number.
pub(crate) const NEARLY_WHOLE: f64 = 1e-9;

/// A cut must be at least this far from the LP point. Shallower cuts cost pivots and barely move the bound.
pub(crate) const MIN_EFFICACY: f64 = 1e-5;

/// Two cuts are one if their scaled numbers agree this well.
pub(crate) const SAME_CUT: f64 = 1e-13;

/// A relative rise of the bound below this is within the simplex's tolerances, and is no progress.
pub(crate) const BOUND_NOISE: f64 = 1e-7;

/// A proved bound that falls this far below the LP's value, relative to it, is refined.
pub(crate) const WEAK_PROOF: f64 = 1e-6;

/// A derived bound on a continuous variable must gain at least this, and a tightened coefficient keep at least this.
pub(crate) const LEAST_STEP: f64 = 1e-3;

/// Branching or propagation exhausts an integer variable with at most this range soon enough.
pub(crate) const WIDE_RANGE: f64 = 1e3;

/// A bound this far out counts as missing in propagation, and none is derived: it would spoil the sums that it enters.
pub(crate) const HUGE_BOUND: f64 = 1e10;

/// A bound may pass a point of the objective's lattice by this part of a step and still round down to it: a user's cuts
/// carry rounding errors that no proof here sees.
pub(crate) const LATTICE_MARGIN: f64 = 1e-4;

/// Objective values this close to `value` are tied with it, so a node that cannot do better is pruned. `unit` is the
/// largest cost, or 1 if that is less. The relative part passes a thousandth only where a double has no more digits.
pub(crate) fn tie(value: f64, unit: f64) -> f64 {
    1e-7 * unit + (1e-9 * value.abs()).min(1e-3 + 1e-14 * value.abs())
}

/// Whether `value` counts as an integer.
#[inline]
pub(crate) fn is_integral(value: f64) -> bool {
    // `round` is a library call on the baseline x86-64 target, and every node asks this of every integer.
    let fraction = (value - (value as i64) as f64).abs();
    fraction <= INTEGRALITY || fraction >= 1.0 - INTEGRALITY && value.is_finite()
}
