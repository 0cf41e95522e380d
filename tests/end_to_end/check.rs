//! `check`, and `solve` with a certificate.

use serde_json::json;

use crate::{GRID, run, run_on, run_with_path};

const CHECK_KNAPSACK: &str = "check mip tests/samples/knapsack.lp --certificate";
const KNAPSACK_PROOF: &str = include_str!("../samples/knapsack.vipr");

#[test]
fn a_vipr_certificate_is_checked_from_a_file_or_a_pipe() {
    let verdict = run(&format!("{CHECK_KNAPSACK} tests/samples/knapsack.vipr --json")).json();
    assert_eq!(json!(["schema", "valid", "objective", "bound"].map(|key| &verdict[key])), json!([1, true, 17, 17]));
    let output = run_on(&format!("{CHECK_KNAPSACK} -"), KNAPSACK_PROOF).exits_with(0);
    assert_eq!(output.stdout, "valid: the optimum of knapsack is 17\n");
}

#[test]
fn a_false_step_is_named_with_its_line() {
    let spoilt = KNAPSACK_PROOF.replace("rnd 1 2 5", "rnd 1 2 10");
    let verdict = run_on(&format!("{CHECK_KNAPSACK} - --json"), spoilt).exits_with(1).printed_json();
    let fields = ["valid", "bound", "line", "step"].map(|key| &verdict[key]);
    assert_eq!(json!(fields), json!([false, null, 18, "derivation 4 (count)"]));
}

#[test]
fn a_certificate_of_another_instance_or_none_at_all_fails() {
    for line in [format!("{CHECK_KNAPSACK} - --relax"), format!("check slabel {GRID} --certificate -")] {
        assert!(run_on(&line, KNAPSACK_PROOF).exits_with(1).stdout.contains("another instance"));
    }
    for text in ["", "{\"schema\": 1}"] {
        assert!(run_on(&format!("{CHECK_KNAPSACK} -"), text).exits_with(1).stdout.contains("expected VER"));
    }
    run(&format!("{CHECK_KNAPSACK} no-such-proof")).is_refused_with("no-such-proof: cannot read it");
    run("check mip - --certificate -").is_refused_with("only once");
}

#[test]
fn the_model_of_a_study_is_found_by_its_variables() {
    let folder = tempfile::tempdir().unwrap();
    let edge = folder.path().join("edge.txt");
    std::fs::write(&edge, "a b\n").unwrap();
    let proof = "VER 1.0 VAR 5 x_1_1 x_1_2 x_2_1 x_2_2 theta_1_2 INT 5 0 1 2 3 4 OBJ min 1 4 1 CON 1 1 low G 1 1 4 1
                 RTP range 1 1 SOL 1 first 3 0 1 3 1 4 1 DER 1 goal G 1 OBJ { lin 1 0 1 } -1";
    let checked =
        |options| crate::Run::of(crate::command(&format!("check slabel --certificate - {options}")).arg(&edge), proof);
    assert_eq!(checked("--json").json()["bound"], 1);
    checked("--method f2").exits_with(1);
}

#[test]
fn a_method_without_proofs_refuses_and_keeps_an_earlier_file() {
    let folder = tempfile::tempdir().unwrap();
    let proof = folder.path().join("proof");
    std::fs::write(&proof, "earlier").unwrap();
    let line = format!("solve slabel {GRID} --method greedy");
    run_with_path(&format!("{line} --certificate"), &proof).is_refused_with("writes no certificate");
    run(&format!("{line} --exact")).is_refused_with("writes no certificate");
    assert_eq!(std::fs::read_to_string(&proof).unwrap(), "earlier");
    run(&format!("solve slabel {GRID} --certificate {GRID}")).is_refused_with("replace an input");
}

#[test]
fn a_labelings_proof_is_written_packed_piped_or_checked_on_the_way() {
    let graph = "instances/slabel/rnd/random50-150-2.txt";
    let folder = tempfile::tempdir().unwrap();
    for name in ["proof", "proof.gz"] {
        let proof = folder.path().join(name);
        run_with_path(&format!("solve slabel {graph} --certificate"), &proof).exits_with(0);
        assert_eq!(std::fs::read(&proof).unwrap().starts_with(b"facetcut-slabel 1"), name == "proof");
        let verdict = run_with_path(&format!("check slabel {graph} --json --certificate"), &proof).json();
        assert!(verdict["objective"] == 1736 && verdict["bound"] == 1736, "{verdict}");
        run_with_path("check slabel instances/slabel/rnd/random50-150-3.txt --certificate", &proof).exits_with(1);
    }
    let piped = run(&format!("solve slabel {GRID} --certificate - --json --quiet")).exits_with(0);
    assert!(piped.stderr.contains("\"objective\":30"), "{piped:?}");
    assert_eq!(run_on(&format!("check slabel {GRID} --certificate - --json"), piped.stdout).json()["bound"], 30);
    assert_eq!(run(&format!("solve slabel {graph} --exact --json")).json()["details"]["certified"], true);
}

#[test]
fn a_labelings_proof_of_schema_1_still_checks() {
    let verdict = run("check slabel tests/samples/bowtie.txt --certificate tests/samples/bowtie-1.proof --json").json();
    assert!(verdict["objective"] == 9 && verdict["bound"] == 9, "{verdict}");
}
