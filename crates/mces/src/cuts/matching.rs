//! The matching inequalities. The edges that go to a matching `M` form a matching, so for any set `S` of vertices
//!
//! ```text
//! (57)  c(E(S), M) <= floor(|S| / 2)
//! ```
//!
//! `S` ranges over the triangles and 5-cycles of the source. The best `M` is a matching of largest weight in the target.
//! It is then made maximal, as a facet needs.

use std::collections::BTreeSet;

use facetcut_engine::{Cuts, sum};
use facetcut_graph::Graph;
use mwmatching::Matching;

use super::{MIN_VIOLATION, Members, NOISE, Routine, Sample};
use crate::cycles::Cycles;
use crate::view::View;

/// The matching algorithm takes integers. Weights are at most 1, so this is fine enough and far from overflow.
const WEIGHT_SCALE: f64 = 1e6;

pub(super) fn prepare(view: View) -> Routine {
    let graph = &view.source().graph;
    let mut vertex_sets = BTreeSet::new();
    for length in [3, 5] {
        let ends = |cycle: &[usize]| cycle.iter().flat_map(|&e| <[usize; 2]>::from(graph.edges()[e])).collect();
        vertex_sets.extend(Cycles::new(graph, length).iter().map::<BTreeSet<usize>, _>(ends));
    }
    let induced = |set: &BTreeSet<usize>| {
        set.iter().flat_map(|&u| set.range(..u).filter_map(move |&v| graph.edge_between(u, v))).collect()
    };
    let subgraphs: Vec<(Vec<usize>, usize)> = vertex_sets.iter().map(|set| (induced(set), set.len() / 2)).collect();
    Box::new(move |sample, cuts| {
        if sample.members == Members::All {
            separate(sample, &subgraphs, cuts);
        }
    })
}

/// Each subgraph is given by its edges and the size of its largest matching.
fn separate(sample: Sample, subgraphs: &[(Vec<usize>, usize)], cuts: &mut Cuts) {
    let (source, target) = (&sample.view.source().graph, &sample.view.target().graph);
    let support =
        |e| (0..target.num_edges()).map(|w| (w, sample.c(e, w))).filter(|&(_, value)| value > NOISE).collect();
    let supports: Vec<Vec<(usize, f64)>> = (0..source.num_edges()).map(support).collect();
    let mut weights = vec![0.0; target.num_edges()];
    for (edges, limit) in subgraphs.iter().take_while(|_| sample.has_time()) {
        weights.fill(0.0);
        edges.iter().flat_map(|&e| &supports[e]).for_each(|&(w, value)| weights[w] += value);
        if let Some(matching) = matching_heavier_than(target, &weights, *limit as f64 + MIN_VIOLATION) {
            let pairs = edges.iter().flat_map(|&e| matching.iter().filter_map(move |&w| sample.view.c(e, w)));
            cuts.offer(sum(pairs).at_most(*limit));
        }
    }
}

/// The edges of a maximal matching of largest weight, if that exceeds the threshold.
fn matching_heavier_than(graph: &Graph, weights: &[f64], threshold: f64) -> Option<Vec<usize>> {
    // Half the heaviest weight at each vertex is a feasible dual, which rules out most subgraphs cheaply.
    let heaviest = |v| graph.incident_edges(v).iter().map(|&w| weights[w]).fold(0.0, f64::max);
    if graph.vertices().map(heaviest).sum::<f64>() / 2.0 <= threshold {
        return None;
    }
    let support = graph.edges().iter().zip(weights).filter(|(_, weight)| **weight > NOISE);
    let mates =
        Matching::new(support.map(|(&(k, l), weight)| (k, l, (weight * WEIGHT_SCALE) as i32)).collect()).solve();
    let optimal = (0..graph.num_edges()).filter(|&w| mates.get(graph.edges()[w].0) == Some(&graph.edges()[w].1));

    let mut covered = vec![false; graph.num_vertices()];
    let mut take = |&w: &usize| {
        let (k, l) = graph.edges()[w];
        let is_free = !covered[k] && !covered[l];
        if is_free {
            (covered[k], covered[l]) = (true, true);
        }
        is_free
    };
    let matching: Vec<_> = optimal.chain(0..graph.num_edges()).filter(&mut take).collect();
    (matching.iter().map(|&w| weights[w]).sum::<f64>() > threshold).then_some(matching)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::testing::random_pair;

    fn heaviest(edges: &[(usize, usize)], weights: &[f64], covered: u32) -> f64 {
        let Some(&(k, l)) = edges.first() else { return 0.0 };
        let (ends, rest) = (1 << k | 1 << l, |covered| heaviest(&edges[1..], &weights[1..], covered));
        rest(covered).max(if covered & ends == 0 { weights[0] + rest(covered | ends) } else { 0.0 })
    }

    #[test]
    fn the_matching_is_as_heavy_as_enumeration_finds() {
        for seed in 0..1000 {
            let (graph, mut rng) = (random_pair(seed, 9).h.graph, Pcg64::seed_from_u64(seed));
            let weights: Vec<f64> = graph.edges().iter().map(|_| f64::from(rng.random_range(0..8)) / 7.0).collect();
            let best = heaviest(graph.edges(), &weights, 0);
            assert!(matching_heavier_than(&graph, &weights, best - 1e-4).is_some(), "seed {seed}");
            assert!(matching_heavier_than(&graph, &weights, best + 1e-4).is_none(), "seed {seed}");
        }
    }
}
