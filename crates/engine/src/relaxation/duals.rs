//! What the LP's duals say beyond a bound: which values are too dear, and which bounds are to blame for a pruned LP.

use facetcut_arithmetic::{add_down, add_up, div_up};
use facetcut_index::{Idx, IndexVec};

use crate::domain::bounds::Domain;
use crate::program::{Bound, Column};
use crate::relaxation::linear::Relaxation;
use crate::tolerance::{HUGE_BOUND, ROUNDING};

#[derive(Clone, Copy)]
struct Slope {
    column: Column,
    /// No further from zero than the exact reduced cost.
    reduced_cost: f64,
    /// The bound that it is measured from.
    origin: f64,
}

/// The duals prove `objective >= bound + r_j (x_j - l_j)` for a column with `r_j > 0`, and likewise from the upper bound
/// for `r_j < 0`. So an improving solution keeps `x_j` within `(threshold - bound) / |r_j|` of that bound.
#[derive(Clone)]
pub(crate) struct ReducedCosts {
    bound: f64,
    slopes: Vec<Slope>,
}

impl ReducedCosts {
    /// Those of the integer columns that this threshold can tighten. Minus infinity keeps all that any can.
    pub(crate) fn of(relaxation: &mut Relaxation, threshold: f64) -> Self {
        let lp_bound = relaxation.lp.proved_bound();
        let bound = relaxation.with_offset(lp_bound);
        let (gap, mut slopes) =
            (if bound.is_finite() { (threshold - bound).max(0.0) } else { f64::INFINITY }, Vec::new());
        for &(column, _) in &relaxation.layout.presolved.integers {
            let reduced_cost = relaxation.lp.reduced_costs()[column.index()];
            if reduced_cost != 0.0 {
                let (lower, upper) = relaxation.lp.column_bounds(column.index());
                let origin = if reduced_cost > 0.0 { lower } else { upper };
                if reduced_cost.abs() * (upper - lower) > gap && origin.abs() < HUGE_BOUND {
                    slopes.push(Slope { column, reduced_cost, origin });
                }
            }
        }
        Self { bound, slopes }
    }

    /// The bounds that every solution below the threshold satisfies, rounded outward.
    pub(crate) fn implied_bounds(&self, threshold: f64) -> impl Iterator<Item = Bound> {
        let gap = add_up(threshold, -self.bound).max(0.0);
        let bounds = self.slopes.iter().map(move |&Slope { column, reduced_cost, origin }| {
            let distance = div_up(gap, reduced_cost.abs());
            match reduced_cost > 0.0 {
                true => Bound::at_most(column, add_up(origin, distance)),
                false => Bound::at_least(column, add_down(origin, -distance)),
            }
        });
        bounds.filter(|bound| bound.value.abs() < HUGE_BOUND)
    }
}

/// An inequality `terms <= limit` on integer columns that every improving solution satisfies.
pub(crate) struct DualProof {
    pub(crate) terms: Vec<(Column, f64)>,
    pub(crate) limit: f64,
}

impl DualProof {
    /// Adds up the rows of an infeasible LP by its Farkas multipliers, or else by its duals and with the objective below the
    /// threshold. Continuous columns go to their global bounds. `None` if that needs a local cut or a missing bound.
    pub(crate) fn of(relaxation: &Relaxation, domain: &Domain, threshold: f64) -> Option<Self> {
        let (presolved, farkas) = (&relaxation.layout.presolved, relaxation.lp.infeasibility_proof());
        // For each column, its coefficient and the sum of the magnitudes that were rounded on the way to it.
        let cost = |&var| [if farkas.is_some() { 0.0 } else { presolved.reduced.vars[var].cost }, 0.0];
        let mut sums: IndexVec<Column, [f64; 2]> = presolved.numbering.var_of.iter().map(cost).collect();
        let mut limit = if farkas.is_some() { 0.0 } else { relaxation.without_offset(threshold) };
        let mut rounded = 0.0;
        for (row, &multiplier) in farkas.unwrap_or(relaxation.lp.duals()).iter().enumerate() {
            if multiplier == 0.0 {
                continue;
            }
            let constraint = relaxation.layout.global_row(row)?;
            let side = if multiplier > 0.0 { constraint.lower } else { constraint.upper };
            if side.is_infinite() {
                continue;
            }
            limit -= multiplier * side;
            rounded += (multiplier * side).abs() + limit.abs();
            for (column, coefficient) in presolved.numbering.terms(constraint) {
                let [sum, magnitudes] = &mut sums[column];
                *sum -= multiplier * coefficient;
                *magnitudes += (multiplier * coefficient).abs() + sum.abs();
            }
        }

        let mut terms = Vec::new();
        for (column, &[coefficient, magnitudes]) in sums.enumerate() {
            let (lower, upper) = domain.global_bounds(column);
            let (end, has_cancelled) =
                (if coefficient > 0.0 { lower } else { upper }, coefficient.abs() <= ROUNDING * magnitudes);
            let reach = [lower, upper]
                .into_iter()
                .filter(|bound| bound.is_finite())
                .fold(0.0, |most, bound| bound.abs().max(most));
            rounded += magnitudes * reach;
            if domain.is_integer(column) && !has_cancelled && lower < upper {
                terms.push((column, coefficient));
            } else if end.is_finite() {
                limit -= coefficient * end;
                rounded += (coefficient * end).abs() + limit.abs();
            } else if !has_cancelled {
                return None;
            }
        }
        let limit = limit + 2.0 * f64::EPSILON * rounded;
        limit.is_finite().then_some(Self { terms, limit })
    }
}

#[cfg(test)]
mod tests {
    use facetcut_lp::{Limits, Status};

    use super::*;
    use crate::domain::trail::Reason;
    use crate::model::Model;

    #[test]
    fn a_value_that_just_reaches_the_threshold_is_not_fixed_away() {
        for cost in 1..200 {
            let mut model = Model::new();
            let (x, cost) = (model.integer("x", 0.0, 1e9), f64::from(cost) / 7.0);
            model.minimize(cost * x);
            let (mut relaxation, _) = Relaxation::of(&model);
            relaxation.lp.solve(&Limits::default());
            let threshold = facetcut_arithmetic::mul_up(cost, 123_456_789.0);
            let bound = ReducedCosts::of(&mut relaxation, threshold).implied_bounds(threshold).next().unwrap();
            assert!(bound.is_upper && (123_456_789.0..123_456_790.0).contains(&bound.value), "{bound:?}");
        }
    }

    #[test]
    fn a_farkas_proof_leaves_out_the_columns_that_cancel() {
        let mut model = Model::new();
        let (x, y, flow) = (model.binary("x"), model.binary("y"), model.continuous("flow", 0.0, f64::INFINITY));
        model.add(flow.at_least(4.0 * x));
        model.add((flow + 4.0 * y).at_most(6));
        let (mut relaxation, mut domain) = Relaxation::of(&model);
        [0, 1].into_iter().for_each(|column| domain.fix(Column::new(column), 1.0, Reason::Decision));
        relaxation.follow(&mut domain);
        assert_eq!(relaxation.lp.solve(&Limits::default()), Status::Infeasible);
        let DualProof { terms, limit } = DualProof::of(&relaxation, &domain, f64::INFINITY).unwrap();
        assert!(terms.len() == 2 && terms[0].1 == terms[1].1 && (limit / terms[0].1 - 1.5).abs() < 1e-12);
    }
}
