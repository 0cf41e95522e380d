//! Greedy cliques and colourings of the graph of vertices that must differ.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use facetcut_graph::{CliqueGrower, Graph};
use rustc_hash::FxHashSet;

/// How many vertices, by falling degree, a large clique is grown from: fewer where each may look at many pairs.
const SEEDS: usize = 200;
const SEED_PAIRS: usize = 10_000_000;

pub(crate) fn large_clique(graph: &Graph) -> Vec<usize> {
    let mut seeds: Vec<_> = graph.vertices().collect();
    seeds.sort_by_key(|&v| Reverse(graph.degree(v)));
    let count = (SEED_PAIRS / graph.max_degree().pow(2).max(1)).clamp(1, SEEDS);
    let mut largest = Vec::new();
    for &seed in seeds.iter().take(count) {
        let mut clique = CliqueGrower::at_vertex(graph, seed, |_| 0.0);
        while let Some(next) = clique.best_candidate(|next| graph.degree(next.vertex) as f64) {
            clique.add_vertex(graph, next.vertex, |_| 0.0);
        }
        if clique.members().len() >= largest.len() {
            largest = clique.members().to_vec();
        }
    }
    largest
}

/// Maximal cliques that between them hold every edge. Each grows by the vertex with the most new edges to its first
/// and its last member.
pub(crate) fn clique_cover(graph: &Graph) -> Vec<Vec<usize>> {
    let (mut is_covered, mut cliques) = (vec![false; graph.num_edges()], Vec::new());
    for (seed, &(first, mut last)) in graph.edges().iter().enumerate() {
        if is_covered[seed] {
            continue;
        }
        let novelty = |u, v| f64::from(graph.edge_between(u, v).is_some_and(|edge| !is_covered[edge]));
        let mut clique = CliqueGrower::at_vertex(graph, first, |_| 0.0);
        clique.add_vertex(graph, last, |_| 0.0);
        while let Some(next) = clique.best_candidate(|next| novelty(next.vertex, first) + novelty(next.vertex, last)) {
            last = next.vertex;
            clique.add_vertex(graph, last, |_| 0.0);
        }
        for edge in clique.edges(graph) {
            is_covered[edge] = true;
        }
        cliques.push(clique.members().to_vec());
    }
    cliques
}

/// Brélaz's DSATUR: the vertex that sees the most colours takes the least one that it does not see.
pub(crate) fn greedy_coloring(graph: &Graph) -> Vec<usize> {
    let (mut colors, mut seen) = (vec![None; graph.num_vertices()], vec![FxHashSet::default(); graph.num_vertices()]);
    let mut queue: BinaryHeap<_> = graph.vertices().map(|v| (0, graph.degree(v), v)).collect();
    while let Some((_, _, v)) = queue.pop() {
        if colors[v].is_some() {
            continue;
        }
        colors[v] = (0..=graph.degree(v)).find(|&color| !seen[v].contains(&Some(color)));
        for &w in graph.neighbors(v) {
            if colors[w].is_none() && seen[w].insert(colors[v]) {
                queue.push((seen[w].len(), graph.degree(w), w));
            }
        }
    }
    colors.into_iter().flatten().collect()
}

/// The same partition, with its classes numbered as they first appear in `order`.
pub(crate) fn renumbered(colors: &[usize], order: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut numbers = rustc_hash::FxHashMap::default();
    for v in order {
        let next = numbers.len();
        numbers.entry(colors[v]).or_insert(next);
    }
    colors.iter().map(|color| numbers[color]).collect()
}
