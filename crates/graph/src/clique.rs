//! Growing a clique, one vertex at a time.

use crate::Graph;

/// A vertex that is adjacent to all members of a clique.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<V = usize> {
    /// The vertex.
    pub vertex: V,
    /// The weight of its edges into the clique.
    pub weight: f64,
}

/// A clique with the vertices that could join it. The caller picks each one, and the clique is maximal when none is left.
///
/// ```
/// use facetcut_graph::{CliqueGrower, generate};
///
/// let wheel = generate::wheel(6);
/// let mut clique = CliqueGrower::at_vertex(&wheel, 0, |_edge| 1.0);
/// while let Some(next) = clique.best_candidate(|candidate| wheel.degree(candidate.vertex) as f64) {
///     clique.add_vertex(&wheel, next.vertex, |_edge| 1.0);
/// }
/// assert_eq!(clique.members().len(), 3);
/// ```
#[derive(Clone, Debug)]
pub struct CliqueGrower<V = usize> {
    members: Vec<V>,
    candidates: Vec<Candidate<V>>,
}

impl<V: Copy + PartialEq> CliqueGrower<V> {
    /// The empty clique, which any of these vertices can join. This form serves graphs that are not stored as a [`Graph`].
    pub fn among(vertices: impl IntoIterator<Item = V>) -> Self {
        let candidates = vertices.into_iter().map(|vertex| Candidate { vertex, weight: 0.0 }).collect();
        Self { members: Vec::new(), candidates }
    }

    /// Adds a vertex that is adjacent to all members. `edge_to` gives the weight of its edge to a candidate, if it has one.
    #[inline]
    pub fn add(&mut self, vertex: V, mut edge_to: impl FnMut(V) -> Option<f64>) {
        self.members.push(vertex);
        self.candidates.retain_mut(|candidate| {
            if candidate.vertex == vertex {
                return false;
            }
            let Some(weight) = edge_to(candidate.vertex) else { return false };
            candidate.weight += weight;
            true
        });
    }

    /// Bars the candidates that fail the test.
    pub fn restrict(&mut self, is_allowed: impl Fn(V) -> bool) {
        self.candidates.retain(|candidate| is_allowed(candidate.vertex));
    }

    /// The candidates that are left, in their first order.
    pub fn candidates(&self) -> &[Candidate<V>] {
        &self.candidates
    }

    /// The candidate of the highest score, and of several the last.
    #[inline]
    pub fn best_candidate(&self, score: impl Fn(Candidate<V>) -> f64) -> Option<Candidate<V>> {
        let (mut best, mut best_score) = (None, f64::NEG_INFINITY);
        for &candidate in &self.candidates {
            let score = score(candidate);
            if score >= best_score {
                (best, best_score) = (Some(candidate), score);
            }
        }
        best
    }

    /// The members, in the order in which they joined.
    pub fn members(&self) -> &[V] {
        &self.members
    }
}

impl CliqueGrower {
    /// The clique of one vertex. `weight` takes the number of an edge.
    pub fn at_vertex(graph: &Graph, v: usize, weight: impl Fn(usize) -> f64) -> Self {
        let around = graph.neighbors(v).iter().zip(graph.incident_edges(v));
        let candidates = around.map(|(&vertex, &edge)| Candidate { vertex, weight: weight(edge) }).collect();
        Self { members: vec![v], candidates }
    }

    /// The clique of one edge, of which the end with fewer neighbours is the first member.
    pub fn at_edge(graph: &Graph, edge: usize, weight: impl Fn(usize) -> f64) -> Self {
        let (u, v) = graph.edges()[edge];
        let (first, second) = if graph.degree(u) <= graph.degree(v) { (u, v) } else { (v, u) };
        let mut clique = Self::at_vertex(graph, first, &weight);
        clique.add_vertex(graph, second, weight);
        clique
    }

    /// Adds a candidate.
    #[inline]
    pub fn add_vertex(&mut self, graph: &Graph, v: usize, weight: impl Fn(usize) -> f64) {
        debug_assert!(self.candidates.iter().any(|candidate| candidate.vertex == v), "{v} is no candidate");
        self.add(v, |other| graph.edge_between(v, other).map(&weight));
    }

    /// The numbers of the clique's edges. Those among the first `k` members come first, for every `k`.
    pub fn edges(&self, graph: &Graph) -> Vec<usize> {
        let mut edges = Vec::new();
        for (position, &v) in self.members.iter().enumerate() {
            edges.extend(self.members[..position].iter().filter_map(|&earlier| graph.edge_between(v, earlier)));
        }
        edges
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::random_with_density;

    #[test]
    fn a_grown_clique_is_maximal_and_its_weights_add_up() {
        for seed in 0..50 {
            let graph = random_with_density(12, 0.6, seed);
            let weight = |edge: usize| edge as f64;
            let (mut clique, mut total) = (CliqueGrower::at_edge(&graph, 3, weight), weight(3));
            while let Some(next) = clique.best_candidate(|candidate| candidate.weight) {
                total += next.weight;
                clique.add_vertex(&graph, next.vertex, weight);
            }
            let (members, edges) = (clique.members(), clique.edges(&graph));
            assert_eq!(edges.len(), members.len() * (members.len() - 1) / 2, "seed {seed}");
            assert_eq!(edges.into_iter().map(weight).sum::<f64>(), total, "seed {seed}");
            assert!(graph.vertices().all(|v| !members.iter().all(|&w| graph.has_edge(v, w))), "seed {seed}");
        }
    }
}
