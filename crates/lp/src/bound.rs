//! Lower bounds that survive rounding (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear
//! programming").
//!
//! For any multipliers `y` and `r = c - A'y`, every feasible point has `c'x = r'x - y's`, and each term on the right is
//! least at a bound. Nothing is assumed of `y`, so it may come from a perturbed or unfinished solve. With `c = 0`, a
//! positive bound proves that no point is feasible.

use crate::problem::{Interval, Problem};
use crate::sparse::footprint;
use crate::tolerances;

/// What a set of multipliers proves, in the units of the costs given.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    /// The sum of the terms, less its greatest possible rounding error. A missing or far bound is replaced by a near
    /// one.
    value: f64,
    /// The most that this replacement can have added; infinite if a bound was missing.
    overstatement: f64,
    /// The largest reduced cost that points towards a missing bound.
    unbounded_slope: f64,
}

impl Bound {
    /// The bound that holds in exact arithmetic.
    pub(crate) fn safe(self) -> f64 {
        if self.overstatement == 0.0 { self.value } else { (self.value - self.overstatement).next_down() }
    }

    /// The bound that holds if reduced costs up to `tolerance` are taken for zero where a bound is missing.
    pub(crate) fn within(self, tolerance: f64) -> f64 {
        if self.unbounded_slope > tolerance { f64::NEG_INFINITY } else { self.value }
    }

    pub(crate) fn divided_by(self, factor: f64) -> Self {
        Self { value: self.value / factor, overstatement: self.overstatement / factor, ..self }
    }
}

/// A sum whose rounding errors are carried along (Knuth's two-sum), so that they do not grow with the count of terms.
#[derive(Default)]
struct CompensatedSum {
    sum: f64,
    correction: f64,
}

impl CompensatedSum {
    #[inline]
    fn add(&mut self, term: f64) {
        let sum = self.sum + term;
        let absorbed = sum - self.sum;
        self.correction += (self.sum - (sum - absorbed)) + (term - absorbed);
        self.sum = sum;
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct BoundEvaluator {
    /// For each column, its reduced cost and the sum of the magnitudes that were rounded on the way to it.
    columns: Vec<[f64; 2]>,
}

footprint!(BoundEvaluator: columns);

impl BoundEvaluator {
    /// The reduced costs of the last evaluation.
    pub(crate) fn reduced_costs(&self) -> impl Iterator<Item = f64> {
        self.columns.iter().map(|column| column[0])
    }

    /// Bounds `cost_factor * c'x`, after zeroing the multipliers that point towards a missing side of their row.
    pub(crate) fn evaluate(&mut self, problem: &Problem, cost_factor: f64, multipliers: &mut [f64]) -> Bound {
        self.columns.clear();
        self.columns.extend(problem.costs.iter().map(|cost| [cost * cost_factor, 0.0]));
        let (column_bounds, logical_bounds) = problem.bounds.split_at(problem.num_columns());
        let mut total = CompensatedSum::default();
        let mut rounded = 0.0;
        for (row, (multiplier, bounds)) in multipliers.iter_mut().zip(logical_bounds).enumerate() {
            if *multiplier == 0.0 {
                continue;
            }
            let term = -*multiplier * bounds.cheapest(-*multiplier);
            if !term.is_finite() {
                *multiplier = 0.0;
                continue;
            }
            total.add(term);
            rounded += term.abs();
            for nonzero in problem.matrix.row(row) {
                let [reduced, magnitudes] = &mut self.columns[nonzero.index()];
                let product = *multiplier * nonzero.value;
                *reduced -= product;
                *magnitudes += product.abs() + reduced.abs();
            }
        }
        let (mut overstatement, mut unbounded_slope) = (0.0_f64, 0.0);
        for (&[reduced, magnitudes], bounds) in self.columns.iter().zip(column_bounds) {
            let mut end = bounds.cheapest(reduced);
            let sign_is_certain = reduced.abs() > f64::EPSILON * magnitudes;
            if sign_is_certain && end == 0.0 || reduced == 0.0 && magnitudes == 0.0 {
                continue;
            }
            let mut reach = if sign_is_certain { end.abs() } else { bounds.lower.abs().max(bounds.upper.abs()) };
            if reach >= tolerances::FAR_BOUND && (reach.is_infinite() || has_cancelled(reduced, magnitudes)) {
                if sign_is_certain && end.is_infinite() {
                    unbounded_slope = reduced.abs().max(unbounded_slope);
                }
                end = if bounds.lower.abs() < bounds.upper.abs() { bounds.lower } else { bounds.upper };
                end = if end.is_finite() { end } else { 0.0 };
                overstatement += 2.0 * (reduced.abs() + f64::EPSILON * magnitudes) * bounds.width();
                reach = end.abs();
            }
            total.add(reduced * end);
            rounded += (magnitudes + reduced.abs()) * reach;
        }
        // EPSILON is twice the unit roundoff, which leaves room for the errors of the error terms themselves.
        let sum = total.sum + total.correction;
        let value = sum - f64::EPSILON * (rounded + 2.0 * sum.abs());
        Bound {
            value: if value.is_finite() { value } else { f64::NEG_INFINITY },
            overstatement: overstatement.min(f64::INFINITY),
            unbounded_slope,
        }
    }

    /// Whether the multipliers combine the rows into one that no point within the bounds satisfies.
    pub(crate) fn proves_infeasible(&mut self, problem: &Problem, multipliers: &mut [f64]) -> bool {
        let bound = self.evaluate(problem, 0.0, multipliers);
        let holds = |(&[reduced, magnitudes], bounds): (&[f64; 2], &Interval)| {
            bounds.cheapest(reduced).is_finite() || has_cancelled(reduced, magnitudes)
        };
        // A margin of mere rounding proves nothing that the user meant: the data were rounded too.
        bound.value > tolerances::TIGHTEST_PRIMAL && self.columns.iter().zip(&problem.bounds).all(holds)
    }
}

/// Whether a sum is only what rounding leaves of terms with these magnitudes.
#[inline]
pub(crate) fn has_cancelled(sum: f64, magnitudes: f64) -> bool {
    sum.abs() <= tolerances::CANCELLATION * magnitudes
}
