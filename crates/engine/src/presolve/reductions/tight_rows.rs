//! If a variable gains by moving and only one row stops it, before its bound does, that row is tight in some optimum. As an
//! equation it can then be solved for the variable.

use crate::presolve::matrix::{Entry, Matrix};
use crate::presolve::presolver::{Infeasible, LONG_ROW, Presolver};

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let matrix = Matrix::new(presolver.model);
    for var in presolver.model.vars.indices() {
        if !presolver.allows_dual_fixing(var) {
            continue;
        }
        let model = &mut *presolver.model;
        let (column, cost) = (matrix.column(var), model.vars[var].cost);
        for direction in [1.0, -1.0].into_iter().filter(|direction| direction * cost <= 0.0) {
            let sign = |entry: &Entry| direction * entry.coefficient.signum();
            let mut locks = column.iter().filter(|entry| model.rows[entry.row].side(sign(entry)).is_finite());
            let (Some(&entry), None) = (locks.next(), locks.next()) else { continue };
            let row = &model.rows[entry.row];
            let is_worthwhile = cost != 0.0 || column.len() == 1 || row.terms.len() == 2;
            if is_worthwhile
                && !row.is_equation()
                && matrix.limit(model, var, entry, direction) <= model.bound_towards(var, direction)
                && (!model.is_integer(var)
                    || row.terms.len() <= LONG_ROW && model.makes_whole(row, var, entry.coefficient))
            {
                let row = &mut model.rows[entry.row];
                let side = if sign(&entry) > 0.0 { row.upper } else { row.lower };
                (row.lower, row.upper) = (side, side);
                model.has_dual_fixings = true;
                presolver.changes += 1;
            }
        }
    }
    Ok(())
}
