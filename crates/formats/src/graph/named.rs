//! A graph with what its file says about vertices and edges.

use facetcut_graph::Graph;

use crate::InputError;

/// A graph whose vertices have distinct names, and which may carry labels and weights.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedGraph {
    pub(super) graph: Graph,
    pub(super) names: Vec<String>,
    pub(super) vertex_labels: Option<Vec<String>>,
    pub(super) edge_labels: Option<Vec<String>>,
    pub(super) weights: Result<Option<Vec<f64>>, InputError>,
    pub(super) vertex_weights: Result<Option<Vec<f64>>, InputError>,
}

impl NamedGraph {
    /// Names the vertices `1..=n`.
    pub fn numbered(graph: Graph) -> Self {
        Self::numbered_from(graph, 1)
    }

    /// Names the vertices by the numbers from `first` on.
    pub fn numbered_from(graph: Graph, first: usize) -> Self {
        let names = graph.vertices().map(|v| (first + v).to_string()).collect();
        Self::new(graph, names)
    }

    /// Gives the vertices these distinct names.
    ///
    /// # Panics
    /// Unless there is one name for each vertex.
    pub fn new(graph: Graph, names: Vec<String>) -> Self {
        assert_eq!(names.len(), graph.num_vertices(), "one name for each vertex");
        Self { graph, names, vertex_labels: None, edge_labels: None, weights: Ok(None), vertex_weights: Ok(None) }
    }

    /// The same graph with labels on its vertices.
    ///
    /// # Panics
    /// Unless there is one label for each vertex.
    #[must_use]
    pub fn with_vertex_labels(self, labels: Vec<String>) -> Self {
        assert_eq!(labels.len(), self.graph.num_vertices(), "one label for each vertex");
        Self { vertex_labels: Some(labels), ..self }
    }

    /// The same graph with labels on its edges.
    ///
    /// # Panics
    /// Unless there is one label for each edge.
    #[must_use]
    pub fn with_edge_labels(self, labels: Vec<String>) -> Self {
        assert_eq!(labels.len(), self.graph.num_edges(), "one label for each edge");
        Self { edge_labels: Some(labels), ..self }
    }

    /// The graph itself.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Each vertex's name, as its file has it.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each vertex's label, if the file gives any. A vertex without one has the empty label.
    pub fn vertex_labels(&self) -> Option<&[String]> {
        self.vertex_labels.as_deref()
    }

    /// Each edge's label by edge number, if the file gives any. An edge without one has the empty label.
    ///
    /// The third column of an edge list without a header counts as a label, and also as a weight if it is numeric.
    pub fn edge_labels(&self) -> Option<&[String]> {
        self.edge_labels.as_deref()
    }

    /// Each edge's weight by edge number, if the file gives any.
    ///
    /// # Errors
    /// If it gives some, but not one number for every edge. Only a problem that needs the weights has to care.
    pub fn weights(&self) -> Result<Option<&[f64]>, InputError> {
        self.weights.as_ref().map(Option::as_deref).map_err(InputError::clone)
    }

    /// Each vertex's weight, if the file gives any. A vertex without one weighs 1.
    ///
    /// # Errors
    /// If a weight is no number, or is too large. Only a problem that needs the weights has to care.
    pub fn vertex_weights(&self) -> Result<Option<&[f64]>, InputError> {
        self.vertex_weights.as_ref().map(Option::as_deref).map_err(InputError::clone)
    }

    pub(crate) fn sound_weights(&self) -> Option<&[f64]> {
        self.weights.as_ref().ok()?.as_deref()
    }

    /// The component with the most vertices; among equals, the one that holds the earliest vertex.
    #[must_use]
    pub fn largest_component(&self) -> Self {
        let components = self.graph.components();
        self.induced(components.iter().rev().max_by_key(|component| component.len()).map_or(&[], Vec::as_slice))
    }

    /// The subgraph induced by distinct `vertices`, in which `vertices[i]` becomes vertex `i`.
    #[must_use]
    pub fn induced(&self, vertices: &[usize]) -> Self {
        self.restricted(vertices, self.graph.induced(vertices))
    }

    /// The graph without the edge of this number.
    #[must_use]
    pub fn without_edge(&self, edge: usize) -> Self {
        let others = self.graph.edges().iter().copied().filter(|&ends| ends != self.graph.edges()[edge]);
        self.restricted(&Vec::from_iter(self.graph.vertices()), Graph::new(self.graph.num_vertices(), others))
    }

    /// Carries names, labels and weights over to `graph`, a subgraph whose vertex `i` is `vertices[i]`.
    fn restricted(&self, vertices: &[usize], graph: Graph) -> Self {
        fn pick<T: Clone>(values: &[T], indices: &[usize]) -> Vec<T> {
            indices.iter().map(|&index| values[index].clone()).collect()
        }
        let original = |&(u, v): &(usize, usize)| self.graph.edge_between(vertices[u], vertices[v]);
        let edges: Vec<_> = graph.edges().iter().filter_map(original).collect();
        Self {
            graph,
            names: pick(&self.names, vertices),
            vertex_labels: self.vertex_labels().map(|labels| pick(labels, vertices)),
            edge_labels: self.edge_labels().map(|labels| pick(labels, &edges)),
            weights: self.weights().map(|weights| weights.map(|weights| pick(weights, &edges))),
            vertex_weights: self.vertex_weights().map(|weights| weights.map(|weights| pick(weights, vertices))),
        }
    }
}
