//! Connected components and induced subgraphs.

use crate::Graph;

impl Graph {
    /// The vertices of each connected component, ascending. Components are ordered by their least vertex.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.num_vertices()];
        let mut components = Vec::new();
        for root in self.vertices() {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            let mut component = vec![root];
            let mut next = 0;
            while let Some(&v) = component.get(next) {
                component.extend(self.neighbors(v).iter().filter(|&&w| !std::mem::replace(&mut seen[w], true)));
                next += 1;
            }
            component.sort_unstable();
            components.push(component);
        }
        components
    }

    /// Whether there is at most one component.
    pub fn is_connected(&self) -> bool {
        self.components().len() <= 1
    }

    /// The subgraph induced by distinct `vertices`, in which `vertices[i]` becomes vertex `i`.
    pub fn induced(&self, vertices: &[usize]) -> Self {
        let mut positions: Vec<_> = vertices.iter().copied().zip(0..).collect();
        positions.sort_unstable();
        let position = |v: &usize| positions.binary_search_by_key(v, |&(v, _)| v).ok().map(|found| positions[found].1);
        let edges =
            positions.iter().flat_map(|&(v, i)| self.neighbors(v).iter().filter_map(position).map(move |j| (i, j)));
        Self::new(vertices.len(), edges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_partition_the_vertices() {
        let graph = Graph::new(6, [(0, 5), (5, 2), (1, 4)]);
        assert_eq!(graph.components(), [vec![0, 2, 5], vec![1, 4], vec![3]]);
        assert!(!graph.is_connected());
        assert_eq!(graph.induced(&[5, 0, 2]), Graph::new(3, [(0, 1), (0, 2)]));
    }
}
