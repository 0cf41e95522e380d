//! Greedy cliques and colourings of the graph of vertices that must differ.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use facetcut_graph::Graph;
use rustc_hash::FxHashSet;

/// How many vertices, by falling degree, a large clique is grown from: fewer where each may look at many pairs.
const SEEDS: usize = 200;
const SEED_PAIRS: usize = 10_000_000;

/// Grows a clique until it is maximal, each time by the candidate of highest rank.
fn grow<R: Ord>(graph: &Graph, mut clique: Vec<usize>, rank: impl Fn(usize, &[usize]) -> R) -> Vec<usize> {
    let mut candidates = graph.neighbors(clique[0]).to_vec();
    candidates.retain(|&w| clique[1..].iter().all(|&v| graph.has_edge(v, w)));
    while let Some(&next) = candidates.iter().max_by_key(|&&w| rank(w, &clique)) {
        clique.push(next);
        candidates.retain(|&w| graph.has_edge(next, w));
    }
    clique
}

pub(crate) fn large_clique(graph: &Graph) -> Vec<usize> {
    let mut seeds: Vec<_> = graph.vertices().collect();
    seeds.sort_by_key(|&v| Reverse(graph.degree(v)));
    let count = (SEED_PAIRS / graph.max_degree().pow(2).max(1)).clamp(1, SEEDS);
    let cliques = seeds.into_iter().take(count).map(|v| grow(graph, vec![v], |w, _| graph.degree(w)));
    cliques.max_by_key(Vec::len).unwrap_or_default()
}

/// Maximal cliques that between them hold every edge.
pub(crate) fn clique_cover(graph: &Graph) -> Vec<Vec<usize>> {
    let (mut is_covered, mut cliques) = (vec![false; graph.num_edges()], Vec::new());
    for (edge, &(u, v)) in graph.edges().iter().enumerate() {
        if is_covered[edge] {
            continue;
        }
        let is_new = |u, v| graph.edge_between(u, v).is_some_and(|edge| !is_covered[edge]);
        let clique =
            grow(graph, vec![u, v], |w, clique| is_new(w, u) as u8 + is_new(w, clique[clique.len() - 1]) as u8);
        let edges = clique.iter().flat_map(|&u| clique.iter().filter_map(move |&v| graph.edge_between(u, v)));
        edges.for_each(|edge| is_covered[edge] = true);
        cliques.push(clique);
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
