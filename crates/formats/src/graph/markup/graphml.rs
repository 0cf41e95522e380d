//! GraphML: one flat graph, whose vertices are named by their `id`.

use std::io::{self, Write};

use quick_xml::escape::escape;
use rustc_hash::FxHashMap;

use super::attributed::{Attributed, Domain};
use super::xml::{self, Step};
use crate::graph::NamedGraph;
use crate::graph::builder::Builder;
use crate::{InputError, Source};

pub(in crate::graph) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let mut graph = Attributed::new(source, source.meter());
    // Several keys may have one name: NetworkX declares one for each type of value.
    let mut names: FxHashMap<(Domain, String), String> = FxHashMap::default();
    let (mut last_key, mut open_key, mut has_graph) = (Vec::new(), String::new(), false);
    xml::walk(source, "graphml", |path, line, step| {
        match (path, step) {
            ([.., "graphml", "key"], Step::Open(element)) => {
                let id = element.required("id")?;
                let name = element.optional("attr.name")?.unwrap_or_else(|| id.clone());
                let domains: &[_] = match element.optional("for")?.as_deref() {
                    Some("node") => &[Domain::Vertex],
                    Some("edge") => &[Domain::Edge],
                    Some("all") | None => &[Domain::Vertex, Domain::Edge],
                    Some(_) => &[],
                };
                names.extend(domains.iter().map(|&domain| ((domain, id.clone()), name.clone())));
                last_key = domains.iter().map(|&domain| (domain, name.clone())).collect();
            }
            ([.., "key", "default"], Step::Close(text)) => {
                last_key.iter().for_each(|(domain, name)| graph.set_default(*domain, name, text));
            }
            ([.., "graph"], Step::Open(element)) => {
                if std::mem::replace(&mut has_graph, true) {
                    return Err(element.error("a second or nested graph starts here, and one is needed"));
                }
                graph.is_directed = element.optional("edgedefault")?.as_deref() == Some("directed");
            }
            ([.., "graph", "node"], Step::Open(element)) => graph.declare(line, &element.required("id")?)?,
            ([.., "graph", "edge"], Step::Open(element)) => {
                graph.join(line, [&element.required("source")?, &element.required("target")?])?;
            }
            ([.., "graph", "hyperedge"], Step::Open(element)) => {
                return Err(element.error("hyperedges are not supported"));
            }
            ([.., "data"], Step::Open(element)) => open_key = element.required("key")?,
            ([.., "graph", item @ ("node" | "edge"), "data"], Step::Close(text)) => {
                let key = (if *item == "node" { Domain::Vertex } else { Domain::Edge }, std::mem::take(&mut open_key));
                graph.set(key.0, names.get(&key).unwrap_or(&key.1), text)?;
            }
            _ => {}
        }
        Ok(())
    })?;
    if has_graph { graph.list(&[]) } else { Err(source.error("the file holds no <graph>")) }
}

pub(in crate::graph) fn write(named: &NamedGraph, title: &str, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let keys = [
        named.vertex_labels().map(|_| ("v", "node", "label", "string")),
        named.edge_labels().map(|_| ("e", "edge", "label", "string")),
        named.sound_weights().map(|_| ("w", "edge", "weight", "double")),
    ];
    for (id, domain, name, kind) in keys.into_iter().flatten() {
        writeln!(out, r#"  <key id="{id}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>"#)?;
    }
    writeln!(out, "  <graph edgedefault=\"undirected\">\n    <desc>{}</desc>", escape(title))?;

    let data = |key: &str, value: Option<&String>| {
        value.map_or(String::new(), |value| format!(r#"<data key="{key}">{}</data>"#, escape(value)))
    };
    let ids: Vec<_> = named.names().iter().map(escape).collect();
    for (v, id) in ids.iter().enumerate() {
        writeln!(out, r#"    <node id="{id}">{}</node>"#, data("v", named.vertex_labels().map(|labels| &labels[v])))?;
    }
    for (edge, &(u, v)) in named.graph().edges().iter().enumerate() {
        let label = data("e", named.edge_labels().map(|labels| &labels[edge]));
        let weight = data("w", named.sound_weights().map(|weights| weights[edge].to_string()).as_ref());
        writeln!(out, r#"    <edge source="{}" target="{}">{label}{weight}</edge>"#, ids[u], ids[v])?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}
