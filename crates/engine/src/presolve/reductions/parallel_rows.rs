//! Of two rows that are multiples of each other, the first takes the tighter sides and the second goes.

use std::hash::{Hash, Hasher};

use facetcut_arithmetic::{add_down, add_up, mul_down, mul_up};
use rustc_hash::{FxHashMap, FxHasher};

use crate::constraint::Constraint;
use crate::presolve::presolver::{Infeasible, Presolver};
use crate::presolve::reduced::Reduced;
use crate::tolerance::{LAST_DIGITS, NEGLIGIBLE_VIOLATION};

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let model = &mut *presolver.model;
    let mut first_with_shape = FxHashMap::default();
    for position in 0..model.rows.len() {
        let Some(&(_, lead)) = model.rows[position].terms.first() else { continue };
        let mut hasher = FxHasher::default();
        for &(var, coefficient) in &model.rows[position].terms {
            (var, ((coefficient / lead) as f32).to_bits()).hash(&mut hasher);
        }
        let first = *first_with_shape.entry(hasher.finish()).or_insert(position);
        if first == position {
            continue;
        }
        let factor = model.rows[first].terms[0].1 / lead;
        let (own, inherited) = (model.origins[first].allowance, model.origins[position].allowance * factor.abs());
        let error = scaling_error(model, &model.rows[first], &model.rows[position], factor);
        let Some(error) = error.filter(|&error| error <= NEGLIGIBLE_VIOLATION * own.min(inherited)) else { continue };

        let [kept, other] = model.rows.get_disjoint_mut([first, position]).expect("two different rows");
        let (low_side, high_side) = if factor > 0.0 { (other.lower, other.upper) } else { (other.upper, other.lower) };
        let lower = kept.lower.max(add_down(mul_down(low_side, factor), -error));
        let upper = kept.upper.min(add_up(mul_up(high_side, factor), error));
        if lower - upper > own + inherited {
            return Err(Infeasible);
        }
        // Sides that cross within their allowances are left to the LP, which sees both rows.
        if lower <= upper {
            (kept.lower, kept.upper) = (lower, upper);
            (other.lower, other.upper) = (f64::NEG_INFINITY, f64::INFINITY);
            model.origins[first].allowance = own.min(inherited);
            presolver.changes += 1;
        }
    }
    Ok(())
}

/// The most by which the activity of `kept` differs from `factor` times that of `other`, if the rows are parallel.
fn scaling_error(model: &Reduced, kept: &Constraint, other: &Constraint, factor: f64) -> Option<f64> {
    if kept.terms.len() != other.terms.len() {
        return None;
    }
    let mut error = 0.0;
    for (&(var, coefficient), &(other_var, other_coefficient)) in kept.terms.iter().zip(&other.terms) {
        let miss =
            (mul_up(other_coefficient, factor) - coefficient).max(coefficient - mul_down(other_coefficient, factor));
        if var != other_var || miss > LAST_DIGITS * coefficient.abs() {
            return None;
        }
        error += 2.0 * miss * model.magnitude(var);
    }
    Some(error)
}
