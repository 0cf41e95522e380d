//! Scale factors that bring the entries of a matrix near 1.
//!
//! Every factor is a power of two. Scaling is then exact, so a bound proved for the scaled problem holds for the
//! problem as it was given.

use crate::Rows;

/// A matrix whose entries lie within this factor of 1 gains nothing from scaled columns.
const WELL_SCALED: f64 = 16.0;
const GEOMETRIC_PASSES: usize = 4;
/// No column is scaled by more than this, since its bounds and cost move with it.
const LARGEST_COLUMN_FACTOR: f64 = (1u64 << 20) as f64;
/// Reduced costs from larger costs carry rounding errors near the dual tolerance.
const LARGEST_COST: f64 = (1u64 << 20) as f64;

fn nearest_power_of_two(value: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    let power = f64::from_bits((value * std::f64::consts::SQRT_2).to_bits() & EXPONENT_BITS);
    if power.is_normal() { power } else { 1.0 }
}

/// The least and the greatest of some magnitudes, zeros aside.
#[derive(Clone, Copy)]
struct Spread {
    least: f64,
    greatest: f64,
}

impl Spread {
    const EMPTY: Self = Self { least: f64::INFINITY, greatest: 0.0 };

    fn with(self, value: f64) -> Self {
        if value == 0.0 {
            return self;
        }
        Self { least: self.least.min(value.abs()), greatest: self.greatest.max(value.abs()) }
    }

    fn centring_factor(self) -> f64 {
        if self.greatest > 0.0 { 1.0 / (self.least * self.greatest).sqrt() } else { 1.0 }
    }
}

/// Factors for the columns, from passes that centre each row and each column on 1 in turn.
pub(crate) fn column_factors(num_columns: usize, rows: &Rows) -> Vec<f64> {
    let mut factors = vec![1.0; num_columns];
    let all = rows.iter().flat_map(|(_, _, terms)| terms).fold(Spread::EMPTY, |spread, term| spread.with(term.1));
    if all.least >= 1.0 / WELL_SCALED && all.greatest <= WELL_SCALED {
        return factors;
    }
    let mut spreads = vec![Spread::EMPTY; num_columns];
    for _ in 0..GEOMETRIC_PASSES {
        for (_, _, terms) in rows.iter() {
            let row = terms.iter().fold(Spread::EMPTY, |spread, &(column, value)| spread.with(value * factors[column]));
            let row_factor = row.centring_factor();
            for &(column, value) in terms {
                spreads[column] = spreads[column].with(value * row_factor);
            }
        }
        for (factor, spread) in factors.iter_mut().zip(&mut spreads) {
            *factor = spread.centring_factor().clamp(1.0 / LARGEST_COLUMN_FACTOR, LARGEST_COLUMN_FACTOR);
            *spread = Spread::EMPTY;
        }
    }
    factors.into_iter().map(nearest_power_of_two).collect()
}

/// The divisor that brings a row's largest entry near 1.
pub(crate) fn row_divisor(values: impl Iterator<Item = f64>) -> f64 {
    nearest_power_of_two(values.fold(Spread::EMPTY, Spread::with).greatest)
}

/// The factor that brings the largest cost between 1 and [`LARGEST_COST`], where the dual tolerance has meaning.
pub(crate) fn cost_factor(costs: &[f64]) -> f64 {
    let greatest = costs.iter().copied().fold(Spread::EMPTY, Spread::with).greatest;
    nearest_power_of_two(greatest.clamp(1.0, LARGEST_COST) / greatest)
}
