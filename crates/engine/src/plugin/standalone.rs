//! Separators and lazy constraints at a point of the caller's, outside any search.

use crate::budget::Budget;
use crate::constraint::Constraint;
use crate::model::Model;
use crate::plugin::point::Point;
use crate::plugin::separator::{Cuts, LazyConstraint, Separator};
use crate::presolve::presolved::Presolved;
use crate::presolve::reduced::Reduced;

/// Runs a separator outside a search, as a test would, and returns the inequalities that the values violate.
pub fn cuts_at(separator: &mut (impl Separator + ?Sized), model: &Model, values: &[f64]) -> Vec<Constraint> {
    violated_at(model, values, |point, cuts| separator.separate(point, cuts))
}

/// Runs a separator outside a search, and returns every inequality that it offers, violated or not.
pub fn offers_at(separator: &mut (impl Separator + ?Sized), model: &Model, values: &[f64]) -> Vec<Constraint> {
    kept_at(model, values, |point, cuts| {
        cuts.keeps_all = true;
        separator.separate(point, cuts);
    })
}

/// Runs a lazy constraint outside a search, and returns the rows that the values violate.
pub fn lazy_rows_at(lazy: &mut (impl LazyConstraint + ?Sized), model: &Model, values: &[f64]) -> Vec<Constraint> {
    violated_at(model, values, |point, rows| lazy.enforce(point, rows))
}

fn violated_at(model: &Model, values: &[f64], offer: impl FnOnce(&Point, &mut Cuts)) -> Vec<Constraint> {
    kept_at(model, values, offer).into_iter().filter(|cut| model.is_violated(cut, values)).collect()
}

fn kept_at(model: &Model, values: &[f64], offer: impl FnOnce(&Point, &mut Cuts)) -> Vec<Constraint> {
    let (presolved, budget) = (Presolved::new(Reduced::new(model)), Budget::unlimited());
    let point = Point { model, presolved: &presolved, budget: &budget, values, incumbent: None, node: None };
    let mut cuts = Cuts::new(&point);
    offer(&point, &mut cuts);
    cuts.kept.into_iter().map(|(cut, _)| cut).collect()
}
