//! The verbs. Each takes a task and its own options.

use std::collections::BTreeMap;
use std::sync::Arc;

use facetcut::Registry;
use facetcut::formats::Source;
use facetcut::json::json;
use facetcut::lab::{self, AuditOptions, Page, Profile, ProfileOptions, SCHEMA, StoredResult, profiles_table};
use facetcut::study::{Error, Instance, Settings};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::constraint::Constraint;
use crate::errors::exception;
use crate::plugins::parse_json;
use crate::report::Report;
use crate::store::{Contents, Shared};
use crate::task::{Task, only};
use crate::values::Values;

#[pyfunction]
pub(crate) fn solve(py: Python, task: &Task, check_against: Option<&str>) -> PyResult<Report> {
    let mut settings = task.settings.clone();
    settings.check_against = check_against.map(parse_json).transpose()?;
    task.run(py, |instances| {
        let instance = only(instances)?;
        if let Some(Err(cause)) = settings.check_against.as_ref().map(|known| instance.evaluate(known)) {
            return Err(Error::Usage(format!("the solution to check against is invalid: {cause}")));
        }
        let mut result = lab::run(task.problem.as_ref(), instance.as_ref(), &settings)?;
        result.options = task.options.clone();
        let report = Report::new(&result, result.to_string()).with_table("plugins", result.plugins_table());
        Ok(report.with_page(move || Page::of_run(&result, instance.as_ref())))
    })
}

/// The fields of the Python class of the same name.
#[derive(FromPyObject)]
pub(crate) struct RootOptions {
    ablate: bool,
    /// None, or one for each instance.
    best: Vec<f64>,
    rounds: Option<usize>,
    cuts_per_round: Option<usize>,
}

/// For several instances the report has the part "each", with the report of each.
#[pyfunction]
pub(crate) fn root(py: Python, task: &Task, given: RootOptions) -> PyResult<Report> {
    let mut options = ProfileOptions::default();
    (options.ablate, options.rounds, options.cuts_per_round) = (given.ablate, given.rounds, given.cuts_per_round);
    task.run(py, |instances| {
        let count = instances.len();
        if count > 0 && ![0, count].contains(&given.best.len()) {
            return Err(Error::Usage(format!("`best` needs one value for each of the {count} instances")));
        }
        let profile = |index: usize, instance: &dyn Instance, settings: &Settings| {
            let mut options = options;
            options.best = given.best.get(index).copied();
            lab::profile(task.problem.as_ref(), instance, settings, options)
        };
        if count < 2 {
            let profile = profile(0, only(instances)?.as_ref(), &task.settings)?;
            return Ok(profile_report(task.own_model(&profile.instance), profile));
        }
        let (mut profiles, mut warnings) = (Vec::new(), Vec::new());
        for (index, instance) in instances.iter().enumerate().take_while(|_| !task.is_stopped()) {
            match profile(index, instance.as_ref(), &task.restarted_settings()) {
                Ok(profile) => profiles.push(profile),
                // One instance that is too large must not cost the rows of the others.
                Err(error @ Error::TooLarge(_)) => warnings.push(format!("{} is left out: {error}", instance.name())),
                Err(error) => return Err(error),
            }
        }
        warnings.extend(profiles.iter().flat_map(warnings_of));
        let mut report = several_report(task, profiles);
        report.warnings = warnings;
        Ok(report)
    })
}

fn warnings_of(profile: &Profile) -> Vec<String> {
    let cause = "the bound is past the best value, so that is no solution's value or a cut is invalid";
    profile.contradicts_best().then(|| format!("{}: {cause}", profile.instance)).into_iter().collect()
}

fn profile_report(own_model: Option<Shared>, profile: Profile) -> Report {
    let mut report = Report::new(&profile, profile.to_string())
        .with_table("rounds", profile.rounds_table())
        .with_table("families", profile.families_table());
    report.warnings = warnings_of(&profile);
    let profile = Arc::new(profile);
    let drawn = Arc::clone(&profile);
    let report = report.with_page(move || Page::of_profiles(std::slice::from_ref(&drawn)));
    report.with_part("last_lp", move |py| {
        let model = match &own_model {
            Some(own) => own.clone(),
            None => Shared::new(py, Contents::with_variables_of(profile.model()))?,
        };
        let nonzeros = profile.point();
        let nonzeros = nonzeros.iter().map(|(name, value)| (name.as_str(), *value));
        let point = Values::named(&model, profile.model().num_vars(), nonzeros)?;
        let cuts = profile.cuts().iter();
        let cuts = cuts.map(|cut| (cut.family.clone(), Constraint::of(&model, cut.constraint.clone()), cut.active));
        Ok((profile.bound.map(|_| point), cuts.collect::<Vec<_>>()))
    })
}

fn several_report(task: &Task, profiles: Vec<Profile>) -> Report {
    let table = profiles_table(&profiles);
    let report = Report::new(&several(task.problem.entry().name, &profiles), table.to_text());
    let own_models: Vec<_> = profiles.iter().map(|profile| task.own_model(&profile.instance)).collect();
    let profiles = Arc::new(profiles);
    let drawn = Arc::clone(&profiles);
    report.with_table("table", table).with_page(move || Page::of_profiles(&drawn)).with_part("each", move |_| {
        let reports =
            own_models.iter().zip(&*profiles).map(|(own, profile)| profile_report(own.clone(), profile.clone()));
        Ok(reports.collect::<Vec<_>>())
    })
}

/// An inequality to audit.
#[derive(FromPyObject)]
pub(crate) enum Inequality {
    Typed(String),
    Built(Py<Constraint>),
}

impl Inequality {
    /// Texts in the variables' names that state it: two for a range.
    fn texts(self) -> PyResult<Vec<String>> {
        let built = match self {
            Self::Typed(text) => return Ok(vec![text]),
            Self::Built(built) => built,
        };
        let (row, owner) = (built.get().row()?, &built.get().owner);
        let own = owner.0.as_ref().ok_or_else(|| PyValueError::new_err("the inequality has no variable"))?;
        let side = |lower, upper| facetcut::Constraint::new(row.terms().to_vec(), lower, upper);
        let is_range = row.lower() != row.upper() && row.sides().count() == 2;
        let sides = if is_range {
            vec![side(row.lower(), f64::INFINITY), side(f64::NEG_INFINITY, row.upper())]
        } else {
            vec![row.clone()]
        };
        let model = &own.lock().model;
        // A name such as `1` or `a + b` would be read as something else.
        let text = |side: &facetcut::Constraint| match model.describe(side) {
            text if lab::parse_inequality(model, &text).as_ref() == Ok(side) => Ok(text),
            text => {
                Err(PyValueError::new_err(format!("`{text}` is ambiguous; begin the variables' names with letters")))
            }
        };
        sides.iter().map(text).collect()
    }
}

#[pyfunction]
pub(crate) fn audit(py: Python, task: &Task, inequalities: Vec<Inequality>, objectives: usize) -> PyResult<Report> {
    let mut options = AuditOptions::default();
    options.objectives = objectives;
    for inequality in inequalities {
        options.inequalities.extend(inequality.texts()?);
    }
    task.run(py, |instances| {
        let audit = lab::audit(task.problem.as_ref(), &instances, &task.settings, &options)?;
        Ok(Report::new(&audit, audit.to_string())
            .with_table("polytopes", audit.polytopes_table())
            .with_table("families", audit.families_table()))
    })
}

/// The options that a result's instance was read with.
#[pyfunction]
pub(crate) fn stored_options(problem: &str, name: &str, result: &str) -> PyResult<BTreeMap<String, String>> {
    let problem = Registry::builtin().take(problem).map_err(exception)?;
    let stored = StoredResult::read(&Source::from_text(name, result), problem.as_ref()).map_err(exception)?;
    Ok(stored.options().map(|(name, value)| (name.to_owned(), value.to_owned())).collect())
}

#[pyfunction]
pub(crate) fn verify(py: Python, task: &Task, name: &str, result: &str) -> PyResult<Report> {
    task.run(py, |instances| {
        let (instance, stored) =
            (only(instances)?, StoredResult::read(&Source::from_text(name, result), &*task.problem)?);
        let verdict = stored.verify(instance.as_ref());
        let fields = json!({
            "schema": SCHEMA,
            "problem": task.problem.entry().name,
            "instance": instance.name(),
            "valid": verdict.is_ok(),
            "objective": verdict.as_ref().ok(),
            "cause": verdict.as_ref().err(),
        });
        let text = match verdict {
            Ok(value) => format!("valid: the solution of {} is worth {value}", instance.name()),
            Err(cause) => format!("INVALID: {cause}"),
        };
        Ok(Report::new(&fields, text))
    })
}

/// The report has the part "model": its name and its store.
#[pyfunction]
pub(crate) fn export(py: Python, task: &Task) -> PyResult<Report> {
    task.run(py, |instances| {
        let instance = only(instances)?;
        let model = facetcut::export_model(instance.as_ref(), &task.settings)?;
        let name = instance.name().to_owned();
        Ok(Report::new(&(), String::new()).with_part("model", move |py| {
            Ok((name.clone(), Shared::new(py, Contents::of(model.clone()))?.object(py).unbind()))
        }))
    })
}

fn several(problem: &str, profiles: &[Profile]) -> facetcut::json::Value {
    json!({ "schema": SCHEMA, "problem": problem, "profiles": profiles })
}
