//! What steers a solve beyond its method and its limits: a gap, a cutoff, a start, and the engine's settings.
//!
//! Branch-and-cut takes them in. Any other method is stopped at the gap, and has the cutoff and the start applied to its result,
//! so that each control means the same under every method.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use facetcut_engine::{Model, Progress, Solver, Status};
use serde_json::Value;

use crate::{Base, Error, Instance, Outcome, Settings};

/// The controls of one run. Values are in the problem's own sense.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Controls {
    /// The run ends, with the status `GapLimit`, once its [gap](Outcome::gap) is at most this.
    pub gap: f64,
    /// Only solutions that are strictly better count. If there is none, the status is `Infeasible`.
    pub cutoff: Option<f64>,
    /// A solution to start from, in the problem's own terms.
    pub start: Option<Value>,
    engine_settings: Vec<(String, String)>,
}

impl Controls {
    /// Changes one of the engine's [settings](facetcut_engine::Setting::all), in every branch-and-cut of the run.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        Solver::new(Model::new()).set(name, value).map_err(|error| Error::Usage(error.to_string()))?;
        self.engine_settings.push((name.to_owned(), value.to_owned()));
        Ok(())
    }

    /// Whether any of the engine's settings has been changed.
    pub fn has_engine_settings(&self) -> bool {
        !self.engine_settings.is_empty()
    }

    /// The engine's settings alone, for a phase or a model whose objective or solutions are not the instance's.
    pub fn for_phase(&self) -> Self {
        Self { engine_settings: self.engine_settings.clone(), ..Self::default() }
    }

    /// `start` holds the values of the start solution, if the model has any for it.
    pub(crate) fn configure<'a>(&self, mut solver: Solver<'a>, start: Option<Vec<f64>>) -> Result<Solver<'a>, Error> {
        for (name, value) in &self.engine_settings {
            solver = solver.set(name, value)?;
        }
        if self.gap > 0.0 {
            solver = solver.gap(self.gap);
        }
        solver = self.cutoff.into_iter().fold(solver, Solver::cutoff);
        Ok(start.into_iter().fold(solver, Solver::start_solution))
    }
}

/// Runs the method under the settings' controls.
pub(crate) fn run(instance: &dyn Instance, settings: &Settings) -> Result<Outcome, Error> {
    let Controls { gap, cutoff, start, .. } = &settings.controls;
    if gap.is_nan() || *gap < 0.0 || cutoff.is_some_and(|cutoff| !cutoff.is_finite()) {
        return Err(Error::Usage("the gap must be 0 or more, and the cutoff a finite number".into()));
    }
    if settings.certificate.is_some() && (cutoff.is_some() || start.is_some()) {
        return Err(Error::Usage("a certified run takes neither a cutoff nor a start".into()));
    }
    let start_value = start.as_ref().map(|start| instance.evaluate(start)).transpose();
    let start_value = start_value.map_err(|cause| Error::Usage(format!("the start is no solution: {cause}")))?;
    let is_better = |value: f64, other: f64| instance.sense().sign() * (value - other) < 0.0;

    let mut outcome =
        crate::method::or_outcome(crate::certificate::run(instance, &stopping_at_the_gap(settings)), settings)?;
    if let Some(value) = start_value.filter(|&value| outcome.objective.is_none_or(|found| is_better(value, found)))
        && cutoff.is_none_or(|cutoff| is_better(value, cutoff))
        && !matches!(outcome.status, Status::Optimal | Status::Unbounded)
        // Only branch-and-cut can tell whether it satisfies a user's further rows.
        && !matches!(instance.base(), Base::Restricted)
    {
        (outcome.objective, outcome.solution) = (Some(value), start.clone());
    }
    if let Some(cutoff) = cutoff.filter(|&cutoff| outcome.objective.is_some_and(|found| !is_better(found, cutoff))) {
        (outcome.objective, outcome.solution) = (None, None);
        if outcome.status == Status::Optimal || outcome.bound.is_some_and(|bound| !is_better(bound, cutoff)) {
            (outcome.status, outcome.bound) = (Status::Infeasible, Some(cutoff));
        } else if outcome.status == Status::Feasible {
            // A heuristic that finds nothing has proved nothing, and has only run out of effort.
            outcome.status = Status::TimeLimit;
        }
    }
    // A model whose objective is not the problem's may have stopped the run at a gap of its own.
    if outcome.status == Status::GapLimit && outcome.gap().is_none_or(|reached| reached > gap.next_up()) {
        outcome.status = if outcome.solution.is_some() { Status::Feasible } else { Status::Interrupted };
    }
    Ok(outcome)
}

fn stopping_at_the_gap(settings: &Settings) -> Settings {
    let Controls { gap, cutoff, .. } = settings.controls;
    // Under a cutoff, only branch-and-cut knows whether its incumbent counts.
    if gap == 0.0 || cutoff.is_some() {
        return settings.clone();
    }
    let is_reached = Arc::new(AtomicBool::new(false));
    let budget = settings.budget.clone().with_gap_flag(is_reached.clone());
    settings.clone().with_budget(budget).with_observer(move |progress: &Progress| {
        is_reached.fetch_or(progress.gap().is_some_and(|reached| reached <= gap), Ordering::Relaxed);
    })
}
