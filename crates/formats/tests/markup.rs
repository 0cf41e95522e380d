//! The formats that other programs define, their attributes, and those that are refused by name.

mod common;

use std::fs;
use std::path::Path;

use common::{PAW, assert_reads, assert_refuses, read};
use facetcut_formats::{GraphFormat, Source, read_digraph, read_graph, read_graph_pair};
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64;

/// The samples that the fuzzer starts from. Each is the paw, in which the edge 1-2 weighs 5 and the others 1.
const SAMPLES: [(GraphFormat, &str); 9] = [
    (GraphFormat::AdjacencyMatrix, "adjacency_matrix/paw.csv"),
    (GraphFormat::Metis, "metis/paw.graph"),
    (GraphFormat::Gml, "gml/paw.gml"),
    (GraphFormat::Dot, "dot/paw.dot"),
    (GraphFormat::Pajek, "pajek/paw.net"),
    (GraphFormat::Gexf, "gexf/paw.gexf"),
    (GraphFormat::Lgl, "lgl/paw.lgl"),
    (GraphFormat::Json, "json/paw.json"),
    (GraphFormat::HarwellBoeing, "harwell_boeing/paw.rsa"),
];

fn sample(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/seeds").join(path)).unwrap()
}

fn graphml(keys: &str, items: &str) -> String {
    let key = |key: &str| {
        let [id, domain, name] = key.split(':').collect::<Vec<_>>()[..] else { panic!("{key}") };
        format!("<key id='{id}' for='{domain}' attr.name='{name}'/>")
    };
    format!("<graphml>{}<graph>{items}</graph></graphml>", String::from_iter(keys.split(' ').map(key)))
}

#[test]
fn references_in_xml_stand_for_their_characters() {
    let node =
        |label: &str| graphml("l:node:label", &format!("<node id='a&amp;b'><data key='l'>{label}</data></node>"));
    let graph = read(&node("C &lt; &#x4E;&#50; <![CDATA[&lt;]]>")).value;
    assert_eq!(graph.names(), ["a&b"]);
    assert_eq!(graph.vertex_labels().unwrap(), ["C < N2 &lt;"]);
    assert!(
        read_graph(&Source::from_text("g", node("&own;")), None).unwrap_err().to_string().contains("malformed XML")
    );
}

#[test]
fn each_format_is_known_by_its_content() {
    for (format, path) in SAMPLES {
        assert_reads("g", &sample(path), PAW, "");
        let graph = read(&sample(path)).value;
        assert_eq!(graph.weights(), Ok(Some(&[5.0, 1.0, 1.0, 1.0][..])), "{path}");
        assert_eq!(graph.vertex_labels().is_some(), format == GraphFormat::Gexf, "{path}");
    }
    assert_reads("g", "# 1\n2\n3\n# 2\n3\n# 3\n4\n", PAW, "");
    assert_reads("g", "# 1\n1 2\n1 3\n# 2\n2 3\n3 4\n", PAW, "");
    assert_reads("g", "*vertices 4\n*matrix\n0 1 1 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n", PAW, "");
    assert_reads("g", "graph b {}\nb c {}\n", "graph b c: graph-b b-c", "");
    assert_reads("g", "{\"from\": \"a\", \"to\": \"b\"}\n{\"from\": \"b\", \"to\": \"c\"}\n", "a b c: a-b b-c", "");
    assert_reads("g", "digraph { a -> b }", "a b: a-b", "directed");
    assert_eq!(
        read_digraph(&Source::from_text("g", "digraph { a; b -> a }"), None).unwrap().value.arcs,
        [(1, 0, None)]
    );
}

/// The example of nauty's description of its formats.
#[test]
fn sparse6_lists_edges() {
    for text in [":Fa@x^\n", ">>sparse6<<:Fa@x^"] {
        assert_reads("g", text, "0 1 2 3 4 5 6: 0-1 0-2 1-2 5-6", "");
    }
}

#[test]
fn graphml_keys_may_share_a_name_and_numbers_their_notation() {
    let edge = |ends: &str, data: &str| format!("<edge source='{}' target='{}'>{data}</edge>", &ends[..1], &ends[1..]);
    let nodes = "<node id='a'><data key='z'>6</data></node><node id='b'><data key='z'>8.0</data></node><node id='c'/>";
    let edges = edge("ab", "<data key='o1'>1</data><data key='w1'>3</data>")
        + &edge("bc", "<data key='o2'>1.0</data><data key='w2'>0.5</data>");
    let keys = "z:node:atomic_num o1:edge:order o2:edge:order w1:edge:weight w2:edge:weight";
    let parsed = read(&graphml(keys, &format!("{nodes}{edges}")));
    assert_eq!(parsed.value.vertex_labels().unwrap(), ["C", "O", ""]);
    assert_eq!(parsed.value.edge_labels().unwrap(), ["1", "1"]);
    assert_eq!((parsed.value.weights(), parsed.warnings), (Ok(Some(&[3.0, 0.5][..])), vec![]));
}

#[test]
fn an_unused_attribute_that_looks_like_a_label_or_weight_gets_a_warning() {
    let items = "<node id='a'><data key='p'>C</data><data key='q'>1</data></node>\
        <node id='b'><data key='p'>C</data><data key='q'>2</data></node>\
        <edge source='a' target='b'><data key='r'>7</data></edge>";
    for (keys, warning) in [
        ("p:node:atomType q:node:x r:edge:year", "the vertex attribute `atomType` is not used as a label; name it"),
        ("p:node:element q:node:label r:edge:year", "`label` is not used as a label; `element` is"),
        ("p:node:name q:node:x r:edge:edge_cost", "the edge attribute `edge_cost` is not used as a weight"),
        ("p:node:type q:node:element r:edge:weight", ""),
    ] {
        assert_reads("g", &graphml(keys, items), "a b: a-b", warning);
    }
}

#[test]
fn labels_that_repeat_are_no_names() {
    let graph = read("graph [ node [ id 7 label \"C\" ] node [ id 8 label \"C\" ] ]").value;
    assert_eq!(
        (graph.names(), graph.vertex_labels().unwrap()),
        (&["7", "8"].map(String::from)[..], &["C", "C"].map(String::from)[..])
    );
}

#[test]
fn damage_is_refused_at_its_line() {
    for (text, message) in [
        ("graph [\n node [ id 0 ]\n edge [ source 0 target 1 ]\n]", "g:3: no node has the id `1`"),
        ("graph [\n node [ label \"a\" ]\n]", "g:2: this node has no `id`"),
        ("graph {\n a -- \n}", "g:3: expected a vertex"),
        ("graph { a }\ngraph { b }", "g:2: expected the end of the file"),
        (&format!("graph {}", "{".repeat(100_000)), "g:1: more than 64 brackets"),
        (&"[".repeat(100_001).replacen('[', "[ ", 1), "g:1: more than 64 brackets"),
        ("*Vertices 2\n*Edges\n1 3\n", "g:3: `3` is no vertex from 1 to 2"),
        ("{\"source\": {\"0\": 1, \"1\": 2}, \"target\": {\"0\": 2, \"1\": 3}}", "frame.to_csv"),
        ("{0: [1, 1, 2, 3], 1: [2, 3, 3, 4]}", "frame.to_csv"),
    ] {
        assert_refuses("g", text, message);
    }
    for (format, path) in
        SAMPLES.into_iter().filter(|(format, _)| ![GraphFormat::Pajek, GraphFormat::Lgl].contains(format))
    {
        let text = sample(path);
        let cut_short = Source::from_text("g", &text[..text.len() - 8]);
        assert!(read_graph(&cut_short, Some(format)).is_err(), "{path}");
    }
}

#[test]
fn molecules_are_refused_by_name_with_a_conversion() {
    let molfile = "ethane\n  RDKit\n\n  2  1  0  0  0  0  0  0  0  0999 V2000\n    0.0 0.0 0.0 C\n    1.3 0.0 0.0 C\n  1  2  1\nM  END\n";
    for (name, text, message) in [
        ("m", molfile, "a MOL or SDF molecule file"),
        ("m", "@<TRIPOS>MOLECULE\nethane\n", "a MOL2"),
        ("m", "CCO ethanol\nc1ccccc1 benzene\n", "a SMILES"),
        ("m", "CC(=O)O\n", "a SMILES"),
        ("m", "name,smiles\nethanol,CCO\n", "a SMILES"),
        ("m.smi", "CC\n", "Chem.MolFromSmiles, open('m.smi')"),
        ("m", "InChI=1S/CH4/h1H4\n", "an InChI"),
        ("m", "2\n\nH 0.0 0.0 0.0\nH 0.7 0.0 0.0\n", "an XYZ"),
    ] {
        assert_refuses(name, text, message);
        assert!(read_graph_pair(&Source::from_text(name, text)).unwrap_err().cause().contains(message));
    }
    assert_reads("g", "CCO CC=O\nCC=O CC(=O)O\n", "CCO CC=O CC(=O)O: CCO-CC=O CC=O-CC(=O)O", "");
    assert_reads("g", "C1 C2\nC2 O1\n", "C1 C2 O1: C1-C2 C2-O1", "");
}

#[test]
fn damaged_samples_never_panic() {
    let samples = SAMPLES.map(|(format, path)| (format, sample(path)));
    for seed in 0..6000 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let (format, text) = samples.choose(rng).unwrap();
        let mut bytes = text.clone().into_bytes();
        for _ in 0..2 {
            let position = rng.random_range(0..bytes.len());
            bytes[position] = *b" \n,:;\"'[]{}(#*-09<\\\xe9".choose(rng).unwrap();
        }
        let source = Source::from_bytes("g", bytes).unwrap();
        for error in [None, Some(*format)].into_iter().filter_map(|format| read_graph(&source, format).err()) {
            assert!(error.line().is_none_or(|line| line <= source.lines().count() + 1), "seed {seed}: {error}");
        }
    }
}
