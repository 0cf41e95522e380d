//! The graphs of a matching problem.

use facetcut_graph::Graph;
use facetcut_study::Error;
use rustc_hash::FxHashMap;

/// The most vertices of which all pairs are looked at.
const MAX_PAIRED_VERTICES: usize = 3000;

/// An edge of a [`Network`], or its arc from `u` to `v`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// Its position among the edges.
    pub index: usize,
    /// The first end.
    pub u: usize,
    /// The second end.
    pub v: usize,
    /// Its weight.
    pub weight: f64,
}

/// A weighted graph or digraph on the vertices `0..n`. It may have loops.
#[derive(Clone, Debug, Default)]
pub struct Network {
    num_vertices: usize,
    is_directed: bool,
    edges: Vec<Edge>,
    weights: FxHashMap<(usize, usize), f64>,
}

impl Network {
    /// A graph with the edges `(u, v, weight)`.
    ///
    /// # Panics
    /// If an edge is repeated, or has an end outside `0..num_vertices`.
    pub fn undirected(num_vertices: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        Self { num_vertices, ..Self::default() }.with_edges(edges)
    }

    /// A digraph with the arcs `(tail, head, weight)`.
    ///
    /// # Panics
    /// If an arc is repeated, or has an end outside `0..num_vertices`.
    pub fn directed(num_vertices: usize, arcs: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        Self { num_vertices, is_directed: true, ..Self::default() }.with_edges(arcs)
    }

    /// The number of vertices.
    pub fn num_vertices(&self) -> usize {
        self.num_vertices
    }

    /// The edges, in the order in which they were given.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The weight of the edge between `u` and `v`, or of the arc from `u` to `v`.
    pub fn weight(&self, u: usize, v: usize) -> Option<f64> {
        self.weights.get(&self.key(u, v)).copied()
    }

    pub(crate) fn has(&self, u: usize, v: usize) -> bool {
        self.weight(u, v).is_some()
    }

    pub(crate) fn is_directed(&self) -> bool {
        self.is_directed
    }

    /// A graph with the same vertices, and with direction if this has it.
    pub(crate) fn alike(&self, num_vertices: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        Self { num_vertices, is_directed: self.is_directed, ..Self::default() }.with_edges(edges)
    }

    /// The graph with an edge for each pair `u <= v` that has a weight.
    pub(crate) fn of_pairs(n: usize, weight: impl Fn(usize, usize) -> Option<f64>) -> Result<Self, Error> {
        Ok(Self::undirected(
            n,
            ordered_pairs(n)?.filter(|(u, v)| u <= v).filter_map(|(u, v)| Some((u, v, weight(u, v)?))),
        ))
    }

    /// The graph without loops, directions and weights.
    pub(crate) fn simple(&self) -> Graph {
        Graph::new(self.num_vertices, self.edges.iter().map(|edge| (edge.u, edge.v)))
    }

    fn key(&self, u: usize, v: usize) -> (usize, usize) {
        if self.is_directed || u <= v { (u, v) } else { (v, u) }
    }

    fn with_edges(mut self, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        for (index, (u, v, weight)) in edges.into_iter().enumerate() {
            assert!(u.max(v) < self.num_vertices, "the edge {u}-{v} leaves {} vertices", self.num_vertices);
            assert!(self.weights.insert(self.key(u, v), weight).is_none(), "the edge {u}-{v} is repeated");
            self.edges.push(Edge { index, u, v, weight });
        }
        self
    }
}

/// Every edge weighs 1.
impl From<&Graph> for Network {
    fn from(graph: &Graph) -> Self {
        Self::undirected(graph.num_vertices(), graph.edges().iter().map(|&(u, v)| (u, v, 1.0)))
    }
}

pub(crate) fn ordered_pairs(n: usize) -> Result<impl Iterator<Item = (usize, usize)>, Error> {
    if n > MAX_PAIRED_VERTICES {
        return Err(Error::TooLarge(format!(
            "the model would relate all pairs of {n} vertices, and the limit of every method is {MAX_PAIRED_VERTICES}"
        )));
    }
    Ok((0..n).flat_map(move |u| (0..n).map(move |v| (u, v))))
}
