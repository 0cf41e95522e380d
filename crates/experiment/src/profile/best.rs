//! The solution that a profile measures the gap against, from a short solve.
//!
//! The solve must not rest on the families that the profile puts to the test. An invalid one could hide the optimum from
//! it, and then nothing would show that the bound is wrong.

use facetcut_engine::Status;
use facetcut_study::{Base, Error, Formulation, Instance, Outcome, Problem, Settings};
use serde_json::Value;

/// The solve takes at most this part of the time that is left.
const SHARE_OF_TIME_LIMIT: f64 = 0.2;

/// The least time for the second solve, which checks one that used the problem's own families.
const LEAST_CHECK_SECONDS: f64 = 0.2;

/// The relative difference up to which two objective values agree.
pub(super) const AGREEMENT: f64 = 1e-6;

/// The best solution of a short solve.
pub(super) struct Best {
    pub(super) solution: Value,
    pub(super) value: f64,
    pub(super) is_proved: bool,
    /// The solution in the profiled model's variables, if that model has it.
    pub(super) values: Option<Vec<f64>>,
}

impl Best {
    /// `None` if no solution turns up within these seconds.
    pub(super) fn search(
        problem: &dyn Problem,
        instance: &dyn Instance,
        settings: &Settings,
        seconds: f64,
    ) -> Result<Option<Self>, Error> {
        let seconds = seconds.min(SHARE_OF_TIME_LIMIT * settings.budget.remaining());
        if seconds <= 0.0 || settings.budget.should_stop() {
            return Ok(None);
        }
        let own_families = problem.cut_families();
        let start = settings.budget.elapsed();
        let mut short = Settings::default().with_budget(settings.budget.slice(seconds));
        (short.seed, short.threads) = (settings.seed, settings.threads);

        let plain = match instance.base() {
            Base::Itself => instance,
            Base::Plain(plain) => plain,
            Base::Restricted => {
                // The added rows are written in the variables of this method's model.
                short.method.clone_from(&settings.method);
                if !own_families.is_empty() {
                    short = short.with_cuts("none");
                }
                instance
            }
        };
        let mut outcome = solve(plain, &short)?;
        let is_own = |name: &str| own_families.iter().any(|family| family.name == name);
        if outcome.plugins.iter().any(|plugin| plugin.added > 0 && is_own(&plugin.name)) {
            let budget = short.budget.slice(LEAST_CHECK_SECONDS.max(settings.budget.elapsed() - start));
            let check = solve(plain, &short.with_cuts("none").with_budget(budget))?;
            let cost = |run: &Outcome| run.objective.map_or(f64::INFINITY, |value| instance.sense().sign() * value);
            if cost(&check) + AGREEMENT < cost(&outcome) {
                outcome = check;
            }
        }
        let is_proved = outcome.status == Status::Optimal;
        Ok(outcome.solution.zip(outcome.objective).map(|(solution, value)| Self {
            solution,
            value,
            is_proved,
            values: None,
        }))
    }

    /// The same in the terms of a model; `None` if its lazy rows forbid the solution.
    pub(super) fn in_model(mut self, formulation: &mut Formulation) -> Option<Self> {
        let Ok(values) = formulation.encode(&self.solution) else { return Some(self) };
        let solver = formulation.solver();
        if solver.model().check(&values).is_err() {
            return Some(self);
        }
        if !solver.violated_lazy_rows(&values).is_empty() {
            return None;
        }
        // A model's objective need not be the problem's, and the bound is the model's.
        let value = solver.model().objective_value(&values) + 0.0;
        if (value - self.value).abs() > AGREEMENT * value.abs().max(1.0) {
            (self.value, self.is_proved) = (value, false);
        }
        Some(Self { values: Some(values), ..self })
    }
}

/// A method that refuses the instance, or has no time to build its model, has found nothing, which is no reason to lose the profile.
fn solve(instance: &dyn Instance, settings: &Settings) -> Result<Outcome, Error> {
    match facetcut_study::solve(instance, settings) {
        Err(Error::Usage(_) | Error::TooLarge(_)) => Ok(Outcome::new(Status::MemoryLimit)),
        Err(error) if settings.budget.should_stop() && !matches!(error, Error::Refuted(_)) => {
            Ok(Outcome::new(Status::TimeLimit))
        }
        outcome => outcome,
    }
}
