//! A sum of products in twice the precision, which knows how wrong it can be (Ogita, Rump and Oishi, "Accurate sum and
//! dot product").

use crate::directed::{add_down, add_up, two_product, two_sum};

/// A running sum of finite terms, held as two doubles and a bound on what they miss.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    high: f64,
    low: f64,
    error: f64,
}

impl Sum {
    /// The sum of one term.
    #[inline]
    pub fn of(term: f64) -> Self {
        Self { high: term, low: 0.0, error: 0.0 }
    }

    /// Adds a term.
    #[inline]
    pub fn add(&mut self, term: f64) {
        let (high, lack) = two_sum(self.high, term);
        self.high = high;
        self.add_small(lack);
    }

    /// Adds `a * b`.
    #[inline]
    pub fn add_product(&mut self, a: f64, b: f64) {
        let (product, lack) = two_product(a, b);
        self.add(product);
        self.add_small(lack);
    }

    /// Adds `factor` times another sum, with its uncertainty.
    #[inline]
    pub fn add_multiple(&mut self, factor: f64, other: Self) {
        self.add_product(factor, other.high);
        self.add_product(factor, other.low);
        self.error += factor.abs() * other.error;
    }

    #[inline]
    fn add_small(&mut self, term: f64) {
        if term != 0.0 {
            let (low, lack) = two_sum(self.low, term);
            self.low = low;
            self.error += lack.abs();
        }
    }

    /// The number that the two doubles hold, taken as exact.
    #[inline]
    pub fn settled(self) -> Self {
        let (high, low) = two_sum(self.high, self.low);
        Self { high, low, error: 0.0 }
    }

    /// The nearest double.
    #[inline]
    pub fn value(self) -> f64 {
        if self.high.is_finite() { self.high + self.low } else { self.high }
    }

    /// A double that is at most the sum; minus infinity after an overflow.
    #[inline]
    pub fn lower(self) -> f64 {
        // Twice the error covers the rounding in its own sum.
        let lower = add_down(self.high, add_down(self.low, -2.0 * self.error));
        if lower.is_finite() { lower } else { f64::NEG_INFINITY }
    }

    /// A double that is at least the sum; infinity after an overflow.
    #[inline]
    pub fn upper(self) -> f64 {
        let upper = add_up(self.high, add_up(self.low, 2.0 * self.error));
        if upper.is_finite() { upper } else { f64::INFINITY }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::rational::exact;

    #[test]
    fn the_bounds_enclose_the_rational_sum_through_any_cancellation() {
        let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(0);
        for _ in 0..500 {
            let (mut sum, mut truth) = (Sum::default(), exact(0.0));
            for _ in 0..20 {
                let mut draw = || rng.random_range(-1.0..1.0) * 10_f64.powi(rng.random_range(-9..12));
                let (a, b) = (draw(), draw());
                for (a, b) in [(a, b), (-a * b, 1.0)] {
                    sum.add_product(a, b);
                    truth += exact(a) * exact(b);
                }
            }
            assert!(exact(sum.lower()) <= truth && truth <= exact(sum.upper()));
            assert!(sum.upper() - sum.lower() <= 1e-7);
        }
    }
}
