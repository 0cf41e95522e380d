//! The starting heuristic: Algorithm 1 of Sinnl, "Algorithmic expedients for the S-labeling problem".
//!
//! A greedy labeling is improved by exchanging the labels of two vertices. The printed algorithm misprices an exchange
//! between neighbours; the edge that joins them keeps its cost, so it is left out of every sum here.

use std::collections::BinaryHeap;

use facetcut_graph::Graph;
use rand::RngExt;

use crate::{Labeling, Stop};

/// Only a graph larger than this can have its greedy labeling cut short.
const LABELS_BETWEEN_CHECKS: usize = 1 << 15;

/// Gives each label in turn to a vertex with the most uncovered edges. Ties are broken at random.
pub(crate) fn greedy_labeling(graph: &Graph, rng: &mut impl RngExt, stop: Stop) -> Labeling {
    greedy_within_classes(graph, |_| 0, |_| rng.random(), stop)
}

/// Labels the vertices by falling `class`, within a class by the most uncovered edges, and then by falling `tie`.
/// When stopped, it finishes without looking at the degrees again.
pub(crate) fn greedy_within_classes(
    graph: &Graph,
    class: impl Fn(usize) -> u32,
    mut tie: impl FnMut(usize) -> u32,
    stop: Stop,
) -> Labeling {
    let mut degree: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).collect();
    let mut queue: BinaryHeap<_> = graph.vertices().map(|v| (class(v), degree[v], tie(v), v)).collect();
    let mut order = Vec::with_capacity(graph.num_vertices());
    while let Some((class, queued_degree, tie, v)) = queue.pop() {
        if queued_degree > degree[v] {
            queue.push((class, degree[v], tie, v));
        } else {
            order.push(v);
            graph.neighbors(v).iter().for_each(|&w| degree[w] -= 1);
            if order.len() % LABELS_BETWEEN_CHECKS == 0 && stop() {
                break;
            }
        }
    }
    let mut rest = queue.into_vec();
    rest.sort_unstable();
    order.extend(rest.into_iter().rev().map(|(.., v)| v));
    Labeling::from_prefix(graph, order)
}

/// Exchanges the labels of two vertices for as long as that lowers the value.
pub(crate) fn exchange_labels(graph: &Graph, start: &Labeling, stop: Stop) -> Labeling {
    let mut order = start.order();
    let mut labels = start.labels().to_vec();
    let mut improved = true;
    while improved {
        improved = false;
        for label in (1..=order.len()).take_while(|_| !stop()) {
            let v = order[label - 1];
            // A label above what any edge of v pays saves nothing on those edges.
            let dearest_edge = graph.neighbors(v).iter().map(|&w| labels[w].min(label)).max().unwrap_or(0);
            let pays = |&earlier: &usize| {
                let w = order[earlier - 1];
                let between = |x: usize, other: usize| -> usize {
                    let neighbors = graph.neighbors(x).iter().filter(|&&y| y != other);
                    neighbors.map(|&y| labels[y].clamp(earlier, label) - earlier).sum()
                };
                between(v, w) > between(w, v)
            };
            if let Some(earlier) = (1..=dearest_edge.min(label - 1)).find(pays) {
                labels.swap(v, order[earlier - 1]);
                order.swap(label - 1, earlier - 1);
                improved = true;
            }
        }
    }
    Labeling::from_prefix(graph, order)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{NEVER, grid, random_graph, rng};

    #[test]
    fn neighbors_exchange_their_labels() {
        let path = grid(1, 3);
        assert_eq!(exchange_labels(&path, &Labeling::new(&path, vec![1, 2, 3]), NEVER).value(), 2);
        let star = Graph::new(4, [(0, 1), (0, 2), (0, 3)]);
        assert_eq!(exchange_labels(&star, &Labeling::new(&star, vec![3, 1, 2, 4]), NEVER).value(), 3);
    }

    #[test]
    fn no_exchange_improves_the_result() {
        for seed in 0..200 {
            let graph = random_graph(seed, 12);
            let result = exchange_labels(&graph, &Labeling::from_prefix(&graph, []), NEVER);
            for (v, w) in graph.vertices().flat_map(|v| (0..v).map(move |w| (v, w))) {
                let mut labels = result.labels().to_vec();
                labels.swap(v, w);
                assert!(Labeling::new(&graph, labels).value() >= result.value(), "seed {seed}");
            }
        }
    }

    #[test]
    fn each_greedy_label_covers_the_most_edges() {
        for seed in 0..100 {
            let graph = random_graph(seed, 15);
            let labeling = greedy_labeling(&graph, &mut rng(seed), NEVER);
            let order = labeling.order();
            for (done, &v) in order.iter().enumerate() {
                let degree = |x: usize| graph.neighbors(x).iter().filter(|&&y| labeling.labels()[y] > done).count();
                assert!(order[done..].iter().all(|&w| degree(w) <= degree(v)), "seed {seed}");
            }
        }
    }
}
