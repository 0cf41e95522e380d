//! What the tests of graph files share.
#![allow(dead_code, reason = "each test file uses some of them")]

use facetcut_formats::{GraphFormat, NamedGraph, Parsed, Source, read_graph};

/// A triangle with a pendant edge, as [`spelled`] gives it.
pub(crate) const PAW: &str = "1 2 3 4: 1-2 1-3 2-3 3-4";

fn read_file(name: &str, format: Option<GraphFormat>, text: &str) -> Parsed<NamedGraph> {
    read_graph(&Source::from_text(name, text), format).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

pub(crate) fn read(text: &str) -> Parsed<NamedGraph> {
    read_file("g", None, text)
}

pub(crate) fn read_as(format: GraphFormat, text: &str) -> Parsed<NamedGraph> {
    read_file("g", Some(format), text)
}

/// The vertices, then the edges, by name.
pub(crate) fn spelled(named: &NamedGraph) -> String {
    let edges = named.graph().edges().iter().map(|&(u, v)| format!("{}-{}", named.names()[u], named.names()[v]));
    format!("{}: {}", named.names().join(" "), edges.collect::<Vec<_>>().join(" "))
}

/// The file gives this graph, and a warning that holds `warning`; or none at all if that is empty.
pub(crate) fn assert_reads(name: &str, text: &str, graph: &str, warning: &str) {
    let Parsed { value, warnings } = read_file(name, None, text);
    assert_eq!(spelled(&value), graph, "{text:?}: {warnings:?}");
    let is_warned = warnings.iter().any(|given| given.to_string().contains(warning));
    assert_eq!(is_warned, !warning.is_empty(), "{text:?}: {warnings:?}");
}

pub(crate) fn assert_refuses(name: &str, text: &str, message: &str) {
    match read_graph(&Source::from_text(name, text), None) {
        Ok(parsed) => panic!("{text:?} was read as {}", spelled(&parsed.value)),
        Err(error) => assert!(error.to_string().contains(message), "{text:?} gave {error}"),
    }
}
