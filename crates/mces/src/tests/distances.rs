//! [`WeightedGraph`], against enumeration and against the other methods.

use facetcut_graph::Assignment;
use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::*;
use crate::WeightedGraph;
use crate::bounds::{Counting, counting_bound};
use crate::pair::Pair;
use crate::run::Run;
use crate::search::{Between, search};
use crate::testing::random_molecule;

fn prepared(labeled: &Labeled) -> WeightedGraph {
    let edges = labeled.graph.edges().iter().zip(&labeled.weights).map(|(&(u, v), &weight)| (v, u, weight));
    WeightedGraph::new(labeled.vertex_labels.clone(), &edges.rev().collect::<Vec<_>>()).unwrap()
}

fn total(graphs: &[Labeled; 2]) -> u64 {
    graphs.iter().flat_map(|graph| &graph.weights).map(|&weight| u64::from(weight)).sum()
}

/// The cost of a partial mapping, from the definition.
fn cost(graphs @ [g, h]: &[Labeled; 2], mapping: &[(usize, usize)]) -> u64 {
    let mut cost = total(graphs);
    for (position, &(i, k)) in mapping.iter().enumerate() {
        assert_eq!(g.vertex_labels[i], h.vertex_labels[k]);
        for &(j, l) in &mapping[..position] {
            assert!(i != j && k != l);
            if let (Some(e), Some(w)) = (g.graph.edge_between(i, j), h.graph.edge_between(k, l)) {
                cost -= u64::from(g.weights[e] + h.weights[w] - g.weights[e].abs_diff(h.weights[w]));
            }
        }
    }
    cost
}

#[test]
fn distances_agree_with_enumeration_at_every_threshold() {
    for seed in 0..300 {
        let mut graphs = random_weighted_graphs(seed, 7);
        for graph in &mut graphs {
            graph.edge_labels.fill(0);
            graph.weights.iter_mut().for_each(|weight| *weight *= 1 + seed as u32 % 3);
        }
        let expected = total(&graphs) - 2 * enumerate(&graphs, &mut Vec::new()) as u64;
        let [first, second] = graphs.each_ref().map(prepared);
        for threshold in [None, Some(0), Some(expected.saturating_sub(1)), Some(expected), Some(expected + 5)] {
            let found = first.distance(&second, threshold, &Budget::unlimited());
            assert!(found.neighborhood_bound <= found.lower && found.lower <= expected, "seed {seed}");
            assert_eq!(cost(&graphs, &found.mapping), found.upper, "seed {seed}");
            match threshold {
                Some(threshold) if threshold < expected => assert!(found.lower > threshold, "seed {seed}"),
                _ => assert_eq!(found.exact(), Some(expected), "seed {seed}"),
            }
        }
    }
}

#[test]
fn the_neighborhood_bound_is_that_of_one_plain_assignment() {
    for seed in 0..200 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let graphs = [18, 5 + seed as usize % 20].map(|size| random_molecule(&mut rng, size));
        let pair = Pair::new(graphs[0].clone(), graphs[1].clone());
        let n = pair.size();
        let reaching = |side: &crate::pair::Side, vertex: usize, label: usize, level: u32| {
            side.star(vertex)
                .filter(|&(other, edge)| side.labels[other] == label && side.weights[edge] >= level)
                .count()
        };
        let difference = |i: usize, k: usize| {
            let all = (0..3).flat_map(|label| (1..=4).map(move |level| (label, level)));
            let each = all
                .map(|(label, level)| reaching(&pair.g, i, label, level).abs_diff(reaching(&pair.h, k, label, level)));
            if pair.allows(i, k) { each.sum::<usize>() as f64 / 2.0 } else { f64::INFINITY }
        };
        let costs: Vec<_> = (0..n * n).map(|cell| difference(cell / n, cell % n)).collect();
        let found = prepared(&graphs[0]).distance(&prepared(&graphs[1]), Some(0), &Budget::unlimited());
        assert_eq!(Ok(found.neighborhood_bound as f64), Assignment::new(n, n).minimize(&costs), "seed {seed}");
    }
}

#[test]
fn the_relaxation_agrees_with_the_search_beyond_enumeration_and_saves_most_nodes() {
    let (settings, mut nodes) = (Settings::default(), [0, 0]);
    for seed in 0..15 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let graphs = [26, 30].map(|size| random_molecule(&mut rng, size));
        let found = prepared(&graphs[0]).distance(&prepared(&graphs[1]), None, &Budget::unlimited());
        let pair = Pair::new(graphs[0].clone(), graphs[1].clone());
        let mut run = Run::new(&pair, &settings, counting_bound(&pair, Counting::Degrees, None));
        assert_eq!(search(&mut run, Between::Nothing), Status::Optimal);
        assert_eq!(found.exact(), Some(total(&graphs) - 2 * run.bound() as u64), "seed {seed}");
        nodes = [nodes[0] + found.nodes, nodes[1] + run.tracker.outcome.nodes];
    }
    assert!(3 * nodes[0] < nodes[1], "{nodes:?}");
}

#[test]
fn a_stopped_or_oversized_comparison_has_true_bounds() {
    let mut rng = Pcg64::seed_from_u64(0);
    for size in [40, 520] {
        let graphs = [size, size].map(|size| random_molecule(&mut rng, size));
        let found =
            prepared(&graphs[0]).distance(&prepared(&graphs[1]), None, &Budget::unlimited().with_time_limit(0.0));
        assert!(found.lower < found.upper && cost(&graphs, &found.mapping) == found.upper);
    }
}

#[test]
fn loops_repeats_and_strange_ends_are_refused() {
    for edges in [&[(0, 0, 1)][..], &[(0, 1, 1), (1, 0, 2)], &[(0, 2, 1)]] {
        assert!(WeightedGraph::new(vec![6, 6], edges).is_err());
    }
}
