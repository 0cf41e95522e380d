//! The verb `audit`.

use std::collections::BTreeMap;
use std::sync::Arc;

use facetcut::lab::{self, Audit, AuditOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

use crate::constraint::Constraint;
use crate::report::Report;
use crate::task::Task;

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
        let mut report = Report::new(&audit, audit.to_string())
            .with_table("polytopes", audit.polytopes_table())
            .with_table("families", audit.families_table());
        report.warnings = audit.warnings();
        let audit = Arc::new(audit);
        let listed = Arc::clone(&audit);
        Ok(report.with_part("listing", move |_| Ok(Listing(Arc::clone(&listed)))).with_part("judged", move |_| {
            Ok(lab::to_json(&Vec::from_iter(audit.families.iter().map(|family| family.judged()))))
        }))
    })
}

/// The solutions that an audit has listed.
#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Listing(Arc<Audit>);

#[pymethods]
impl Listing {
    fn solutions(&self, py: Python, polytope: usize, limit: usize) -> Vec<BTreeMap<String, f64>> {
        py.detach(|| self.0.solutions(polytope).take(limit).map(BTreeMap::from_iter).collect())
    }

    /// There may be billions, so a pickle holds `None` in their place.
    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Bound<'py, PyTuple>) {
        (py.None().bind(py).get_type(), PyTuple::empty(py))
    }
}
