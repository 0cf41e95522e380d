//! Labelings and their value.
//!
//! A labeling numbers the vertices from 1 to n, and each edge costs the smaller label of its ends. The *gain* of a
//! vertex is the number of its neighbours with a larger label, so the value is also the sum of label times gain.

use facetcut_graph::Graph;

/// An order of a graph's vertices, with its value on that graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Labeling {
    labels: Vec<usize>,
    value: u64,
}

impl Labeling {
    /// Labels the distinct vertices of `prefix` in turn, and then the others by their numbers.
    pub(crate) fn from_prefix(graph: &Graph, prefix: impl IntoIterator<Item = usize>) -> Self {
        let mut labels = vec![0; graph.num_vertices()];
        let mut used = 0;
        for v in prefix.into_iter().chain(graph.vertices()) {
            if labels[v] == 0 {
                used += 1;
                labels[v] = used;
            }
        }
        Self::new(graph, labels)
    }

    /// Labels the vertices by falling `score`.
    pub(crate) fn by_falling_score(graph: &Graph, score: &[f64]) -> Self {
        let mut order: Vec<usize> = graph.vertices().collect();
        order.sort_by(|&v, &w| score[w].total_cmp(&score[v]));
        Self::from_prefix(graph, order)
    }

    /// Gives vertex `v` the label `labels[v]`. Each of 1 to n must occur once.
    pub(crate) fn new(graph: &Graph, labels: Vec<usize>) -> Self {
        let value = graph.edges().iter().map(|&(v, w)| labels[v].min(labels[w]) as u64).sum();
        Self { labels, value }
    }

    /// The label of each vertex, from 1.
    pub(crate) fn labels(&self) -> &[usize] {
        &self.labels
    }

    /// The sum over the edges of the smaller label of their ends.
    pub(crate) fn value(&self) -> u64 {
        self.value
    }

    /// The vertices by rising label.
    pub(crate) fn order(&self) -> Vec<usize> {
        let mut order = vec![0; self.labels.len()];
        for (v, &label) in self.labels.iter().enumerate() {
            order[label - 1] = v;
        }
        order
    }

    /// What the edge between two vertices costs.
    pub(crate) fn edge_cost(&self, (v, w): (usize, usize)) -> usize {
        self.labels[v].min(self.labels[w])
    }

    /// The largest label that any edge pays.
    pub(crate) fn last_useful_label(&self, graph: &Graph) -> usize {
        graph.edges().iter().map(|&edge| self.edge_cost(edge)).max().unwrap_or(0)
    }

    /// For each k from 0 to n, the number of edges with no end among the first k vertices.
    pub(crate) fn uncovered(&self, graph: &Graph) -> Vec<u64> {
        let mut uncovered = vec![0; self.labels.len() + 1];
        graph.edges().iter().for_each(|&edge| uncovered[self.edge_cost(edge) - 1] += 1);
        (0..self.labels.len()).rev().for_each(|k| uncovered[k] += uncovered[k + 1]);
        uncovered
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::grid;

    #[test]
    fn the_labeling_of_the_papers_first_figure_is_worth_30() {
        let graph = grid(3, 3);
        let labeling = Labeling::new(&graph, vec![5, 1, 6, 2, 7, 3, 8, 4, 9]);
        assert_eq!(labeling.value(), 30);
        assert_eq!(labeling.last_useful_label(&graph), 4);
        assert_eq!(labeling.uncovered(&graph)[..5], [12, 9, 6, 3, 0]);
        assert_eq!(labeling, Labeling::from_prefix(&graph, [1, 3, 5, 7]));
    }
}
