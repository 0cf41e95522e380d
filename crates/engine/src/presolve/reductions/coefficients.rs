//! In `sum a x <= b` with greatest activity `b + excess`, an integer variable with `|a| > excess` satisfies the row as soon
//! as it leaves its worst bound. Then `|a|` can come down to `excess`, with `b` moved to match.

use facetcut_arithmetic::Sum;

use crate::numbers::is_exact_datum;
use crate::presolve::presolver::{Infeasible, Presolver};
use crate::tolerance::{FEASIBILITY, LEAST_STEP};

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let model = &mut *presolver.model;
    for row in &mut model.rows {
        let (Some((sign, rhs)), None) = (row.sides().next(), row.sides().nth(1)) else { continue };
        let vars = &model.vars;
        let worst = |var, coefficient: f64| if sign * coefficient > 0.0 { vars[var].upper } else { vars[var].lower };
        if !row.terms.iter().any(|&(var, _)| vars[var].is_integer) {
            continue;
        }
        let mut excess = Sum::of(-rhs);
        for &(var, coefficient) in &row.terms {
            excess.add_product(sign * coefficient, worst(var, coefficient));
        }
        let (excess, largest) = (excess.upper(), row.largest_coefficient());
        if excess >= largest || excess < LEAST_STEP * largest.min(1.0) {
            continue;
        }

        let (mut new_rhs, before) = (Sum::of(rhs), presolver.changes);
        let mut data_error = if is_exact_datum(rhs) { 0.0 } else { f64::EPSILON * rhs.abs() };
        for (var, coefficient) in &mut row.terms {
            if vars[*var].is_integer && coefficient.abs() > excess * (1.0 + FEASIBILITY) {
                let (tightened, bound) = (excess.copysign(*coefficient), worst(*var, *coefficient));
                new_rhs.add_product(sign * tightened, bound);
                new_rhs.add_product(-sign * *coefficient, bound);
                if !is_exact_datum(*coefficient) {
                    data_error += f64::EPSILON * (*coefficient * bound).abs();
                }
                *coefficient = tightened;
                presolver.changes += 1;
            }
        }
        if presolver.changes > before {
            new_rhs.add(data_error);
            *(if sign > 0.0 { &mut row.upper } else { &mut row.lower }) = sign * new_rhs.upper() + 0.0;
        }
    }
    Ok(())
}
