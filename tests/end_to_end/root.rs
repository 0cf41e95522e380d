//! `root`.

use crate::{KNAPSACK, assert_close, run, run_on};

fn complete_graph() -> String {
    run("generate complete 7").stdout
}

#[test]
fn rounds_lead_from_the_lp_to_the_bound_and_measure_the_gap() {
    let profile = run_on("root mip - --cuts cover --best 9 --json", KNAPSACK).json();
    let lp_bound = 6.0 + 5.0 * 13.0 / 18.0;
    assert_eq!(profile["status"], "complete");
    assert_close(&profile["lp_bound"], lp_bound);
    let (rounds, bound) = (profile["rounds"].as_array().unwrap(), profile["bound"].as_f64().unwrap());
    assert_close(&rounds[0]["bound"], lp_bound);
    assert_close(&rounds[rounds.len() - 1]["bound"], bound);
    assert!((9.0 - 1e-6..lp_bound - 0.1).contains(&bound));
    assert_close(&profile["gap_closed"], (lp_bound - bound) / (lp_bound - 9.0));
    assert_close(&profile["families"][0]["share"], 1.0);
    assert!(profile["families"][0].get("bound_alone").is_none());
}

#[test]
fn without_a_best_value_a_heuristic_gives_one() {
    assert_eq!(run_on("root mip - --cuts cover --json", KNAPSACK).json()["best"], 9);
    assert!(run_on("root mip - --cuts none --best 10", KNAPSACK).exits_with(0).stderr.contains("past the best value"));
}

#[test]
fn an_ablation_agrees_with_separate_runs() {
    let graph = complete_graph();
    let profile = |options: &str| run_on(&format!("root slabel - --method f2 --json {options}"), &graph).json();
    let ablation = profile("--cuts triangle,level-clique,level-cycle --ablate");
    let triangle = ablation["families"].as_array().unwrap().iter().find(|family| family["name"] == "triangle").unwrap();
    assert_eq!(triangle["bound_alone"], profile("--cuts triangle")["bound"]);
    assert_eq!(triangle["bound_without"], profile("--cuts level-clique,level-cycle")["bound"]);
    assert_ne!(triangle["bound_alone"], triangle["bound_without"]);
}

#[test]
fn rounds_and_cuts_are_limited() {
    let line = "root slabel - --method f2 --cuts triangle --rounds 2 --cuts-per-round 3 --json";
    let profile = run_on(line, complete_graph()).json();
    assert_eq!(
        Vec::from_iter(profile["rounds"].as_array().unwrap().iter().map(|round| round["cuts"].clone())),
        [0, 3, 3]
    );
}

#[test]
fn saved_cuts_can_be_typed_into_an_audit() {
    let folder = tempfile::tempdir().unwrap();
    let (cuts, point) = (folder.path().join("cuts.txt"), folder.path().join("point.txt"));
    let mut root = crate::command("root mip - --cuts cover --save-cuts");
    crate::Run::of(root.arg(&cuts).arg("--save-point").arg(&point), KNAPSACK).exits_with(0);
    assert!(
        std::fs::read_to_string(point)
            .unwrap()
            .lines()
            .map(|line| &line[..2])
            .any(|name| ["a\t", "b\t"].contains(&name))
    );

    let cuts = std::fs::read_to_string(cuts).unwrap();
    let [family, _, inequality] = Vec::from_iter(cuts.lines().next().unwrap().split('\t'))[..] else {
        panic!("{cuts}")
    };
    let audit = crate::Run::of(crate::command("audit mip - --json --inequality").arg(inequality), KNAPSACK).json();
    assert!(family == "cover" && audit["inequalities"][0]["validity"] == "valid", "{audit}");
}

#[test]
fn several_instances_give_a_row_each_and_the_means() {
    let files = "instances/slabel/special/gridgraph3.txt instances/slabel/special/gridgraph4.txt";
    let line = format!("root slabel {files} --method f2 --cuts triangle --best 30,96");
    let all = run(&format!("{line} --json")).json();
    let bound = |index: usize| all["profiles"][index]["lp_bound"].as_f64().unwrap();
    assert_close(&all["means"]["lp_bound"], (bound(0) + bound(1)) / 2.0);

    let csv = run(&format!("{line} --csv")).exits_with(0).stdout;
    assert_eq!(
        Vec::from_iter(csv.lines().map(|row| row.split(',').next().unwrap())),
        ["instance", "gridgraph3", "gridgraph4", "mean"]
    );
    assert!(run(&format!("{line} --latex")).stdout.contains("\\hline\nmean & -- & "));
    run(&format!("root slabel {files} --best 30")).is_refused_with("one value for each of the 2 instances");
}
