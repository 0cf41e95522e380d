//! `check`, and `solve` with a certificate.

use serde_json::{Value, json};

use crate::{GRID, KNAPSACK, run, run_on, run_with_path};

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
        assert_eq!(std::fs::read(&proof).unwrap().starts_with(b"facetcut-slabel "), name == "proof");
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

/// Solves with a certificate in a pipe, and returns the result and the verdict.
fn solved_and_checked(instance: &str, options: &str) -> (Value, Value) {
    let solved = run(&format!("solve {instance} {options} --certificate - --json --quiet")).exits_with(0);
    assert!(solved.stdout.contains("VER 1.0\n"), "{solved:?}");
    let verdict = run_on(&format!("check {instance} --certificate - --json"), &solved.stdout).json();
    (serde_json::from_str(&solved.stderr).unwrap(), verdict)
}

#[test]
fn a_program_and_its_relaxation_are_certified_on_the_files_decimals() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("knapsack.lp");
    std::fs::write(&file, KNAPSACK).unwrap();
    for (options, optimum) in [("", "9"), ("--relax", "173/18")] {
        let (result, verdict) = solved_and_checked(&format!("mip {} {options}", file.display()), "");
        assert_eq!(result["status"], "optimal");
        assert!(verdict["exact_objective"] == optimum && verdict["exact_bound"] == optimum, "{verdict}");
    }
    let infeasible = run_on("solve mip - --exact --json", KNAPSACK.replace("Binary", " a + b >= 2\nBinary")).json();
    assert!(infeasible["status"] == "infeasible" && infeasible["details"]["certified"] == true, "{infeasible}");
    run_on("solve mip - --exact", "Maximize\n x\nSubject To\n x - y <= 1\nEnd\n").is_refused_with("unbounded");
}

#[test]
fn each_model_of_the_studies_proves_what_their_own_proofs_do() {
    let labelings = ("slabel instances/mces/petersen.col", "f1 f1i f1ib f2 f2v f2vb prefix gains");
    for (instance, methods) in [labelings, ("mces instances/mces/random8-10-14.dat", "bb cb bc marenco")] {
        let optimum = &run(&format!("solve {instance} --exact --json")).json()["objective"];
        for method in methods.split(' ') {
            let (result, verdict) = solved_and_checked(instance, &format!("--method {method}"));
            assert_eq!([&result["objective"], &verdict["objective"], &verdict["bound"]], [optimum; 3], "{method}");
            assert_eq!(verdict["lazy_rows"], 0, "{method}");
        }
    }
}

#[test]
fn a_stopped_run_certifies_the_bound_of_its_cuts() {
    let instance = "slabel instances/slabel/rnd/random50-100-4.txt";
    let (result, verdict) = solved_and_checked(&format!("{instance} --method f2v"), "--node-limit 1");
    assert!(result["status"] == "node_limit" && result["bound"] == verdict["bound"], "{result} {verdict}");
    assert!(verdict["bound"].as_f64() > result["lp_bound"].as_f64().map(f64::ceil), "{result} {verdict}");
}

#[test]
fn a_tours_proof_names_the_lazy_rows_that_it_rests_on() {
    let folder = tempfile::tempdir().unwrap();
    let (file, proof) = (folder.path().join("prism.txt"), folder.path().join("proof"));
    // Two short triangles, and three long edges between them, of which a tour needs two.
    std::fs::write(&file, "a b 1\nb c 1\na c 1\nd e 1\ne f 1\nd f 1\na d 5\nb e 5\nc f 5\n").unwrap();
    run_with_path(&format!("solve tsp {} --certificate", file.display()), &proof).exits_with(0);
    let checked = |option| run_with_path(&format!("check tsp {} {option} --certificate", file.display()), &proof);
    assert!(checked("").exits_with(1).stdout.contains("it rests on lazy rows"));
    let details = &run_with_path("solve tsp --exact --json", &file).json()["details"];
    assert!(details["certified"] == true && details["lazy_rows"].as_u64() > Some(0), "{details}");
    let verdict = checked("--trust-lazy-rows").exits_with(0).stdout;
    assert!(verdict.starts_with("valid if its ") && verdict.ends_with("the optimum of prism is 14\n"), "{verdict}");
}

#[test]
fn a_proof_about_a_model_with_another_objective_says_nothing_of_the_problem() {
    let folder = tempfile::tempdir().unwrap();
    let (instance, model) = ("coloring instances/mces/petersen.col --colors 3", folder.path().join("model.mps"));
    run_with_path(&format!("export {instance} --output"), &model).exits_with(0);
    let proof = run_with_path("solve mip --certificate -", &model).exits_with(0).stdout;
    run_on(&format!("check {instance} --certificate -"), proof).is_refused_with("another objective");
}

#[test]
fn a_certified_result_is_the_nearest_double_to_the_proved_one() {
    let result =
        run_on("solve mip - --exact --json", "Maximize\n 0.1 x + 0.2 y\nSubject To\n x + y <= 2\nBinary\n x y\nEnd\n");
    let result = result.json();
    assert!(result["objective"] == 0.3 && result["bound"] == 0.3, "{result}");
}
