//! The readers of TSPLIB, set covering and sequencing files, and of vertex weights.

use facetcut_formats::{
    Cities, InputError, Job, JobList, SetCoverFormat, SetSystem, Source, read_cities, read_graph, read_jobs,
    read_set_cover, write_jobs, write_set_cover, write_tsplib,
};

fn source(text: &str) -> Source {
    Source::from_text("f", text)
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Source {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    Source::from_bytes("f", bytes).unwrap()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, InputError>, line: usize, cause: &str) {
    let error = result.unwrap_err();
    assert!(error.line() == Some(line) && error.cause().contains(cause), "{error}");
}

fn cities(text: &str) -> Result<Cities, InputError> {
    read_cities(&source(text), None).map(|parsed| parsed.value)
}

fn matrix_of(cities: &Cities) -> Vec<Option<f64>> {
    let n = cities.names().len();
    (0..n * n).map(|cell| cities.distance(cell / n, cell % n)).collect()
}

#[test]
fn each_metric_rounds_as_tsplib_defines_it() {
    let cases = [
        ("EUC_2D", "0 0", "1.5e0 2", 3.0),
        ("EUC_2D", "0 0", "1 1", 1.0),
        ("CEIL_2D", "0 0", "1 1", 2.0),
        ("MAN_2D", "0 0", "-1.3 1.3", 3.0),
        ("MAX_2D", "0 0", "-4.4 1", 4.0),
        ("EUC_3D", "0 0 0", "2 3 6", 7.0),
        ("ATT", "0 0", "30 40", 16.0),
        // One degree of the equator is 111.3 km, and 0.30 is half a degree on either side of zero.
        ("GEO", "0 0", "0 1", 112.0),
        ("GEO", "0 -0.30", "0 0.30", 112.0),
    ];
    for (metric, p, q, distance) in cases {
        let text = format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE : {metric}\nNODE_COORD_SECTION\n2 {q}\n1 {p}");
        assert_eq!(cities(&text).unwrap().distance(0, 1), Some(distance), "{metric}");
    }
}

#[test]
fn all_nine_layouts_give_the_same_matrix() {
    let (upper, lower) = ("12 13 14 23 24 34", "12 13 23 14 24 34");
    let (upper_diagonal, lower_diagonal) = ("0 12 13 14 0 23 24 0 34 0", "0 12 0 13 23 0 14 24 34 0");
    let layouts = [
        ("FULL_MATRIX", "9e99 12 13 14\n12 0 23 24 13\n23 0 34 14 24 34 -1"),
        ("UPPER_ROW", upper),
        ("LOWER_COL", upper),
        ("LOWER_ROW", lower),
        ("UPPER_COL", lower),
        ("UPPER_DIAG_ROW", upper_diagonal),
        ("LOWER_DIAG_COL", upper_diagonal),
        ("LOWER_DIAG_ROW", lower_diagonal),
        ("UPPER_DIAG_COL", lower_diagonal),
    ];
    let expected = Cities::complete(4, |u, v| (10 * u.min(v) + u.max(v) + 11) as f64);
    for (layout, cells) in layouts {
        let head = "a title\r\ntype:tsp (someone)\r\nDimension : 4\r\nEDGE_WEIGHT_TYPE:\tEXPLICIT";
        let text = format!("{head}\nEDGE_WEIGHT_FORMAT: {layout} \nEDGE_WEIGHT_SECTION:\n{cells}\n EOF \nmore");
        assert_eq!(cities(&text).unwrap(), expected, "{layout}");
    }
}

#[test]
fn links_and_fixed_links_survive_writing() {
    let head = "TYPE: HCP\nDIMENSION: 4\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION";
    let path = cities(&format!("{head}\n1 2 3 -1\n3 4 -1\n-1\nFIXED_EDGES_SECTION\n3 4\n-1")).unwrap();
    assert_eq!(path.links().unwrap().edges(), [(0, 1), (0, 2), (2, 3)]);
    assert_eq!(path.without(1).fixed_links(), [(1, 2)]);
    for original in [path, Cities::complete(3, |u, v| u as f64 - 0.5 * v as f64), cities("a b 2\nb c 7").unwrap()] {
        let copy = read_cities(&written(|out| write_tsplib(&original, out)), None).unwrap().value;
        assert_eq!(matrix_of(&copy), matrix_of(&original));
        assert_eq!((copy.is_symmetric(), copy.fixed_links()), (original.is_symmetric(), original.fixed_links()));
    }
}

#[test]
fn a_malformed_tsplib_file_is_refused_at_its_line() {
    let points = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n";
    let matrix =
        "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n";
    let cases = [
        (format!("{points}EOF"), 4, "1 of 2 cities"),
        (format!("{points}2 1,5 2,5"), 5, "2 coordinates"),
        (format!("{points}2 nan 1"), 5, "a coordinate"),
        (format!("{points}1 1 1"), 5, "on line 4 already"),
        (format!("{points}2 1 1\n3 1 1"), 6, "after 2 cities"),
        (format!("{points}2 1 1\nFIXED_EDGES_SECTION\n1 2"), 7, "end with -1"),
        (points.replace("EUC_2D", "XRAY1"), 2, "one of EUC_2D"),
        (points.replace(": 2", ": 1000000000000"), 1, "to 2000000"),
        (points.replace("NODE_COORD", "NODE_CORD"), 3, "no NODE_COORD_SECTION"),
        (format!("{matrix}0 1\n2 0"), 7, "ATSP"),
        (format!("{matrix}0 1\n1"), 7, "3 of 4 distances"),
        (format!("{matrix}0 1\n1 0\n5"), 8, "after 4 distances"),
        (format!("{matrix}0 x\n1 0"), 6, "a distance"),
        (matrix.replace(": 2", ": 2000000"), 5, "0 of 4000000000000"),
        (matrix.replace("TSP", "CVRP"), 1, "TSP, ATSP, HCP"),
    ];
    cases.into_iter().for_each(|(text, line, cause)| assert_refused(cities(&text), line, cause));
}

fn cover(text: &str) -> Result<SetSystem, InputError> {
    read_set_cover(&source(text), None).map(|parsed| parsed.value)
}

#[test]
fn the_set_cover_layout_is_the_one_that_uses_up_the_file() {
    let weighted = SetSystem::new(vec![1.0, 2.5, 3.0], vec![vec![0, 2], vec![]]);
    assert_eq!(cover("rows,columns\n2,3\n1 2.5\n3 2\n3 1 # the first row\n0").unwrap(), weighted);
    assert_eq!(read_set_cover(&written(|out| write_set_cover(&weighted, out)), None).unwrap().value, weighted);
    assert_eq!(cover("4 2\n1 2 3\n4 3 2").unwrap(), SetSystem::new(vec![1.0; 4], vec![vec![0, 1, 2], vec![1, 2, 3]]));

    let both = "3 4\n1 2 3\n3 1 2\n2 1 3\n2 1 3\n";
    assert!(cover(both).unwrap_err().cause().contains("both layouts"));
    assert_eq!(read_set_cover(&source(both), Some(SetCoverFormat::Steiner)).unwrap().value.rows().len(), 4);
}

#[test]
fn the_rail_layout_lists_columns() {
    let system = SetSystem::new(vec![2.0, 1.0, 2.0, 9.0], vec![vec![0, 3], vec![0, 2, 3], vec![1, 2, 3]]);
    assert_eq!(cover("3 4\n2 2 1 2\n1 1 3\n2 2 2 3\n9 3 1 2 3\n").unwrap(), system);
    assert_refused(cover("3 4\n2 2 1 2\n1 1 3\n2 2 2 3\n"), 4, "3 of 4 columns");
    assert_refused(cover("3 2\n2 2 1 2\n1 1 4\n"), 3, "a row from 1 to 3");
}

#[test]
fn a_malformed_set_cover_file_is_refused_at_its_line() {
    assert_refused(cover("2 2\n1 1\n1 1\n1 3"), 4, "a column from 1 to 2");
    assert_refused(cover("2 2\n1 1\n1 1\n"), 3, "1 of 2 rows");
    assert_refused(cover("1 2\n1 -1\n1 1"), 2, "0 or more");
    assert_refused(cover("1 2\n1 1\n1 1\n7"), 4, "after 1 rows");
    assert_refused(cover("9 3\n1 2 3\n4 5 6\n7 8 10"), 4, "a column from 1 to 9");
    assert_refused(cover("1000000000000 5"), 1, "to 2000000");
}

#[test]
fn jobs_are_read_written_and_refused() {
    let jobs = |text: &str| read_jobs(&source(text)).map(|parsed| parsed.value);
    let list = JobList::new(3, vec![Job::new(2, vec![0, 2]), Job::new(9, vec![1])]);
    assert_eq!(jobs("Week 12\n3;2\n\n2;3;1\n9;2;").unwrap(), list);
    assert_eq!(read_jobs(&written(|out| write_jobs(&list, out))).unwrap().value, list);
    assert_refused(jobs("3 2\n2 1 4\n1 1"), 2, "an operation from 1 to 3");
    assert_refused(jobs("3 2\n2 1"), 2, "1 of 2 jobs");
    assert_refused(jobs("3 1\n2 1\n2 2"), 3, "after 1 jobs");
    assert_refused(jobs("3 1\n2"), 2, "at least one operation");
    assert_refused(jobs("3 1 1\n2 1"), 1, "OPERATIONS JOBS");
}

#[test]
fn vertex_weights_come_from_dimacs_and_graphml() {
    let weights =
        |text: &str| Ok::<_, InputError>(read_graph(&source(text), None)?.value.vertex_weights()?.map(<[f64]>::to_vec));
    assert_eq!(weights("p edge 3 1\nn 1 2.5\nv 3 7\ne 1 2"), Ok(Some(vec![2.5, 1.0, 7.0])));
    assert_eq!(weights("p edge 3 1\ne 1 2"), Ok(None));
    assert_refused(weights("p edge 3 1\nn 1 heavy\ne 1 2"), 2, "weight");
    let key = r#"<key id="w" for="node" attr.name="weight"/>"#;
    let nodes = r#"<node id="a"/><node id="b"><data key="w">4</data></node>"#;
    assert_eq!(weights(&format!("<graphml>{key}<graph>{nodes}</graph></graphml>")), Ok(Some(vec![1.0, 4.0])));
}
