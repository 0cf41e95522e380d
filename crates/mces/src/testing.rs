//! Small instances and their answers by enumeration.

use facetcut_graph::Graph;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::pair::{Labeled, Pair};

pub(crate) fn unlabeled(graph: Graph) -> Labeled {
    let (n, m) = (graph.num_vertices(), graph.num_edges());
    Labeled { graph, vertex_labels: vec![0; n], edge_labels: vec![0; m], weights: vec![1; m] }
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
        Labeled { vertex_labels, edge_labels: labels(graph.num_edges(), matches!(seed % 6, 4 | 5)), ..unlabeled(graph) }
    })
}

pub(crate) fn random_pair(seed: u64, size: usize) -> Pair {
    let [first, second] = random_graphs(seed, size);
    Pair::new(first, second)
}

/// The same graphs with weights: mostly equal ones, those of bonds, or many different ones and 0, by turns.
pub(crate) fn random_weighted_graphs(seed: u64, size: usize) -> [Labeled; 2] {
    let mut rng = Pcg64::seed_from_u64(!seed);
    let mut graphs = random_graphs(seed, size);
    for weight in graphs.iter_mut().flat_map(|graph| &mut graph.weights) {
        *weight = match seed / 6 % 3 {
            0 => 1 + u32::from(rng.random_bool(0.15)),
            1 => [2, 2, 2, 3, 4, 6][rng.random_range(0..6)],
            _ => rng.random_range(0..40),
        };
    }
    graphs
}

pub(crate) fn random_weighted_pair(seed: u64, size: usize) -> Pair {
    let [first, second] = random_weighted_graphs(seed, size);
    Pair::new(first, second)
}

/// Like a molecule: a tree of mostly one label with a few rings, degrees up to 4, and weights from 2 to 4.
pub(crate) fn random_molecule(rng: &mut Pcg64, size: usize) -> Labeled {
    let (mut edges, mut degrees) = (Vec::new(), vec![0; size]);
    for v in 1..size {
        let parent = if rng.random_bool(0.7) { v - 1 } else { rng.random_range(0..v) };
        let ring = (v >= 5 && rng.random_bool(0.15)).then(|| v - rng.random_range(4..=5));
        for u in ring.into_iter().chain([parent]) {
            if degrees[u] < 4 {
                edges.push((u, v));
                degrees[u] += 1;
                degrees[v] += 1;
            }
        }
    }
    let mut molecule = unlabeled(Graph::new(size, edges));
    molecule.vertex_labels.fill_with(|| [0, 0, 0, 0, 1, 2][rng.random_range(0..6)]);
    molecule.weights.fill_with(|| [2, 2, 2, 3, 3, 4][rng.random_range(0..6)]);
    molecule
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
    for_each_bijection(pair, &mut |images| {
        best = best.max(pair.common_edges(images).map(|(e, w)| pair.gain(e, w)).sum())
    });
    best
}
