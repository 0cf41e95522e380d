//! A sparse sum of terms over a dense workspace.

use facetcut_engine::{Constraint, Var};

pub(crate) struct Accumulator {
    entries: Vec<(Var, f64)>,
    positions: Vec<Option<u32>>,
    largest_contribution: f64,
}

impl Accumulator {
    pub(crate) fn new(num_vars: usize) -> Self {
        Self { entries: Vec::new(), positions: vec![None; num_vars], largest_contribution: 0.0 }
    }

    pub(crate) fn clear(&mut self) {
        self.entries.drain(..).for_each(|(var, _)| self.positions[var.index()] = None);
        self.largest_contribution = 0.0;
    }

    #[inline]
    pub(crate) fn add(&mut self, var: Var, coefficient: f64) {
        self.largest_contribution = self.largest_contribution.max(coefficient.abs());
        match &mut self.positions[var.index()] {
            Some(position) => self.entries[*position as usize].1 += coefficient,
            vacant => {
                *vacant = Some(self.entries.len() as u32);
                self.entries.push((var, coefficient));
            }
        }
    }

    pub(crate) fn add_row(&mut self, row: &Constraint, weight: f64) {
        row.terms().iter().for_each(|&(var, coefficient)| self.add(var, weight * coefficient));
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Entries keep their position while others are added.
    pub(crate) fn entry(&self, position: usize) -> (Var, f64) {
        self.entries[position]
    }

    pub(crate) fn entries(&self) -> &[(Var, f64)] {
        &self.entries
    }

    /// The scale against which a cancellation is judged.
    pub(crate) fn largest_contribution(&self) -> f64 {
        self.largest_contribution
    }
}
