//! A side that no point within the bounds violates goes, and a row of one term becomes bounds.

use facetcut_arithmetic::{add_down, add_up, div_down, div_up};

use crate::numbers::reaches_beyond;
use crate::presolve::presolver::{Infeasible, Presolver};
use crate::tolerance::{NEGLIGIBLE_VIOLATION, ROUNDING};

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    for position in 0..presolver.model.rows.len() {
        let model = &mut *presolver.model;
        let (least, most) = model.activity_range(&model.rows[position].terms);
        let (row, allowance) = (&mut model.rows[position], model.origins[position].allowance);
        if least.max(row.lower) - most.min(row.upper) > allowance {
            return Err(Infeasible);
        }
        let before = (row.lower, row.upper);
        row.lower = row.lower.min(row.upper);
        let noise = |side: f64| (ROUNDING * side.abs().max(1.0)).min(NEGLIGIBLE_VIOLATION * allowance);
        if row.lower - least <= noise(row.lower) || row.terms.is_empty() {
            row.lower = f64::NEG_INFINITY;
        }
        if most - row.upper <= noise(row.upper) || row.terms.is_empty() {
            row.upper = f64::INFINITY;
        }
        let sides = (row.lower, row.upper);
        if let [(var, coefficient)] = row.terms[..] {
            (row.lower, row.upper) = (f64::NEG_INFINITY, f64::INFINITY);
            let (old_lower, old_upper) = model.bounds(var);
            let room = if model.is_integer(var) { allowance } else { 0.0 };
            let (low_side, high_side) = (add_down(sides.0, -room), add_up(sides.1, room));
            let (low_side, high_side) = if coefficient > 0.0 { (low_side, high_side) } else { (high_side, low_side) };
            let (lower, upper) = (div_down(low_side, coefficient), div_up(high_side, coefficient));
            if model.is_integer(var) {
                presolver.restrict(var, lower.ceil(), upper.floor())?;
                let value = presolver.model.bounds(var);
                let (one_end, other_end) = (coefficient * value.0, coefficient * value.1);
                presolver.model.has_inexact_points |=
                    reaches_beyond((one_end.min(other_end), one_end.max(other_end)), sides);
            } else {
                // The row is within its allowance somewhere, though a small coefficient may put that far outside.
                presolver.restrict(var, lower.min(old_upper), upper.max(old_lower))?;
            }
            presolver.changes += 1;
        } else {
            presolver.changes += usize::from(sides != before || sides == (f64::NEG_INFINITY, f64::INFINITY));
        }
    }
    Ok(())
}
