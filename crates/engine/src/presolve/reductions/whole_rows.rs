//! A row of integer variables with whole coefficients takes only multiples of their greatest common divisor, so its sides
//! can be rounded. Decimals, and fractions that were cut to a few digits, are first scaled to whole numbers.
//!
//! The new row holds exactly for just those points that are within the allowance of the old one.

use facetcut_arithmetic::{add_down, add_up};

use crate::constraint::Constraint;
use crate::numbers::{denominator, gcd, is_whole, reaches_beyond};
use crate::presolve::presolver::{Infeasible, Presolver};
use crate::presolve::reduced::Reduced;
use crate::tolerance::{FEASIBILITY, HUGE_BOUND, LAST_DIGITS, ROUNDED_FRACTION};

/// Larger whole numbers would serve the LP and the cuts worse than the fractions do.
const LARGEST_COMMON_DENOMINATOR: f64 = 1e3;
const LARGEST_SCALED_COEFFICIENT: f64 = 1e5;

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let model = &mut *presolver.model;
    for position in 0..model.rows.len() {
        let (row, allowance) = (&model.rows[position], model.origins[position].allowance);
        if row.terms.is_empty() || !row.terms.iter().all(|&(var, _)| model.is_integer(var)) {
            continue;
        }
        let is_scaled = row.terms.iter().all(|&(_, coefficient)| is_whole(coefficient));
        let Some(whole) = (if is_scaled { divided(row, allowance) } else { scaled(model, row, allowance) }) else {
            continue;
        };
        if whole.lower > whole.upper {
            return Err(Infeasible);
        }
        let factor = whole.terms[0].1 / row.terms[0].1;
        model.has_inexact_points |=
            reaches_beyond((whole.lower, whole.upper), (factor * row.lower, factor * row.upper));
        model.rows[position] = whole;
        model.origins[position].allowance = FEASIBILITY;
        presolver.changes += 1;
    }
    Ok(())
}

/// A row with whole coefficients, divided and rounded. `None` if that changes nothing.
fn divided(row: &Constraint, allowance: f64) -> Option<Constraint> {
    let mut divisor = 0;
    for &(_, coefficient) in &row.terms {
        divisor = if divisor == 1 { 1 } else { gcd(divisor, coefficient.abs() as u64) };
    }
    let (lower, upper) = (add_down(row.lower, -allowance), add_up(row.upper, allowance));
    let fits = |side: f64| side.is_infinite() || is_whole(side.round());
    if divisor == 1 && row.sides().all(|(_, side)| is_whole(side)) || !fits(lower) || !fits(upper) {
        return None;
    }
    let divisor = divisor as f64;
    let terms = row.terms.iter().map(|&(var, coefficient)| (var, coefficient / divisor)).collect();
    // A whole side must not move: beyond 2^52, outward rounding alone would be a whole step.
    let lower = if is_whole(row.lower) { row.lower } else { lower.ceil() };
    let upper = if is_whole(row.upper) { row.upper } else { upper.floor() };
    Some(Constraint { terms, lower: (lower / divisor).ceil() + 0.0, upper: (upper / divisor).floor() })
}

/// The row times a factor that makes its coefficients whole, if their errors cannot decide whether a point satisfies it.
fn scaled(model: &Reduced, row: &Constraint, allowance: f64) -> Option<Constraint> {
    let smallest = row.terms.iter().map(|(_, coefficient)| coefficient.abs()).fold(f64::INFINITY, f64::min);
    let mut common = 1.0;
    for &(_, coefficient) in &row.terms {
        let multiple = common * coefficient / smallest;
        common *= denominator(multiple, ROUNDED_FRACTION * multiple.abs(), LARGEST_COMMON_DENOMINATOR / common)?;
    }
    let (factor, mut error) = (common / smallest, 0.0);
    let mut terms = Vec::with_capacity(row.terms.len());
    for &(var, coefficient) in &row.terms {
        let (whole, (lower, upper)) = ((factor * coefficient).round(), model.bounds(var));
        let (miss, magnitude) = ((factor * coefficient - whole).abs(), lower.abs().max(upper.abs()));
        if whole.abs() > LARGEST_SCALED_COEFFICIENT || magnitude >= HUGE_BOUND && miss > LAST_DIGITS * whole.abs() {
            return None;
        }
        if magnitude < HUGE_BOUND {
            error += (miss + f64::EPSILON * whole.abs()) * magnitude;
        }
        terms.push((var, whole));
    }
    let rounded = |side: f64| {
        let (edge, error) = (factor * (side + allowance), error + LAST_DIGITS * factor * side.abs());
        if side.is_infinite() {
            Some(side)
        } else {
            Some((edge + error).floor()).filter(|&whole| whole <= edge - error)
        }
    };
    Some(Constraint { terms, lower: 0.0 - rounded(-row.lower)?, upper: rounded(row.upper)? })
}
