//! `solve`, `list` and usage.

use facetcut::formats::Source;
use facetcut::problems::Mip;
use facetcut::study::{Problem, ProblemOptions, Purpose, Settings};
use facetcut::{separator, sum};
use serde_json::json;

use crate::{GRID, KNAPSACK, assert_close, run, run_on};

#[test]
fn branch_and_cut_proves_the_papers_optimum() {
    let output = run(&format!("solve slabel {GRID} --method f2vb --seed 3 --json"));
    assert!(output.stderr.contains("incumbent"), "the progress goes to standard error");
    let result = output.json();
    let expected = json!({
        "schema": 1, "problem": "slabel", "instance": "gridgraph3", "method": "f2vb", "seed": 3,
        "status": "optimal", "objective": 30, "bound": 30, "gap": 0,
    });
    expected.as_object().unwrap().iter().for_each(|(field, value)| assert_eq!(&result[field], value, "{field}"));
    assert_eq!(result["solution"]["labels"].as_object().unwrap().len(), 9);
}

#[test]
fn the_text_is_a_short_summary_and_quiet_silences_the_log() {
    let output = run_on("solve mip - --quiet --statistics", KNAPSACK).exits_with(0);
    assert!(output.stdout.starts_with("mip stdin, method auto\nstatus      optimal\nobjective   9\n"), "{output:?}");
    assert!(output.stdout.contains("plug-in") && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn a_problems_own_option_reaches_it_and_no_other() {
    assert_close(&run_on("solve mip - --relax --json", KNAPSACK).json()["objective"], 6.0 + 5.0 * 13.0 / 18.0);
    run(&format!("solve slabel {GRID} --relax")).is_refused_with("slabel has no option 'relax'");
}

#[test]
fn infeasible_is_a_status_with_nulls() {
    let result = run_on("solve mip - --json", "min\n x\nst\n 2 x = 1\ngeneral\n x\nend").json();
    assert_eq!(
        [&result["status"], &result["objective"], &result["solution"]],
        [&json!("infeasible"), &json!(null), &json!(null)]
    );
}

#[test]
fn two_graph_files_are_one_mces_instance() {
    let result = run("solve mces instances/mces/petersen.col instances/mces/petersen.col --json").json();
    assert_eq!(result["objective"], 15);
}

#[test]
fn bad_usage_names_the_alternatives() {
    run(&format!("solve slable {GRID}")).is_refused_with("choices are: slabel, mces");
    run(&format!("solve slabel {GRID} --method f3")).is_refused_with("f2vb");
    run(&format!("solve slabel {GRID} --cuts triangel")).is_refused_with("triangle");
    run(&format!("solve slabel {GRID} --time-limit -1")).is_refused_with("a number of seconds");
    run(&format!("solve slabel {GRID} {GRID}")).is_refused_with("2 instances");
    run("solve slabel").is_refused_with("FILE");
}

#[test]
fn every_listed_problem_describes_itself() {
    let problems = run("list --json").json();
    assert!(problems["problems"].as_array().unwrap().len() >= 3);
    for problem in problems["problems"].as_array().unwrap() {
        let text = run(&format!("list {}", problem["name"].as_str().unwrap())).exits_with(0).stdout;
        assert!(text.contains("\n  auto ") && text.contains("\n  gomory "), "{text}");
    }
}

#[test]
fn tracing_shows_the_engines_phases() {
    assert!(run_on("solve mip - --quiet --trace", KNAPSACK).exits_with(0).stderr.contains("time.busy"));
}

#[test]
fn a_sound_run_keeps_the_solution_it_is_checked_against() {
    let line = format!("solve slabel {GRID} --method f2vb --check-against");
    assert!(run(&format!("{line} tests/samples/result-1.json")).exits_with(0).stderr.contains("no step lost"));
    run_on(&format!("{line} -"), r#"{"solution": {"labels": {"1": 1}}}"#)
        .is_refused_with("stdin: the solution is invalid");
}

#[test]
fn checking_names_the_family_that_loses_the_optimum() {
    let instance = Mip.read(&[Source::from_text("knapsack", KNAPSACK)], &ProblemOptions::default()).unwrap().value;
    let mut settings = Settings::default().with_cuts("wrong");
    settings.check_against = Some(json!({ "values": { "b": 1, "c": 1 } }));
    let wrong = separator("wrong", |point, cuts| {
        cuts.offer(sum(point.model().vars()).at_most(1));
    });

    let formulation = instance.formulate(&settings, Purpose::Solve).unwrap().optional_family("wrong", || wrong);
    let outcome = formulation
        .map_solver(|solver| solver.without_presolve().without_general_heuristics())
        .solve(&settings)
        .unwrap();
    let lost = outcome.lost.expect("the cut loses the optimum");
    assert!(lost.plugin == "wrong" && lost.step.contains("a + b + c <= 1"), "{lost:?}");
}
