//! Limits, signals and pipes: each ends a run without losing what it has.

use std::io::{BufRead, BufReader};

use crate::{HARD_GRAPH, command, run};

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
