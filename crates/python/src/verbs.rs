//! The verbs `solve`, `verify`, `check` and `export`. Each takes a task and its own options.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use facetcut::formats::Source;
use facetcut::json::{Value, json};
use facetcut::lab::{self, Page, SCHEMA, StoredResult};
use facetcut::study::{Error, Instance, Purpose, Settings};
use facetcut::{Registry, certificate};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::plugins::parse_json;
use crate::report::Report;
use crate::store::{Contents, Shared};
use crate::task::{Task, only};

/// The fields of the Python class of the same name.
#[derive(FromPyObject)]
pub(crate) struct SolveOptions {
    /// Solutions are given as JSON.
    start: Option<String>,
    check_against: Option<String>,
    certificate: Option<PathBuf>,
    exact: bool,
    has_lazy_constraints: bool,
}

/// The instance alone cannot tell that a start breaks a user's lazy rows, and would let it stand as the result.
fn require_lazy_rows(instance: &dyn Instance, settings: &Settings, start: &Value) -> Result<(), Error> {
    let refuse = |cause| Error::Usage(format!("the start is no solution: {cause}"));
    instance.evaluate(start).map_err(refuse)?;
    let mut formulation = instance.formulate(settings, Purpose::Solve)?;
    let values = formulation.encode(start).map_err(refuse)?;
    match formulation.solver().violated_lazy_rows(&values).first() {
        Some(row) => Err(refuse(format!("it breaks the lazy row {}", formulation.solver().model().describe(row)))),
        None => Ok(()),
    }
}

#[pyfunction]
pub(crate) fn solve(py: Python, task: &Task, given: SolveOptions) -> PyResult<Report> {
    let mut settings = task.settings.clone();
    settings.check_against = given.check_against.as_deref().map(parse_json).transpose()?;
    settings.controls.start = given.start.as_deref().map(parse_json).transpose()?;
    task.run_to_status(py, |instances| {
        let instance = only(instances)?;
        if let Some(start) = settings.controls.start.as_ref().filter(|_| given.has_lazy_constraints) {
            require_lazy_rows(instance.as_ref(), &settings, start)?;
        }
        if let Some(Err(cause)) = settings.check_against.as_ref().map(|known| instance.evaluate(known)) {
            return Err(Error::Usage(format!("the solution to check against is invalid: {cause}")));
        }
        let (problem, mut warnings) = (task.problem.as_ref(), Vec::new());
        let mut result = match &given.certificate {
            Some(path) => {
                let run = certificate::solve_to_file(problem, instance.as_ref(), &settings, path, given.exact)?;
                warnings.extend(run.written.err().map(|error| format!("{}: cannot write it: {error}", path.display())));
                run.result
            }
            None if given.exact => {
                certificate::solve(problem, instance.as_ref(), &settings, &mut io::sink(), true)?.result
            }
            None => lab::run(problem, instance.as_ref(), &settings)?,
        };
        if settings.controls.has_engine_settings() && result.plugins.is_empty() && result.lp_iterations == 0 {
            warnings.push(format!("method {} ran no branch-and-cut here, so no setting had an effect", result.method));
        }
        result.options = task.options.clone();
        let mut report = Report::new(&result, result.to_string()).with_table("plugins", result.plugins_table());
        report.warnings = warnings;
        let rates = (result.duals.clone(), result.reduced_costs.clone());
        let report = report.with_part("rates", move |_| Ok(rates.clone()));
        Ok(report.with_page(move || Page::of_run(&result, instance.as_ref())))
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

#[pyfunction]
pub(crate) fn check(py: Python, task: &Task, path: PathBuf, trust_lazy_rows: bool) -> PyResult<Report> {
    let check = if trust_lazy_rows { certificate::check_trusting_lazy_rows } else { certificate::check };
    task.run(py, |instances| {
        let (instance, budget) = (only(instances)?, task.settings.budget.clone());
        let mut proof = certificate::open(&path)?.watched_by(move |_| budget.should_stop());
        if let Some(bytes) = task.settings.budget.memory_limit_bytes() {
            proof = proof.with_memory_limit(bytes);
        }
        let verdict = check(task.problem.as_ref(), instance.as_ref(), &task.settings, &mut proof)?;
        let fields = certificate::to_report(task.problem.as_ref(), instance.as_ref(), &verdict);
        let text = match verdict {
            Ok(proved) => {
                format!(
                    "{}: objective {}, bound {}",
                    certificate::validity(&proved),
                    fields["objective"],
                    fields["bound"]
                )
            }
            Err(flaw) => format!("NOT VALID: {}, {flaw}", path.display()),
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
