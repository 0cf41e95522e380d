//! Small graphs, and their optima by brute force.

use facetcut_graph::Graph;
pub(crate) use facetcut_graph::generate::{complete, cycle, grid};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(crate) const NEVER: crate::Stop = &|| false;

pub(crate) fn rng(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

/// A graph of random density on 1 to `max_vertices` vertices, more often large than small.
pub(crate) fn random_graph(seed: u64, max_vertices: usize) -> Graph {
    let mut rng = rng(seed);
    let n = rng.random_range(1..=max_vertices).max(rng.random_range(1..=max_vertices));
    let density = rng.random_range(0.1..0.95);
    Graph::new(n, complete(n).edges().iter().copied().filter(|_| rng.random_bool(density)))
}

/// The same graph with its vertices renumbered at random.
pub(crate) fn shuffled(graph: &Graph, seed: u64) -> Graph {
    let mut names: Vec<usize> = graph.vertices().collect();
    names.shuffle(&mut rng(seed));
    Graph::new(names.len(), graph.edges().iter().map(|&(v, w)| (names[v], names[w])))
}

/// The number of edges with no end in the bit set `set`.
pub(crate) fn uncovered(graph: &Graph, set: usize) -> u64 {
    graph.edges().iter().filter(|&&(v, w)| (set >> v | set >> w) & 1 == 0).count() as u64
}

/// The optimum, by dynamic programming over all sets of first vertices.
pub(crate) fn optimum(graph: &Graph) -> u64 {
    let mut least = vec![0; 1 << graph.num_vertices()];
    for set in 0..least.len() {
        let before = graph.vertices().filter(|v| set >> v & 1 == 1).map(|v| least[set ^ 1 << v]).min();
        least[set] = before.unwrap_or(0) + uncovered(graph, set);
    }
    least[least.len() - 1]
}

/// For each k from 0 to n, the fewest edges that k vertices leave uncovered.
pub(crate) fn level_optima(graph: &Graph) -> Vec<u64> {
    let mut least = vec![u64::MAX; graph.num_vertices() + 1];
    for set in 0..1usize << graph.num_vertices() {
        let size = set.count_ones() as usize;
        least[size] = least[size].min(uncovered(graph, set));
    }
    least
}
