//! Follows a known solution through the search, and names the first step that loses it.
//!
//! Once the incumbent is as good, losing it is no fault. Only global cuts are still tested then, and only for as long as
//! the solution lies in the program that they are derived from.

use super::Search;
use crate::plugin::{PluginId, Scope};
use crate::tolerance::{FEASIBILITY, LP_NOISE, tie};
use crate::{BoundChange, Branching, Constraint, LostSolution, Model, Var};

pub(super) struct Witness<'s> {
    values: &'s [f64],
    value: f64,
    pub(super) lost: Option<LostSolution>,
}

impl<'s> Witness<'s> {
    pub(super) fn new(model: &Model, values: &'s [f64]) -> Self {
        Self { values, value: model.sense().sign() * model.objective_value(values), lost: None }
    }
}

fn is_within(value: f64, (lower, upper): (f64, f64)) -> bool {
    (lower - value).max(value - upper) <= FEASIBILITY + LP_NOISE * value.abs()
}

fn satisfies(values: &[f64], changes: &[BoundChange]) -> bool {
    changes.iter().all(|change| change.violation(values) <= FEASIBILITY)
}

impl<'s> Search<'s, '_> {
    /// The known solution, while the search still has to find it.
    fn wanted(&self) -> Option<&'s [f64]> {
        let witness = self.witness.as_ref()?;
        (witness.lost.is_none() && witness.value + 10.0 * tie(witness.value, 1.0) < self.goal.to_beat())
            .then_some(witness.values)
    }

    /// The same, if the current node holds it.
    fn wanted_here(&self) -> Option<&'s [f64]> {
        self.wanted().filter(|values| !self.state.domain.is_empty() && self.excluded_variable(values).is_none())
    }

    /// The known solution, while every global cut must keep it.
    fn owed_by_cuts(&self) -> Option<&'s [f64]> {
        let (model, program) = (self.state.model, &self.state.program);
        let is_in_program = |values: &&[f64]| {
            model.vars().all(|var| is_within(values[var.index()], program.bounds(var)))
                && !program.rows.iter().any(|row| model.is_violated(row, values))
        };
        let known = self.witness.as_ref().filter(|witness| witness.lost.is_none()).map(|witness| witness.values);
        self.wanted().or_else(|| known.filter(is_in_program))
    }

    fn excluded_variable(&self, values: &[f64]) -> Option<Var> {
        self.state.model.vars().find(|&var| !is_within(values[var.index()], self.state.domain.bounds(var)))
    }

    fn blame(&mut self, culprit: PluginId, step: String) {
        let lost = LostSolution { plugin: self.statistics[culprit].name.clone(), step, node: self.counters.nodes };
        if let Some(witness) = &mut self.witness {
            witness.lost = Some(lost);
        }
    }

    fn describe_exclusion(&self, var: Var, (lower, upper): (f64, f64), values: &[f64]) -> String {
        format!("restricted {} to [{lower}, {upper}], and it is {}", self.state.model.name(var), values[var.index()])
    }

    /// Runs a step that tightens the domain, and blames it if the solution was there before and is not after.
    pub(super) fn audited<T>(&mut self, culprit: PluginId, step: impl FnOnce(&mut Self) -> T) -> T {
        let wanted = self.wanted_here();
        let result = step(self);
        if let Some(values) = wanted {
            if let Some(var) = self.excluded_variable(values) {
                self.blame(culprit, self.describe_exclusion(var, self.state.domain.bounds(var), values));
            } else if self.state.domain.is_empty() {
                self.blame(culprit, "declared the node that holds it infeasible".into());
            }
        }
        result
    }

    pub(super) fn audit_cut(&mut self, culprit: PluginId, cut: &Constraint, scope: Scope) {
        if !self.witness.as_ref().is_some_and(|witness| self.state.model.is_violated(cut, witness.values)) {
            return;
        }
        if let Some(values) = if scope == Scope::Local { self.wanted_here() } else { self.owed_by_cuts() } {
            let (cut, violation) = (self.state.model.describe(cut), cut.violation(values));
            self.blame(culprit, format!("added the cut {cut}, which it violates by {violation}"));
        }
    }

    /// Stops following the solution if one of these optimality cuts removes it, as they may. Later cuts can rest on them.
    pub(super) fn release_witness<'a>(&mut self, mut cuts: impl Iterator<Item = &'a Constraint>) {
        let model = self.state.model;
        self.witness
            .take_if(|witness| witness.lost.is_none() && cuts.any(|cut| model.is_violated(cut, witness.values)));
    }

    pub(super) fn audit_pruning(&mut self, culprit: PluginId) {
        if self.wanted_here().is_some() {
            self.blame(culprit, "pruned the node that holds it".into());
        }
    }

    pub(super) fn audit_branching(&mut self, culprit: PluginId, branching: &Branching) {
        if self.wanted_here().is_some_and(|values| !branching.children.iter().any(|child| satisfies(values, child))) {
            self.blame(culprit, "branched into two children of which neither holds it".into());
        }
    }

    pub(super) fn audit_child(&mut self, changes: &[BoundChange], bound: f64) {
        let is_too_high =
            self.witness.as_ref().is_some_and(|witness| bound > witness.value + 10.0 * tie(witness.value, 1.0));
        if is_too_high && self.wanted_here().is_some_and(|values| satisfies(values, changes)) {
            let bound = self.state.model.sense().sign() * bound;
            self.blame(PluginId::RELIABILITY, format!("gave the node that holds it the bound {bound}"));
        }
    }

    pub(super) fn audit_presolve(&mut self, is_open: bool) {
        let Some(values) = self.wanted() else { return };
        let (model, program) = (self.state.model, &self.state.program);
        let mut completed = values.to_vec();
        program.complete(&mut completed);
        let step = if !is_open {
            "declared the model infeasible".into()
        } else if let Some(var) = model.vars().find(|&var| !is_within(values[var.index()], program.bounds(var))) {
            self.describe_exclusion(var, program.bounds(var), values)
        } else if let Some(row) = program.rows.iter().find(|row| model.is_violated(row, values)) {
            format!("derived the row {}", model.describe(row))
        } else if let Some(var) =
            model.vars().find(|var| (values[var.index()] - completed[var.index()]).abs() > 1e3 * FEASIBILITY)
        {
            format!("substituted {} by an expression with another value", model.name(var))
        } else {
            return;
        };
        self.blame(PluginId::PRESOLVE, step);
    }
}
