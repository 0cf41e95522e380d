//! Which facets are known: as a bound, a row, a lazy row or a cut of a named family.
//!
//! A lazy constraint or a separator is a routine and not a list, so it is asked at points just beyond the facet. Whatever
//! it offers there is looked up exactly. A heuristic separator may thus miss a facet of its family, but none is ever
//! credited with a facet that it did not give.

use std::collections::HashMap;

use facetcut_engine::{Constraint, Model, Separator, Solver, cuts_at};
use facetcut_hull::{Frame, Vector};

use crate::Coverage;
use crate::linear::{bounds, sides};
use crate::readable::Clutter;

/// How far beyond a facet the routines are asked, as shares of the way from the polytope's centre to the facet's. A short
/// step violates only this facet, and a long one passes a separator's threshold.
const STEPS: [f64; 3] = [0.02, 0.15, 0.6];

/// Where a facet is known from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// Bounds come first, then rows, lazy rows and the families in their order.
    precedence: usize,
    pub(crate) name: String,
    /// The inequality in full, as it was given.
    pub(crate) form: Vector,
}

/// The inequalities that are known so far.
pub(crate) struct Known<'a, 's> {
    solver: &'a mut Solver<'s>,
    families: Vec<Box<dyn Separator + 's>>,
    frame: &'a Frame,
    origins: HashMap<Vector, Origin>,
}

impl<'a, 's> Known<'a, 's> {
    pub(crate) fn new(solver: &'a mut Solver<'s>, families: Vec<Box<dyn Separator + 's>>, frame: &'a Frame) -> Self {
        let model = solver.model().clone();
        let mut known = Self { solver, families, frame, origins: HashMap::new() };
        bounds(&model).for_each(|bound| known.note(&bound, 0, "bound"));
        for (position, row) in model.rows().iter().enumerate() {
            let name = model.row_name(position).map_or_else(|| (position + 1).to_string(), str::to_owned);
            known.note(row, 1, &format!("row {name}"));
        }
        known
    }

    pub(crate) fn family_names(&self) -> Vec<String> {
        self.families.iter().map(|family| family.name().to_owned()).collect()
    }

    /// Whether asking can make more facets known.
    pub(crate) fn has_routines(&self) -> bool {
        self.solver.has_lazy_constraints() || !self.families.is_empty()
    }

    pub(crate) fn contains(&self, facet: &Vector) -> bool {
        self.origins.contains_key(facet)
    }

    /// Asks beyond a facet until it is known, given the centres of the polytope and of the facet.
    pub(crate) fn ask_beyond(&mut self, facet: &Vector, center: &[f64], on_facet: &[f64]) {
        for step in STEPS {
            if !self.contains(facet) {
                self.ask_at(&Vec::from_iter(on_facet.iter().zip(center).map(|(on, inside)| on + step * (on - inside))));
            }
        }
    }

    /// Asks at a point in the free coordinates.
    pub(crate) fn ask_at(&mut self, point: &[f64]) {
        let values = within_bounds(self.solver.model(), &self.frame.complete(point)[1..]);
        self.solver.violated_lazy_rows(&values).iter().for_each(|row| self.note(row, 2, "lazy row"));
        for position in 0..self.families.len() {
            let name = self.families[position].name().to_owned();
            for cut in cuts_at(&mut self.families[position], self.solver.model(), &values) {
                self.note(&cut, 3 + position, &name);
            }
        }
    }

    /// The plainest origin of any of these facets.
    pub(crate) fn origin<'v>(&self, members: impl Iterator<Item = &'v Vector>) -> Option<&Origin> {
        let origins = members.filter_map(|member| self.origins.get(member));
        origins.min_by_key(|origin| (origin.precedence, Clutter::of(&origin.form)))
    }

    /// The coverage of a class, given whether it has an [origin](Self::origin) and the members that were asked about.
    pub(crate) fn coverage(&self, has_origin: bool, tried: &[&Vector]) -> Coverage {
        match has_origin {
            _ if tried.is_empty() => Coverage::Undecided,
            false => Coverage::None,
            true if tried.iter().all(|member| self.contains(member)) => Coverage::All,
            true => Coverage::Part,
        }
    }

    fn note(&mut self, constraint: &Constraint, precedence: usize, name: &str) {
        for form in sides(constraint, self.solver.model().num_vars()) {
            let facet = self.frame.reduce(&form);
            if self.origins.get(&facet).is_none_or(|origin| precedence < origin.precedence) {
                self.origins.insert(facet, Origin { precedence, name: name.to_owned(), form });
            }
        }
    }
}

fn within_bounds(model: &Model, values: &[f64]) -> Vec<f64> {
    model.vars().zip(values).map(|(var, value)| value.max(model.bounds(var).0).min(model.bounds(var).1)).collect()
}

/// Up to so many members, evenly spread.
pub(crate) fn sample<'v>(members: impl ExactSizeIterator<Item = &'v Vector>, count: usize) -> Vec<&'v Vector> {
    let step = members.len().div_ceil(count.max(1)).max(1);
    members.step_by(step).collect()
}
