//! Where a variable stands.

use super::ranking::larger;
use crate::problem::Interval;
use crate::tolerances;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    AtLower,
    AtUpper,
    /// Nonbasic at zero, for want of a bound.
    Free,
    /// Nonbasic with equal bounds. Pivots do not keep its reduced cost up to date.
    Fixed,
    Basic,
}

impl State {
    /// The nonbasic state that `bounds` allow, which is `self` if possible.
    pub(crate) fn fitted_to(self, bounds: Interval) -> Self {
        match (bounds.lower.is_finite(), bounds.upper.is_finite()) {
            (true, true) if bounds.lower >= bounds.upper => Self::Fixed,
            (true, true) if self == Self::AtUpper => Self::AtUpper,
            (true, _) => Self::AtLower,
            (false, true) => Self::AtUpper,
            (false, false) => Self::Free,
        }
    }

    /// The nonbasic state at the bound nearest to `value`.
    pub(crate) fn nearest(value: f64, bounds: Interval) -> Self {
        let side = if bounds.upper - value < value - bounds.lower { Self::AtUpper } else { Self::AtLower };
        side.fitted_to(bounds)
    }

    /// The nonbasic state that suits a reduced cost, or the one nearest to `value` if any would.
    pub(crate) fn suiting(reduced_cost: f64, value: f64, bounds: Interval) -> Self {
        if reduced_cost.abs() <= tolerances::DUAL {
            return Self::nearest(value, bounds);
        }
        if reduced_cost > 0.0 { Self::AtLower } else { Self::AtUpper }.fitted_to(bounds)
    }

    /// Whether the variable could enter the basis.
    #[inline]
    pub(crate) fn is_active(self) -> bool {
        matches!(self, Self::AtLower | Self::AtUpper | Self::Free)
    }

    /// 1 if the variable can only rise, -1 if it can only fall, and otherwise 0.
    #[inline]
    pub(crate) fn direction(self) -> f64 {
        [1.0, -1.0, 0.0, 0.0, 0.0][self as usize]
    }

    /// The rate at which moving the variable could lower the objective; not positive if it cannot.
    #[inline]
    pub(crate) fn dual_violation(self, reduced_cost: f64) -> f64 {
        if self == Self::Free { reduced_cost.abs() } else { -self.direction() * reduced_cost }
    }

    /// The value of a nonbasic variable, and zero for a basic one.
    #[inline]
    pub(crate) fn value(self, bounds: Interval) -> f64 {
        [bounds.lower, bounds.upper, 0.0, bounds.lower, 0.0][self as usize]
    }
}

/// What a pivot needs to know of a basic variable, in half a cache line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Basic {
    pub(super) value: f64,
    /// The bounds, widened by the tolerance.
    pub(super) floor: f64,
    pub(super) ceiling: f64,
    /// The squared norm of this position's row of the inverse basis, or an estimate.
    pub(super) weight: f64,
}

impl Basic {
    /// A position of which nothing has been computed yet.
    pub(super) const UNKNOWN: Self = Self { value: 0.0, floor: 0.0, ceiling: 0.0, weight: 1.0 };

    #[inline]
    pub(super) fn violation(&self) -> f64 {
        larger(0.0, larger(self.floor - self.value, self.value - self.ceiling))
    }

    /// The dual steepest-edge merit.
    #[inline]
    pub(super) fn merit(&self) -> f64 {
        let violation = self.violation();
        violation * violation / self.weight
    }
}
