//! Digraphs: the graph formats, with each edge taken from the end that the file names first.

use rustc_hash::FxHashMap;

use super::builder::{Builder, check_count, check_size, weight_fault};
use super::{GraphFormat, dimacs, edge_list, format_of, graphml};
use crate::{InputError, Parsed, Source};

/// A digraph without loops or repeated arcs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedDigraph {
    /// Each vertex's name, as its file has it.
    pub names: Vec<String>,
    /// The tail, the head and any weight of each arc.
    pub arcs: Vec<(usize, usize, Option<f64>)>,
    /// Why a problem that needs the weights cannot take them.
    pub weight_fault: Option<InputError>,
}

/// Reads a digraph from DIMACS, an edge list, CSV or GraphML. Loops and repeated arcs are dropped with one warning.
///
/// # Errors
/// As [`read_graph`](super::read_graph); and for another format, or an arc with two weights.
pub fn read_digraph(source: &Source, format: Option<GraphFormat>) -> Result<Parsed<NamedDigraph>, InputError> {
    source.refuse_if_blank()?;
    let Builder { names, edges, mut warnings, .. } = match format_of(source, format) {
        Some(GraphFormat::Dimacs) => {
            let (builder, header_line, announced) = dimacs::list(source)?;
            check_count(source, header_line, announced, builder.edges.len())?;
            builder
        }
        Some(GraphFormat::GraphMl) => graphml::list(source)?.0,
        Some(GraphFormat::EdgeList) | None => edge_list::list(source)?.0,
        Some(_) => return Err(source.error("a digraph is read from DIMACS, an edge list, CSV or GraphML")),
    };
    check_size(names.len(), edges.len()).map_err(|cause| source.error(cause))?;

    let (mut weights, mut arcs, mut first_dropped) = (FxHashMap::default(), Vec::new(), None);
    for edge in &edges {
        let (tail, head) = edge.ends;
        match weights.insert(edge.ends, edge.weight) {
            None if tail != head => arcs.push((tail, head, edge.weight)),
            Some(earlier) if earlier != edge.weight => {
                return Err(source.error("this arc was listed before with another weight").at_line(edge.line));
            }
            _ => first_dropped = first_dropped.or(Some(edge.line)),
        }
    }
    let message = format!("dropped {} of the arcs as loops or repeats", edges.len() - arcs.len());
    warnings.extend(first_dropped.map(|line| source.warning(message).at_line(line)));
    Ok(source.parsed(NamedDigraph { names, arcs, weight_fault: weight_fault(source, &edges) }, warnings))
}
