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
fn a_short_solve_gives_the_best_value_and_says_whether_it_is_proved() {
    for cuts in ["cover", "none"] {
        let profile = run_on(&format!("root mip - --cuts {cuts} --best-time 100 --json"), KNAPSACK).json();
        assert!(profile["best"] == 9 && profile["best_is_proved"] == true, "{profile}");
    }
    let unproved = run_on("root slabel - --method f2 --cuts none --best-time 0", complete_graph()).stdout;
    assert!(unproved.contains("best        56 (not proved)"), "{unproved}");
    assert!(run_on("root mip - --best 9", KNAPSACK).stdout.contains("9 (given)"));
}

#[test]
fn a_bound_past_the_best_value_closes_no_gap() {
    let output = run_on("root mip - --cuts all --best 9.5 --json", KNAPSACK).exits_with(0);
    assert!(output.stderr.contains("no solution's value or a cut is invalid"), "{output:?}");
    assert!(output.printed_json()["gap_closed"].is_null());
    assert!(
        run_on("root mip - --cuts none --best 10", KNAPSACK).stderr.contains("past the best value 10 before any cut")
    );
}

#[test]
fn every_output_says_how_the_rounds_ended() {
    let root = |options: &str| {
        let line = format!("root slabel - --method f2 --cuts triangle,level-clique --best 56 {options}");
        run_on(&line, complete_graph())
    };
    let closure = root("--ablate --json").json();
    assert!(closure["ended_by"] == "no_cuts" && closure["families"][0]["ended_by_alone"] == "no_cuts", "{closure}");
    assert_eq!(root("--cuts-per-round 1 --stall 1 --json").json()["ended_by"], "stall");
    assert_close(&root("--cuts-per-round 1 --json").json()["bound"], closure["bound"].as_f64().unwrap());

    let short = root("--ablate --rounds 1 --json").json();
    assert!(short["status"] == "complete" && short["families"][1]["ended_by_without"] == "rounds", "{short}");
    assert!(root("--rounds 1").stdout.contains("ended by    rounds"));
    assert!(root("--ablate --rounds 1 --csv").stdout.ends_with(",rounds,given,rounds,rounds,rounds,rounds\n"));
    assert!(root("--ablate --rounds 1 --latex").stdout.contains("% + The rounds were used up"));
    root("--stall 0").is_refused_with("1 or more rounds");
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
    // The second grid has no gap, so it counts in no mean.
    let files = [3, 4, 5].map(|n| format!("instances/slabel/special/gridgraph{n}.txt")).join(" ");
    let line = format!("root slabel {files} --method f2 --cuts triangle --best 30,96,242");
    let all = run(&format!("{line} --json")).json();
    let bound = |index: usize| all["profiles"][index]["lp_bound"].as_f64().unwrap();
    assert_close(&all["means"]["lp_bound"], (bound(0) + bound(2)) / 2.0);
    assert!(all["means"]["instances"] == 2 && all["means"]["best"] == 136, "{all}");

    let csv = run(&format!("{line} --csv")).exits_with(0).stdout;
    assert_eq!(
        Vec::from_iter(csv.lines().map(|row| row.split(',').next().unwrap())),
        ["instance", "gridgraph3", "gridgraph4", "gridgraph5", "mean"]
    );
    assert!(run(&format!("{line} --latex")).stdout.contains("\\hline\nmean & -- & "));
    run(&format!("root slabel {files} --best 30")).is_refused_with("one value for each of the 3 instances");
}
