//! The smaller problems, from the command line.

use crate::{run, run_on};

#[test]
fn each_family_gives_cuts_on_its_problem_and_passes_the_audit() {
    let subtours = "subtour-flow,subtour,blossom";
    let cases = [
        ("stable-set", "clique,odd-hole"),
        ("clique", "clique,odd-hole"),
        ("set-cover", "row-family,row-family-theorem"),
        ("sequencing", "lifted-hole,wheel,job-cover"),
        ("tsp", subtours),
        ("spanning-tree", subtours),
    ];
    for (problem, cuts) in cases {
        let audit = run(&format!("audit {problem} --cuts {cuts}")).exits_with(0);
        assert!(audit.stdout.contains("no invalid cut") && !audit.stdout.contains("untested"), "{audit:?}");
    }
}

#[test]
fn generated_jobs_get_the_same_optimum_from_the_search_and_the_model() {
    let jobs = run("generate sequencing 12 12 0.3 --seed 4").exits_with(0).stdout;
    let [search, model] =
        ["auto", "mip"].map(|method| run_on(&format!("solve sequencing - --json --method {method}"), &jobs).json());
    assert_eq!((&search["status"], &search["objective"]), (&"optimal".into(), &model["objective"]));
    run("generate sequencing 0 3 0.5").is_refused_with("N >= 1");
}

#[test]
fn no_cover_tour_or_tree_is_a_status() {
    let star = "a b 1\na c 2\na d 3\n";
    for (problem, file) in [("set-cover", "2 2\n1 1\n1 1\n0\n"), ("tsp", star), ("spanning-tree --max-degree 2", star)]
    {
        assert_eq!(run_on(&format!("solve {problem} - --json"), file).json()["status"], "infeasible", "{problem}");
    }
}

#[test]
fn a_malformed_file_is_refused_with_its_line() {
    let cases = [
        ("stable-set", "p edge 2 1\ne 1 2\nn 1 heavy\n"),
        ("set-cover", "1 2\n1 1\n1 3\n"),
        ("sequencing", "2 2\n1 1\n1 3\n"),
        ("tsp", "DIMENSION: 1\nNODE_COORD_SECTION\n1 0\nEDGE_WEIGHT_TYPE: GEO\n"),
    ];
    cases.iter().for_each(|(problem, file)| run_on(&format!("solve {problem} -"), file).is_refused_with("stdin:3:"));
}
