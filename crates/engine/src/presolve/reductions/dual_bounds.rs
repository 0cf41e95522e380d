//! A variable that gains nothing by rising need not rise beyond the value at which it satisfies all rows that ask for it,
//! whatever the others are. Likewise downwards. This keeps only some optimum.

use crate::presolve::matrix::Matrix;
use crate::presolve::presolver::{Infeasible, Presolver};
use crate::tolerance::HUGE_BOUND;

/// A continuous variable must lose this part of its range, since a new bound keeps it from being substituted.
const MIN_SHRINK: f64 = 0.5;

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let matrix = Matrix::new(presolver.model);
    for var in presolver.model.vars.indices() {
        for direction in [1.0, -1.0] {
            let model = &*presolver.model;
            if !presolver.allows_dual_fixing(var) || !model.is_active(var) || direction * model.vars[var].cost < 0.0 {
                continue;
            }
            let (start, end) = (-model.bound_towards(var, -direction), model.bound_towards(var, direction));
            let needs = matrix.column(var).iter().map(|&entry| matrix.enough(model, var, entry, direction));
            let mut enough = needs.fold(start, f64::max);
            if model.is_integer(var) {
                enough = enough.ceil();
            } else if enough - start > (1.0 - MIN_SHRINK) * (end - start) {
                continue;
            }
            if enough < end && enough.abs() < HUGE_BOUND {
                presolver.model.has_dual_fixings = true;
                match direction > 0.0 {
                    true => presolver.restrict(var, f64::NEG_INFINITY, enough)?,
                    false => presolver.restrict(var, 0.0 - enough, f64::INFINITY)?,
                }
            }
        }
    }
    Ok(())
}
