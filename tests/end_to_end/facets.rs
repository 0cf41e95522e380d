//! `facets` and `discover`, against polytopes whose facets are in the literature.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::{GRID, HARD_GRAPH, assert_close, run, run_on};

const PETERSEN: &str = "instances/mces/petersen.col";

/// Stable sets of the disjoint 5-cycles `x0_*`, `x1_*` and so on. Each cycle has 11.
fn pentagons(count: usize) -> String {
    let names = (0..5 * count).map(|v| format!("x{}_{}", v / 5, v % 5)).collect::<Vec<_>>();
    let rows = (0..5 * count).map(|v| format!(" {} + {} <= 1\n", names[v], names[v / 5 * 5 + (v + 1) % 5]));
    format!(
        "Maximize\n {}\nSubject To\n{}Binary\n {}\nEnd\n",
        names.join(" + "),
        String::from_iter(rows),
        names.join(" ")
    )
}

fn column(result: &Value, field: &str) -> Value {
    result["classes"].as_array().unwrap().iter().map(|class| class[field].clone()).collect()
}

fn write(folder: &Path, name: &str, text: &str) -> String {
    fs::write(folder.join(name), text).unwrap();
    folder.join(name).display().to_string()
}

#[test]
fn the_petersen_graph_has_its_37_facets_and_the_holes_are_known() {
    let result = run(&format!("facets stable-set {PETERSEN} --json")).json();
    assert_eq!([&result["dimension"], &result["vertices"], &result["facets"]], [10, 76, 37]);
    assert_eq!(column(&result, "size"), json!([10, 15, 12]));
    assert_eq!(
        run(&format!("facets stable-set {PETERSEN} --cuts none --json")).json()["classes"][2]["known_as"],
        json!(null)
    );
    let text = run(&format!("facets stable-set {PETERSEN} --cuts odd-hole")).exits_with(0).stdout;
    assert!(text.contains("(odd-hole) give 3 of the 3 classes."), "{text}");
}

#[test]
fn tours_of_six_cities_have_100_facets_through_lazy_rows() {
    let cities = "NAME: six\nTYPE: TSP\nDIMENSION: 6\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n\
                  1 0 0\n2 0 9\n3 5 4\n4 50 4\n5 55 0\n6 55 9\nEOF\n";
    let result = run_on("facets tsp - --json", cities).json();
    assert_eq!([&result["dimension"], &result["vertices"], &result["facets"]], [9, 60, 100]);
    assert_eq!(result["equations"].as_array().unwrap().len(), 6);
}

#[test]
fn continuous_and_unbounded_variables_are_exact_in_every_format() {
    // The mixed-integer rounding inequality x + 2 y >= 2 is the one new facet.
    let folder = tempfile::tempdir().unwrap();
    let model = "Minimize\n x + y\nSubject To\n r: x + y >= 1.5\nBounds\n x <= 3\nGeneral\n x\nEnd\n";
    let outputs = ["ieq", "poi", "ine", "ext"].map(|extension| folder.path().join(format!("p.{extension}")));
    let options = String::from_iter(outputs.iter().map(|file| format!(" -o {}", file.display())));
    let result = run_on(&format!("facets mip - --json{options}"), model).json();
    assert_eq!([&result["vertices"], &result["facets"]], [4, 5]);
    let new = result["classes"].as_array().unwrap().last().unwrap();
    assert_eq!(
        (&new["terms"], &new["at_most"], &new["known_as"]),
        (&json!({"x": -1, "y": -2}), &json!(-2), &json!(null))
    );

    let [ieq, poi, ine, ext] = outputs.map(|file| fs::read_to_string(file).unwrap());
    assert!(ieq.starts_with("DIM = 2\n") && ieq.contains(") -x1 -2x2 <= -2\n"), "{ieq}");
    assert!(poi.contains("\n1 1/2\n") && poi.contains("CONE_SECTION\n0 1\n"), "{poi}");
    assert!(ine.contains("begin\n5 3 integer\n") && ine.contains("\n-2 1 2\n"), "{ine}");
    assert!(ext.contains("begin\n5 3 rational\n") && ext.contains("\n1 0 3/2\n"), "{ext}");
}

#[test]
fn a_class_that_the_rows_give_only_in_part_says_so() {
    // Switching takes the perimeter row of a triangle to the three others, which this model gets only by parity.
    let model = "Maximize\n a\nSubject To\n a + b + c - 2 s = 0\nBinary\n a b c s\nEnd\n";
    assert_eq!(column(&run_on("facets mip - --json", model).json(), "coverage"), json!(["part"]));
}

#[test]
fn what_is_too_large_is_refused_and_a_limit_writes_no_partial_file() {
    for verb in ["facets", "discover"] {
        run(&format!("{verb} slabel {HARD_GRAPH}")).is_refused_with("up to 600 variables");
    }
    run(&format!("facets slabel {GRID}")).is_refused_with("`discover`");

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("p.ieq");
    let stopped = run(&format!("facets stable-set {PETERSEN} --json --time-limit 0 -o {}", file.display()));
    assert!(stopped.stderr.contains("was not written") && !file.exists());
    assert_eq!(stopped.json()["status"], "time_limit");
    let stopped = run_on("discover mip - --json --time-limit 0", pentagons(6)).json();
    assert_eq!((&stopped["status"], &stopped["classes"]), (&json!("time_limit"), &json!([])));
}

#[test]
fn the_engine_is_the_oracle_where_solutions_are_too_many_to_list() {
    let folder = tempfile::tempdir().unwrap();
    let (model, saved) = (write(folder.path(), "six.lp", &pentagons(6)), folder.path().join("classes.json"));
    let found = run(&format!("discover mip {model} --json --save {}", saved.display())).json();
    assert_eq!(
        (&found["status"], column(&found, "size"), column(&found, "at_most")),
        (&json!("complete"), json!([6]), json!([2]))
    );
    [("lp_bound", 15.0), ("bound", 12.0), ("best", 12.0)]
        .iter()
        .for_each(|&(field, value)| assert_close(&found[field], value));
    assert_close(&found["classes"][0]["gain"], 3.0);

    let with_classes = format!("--classes {} --cuts discovered --json", saved.display());
    assert_close(&run(&format!("root mip {model} {with_classes}")).json()["bound"], 12.0);
    assert_close(&run(&format!("solve mip {model} {with_classes}")).json()["objective"], 12.0);
    let other = write(folder.path(), "other.lp", &pentagons(6).replacen("<= 1", "<= 2", 1));
    run(&format!("solve mip {other} {with_classes}")).is_refused_with("other variables, bounds or rows");
}

#[test]
fn the_sample_of_saved_classes_cuts_and_an_audit_catches_a_wrong_one() {
    let sample = include_str!("../samples/classes-1.json");
    let folder = tempfile::tempdir().unwrap();
    let with = |verb: &str, classes: &str| {
        let file = write(folder.path(), "classes.json", classes);
        run(&format!("{verb} stable-set {PETERSEN} --classes {file} --cuts discovered --json"))
    };
    assert_close(&with("root", sample).json()["bound"], 4.0);
    assert_eq!(with("audit", sample).json()["valid"], true);
    with("audit", &sample.replace("\"at_most\":2", "\"at_most\":1")).exits_with(1);
    with("root", &sample.replace("\"schema\": 1", "\"schema\": 2")).is_refused_with("schema 2");
    with("root", &sample[..sample.len() / 2]).is_refused_with("classes.json");
}

#[test]
fn the_gap_that_the_papers_families_leave_is_closed_and_a_known_class_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let (diamond, house) = ("docs/examples/diamond.txt", "docs/examples/house.txt");
    let found = run(&format!("discover mces {diamond} {house} --json --svg {}", folder.path().display())).json();
    assert!(found["root_bound"].as_f64().unwrap() > 4.5);
    assert_close(&found["bound"], 4.0);
    let from_the_lp = run(&format!("discover mces {diamond} {house} --cuts none --json")).json();
    assert!(column(&from_the_lp, "known_as").as_array().unwrap().contains(&json!("triangle-core")), "{from_the_lp}");
    assert!(fs::read_to_string(folder.path().join("class-1-1.svg")).unwrap().contains(">A</text>"));
}

#[test]
fn the_docs_show_the_new_classes_that_their_models_have() {
    let pages = [
        ("pentagon", include_str!("../../docs/new-cut-family.md"), 1),
        ("two-levels", include_str!("../../docs/study-facets.md"), 4),
    ];
    for (model, page, count) in pages {
        let text = run(&format!("facets mip docs/examples/{model}.lp")).exits_with(0).stdout;
        let new: Vec<_> = text.lines().filter(|line| line.contains(" new ")).collect();
        assert!(new.len() == count && new.iter().all(|line| page.contains(line)), "{text}");
    }
}
