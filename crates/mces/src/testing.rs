//! Small instances and their answers by enumeration.

use facetcut_graph::Graph;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::pair::{Labeled, Pair};

pub(crate) fn unlabeled(graph: Graph) -> Labeled {
    Labeled { vertex_labels: vec![0; graph.num_vertices()], edge_labels: vec![0; graph.num_edges()], graph }
}

pub(crate) fn plain_pair(first: &[(usize, usize)], second: &[(usize, usize)]) -> Pair {
    let graph = |edges: &[(usize, usize)]| {
        let size = edges.iter().map(|&(u, v)| u.max(v) + 1).max().unwrap_or(0);
        unlabeled(Graph::new(size, edges.iter().copied()))
    };
    Pair::new(graph(first), graph(second))
}

/// Two graphs of up to `size` vertices. About half are highly symmetric, and the seed decides what is labelled.
pub(crate) fn random_graphs(seed: u64, size: usize) -> [Labeled; 2] {
    let mut rng = Pcg64::seed_from_u64(seed);
    [(); 2].map(|()| {
        let n = if rng.random_bool(0.6) { size } else { rng.random_range(1..=size) };
        let (shape, density, part) = (rng.random_range(0..8), rng.random_range(0.2..0.8), rng.random_range(1..4));
        let adjacent = |&(u, v): &(usize, usize)| match shape {
            0 => [1, part].contains(&(v - u).min(n + u - v)),
            1 => u < part && v >= part,
            2 => u / (part + 1) == v / (part + 1),
            3 => u == (v - 1) / part,
            _ => rng.random_bool(density),
        };
        let graph = Graph::new(n, (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).filter(adjacent));
        let mut labels = |count, on: bool| (0..count).map(|_| usize::from(on && rng.random_bool(0.25))).collect();
        let vertex_labels = labels(n, matches!(seed % 6, 3 | 5));
        Labeled { vertex_labels, edge_labels: labels(graph.num_edges(), matches!(seed % 6, 4 | 5)), graph }
    })
}

pub(crate) fn random_pair(seed: u64, size: usize) -> Pair {
    let [first, second] = random_graphs(seed, size);
    Pair::new(first, second)
}

/// Calls `visit` with every bijection that keeps labels.
pub(crate) fn for_each_bijection(pair: &Pair, visit: &mut impl FnMut(&[usize])) {
    fn extend(pair: &Pair, images: &mut [usize], i: usize, visit: &mut impl FnMut(&[usize])) {
        if i == images.len() {
            return visit(images);
        }
        for other in i..images.len() {
            images.swap(i, other);
            if pair.allows(i, images[i]) {
                extend(pair, images, i + 1, visit);
            }
            images.swap(i, other);
        }
    }
    extend(pair, &mut Vec::from_iter(0..pair.size()), 0, visit);
}

pub(crate) fn optimum(pair: &Pair) -> usize {
    let mut best = 0;
    for_each_bijection(pair, &mut |images| best = best.max(pair.common_edges(images).count()));
    best
}
