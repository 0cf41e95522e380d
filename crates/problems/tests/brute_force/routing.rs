use facetcut_formats::{Cities, write_tsplib};
use facetcut_graph::{Graph, generate};
use facetcut_problems::{SpanningTree, Tsp};
use facetcut_study::{ProblemOptions, Settings, solve};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::json;

use crate::{assert_optimum, assert_stops, assert_too_large, members, permutations, read, read_with};

fn tsplib(cities: &Cities) -> String {
    let mut bytes = Vec::new();
    write_tsplib(cities, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn dimacs(graph: &Graph, lengths: &[f64]) -> String {
    let edges = graph.edges().iter().zip(lengths).map(|((u, v), length)| format!("e {} {} {length}\n", u + 1, v + 1));
    format!("p edge {} {}\n{}", graph.num_vertices(), graph.num_edges(), edges.collect::<String>())
}

fn lengths(count: usize, seed: u64) -> Vec<f64> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    (0..count).map(|_| f64::from(rng.random_range(-4..60)) / 4.0).collect()
}

fn shortest_tour(n: usize, distance: impl Fn(usize, usize) -> Option<f64>) -> Option<f64> {
    let length = |order: &Vec<usize>| {
        let stops = || order.iter().copied().chain([n - 1]);
        stops().zip(stops().cycle().skip(1)).filter(|(u, v)| u != v).map(|(u, v)| distance(u, v)).sum::<Option<f64>>()
    };
    permutations(n - 1).iter().filter_map(length).reduce(f64::min)
}

#[test]
fn tours_agree_with_every_order() {
    for seed in 0..96 {
        let (n, table) = (1 + seed as usize % 8, lengths(64, seed));
        let cities = Cities::complete(n, |u, v| table[if seed % 16 < 8 { 8 * u + v } else { 8 * u.min(v) + u.max(v) }]);
        let best = shortest_tour(n, |u, v| cities.distance(u, v));
        assert_optimum(&Tsp, &tsplib(&cities), &ProblemOptions::default(), best);
    }
}

#[test]
fn tours_in_sparse_graphs_agree_with_every_order() {
    let mut without_tour = 0;
    for seed in 0..80 {
        let graph = generate::random_with_density(2 + seed as usize % 7, 0.6, seed);
        let lengths = lengths(graph.num_edges(), seed);
        let best = shortest_tour(graph.num_vertices(), |u, v| graph.edge_between(u, v).map(|edge| lengths[edge]));
        assert_optimum(&Tsp, &dimacs(&graph, &lengths), &ProblemOptions::default(), best);
        without_tour += usize::from(best.is_none());
    }
    assert!((10..70).contains(&without_tour));
    assert_optimum(&Tsp, &dimacs(&generate::petersen(), &[1.0; 15]), &ProblemOptions::default(), None);
}

#[test]
fn a_fixed_edge_is_in_the_tour_and_in_the_tree() {
    let square = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 0 4\n";
    let crossed = format!("{square}FIXED_EDGES_SECTION\n3 1\n-1");
    assert_optimum(&Tsp, square, &ProblemOptions::default(), Some(14.0));
    assert_optimum(&Tsp, &crossed, &ProblemOptions::default(), Some(16.0));
    assert_optimum(&SpanningTree, &crossed, &ProblemOptions::default(), Some(11.0));

    let (instance, around) = (read(&Tsp, square), json!({"tour": ["1", "2", "3", "4"]}));
    let drawing = instance.drawing(&around).unwrap();
    assert_eq!((drawing[0].marked_edges.len(), drawing[0].positions[2]), (4, (3.0, 4.0)));
    assert!(read(&Tsp, &crossed).evaluate(&around).unwrap_err().contains("fixed edge"));
    assert!(instance.evaluate(&json!({"tour": ["1", "2", "3"]})).unwrap_err().contains("3 of 4"));
}

#[test]
fn trees_agree_with_every_set_of_edges() {
    for seed in 0..150 {
        let n = 1 + seed as usize % 8;
        let graph = generate::random_edges(n, (n * (n - 1) / 2).min(n + seed as usize % 7), seed).unwrap();
        let (lengths, limit) = (lengths(graph.num_edges(), seed), [2, 3, 2, 1, 9][seed as usize % 5]);
        let is_tree = |&set: &u32| {
            let tree = Graph::new(n, members(set).map(|edge| graph.edges()[edge]));
            tree.is_connected() && tree.max_degree() <= limit
        };
        let trees = (0..1 << graph.num_edges()).filter(|set: &u32| set.count_ones() as usize + 1 == n).filter(is_tree);
        let best = trees.map(|set| members(set).map(|edge| lengths[edge]).sum()).reduce(f64::min);
        let options = ProblemOptions::default().with("max-degree", limit.to_string());
        assert_optimum(&SpanningTree, &dimacs(&graph, &lengths), &options, best);
    }
}

#[test]
fn a_tree_of_degree_2_is_a_tour_through_one_more_city() {
    for seed in 0..6 {
        let (n, table) = (22, lengths(22 * 22, seed));
        let distance = |u: usize, v: usize| if u.max(v) == n { 0.0 } else { table[n * u.min(v) + u.max(v)] };
        let path = read_with(
            &SpanningTree,
            &tsplib(&Cities::complete(n, distance)),
            &ProblemOptions::default().with("max-degree", "2"),
        );
        let tour = read(&Tsp, &tsplib(&Cities::complete(n + 1, distance)));
        let [path, tour] = [path, tour].map(|instance| solve(&*instance, &Settings::default()).unwrap().objective);
        assert_eq!(path, tour, "seed {seed}");
    }
}

#[test]
fn limits_are_kept() {
    let on_a_line = |n: usize| {
        let points = (1..=n).map(|city| format!("{city} {} 0\n", city * 7919 % n));
        format!("DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{}", points.collect::<String>())
    };
    assert_too_large(&*read(&Tsp, &on_a_line(20_000)), "auto");
    assert_too_large(&*read(&SpanningTree, &on_a_line(20_000)), "mip");
    let instance = read(&Tsp, &on_a_line(50));
    ["auto", "local-search"].iter().for_each(|method| assert_stops(&*instance, method));
    assert_eq!(solve(&*instance, &Settings::new("local-search")).unwrap().objective, Some(98.0));
}
