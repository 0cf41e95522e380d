//! A model reaches the engine rounded: a decimal side to its nearest double, and a third to a few digits. The point that its
//! author means may then miss a row by that much, and the best exact solution be far worse. So each row gives way by what
//! rounding may have taken from it, which is far within its allowance.

use facetcut_arithmetic::{add_down, add_up};

use crate::numbers::{denominator, is_exact_datum};
use crate::presolve::reduced::Reduced;
use crate::tolerance::{DATA_ERROR, LAST_DIGITS, ROUNDED_FRACTION};

/// People write out fractions up to this denominator. Among larger ones, any number is near some.
const LARGEST_DENOMINATOR: f64 = 60.0;

/// Fractions are looked for only with `has_integers`: without, a slightly different row mostly gives a slightly different optimum.
pub(crate) fn widen(model: &mut Reduced, has_integers: bool) {
    for position in 0..model.rows.len() {
        let mut of_terms = 0.0;
        for &(var, coefficient) in model.rows[position].terms.iter().filter(|_| has_integers) {
            of_terms += cut_digits(coefficient) * model.magnitude(var).max(1.0);
        }
        let most = DATA_ERROR * model.origins[position].allowance;
        let error = |side: f64| match side.is_finite() && !is_exact_datum(side) {
            true => {
                (of_terms + f64::EPSILON * side.abs() + if has_integers { cut_digits(side) } else { 0.0 }).min(most)
            }
            false => f64::min(of_terms, most),
        };
        let row = &mut model.rows[position];
        (row.lower, row.upper) = (add_down(row.lower, -error(row.lower)), add_up(row.upper, error(row.upper)));
    }
}

/// The distance from a small fraction, if the number looks like one that was cut to a few digits.
fn cut_digits(number: f64) -> f64 {
    if is_exact_datum(number) {
        return 0.0;
    }
    match denominator(number, ROUNDED_FRACTION * number.abs().min(1.0), LARGEST_DENOMINATOR) {
        Some(denominator) if denominator > 1.0 => {
            let miss = (number - (number * denominator).round() / denominator).abs();
            if miss > LAST_DIGITS * number.abs() { miss + f64::EPSILON * number.abs() } else { 0.0 }
        }
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    #[test]
    fn a_row_of_cut_thirds_takes_in_the_true_ones_and_a_whole_row_stays() {
        let mut model = Model::new();
        let (k, flow) = (model.integer("k", 0.0, 3.0), model.continuous("flow", 0.0, 1.0));
        model.add((0.333333333 * k - flow).equals(0));
        model.add((0.1 * k + 3.0 * flow).at_most(7));
        let mut reduced = Reduced::new(&model);
        widen(&mut reduced, true);
        assert!((-1e-11..=0.0).contains(&reduced.rows[0].violation(&[3.0, 1.0])));
        assert_eq!(reduced.rows[1], model.rows()[1]);
    }
}
