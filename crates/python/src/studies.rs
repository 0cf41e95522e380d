//! The variables of the two main studies, by the numbers of vertices and edges. The Python part checks those numbers.

use facetcut::study::Formulation;
use facetcut::{mces, slabel, sum};
use pyo3::prelude::*;

use crate::expr::Expr;
use crate::store::Shared;

pub(crate) fn has_variables(formulation: &Formulation) -> bool {
    formulation.variables::<slabel::Variables>().is_some() || formulation.variables::<mces::Variables>().is_some()
}

/// A [`Labeling`], a [`Pair`] or `None`.
pub(crate) fn variables(py: Python, formulation: &Formulation, model: &Shared) -> PyResult<Py<PyAny>> {
    let model = model.clone();
    Ok(match (formulation.variables().cloned(), formulation.variables().cloned()) {
        (Some(inner), _) => Py::new(py, Labeling { model, inner })?.into_any(),
        (_, Some(inner)) => Py::new(py, Pair { model, inner })?.into_any(),
        _ => py.None(),
    })
}

#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Labeling {
    model: Shared,
    inner: slabel::Variables,
}

#[pymethods]
impl Labeling {
    fn names(&self) -> Vec<String> {
        self.inner.names().to_vec()
    }

    fn edges(&self) -> Vec<(usize, usize)> {
        self.inner.graph().edges().to_vec()
    }

    fn chosen(&self, vertex: usize, level: usize) -> Expr {
        Expr::of(&self.model, self.inner.chosen(vertex, level))
    }

    fn uncovered(&self, edge: usize, level: usize) -> Expr {
        Expr::of(&self.model, self.inner.uncovered(edge, level))
    }

    fn has_label(&self, vertex: usize, label: usize) -> Expr {
        Expr::of(&self.model, self.inner.has_label(vertex, label))
    }

    fn pays(&self, edge: usize, label: usize) -> Expr {
        Expr::of(&self.model, self.inner.pays(edge, label))
    }
}

#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Pair {
    model: Shared,
    inner: mces::Variables,
}

#[pymethods]
impl Pair {
    fn is_swapped(&self) -> bool {
        self.inner.is_swapped()
    }

    fn names(&self) -> [Vec<String>; 2] {
        self.inner.names().clone()
    }

    fn edges(&self) -> [Vec<(usize, usize)>; 2] {
        [self.inner.g(), self.inner.h()].map(|graph| graph.edges().to_vec())
    }

    fn has_edge_pairs(&self) -> bool {
        self.inner.has_edge_pairs()
    }

    fn y(&self, i: usize, k: usize) -> Expr {
        Expr::of(&self.model, sum(self.inner.y(i, k)))
    }

    fn c(&self, e: usize, w: usize) -> Expr {
        Expr::of(&self.model, sum(self.inner.c(e, w)))
    }
}
