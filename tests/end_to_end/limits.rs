//! Limits, signals and pipes: each ends a run without losing what it has.

use std::io::{BufRead, BufReader};

use crate::{HARD_GRAPH, command, run, run_on, run_with_path};

#[test]
fn a_time_limit_leaves_a_solution_and_a_bound() {
    let result = run(&format!("solve slabel {HARD_GRAPH} --time-limit 0.3 --json")).json();
    assert_eq!(result["status"], "time_limit");
    assert!(result["bound"].as_f64().unwrap() < result["objective"].as_f64().unwrap());
}

#[test]
fn a_limit_before_the_first_lp_leaves_null() {
    let profile = run("root slabel instances/slabel/rnd/random50-200-1.txt --method f2 --time-limit 0 --json").json();
    assert!(profile["status"] == "time_limit" && profile["lp_bound"].is_null(), "{profile}");
}

#[test]
fn a_model_past_the_memory_limit_is_refused_with_advice() {
    run(&format!("solve slabel {HARD_GRAPH} --method f2 --memory-limit 50"))
        .is_refused_with("the memory limit is 50 MB");
}

fn long_path() -> String {
    String::from_iter((0..100_000).map(|v| format!("{v} {}\n", v + 1)))
}

#[test]
fn the_limits_cover_reading() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("path.txt");
    std::fs::write(&path, long_path()).unwrap();
    run_with_path("solve slabel --memory-limit 10", &path)
        .is_refused_with("reading it takes more than the memory limit");
    let result = run_with_path("solve slabel --time-limit 0 --json", &path).json();
    assert!(
        result["status"] == "time_limit" && result["instance"] == "path" && result["solution"].is_null(),
        "{result}"
    );
    run_with_path("export slabel --time-limit 0 --output -", &path).is_refused_with("while this file was read");
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_the_process_is_a_memory_limit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("path.txt");
    std::fs::write(&path, long_path().repeat(20)).unwrap();
    let mut capped = std::process::Command::new("sh");
    capped.args(["-c", "ulimit -v 250000 && exec \"$0\" solve slabel \"$1\"", env!("CARGO_BIN_EXE_facetcut")]);
    let output = capped.arg(&path).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("memory limit"));
}

#[test]
fn a_limit_ends_the_building_of_a_large_model_and_keeps_a_solution() {
    let (cycle, sparse) = (run("generate cycle 400").stdout, run("generate random 250 300").stdout);
    let cities = String::from_iter((1..=400).map(|city| format!("{city} {} {}\n", city % 20, city / 20)));
    let cities = format!("DIMENSION: 400\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{cities}");
    for (task, input) in [
        ("slabel - --method f1", &sparse),
        ("slabel - --method f2", &sparse),
        ("clique - --method mip", &cycle),
        ("tsp -", &cities),
        ("sequencing - --method mip", &"300 1\n5 1 2\n".to_owned()),
    ] {
        let result = run_on(&format!("solve {task} --time-limit 0 --json"), input).json();
        assert!(result["status"] == "time_limit" && result["objective"].is_number(), "{task}: {result}");
        let profile = run_on(&format!("root {task} --time-limit 0 --json"), input).json();
        assert!(profile["ended_by"] == "time_limit" && profile["bound"].is_null(), "{task}: {profile}");
        run_on(&format!("export {task} --time-limit 0 --output -"), input).is_refused_with("the time limit ended");
    }
}

#[test]
fn a_writing_that_is_cut_off_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grid.col");
    run_with_path("generate grid 700 --time-limit 0 --output", &path).is_refused_with("the time limit ended");
    assert!(!path.exists());
}

#[cfg(unix)]
#[test]
fn ctrl_c_and_termination_print_the_best_so_far() {
    for signal in ["INT", "TERM"] {
        let mut child = command(&format!("solve slabel {HARD_GRAPH} --json --time-limit 120")).spawn().unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap());
        log.read_line(&mut String::new()).unwrap();
        let kill = format!("kill -{signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());

        let output = child.wait_with_output().unwrap();
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(130));
        assert!(result["status"] == "interrupted" && result["solution"].is_object() && result["bound"].is_number());
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = command("generate grid 300").spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
