//! Scale factors that bring the entries of a matrix near 1.
//!
//! Every factor is a power of two. Scaling is then exact, so a bound proved for the scaled problem holds for the
//! problem as it was given.

use crate::Rows;
use crate::index::{Col, IndexVec};
use crate::sparse::Entry;

/// A matrix whose entries lie within this factor of 1 gains nothing from scaled columns.
const WELL_SCALED: f64 = 16.0;
/// With entries further apart than this, even light scaling takes a geometric pass.
const WIDE_SPREAD: f64 = 1e6;
/// A pass carries a factor one step along a chain of rows.
const THOROUGH_PASSES: usize = 100;
/// Dividing a value by more than this would lift even the tightest tolerance above 1e-6 in the user's units.
const LARGEST_SHRINKAGE: f64 = 1024.0;
/// No column is scaled by more than this, since its bounds and cost move with it.
const LARGEST_COLUMN_FACTOR: f64 = 1e12;
/// Reduced costs from larger costs carry rounding errors near the dual tolerance.
const LARGEST_COST: f64 = 1e8;
/// Costs are scaled down only if they are typically above this, since that loosens the dual tolerance.
const LARGEST_TYPICAL_COST: f64 = 1024.0;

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

    fn levelling_factor(self) -> f64 {
        if self.greatest > 0.0 { 1.0 / self.greatest } else { 1.0 }
    }

    fn centring_factor(self) -> f64 {
        if self.greatest > 0.0 { 1.0 / (self.least * self.greatest).sqrt() } else { 1.0 }
    }
}

/// How much work goes into scaling the columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Keeps close to the modeller's units, in which steepest-edge pricing takes fewer pivots.
    Light,
    /// Centres the entries on 1 as far as possible, for a program that rounding has defeated.
    Thorough,
}

/// Factors for the columns. Geometric passes centre each row and each column on 1 in turn; a last pass makes each
/// column's largest entry 1.
pub(crate) fn column_factors(num_columns: usize, rows: &Rows, effort: Effort) -> Vec<f64> {
    let mut factors = vec![1.0; num_columns];
    let all = rows.iter().flat_map(|(_, _, terms)| terms).fold(Spread::EMPTY, |spread, term| spread.with(term.1));
    let geometric_passes = match effort {
        Effort::Thorough => THOROUGH_PASSES,
        Effort::Light if all.least >= 1.0 / WELL_SCALED && all.greatest <= WELL_SCALED => return factors,
        Effort::Light => usize::from(all.greatest > WIDE_SPREAD * all.least),
    };
    for _ in 0..geometric_passes {
        rescale(&mut factors, rows, Spread::centring_factor);
    }
    rescale(&mut factors, rows, Spread::levelling_factor);
    let largest = if effort == Effort::Light { LARGEST_SHRINKAGE } else { LARGEST_COLUMN_FACTOR };
    factors.into_iter().map(|factor| nearest_power_of_two(factor.min(largest))).collect()
}

/// Applies `rule` to the rows and then to the columns.
fn rescale(factors: &mut [f64], rows: &Rows, rule: fn(Spread) -> f64) {
    let mut spreads = vec![Spread::EMPTY; factors.len()];
    for (_, _, terms) in rows.iter() {
        let row_factor =
            rule(terms.iter().fold(Spread::EMPTY, |row, &(column, value)| row.with(value * factors[column])));
        for &(column, value) in terms {
            spreads[column] = spreads[column].with(value * row_factor);
        }
    }
    for (factor, spread) in factors.iter_mut().zip(spreads) {
        *factor = rule(spread).clamp(1.0 / LARGEST_COLUMN_FACTOR, LARGEST_COLUMN_FACTOR);
    }
}

/// The divisor that brings a row's largest entry near 1, unless that would hide the small entries of a big-M row below
/// the tolerance. The entries have been multiplied by their column's factor.
pub(crate) fn row_divisor(entries: &[Entry<Col>], column_factors: &IndexVec<Col, f64>) -> f64 {
    let scaled = entries.iter().fold(Spread::EMPTY, |spread, entry| spread.with(entry.value()));
    let given =
        entries.iter().fold(Spread::EMPTY, |spread, entry| spread.with(entry.value() / column_factors[entry.index()]));
    nearest_power_of_two(scaled.greatest.min(LARGEST_SHRINKAGE * given.least.max(1.0)))
}

/// The factor that brings the costs to a size at which the dual tolerance has meaning.
pub(crate) fn cost_factor(costs: &[f64]) -> f64 {
    let greatest = costs.iter().copied().fold(Spread::EMPTY, Spread::with).greatest;
    let typical = typical_magnitude(costs);
    nearest_power_of_two((typical.clamp(1.0, LARGEST_TYPICAL_COST) / typical).min(LARGEST_COST / greatest))
}

/// The geometric mean of the nonzero magnitudes, within a factor of two; 1 if there are none.
fn typical_magnitude(values: &[f64]) -> f64 {
    const EXPONENT_BIAS: f64 = 1023.0;
    let exponents = values.iter().filter(|value| value.is_normal()).map(|value| value.abs().to_bits() >> 52);
    let (count, sum) = exponents.fold((0u32, 0), |(count, sum), exponent| (count + 1, sum + exponent));
    if count == 0 { 1.0 } else { (sum as f64 / f64::from(count) - EXPONENT_BIAS).exp2() }
}
