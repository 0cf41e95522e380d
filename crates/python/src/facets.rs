//! The verbs `facets` and `discover`.

use std::sync::Arc;

use facetcut::lab::{self, FacetOptions, Figure, HullFormat, SavedClasses};
use pyo3::prelude::*;

use crate::report::Report;
use crate::task::{Task, only};

/// The report has the part "classes_file", and a part for each format of a polytope, named by its extension.
#[pyfunction]
pub(crate) fn facets(py: Python, task: &Task, log: Option<Py<PyAny>>) -> PyResult<Report> {
    let options = options(log);
    task.run_to_status(py, |instances| {
        let result = Arc::new(lab::facets(task.problem.as_ref(), only(instances)?.as_ref(), &task.settings, &options)?);
        let drawn = Arc::clone(&result);
        let mut report = Report::new(&*result, result.to_string()).with_table("classes", result.table());
        report = with_shared_parts(report, result.new_classes(), move || (drawn.html(), drawn.figures()));
        for extension in ["ieq", "poi", "ine", "ext"] {
            let (result, format) = (Arc::clone(&result), HullFormat::of_extension(extension).expect("it is a format"));
            report = report.with_part(extension, move |_| {
                let mut text = Vec::new();
                if result.obstacle_to(format).is_none() {
                    result.write(format, &mut text)?;
                }
                Ok((String::from_utf8_lossy(&text).into_owned(), result.obstacle_to(format)))
            });
        }
        Ok(report)
    })
}

/// The report has the part "classes_file".
#[pyfunction]
pub(crate) fn discover(py: Python, task: &Task, log: Option<Py<PyAny>>) -> PyResult<Report> {
    let options = options(log);
    task.run_to_status(py, |instances| {
        let result = lab::discover(task.problem.as_ref(), only(instances)?.as_ref(), &task.settings, &options)?;
        let report = Report::new(&result, result.to_string()).with_table("classes", result.table());
        let saved = result.saved_classes().cloned();
        Ok(with_shared_parts(report, saved.as_ref(), move || (result.html(), result.figures())))
    })
}

fn options(log: Option<Py<PyAny>>) -> FacetOptions {
    let Some(log) = log else { return FacetOptions::default() };
    // A closed stream is no reason to lose a result.
    FacetOptions::default().with_progress(move |line| Python::attach(|py| _ = log.call1(py, (format!("{line}\n"),))))
}

fn with_shared_parts(
    report: Report,
    saved: Option<&SavedClasses>,
    lay_out: impl Fn() -> (String, Vec<Figure>) + Send + Sync + 'static,
) -> Report {
    let saved = saved.cloned();
    let report = report.with_part("classes_file", move |_| Ok(saved.as_ref().map(SavedClasses::to_json)));
    report.with_part("page", move |py| {
        let (html, figures) = py.detach(&lay_out);
        Ok((html, Vec::from_iter(figures.into_iter().map(|figure| (figure.file_name, figure.svg)))))
    })
}
