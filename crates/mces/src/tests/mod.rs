//! The methods from end to end, against enumeration on the graphs as they are given.

mod certificates;
mod distances;
mod weights;

use facetcut_engine::{Budget, Status};
use facetcut_formats::{NamedGraph, Source};
use facetcut_graph::{Graph, generate};
use facetcut_study::{Error, Instance, Problem, ProblemOptions, Purpose, Settings, solve};
use serde_json::json;

use crate::method::{METHODS, Method};
use crate::pair::Labeled;
use crate::testing::{random_graphs, random_weighted_graphs};
use crate::{GraphPair, Mces};

/// The largest gain of a partial mapping that starts with `images`. It knows nothing of padding or kinds.
fn enumerate(graphs @ [g, h]: &[Labeled; 2], images: &mut Vec<Option<usize>>) -> usize {
    let i = images.len();
    if i == g.graph.num_vertices() {
        return 0;
    }
    let alike =
        |side: &Labeled, from: usize| side.vertex_labels[from..].iter().filter(|&&l| l == g.vertex_labels[i]).count();
    let free = h.graph.vertices().filter(|&k| g.vertex_labels[i] == h.vertex_labels[k] && !images.contains(&Some(k)));
    let mut choices: Vec<_> = free.map(Some).collect();
    if choices.len() < alike(g, i) {
        choices.push(None);
    }
    let values = choices.into_iter().map(|image| {
        let keeps = |j: usize| {
            let (e, w) = (g.graph.edge_between(i, j)?, h.graph.edge_between(image?, images[j]?)?);
            (g.edge_labels[e] == h.edge_labels[w]).then_some(g.weights[e].min(h.weights[w]) as usize)
        };
        let kept = (0..i).filter_map(keeps).sum::<usize>();
        images.push(image);
        let rest = enumerate(graphs, images);
        images.pop();
        kept + rest
    });
    values.max().unwrap()
}

fn random_instance(seed: u64, size: usize) -> (GraphPair, f64) {
    let graphs = random_graphs(seed, size);
    let texts = |labels: &[usize]| labels.iter().map(usize::to_string).collect();
    let [first, second] = graphs.each_ref().map(|Labeled { graph, vertex_labels, edge_labels, .. }| {
        NamedGraph::numbered(graph.clone())
            .with_vertex_labels(texts(vertex_labels))
            .with_edge_labels(texts(edge_labels))
    });
    (GraphPair::new("random", first, second), enumerate(&graphs, &mut Vec::new()) as f64)
}

/// Random graphs whose weights are multiples of 0.1, and their optimum.
fn random_weighted_instance(seed: u64, size: usize) -> (GraphPair, f64) {
    let mut graphs = random_weighted_graphs(seed, size);
    let [first, second] = graphs.each_mut().map(|Labeled { graph, vertex_labels, edge_labels, weights }| {
        edge_labels.fill(0);
        NamedGraph::numbered(graph.clone())
            .with_vertex_labels(vertex_labels.iter().map(usize::to_string).collect())
            .with_edge_labels(weights.iter().map(|weight| format!("{}.{}", weight / 10, weight % 10)).collect())
    });
    (GraphPair::weighted("random", first, second).unwrap(), enumerate(&graphs, &mut Vec::new()) as f64 / 10.0)
}

fn plain(first: Graph, second: Graph) -> GraphPair {
    GraphPair::new("plain", NamedGraph::numbered(first), NamedGraph::numbered(second))
}

fn read(files: &[(&str, &str)], options: &ProblemOptions) -> Result<(Box<dyn Instance>, Vec<String>), Error> {
    let sources: Vec<_> = files.iter().map(|&(name, text)| Source::from_text(name, text)).collect();
    assert_eq!(Mces.files_in_first_instance(&sources, options), files.len());
    let parsed = Mces.read(&sources, options)?;
    Ok((parsed.value, parsed.warnings.iter().map(ToString::to_string).collect()))
}

#[test]
fn every_method_agrees_with_enumeration() {
    for seed in 0..60 {
        let (instance, optimum) = random_instance(seed, 7);
        for (entry, method) in METHODS {
            let outcome = solve(&instance, &Settings::new(entry.name)).unwrap();
            assert_eq!(outcome.objective, Some(optimum), "seed {seed}, {}", entry.name);
            assert!(
                outcome.status == Status::Optimal || matches!(method, Method::Anneal),
                "seed {seed}, {}",
                entry.name
            );
        }
    }
}

#[test]
fn every_model_agrees_with_enumeration_without_heuristics() {
    for seed in 100..190 {
        let (instance, optimum) = random_instance(seed, if seed % 5 == 0 { 7 } else { 6 });
        for (entry, method) in METHODS {
            let Method::Model(method) = method else { continue };
            let outcome = instance
                .bare_formulation(method, Purpose::Solve, &Budget::unlimited())
                .unwrap()
                .solve(&Settings::new(entry.name))
                .unwrap();
            let value = instance.evaluate(&outcome.solution.unwrap());
            let expected = (Status::Optimal, Some(optimum), Ok(optimum));
            assert_eq!((outcome.status, outcome.objective, value), expected, "seed {seed}, {}", entry.name);
        }
    }
}

#[test]
fn the_models_and_the_search_agree_on_symmetric_pairs_beyond_enumeration() {
    let graphs = [generate::torus(3, 3), generate::petersen(), generate::wheel(8), generate::hypercube(3)];
    for (first, second) in (0..graphs.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let instance = plain(graphs[first].clone(), graphs[second].clone());
        let optimum = solve(&instance, &Settings::new("search")).unwrap().objective;
        for (entry, method) in METHODS {
            let Method::Model(method) = method else { continue };
            let outcome = instance
                .bare_formulation(method, Purpose::Solve, &Budget::unlimited())
                .unwrap()
                .solve(&Settings::new(entry.name))
                .unwrap();
            assert_eq!(outcome.objective, optimum, "graphs {first} and {second}, {}", entry.name);
        }
    }
}

#[test]
fn the_rows_that_are_left_out_and_the_vertex_covers_do_not_move_the_edge_pair_bound() {
    for seed in 0..30 {
        let (instance, settings) = (random_instance(seed, 6).0, Settings::new("bb").with_cuts("vertex-cover"));
        let [plain, monotone] = [Purpose::Root, Purpose::Audit].map(|purpose| {
            instance.formulate(&settings, purpose).unwrap().configure(&settings).unwrap().solver().root().unwrap()
        });
        assert!((plain.lp_bound.unwrap() - monotone.lp_bound.unwrap()).abs() < 1e-6, "seed {seed}");
        assert!(plain.cuts.is_empty(), "seed {seed}");
    }
}

#[test]
fn cycle_packing_closes_the_papers_figure_6_at_the_root() {
    // A prism on two rows of 8 with a hub on each row has no triangle; the 3 x 6 torus has 6 disjoint ones.
    let rows = (0..8).flat_map(|a| [(16, a), (17, 8 + a), (a, 8 + a), (a, 8 + (a + 1) % 8), (a, 8 + (a + 7) % 8)]);
    let instance = plain(Graph::new(18, rows), generate::torus(3, 6));
    let settings = Settings::new("cb").with_cuts("cycle-packing");
    let root =
        instance.formulate(&settings, Purpose::Root).unwrap().configure(&settings).unwrap().solver().root().unwrap();
    assert!(root.lp_bound.unwrap() > 31.0 && root.bound.unwrap() < 30.0 + 1e-6, "{:?}", (root.lp_bound, root.bound));
}

#[test]
fn a_run_without_time_still_has_a_mapping_and_a_bound() {
    let instance = plain(generate::torus(4, 5), generate::random_edges(20, 40, 1).unwrap());
    for (entry, _) in METHODS {
        let outcome =
            solve(&instance, &Settings::new(entry.name).with_budget(Budget::unlimited().with_time_limit(0.0)));
        let outcome = outcome.unwrap();
        assert_eq!(outcome.status, Status::TimeLimit, "{}", entry.name);
        assert!(outcome.objective.unwrap() < outcome.bound.unwrap(), "{}", entry.name);
    }
}

#[test]
fn graphs_without_edges_or_vertices_have_the_value_0() {
    for (first, second) in [(0, 0), (0, 3), (2, 3)] {
        let instance = plain(Graph::new(first, []), generate::complete(second));
        for (entry, _) in METHODS {
            let outcome = solve(&instance, &Settings::new(entry.name)).unwrap();
            assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(0.0)), "{}", entry.name);
        }
    }
}

#[test]
fn a_pair_that_is_too_large_is_refused_with_a_method_that_takes_it() {
    let instance = plain(generate::star(3000), generate::path(3000));
    for method in ["search", "cb"] {
        let Err(Error::TooLarge(message)) = solve(&instance, &Settings::new(method)) else { panic!("{method} ran") };
        assert!(message.contains("--method auto"));
    }
    let outcome = solve(&plain(generate::cycle(600), generate::cycle(600)), &Settings::default()).unwrap();
    assert_eq!(outcome.objective, Some(600.0));
}

#[test]
fn labels_count_only_if_both_graphs_have_them_and_the_user_is_told() {
    let (chain, ring) =
        (("chain.txt", "a b single\nb c double\n"), ("ring.txt", "p q single\nq r single\nr p single\n"));
    let none = ProblemOptions::default();
    for (files, options, value, warning) in [
        ([chain, ring], none.clone(), 1.0, "must match"),
        ([chain, ("bare.txt", "p q\nq r\n")], none.clone(), 2.0, "are ignored"),
        ([chain, ring], none.with("ignore-labels", ""), 2.0, ""),
    ] {
        let (instance, warnings) = read(&files, &options).unwrap();
        assert_eq!(solve(instance.as_ref(), &Settings::default()).unwrap().objective, Some(value));
        assert_eq!(warnings.concat().is_empty(), warning.is_empty(), "{warnings:?}");
        assert!(warnings.concat().contains(warning));
    }
}

#[test]
fn a_lone_graph_is_refused_and_a_written_pair_is_read_back() {
    let error = read(&[("lone.txt", "a b\nb c\n")], &ProblemOptions::default()).err().unwrap();
    assert!(error.to_string().contains("needs a second file"), "{error}");
    for instance in Mces.small_instances(0).iter().flat_map(|instance| instance.smaller()) {
        let (copy, _) = read(&[("pair.dat", &instance.to_text().unwrap())], &ProblemOptions::default()).unwrap();
        let outcome = solve(instance.as_ref(), &Settings::default()).unwrap();
        assert_eq!(solve(copy.as_ref(), &Settings::default()).unwrap().objective, outcome.objective);
    }
}

#[test]
fn a_solution_is_checked_and_drawn() {
    let labeled =
        |labels: [&str; 3]| NamedGraph::numbered(generate::path(3)).with_vertex_labels(labels.map(Into::into).into());
    let instance = GraphPair::new("molecules", labeled(["C", "C", "O"]), labeled(["N", "C", "C"]));
    let good = json!({"mapping": {"1": "3", "2": "2"}, "common_edges": [["1", "2"]]});
    assert_eq!(instance.evaluate(&good), Ok(1.0));
    let drawing = instance.drawing(&good).unwrap();
    assert_eq!((&drawing[0].marked_edges, &drawing[1].marked_edges), (&vec![0], &vec![1]));
    assert_eq!(drawing[1].texts, ["", "2", "1"]);
    for (bad, cause) in [
        (json!({}), "no object"),
        (json!({"mapping": {"1": 2}}), "not a string"),
        (json!({"mapping": {"4": "2"}}), "first graph has no vertex 4"),
        (json!({"mapping": {"1": "4"}}), "second graph has no vertex 4"),
        (json!({"mapping": {"1": "2", "2": "2"}}), "two vertices"),
        (json!({"mapping": {"3": "1"}}), "another label"),
        (json!({"mapping": {"1": "2"}, "common_edges": [["1", "2"]]}), "common_edges"),
    ] {
        assert!(instance.evaluate(&bad).unwrap_err().contains(cause), "{bad}");
    }
}
