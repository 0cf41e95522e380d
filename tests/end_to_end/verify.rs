//! `verify`, and the stored form of a result.

use serde_json::{Value, json};

use crate::{GRID, KNAPSACK, run, run_on, run_with_path};

fn sample() -> Value {
    serde_json::from_str(include_str!("../samples/result-1.json")).unwrap()
}

#[test]
fn a_result_of_schema_1_still_verifies_and_keeps_all_its_fields() {
    let verdict = run(&format!("verify slabel {GRID} --result tests/samples/result-1.json --json")).json();
    assert!(verdict["valid"] == true && verdict["objective"] == 30, "{verdict}");

    let fresh = run(&format!("solve slabel {GRID} --method f2vb --json")).json();
    for (field, value) in sample().as_object().unwrap() {
        assert_eq!(std::mem::discriminant(&fresh[field]), std::mem::discriminant(value), "{field}");
    }
}

#[test]
fn each_false_claim_fails_the_check() {
    for (pointer, value, cause) in [
        ("/objective", json!(29), "worth 30, not 29"),
        ("/bound", json!(31), "beats the bound 31"),
        ("/bound", json!(28), "calls 30 optimal"),
        ("/status", json!("infeasible"), "says infeasible"),
        ("/solution/labels/1", json!(10), "the solution is invalid"),
        ("/solution", json!(null), "no solution"),
    ] {
        let mut result = sample();
        *result.pointer_mut(pointer).unwrap() = value;
        let output = run_on(&format!("verify slabel {GRID} --result -"), result.to_string()).exits_with(1);
        assert!(output.stdout.contains(cause), "{output:?}");
    }
}

#[test]
fn what_is_no_result_for_this_problem_is_bad_input() {
    let line = format!("verify slabel {GRID} --result -");
    run_on(&line, "{\n\"solution\": ").is_refused_with("stdin:2: this is no result");
    run_on(&line, r#"{"schema": 2, "solution": {}}"#).is_refused_with("schema 2");
    run_on(&line, r#"{"problem": "mces", "solution": {}}"#).is_refused_with("for mces, not slabel");
}

#[test]
fn the_instance_is_read_with_the_results_options() {
    let folder = tempfile::tempdir().unwrap();
    let (model, result) = (folder.path().join("knapsack.lp"), folder.path().join("result.json"));
    std::fs::write(&model, KNAPSACK).unwrap();
    std::fs::write(&result, run_with_path("solve mip --relax --json", &model).stdout).unwrap();
    let output =
        crate::Run::of(crate::command("verify mip").arg(&model).arg("--result").arg(&result), "").exits_with(0);
    assert!(output.stderr.contains("--relax"), "{output:?}");
}
