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
fn a_further_model_that_is_too_large_is_passed_over() {
    let audit =
        crate::run_on("audit slabel - --cuts triangle --objectives 2 --json", run("generate wheel 5").stdout).json();
    let [first, further] = [0, 1].map(|index| &audit["families"][index]);
    assert!(first["validity"] == "valid" && further["method"] == "f2" && further["too_large"][0] == "stdin", "{audit}");
}

#[test]
fn large_instances_are_refused() {
    run(&format!("audit slabel {HARD_GRAPH} --cuts triangle")).is_refused_with("too large to enumerate");
    run("audit mces instances/mces/random10-15-20.dat --cuts star").is_refused_with("too large to enumerate");
}
