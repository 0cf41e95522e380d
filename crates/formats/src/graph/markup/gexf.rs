//! GEXF, the XML of Gephi: one flat graph. What changes over time is read as if it were all there at once.

use rustc_hash::FxHashMap;

use super::attributed::{Attributed, Domain};
use super::xml::{self, Step};
use crate::graph::builder::Builder;
use crate::{InputError, Source};

pub(in crate::graph) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let mut graph = Attributed::new(source, source.meter());
    let mut titles: FxHashMap<(Domain, String), String> = FxHashMap::default();
    let (mut class, mut last_title, mut has_graph) = (Domain::Vertex, String::new(), false);
    xml::walk(source, "gexf", |path, line, step| {
        match (path, step) {
            ([.., "graph"], Step::Open(element)) => {
                if std::mem::replace(&mut has_graph, true) {
                    return Err(element.error("a second graph starts here, and one is needed"));
                }
                graph.is_directed = element.optional("defaultedgetype")?.as_deref() == Some("directed");
            }
            ([.., "attributes"], Step::Open(element)) => {
                class =
                    if element.optional("class")?.as_deref() == Some("edge") { Domain::Edge } else { Domain::Vertex };
            }
            ([.., "attributes", "attribute"], Step::Open(element)) => {
                let id = element.required("id")?;
                last_title = element.optional("title")?.unwrap_or_else(|| id.clone());
                titles.insert((class, id), last_title.clone());
            }
            ([.., "attribute", "default"], Step::Close(text)) => graph.set_default(class, &last_title, text),
            ([.., "node", "nodes"], Step::Open(element)) => return Err(element.error("nested nodes are not supported")),
            ([.., "nodes", "node"], Step::Open(element)) => {
                graph.declare(line, &element.required("id")?)?;
                graph.set(Domain::Vertex, "label", &element.optional("label")?.unwrap_or_default())?;
            }
            ([.., "edges", "edge"], Step::Open(element)) => {
                graph.join(line, [&element.required("source")?, &element.required("target")?])?;
                for name in ["label", "weight"] {
                    graph.set(Domain::Edge, name, &element.optional(name)?.unwrap_or_default())?;
                }
            }
            ([.., list @ ("nodes" | "edges"), item, "attvalues", "attvalue"], Step::Open(element))
                if list.strip_suffix('s') == Some(item) =>
            {
                let id = element.optional("for")?.map_or_else(|| element.required("id"), Ok)?;
                let key = (if *item == "node" { Domain::Vertex } else { Domain::Edge }, id);
                graph.set(key.0, titles.get(&key).unwrap_or(&key.1), &element.required("value")?)?;
            }
            _ => {}
        }
        Ok(())
    })?;
    // Gephi leaves out every weight of 1.
    graph.default_weight_to_one();
    if has_graph { graph.list(&["label"]) } else { Err(source.error("the file holds no <graph>")) }
}
