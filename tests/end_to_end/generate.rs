//! `generate`, and the instances that it made.

use crate::{PROGRAM, assert_close, repository, run};

#[cfg(unix)]
#[test]
fn the_script_makes_the_stored_instances_again() {
    let folder = tempfile::tempdir().unwrap();
    let script = std::process::Command::new("sh")
        .arg(repository().join("scripts/make-instances"))
        .arg(PROGRAM)
        .arg(folder.path())
        .status();
    assert!(script.unwrap().success());
    for (part, count) in [("slabel/rnd", 30), ("slabel/special", 50), ("mces", 7)] {
        let files: Vec<_> = std::fs::read_dir(folder.path().join(part)).unwrap().map(Result::unwrap).collect();
        assert_eq!(files.len(), count);
        for file in files {
            let stored = repository().join("instances").join(part).join(file.file_name());
            assert!(std::fs::read(file.path()).unwrap() == std::fs::read(&stored).unwrap(), "{}", stored.display());
        }
    }
}

#[test]
fn the_recipes_give_the_graphs_of_the_papers_first_table() {
    for (name, optimum) in
        [("tree20", 77.0), ("lobster10-0.5-0.5", 72.0), ("caterpillar10-0.25", 41.0), ("bipartite10-10-0.25", 85.0)]
    {
        let result = run(&format!("solve slabel instances/slabel/special/{name}.txt --json")).json();
        assert_close(&result["objective"], optimum);
    }
}

#[test]
fn the_seed_decides_a_random_graph() {
    let edges = |seed: u64| run(&format!("generate regular 12 3 --format graph6 --seed {seed}")).exits_with(0).stdout;
    assert!(edges(1) == edges(1) && edges(1) != edges(2));
    let tree = run("generate perfect-tree 2 4 --json").json();
    assert!(tree["graphs"][0]["vertices"] == 15 && tree["text"].as_str().unwrap().contains("p edge 15 14"), "{tree}");
}

#[test]
fn impossible_and_oversized_graphs_are_refused() {
    run("generate moebius 5").is_refused_with("queen, hypercube");
    run("generate grid").is_refused_with("grid ROWS [COLUMNS]");
    run("generate path -3").is_refused_with("N must be a whole number");
    run("generate gnp 5 1.5").is_refused_with("P must be a probability");
    run("generate regular 5 3").is_refused_with("no such graph");
    run("generate random 4 7").is_refused_with("no such graph");
    for oversized in
        ["hypercube 2000", "complete 100000", "grid 0 1e30", "perfect-tree 9 99", "path 1000000 --format g6"]
    {
        run(&format!("generate {oversized}")).is_refused_with("limit");
    }
}
