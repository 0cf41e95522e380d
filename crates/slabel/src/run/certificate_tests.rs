//! What each phase writes, read by the checker: true proofs hold, and no spoilt one proves anything false.

use facetcut_check::{Certificate, Flaw, Proved};
use facetcut_engine::{Budget, Status};
use facetcut_formats::NamedGraph;
use facetcut_graph::Graph;
use facetcut_graph::generate::{petersen, random_edges};
use facetcut_study::{CertificateSink, Instance, Outcome, Settings, solve};
use rand::RngExt;

use super::phases::{FINAL_STALL, Phases};
use super::record::Record;
use crate::LabelingInstance;
use crate::bounds::linked::Families;
use crate::testing::{complete, cycle, grid, optimum, random_graph, rng, shuffled};

type Phase = fn(&mut Record);

const LEVELS: Phase = |record| Phases::begin(record).separate_levels(u64::MAX);
const LINKED: Phase = |record| Phases::begin(record).link_levels(FINAL_STALL);
const TREE: Phase = |record| Phases::branch_alone(record, Families::strongest());
const TREE_WITHOUT_CUTS: Phase = |record| Phases::branch_alone(record, Families::default());
const SEARCH: Phase = |record| {
    let mut phases = Phases::begin(record);
    phases.separate_levels(5);
    phases.search_prefixes(usize::MAX);
};

fn instance(graph: &Graph) -> LabelingInstance {
    LabelingInstance::new("test", NamedGraph::numbered(graph.clone()))
}

fn with_proof(budget: Budget, run: impl FnOnce(&Settings) -> Outcome) -> (Outcome, String) {
    let (sink, pieces) = CertificateSink::channel();
    let reader = std::thread::spawn(move || pieces.iter().flatten().collect());
    let mut settings = Settings::default().with_budget(budget);
    settings.certificate = Some(sink.clone());
    let outcome = run(&settings);
    sink.close();
    (outcome, String::from_utf8(reader.join().unwrap()).unwrap())
}

fn proof_of(graph: &Graph, budget: Budget, phase: Phase) -> (Outcome, String) {
    let instance = instance(graph);
    with_proof(budget, |settings| {
        let mut record = Record::new(&instance, settings);
        phase(&mut record);
        record.finish()
    })
}

fn check(graph: &Graph, proof: &str) -> Result<Proved, Flaw> {
    instance(graph).check_certificate(&mut Certificate::new(proof.as_bytes())).unwrap()
}

#[track_caller]
fn assert_shows(graph: &Graph, (outcome, proof): &(Outcome, String)) {
    let claimed = Proved::whole(outcome.objective.unwrap() as i128, outcome.bound.unwrap_or(0.0) as i128);
    assert_eq!(check(graph, proof), Ok(claimed), "{graph:?}");
}

#[test]
fn every_phase_proves_its_bound_and_the_exact_ones_reach_the_optimum() {
    let mut written = String::new();
    for graph in (0..25).map(|seed| random_graph(seed, 8)).chain([petersen(), grid(3, 4)]) {
        for (phase, is_exact) in
            [(LEVELS, false), (LINKED, false), (SEARCH, true), (TREE, true), (TREE_WITHOUT_CUTS, true)]
        {
            let run = proof_of(&graph, Budget::unlimited(), phase);
            assert_shows(&graph, &run);
            let (bound, optimum) = (run.0.bound.unwrap_or(0.0), optimum(&graph) as f64);
            assert!(bound <= optimum && (!is_exact || bound == optimum), "{bound} for {optimum} on {graph:?}");
            written += &run.1;
        }
    }
    for word in ["levels", "search", "split gain", "split count", "clique", "cycle"] {
        assert!(written.contains(word), "no proof has a {word}");
    }
}

/// Without other cuts, all that the cycles gain rests on the step `staggered`.
#[test]
fn staggered_cycles_raise_a_checked_bound_and_no_change_to_them_passes_the_optimum() {
    const WITHOUT: Phase = |record| {
        let mut phases = Phases::begin(record);
        phases.families = Families::default();
        phases.link_levels(FINAL_STALL);
    };
    const WITH: Phase = |record| {
        let mut phases = Phases::begin(record);
        phases.families = Families { has_staggered_cycles: true, ..Families::default() };
        phases.link_levels(FINAL_STALL);
    };
    let mut raised = 0;
    for seed in 0..20 {
        let (graph, mut rng) = (random_edges(12, 30, seed).unwrap(), rng(seed));
        let ([without, with], optimum) =
            ([WITHOUT, WITH].map(|phase| proof_of(&graph, Budget::unlimited(), phase)), optimum(&graph));
        assert_shows(&graph, &with);
        assert!(with.0.bound <= Some(optimum as f64), "seed {seed}");
        raised += usize::from(with.0.bound > without.0.bound);

        let steps = with.1[..with.1.find("claim").unwrap()]
            .replace(&format!("bound {optimum} "), &format!("bound {} ", optimum + 1));
        for line in steps.lines().filter(|line| line.starts_with("staggered")) {
            let mut words = Vec::from_iter(line.split(' ').map(str::to_owned));
            let leg = rng.random_range(0..(words.len() - 3) / 2);
            words[3 + 2 * leg] = rng.random_range(1..=graph.max_degree()).to_string();
            let spoilt = format!("{} claim {} {optimum} end", steps.replace(line, &words.join(" ")), optimum + 1);
            assert!(check(&graph, &spoilt).is_err(), "{spoilt}");
        }
    }
    assert!(raised >= 3, "{raised}");
}

#[test]
fn closed_forms_need_no_step() {
    let tree = Graph::new(40, (1..40).map(|v| ((v - 1) / 3, v)));
    for graph in [grid(1, 9), grid(1, 10), cycle(11), complete(30), tree, Graph::new(3, [])] {
        let graph = shuffled(&Graph::new(graph.num_vertices() + 2, graph.edges().iter().copied()), 1);
        let run = with_proof(Budget::unlimited(), |settings| solve(&instance(&graph), settings).unwrap());
        assert_shows(&graph, &run);
        assert!(run.0.status == Status::Optimal && run.1.lines().nth(3).unwrap().starts_with("order"));
    }
}

#[test]
fn trees_narrow_a_wide_gap_step_by_step() {
    let graph = random_edges(30, 110, 4).unwrap();
    let [root, later] =
        [1, 40].map(|nodes| proof_of(&graph, Budget::unlimited().with_node_limit(nodes), TREE_WITHOUT_CUTS));
    assert_shows(&graph, &later);
    assert!(later.1.matches("tree").count() > 2 && root.0.bound < later.0.bound);
}

#[test]
fn a_stopped_run_proves_the_bound_that_it_has() {
    let graph = random_edges(30, 110, 4).unwrap();
    for (phase, nodes) in [(SEARCH, 5), (SEARCH, 60), (TREE_WITHOUT_CUTS, 1), (TREE_WITHOUT_CUTS, 4)] {
        let run = proof_of(&graph, Budget::unlimited().with_node_limit(nodes), phase);
        assert_shows(&graph, &run);
        assert!(run.0.bound < run.0.objective);
    }
    let no_time = Budget::unlimited().with_time_limit(0.0);
    assert_shows(&graph, &with_proof(no_time, |settings| solve(&instance(&graph), settings).unwrap()));
}

/// Each proof is made to claim one more than the optimum, with a worse order. No change may let that through.
#[test]
fn no_spoilt_proof_passes_the_optimum() {
    for (seed, phase) in (0..3).flat_map(|seed| [LEVELS, SEARCH, TREE, TREE_WITHOUT_CUTS].map(|phase| (seed, phase))) {
        let (graph, mut rng) = (random_edges(8, 17, seed).unwrap(), rng(seed));
        let (optimum, proof) = (optimum(&graph), proof_of(&graph, Budget::unlimited(), phase).1);
        let steps = proof[..proof.find("claim").unwrap()]
            .replace(&format!("bound {optimum} "), &format!("bound {} ", optimum + 1))
            .replace(&format!("search {optimum}"), &format!("search {}", optimum + 1));
        let words: Vec<&str> = steps.split_whitespace().collect();
        for _ in 0..100 {
            let (mut words, place) = (words.clone(), rng.random_range(0..words.len()));
            let number = words[place].parse().unwrap_or(1i64);
            let other = [number + 1, number - 1, 2 * number, -number, 0, i64::MAX][rng.random_range(0..6)].to_string();
            words[place] = if rng.random_bool(0.8) { &other } else { words[rng.random_range(0..words.len())] };
            let spoilt = format!("{} claim {} {optimum} end", words.join(" "), optimum + 1);
            assert!(check(&graph, &spoilt).is_err(), "{spoilt}");
        }
    }
}

#[test]
fn a_proof_for_another_graph_shows_nothing_false() {
    for (seed, phase) in (0..10).flat_map(|seed| [LEVELS, SEARCH, TREE].map(|phase| (seed, phase))) {
        let graph = random_edges(8, 17, seed).unwrap();
        let proof = proof_of(&graph, Budget::unlimited(), phase).1;
        assert!(check(&Graph::new(8, graph.edges()[1..].iter().copied()), &proof).is_err());
    }
}
