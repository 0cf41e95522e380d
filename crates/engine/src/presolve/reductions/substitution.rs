//! Solves an equation for one variable where that adds no nonzeros to other rows: the equation has two terms, or the
//! variable is in no other row. The equation turns into the variable's bounds.

use facetcut_arithmetic::{add_down, add_up, div_down, div_up, mul_down, mul_up};
use facetcut_index::IndexVec;

use crate::constraint::Constraint;
use crate::numbers::has_same_digits;
use crate::presolve::presolver::{Infeasible, LONG_ROW, Presolver};
use crate::presolve::reduced::{Image, Reduced};
use crate::tolerance::THIN_RANGE;
use crate::var::Var;

/// A substitution may multiply coefficients by at most this much, or the noise in the remaining variables would show
/// in the removed one.
const MAX_RATIO: f64 = 1e3;

/// Beyond this size of a bound, the rounding of the new coefficients would open the other rows noticeably.
const MAX_MAGNITUDE: f64 = 1e7;

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let model = &mut *presolver.model;
    let mut occurrences: IndexVec<Var, u32> = IndexVec::filled(model.num_vars(), 0);
    for &(var, _) in model.rows.iter().flat_map(|row| &row.terms) {
        occurrences[var] += 1;
    }

    for position in 0..model.rows.len() {
        let row = &model.rows[position];
        if !row.is_equation() {
            continue;
        }
        let largest = row.largest_coefficient();
        let is_removable = |&&(var, coefficient): &&(Var, f64)| {
            presolver.permissions.substitution[var]
                && (row.terms.len() == 2 || occurrences[var] == 1)
                && largest <= MAX_RATIO * coefficient.abs()
                && keeps_integrality(model, row, var, coefficient)
                && (occurrences[var] == 1 || is_safe_in_other_rows(model, row, var, coefficient))
        };
        let preference = |&&(var, _): &&(Var, f64)| (model.is_integer(var), occurrences[var]);
        let Some(&(var, coefficient)) = row.terms.iter().filter(is_removable).min_by_key(preference) else { continue };
        let Some(image) = image_from(model, row, var, coefficient) else { continue };

        for &(other, _) in &image.terms {
            occurrences[other] += occurrences[var] - 1;
        }
        let (lower, upper) = model.bounds(var);
        let (low_end, high_end) = if coefficient > 0.0 { (lower, upper) } else { (upper, lower) };
        let row = &mut model.rows[position];
        row.terms.retain(|&(other, _)| other != var);
        row.lower = add_down(row.lower, -mul_up(coefficient, high_end));
        row.upper = add_up(row.upper, -mul_down(coefficient, low_end));
        model.remove(var, image);
        presolver.changes += 1;
    }
    Ok(())
}

/// The equation solved for `var`, unless that would lose its integrality or too many digits.
pub(super) fn image_from(model: &Reduced, equation: &Constraint, var: Var, pivot: f64) -> Option<Image> {
    let is_usable = |&(var, _): &(Var, f64)| model.is_active(var) && model.magnitude(var) <= MAX_MAGNITUDE;
    if equation.terms.len() < 2
        || !equation.terms.iter().all(is_usable)
        || !keeps_integrality(model, equation, var, pivot)
    {
        return None;
    }
    let (mut terms, mut error) = (Vec::new(), 0.0);
    for &(other, coefficient) in equation.terms.iter().filter(|&&(other, _)| other != var) {
        terms.push((other, -coefficient / pivot));
        error += (div_up(coefficient, pivot) - div_down(coefficient, pivot)) * model.magnitude(other);
    }
    let (low_side, high_side) =
        if pivot > 0.0 { (equation.lower, equation.upper) } else { (equation.upper, equation.lower) };
    let (least, most) = (add_down(div_down(low_side, pivot), -error), add_up(div_up(high_side, pivot), error));
    (most - least <= THIN_RANGE * least.abs().max(1.0)).then_some(Image { terms, least, most })
}

/// Whether other rows can take the equation in place of `var`. Only a variable's bounds can pay for the rounding of its new
/// coefficients; without them a row that should cancel to `0 = 0` could keep some noise, and fix the variable.
pub(super) fn is_safe_in_other_rows(model: &Reduced, equation: &Constraint, var: Var, pivot: f64) -> bool {
    let mut unbounded = equation.terms.iter().filter(|&&(other, _)| other != var && !model.is_bounded(other));
    unbounded.all(|&(_, coefficient)| has_same_digits(coefficient, pivot))
}

/// Whether the equation makes an integer `var` whole by itself. A binary in a long equation stays: it is worth branching on.
fn keeps_integrality(model: &Reduced, equation: &Constraint, var: Var, coefficient: f64) -> bool {
    !model.is_integer(var)
        || (equation.terms.len() == 2 || !model.is_binary(var))
            && equation.terms.len() <= LONG_ROW
            && equation.lower == equation.upper
            && model.makes_whole(equation, var, coefficient)
}
