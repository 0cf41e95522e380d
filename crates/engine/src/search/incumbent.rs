//! The one gate through which solutions pass, and the heuristics that are plugged in.

use std::time::Instant;

use super::{Role, Search};
use crate::plugin::PluginId;
use crate::tolerance::is_integral;
use crate::{Event, Solutions};

impl Search<'_, '_> {
    /// Rounds the candidate's integers, checks it on the original model and its lazy constraints, and keeps it if it
    /// is the best so far. Returns its value, unless it failed a check. One that is no improvement is not checked.
    pub(crate) fn try_solution(&mut self, mut values: Vec<f64>, source: PluginId) -> Option<f64> {
        let model = self.state.model;
        if values.len() != model.num_vars() {
            return None;
        }
        for (var, value) in model.vars().zip(&mut values) {
            if model.is_integer(var) && is_integral(*value) {
                *value = value.round() + 0.0;
            }
        }
        let value = model.sense().sign() * model.objective_value(&values);
        if value.is_finite() && !self.goal.is_beaten_by(value) {
            return Some(value);
        }
        if let Err(cause) = model.check(&values) {
            tracing::debug!(source = self.statistics[source].name, cause, "candidate rejected");
            return None;
        }
        if !self.enforce_lazy_constraints(Some(&values)).is_empty() || self.error.is_some() {
            return None;
        }

        self.statistics[source].added += 1;
        self.state.incumbent = Some(values);
        self.goal.lower_to(value);

        self.root.is_stale = true;
        let name = self.statistics[source].name.clone();
        self.announce(Event::Incumbent(&name));
        Some(value)
    }

    /// At the root the plugged heuristics have already run, after each round.
    pub(super) fn run_heuristics(&mut self) {
        if self.state.depth > 0 {
            self.run_plugged_heuristics();
        }
        if self.state.options.general_heuristics {
            self.run_general_heuristics();
        }
    }

    pub(super) fn run_plugged_heuristics(&mut self) {
        if self.role == Role::Nested {
            return;
        }
        for (id, heuristic) in &self.plugins.heuristics {
            // A heuristic is optional, so no thread waits for another to finish with it.
            let Ok(mut heuristic) = heuristic.try_lock() else { continue };
            if heuristic.schedule().includes(self.state.depth) {
                let (id, start, mut solutions) = (*id, Instant::now(), Solutions { candidates: Vec::new() });
                heuristic.search(&self.state.point(), &mut solutions);
                self.statistics.record(id, start, solutions.candidates.len());
                solutions.candidates.into_iter().for_each(|values| _ = self.try_solution(values, id));
            }
        }
    }
}
