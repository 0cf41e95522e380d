//! Lower bounds that survive rounding (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear
//! programming").
//!
//! For any multipliers `y` and `r = c - A'y`, every feasible point has `c'x = r'x - y's`, and each term on the right is
//! least at a bound. Nothing is assumed of `y`, so it may come from a perturbed or unfinished solve. With `c = 0`, a
//! positive bound proves that no point is feasible.

use facetcut_arithmetic::{Sum, mul_down};

use crate::index::{Col, IndexVec, Row};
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
    /// As `overstatement`, but a reduced cost that has cancelled to its last digits needs no bound.
    doubt: f64,
}

impl Bound {
    /// A bound that was computed with care, for which a reduced cost may have had to count as zero.
    pub(crate) fn precise(value: f64, lacks_a_bound: bool) -> Self {
        Self { value, overstatement: if lacks_a_bound { f64::INFINITY } else { 0.0 }, unbounded_slope: 0.0, doubt: 0.0 }
    }

    /// The bound that holds in exact arithmetic, if a reduced cost that is mere rounding error beside its own terms is
    /// taken for zero where a bound is missing.
    pub(crate) fn proved(self) -> f64 {
        if self.doubt == 0.0 { self.value } else { (self.value - self.doubt).next_down() }
    }

    /// The bound that holds in exact arithmetic.
    pub(crate) fn safe(self) -> f64 {
        if self.overstatement == 0.0 { self.value } else { (self.value - self.overstatement).next_down() }
    }

    /// The bound that holds if reduced costs up to `tolerance` are taken for zero where a bound is missing.
    pub(crate) fn within(self, tolerance: f64) -> f64 {
        if self.unbounded_slope > tolerance { f64::NEG_INFINITY } else { self.value }
    }

    pub(crate) fn divided_by(self, factor: f64) -> Self {
        Self {
            value: self.value / factor,
            overstatement: self.overstatement / factor,
            doubt: self.doubt / factor,
            ..self
        }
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

/// A reduced cost, and the sum of the magnitudes that were rounded on the way to it.
#[derive(Clone, Copy, Debug)]
struct ReducedCost {
    reduced: f64,
    magnitudes: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct BoundEvaluator {
    columns: IndexVec<Col, ReducedCost>,
}

footprint!(BoundEvaluator: columns);

impl BoundEvaluator {
    /// The reduced costs of the last evaluation, each moved towards zero by its greatest possible rounding error.
    pub(crate) fn reduced_costs(&self) -> impl Iterator<Item = f64> {
        self.columns.iter().map(|&ReducedCost { reduced, magnitudes }| {
            let error = f64::EPSILON * magnitudes;
            if reduced.abs() > error { reduced - error.copysign(reduced) } else { 0.0 }
        })
    }

    /// Bounds `cost_factor * c'x`, after zeroing the multipliers that point towards a missing side of their row.
    pub(crate) fn evaluate(
        &mut self,
        problem: &Problem,
        cost_factor: f64,
        multipliers: &mut IndexVec<Row, f64>,
    ) -> Bound {
        self.columns.clear();
        self.columns
            .extend(problem.costs.iter().map(|cost| ReducedCost { reduced: cost * cost_factor, magnitudes: 0.0 }));
        let (column_bounds, logical_bounds) = problem.stated_bounds.split_at(problem.num_columns());
        let mut total = CompensatedSum::default();
        let mut rounded = 0.0;
        let mut columns = self.columns.view_mut();
        for ((row, multiplier), bounds) in multipliers.enumerate_mut().zip(logical_bounds) {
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
                let ReducedCost { reduced, magnitudes } = &mut columns[nonzero.index()];
                let product = *multiplier * nonzero.value;
                *reduced -= product;
                *magnitudes += product.abs() + reduced.abs();
            }
        }
        let (mut overstatement, mut unbounded_slope, mut doubt) = (0.0_f64, 0.0, 0.0_f64);
        for (&ReducedCost { reduced, magnitudes }, bounds) in self.columns.iter().zip(column_bounds) {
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
                end = 0.0_f64.max(bounds.lower).min(bounds.upper);
                let loss = 2.0 * (reduced.abs() + f64::EPSILON * magnitudes) * (reach + end.abs());
                overstatement += loss;
                if reach.is_finite() || reduced.abs() > tolerances::ROUNDING * magnitudes {
                    doubt += loss;
                }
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
            doubt: doubt.min(f64::INFINITY),
        }
    }

    /// By how much the multipliers combine the rows into one that no point within the bounds satisfies, if they do.
    pub(crate) fn infeasibility(&mut self, problem: &Problem, multipliers: &mut IndexVec<Row, f64>) -> Option<Bound> {
        let bound = self.evaluate(problem, 0.0, multipliers);
        let holds = |(&ReducedCost { reduced, magnitudes }, bounds): (&ReducedCost, &Interval)| {
            bounds.cheapest(reduced).is_finite() || has_cancelled(reduced, magnitudes)
        };
        // A margin of mere rounding proves nothing that the user meant: the data were rounded too.
        (bound.value > tolerances::TIGHTEST_PRIMAL && self.columns.iter().zip(&problem.stated_bounds).all(holds))
            .then_some(bound)
    }
}

/// Whether a sum is only what rounding leaves of terms with these magnitudes.
#[inline]
fn has_cancelled(sum: f64, magnitudes: f64) -> bool {
    sum.abs() <= tolerances::CANCELLATION * magnitudes
}

/// Multipliers that were computed in more than double precision, and what they proved before they were rounded.
pub(crate) struct PreciseDuals {
    pub(crate) bound: Bound,
    pub(crate) multipliers: Vec<f64>,
    /// One for each column, rounded towards zero.
    pub(crate) reduced_costs: Vec<f64>,
}

/// As [`BoundEvaluator::evaluate`], in twice the precision. The rounding errors are then too small for even a bound of
/// 1e19 to magnify.
pub(crate) fn evaluate_precisely(
    problem: &Problem,
    cost_factor: f64,
    multipliers: &IndexVec<Row, Sum>,
) -> PreciseDuals {
    let (column_bounds, logical_bounds) = problem.stated_bounds.split_at(problem.num_columns());
    let mut reduced: IndexVec<Col, Sum> = problem.costs.iter().map(|cost| Sum::of(cost * cost_factor)).collect();
    let mut magnitudes: IndexVec<Col, f64> = reduced.iter().map(|cost| cost.value().abs()).collect();
    let mut total = Sum::default();
    for ((row, &multiplier), bounds) in multipliers.enumerate().zip(logical_bounds) {
        let side = bounds.cheapest(-multiplier.value());
        if multiplier.value() == 0.0 || side.is_infinite() {
            continue;
        }
        total.add_multiple(-side, multiplier);
        for nonzero in problem.matrix.row(row) {
            reduced[nonzero.index()].add_multiple(-nonzero.value, multiplier);
            magnitudes[nonzero.index()] += (nonzero.value * multiplier.value()).abs();
        }
    }
    let (mut lacks_a_bound, mut is_finite) = (false, true);
    let mut reduced_costs = Vec::with_capacity(reduced.len());
    for ((&reduced, magnitude), bounds) in reduced.iter().zip(&magnitudes).zip(column_bounds) {
        let (least, most) = (reduced.lower(), reduced.upper());
        let term = |slope: f64| mul_down(slope, bounds.cheapest(slope));
        if term(least).min(term(most)).is_infinite() {
            lacks_a_bound = true;
            is_finite &= reduced.value().abs() <= tolerances::ROUNDING * magnitude;
            total.add_multiple(0.0_f64.max(bounds.lower).min(bounds.upper), reduced);
        } else if least > 0.0 || most < 0.0 {
            total.add_multiple(bounds.cheapest(least), reduced);
        } else {
            total.add(term(least).min(term(most)));
        }
        reduced_costs.push(least.max(0.0) + most.min(0.0));
    }
    PreciseDuals {
        bound: Bound::precise(if is_finite { total.lower() } else { f64::NEG_INFINITY }, lacks_a_bound),
        multipliers: multipliers.iter().map(|multiplier| multiplier.value()).collect(),
        reduced_costs,
    }
}
