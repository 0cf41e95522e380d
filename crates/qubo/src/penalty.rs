//! From a pure binary model to a QUBO, by the paper's two transformations.
//!
//! 1. A row `l <= a'x <= u` in whole numbers becomes `P (a'x + s - u)^2`, where the slack `s` is a sum of new binary
//!    variables that takes exactly the values from 0 to `u - l`.
//! 2. A row that allows at most one of some literals, each a variable or its complement, becomes `P` times the sum of
//!    their products in pairs. It needs no slack. `x + y <= 1` and `x <= y` are such rows.

use facetcut_engine::{Constraint, Model};
use facetcut_study::Error;

use crate::Qubo;
use crate::tolerances::WHOLE;

/// A row is scaled by powers of ten, up to this one, until its coefficients are whole.
const MAX_DECIMALS: i32 = 6;

/// The most terms that the penalties may expand to: about 4 GB while the matrix is built.
const MAX_TERMS: usize = 50_000_000;

/// The largest activity of a row whose square is still exact in floating point.
const MAX_ACTIVITY: f64 = (1 << 26) as f64;

/// The weights of the two transformations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Penalties {
    square: f64,
    conflict: f64,
}

impl Penalties {
    /// The same `P` for both.
    pub fn uniform(penalty: f64) -> Self {
        Self { square: penalty, conflict: penalty }
    }

    /// More than the objective can vary, so that the minimisers are the model's optima if it has any.
    pub fn exact_for(model: &Model) -> Self {
        Self::uniform(model.objective_terms().iter().fold(1.0, |total, (_, cost)| total + cost.abs()))
    }

    /// Another weight for the products of the second transformation.
    #[must_use]
    pub fn with_conflict(self, conflict: f64) -> Self {
        Self { conflict, ..self }
    }
}

/// A model as a QUBO to minimise. The model's variables come first, and the slacks after them.
///
/// At a solution of the model and the right slacks, the QUBO's value is the objective, negated if that is maximised.
#[derive(Clone, Debug)]
pub struct Reformulation {
    qubo: Qubo,
    num_originals: usize,
}

impl Reformulation {
    /// Transforms a model.
    ///
    /// # Errors
    /// If a variable is not binary, a row has no modest scaling to whole numbers, or the matrix would be too large.
    pub fn new(model: &Model, penalties: Penalties) -> Result<Self, Error> {
        let sign = model.sense().sign();
        let terms =
            model.objective_terms().iter().map(|&(var, cost)| (var.index(), var.index(), sign * cost)).collect();
        let mut sum = Expansion { num_vars: model.num_vars(), constant: sign * model.objective_constant(), terms };
        for var in model.vars() {
            let (lower, upper) = model.bounds(var);
            if !(model.is_integer(var) && lower > -1.0 && upper < 2.0) {
                return Err(Error::Usage(format!("a QUBO needs binary variables, and {} is none", model.name(var))));
            }
            sum.add_row(model, &Constraint::new(vec![(var, 1.0)], lower, upper), penalties)?;
        }
        for row in model.rows() {
            sum.add_row(model, row, penalties)?;
        }
        Ok(Self { qubo: Qubo::new(sum.num_vars, sum.constant, sum.terms), num_originals: model.num_vars() })
    }

    /// The QUBO, with its constant.
    pub fn qubo(&self) -> &Qubo {
        &self.qubo
    }

    /// The values of the model's variables at a point of the QUBO. [`Model::check`] tells whether they are a solution.
    pub fn values(&self, point: &[bool]) -> Vec<f64> {
        point[..self.num_originals].iter().map(|&is_one| f64::from(is_one)).collect()
    }
}

struct Expansion {
    num_vars: usize,
    constant: f64,
    terms: Vec<(usize, usize, f64)>,
}

impl Expansion {
    fn add_row(&mut self, model: &Model, row: &Constraint, penalties: Penalties) -> Result<(), Error> {
        let is_whole = |value: f64| (value - value.round()).abs() <= WHOLE * value.abs();
        let fits = |scale: &f64| row.terms().iter().all(|(_, coefficient)| is_whole(scale * coefficient));
        let size: f64 = row.terms().iter().map(|(_, coefficient)| coefficient.abs()).sum();
        let scale = (0..=MAX_DECIMALS).map(|decimals| 10f64.powi(decimals)).find(fits);
        let Some(scale) = scale.filter(|scale| scale * size <= MAX_ACTIVITY) else {
            return Err(Error::Usage(format!("the row {} does not scale to small whole numbers", model.describe(row))));
        };
        let mut terms: Vec<_> =
            row.terms().iter().map(|&(var, value)| (var.index(), (scale * value).round())).collect();
        if self.terms.len() + terms.len() * terms.len() / 2 > MAX_TERMS {
            return Err(Error::TooLarge(format!("the QUBO would have more than the limit of {MAX_TERMS} terms")));
        }

        let least: f64 = terms.iter().map(|(_, coefficient)| coefficient.min(0.0)).sum();
        let most: f64 = terms.iter().map(|(_, coefficient)| coefficient.max(0.0)).sum();
        let lower = (scale * row.lower() - WHOLE * scale).ceil().max(least);
        let upper = (scale * row.upper() + WHOLE * scale).floor().min(most);
        let is_unit = terms.iter().all(|(_, coefficient)| coefficient.abs() == 1.0);
        if lower > upper {
            self.constant += penalties.square;
        } else if (lower, upper) == (least, most) {
            // No point violates the row.
        } else if is_unit && (lower, upper) == (least, least + 1.0) {
            self.add_conflicts(&terms, penalties.conflict);
        } else if is_unit && (lower, upper) == (most - 1.0, most) {
            for (_, coefficient) in &mut terms {
                *coefficient = -*coefficient;
            }
            self.add_conflicts(&terms, penalties.conflict);
        } else {
            let (mut left, mut power) = (upper - lower, 1.0);
            while left > 0.0 {
                terms.push((self.num_vars, left.min(power)));
                self.num_vars += 1;
                left -= left.min(power);
                power *= 2.0;
            }
            self.add_square(&terms, upper, penalties.square);
        }
        Ok(())
    }

    fn add_square(&mut self, terms: &[(usize, f64)], side: f64, penalty: f64) {
        self.constant += penalty * side * side;
        for (position, &(i, a)) in terms.iter().enumerate() {
            self.terms.push((i, i, penalty * a * (a - 2.0 * side)));
            self.terms.extend(terms[..position].iter().map(|&(j, b)| (i, j, 2.0 * penalty * a * b)));
        }
    }

    /// A coefficient of 1 stands for the literal `x`, and one of -1 for `1 - x`.
    fn add_conflicts(&mut self, literals: &[(usize, f64)], penalty: f64) {
        for (position, &(i, a)) in literals.iter().enumerate() {
            for &(j, b) in &literals[..position] {
                self.terms.push((i, j, penalty * a * b));
                if b < 0.0 {
                    self.terms.push((i, i, penalty * a));
                }
                if a < 0.0 {
                    self.terms.push((j, j, penalty * b));
                }
                self.constant += if a < 0.0 && b < 0.0 { penalty } else { 0.0 };
            }
        }
    }
}
