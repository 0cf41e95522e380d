//! The bound that needs no work: k vertices cover no more edges than the k largest degrees add up to.

use facetcut_graph::Graph;

/// For each k from 0 to n, a lower bound on the number of edges that k vertices leave uncovered.
pub(crate) fn degree_levels(graph: &Graph) -> Vec<u64> {
    let mut degrees: Vec<u64> = graph.vertices().map(|v| graph.degree(v) as u64).collect();
    degrees.sort_unstable();
    let mut levels = vec![graph.num_edges() as u64];
    for (k, degree) in degrees.into_iter().rev().enumerate() {
        levels.push(levels[k].saturating_sub(degree));
    }
    levels
}

/// The vertices by falling degree, and by their numbers among equals.
pub(crate) struct DegreeOrder {
    pub(crate) vertices: Vec<usize>,
    /// The place of each vertex among them.
    pub(crate) rank: Vec<usize>,
}

impl DegreeOrder {
    pub(crate) fn of(graph: &Graph) -> Self {
        let mut vertices: Vec<usize> = graph.vertices().collect();
        vertices.sort_by_key(|&v| std::cmp::Reverse(graph.degree(v)));
        let mut rank = vec![0; vertices.len()];
        for (place, &v) in vertices.iter().enumerate() {
            rank[v] = place;
        }
        Self { vertices, rank }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid, level_optima, random_graph};

    #[test]
    fn each_level_is_a_lower_bound() {
        assert_eq!(degree_levels(&grid(3, 3))[..5], [12, 8, 5, 2, 0]);
        for seed in 0..100 {
            let graph = random_graph(seed, 10);
            assert!(degree_levels(&graph).into_iter().zip(level_optima(&graph)).all(|(f, u)| f <= u), "seed {seed}");
        }
    }
}
