//! The readers of QUBO matrices, QAPLIB files and digraphs.

use facetcut_formats::{Source, read_digraph, read_qaplib, read_qubo};

fn file(text: &str) -> Source {
    Source::from_text("f", text)
}

#[test]
fn both_qubo_layouts_are_read() {
    let single = read_qubo(&file("a title\r\n3 3\r\n1 1 -2\r\n3, 2, 1.5\r\n2 3 1.5")).unwrap();
    assert_eq!((&single.value[0].entries[..], single.warnings.len()), (&[(0, 0, -2.0), (1, 2, 1.5)][..], 1));
    let several = read_qubo(&file("2\n1 0\n2 1\n1 2 7\n")).unwrap().value;
    assert_eq!((several.len(), several[1].order), (2, 2));
}

#[test]
fn faulty_quadratic_files_are_refused_with_line_and_cause() {
    for (text, message) in [
        ("2 2\n1 2 3\n", "f:2: the file is cut short"),
        ("2 1\n1 3 3\n", "f:2: expected a variable from 1 to 2"),
        ("2 2\n1 2 3\n2 1 4\n", "f:3: the matrix is symmetric"),
        ("2 1\n1 2 3\n1 1 1\n", "f:3: expected the end"),
        ("1000000000000 1\n", "f:1: the limits"),
    ] {
        assert!(read_qubo(&file(text)).unwrap_err().to_string().starts_with(message), "{text}");
    }
    for (text, message) in [("2\n0 1 1 0\n0 3", "f:3: the file is cut short"), ("1\n1 2\n3", "f:3: expected the end")] {
        assert!(read_qaplib(&file(text)).unwrap_err().to_string().starts_with(message), "{text}");
    }
    assert_eq!(read_qaplib(&file("2\n0 1 2\n0\n\n0 3 4 0")).unwrap().value.distances, [0.0, 3.0, 4.0, 0.0]);
}

#[test]
fn a_digraph_keeps_both_directions_and_their_weights() {
    for text in ["p edge 2 3\na 2 1 5\na 1 2 7\na 1 1 1\n", "from,to,weight\n2,1,5\n1,2,7\n2,1,5\n"] {
        let parsed = read_digraph(&file(text), None).unwrap();
        assert_eq!((parsed.value.arcs, parsed.warnings.len()), (vec![(1, 0, Some(5.0)), (0, 1, Some(7.0))], 1));
    }
    assert_eq!(read_digraph(&file("1 2 5\n2 3 1\n1 2 6\n"), None).unwrap_err().line(), Some(3));
}
