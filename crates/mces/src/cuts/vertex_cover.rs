//! Marenco's vertex-cover inequalities. A kept edge has an end in every vertex cover `U` of H:
//!
//! ```text
//! (8)  x_ij <= y({i,j}, U)
//! ```
//!
//! The most violated one has a cover of least weight. Vertices without weight are free, so each component of the others
//! is covered on its own: by a minimum cut if it is bipartite, by branching if it is small, and otherwise greedily. The
//! cover is then made minimal, as a facet needs.

use facetcut_engine::{Cuts, sum};
use facetcut_graph::{FlowNetwork, Graph};

use super::{MIN_VIOLATION, NOISE, Sample};

/// Branching covers a component of up to this many vertices exactly.
const MAX_BRANCHED: usize = 32;

pub(super) fn separate(sample: Sample, cuts: &mut Cuts) {
    let (view, h) = (sample.view, &sample.view.target().graph);
    let edges = view.source().graph.edges().iter().zip(sample.kept()).enumerate();
    for (e, (&(i, j), kept)) in edges.take_while(|_| sample.has_time()) {
        let weights: Vec<f64> = h.vertices().map(|u| sample.y(i, u) + sample.y(j, u)).collect();
        let cover = light_minimal_cover(h, &weights);
        if kept - cover.iter().map(|&u| weights[u]).sum::<f64>() > MIN_VIOLATION {
            cuts.offer(
                sum(view.kept(e)).at_most(sum(cover.iter().flat_map(|&u| [view.y(i, u), view.y(j, u)]).flatten())),
            );
        }
    }
}

fn light_minimal_cover(graph: &Graph, weights: &[f64]) -> Vec<usize> {
    let mut in_cover = vec![true; graph.num_vertices()];
    let support: Vec<_> = graph.vertices().filter(|&v| weights[v] > NOISE).collect();
    for component in graph.induced(&support).components() {
        let vertices: Vec<_> = component.iter().map(|&v| support[v]).collect();
        let weights: Vec<_> = vertices.iter().map(|&v| weights[v]).collect();
        heaviest_stable_set(&graph.induced(&vertices), &weights)
            .into_iter()
            .for_each(|v| in_cover[vertices[v]] = false);
    }
    // This is also the greedy rule, for a component of which nothing was taken out.
    let worth = |v: usize| weights[v] / (1.0 + graph.neighbors(v).iter().map(|&u| weights[u]).sum::<f64>());
    let mut order: Vec<_> = graph.vertices().map(|v| (worth(v), v)).collect();
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, v) in order {
        in_cover[v] &= graph.neighbors(v).iter().any(|&u| !in_cover[u]);
    }
    graph.vertices().filter(|&v| in_cover[v]).collect()
}

/// The complement of a lightest cover of a connected graph; empty if that is too hard to find.
fn heaviest_stable_set(graph: &Graph, weights: &[f64]) -> Vec<usize> {
    if let Some(is_left) = bipartition(graph) {
        return stable_set_by_cut(graph, weights, &is_left);
    }
    if graph.num_vertices() > MAX_BRANCHED {
        return Vec::new();
    }
    let bits = |vertices: &mut dyn Iterator<Item = usize>| vertices.fold(0, |set, v| set | 1 << v);
    let neighbors: Vec<u32> = graph.vertices().map(|v| bits(&mut graph.neighbors(v).iter().copied())).collect();
    let (_, set) = branch(&neighbors, weights, bits(&mut graph.vertices()));
    graph.vertices().filter(|v| set >> v & 1 == 1).collect()
}

/// The side of each vertex of a connected graph, if it is bipartite.
fn bipartition(graph: &Graph) -> Option<Vec<bool>> {
    let mut sides = vec![None; graph.num_vertices()];
    let mut open = vec![(0, true)];
    while let Some((v, is_left)) = open.pop() {
        match sides[v].replace(is_left) {
            None => open.extend(graph.neighbors(v).iter().map(|&u| (u, !is_left))),
            Some(side) if side != is_left => return None,
            Some(_) => {}
        }
    }
    sides.into_iter().collect()
}

/// With uncuttable arcs from left to right, the arcs of a finite cut stand for the vertices of a cover.
fn stable_set_by_cut(graph: &Graph, weights: &[f64], is_left: &[bool]) -> Vec<usize> {
    let (source, sink) = (graph.num_vertices(), graph.num_vertices() + 1);
    let mut network = FlowNetwork::new(sink + 1);
    for v in graph.vertices() {
        if is_left[v] {
            network.add_arc(source, v, weights[v]);
            graph.neighbors(v).iter().for_each(|&u| network.add_arc(v, u, f64::INFINITY));
        } else {
            network.add_arc(v, sink, weights[v]);
        }
    }
    let reached = network.min_cut(source, sink).side;
    graph.vertices().filter(|v| reached.binary_search(v).is_ok() == is_left[*v]).collect()
}

/// The weight and the members of a heaviest stable set within `free`. Branches on a vertex of largest degree.
fn branch(neighbors: &[u32], weights: &[f64], free: u32) -> (f64, u32) {
    let members = || (0..neighbors.len()).filter(|v| free >> v & 1 == 1);
    let Some(v) = members().max_by_key(|&v| (neighbors[v] & free).count_ones()) else { return (0.0, 0) };
    let around = neighbors[v] & free;
    let (rest, set) = branch(neighbors, weights, free & !around & !(1 << v));
    let with = (rest + weights[v], set | 1 << v);
    if weights[v] >= members().filter(|u| around >> u & 1 == 1).map(|u| weights[u]).sum() {
        return with;
    }
    let without = branch(neighbors, weights, free & !(1 << v));
    if with.0 >= without.0 { with } else { without }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::testing::random_pair;

    fn is_cover(graph: &Graph, contains: impl Fn(usize) -> bool) -> bool {
        graph.edges().iter().all(|&(u, v)| contains(u) || contains(v))
    }

    /// The weight of the cover that is found, which must be minimal.
    fn weight_found(graph: &Graph, weights: &[f64]) -> f64 {
        let cover = light_minimal_cover(graph, weights);
        assert!(is_cover(graph, |v| cover.contains(&v)));
        assert!(cover.iter().all(|&spare| !is_cover(graph, |v| v != spare && cover.contains(&v))));
        cover.iter().map(|&v| weights[v]).sum()
    }

    #[test]
    fn small_graphs_get_a_minimal_cover_of_least_weight() {
        for seed in 0..400 {
            let (graph, mut rng) = (random_pair(seed, 9).h.graph, Pcg64::seed_from_u64(seed));
            let weights: Vec<f64> = graph.vertices().map(|_| f64::from(rng.random_range(0..6))).collect();
            let covers = (0..1u32 << weights.len()).filter(|set| is_cover(&graph, |v| set >> v & 1 == 1));
            let weight = |set: u32| graph.vertices().filter(|v| set >> v & 1 == 1).map(|v| weights[v]).sum();
            assert_eq!(weight_found(&graph, &weights), covers.map(weight).fold(f64::INFINITY, f64::min), "seed {seed}");
        }
    }

    #[test]
    fn a_large_bipartite_graph_gets_its_lighter_side_where_greed_takes_the_other() {
        // The one heavy vertex is the greedy choice for the stable set, and shuts out the whole other side.
        let weights: Vec<f64> = (0..60)
            .map(|v| {
                if v == 0 {
                    10.0
                } else if v < 30 {
                    0.1
                } else {
                    1.0
                }
            })
            .collect();
        assert!((weight_found(&facetcut_graph::generate::complete_bipartite(30, 30), &weights) - 12.9).abs() < 1e-9);
    }

    #[test]
    fn a_large_odd_cycle_gets_a_minimal_cover() {
        assert!(weight_found(&facetcut_graph::generate::cycle(51), &[1.0; 51]) >= 26.0);
    }
}
