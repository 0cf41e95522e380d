//! The verb `root`.

use std::sync::Arc;

use facetcut::StallRule;
use facetcut::json::json;
use facetcut::lab::{self, Page, Profile, ProfileMeans, ProfileOptions, SCHEMA, profiles_table};
use facetcut::study::{Error, Instance, Settings};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::constraint::Constraint;
use crate::report::Report;
use crate::store::{Contents, Shared};
use crate::task::{Task, only};
use crate::values::Values;

/// The fields of the Python class of the same name.
#[derive(FromPyObject)]
pub(crate) struct RootOptions {
    ablate: bool,
    /// None, or one for each instance.
    best: Vec<f64>,
    best_time: Option<f64>,
    stall: String,
    rounds: Option<usize>,
    cuts_per_round: Option<usize>,
}

/// For several instances the report has the part "each", with the report of each.
#[pyfunction]
pub(crate) fn root(py: Python, task: &Task, given: RootOptions) -> PyResult<Report> {
    let mut options = ProfileOptions::default();
    (options.ablate, options.rounds, options.cuts_per_round) = (given.ablate, given.rounds, given.cuts_per_round);
    options.best_seconds = given.best_time;
    options.stall =
        given.stall.parse::<StallRule>().map_err(|cause| PyValueError::new_err(format!("stall: {cause}")))?;
    task.run_to_status(py, |instances| {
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
    profile.warnings().iter().map(|warning| format!("{}: {warning}", profile.instance)).collect()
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
    let (problem, means) = (task.problem.entry().name, ProfileMeans::of(&profiles));
    let fields = json!({ "schema": SCHEMA, "problem": problem, "profiles": profiles, "means": means });
    let report = Report::new(&fields, table.to_text());
    let own_models: Vec<_> = profiles.iter().map(|profile| task.own_model(&profile.instance)).collect();
    let profiles = Arc::new(profiles);
    let drawn = Arc::clone(&profiles);
    report.with_table("table", table).with_page(move || Page::of_profiles(&drawn)).with_part("each", move |_| {
        let reports =
            own_models.iter().zip(&*profiles).map(|(own, profile)| profile_report(own.clone(), profile.clone()));
        Ok(reports.collect::<Vec<_>>())
    })
}
