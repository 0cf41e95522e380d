//! Whether the equations have a solution in whole numbers at all, which branching on wide integers would never find out.
//!
//! The continuous variables are eliminated. Then each equation in turn is brought to the form `g z = b`, by Euclid's
//! algorithm on its coefficients: adding a whole multiple of one integer variable to another loses no solution and adds
//! none. That is the Hermite normal form. Each side is an interval that takes in the row's allowance.

use std::collections::BTreeMap;

use facetcut_arithmetic::rational::{Rational, decimal, exact, words};
use num_traits::{Signed, Zero};

use crate::constraint::Constraint;
use crate::numbers::denominator;
use crate::presolve::presolver::{Infeasible, Presolver};
use crate::presolve::reduced::Reduced;
use crate::tolerance::{FEASIBILITY, HUGE_BOUND, LAST_DIGITS, WIDE_RANGE};
use crate::var::Var;

/// The rational operations, weighted by their size, after which the test gives up.
const MAX_WORK: u64 = 20_000;

/// A row whose sides are within this many allowances counts as an equation, so that a widened one still does. A continuous
/// variable with such a range counts as fixed.
const EQUATION_WIDTH: f64 = 1e3;

const LARGEST_DENOMINATOR: f64 = 1e6;

/// `|terms - centre| <= radius`.
struct Equation {
    terms: BTreeMap<Var, Rational>,
    centre: Rational,
    radius: Rational,
}

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let model = &*presolver.model;
    if has_no_whole_solution(model, |var| model.bounds(var)) { Err(Infeasible) } else { Ok(()) }
}

/// Whether the equations prove that no solution lies within these bounds, of which only the fixings are used.
pub(crate) fn has_no_whole_solution(model: &Reduced, bounds: impl Fn(Var) -> (f64, f64)) -> bool {
    let is_wide = |&(var, _): &(Var, f64)| model.is_integer(var) && bounds(var).1 - bounds(var).0 > WIDE_RANGE;
    let rows = model.rows.iter().zip(&model.origins);
    let rows: Vec<_> =
        rows.filter(|(row, origin)| row.upper - row.lower <= EQUATION_WIDTH * origin.allowance).collect();
    let mut work: u64 = rows.iter().map(|(row, _)| 4 * row.terms.len() as u64).sum();
    if work > MAX_WORK || !rows.iter().any(|(row, _)| row.terms.iter().any(is_wide)) {
        return false;
    }
    let mut open: Vec<_> = rows.into_iter().map(|(row, origin)| Equation::of(row, origin.allowance, &bounds)).collect();

    let mut integral = Vec::new();
    while let Some(equation) = open.pop() {
        match equation.terms.keys().find(|&&var| !model.is_integer(var)) {
            Some(&var) => open.iter_mut().for_each(|other| other.eliminate(var, &equation, &mut work)),
            None => integral.push(equation),
        }
        if work > MAX_WORK {
            return false;
        }
    }
    while let Some(mut equation) = integral.pop() {
        while equation.terms.len() > 1 {
            euclid_step(&mut equation, &mut integral, &mut work);
            if work > MAX_WORK {
                return false;
            }
        }
        let Some((var, divisor)) = equation.terms.pop_first() else {
            if equation.centre.abs() > equation.radius {
                return true;
            }
            continue;
        };
        let (middle, reach) = (&equation.centre / &divisor, &equation.radius / divisor.abs());
        let (least, most) = ((&middle - &reach).ceil(), (middle + reach).floor());
        if least > most {
            return true;
        }
        for other in integral.iter_mut().filter(|_| least == most) {
            if let Some(coefficient) = other.terms.remove(&var) {
                other.centre -= coefficient * &least;
            }
        }
    }
    false
}

impl Equation {
    fn of(row: &Constraint, allowance: f64, bounds: impl Fn(Var) -> (f64, f64)) -> Self {
        let half_width = (exact(row.upper) - exact(row.lower)) / exact(2.0);
        let (mut centre, mut terms) = (exact(row.lower) + &half_width, BTreeMap::new());
        let (mut radius, mut size) = (half_width.abs(), row.upper.abs());
        for &(var, coefficient) in &row.terms {
            let ((lower, upper), meant) = (bounds(var), as_meant(coefficient));
            let magnitude = lower.abs().max(upper.abs());
            if magnitude < HUGE_BOUND && meant != exact(coefficient) {
                size += coefficient.abs() * magnitude;
            }
            if upper - lower <= EQUATION_WIDTH * FEASIBILITY {
                radius += meant.abs() * (exact(upper) - exact(lower));
                centre -= meant * exact(lower);
            } else {
                terms.insert(var, meant);
            }
        }
        Self { terms, centre, radius: radius + exact(allowance + LAST_DIGITS * size) }
    }

    /// Subtracts the multiple of `pivot` that cancels the variable.
    fn eliminate(&mut self, var: Var, pivot: &Self, work: &mut u64) {
        let Some(multiple) = self.terms.get(&var).map(|own| own / &pivot.terms[&var]) else { return };
        for (&other, coefficient) in &pivot.terms {
            self.subtract(other, &multiple * coefficient, work);
        }
        self.centre -= &multiple * &pivot.centre;
        self.radius += multiple.abs() * &pivot.radius;
    }

    fn subtract(&mut self, var: Var, amount: Rational, work: &mut u64) {
        *work += words(&amount);
        let coefficient = self.terms.entry(var).or_insert_with(Rational::zero);
        *coefficient -= amount;
        if coefficient.is_zero() {
            self.terms.remove(&var);
        }
    }
}

/// The fraction or decimal that a coefficient stands for.
fn as_meant(coefficient: f64) -> Rational {
    match denominator(coefficient, 0.5 * LAST_DIGITS * coefficient.abs(), LARGEST_DENOMINATOR) {
        Some(denominator) => exact((coefficient * denominator).round()) / exact(denominator),
        None => decimal(coefficient),
    }
}

/// Reduces the equation's coefficients modulo its smallest, by a change of variables that the others follow.
fn euclid_step(equation: &mut Equation, others: &mut [Equation], work: &mut u64) {
    let (&pivot, smallest) = equation.terms.iter().min_by_key(|(_, coefficient)| coefficient.abs()).expect("two terms");
    let reducible = equation.terms.iter().filter(|&(&var, _)| var != pivot);
    let multiples: Vec<_> = reducible.map(|(&var, coefficient)| (var, (coefficient / smallest).round())).collect();
    for target in others.iter_mut().chain([equation]) {
        let Some(coefficient) = target.terms.get(&pivot).cloned() else { continue };
        for (var, multiple) in &multiples {
            target.subtract(*var, multiple * &coefficient, work);
        }
    }
}
