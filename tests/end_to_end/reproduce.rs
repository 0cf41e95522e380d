//! `reproduce`.

use std::fs;

use crate::{Run, command, run};

#[test]
fn rows_are_marked_against_the_paper_and_missing_instances_are_skipped() {
    let folder = tempfile::tempdir().unwrap();
    let (data, out) = (folder.path().join("data"), folder.path().join("out"));
    fs::create_dir_all(data.join("mces")).unwrap();
    let reproduce = || {
        Run::of(
            command("reproduce mces-1 --json --jobs 2 --out")
                .arg(&out)
                .env("FACETCUT_DATA", &data)
                .current_dir(&folder),
            "",
        )
    };

    // The paper's prb1 has the optimum 2, as a path and a triangle do.
    fs::write(data.join("mces/prb1.dat"), "3\n1 1\n1 2\n0\n2 1 2\n1 2\n0\n").unwrap();
    let output = reproduce();
    assert!(
        output.stderr.contains("scripts/fetch-instances mces") && output.stderr.contains("at most 3 hours"),
        "{output:?}"
    );
    assert_eq!(output.json()["tables"][0]["marks"], serde_json::json!({ "same": 1, "skipped": 41 }));
    let text = |name: &str| fs::read_to_string(out.join(name)).unwrap();
    assert!(text("mces-1.csv").lines().count() == 43 && text("mces-1.csv").contains("\nprb1,same,same,2,2,"));
    assert!(
        text("mces-1.tex").contains("\\toprule") && text("mces-1.md").contains("| prb2 | 3 | 3 | - | - | skipped |")
    );
    assert!(
        ["mces-1.md", "mces-1.tex", "mces-1.html", "index.html"]
            .iter()
            .all(|name| text(name).contains("another machine and another solver"))
    );
    assert!(text("index.html").contains(&text("mces-1-profile.svg")));

    fs::write(data.join("mces/prb1.dat"), "3\n2 1 2\n1 2\n0\n2 1 2\n1 2\n0\n").unwrap();
    assert_eq!(reproduce().exits_with(1).printed_json()["tables"][0]["contradictions"][0], "prb1");
}

#[cfg(unix)]
#[test]
fn generated_tables_need_no_data_and_give_the_papers_values() {
    let folder = tempfile::tempdir().unwrap();
    let reproduce = |options: &str| {
        Run::of(command(&format!("reproduce slabel-1 --json --out out {options}")).current_dir(&folder), "")
    };
    assert_eq!(reproduce("--write parallel").json()["runs"], 150);
    let first_graph =
        std::process::Command::new("sh").args(["-c", "head -n 3 out/jobs.txt | sh"]).current_dir(&folder).output();
    assert!(first_graph.unwrap().status.success());

    assert_eq!(reproduce("--merge").json()["tables"][0]["marks"], serde_json::json!({ "pending": 49, "same": 1 }));
    let tables = fs::read_to_string(folder.path().join("out/slabel-1.md")).unwrap();
    assert!(
        tables.contains("| gridgraph3 | 29.67 | 30 |") && tables.contains("| gridgraph3 | 30 | 30 | 30 | 30 | same |"),
        "{tables}"
    );
}

#[test]
fn unknown_tables_and_data_folders_are_refused() {
    run("reproduce slabel-9 --out target/unused").is_refused_with("slabel-figure2");
    run("reproduce mces-1 --out target/unused --data no/such/folder").is_refused_with("no such folder");
}

#[test]
fn the_coloring_tables_give_each_graph_its_own_number_of_colors() {
    let folder = tempfile::tempdir().unwrap();
    let line = "reproduce coloring-1 coloring-2 --json --node-limit 30 --out out --data .";
    let tables = &Run::of(command(line).current_dir(&folder), "").json()["tables"];
    assert_eq!((&tables[0]["marks"]["skipped"], &tables[0]["marks"]["worse"]), (&9.into(), &serde_json::Value::Null));
    assert_eq!(tables[1]["marks"], serde_json::json!({ "same": 5, "skipped": 3 }));
    let run = fs::read_to_string(folder.path().join("out/coloring-1.csv")).unwrap();
    assert!(run.contains("myciel5,same,same,"), "{run}");
}

#[test]
fn certified_rows_are_marked() {
    let folder = tempfile::tempdir().unwrap();
    let data = folder.path().join("data");
    fs::create_dir_all(data.join("slabel/hb")).unwrap();
    // The paper's rgg010 is the complete graph on 10 vertices.
    let complete = run("generate complete 10").exits_with(0).stdout;
    fs::write(data.join("slabel/hb/rgg010.mtx.rnd"), complete).unwrap();
    let mut reproduce = command("reproduce slabel-2 --certify --time-limit 3 --jobs 2 --data");
    Run::of(reproduce.arg(&data).arg("--out").arg(folder.path()), "").exits_with(0);
    let text = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(text("slabel-2.csv").lines().any(|row| row.starts_with("rgg010,") && row.ends_with(",optimum")));
    assert!(text("slabel-2.md").contains("Optima with a checked proof: 1."));
}
