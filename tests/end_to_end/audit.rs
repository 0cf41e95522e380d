//! `audit`.

use crate::{HARD_GRAPH, KNAPSACK, Run, command, run};

fn typed(line: &str, inequality: &str) -> Run {
    Run::of(command(line).args(["--inequality", inequality]), KNAPSACK)
}

#[test]
fn every_family_of_both_studies_gives_cuts_and_all_are_valid() {
    for problem in ["slabel", "mces"] {
        let audit = run(&format!("audit {problem} --objectives 8 --json")).json();
        let listed = run(&format!("list {problem} --json")).json();
        for family in listed["cut_families"].as_array().unwrap() {
            let findings = audit["families"].as_array().unwrap().iter();
            assert!(
                findings
                    .filter(|finding| finding["name"] == family["name"])
                    .any(|finding| finding["validity"] == "valid"),
                "{family}"
            );
        }
    }
}

#[test]
fn a_typed_inequality_gets_the_dimension_of_its_face() {
    // The solutions are {}, {a}, {b}, {c} and {b, c}.
    for (inequality, dimension) in
        [("a + b <= 1", 2), ("a <= 1", 0), ("a + b + c <= 3", -1), ("0 a >= 0", 3), ("b + c <= 2 - 2a", 1)]
    {
        let audit = typed("audit mip - --json", inequality).json();
        let face = &audit["inequalities"][0]["faces"][0];
        assert!(face["dimension"] == dimension && face["facet"] == (dimension == 2), "{inequality}: {face}");
        assert!(audit["polytopes"][0]["solutions"] == 5 && audit["polytopes"][0]["dimension"] == 3);
    }
}

#[test]
fn an_invalid_inequality_fails_with_the_solution_it_cuts_off() {
    let audit = typed("audit mip - --json", "a + b + c <= 1").exits_with(1).printed_json();
    assert_eq!(
        audit["inequalities"][0]["counterexample"]["solution"],
        serde_json::json!({ "values": { "b": 1, "c": 1 } })
    );
    assert!(typed("audit mip -", "a + b + c <= 1").stdout.contains("is INVALID:\n  inequality  a + b + c <= 1\n"));
    typed("audit mip -", "a + d <= 1").is_refused_with("expected a variable of the model");
}

#[test]
fn f2_on_six_vertices_is_audited_without_listing_each_solution() {
    let line = "audit slabel - --method f2 --cuts triangle --objectives 2 --json";
    let audit = crate::run_on(line, run("generate complete 6").stdout).json();
    // Each of the 15 edges picks the label of either end, under each of the 720 labelings.
    assert_eq!(audit["polytopes"][0]["solutions"], 720 << 15);
    assert!(audit["valid"] == true && audit["families"][0]["validity"] == "valid", "{audit}");
}

#[test]
fn a_further_model_that_is_too_large_is_passed_over() {
    let audit =
        crate::run_on("audit slabel - --cuts triangle --objectives 1 --json", run("generate wheel 7").stdout).json();
    let [first, further] = [0, 1].map(|index| &audit["families"][index]);
    assert!(first["validity"] == "valid" && further["method"] == "f2" && further["too_large"][0] == "stdin", "{audit}");
}

#[test]
fn every_general_family_gives_cuts_whatever_the_problem() {
    for line in ["audit slabel --cuts cover", "audit mip --cuts all"] {
        let audit = run(&format!("{line} --objectives 8 --json")).json();
        let families = audit["families"].as_array().unwrap();
        assert!(families.iter().any(|family| family["name"] == "cover"), "{audit}");
        assert!(families.iter().all(|family| family["validity"] == "valid"), "{audit}");
    }
}

#[test]
fn an_audit_that_runs_out_of_time_is_not_valid() {
    let output = run("audit slabel --cuts triangle --time-limit 0 --json").exits_with(0);
    let audit = output.printed_json();
    assert!(audit["status"] == "time_limit" && audit["valid"] == false, "{audit}");
    assert!(audit["families"][0]["validity"] == "unfinished" && output.stderr.contains("ended early"), "{output:?}");
}

#[test]
fn a_family_that_gave_no_cut_is_named_in_the_verdict_and_in_a_warning() {
    let output = crate::run_on("audit slabel - --cuts triangle", run("generate path 4").stdout).exits_with(0);
    assert!(output.stdout.contains("NOTHING is known of triangle"), "{output:?}");
    assert!(output.stderr.contains("no cut came from triangle"), "{output:?}");
}

#[test]
fn large_instances_are_refused() {
    run(&format!("audit slabel {HARD_GRAPH} --cuts triangle")).is_refused_with("too large to enumerate");
    run("audit mces instances/mces/random10-15-20.dat --cuts star").is_refused_with("too large to enumerate");
}
