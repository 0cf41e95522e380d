//! A variable that no row stops from moving in a direction that costs nothing goes to that bound. This keeps only some
//! optimum, so it needs the variable's permission.

use crate::presolve::presolver::{Infeasible, Presolver};
use crate::program::ColumnData;
use crate::tolerance::HUGE_BOUND;

pub(crate) const NAME: &str = "presolve.dual-fixing";

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    for (var, locks) in presolver.model.locks().enumerate() {
        if !presolver.allows_dual_fixing(var) || !presolver.model.is_active(var) {
            continue;
        }
        let ColumnData { lower, upper, cost, .. } = presolver.model.vars[var];
        let value = if locks.down == 0 && cost >= 0.0 && lower.abs() < HUGE_BOUND {
            lower
        } else if locks.up == 0 && cost <= 0.0 && upper.abs() < HUGE_BOUND {
            upper
        } else if locks.down + locks.up == 0 && cost == 0.0 {
            0.0_f64.clamp(lower, upper)
        } else {
            continue;
        };
        presolver.model.has_dual_fixings = true;
        presolver.restrict(var, value, value)?;
    }
    Ok(())
}
