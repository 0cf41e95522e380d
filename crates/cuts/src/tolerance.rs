//! The tolerances of the general families. None decides whether a cut is valid, but for [`CANCELLED`].

/// Where a bound is missing, a coefficient within this many of its own rounding errors counts as 0, as in the simplex's
/// proofs.
pub(crate) const CANCELLED: f64 = 64.0;

/// An LP value or a slack below this is zero.
pub(crate) const ZERO: f64 = 1e-7;

/// A value this far from its bounds lies between them, and a row with less slack is tight.
pub(crate) const INTERIOR: f64 = 1e-6;

/// A value below this adds nothing to a cut's violation.
pub(crate) const NEGLIGIBLE_VALUE: f64 = 1e-9;

/// A row whose sides are this close is rounded as an equation.
pub(crate) const THIN_RANGE: f64 = 1e-9;

/// A tableau's multiplier below this share of the largest is noise.
pub(crate) const MULTIPLIER_NOISE: f64 = 1e-11;

/// Two divisors, or two depths, that agree to this share are the same.
pub(crate) const SAME_NUMBER: f64 = 1e-6;

/// What is left of a sum is too uncertain to build on if it is below this share of its terms.
pub(crate) const LEAST_REMAINDER: f64 = 1e-6;

/// The weights of a knapsack are compared with this margin, relative to its capacity, and a doubt goes against the cut.
pub(crate) const WEIGHT_MARGIN: f64 = 1e-7;
