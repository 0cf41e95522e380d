//! The only continuous variable of an equation is integer if dividing by its coefficient leaves only whole numbers.

use crate::presolve::presolver::{Infeasible, Presolver};

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    for position in 0..presolver.model.rows.len() {
        let model = &mut *presolver.model;
        let row = &model.rows[position];
        let mut continuous = row.terms.iter().filter(|&&(var, _)| !model.is_integer(var));
        if row.lower == row.upper
            && let (Some(&(var, coefficient)), None) = (continuous.next(), continuous.next())
            && row.is_divisible_by(coefficient)
            && model.is_active(var)
        {
            let data = &mut model.vars[var];
            let (lower, upper) = (data.lower, data.upper);
            (data.is_integer, data.lower, data.upper) = (true, lower.floor(), upper.ceil());
            presolver.changes += 1;
            presolver.restrict(var, lower, upper)?;
        }
    }
    Ok(())
}
