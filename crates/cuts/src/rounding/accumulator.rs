//! A sparse sum of terms over a dense workspace, which knows how wrong each coefficient can be.

use facetcut_engine::{Constraint, Var};

pub(crate) struct Accumulator {
    entries: Vec<(Var, f64)>,
    /// For each entry. It takes in the error of reading the data, too.
    errors: Vec<f64>,
    positions: Vec<Option<u32>>,
    largest_contribution: f64,
}

impl Accumulator {
    pub(crate) fn new(num_vars: usize) -> Self {
        Self { entries: Vec::new(), errors: Vec::new(), positions: vec![None; num_vars], largest_contribution: 0.0 }
    }

    pub(crate) fn clear(&mut self) {
        for (var, _) in self.entries.drain(..) {
            self.positions[var.index()] = None;
        }
        self.errors.clear();
        self.largest_contribution = 0.0;
    }

    /// Adds `weight * coefficient`, where the weight may be wrong by `weight_error`.
    #[inline(always)]
    pub(crate) fn add(&mut self, var: Var, coefficient: f64, weight: f64, weight_error: f64) {
        let product = weight * coefficient;
        let error = f64::EPSILON * product.abs() + weight_error * coefficient.abs();
        self.largest_contribution =
            if product.abs() > self.largest_contribution { product.abs() } else { self.largest_contribution };
        match &mut self.positions[var.index()] {
            Some(position) => {
                let sum = &mut self.entries[*position as usize].1;
                *sum += product;
                self.errors[*position as usize] += error + f64::EPSILON * sum.abs();
            }
            vacant => {
                *vacant = Some(self.entries.len() as u32);
                self.entries.push((var, product));
                self.errors.push(error);
            }
        }
    }

    pub(crate) fn add_row(&mut self, row: &Constraint, weight: f64) {
        self.add_uncertain_row(row, weight, 0.0);
    }

    #[inline]
    pub(crate) fn add_uncertain_row(&mut self, row: &Constraint, weight: f64, weight_error: f64) {
        for &(var, coefficient) in row.terms() {
            self.add(var, coefficient, weight, weight_error);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Entries keep their position while others are added.
    pub(crate) fn entries(&self) -> &[(Var, f64)] {
        &self.entries
    }

    /// The most by which the coefficient at this position differs from the exact sum.
    pub(crate) fn error(&self, position: usize) -> f64 {
        self.errors[position]
    }

    /// The scale against which a cancellation is judged.
    pub(crate) fn largest_contribution(&self) -> f64 {
        self.largest_contribution
    }
}

/// A right-hand side, which is kept at or above its exact value.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RightSide {
    value: f64,
    error: f64,
}

impl RightSide {
    /// Adds a term that has been rounded once or twice.
    #[inline]
    pub(super) fn add(&mut self, term: f64) {
        if term != 0.0 {
            self.value += term;
            self.error += f64::EPSILON * (2.0 * term.abs() + self.value.abs());
        }
    }

    /// Makes room for this much more on the left.
    #[inline]
    pub(super) fn relax(&mut self, error: f64) {
        self.error += error;
    }

    pub(super) fn upper(self) -> f64 {
        self.value + 2.0 * self.error
    }
}

/// What an error in a variable's coefficient can be multiplied by. Nothing can pay for it beyond a missing bound, where the
/// coefficient is taken as it was rounded.
#[inline]
pub(super) fn magnitude((lower, upper): (f64, f64)) -> f64 {
    let finite = |bound: f64| if bound.is_finite() { bound.abs() } else { 0.0 };
    if finite(lower) > finite(upper) { finite(lower) } else { finite(upper) }
}
