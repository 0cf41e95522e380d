//! Every method through the problem's own interface, against brute force and the paper's figures.

use facetcut_engine::{Budget, Status, cuts_at, separator, sum};
use facetcut_formats::{NamedGraph, Source};
use facetcut_graph::Graph;
use facetcut_graph::generate::{complete_bipartite, petersen, random_edges, random_regular, random_tree, torus, wheel};
use facetcut_study::{Error, Instance, Outcome, Problem, ProblemOptions, Purpose, Settings, solve};
use serde_json::json;

use crate::formulate::Builder;
use crate::heuristics::greedy::greedy_labeling;
use crate::testing::{NEVER, complete, cycle, grid, optimum, random_graph, rng, shuffled};
use crate::{Labeling, LabelingInstance, SLabeling, Variables};

fn instance(graph: Graph) -> LabelingInstance {
    LabelingInstance::new("test", NamedGraph::numbered(graph))
}

fn solved(graph: &Graph, settings: &Settings) -> Outcome {
    solve(&instance(graph.clone()), settings).unwrap_or_else(|error| panic!("{error} on {graph:?}"))
}

fn root(graph: &Graph, method: &str, cuts: &str) -> (f64, f64) {
    let (instance, settings) = (instance(graph.clone()), Settings::new(method).with_cuts(cuts));
    let formulation = instance.formulate(&settings, Purpose::Root).unwrap();
    let profile = formulation.configure(&settings).unwrap().solver().root().unwrap();
    (profile.lp_bound.unwrap(), profile.bound.unwrap())
}

fn assert_exact(method: &str, graphs: impl Iterator<Item = Graph>) {
    for (seed, graph) in graphs.enumerate() {
        let outcome = solved(&graph, &Settings::new(method));
        let expected = (Status::Optimal, Some(optimum(&graph) as f64));
        assert_eq!((outcome.status, outcome.objective), expected, "{method}, seed {seed}");
    }
}

#[test]
fn the_papers_models_agree_with_brute_force() {
    for method in ["f1", "f1i", "f1ib", "f2", "f2v", "f2vb"] {
        let sparse = (0..4).filter_map(|seed| random_edges(12, 22, seed));
        assert_exact(method, (0..20).map(|seed| random_graph(seed, 8)).chain(sparse));
    }
}

#[test]
fn the_new_methods_agree_with_brute_force() {
    for method in ["auto", "prefix", "gains"] {
        assert_exact(method, (0..60).map(|seed| random_graph(seed, 12)));
    }
}

#[cfg(feature = "cp")]
#[test]
fn constraint_programming_agrees_with_brute_force() {
    assert_exact("cp", (0..40).map(|seed| random_graph(seed, 6)));
}

/// Annealing solves small graphs before the tree begins, so here the tree starts from a poor labeling and without cuts,
/// and is watched for any step that loses the optimum.
#[test]
fn the_trees_find_the_optimum_by_themselves() {
    let symmetric = [petersen(), wheel(7), torus(3, 3), complete(6), cycle(9), complete_bipartite(3, 4), grid(3, 3)];
    let graphs = (0..25).map(|seed| random_graph(seed, 10)).chain(symmetric.iter().map(|graph| shuffled(graph, 3)));
    for (seed, graph) in graphs.enumerate() {
        let (expected, best) = (optimum(&graph) as f64, solved(&graph, &Settings::default()).solution);
        let instance = instance(graph.clone());
        for (cuts, known) in [("none", None), ("all", None), ("all", best)] {
            let mut settings = Settings::default().with_cuts(cuts);
            settings.check_against = known;
            let builder = || Builder::new(&instance, &settings, Purpose::Solve, Labeling::from_prefix(&graph, []));
            for formulation in [builder().gains(), builder().prefix(graph.num_vertices() - 1)] {
                let outcome = formulation.unwrap().solve(&settings).unwrap();
                assert_eq!((outcome.objective, outcome.bound), (Some(expected), Some(expected)), "seed {seed}");
                assert_eq!(instance.evaluate(&outcome.solution.unwrap()), Ok(expected), "seed {seed}");
                assert_eq!(outcome.lost, None, "seed {seed}");
            }
        }
    }
}

#[test]
fn a_prefix_model_with_too_few_levels_is_a_relaxation() {
    let (instance, settings) = (instance(complete(5)), Settings::new("prefix"));
    let builder = Builder::new(&instance, &settings, Purpose::Solve, Labeling::from_prefix(instance.graph(), []));
    assert_eq!(builder.prefix(2).unwrap().solve(&settings).unwrap().bound, Some(10.0 + 6.0 + 3.0));
    assert_eq!(builder.best().value(), 20);
}

#[test]
fn every_heuristic_bound_is_valid() {
    for seed in 0..80 {
        let graph = random_graph(seed, 12);
        for method in ["lagrangian", "dual", "dual-simple", "levels", "anneal"] {
            let bound = solved(&graph, &Settings::new(method)).bound.unwrap();
            assert!(bound <= optimum(&graph) as f64, "{method}, seed {seed}");
        }
    }
}

#[test]
fn the_three_relaxations_are_equally_strong_and_the_gain_model_is_no_weaker() {
    for seed in 0..15 {
        let graph = random_graph(seed, 9);
        let [f1, f1i, f2, prefix, gains] =
            ["f1", "f1i", "f2", "prefix", "gains"].map(|method| root(&graph, method, "none").0);
        assert!([f1, f1i, prefix].iter().all(|lp| (lp - f2).abs() < 1e-6) && gains > f2 - 1e-6, "seed {seed}");
    }
    assert!((root(&grid(3, 3), "f2", "none").0 - 89.0 / 3.0).abs() < 1e-6);
}

#[test]
fn cliques_close_the_complete_graph_that_triangles_leave_open() {
    for method in ["f2", "prefix"] {
        assert!(root(&complete(10), method, "triangle").1 < 150.0);
        assert!((root(&complete(10), method, "level-clique").1 - 165.0).abs() < 1e-6);
    }
}

#[test]
fn no_cut_removes_a_labeling_from_any_model() {
    let mut tested = 0;
    for (seed, method) in (0..12).flat_map(|seed| ["f2", "prefix", "gains"].map(|method| (seed, method))) {
        let instance = instance(random_edges(8, 17, seed).unwrap());
        let settings = Settings::new(method).with_cuts("triangle,level-clique,level-cycle");
        let mut formulation = instance.formulate(&settings, Purpose::Root).unwrap().configure(&settings).unwrap();
        let cuts = formulation.solver().root().unwrap().cuts;
        tested += cuts.len();
        for other in 0..50 {
            let order = greedy_labeling(&shuffled(instance.graph(), other), &mut rng(other), NEVER).order();
            let solution = instance.to_solution(&Labeling::from_prefix(instance.graph(), order));
            let values = formulation.encode(&solution).unwrap();
            assert_eq!(formulation.solver().model().check(&values), Ok(()), "{method}, seed {seed}");
            assert!(cuts.iter().all(|cut| cut.constraint.violation(&values) <= 0.0), "{method}, seed {seed}");
        }
    }
    assert!(tested > 100, "{tested}");
}

#[test]
fn an_integral_point_rounds_to_its_own_labeling() {
    let instance = instance(grid(3, 3));
    let solution = instance.to_solution(&Labeling::from_prefix(instance.graph(), [7, 2, 5, 0, 8, 4]));
    for method in ["f1", "f2", "prefix"] {
        let formulation = instance.formulate(&Settings::new(method), Purpose::Export).unwrap();
        assert_eq!(formulation.decode(&formulation.encode(&solution).unwrap()), solution, "{method}");
    }
}

/// The gains of a star rise if a leaf comes before the centre.
#[test]
fn only_models_that_keep_every_labeling_take_further_rows() {
    let instance = instance(Graph::new(4, [(0, 1), (1, 2), (1, 3)]));
    let rising = instance.to_solution(&Labeling::from_prefix(instance.graph(), [0, 1]));
    for method in ["auto", "f1", "f2", "prefix"] {
        let formulation = instance.formulate(&Settings::new(method), Purpose::Restrict).unwrap();
        assert_eq!(formulation.decode(&formulation.encode(&rising).unwrap()), rising, "{method}");
    }
    let refusal = instance.formulate(&Settings::new("gains"), Purpose::Restrict).err().unwrap();
    assert!(matches!(refusal, Error::Usage(text) if text.contains("gains never rise")));
}

#[test]
fn a_users_terms_mean_the_same_in_both_models() {
    let instance = instance(cycle(4));
    let labeling = Labeling::from_prefix(instance.graph(), [2, 0, 3, 1]);
    for method in ["f2", "prefix"] {
        let mut formulation = instance.formulate(&Settings::new(method), Purpose::Audit).unwrap();
        let values = formulation.encode(&instance.to_solution(&labeling)).unwrap();
        let vars = formulation.variables::<Variables>().unwrap().clone();
        for (item, k) in (0..4).flat_map(|item| (1..=4).map(move |k| (item, k))) {
            let (label, paid) = (labeling.labels()[item], labeling.edge_cost(vars.graph().edges()[item]));
            let terms = [vars.has_label(item, k), vars.chosen(item, k), vars.pays(item, k), vars.uncovered(item, k)];
            assert_eq!(
                terms.map(|term| term.value(&values)),
                [label == k, label <= k, paid == k, paid > k].map(f64::from)
            );
        }
        let mut too_strong = separator("too-strong", |_, cuts| {
            for k in vars.levels() {
                cuts.offer(sum((0..4).map(|e| vars.uncovered(e, k))).at_most(1));
            }
        });
        assert_eq!(cuts_at(&mut too_strong, formulation.solver().model(), &values).len(), 1);
    }
}

#[test]
fn auto_proves_larger_graphs_of_every_kind() {
    let two_grids = grid(5, 5).edges().iter().flat_map(|&(v, w)| [(v, w), (v + 30, w + 30)]).collect::<Vec<_>>();
    assert_eq!(solved(&Graph::new(60, two_grids), &Settings::default()).status, Status::Optimal);
    assert_eq!(solved(&random_regular(100, 3, 1).unwrap(), &Settings::default()).status, Status::Optimal);
    // Optima that the paper proves.
    let published =
        [(grid(11, 11), 6296.0), (random_tree(100, 100), 1692.0), (random_edges(50, 150, 2).unwrap(), 1736.0)];
    for (graph, value) in published {
        let outcome = solved(&graph, &Settings::default());
        assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(value)));
    }
}

#[test]
fn a_stopped_run_has_a_labeling_and_a_valid_bound() {
    let graph = random_edges(50, 150, 2).unwrap();
    for entry in SLabeling.methods() {
        let settings = Settings::new(entry.name).with_budget(Budget::unlimited().with_time_limit(0.0));
        let outcome = solved(&graph, &settings);
        assert_eq!(outcome.status, Status::TimeLimit, "{}", entry.name);
        assert!(outcome.objective >= Some(1736.0) && outcome.bound <= Some(1736.0), "{}", entry.name);
        assert!(entry.name != "auto" || outcome.bound.is_some());
    }
    let outcome = solved(
        &random_edges(50, 200, 4).unwrap(),
        &Settings::default().with_budget(Budget::unlimited().with_node_limit(5)),
    );
    assert_eq!((outcome.status, outcome.nodes), (Status::NodeLimit, 5));
}

#[test]
fn graphs_without_edges_cost_nothing() {
    for (entry, n) in SLabeling.methods().into_iter().flat_map(|entry| [0, 1, 3].map(|n| (entry, n))) {
        assert_eq!(solved(&Graph::new(n, []), &Settings::new(entry.name)).objective, Some(0.0), "{}", entry.name);
    }
}

#[test]
fn a_model_that_is_too_large_is_refused() {
    let instance = instance(grid(60, 60));
    for method in ["f1", "f2vb", "prefix", "gains", "lagrangian"] {
        let settings = Settings::new(method).with_budget(Budget::unlimited().with_memory_limit(20));
        let refusal = solve(&instance, &settings).unwrap_err();
        assert!(matches!(&refusal, Error::TooLarge(text) if text.contains("20 MB") && text.contains("--method auto")));
    }
}

#[test]
fn a_file_is_read_and_its_solutions_are_checked_by_name() {
    let source = Source::from_text("g.txt", "a b\nb c\nx y\n");
    let options = ProblemOptions::default().with("largest-component", "");
    let instance = SLabeling.read(&[source], &options).unwrap().value;
    let best = json!({"labels": {"a": 2, "b": 1, "c": 3}});
    assert_eq!(instance.evaluate(&best), Ok(2.0));
    assert_eq!(instance.drawing(&best).unwrap()[0].marked_vertices, [1]);
    assert_eq!(instance.smaller().len(), 3 + 2);
    for (labels, cause) in [
        (json!({"a": 2, "b": 1}), "c has no label"),
        (json!({"a": 1, "b": 1, "c": 3}), "both have the label 1"),
        (json!({"a": 0, "b": 1, "c": 3}), "from 1 to 3"),
        (json!({"a": 2.5, "b": 1, "c": 3}), "from 1 to 3"),
        (json!({"a": 2, "b": 1, "c": 3, "x": 4}), "the graph has 3"),
    ] {
        assert!(instance.evaluate(&json!({ "labels": labels })).unwrap_err().contains(cause), "{cause}");
    }
}

/// The slack basis leaves some thousands.
#[test]
fn the_first_bases_leave_few_pivots() {
    for (method, most) in [("f2", 200), ("prefix", 600)] {
        let (instance, settings) =
            (instance(random_edges(30, 80, 1).unwrap()), Settings::new(method).with_cuts("none"));
        let mut formulation = instance.formulate(&settings, Purpose::Root).unwrap().configure(&settings).unwrap();
        let pivots = formulation.solver().root().unwrap().rounds[0].lp_iterations;
        assert!(pivots <= most, "{method}: {pivots}");
    }
}

#[test]
fn a_second_thread_does_not_change_the_optimum() {
    let mut settings = Settings::default();
    settings.threads = 2;
    let outcome = solved(&grid(12, 12), &settings);
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(9016.0)));
}

/// The dual heuristic starts it at 135, and the paper's own run ends at 139.21.
#[test]
fn subgradient_steps_raise_the_bound_of_the_complete_graph() {
    let bound = solved(&complete(10), &Settings::new("lagrangian")).root_bound.unwrap();
    assert!((139.21..=165.0).contains(&bound), "{bound}");
}
