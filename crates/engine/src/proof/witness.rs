//! Tests each step against a known solution, and names the first that loses it.
//!
//! Once the incumbent is as good, losing it is no fault. Only global cuts are still tested then, and only for as long as
//! the solution lies in the model that they are derived from.

use facetcut_index::Idx;

use crate::branching::split::Child;
use crate::domain::trail::Position;
use crate::model::Model;
use crate::presolve::reduced::Reduced;
use crate::program::Bound;
use crate::proof::derivation::{Derivation, Scene};
use crate::relaxation::cut::Scope;
use crate::tolerance::{FEASIBILITY, LEAST_STEP};
use crate::var::{BoundChange, Var};

pub(crate) struct Witness<'s> {
    values: &'s [f64],
    /// Minimised.
    value: f64,
    /// It has been lost, by a fault or rightly, and later steps may rest on that.
    is_gone: bool,
}

impl<'s> Witness<'s> {
    pub(crate) fn new(model: &Model, values: &'s [f64]) -> Self {
        Self { values, value: model.sense().sign() * model.objective_value(values), is_gone: false }
    }

    /// What the step did to the solution, if it is the first to lose it wrongly.
    pub(crate) fn fault_in(&mut self, derivation: Derivation, scene: Scene) -> Option<String> {
        if self.is_gone {
            return None;
        }
        let is_wanted = scene.goal.is_clearly_beaten_by(self.value);
        let is_here = || is_wanted && self.lies_in_node(scene, scene.domain.mark());
        let fault = match derivation {
            Derivation::Presolve(reduced) if is_wanted => self.fault_in_presolve(scene.model, reduced),
            Derivation::Tightening(mark) if is_wanted && self.lies_in_node(scene, mark) => {
                self.fault_on_trail(scene, mark)
            }
            Derivation::Cut(cut, scope) if scene.model.is_violated(cut, self.values) => {
                let is_owed = if scope == Scope::Local { is_here() } else { is_wanted || self.lies_in_model(scene) };
                let (cut, violation) = (scene.model.describe(cut), cut.violation(self.values));
                is_owed.then(|| format!("added the cut {cut}, which it violates by {violation}"))
            }
            Derivation::OptimalityCut(cut) => {
                self.is_gone = scene.model.is_violated(cut, self.values);
                return None;
            }
            Derivation::Conflict(bounds) if is_wanted && self.lies_in_model(scene) && self.satisfies(scene, bounds) => {
                Some("learned a conflict that it satisfies".into())
            }
            Derivation::Split(branching) if is_here() => {
                let is_lost = !branching.children.iter().any(|child| self.lies_in_child(scene.model, child));
                is_lost.then(|| "branched into two children of which neither holds it".into())
            }
            Derivation::Bound(bounds, bound) if bound >= scene.goal.threshold() && self.satisfies(scene, bounds) => {
                is_here().then(|| "pruned the node that holds it".into())
            }
            Derivation::Bound(bounds, bound) if is_here() && self.satisfies(scene, bounds) => {
                let mut at_bound = scene.goal.clone();
                at_bound.lower_to(bound);
                let stated = scene.model.sense().sign() * bound;
                at_bound
                    .is_clearly_beaten_by(self.value)
                    .then(|| format!("gave the node that holds it the bound {stated}"))
            }
            _ => None,
        };
        self.is_gone = fault.is_some();
        fault
    }

    fn is_within(&self, var: Var, (lower, upper): (f64, f64)) -> bool {
        (lower - self.values[var.index()]).max(self.values[var.index()] - upper) <= FEASIBILITY
    }

    fn satisfies(&self, scene: Scene, bounds: &[Bound]) -> bool {
        bounds.iter().all(|&Bound { column, is_upper, value }| {
            BoundChange { var: scene.presolved.numbering.var_of[column], is_upper, value }.violation(self.values)
                <= FEASIBILITY
        })
    }

    fn lies_in_child(&self, model: &Model, child: &Child) -> bool {
        child.changes.iter().all(|change| change.violation(self.values) <= FEASIBILITY)
            && !child.rows.iter().any(|row| model.is_violated(row, self.values))
    }

    fn is_within_global_bounds(&self, scene: Scene) -> bool {
        scene.model.vars().all(|var| self.is_within(var, scene.presolved.global_bounds(scene.domain, var)))
    }

    fn lies_in_model(&self, scene: Scene) -> bool {
        self.is_within_global_bounds(scene)
            && !scene.presolved.reduced.rows.iter().any(|row| scene.model.is_violated(row, self.values))
    }

    /// Whether it lies in the node as that was at the mark.
    fn lies_in_node(&self, scene: Scene, mark: Position) -> bool {
        let changes = &scene.domain.changes_since(Position::default())[..mark.index()];
        changes.iter().all(|change| self.satisfies(scene, &[change.bound]))
            && !scene.branching_rows.iter().any(|row| scene.model.is_violated(&row.constraint, self.values))
            && self.is_within_global_bounds(scene)
    }

    fn fault_on_trail(&self, scene: Scene, mark: Position) -> Option<String> {
        match scene.domain.changes_since(mark).iter().find(|change| !self.satisfies(scene, &[change.bound])) {
            Some(change) => {
                let column = change.bound.column;
                Some(self.exclusion(scene.model, scene.presolved.numbering.var_of[column], scene.domain.bounds(column)))
            }
            None => scene.domain.is_empty().then(|| "declared the node that holds it infeasible".into()),
        }
    }

    fn fault_in_presolve(&self, model: &Model, reduced: Option<&Reduced>) -> Option<String> {
        let Some(reduced) = reduced else { return Some("declared the model infeasible".into()) };
        if let Some(var) = model.vars().find(|&var| !self.is_within(var, reduced.bounds(var))) {
            return Some(self.exclusion(model, var, reduced.bounds(var)));
        }
        if let Some(row) = reduced.rows.iter().find(|row| model.is_violated(row, self.values)) {
            return Some(format!("derived the row {}", model.describe(row)));
        }
        let mut completed = self.values.to_vec();
        reduced.complete(&mut completed);
        let var = model.vars().find(|var| (self.values[var.index()] - completed[var.index()]).abs() > LEAST_STEP)?;
        Some(format!("substituted {} by an expression with another value", model.name(var)))
    }

    fn exclusion(&self, model: &Model, var: Var, (lower, upper): (f64, f64)) -> String {
        format!("restricted {} to [{lower}, {upper}], and it is {}", model.name(var), self.values[var.index()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::objective::Goal;
    use crate::relaxation::linear::Relaxation;

    #[test]
    fn pruning_a_solution_that_is_better_by_one_in_1e13_is_a_fault() {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.binary("y"));
        model.minimize(1e13 * x + (1e13 + 1.0) * y);
        let (relaxation, domain) = Relaxation::of(&model);
        for (incumbent, is_fault) in [(1e13 + 1.0, true), (1e13, false)] {
            let (presolved, mut goal) = (&relaxation.layout.presolved, Goal::new(Some(incumbent)));
            goal.adapt_to(&presolved.reduced);
            let scene = Scene { model: &model, presolved, domain: &domain, branching_rows: &[], goal: &goal };
            let fault = Witness::new(&model, &[1.0, 0.0]).fault_in(Derivation::Bound(&[], f64::INFINITY), scene);
            assert_eq!(fault.is_some(), is_fault);
        }
    }
}
