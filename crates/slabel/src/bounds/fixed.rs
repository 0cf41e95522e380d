//! Multipliers and bounds as whole multiples of a small unit, so that sums of them are exact.

/// A number times [`ONE`]. A multiplier is at most 2^62, which leaves a factor of 2^65 for the coefficients and for the
/// number of terms in a sum.
pub(crate) type Fixed = i128;

/// Rounding costs a bound about one unit for each column, and a model has at most a few million.
pub(crate) const ONE: Fixed = 1 << 20;

const LARGEST_MULTIPLIER: i64 = 1 << 62;

/// The nearest multiplier. Any multiplier gives a valid bound, so a huge one is cut off, and NaN becomes 0.
pub(crate) fn to_fixed(value: f64) -> Fixed {
    ((value * ONE as f64).round() as i64).clamp(-LARGEST_MULTIPLIER, LARGEST_MULTIPLIER).into()
}

/// Exact below 2^33.
pub(crate) fn to_float(value: Fixed) -> f64 {
    value as f64 / ONE as f64
}

/// The least non-negative integer that a lower bound allows.
pub(crate) fn round_up(bound: Fixed) -> u64 {
    u64::try_from((bound.max(0) + ONE - 1) / ONE).unwrap_or(u64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_unit_above_an_integer_rounds_up() {
        assert_eq!([-ONE, 0, 3 * ONE, 3 * ONE + 1].map(round_up), [0, 0, 3, 4]);
        assert_eq!([1.5, f64::NAN, f64::INFINITY].map(to_fixed), [3 * ONE / 2, 0, 1 << 62]);
    }
}
