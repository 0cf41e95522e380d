//! The graph matching problems and the QUBO, from the command line.

use std::fs;

use crate::{run, run_on, run_with_path};

const PETERSEN: &str = "instances/mces/petersen.col";

#[test]
fn every_verb_works_on_each_shape_of_solution() {
    let folder = tempfile::tempdir().unwrap();
    let (result, model) = (folder.path().join("result.json"), folder.path().join("model.lp"));
    let cases = [
        ("graph-matching docs/examples/tasks.toml".to_owned(), 7),
        (format!("coloring {PETERSEN}"), 3),
        (format!("k-tsp {PETERSEN} --length 5"), 5),
        (format!("graph-orientation {PETERSEN}"), 2),
        (format!("isomorphism {PETERSEN} {PETERSEN}"), 0),
    ];
    for (task, optimum) in cases {
        let solved = run(&format!("solve {task} --json")).json();
        assert_eq!((&solved["status"], &solved["objective"]), (&"optimal".into(), &optimum.into()), "{task}");
        fs::write(&result, solved.to_string()).unwrap();
        run_with_path(&format!("verify {task} --result"), &result).exits_with(0);
        run_with_path(&format!("export {task} --output"), &model).exits_with(0);
        assert_eq!(run_with_path("solve mip --json", &model).json()["objective"], optimum, "{task}");
        assert!(
            run(&format!("root {task} --json --cuts none")).json()["lp_bound"].as_f64().unwrap()
                <= f64::from(optimum) + 1e-6
        );
    }
    for problem in ["qubo", "sum-coloring", "crossing-minimization"] {
        run(&format!("audit {problem} --cuts clique,zero-half")).exits_with(0);
    }
}

#[test]
fn a_qubo_file_is_solved_by_index_and_sense() {
    let file = "2\n1 1\n1 1 -4\n2 3\n1 1 1\n1 2 2\n2 2 -3\n";
    let objective = |options: &str| run_on(&format!("solve qubo - --json {options}"), file).json()["objective"].clone();
    assert_eq!([objective(""), objective("--index 2"), objective("--index 2 --maximize --method tabu")], [-4, -3, 2]);
    run_on("solve qubo - --index 3", file).is_refused_with("the problems are 1 to 2");
}
