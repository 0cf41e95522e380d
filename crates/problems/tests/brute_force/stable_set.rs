use facetcut_engine::{Budget, Status};
use facetcut_graph::{Graph, generate};
use facetcut_problems::{Clique, StableSet};
use facetcut_study::{Problem, ProblemOptions, Settings, solve};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::json;

use crate::{assert_optimum, assert_stops, assert_too_large, members, read, read_with};

fn dimacs(graph: &Graph, weights: &[f64]) -> String {
    let vertices = weights.iter().zip(1..).map(|(weight, v)| format!("n {v} {weight}\n"));
    let edges = graph.edges().iter().map(|(u, v)| format!("e {} {}\n", u + 1, v + 1));
    format!("p edge {} {}\n{}", graph.num_vertices(), graph.num_edges(), vertices.chain(edges).collect::<String>())
}

fn objective(problem: &dyn Problem, text: &str, method: &str) -> Option<f64> {
    solve(&*read(problem, text), &Settings::new(method)).unwrap().objective
}

#[test]
fn both_problems_agree_with_enumeration() {
    for seed in 0..120 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let n = rng.random_range(1..13);
        let graph = generate::random_with_density(n, rng.random_range(0.0..1.0), seed);
        let weight = |_| if seed % 2 == 0 { 1.0 } else { f64::from(rng.random_range(-4..40)) / 4.0 };
        let weights: Vec<_> = (0..n).map(weight).collect();
        for (problem, wants_edges) in [(&StableSet as &dyn Problem, false), (&Clique, true)] {
            let fits =
                |&set: &u32| members(set).all(|u| members(set).all(|v| u == v || graph.has_edge(u, v) == wants_edges));
            let best = (0..1 << n).filter(fits).map(|set| members(set).map(|v| weights[v]).sum()).fold(0.0, f64::max);
            assert_optimum(problem, &dimacs(&graph, &weights), &ProblemOptions::default(), Some(best));
        }
    }
}

#[test]
fn the_search_and_the_model_agree_beyond_one_word_of_vertices() {
    for seed in 0..4 {
        let (graph, mut rng) = (generate::random_with_density(70, 0.2, seed), Pcg64Mcg::seed_from_u64(seed));
        let weights: Vec<_> = (0..70).map(|_| rng.random_range(1..=1 + 30 * (seed as u32 % 2)).into()).collect();
        let text = dimacs(&graph, &weights);
        for problem in [&StableSet as &dyn Problem, &Clique] {
            assert_eq!(objective(problem, &text, "search"), objective(problem, &text, "mip"), "seed {seed}");
        }
    }
}

#[test]
fn a_clique_hidden_in_a_large_sparse_graph_is_found_without_a_model() {
    let planted = (0..6).flat_map(|u| (0..u).map(move |v| (3000 * u + 1, 3000 * v + 1)));
    let graph = Graph::new(
        20_000,
        generate::random_edges(18_000, 90_000, 1)
            .unwrap()
            .edges()
            .iter()
            .map(|&(u, v)| (u / 2 * 2, v / 2 * 2))
            .chain(planted),
    );
    let text = dimacs(&graph, &[]);
    assert_eq!(objective(&Clique, &text, "auto"), Some(6.0));
    assert_too_large(&*read(&Clique, &text), "mip");
}

#[test]
fn limits_leave_a_true_bound() {
    let instance = read(&Clique, &dimacs(&generate::random_with_density(90, 0.8, 3), &[]));
    let optimum = solve(&*instance, &Settings::default()).unwrap().objective;
    let early = solve(&*instance, &Settings::default().with_budget(Budget::unlimited().with_node_limit(40))).unwrap();
    assert_eq!((early.status, early.nodes), (Status::NodeLimit, 40));
    assert!(early.objective <= optimum && optimum < early.bound);
    ["search", "mip", "local-search"].iter().for_each(|method| assert_stops(&*instance, method));
}

#[test]
fn wrong_solutions_are_named_and_weights_can_be_ignored() {
    let path = dimacs(&generate::path(3), &[1.0, 5.0, 1.0]);
    let fault =
        |problem: &dyn Problem, vertices| read(problem, &path).evaluate(&json!({"vertices": vertices})).unwrap_err();
    assert_eq!(fault(&StableSet, ["1", "2"]), "1 and 2 are adjacent");
    assert_eq!(fault(&Clique, ["1", "3"]), "1 and 3 are not adjacent");
    assert!(fault(&StableSet, ["1", "1"]).contains("twice") && fault(&Clique, ["1", "4"]).contains("no vertex"));
    let unweighted = read_with(&StableSet, &path, &ProblemOptions::default().with("ignore-weights", ""));
    assert_eq!(solve(&*unweighted, &Settings::default()).unwrap().solution, Some(json!({"vertices": ["1", "3"]})));
}
