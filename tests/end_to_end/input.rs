//! Files as they reach the program. The readers' own tests cover each format in depth.

use crate::{run, run_on, run_with_path};

#[test]
fn every_format_that_is_generated_is_read() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["g.col", "g.mtx.gz", "g.rnd", "g.csv", "g.g6", "g.graphml.gz"] {
        let path = folder.path().join(name);
        run_with_path("generate grid 3 --output", &path).exits_with(0);
        let result = run_with_path("solve slabel --json", &path).json();
        assert!(result["objective"] == 30 && result["instance"] == "g", "{name}: {result}");
    }
}

#[test]
fn a_spreadsheets_file_keeps_its_names_and_warns_once() {
    let text = "\u{feff}From;To\r\nZürich;New York\r\nNew York;Zürich\r\nLima;Zürich\r\nLima;Lima";
    let output =
        run_on("solve slabel - --json --quiet", Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
    assert_eq!(output.stderr, "warning: stdin:3: dropped 1 repeated edge and 1 loop\n");
    let result = output.json();
    assert!(result["objective"] == 2 && result["solution"]["labels"]["Zürich"] == 1, "{result}");
}

#[test]
fn the_format_option_overrides_the_content() {
    let objective = |options: &str| run_on(&format!("solve slabel - --json {options}"), "3 3 1\n1 2 7\n");
    assert_eq!(objective("").json()["objective"], 1);
    objective("--format rnd").is_refused_with("stdin:2: expected two vertices");
    objective("--format tulip").is_refused_with("graphml");
}

#[test]
fn bad_files_are_refused_with_file_line_and_cause() {
    run("solve slabel missing.col").is_refused_with("missing.col: cannot read it");
    run("solve slabel instances").is_refused_with("instances: cannot read it");
    run_on("solve slabel -", "p edge 3 2\ne 1 2\ne 2 x\n").is_refused_with("stdin:3: `x` is no vertex from 1 to 3");
    run_on("solve slabel -", "p edge 1000000000000 1\n")
        .is_refused_with("stdin:1: the graph has more vertices than the limit");
    run_on("solve mces -", "3\n1 1\n0\n").is_refused_with("cut short");
    run_on("solve mip -", "ROWS\n N z\nCOLUMNS\n x z 1\nQUADOBJ\n x x 2\nENDATA\n")
        .is_refused_with("stdin:6: quadratic");
}
