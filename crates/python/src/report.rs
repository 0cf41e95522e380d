//! What a verb hands back to Python.

use std::collections::BTreeMap;

use facetcut::lab::{self, Page, Table};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use serde::Serialize;

type Part = Box<dyn Fn(Python) -> PyResult<Py<PyAny>> + Send + Sync>;

/// A result as JSON and as text, with further parts that are made only when they are wanted.
#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Report {
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    text: String,
    #[pyo3(get)]
    pub(crate) warnings: Vec<String>,
    parts: BTreeMap<&'static str, Part>,
}

impl Report {
    pub(crate) fn new(result: &impl Serialize, text: String) -> Self {
        Self { json: lab::to_json(result), text, warnings: Vec::new(), parts: BTreeMap::new() }
    }

    /// Adds a part. What `make` returns must be fit for `pickle`.
    pub(crate) fn with_part<T: for<'py> IntoPyObject<'py>>(
        mut self,
        name: &'static str,
        make: impl Fn(Python) -> PyResult<T> + Send + Sync + 'static,
    ) -> Self {
        self.parts.insert(name, Box::new(move |py| make(py)?.into_py_any(py)));
        self
    }

    /// Adds the printed forms of the JSON's list of this name.
    pub(crate) fn with_table(self, name: &'static str, table: Table) -> Self {
        self.with_part(name, move |_| {
            Ok(BTreeMap::from([
                ("text", table.to_text()),
                ("csv", table.to_csv()),
                ("latex", table.to_booktabs()),
                ("markdown", table.to_markdown()),
                ("html", table.to_html()),
            ]))
        })
    }

    /// Adds the part "page": the HTML, and each figure's file name and SVG.
    pub(crate) fn with_page(self, lay_out: impl Fn() -> Page + Send + Sync + 'static) -> Self {
        self.with_part("page", move |py| {
            let page = py.detach(&lay_out);
            let figures = page.figures().iter().map(|figure| (figure.file_name.clone(), figure.svg.clone()));
            Ok((page.html(), figures.collect::<Vec<_>>()))
        })
    }
}

#[pymethods]
impl Report {
    #[getter]
    fn parts(&self) -> Vec<&'static str> {
        self.parts.keys().copied().collect()
    }

    fn part(&self, py: Python, name: &str) -> PyResult<Py<PyAny>> {
        self.parts.get(name).ok_or_else(|| PyKeyError::new_err(name.to_owned()))?(py)
    }
}
