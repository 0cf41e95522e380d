//! The variables that presolve has removed, in order, each with its affine image in the others.

use facetcut_index::IndexVec;

use crate::var::{Var, dot};

/// In every solution that is kept, the variable less these terms lies between `least` and `most`. The two differ only by
/// rounding.
#[derive(Clone, Debug)]
pub(crate) struct Image {
    pub(crate) terms: Vec<(Var, f64)>,
    pub(crate) least: f64,
    pub(crate) most: f64,
}

impl Image {
    fn value(&self, values: &[f64]) -> f64 {
        self.least + 0.5 * (self.most - self.least) + dot(&self.terms, values)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stack {
    /// An image may hold variables that were removed later.
    removals: Vec<(Var, Image)>,
    place_of: IndexVec<Var, Option<u32>>,
    /// The places of the images that are no constants.
    substitutions: Vec<u32>,
}

impl Stack {
    pub(super) fn new(num_vars: usize) -> Self {
        Self { removals: Vec::new(), place_of: IndexVec::filled(num_vars, None), substitutions: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.removals.len()
    }

    #[inline]
    pub(super) fn is_removed(&self, var: Var) -> bool {
        self.place_of[var].is_some()
    }

    pub(super) fn image(&self, var: Var) -> Option<&Image> {
        self.place_of[var].map(|place| &self.removals[place as usize].1)
    }

    pub(super) fn push(&mut self, var: Var, image: Image) {
        debug_assert!(!self.is_removed(var) && image.least <= image.most && (image.most - image.least).is_finite());
        debug_assert!(image.terms.iter().all(|&(other, _)| other != var && !self.is_removed(other)));
        let place = self.removals.len() as u32;
        self.place_of[var] = Some(place);
        if !image.terms.is_empty() {
            self.substitutions.push(place);
        }
        self.removals.push((var, image));
    }

    /// A value for each variable, of which only those of the fixed ones are final.
    pub(super) fn fixed_values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.place_of.len()];
        for (var, image) in self.removals.iter().filter(|(_, image)| image.terms.is_empty()) {
            values[var.index()] = image.value(&[]);
        }
        values
    }

    /// Fills in the substituted variables from the remaining and the fixed ones.
    pub(super) fn complete(&self, values: &mut [f64]) {
        for &place in self.substitutions.iter().rev() {
            let (var, image) = &self.removals[place as usize];
            values[var.index()] = image.value(values);
        }
    }
}
