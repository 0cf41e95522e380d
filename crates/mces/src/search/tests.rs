use facetcut_engine::Budget;
use facetcut_graph::{Graph, generate};
use facetcut_study::Settings;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::bounds::{Counting, counting_bound};
use crate::pair::{Labeled, Mapping};
use crate::testing::{optimum, random_pair, random_weighted_pair, unlabeled};

/// The status, value, bound and nodes of a search that has no heuristic to help it.
fn search_alone(pair: &Pair, node_limit: u64) -> (Status, usize, usize, u64) {
    let settings = Settings::new("search").with_budget(Budget::unlimited().with_node_limit(node_limit));
    let mut run = Run::new(pair, &settings, counting_bound(pair, Counting::Degrees, None));
    let status = search(&mut run, Between::Nothing);
    assert_eq!(Mapping::new(pair, run.best().images.clone()).value, run.best().value);
    (status, run.best().value, run.bound(), run.tracker.outcome.nodes)
}

fn shuffled(labeled: &Labeled, rng: &mut Pcg64) -> Labeled {
    let mut to: Vec<_> = labeled.graph.vertices().collect();
    to.shuffle(rng);
    let mut copy = unlabeled(Graph::new(to.len(), labeled.graph.edges().iter().map(|&(u, v)| (to[u], to[v]))));
    for (&(u, v), &label) in labeled.graph.edges().iter().zip(&labeled.edge_labels) {
        copy.edge_labels[copy.graph.edge_between(to[u], to[v]).unwrap()] = label;
    }
    copy
}

#[test]
fn each_direction_finds_the_optimum_and_its_bound_holds_at_every_node() {
    for seed in 0..2400 {
        let pair = if seed < 1200 { random_pair(seed, 7) } else { random_weighted_pair(seed, 7) };
        let optimum = optimum(&pair);
        for pair in [pair.reversed(), pair] {
            let (mut tree, mut best) = (new_tree(&pair, [&pair.g, &pair.h].map(Orbits::new), 1), 0);
            tree.restart(1);
            while !tree.is_exhausted() {
                best = tree.advance(1, best, None).found.map_or(best, |mapping| mapping.value);
                assert!(tree.open_bound().max(best) >= optimum, "seed {seed}");
            }
            assert_eq!(best, optimum, "seed {seed}");
        }
    }
}

#[test]
fn threads_find_what_one_tree_finds_and_their_bound_holds_between_slices() {
    for seed in 0..40 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let random = unlabeled(Graph::new(12, (0..30).map(|_| (rng.random_range(0..12), rng.random_range(0..12)))));
        let pair = Pair::new(random, unlabeled(generate::torus(3, 4)));
        let optimum = search_alone(&pair, u64::MAX).1;
        let (mut parallel, mut best) = (new_tree(&pair, [&pair.g, &pair.h].map(Orbits::new), 2 + seed as usize % 3), 0);
        parallel.restart(1);
        while !parallel.is_exhausted() {
            best = parallel.advance(200, best, None).found.map_or(best, |mapping| mapping.value);
            assert!(parallel.open_bound().max(best) >= optimum, "seed {seed}");
        }
        assert_eq!(best, optimum, "seed {seed}");
    }
}

#[test]
fn the_passes_bracket_the_optimum_at_any_node_limit() {
    for seed in 0..150 {
        let pair = if seed < 75 { random_pair(seed, 8) } else { random_weighted_pair(seed, 8) };
        let optimum = optimum(&pair);
        for limit in [0, 1, 5, 30, u64::MAX] {
            let (status, value, bound, nodes) = search_alone(&pair, limit);
            assert!(value <= optimum && optimum <= bound && nodes <= limit, "seed {seed}");
            assert_eq!(status, if value == bound { Status::Optimal } else { Status::NodeLimit }, "seed {seed}");
        }
    }
}

#[test]
fn symmetric_pairs_beyond_enumeration_agree_in_both_directions_and_any_numbering() {
    let graphs = [generate::torus(3, 4), generate::petersen(), generate::perfect_tree(3, 2), generate::wheel(11)];
    let mut rng = Pcg64::seed_from_u64(0);
    for (first, second) in graphs.iter().flat_map(|a| graphs.iter().map(move |b| (a, b))) {
        let (first, second) = (unlabeled(first.clone()), unlabeled(second.clone()));
        let plain = Pair::new(first.clone(), second.clone());
        let mixed = Pair::new(shuffled(&second, &mut rng), shuffled(&first, &mut rng)).reversed();
        assert_eq!(search_alone(&plain, u64::MAX).1, search_alone(&mixed, u64::MAX).1);
    }
}

#[test]
fn a_shuffled_copy_is_found_at_every_width_and_with_more_kinds_than_layers() {
    for (n, kinds) in [(30, 1), (60, 1), (100, 2), (140, 150), (260, 5)] {
        let mut rng = Pcg64::seed_from_u64(n as u64);
        let edges: Vec<_> = (0..2 * n).map(|_| (rng.random_range(0..n), rng.random_range(0..n))).collect();
        let mut graph = unlabeled(Graph::new(n, edges));
        graph.edge_labels.fill_with(|| rng.random_range(0..kinds));
        let pair = Pair::new(shuffled(&graph, &mut rng), graph);
        let (status, value, ..) = search_alone(&pair, 20_000);
        assert_eq!((status, value), (Status::Optimal, pair.g.graph.num_edges()), "{n} vertices");
    }
}

#[test]
fn twins_keep_the_tree_of_two_large_stars_small() {
    // The centres are the first and the last vertex, and one leaf of each has a tail.
    let first = Graph::new(202, (1..=200).map(|leaf| (0, leaf)).chain([(7, 201)]));
    let second = Graph::new(202, (1..=200).map(|leaf| (201, leaf)).chain([(9, 0)]));
    let (status, value, ..) = search_alone(&Pair::new(unlabeled(first), unlabeled(second)), 50);
    assert_eq!((status, value), (Status::Optimal, 201));
}
