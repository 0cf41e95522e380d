//! Graph files: each format, the ways people save them, and what is refused.

mod common;

use std::collections::BTreeSet;

use common::{read, spelled};
use facetcut_formats::{GraphFormat, NamedGraph, Source, read_graph, read_graph_pair, write_graph, write_graph_pair};
use facetcut_graph::generate;
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64;

const FORMATS: [GraphFormat; 6] = [
    GraphFormat::Dimacs,
    GraphFormat::MatrixMarket,
    GraphFormat::Rnd,
    GraphFormat::EdgeList,
    GraphFormat::Graph6,
    GraphFormat::GraphMl,
];

fn written(graph: &NamedGraph, format: GraphFormat) -> String {
    let mut bytes = Vec::new();
    write_graph(graph, "a <title>\n1 2", format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn one_path_in_every_spelling() {
    for (text, warnings) in [
        ("c\nc remark\np col 3 2\ne 1 2\ne 3 2", 0),
        ("My graph\nP EDGE 3 4\nE 1 2\nE 2 1\nE 2 3\nE 3 2\n", 1),
        ("p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", 1),
        ("p tw 3 2\n1 2\n2 3\n", 0),
        ("p edge 3 2\nd 2 L2\nx seed 7\nv 0.5 9\nv 1 2\nv 3 1\ne 1 2\ne 2 3\n", 0),
        ("2\n1 2\n2 3\n", 1),
        ("%%MatrixMarket matrix coordinate real general\n% x\n3 3 4\n1 1 5\n1 2 0\n2 1 3\n3 2 1e0\n", 0),
        ("Nombre del problema: p.mtx.rnd\r\n3 7 2\r\n1 2\r\n2 3\r\n", 0),
        ("%% p.mtx\n3;3;2\n1;2;\n;;\n2;3;\n", 0),
        ("1 2\n2 3", 0),
        ("# remark\n 2\t1 # why\n\n3  2\n", 0),
        ("1 2\n2 2\n2 3\n3 2\n2 1\n", 1),
        ("3 2\n1 2\n2 3\n", 1),
        ("Source,Target\n\"1\",\"2\"\n2 , 3\n", 0),
        ("sep=;\nExported today;\nid;from;to\n7;1;2\n8;2;3\n", 1),
        ("from,to,weight\n1,2,5\nfrom,to,weight\n2,3,7\n", 1),
        ("from,to\n1,2\nfrom,to\n2,3\n", 1),
        ("left right\n1 2\n2 3\n", 1),
        ("1 2 0,5\n2 3 1,5\n", 0),
        ("1 2 {}\n2 3 {'weight': 2, 'color': 'red'}\n", 0),
    ] {
        let parsed = read(text);
        assert_eq!(spelled(&parsed.value), "1 2 3: 1-2 2-3", "{text:?}");
        assert_eq!(parsed.warnings.len(), warnings, "{text:?}: {:?}", parsed.warnings);
    }
}

#[test]
fn a_first_row_is_an_edge_unless_it_cannot_be() {
    for (text, expected) in [
        ("4 2\n0 1\n1 2\n", "0 1 2 3: 0-1 1-2"),
        ("3 2\n1 2\n2 4\n", "1 2 3 4: 1-2 2-3 2-4"),
        ("3 1\n1 2\n2 3\n", "1 2 3: 1-2 1-3 2-3"),
        ("3 1\na b\n", "a b isolated-1: a-b"),
        ("u v\nv w\n", "u v w: u-v v-w"),
        ("source target\ntarget sink\n", "source target sink: source-target target-sink"),
        ("hub 1\n1 2\n", "hub 1 2: hub-1 1-2"),
        ("a b\nc d\ne f\np q\n", "a b c d e f p q: a-b c-d e-f p-q"),
        ("New York,\"Rome, \"\"IT\"\"\"\n", "New York Rome, \"IT\": New York-Rome, \"IT\""),
        // Fuzzing found that a semicolon in quotes could pass for the delimiter.
        ("a,\"b;c\"\nd,\"b;c\"\n", "a b;c d: a-b;c b;c-d"),
        ("(0, 0) (0, 1) {}\n", "(0, 0) (0, 1): (0, 0)-(0, 1)"),
        ("DQc\n", "0 1 2 3 4: 0-2 0-4 1-3 3-4"),
    ] {
        assert_eq!(spelled(&read(text).value), expected, "{text:?}");
    }
}

#[test]
fn a_row_that_could_be_a_header_or_an_edge_is_read_by_the_rows_around_it() {
    for (text, expected, warnings) in [
        ("v0 v3\nv1 v2\n", "v0 v3 v1 v2: v0-v3 v1-v2", 0),
        ("v1 v2\nv2 v3\n", "v1 v2 v3: v1-v2 v2-v3", 0),
        ("v1 v2\nv3 v4\n", "v1 v2 v3 v4: v1-v2 v3-v4", 1),
        ("v1 v2 C\nv3 v4 N\n", "v1 v2 v3 v4: v1-v2 v3-v4", 1),
        ("v1 v2 3\nv3 v4 5\n", "v1 v2 v3 v4: v1-v2 v3-v4", 1),
        ("node1 node2\nnode3 node4\n", "node1 node2 node3 node4: node1-node2 node3-node4", 1),
        ("u v w\nv x y\n", "u v x: u-v v-x", 0),
        ("u v C\nw x N\n", "w x: w-x", 1),
        ("V1,V2\n1,2\n", "1 2: 1-2", 0),
        ("node1,node2\nTP53,MDM2\n", "TP53 MDM2: TP53-MDM2", 0),
        ("v1,v2,weight\nv1,v3,2\nv3,v2,4\n", "v1 v3 v2: v1-v3 v3-v2", 0),
        ("u,v,label\nu,w,C\nw,v,N\n", "u w v: u-w w-v", 0),
    ] {
        let parsed = read(text);
        assert_eq!((spelled(&parsed.value).as_str(), parsed.warnings.len()), (expected, warnings), "{text:?}");
    }
}

/// Fuzzing found that such a graph lost its header when it was read again.
#[test]
fn a_vertex_may_be_named_like_a_column() {
    let network = read("source,target,weight\nsource,a,2\na,target,3\n");
    assert_eq!((spelled(&network.value).as_str(), network.warnings), ("source a target: source-a a-target", vec![]));
    let plain = NamedGraph::new(network.value.graph().clone(), network.value.names().to_vec());
    assert_eq!(read(&written(&plain, GraphFormat::EdgeList)).value, plain);
}

#[test]
fn weights_are_read_as_spreadsheets_write_them_or_else_refused() {
    let weights = |rows: &str| read(&format!("from;to;cost\na;b;2\n{rows}")).value.weights().map(|all| all.unwrap()[1]);
    for (cell, weight) in [("2,5", 2.5), ("-0,125", -0.125), ("\"1,25\"", 1.25), ("1.5E+3", 1500.0)] {
        assert_eq!(weights(&format!("b;c;{cell}")), Ok(weight), "{cell}");
    }
    for cell in ["1,250", "1,310.25", "1.310,25", "n/a", "NaN", "inf", "#N/A", "12 km", "", "1e13", "2\nc;b;3"] {
        let fault = weights(&format!("b;c;{cell}")).unwrap_err();
        assert!(fault.line() == Some(2 + cell.lines().count().max(1)) && fault.cause().contains("weight"), "{fault}");
    }
    assert_eq!(read("a b 1,5\nb c 2,5\n").value.weights(), Ok(Some(&[1.5, 2.5][..])));
    assert_eq!(read("a b single\nb c double\n").value.weights(), Ok(None));
}

#[test]
fn a_row_without_an_end_is_refused() {
    for (row, cause) in [("(,".repeat(400_000), "two vertices"), ("{ ".repeat(600_000), "longer than the limit")] {
        let error = read_graph(&Source::from_text("g", format!("a,b\n{row}")), None).unwrap_err();
        assert!(error.line() == Some(2) && error.cause().contains(cause), "{error}");
    }
}

#[test]
fn likely_slips_get_a_warning() {
    for (text, message) in [
        ("Bern,Genf\nBERN,Basel\n", "g:2: `Bern` and `BERN` are read as two vertices"),
        ("Gen\u{e8}ve,Bern\nBasel,Gene\u{300}ve\n", "are read as two vertices"),
        ("1 2\n2 3\n3 4\n4 5\n5 n/a\n", "g:5: `n/a` is read as a vertex"),
        ("source,target\nsource,a\n", "g:1: `source,target` is read as an edge"),
        ("from,to,km\nz,,\na,b,12\n", "so the numbers under `km` are ignored"),
        ("km,from,to\n12,a,b\n", "so the numbers under `km` are ignored"),
        ("source,target\na,b\nb,\n", "g:3: `b,` has no second end"),
        ("Route,,Value\nfrom,to,cost\na,b,1\n", "g:1: `Route,,Value` is read as a title"),
    ] {
        let warnings = read(text).warnings;
        assert!(warnings.len() == 1 && warnings[0].to_string().contains(message), "{text:?}: {warnings:?}");
    }
    assert_eq!(read("a A\nA b\n").warnings, []);
}

#[test]
fn labels_and_weights_follow_their_vertices_and_edges() {
    let csv = "source,target,source_label,target_label,bond,weight\nx,,N\nb,c,C,O,double,2.5\na,b,C,C,single,1\n";
    let graphml = r#"<?xml version="1.0"?><graphml><key id="k" for="node" attr.name="element"><default>C</default></key>
        <key id="b" for="edge" attr.name="bond"/><key id="weight" for="edge"/><graph>
        <node id="x"><data key="k">N</data></node><node id="b"/><node id="c"><data key="k"><![CDATA[O]]></data></node>
        <edge source="a" target="b"><data key="b">single</data><data key="weight">1</data></edge><node id="a"/>
        <edge source="c" target="b"><data key="b">double</data><data key="weight">2.5</data></edge></graph></graphml>"#;
    for text in [csv, graphml] {
        let whole = read(text).value;
        assert_eq!(whole.vertex_labels().unwrap(), ["N", "C", "O", "C"]);
        let molecule = whole.largest_component();
        assert_eq!(spelled(&molecule), "b c a: b-c b-a");
        assert_eq!(molecule.vertex_labels().unwrap(), ["C", "O", "C"]);
        assert_eq!(molecule.edge_labels().unwrap(), ["double", "single"]);
        assert_eq!(molecule.weights().unwrap().unwrap(), [2.5, 1.0]);
        assert_eq!(molecule.without_edge(0).edge_labels().unwrap(), ["single"]);
        for format in [GraphFormat::EdgeList, GraphFormat::GraphMl] {
            assert_eq!(read(&written(&molecule, format)).value, molecule);
        }
    }
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    for (text, message) in [
        (" \n", "g: the file is empty"),
        ("p edge 3 2\ne 1 2\n", "g:2: the file is cut short: line 1 announces 2 entries, and 1 follow"),
        ("p edge 3 1\ne 1 4\n", "g:2: `4` is no vertex from 1 to 3"),
        ("p edge 1000000000000 1\ne 1 2\n", "g:1: the graph has more vertices than the limit"),
        ("e 1 2\ne 2 3\n", "g:1: expected `p edge"),
        ("title\n3 3 1\n1 2\n2 3\n", "g:2: line 2 announces 1 entries, and 2 follow"),
        ("title\n99999999999999999999999 3 1\n1 2\n", "g:2: the graph has more vertices"),
        ("%%MatrixMarket matrix array real general\n2 2\n", "g:1: only the coordinate form"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "g:2: only a square matrix"),
        ("1 2\n2 3\n4", "g:3: expected the two ends of an edge, found `4`"),
        ("1 2\n2 3 4\n", "g:2: expected 2 fields as on line 1"),
        ("0 1 1 0\n1 0 0 1\n", "g:1: expected two vertices and at most one label"),
        ("a b single\nb a double\n", "g:2: the edge between `a` and `b` has two labels"),
        ("a,\"b\n", "g:1: expected the two ends"),
        ("1,2\n#REF!,3\n", "g:2: the row starts with a spreadsheet's error"),
        ("from,to,cost\na,b,1\nTotal,,1\n", "g:3: expected the two ends"),
        ("DQ\n", "g:1: as graph6, 5 vertices need 2 more characters"),
        ("DQc\nDQc\n", "g:2: a second graph"),
        ("&DI?AO?\n", "g:1: digraph6"),
        ("<graphml>\n<graph>\n<edge source='a' target='b'/></graph></graphml>", "g:3: no node has the id `a`"),
        ("<graphml>\n<graph>\n<node id='a'/>", "g:3: the file is cut short"),
        ("2\n1 1\n0\n0\n1 0\n", "g: the file holds a pair of graphs"),
    ] {
        let error = read_graph(&Source::from_text("g", text), None).map(|parsed| parsed.value).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text:?} gave {error}");
    }
}

#[test]
fn written_graphs_are_recognized_and_read_back() {
    for seed in 0..80 {
        let graph = generate::random_with_density(1 + seed as usize, 0.1, seed);
        for format in FORMATS {
            let parsed = read(&written(&NamedGraph::numbered(graph.clone()), format));
            assert_eq!((parsed.value.graph(), &parsed.warnings[..]), (&graph, &[][..]), "seed {seed}, {format:?}");
        }
    }
}

#[test]
fn awkward_names_survive_writing() {
    let names = ["1 2", "<script>", "a,b", "\"", "# x", "(", "é; f", "%"].map(str::to_owned);
    let graph = NamedGraph::new(generate::path(names.len()), names.to_vec());
    for format in [GraphFormat::EdgeList, GraphFormat::GraphMl] {
        assert_eq!(read(&written(&graph, format)).value, graph, "{format:?}");
    }
}

#[test]
fn pairs_take_the_union_of_their_rows() {
    let pair = |text: &str| read_graph_pair(&Source::from_text("p", text));
    let parsed = pair("3\n2 \t1 2\n1 0\n0\n\n0\n3 2 2 1\n0").unwrap();
    assert_eq!(parsed.value.each_ref().map(spelled), ["0 1 2: 0-1 0-2", "0 1 2: 1-2"]);
    assert_eq!(parsed.warnings[0].to_string(), "p:7: dropped 1 repeated edge and 1 loop");
    assert!(pair("2\n1 1\n0\n0\n").unwrap_err().to_string().contains("the second graph has 1 of its 2 rows"));
    assert_eq!(pair("2\n2 1\n0\n0\n0\n").unwrap_err().line(), Some(2));

    let mut bytes = Vec::new();
    write_graph_pair([&generate::path(2), &generate::cycle(3)], &mut bytes).unwrap();
    let read_back = pair(str::from_utf8(&bytes).unwrap()).unwrap().value;
    assert_eq!(read_back.each_ref().map(spelled), ["0 1 2: 0-1", "0 1 2: 0-1 0-2 1-2"]);
}

#[test]
fn damaged_files_give_an_error_or_a_sound_graph() {
    for seed in 0..6000 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let graph = NamedGraph::numbered(generate::random_with_density(6, 0.4, seed));
        let mut bytes = written(&graph, *FORMATS.choose(rng).unwrap()).into_bytes();
        for _ in 0..3 {
            let position = rng.random_range(0..bytes.len());
            bytes[position] = *b" \t\n,;\"({#09~<\xe9".choose(rng).unwrap();
        }
        let source = Source::from_bytes("g", bytes).unwrap();
        for format in [None, FORMATS.choose(rng).copied()] {
            if let Ok(parsed) = read_graph(&source, format) {
                let names: BTreeSet<_> = parsed.value.names().iter().collect();
                assert_eq!(names.len(), parsed.value.graph().num_vertices(), "seed {seed}");
            }
        }
    }
}
