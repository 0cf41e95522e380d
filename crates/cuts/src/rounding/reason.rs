//! A rounded inequality as a split cut, for a certificate.

use facetcut_engine::Constraint;
use facetcut_engine::transcript::{Multipliers, SplitReason};

use super::formula::{Rounding, SplitTerm};
use super::{Distance, Rounder};
use crate::tolerance::THIN_RANGE;

impl Rounder<'_, '_> {
    /// The reason for the cut that has just been made from these weights times `sign`, and then multiplied by `scale`.
    pub(super) fn reason(&self, weights: &[(usize, f64)], sign: f64, rounding: Rounding, scale: f64) -> SplitReason {
        let (of_sum, of_form) = rounding.multipliers_above();
        let mut sides = [1.0, of_form].map(|of_form| Multipliers { of_form: scale * of_form, of_rows: Vec::new() });
        // Every other row of the sum is there through its slack.
        for &(row, weight) in weights {
            if self.point.row(row).upper() - self.point.row(row).lower() <= THIN_RANGE {
                sides[1].of_rows.push((row, scale * of_sum * sign * weight));
            }
        }

        let (mut form, mut at_most) = (Vec::new(), rounding.rhs());
        for (term, &distance) in self.terms.iter().zip(&self.distances) {
            let SplitTerm { whole, origin, multipliers } = rounding.split(term);
            at_most += whole * origin;
            // The row of which the distance is this multiple. A plain bound needs none.
            let stated_by = match distance {
                Distance::Row { row, sign, side } => {
                    let terms = self.point.row(row).terms().iter().filter(|_| whole != 0.0);
                    form.extend(terms.map(|&(var, a)| (var, whole * sign * a)));
                    at_most += whole * sign * side;
                    Some((row, sign))
                }
                Distance::Column { var, sign, anchor } => {
                    form.push((var, whole * sign));
                    at_most += whole * sign * anchor.constant;
                    let row = anchor.row.map(|row| row as usize);
                    let own = |row| self.point.row(row).terms().iter().find(|&&(own, _)| own == var);
                    row.and_then(|row| Some((row, sign / own(row)?.1)))
                }
            };
            for (side, multiplier) in sides.iter_mut().zip(multipliers).filter(|&(_, multiplier)| multiplier != 0.0) {
                side.of_rows.extend(stated_by.map(|(row, factor)| (row, scale * multiplier * factor)));
            }
        }
        SplitReason { form: Constraint::new(form, 0.0, 0.0).terms().to_vec(), at_most, sides }
    }
}
