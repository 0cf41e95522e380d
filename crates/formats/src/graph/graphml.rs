//! GraphML: one flat graph, whose vertices are named by their `id`. Entities from a DTD are never expanded.

use std::io::{self, Write};

use quick_xml::Reader;
use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::NamedGraph;
use super::builder::{Builder, ListedEdge, weight_in};
use crate::diagnostic::quoted;
use crate::words::Word;
use crate::{InputError, Parsed, Source};

/// The attributes that count as labels and weights, the preferred first. Drawing programs put a display name under
/// `label`, so what names a kind of atom or bond goes before it.
const VERTEX_LABELS: [&str; 5] = ["element", "symbol", "atom", "label", "type"];
const EDGE_LABELS: [&str; 6] = ["bond", "bond_type", "bond_order", "order", "label", "type"];
const WEIGHTS: [&str; 1] = ["weight"];

pub(super) fn recognize(source: &Source) -> bool {
    let text = source.text().trim_start();
    ["<?xml", "<graphml", "<!--", "<!DOCTYPE"].iter().any(|start| text.starts_with(start))
}

struct Key {
    id: String,
    name: String,
    domain: String,
    default: String,
}

/// A node, with its id, or an edge, with the ids of its ends.
struct Item<Ids> {
    line: usize,
    ids: Ids,
    data: Vec<(String, String)>,
}

impl<Ids> Item<Ids> {
    fn value<'a>(&'a self, key: Option<&'a Key>) -> &'a str {
        let value =
            |key: &'a Key| self.data.iter().find(|(id, _)| *id == key.id).map_or(&key.default, |(_, value)| value);
        key.map_or("", |key| value(key).trim())
    }
}

#[derive(Default)]
struct Document {
    keys: Vec<Key>,
    nodes: Vec<Item<String>>,
    edges: Vec<Item<[String; 2]>>,
    has_graph: bool,
    is_directed: bool,
    /// The names of the open elements.
    path: Vec<String>,
}

impl Document {
    fn open(&mut self, element: &BytesStart, line: usize) -> Result<(), String> {
        let name = String::from_utf8_lossy(element.local_name().into_inner()).into_owned();
        let optional = |key: &str| -> Result<Option<String>, String> {
            let attribute = element.try_get_attribute(key).map_err(|error| error.to_string())?;
            let value = attribute.map(|attribute| attribute.unescape_value().map(String::from));
            value.transpose().map_err(|error| error.to_string())
        };
        let required = |key: &str| optional(key)?.ok_or_else(|| format!("<{name}> needs the attribute `{key}`"));
        match (self.path.last().map(String::as_str), name.as_str()) {
            (None, "graphml") => {}
            (None, other) => return Err(format!("expected <graphml>, found {}", quoted(other))),
            (Some("graphml"), "key") => {
                let id = required("id")?;
                let name = optional("attr.name")?.unwrap_or_else(|| id.clone());
                let domain = optional("for")?.unwrap_or_else(|| "all".to_owned());
                self.keys.push(Key { id, name, domain, default: String::new() });
            }
            (_, "graph") if self.has_graph => {
                return Err("a second or nested graph starts here, and one is needed".to_owned());
            }
            (_, "graph") => {
                (self.has_graph, self.is_directed) = (true, optional("edgedefault")?.as_deref() == Some("directed"))
            }
            (Some("graph"), "node") => self.nodes.push(Item { line, ids: required("id")?, data: Vec::new() }),
            (Some("graph"), "edge") => {
                self.edges.push(Item { line, ids: [required("source")?, required("target")?], data: Vec::new() });
            }
            (Some("graph"), "hyperedge") => return Err("hyperedges are not supported".to_owned()),
            (_, "data") => {
                let key = required("key")?;
                if let Some(data) = self.data_of(self.path.len()) {
                    data.push((key, String::new()));
                }
            }
            _ => {}
        }
        self.path.push(name);
        Ok(())
    }

    /// The data of the node or edge that is the last of the first `depth` open elements.
    fn data_of(&mut self, depth: usize) -> Option<&mut Vec<(String, String)>> {
        match &self.path[..depth] {
            [.., graph, item] if graph == "graph" && item == "node" => self.nodes.last_mut().map(|node| &mut node.data),
            [.., graph, item] if graph == "graph" && item == "edge" => self.edges.last_mut().map(|edge| &mut edge.data),
            _ => None,
        }
    }

    /// Where the text inside the open element belongs.
    fn text_slot(&mut self) -> Option<&mut String> {
        match &self.path[..] {
            [.., key, default] if key == "key" && default == "default" => {
                self.keys.last_mut().map(|key| &mut key.default)
            }
            [.., data] if data == "data" => self.data_of(self.path.len() - 1)?.last_mut().map(|(_, value)| value),
            _ => None,
        }
    }

    fn step(&mut self, event: Event, line: usize) -> Result<(), String> {
        let text = match &event {
            Event::Start(element) => return self.open(element, line),
            Event::Text(text) => text.unescape().map_err(|error| error.to_string())?,
            Event::CData(text) => String::from_utf8_lossy(text),
            Event::End(_) => {
                self.path.pop();
                return Ok(());
            }
            _ => return Ok(()),
        };
        if let Some(slot) = self.text_slot() {
            slot.push_str(&text);
        }
        Ok(())
    }

    fn key(&self, domain: &str, names: &[&str]) -> Option<&Key> {
        let keys = self.keys.iter().filter(|key| key.domain == domain || key.domain == "all");
        names.iter().find_map(|name| keys.clone().find(|key| key.name.eq_ignore_ascii_case(name)))
    }
}

fn parse(source: &Source) -> Result<Document, InputError> {
    let mut reader = Reader::from_str(source.text());
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    let (mut line, mut counted) = (1, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, source.text().len());
        line += source.text().as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        match reader.read_event() {
            Ok(Event::Eof) if !document.path.is_empty() => return Err(source.cut_short("it has no </graphml>")),
            Ok(Event::Eof) if !document.has_graph => return Err(source.error("the file holds no <graph>")),
            Ok(Event::Eof) => return Ok(document),
            Ok(event) => document.step(event, line),
            Err(error) => Err(format!("malformed XML: {error}")),
        }
        .map_err(|cause| source.error(cause).at_line(line))?;
    }
}

pub(super) fn read(source: &Source) -> Result<Parsed<NamedGraph>, InputError> {
    let (mut builder, is_directed) = list(source)?;
    if is_directed {
        builder.warnings.push(source.warning("the graph is directed; its directions are ignored"));
    }
    builder.finish(source)
}

/// The edges as listed, and whether the file calls them directed.
pub(super) fn list(source: &Source) -> Result<(Builder, bool), InputError> {
    let document = parse(source)?;
    let mut builder = Builder::default();

    let mut numbers = FxHashMap::default();
    let label = document.key("node", &VERTEX_LABELS);
    for (v, node) in document.nodes.iter().enumerate() {
        if numbers.insert(node.ids.as_str(), v).is_some() {
            return Err(source.error(format!("the node {} is declared twice", quoted(&node.ids))).at_line(node.line));
        }
        builder.names.push(node.ids.clone());
        builder.vertex_labels.push((node.line, v, node.value(label).to_owned()));
    }

    let (label, weight) = (document.key("edge", &EDGE_LABELS), document.key("edge", &WEIGHTS));
    for edge in &document.edges {
        let [u, v] = edge.ids.each_ref().map(|id| {
            let unknown = || source.error(format!("no node has the id {}", quoted(id))).at_line(edge.line);
            numbers.get(id.as_str()).copied().ok_or_else(unknown)
        });
        builder.edges.push(ListedEdge { line: edge.line, ends: (u?, v?), weight: weight_in(edge.value(weight)) });
        builder.edge_labels.push(edge.value(label).to_owned());
    }
    Ok((builder, document.is_directed))
}

/// The nodes that have the attribute `weight`, with its value.
pub(super) fn vertex_weights(source: &Source) -> Result<Vec<(usize, f64)>, InputError> {
    let document = parse(source)?;
    let key = document.key("node", &WEIGHTS);
    let words = document.nodes.iter().map(|node| Word::new(source, node.value(key), node.line)).enumerate();
    words
        .filter(|(_, word)| !word.text.is_empty())
        .map(|(v, word)| Ok((v, word.magnitude("a vertex's weight")?)))
        .collect()
}

pub(super) fn write(named: &NamedGraph, title: &str, out: &mut impl Write) -> io::Result<()> {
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
