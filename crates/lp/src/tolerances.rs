//! Every numerical tolerance of the simplex method. All hold in the scaled problem, whose entries are near 1.

/// A value may pass its bound by this much, before and after unscaling.
pub(crate) const PRIMAL: f64 = 1e-7;

/// Keeping [`PRIMAL`] after unscaling never asks for more than this of a scaled value, since rounding would refuse it.
pub(crate) const TIGHTEST_PRIMAL: f64 = 1e-9;

/// A violation that no pivot can mend and no proof confirms is accepted up to this size.
pub(crate) const LOOSEST_PRIMAL: f64 = 1e-6;

/// A reduced cost may have the wrong sign by this much.
pub(crate) const DUAL: f64 = 1e-7;

/// The ratio test allows half the dual tolerance, so that the errors of a step do not push a reduced cost beyond it.
pub(crate) const HARRIS: f64 = 0.5 * DUAL;

/// Relative size of a cost perturbation: well above the dual tolerance, and small enough to leave little to clean up.
pub(crate) const COST_PERTURBATION: f64 = 5e-7;

/// The same for bounds.
pub(crate) const BOUND_PERTURBATION: f64 = 1e-6;

/// A computed entry below this is the residue of a cancellation, and is dropped to keep vectors sparse.
pub(crate) const DROP: f64 = 1e-14;

/// An entry of the tableau below this is never a pivot.
pub(crate) const PIVOT: f64 = 1e-9;

/// A pivot below this is taken only from fresh factors: updates can make such a number out of nothing.
pub(crate) const DOUBTFUL_PIVOT: f64 = 1e-6;

/// The pivot is computed twice, from its row and from its column. A larger relative difference condemns the factors.
pub(crate) const PIVOT_AGREEMENT: f64 = 1e-7;

/// If fresh factors still differ by this much, the pivot itself is noise.
pub(crate) const FRESH_PIVOT_AGREEMENT: f64 = 1e-3;

/// A basis that offers the factorisation no pivot above this is singular.
pub(crate) const SINGULAR: f64 = 1e-10;

/// A pivot of the factorisation is at least this share of its column's largest entry. Trouble moves to the next.
pub(crate) const MARKOWITZ_THRESHOLDS: [f64; 3] = [0.1, 0.4, 0.9];

/// An equation of the basis that holds to this accuracy needs no correction.
pub(crate) const RESIDUAL: f64 = 1e-10;

/// A reduced cost of a basic variable, which should be zero, may be this large before the duals are refined.
pub(crate) const DUAL_RESIDUAL: f64 = 1e-9;

/// A correction of the basic values above this, relative to the value, shows that the factors have decayed.
pub(crate) const TRUSTED_CORRECTION: f64 = 1e-7;

/// Cancellation can drive an updated steepest-edge weight to zero or below, so it is kept above this.
pub(crate) const LEAST_WEIGHT: f64 = 1e-4;

/// In a ray or a proof of infeasibility, a sum counts as zero if it is below this share of its terms' magnitudes. A
/// test on the sum alone would take a small coefficient for no coefficient.
pub(crate) const CANCELLATION: f64 = 1e-10;

/// In a substitution of presolve, a sum below this share of one of its two terms is what rounding leaves of zero.
pub(crate) const PRESOLVE_CANCELLATION: f64 = 1e-12;

/// In a proof of infeasibility the violated basic variables have the weight 1, and the others one far below this.
pub(crate) const LEAST_PROOF_WEIGHT: f64 = 1e-3;

/// A ray or proof that fails is tried again without its entries below these shares of the largest, which may be noise.
pub(crate) const NOISE_LEVELS: [f64; 2] = [1e-12, 1e-9];

/// A proof may do without a column's missing bound only if the column's sum is below this share of its own terms: it is
/// then exact for data that differ in their last two digits.
pub(crate) const ROUNDING: f64 = 128.0 * f64::EPSILON;

/// A sum in twice the precision that is below this share of the largest is noise.
pub(crate) const TWOFOLD_NOISE: f64 = 1e-26;

/// Refinement mends violated bounds down to this size. Less than that is the rounding of the data themselves.
pub(crate) const REFINED_PRIMAL: f64 = 1e-12;

/// The simplex method pivots on a narrower range as if it were a point.
pub(crate) const THIN_RANGE: f64 = 1e-11;

/// In the caller's units, a bound this far out is left away until a solve passes it.
pub(crate) const HUGE_BOUND: f64 = 1e10;

/// A bound beyond this would magnify the rounding error of a reduced cost that should be zero, so the dual bound does
/// not apply it to one.
pub(crate) const FAR_BOUND: f64 = 1e7;
