//! What the methods write is accepted by the checker, and what is tampered with is refused.

use std::collections::BTreeSet;

use facetcut_check::{Certificate, Flaw};
use facetcut_study::{CertificateSink, Outcome};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::bounds::Counting;
use crate::relaxation::solve_alone;
use crate::testing::random_molecule;

fn certified(mut settings: Settings, run: impl FnOnce(&Settings) -> Outcome) -> (Outcome, String) {
    let (sink, pieces) = CertificateSink::channel();
    let reader = std::thread::spawn(move || pieces.iter().flatten().collect());
    settings.certificate = Some(sink.clone());
    let outcome = run(&settings);
    sink.close();
    (outcome, String::from_utf8(reader.join().unwrap()).unwrap())
}

/// The objective and the bound.
fn check(instance: &dyn Instance, text: &str) -> Result<(f64, f64), Flaw> {
    let proved = instance.check_certificate(&mut Certificate::new(text.as_bytes())).unwrap()?;
    Ok((proved.objective.unwrap().to_f64(), proved.bound.unwrap().to_f64()))
}

/// Certifies a run, checks it, and returns the certificate.
fn proof(instance: &dyn Instance, settings: Settings) -> String {
    let (outcome, text) = certified(settings, |settings| solve(instance, settings).unwrap());
    assert_eq!(check(instance, &text), Ok((outcome.objective.unwrap(), outcome.bound.unwrap())));
    text
}

/// The same for the tree of the relaxation alone, which starts with a wide gap and so probes. Also returns the optimum.
fn proof_by_relaxation(instance: &GraphPair) -> (f64, String) {
    let alone = |settings: &Settings| instance.run_with(settings, Counting::Degrees, |run| solve_alone(run, |_| {}));
    let (outcome, text) = certified(Settings::default(), alone);
    let optimum = outcome.objective.unwrap();
    assert_eq!(check(instance, &text), Ok((optimum, optimum)));
    (optimum, text)
}

fn molecules(seed: u64, sizes: [usize; 2]) -> GraphPair {
    let mut rng = Pcg64::seed_from_u64(seed);
    let [first, second] = sizes.map(|size| {
        let Labeled { graph, vertex_labels, weights, .. } = random_molecule(&mut rng, size);
        NamedGraph::numbered(graph)
            .with_vertex_labels(vertex_labels.iter().map(usize::to_string).collect())
            .with_edge_labels(weights.iter().map(|&weight| (f64::from(weight) / 2.0).to_string()).collect())
    });
    GraphPair::weighted("molecules", first, second).unwrap()
}

fn with_nodes(limit: u64) -> Settings {
    Settings::default().with_budget(Budget::unlimited().with_node_limit(limit))
}

#[test]
fn finished_and_stopped_runs_are_proved_with_every_step_in_use() {
    let mut instances: Vec<_> = (0..150).map(|seed| random_instance(seed, 7).0).collect();
    instances.extend((0..150).map(|seed| random_weighted_instance(seed, 7).0));
    instances.extend((0..12).map(|seed| molecules(seed, [30, 24 + 2 * seed as usize])));
    instances.extend((0..4).map(|seed| molecules(seed, [30, 30]).with_threshold(20.0).unwrap()));
    let symmetric = [generate::torus(3, 4), generate::petersen(), generate::perfect_tree(3, 2), generate::wheel(11)];
    instances.extend(symmetric.iter().flat_map(|a| symmetric.iter().map(|b| plain(a.clone(), b.clone()))));
    let mut steps = BTreeSet::new();
    let search = Settings::new("search").with_budget(Budget::unlimited().with_node_limit(3000));
    for instance in &instances {
        for settings in [Settings::default(), search.clone(), with_nodes(0), with_nodes(7), with_nodes(140)] {
            steps.extend(proof(instance, settings).lines().map(|line| line.split(' ').next().unwrap().to_owned()));
        }
    }
    for step in ["degrees", "kinds", "hubs", "cycles", "group", "branch", "close", "bound", "split"] {
        assert!(steps.contains(step), "{step}");
    }
}

#[test]
fn wide_graphs_many_kinds_threads_and_odd_names_are_proved() {
    for (n, kinds) in [(0, 1), (50, 1), (100, 150), (140, 3), (600, 1)] {
        let mut rng = Pcg64::seed_from_u64(n as u64);
        let [first, second] = [(); 2].map(|()| {
            let graph = Graph::new(n, (0..2 * n).map(|_| (rng.random_range(0..n), rng.random_range(0..n))));
            let labels = (0..graph.num_edges()).map(|_| rng.random_range(0..kinds).to_string()).collect();
            NamedGraph::new(graph, (0..n).map(|v| format!("{{é \"{v}")).collect()).with_edge_labels(labels)
        });
        let mut settings = with_nodes(300);
        if n > 512 {
            settings.budget = settings.budget.with_time_limit(0.0);
        }
        settings.threads = 2;
        proof(&GraphPair::new("wide", first, second), settings);
    }
}

#[test]
fn no_changed_number_and_no_dropped_line_makes_a_false_bound_pass() {
    let mut instances: Vec<_> = (0..40).map(|seed| random_instance(seed, 7).0).collect();
    instances.extend((0..40).map(|seed| random_weighted_instance(seed, 7).0));
    instances.extend([molecules(1, [24, 28]), plain(generate::petersen(), generate::torus(3, 4))]);
    let mut rng = Pcg64::seed_from_u64(0);
    let by_auto = instances.iter().map(|instance| (instance, proof(instance, Settings::default())));
    let by_relaxation = instances[..40].iter().map(|instance| (instance, proof_by_relaxation(instance).1));
    for (instance, text) in by_auto.chain(by_relaxation.filter(|(_, text)| text.contains("probe")).take(4)) {
        let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
        let gain: i64 = lines.pop().unwrap().split(' ').nth(1).unwrap().parse().unwrap();
        let first_step = lines.iter().rposition(|line| line.starts_with("edge")).unwrap_or(0) + 1;
        // The certificate now claims that its own mapping is impossible, and its targets are lowered to suit.
        for line in &mut lines {
            for step in ["search 1", "search 2", "resume 1", "resume 2", "bound 1", "bound 2"] {
                *line = line.replace(&format!("{step} {}", gain + 1), &format!("{step} {gain}"));
            }
        }
        lines.push(format!("end {gain} {}", gain - 1));
        for _ in 0..40 {
            let (mut changed, position) = (lines.clone(), rng.random_range(first_step..lines.len() - 1));
            let digits: Vec<_> = changed[position].match_indices(char::is_numeric).map(|(index, _)| index).collect();
            if digits.is_empty() || rng.random_bool(0.3) {
                changed.remove(position);
            } else {
                let index = digits[rng.random_range(0..digits.len())];
                changed[position].replace_range(index..=index, &rng.random_range(0..10).to_string());
            }
            assert!(check(instance, &changed.join("\n")).is_err(), "{}", changed.join("\n"));
        }
    }
}

#[test]
fn the_stored_sample_is_the_example_of_the_docs_and_is_valid() {
    let text = include_str!("../../../../tests/samples/triangle-square-1.mces");
    assert!(include_str!("../../../../docs/mces-certificates.md").contains(text));
    assert_eq!(check(&plain(generate::cycle(3), generate::cycle(4)), text), Ok((2.0, 2.0)));
}

#[test]
fn probes_prove_the_optimum_that_enumeration_finds() {
    let mut with_probes = 0;
    for seed in 0..200 {
        let (instance, optimum) = random_instance(seed, 7);
        let (proved, text) = proof_by_relaxation(&instance);
        assert_eq!(proved, optimum, "seed {seed}");
        with_probes += usize::from(text.contains("probe"));
    }
    assert!(with_probes >= 10, "{with_probes}");
}

#[test]
fn a_probe_proves_nothing_below_its_floor() {
    let (text, instance) =
        (include_str!("../../../../tests/samples/paths-2.mces"), plain(generate::path(2), generate::path(3)));
    assert!(include_str!("../../../../docs/mces-certificates.md").contains(text));
    assert_eq!(check(&instance, text), Ok((1.0, 1.0)));
    let cause = |from: &str, to: &str| check(&instance, &text.replace(from, to)).unwrap_err().cause;
    assert!(cause("end 1 1", "end 1 0").contains("only the bound 1"));
    assert!(cause("probe 2", "probe 0").contains("a target from 1"));
    assert!(cause("facetcut-mces 2", "facetcut-mces 1").contains("needs schema 2"));
    assert!(cause("facetcut-mces 2", "facetcut-mces 3").contains("a schema number"));
}

#[test]
fn a_long_search_is_joined_by_the_relaxation() {
    let mut rng = Pcg64::seed_from_u64(1);
    let [first, second] =
        [(); 2].map(|()| Graph::new(40, (0..70).map(|_| (rng.random_range(0..40), rng.random_range(0..40)))));
    let instance = plain(first, second);
    let (outcome, text) = certified(with_nodes(56_000), |settings| solve(&instance, settings).unwrap());
    assert_eq!(check(&instance, &text), Ok((outcome.objective.unwrap(), outcome.bound.unwrap())));
    let search = Settings::new("search").with_budget(Budget::unlimited().with_node_limit(56_000));
    let alone = solve(&instance, &search).unwrap().bound;
    assert!(text.contains("probe") && outcome.bound < alone, "{:?} for {alone:?}", outcome.bound);
}

/// The flaw of a certificate whose last line with this step is replaced.
fn flaw(instance: &GraphPair, text: &str, step: &str, change: impl Fn(Vec<&str>) -> String) -> Flaw {
    let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
    let position = lines.iter().rposition(|line| line.starts_with(step)).unwrap();
    lines[position] = change(lines[position].split(' ').collect());
    check(instance, &lines.join("\n")).unwrap_err()
}

#[test]
fn each_sort_of_fault_in_a_search_is_refused_at_its_step() {
    let instance = plain(generate::cycle(10), generate::petersen());
    let text = proof(&instance, Settings::default());
    let refused = |step: &str, change: &dyn Fn(Vec<&str>) -> String, at: &str, cause: &str| {
        let flaw = flaw(&instance, &text, step, change);
        assert!(flaw.step == at && flaw.cause.contains(cause), "{flaw}");
    };
    let raised = |words: Vec<&str>| format!("close 9{}", words[1]);
    let with_live_node = text.replacen("branch", "close 0,0,0,0,0,0,0,0,0,0\nbranch", 1);
    assert!(check(&instance, &with_live_node).unwrap_err().cause.contains("below the target"));
    refused("close", &|words| raised(words) + ",0", "close", "a price for each free column");
    refused("close", &|_| String::new(), "the end", "prove only the bound 10");
    refused("group", &|words| format!("group {} 1 0 1 2 3 4 5 6 7 9 8", words[1]), "group", "no automorphism");
    refused("branch", &|words| format!("branch {} {} 1 2 {}", words[1], words[2], words[5]), "branch", "is mapped");
    refused("branch", &|words| format!("branch {} {} 2 1 {}", words[1], words[2], words[5]), "branch", "wrong graph");
    refused("resume", &|words| format!("resume {} 9", words[1]), "resume", "a target from 10");
    refused("mapping", &|_| "mapping 0 0 1 2 3 4 5 6 7 8".into(), "the mapping", "same image");
    refused("end", &|_| "end 10 10".into(), "the end", "gains 9");
    refused("edge", &|words| format!("edge {} {} 1 1", words[1], words[2]), "the second graph", "another instance");

    for length in (0..text.len() - 1).step_by(7) {
        assert!(check(&instance, &text[..length]).is_err(), "{length}");
    }
    let other = plain(generate::path(10), generate::petersen());
    assert!(check(&other, &text).unwrap_err().cause.contains("another instance"));
}

#[test]
fn lowered_multipliers_a_negative_price_and_a_dropped_split_are_refused() {
    let proofs = (0..12).map(|seed| molecules(seed, [30, 40])).map(|pair| (proof(&pair, Settings::default()), pair));
    let (text, instance) = proofs.into_iter().find(|(text, _)| text.contains("split")).unwrap();
    let without_multipliers = |words: Vec<&str>| words[..3].join(" ") + &" 0".repeat(words.len() - 3);
    assert!(flaw(&instance, &text, "bound", without_multipliers).cause.contains("do not cover"));
    flaw(&instance, &text, "split", |_| String::new());

    let root = text.lines().find(|line| line.starts_with("bound")).unwrap();
    let mut words: Vec<_> = root.split(' ').collect();
    words[3] = "-1";
    assert!(check(&instance, &text.replace(root, &words.join(" "))).unwrap_err().cause.contains("a price from 0"));
}

#[test]
fn a_cycle_that_is_not_there_and_one_that_is_hidden_are_refused() {
    let triangles = Graph::new(6, [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)]);
    let instance = plain(triangles.clone(), generate::cycle(6));
    let text = proof(&instance, Settings::default());
    assert!(text.contains("cycles") && text.ends_with("end 4 4\n"));
    for (line, cause) in
        [("cycles 1 1 3 2 0 1 2 2 1 0 0", "already taken"), ("cycles 1 1 3 2 0 1 2 2 3 4 0", "missing")]
    {
        assert!(flaw(&instance, &text, "cycles", |_| line.into()).cause.contains(cause));
    }
    let twice = plain(triangles.clone(), triangles);
    let text = proof(&twice, Settings::default()).replace("end 6 6", "end 6 5");
    let hiding = |_: Vec<&str>| "cycles 1 1 3 2 0 1 2 3 4 5 1 0 1".into();
    assert!(flaw(&twice, &text, "degrees", hiding).cause.contains("only the bound 6"));
}
