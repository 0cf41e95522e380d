//! A simple undirected graph in compressed adjacency form.

/// A simple undirected graph on the vertices `0..n`.
///
/// Edges are numbered in lexicographic order and each has its smaller end first. Neighbours are sorted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    edges: Vec<(usize, usize)>,
    starts: Vec<usize>,
    neighbors: Vec<usize>,
    incident_edges: Vec<usize>,
}

impl Graph {
    /// Builds a graph, dropping loops and repeated edges.
    ///
    /// # Panics
    /// If an edge has an end outside `0..num_vertices`.
    pub fn new(num_vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut edges: Vec<_> = edges.into_iter().filter(|(u, v)| u != v).map(|(u, v)| (u.min(v), u.max(v))).collect();
        edges.sort_unstable();
        edges.dedup();

        let mut starts = vec![0; num_vertices + 1];
        for &(u, v) in &edges {
            assert!(v < num_vertices, "edge {u}-{v} leaves a graph of {num_vertices} vertices");
            starts[u + 1] += 1;
            starts[v + 1] += 1;
        }
        for v in 0..num_vertices {
            starts[v + 1] += starts[v];
        }

        let mut next = starts.clone();
        let mut neighbors = vec![0; 2 * edges.len()];
        let mut incident_edges = neighbors.clone();
        for (edge, &(u, v)) in edges.iter().enumerate() {
            for (from, to) in [(u, v), (v, u)] {
                neighbors[next[from]] = to;
                incident_edges[next[from]] = edge;
                next[from] += 1;
            }
        }
        Self { edges, starts, neighbors, incident_edges }
    }

    /// The number of vertices.
    #[inline]
    pub fn num_vertices(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of edges.
    #[inline]
    pub fn num_edges(&self) -> usize {
        self.edges.len()
    }

    /// The vertices `0..n`.
    #[inline]
    pub fn vertices(&self) -> std::ops::Range<usize> {
        0..self.num_vertices()
    }

    /// The ends of each edge, by edge number.
    #[inline]
    pub fn edges(&self) -> &[(usize, usize)] {
        &self.edges
    }

    /// The neighbours of `v`, ascending.
    #[inline]
    pub fn neighbors(&self, v: usize) -> &[usize] {
        &self.neighbors[self.starts[v]..self.starts[v + 1]]
    }

    /// The numbers of the edges at `v`, in the order of [`neighbors`](Self::neighbors).
    #[inline]
    pub fn incident_edges(&self, v: usize) -> &[usize] {
        &self.incident_edges[self.starts[v]..self.starts[v + 1]]
    }

    /// The number of neighbours of `v`.
    #[inline]
    pub fn degree(&self, v: usize) -> usize {
        self.starts[v + 1] - self.starts[v]
    }

    /// The largest degree, or 0 without vertices.
    pub fn max_degree(&self) -> usize {
        self.vertices().map(|v| self.degree(v)).max().unwrap_or(0)
    }

    /// The number of the edge between `u` and `v`, if there is one.
    #[inline]
    pub fn edge_between(&self, u: usize, v: usize) -> Option<usize> {
        self.neighbors(u).binary_search(&v).ok().map(|position| self.incident_edges(u)[position])
    }

    /// Whether `u` and `v` are adjacent.
    #[inline]
    pub fn has_edge(&self, u: usize, v: usize) -> bool {
        self.neighbors(u).binary_search(&v).is_ok()
    }

    /// Every triangle once, with its vertices ascending.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> + '_ {
        self.edges.iter().flat_map(move |&(u, v)| {
            self.neighbors(v).iter().filter(move |&&w| w > v && self.has_edge(u, w)).map(move |&w| [u, v, w])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loops_and_repeats_are_dropped_and_neighbors_sorted() {
        let graph = Graph::new(5, [(3, 1), (1, 3), (2, 2), (1, 0), (0, 3), (2, 1)]);
        assert_eq!(graph.edges(), [(0, 1), (0, 3), (1, 2), (1, 3)]);
        assert_eq!(graph.neighbors(1), [0, 2, 3]);
        assert_eq!(graph.edge_between(3, 1), Some(3));
        assert_eq!(graph.degree(4), 0);
        assert_eq!(graph.triangles().collect::<Vec<_>>(), [[0, 1, 3]]);
    }
}
