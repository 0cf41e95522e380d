//! The gap, the cutoff, the start and the engine's settings mean the same under every method.

use crate::{GRID, HARD_GRAPH, KNAPSACK, run, run_on, run_with_path};

#[test]
fn a_gap_stops_branch_and_cut_and_a_method_without_it() {
    for (graph, method, gap) in [("instances/slabel/rnd/random50-150-2.txt", "f2", 0.2), (HARD_GRAPH, "auto", 0.5)] {
        let result = run(&format!("solve slabel {graph} --method {method} --gap {gap} --json")).json();
        assert_eq!(result["status"], "gap_limit", "{method}");
        assert!((1e-9..=gap).contains(&result["gap"].as_f64().unwrap()), "{method}");
    }
    run(&format!("solve slabel {GRID} --gap -1")).is_refused_with("the gap must be 0 or more");
}

#[test]
fn a_cutoff_asks_for_strictly_better_solutions() {
    for method in ["auto", "f2vb"] {
        let solve = |cutoff| run(&format!("solve slabel {GRID} --method {method} --cutoff {cutoff} --json")).json();
        let (none, some) = (solve(30), solve(31));
        assert!(none["status"] == "infeasible" && none["bound"] == 30.0 && none["solution"].is_null(), "{none}");
        assert!(some["status"] == "optimal" && some["objective"] == 30.0, "{some}");
    }
}

#[test]
fn a_run_that_is_stopped_at_once_keeps_its_start() {
    let folder = tempfile::tempdir().unwrap();
    let (path, graph) = (folder.path().join("best.json"), "instances/slabel/rnd/random50-100-4.txt");
    std::fs::write(&path, run(&format!("solve slabel {graph} --json")).stdout).unwrap();
    for method in ["f2", "greedy"] {
        let line = format!("solve slabel {graph} --method {method} --node-limit 0 --json --start");
        assert_eq!(run_with_path(&line, &path).json()["objective"], 1039.0, "{method}");
    }
    run_with_path(&format!("solve slabel {GRID} --start"), &path).is_refused_with("best.json");
}

#[test]
fn settings_are_listed_applied_and_checked() {
    let ran = |options: &str, part: &str| {
        let result = run_on(&format!("solve mip - --json {options}"), KNAPSACK).json();
        assert_eq!(result["objective"], 9.0);
        result["plugins"].as_array().unwrap().iter().any(|plugin| plugin["name"] == part)
    };
    assert!(ran("", "presolve") && !ran("--no-presolve --set conflicts=off --set reliability=0", "presolve"));
    assert!(run("list settings").stdout.contains("presolve.probing=on"));
    run_on("solve mip - --set conflicts", KNAPSACK).is_refused_with("--set takes NAME=VALUE");
    run_on("solve mip - --set conflicts=maybe --set reliability=0", KNAPSACK).is_refused_with("takes on or off");
    assert!(
        run(&format!("solve slabel {GRID} --method greedy --set conflicts=off"))
            .stderr
            .contains("no setting had an effect")
    );
}
