//! A continuous variable is integer if an equation makes it whole. If each of its rows would do so once it is tight, and its
//! bounds are whole, then it can at least be whole in some optimum.

use crate::numbers::is_whole;
use crate::presolve::matrix::{Entry, Matrix};
use crate::presolve::presolver::{Infeasible, Presolver};

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let continuous: Vec<_> = presolver.model.active_vars().filter(|&var| !presolver.model.is_integer(var)).collect();
    if continuous.is_empty() {
        return Ok(());
    }
    let matrix = Matrix::new(presolver.model);
    let mut continuous_terms = vec![0; presolver.model.rows.len()];
    for entry in continuous.iter().flat_map(|&var| matrix.column(var)) {
        continuous_terms[entry.row] += 1;
    }
    for var in continuous {
        let may_lose_optima = presolver.allows_dual_fixing(var);
        let (model, column) = (&mut *presolver.model, matrix.column(var));
        let makes_whole = |entry: &Entry| {
            continuous_terms[entry.row] == 1 && model.makes_whole(&model.rows[entry.row], var, entry.coefficient)
        };
        let is_equation = |entry: &&Entry| model.rows[entry.row].lower == model.rows[entry.row].upper;
        let (lower, upper) = model.bounds(var);
        if !column.iter().filter(is_equation).any(makes_whole) {
            let has_whole_bounds = [lower, upper].iter().all(|&bound| bound.is_infinite() || is_whole(bound));
            if !(may_lose_optima && has_whole_bounds && column.iter().all(makes_whole)) {
                continue;
            }
            model.has_dual_fixings = true;
        }
        let data = &mut model.vars[var];
        (data.is_integer, data.lower, data.upper) = (true, lower.floor(), upper.ceil());
        for entry in column {
            continuous_terms[entry.row] -= 1;
        }
        presolver.changes += 1;
        presolver.restrict(var, lower, upper)?;
    }
    Ok(())
}
