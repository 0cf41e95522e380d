//! A variable whose bounds follow from its rows is as good as free. An equation that holds it is solved for it, and both
//! leave the model, unless that would add many nonzeros to its other rows.

use crate::presolve::matrix::{Entry, Matrix};
use crate::presolve::presolver::{Infeasible, LONG_ROW, Presolver};
use crate::presolve::reductions::substitution::{image_from, is_safe_in_other_rows};
use crate::tolerance::LAST_DIGITS;

/// The nonzeros that one step may add, beyond those that it removes.
const MAX_FILL: usize = 4;

/// The pivot must be at least this part of the largest coefficient in its row, and in its column.
const MIN_PIVOT: f64 = 0.01;

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let model = &mut *presolver.model;
    let matrix = Matrix::new(model);
    let mut vars: Vec<_> = model.active_vars().filter(|&var| presolver.permissions.substitution[var]).collect();
    vars.sort_by_key(|&var| matrix.column(var).len());

    // A row that has lost a variable may have relied on its bounds, so it proves nothing more in this pass.
    let mut has_changed = vec![false; model.rows.len()];
    for var in vars {
        let column = matrix.column(var);
        let largest = column.iter().map(|entry| entry.coefficient.abs()).fold(0.0, f64::max);
        let is_usable = |entry: &&Entry| {
            let row = &model.rows[entry.row];
            row.is_equation()
                && row.terms.len() <= LONG_ROW
                && (row.terms.len() - 1) * (column.len() - 1) < row.terms.len() + column.len() + MAX_FILL
                && entry.coefficient.abs() >= MIN_PIVOT * largest.max(row.largest_coefficient())
                && is_safe_in_other_rows(model, row, var, entry.coefficient)
        };
        let is_implied = |direction: f64| {
            let bound = model.bound_towards(var, direction);
            matrix.tightest_limit(model, var, direction) <= bound + LAST_DIGITS * bound.abs()
        };
        if column.iter().any(|entry| has_changed[entry.row]) || !is_implied(1.0) || !is_implied(-1.0) {
            continue;
        }
        let Some(&entry) = column.iter().filter(is_usable).min_by_key(|entry| model.rows[entry.row].terms.len()) else {
            continue;
        };
        let Some(image) = image_from(model, &model.rows[entry.row], var, entry.coefficient) else { continue };
        let row = &mut model.rows[entry.row];
        (row.lower, row.upper) = (f64::NEG_INFINITY, f64::INFINITY);
        for entry in column {
            has_changed[entry.row] = true;
        }
        model.remove(var, image);
        presolver.changes += 1;
    }
    Ok(())
}
