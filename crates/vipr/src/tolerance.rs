//! Every tolerance of this crate, with its reason. They steer what is tried, and none decides whether a step holds.

/// An LP value this close to a whole number is not branched on before the LP has been solved exactly.
pub(crate) const INTEGRALITY: f64 = 1e-6;

/// A cut enters the LP if the point violates it by this share of its largest coefficient.
pub(crate) const VIOLATION: f64 = 1e-7;

/// A multiplier whose row adds less than this share of the largest such term is noise, and not worth a cut's proof.
pub(crate) const NOISE: f64 = 1e-13;

/// The most by which a sum of doubles can be wrong, for each term and relative to the terms' sizes, with room to spare.
pub(crate) const ROUNDING: f64 = 1e-15;

/// Propagation derives no bound beyond this.
pub(crate) const HUGE_BOUND: f64 = 1e12;

/// A derived bound on a continuous variable must take this share off its range, or off its size if it has no range.
pub(crate) const LEAST_TIGHTENING: f64 = 0.05;

/// A bound must pass a point of the goal's lattice by two to the minus this, in steps. The engine asks for more.
pub(crate) const LATTICE_MARGIN_BITS: usize = 14;

/// A tree proves a cut with its side relaxed by this, relative to its numbers, since they have been rounded.
pub(crate) const CUT_MARGIN: f64 = 1e-8;

/// A cut whose proved side is weaker by this, relative to its numbers, is not the cut that the LP holds.
pub(crate) const WEAK_CUT: f64 = 1e-7;

/// A cut is false if a solution violates it by this, relative to its numbers. Less may be rounding.
pub(crate) const FALSE_CUT: f64 = 1e-6;

/// The bound of a stopped run gives way by this share, so that its nodes pass it clearly.
pub(crate) const STOPPED_BOUND_MARGIN: f64 = 1e-8;

/// An LP value this close to `value` may lie on either side of it.
pub(crate) fn tie(value: f64) -> f64 {
    2e-7 + 2e-9 * value.abs()
}
