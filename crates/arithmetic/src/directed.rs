//! The basic operations, rounded down or up. Each finds its own rounding error exactly, and steps to the next double only
//! if that error has the wrong sign.

/// The rounded sum, and what it lacks of the true one (Knuth's two-sum).
#[inline]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let absorbed = sum - a;
    (sum, (a - (sum - absorbed)) + (b - absorbed))
}

/// The rounded product, and what it lacks of the true one.
#[inline]
pub(crate) fn two_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    // The fused operation is a library call on the baseline x86-64 target, and most factors are 0 or 1.
    if a.abs() == 1.0 || b.abs() == 1.0 || product == 0.0 { (product, 0.0) } else { (product, a.mul_add(b, -product)) }
}

#[inline]
fn step_up(rounded: f64, lack: f64, is_from_finite: bool) -> f64 {
    let has_overflowed = rounded == f64::NEG_INFINITY && is_from_finite;
    if lack > 0.0 || has_overflowed { rounded.next_up() } else { rounded }
}

/// The least double that is at least `a + b`.
#[inline]
pub fn add_up(a: f64, b: f64) -> f64 {
    let (sum, lack) = two_sum(a, b);
    step_up(sum, lack, a.is_finite() && b.is_finite())
}

/// The greatest double that is at most `a + b`.
#[inline]
pub fn add_down(a: f64, b: f64) -> f64 {
    0.0 - add_up(-a, -b)
}

/// The least double that is at least `a * b`. Zero times infinity is zero, as befits a coefficient and a missing bound.
#[inline]
pub fn mul_up(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 {
        return 0.0;
    }
    let (product, lack) = two_product(a, b);
    step_up(product, lack, a.is_finite() && b.is_finite())
}

/// The greatest double that is at most `a * b`.
#[inline]
pub fn mul_down(a: f64, b: f64) -> f64 {
    0.0 - mul_up(-a, b)
}

/// The least double that is at least `a / b`.
#[inline]
pub fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    let remainder = if b.abs() == 1.0 { 0.0 } else { (-quotient).mul_add(b, a) };
    step_up(quotient, remainder * b.signum(), a.is_finite())
}

/// The greatest double that is at most `a / b`.
#[inline]
pub fn div_down(a: f64, b: f64) -> f64 {
    0.0 - div_up(-a, b)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::rational::{exact, round_down, round_up};

    #[test]
    fn each_operation_gives_the_neighbours_of_the_rational_result() {
        let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(0);
        for _ in 0..5_000 {
            let mut draw = || f64::from(rng.random_range(-99..99) | 1) * 10_f64.powi(rng.random_range(-9..18));
            let (a, b) = (draw(), draw());
            let cases = [
                (add_down(a, b), add_up(a, b), exact(a) + exact(b)),
                (mul_down(a, b), mul_up(a, b), exact(a) * exact(b)),
                (div_down(a, b), div_up(a, b), exact(a) / exact(b)),
            ];
            for (down, up, truth) in cases {
                assert_eq!((down, up), (round_down(&truth), round_up(&truth)), "{a} and {b}");
            }
        }
    }

    #[test]
    fn infinities_pass_through_and_an_overflow_stays_on_the_safe_side() {
        assert_eq!((add_down(f64::INFINITY, 1.0), mul_up(0.0, f64::INFINITY)), (f64::INFINITY, 0.0));
        assert_eq!((div_up(f64::NEG_INFINITY, 3.0), mul_down(1e300, 1e300)), (f64::NEG_INFINITY, f64::MAX));
    }
}
