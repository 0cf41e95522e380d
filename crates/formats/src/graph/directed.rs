//! Digraphs: the graph formats, with each edge taken from the end that the file names first.

use rustc_hash::FxHashMap;

use super::builder::{Builder, check_count, weight_fault};
use super::{GraphFormat, list};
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

/// Reads a digraph from any format whose edges have a first end. Loops and repeated arcs are dropped with one warning.
///
/// # Errors
/// As [`read_graph`](super::read_graph); and for another format, or an arc with two weights.
pub fn read_digraph(source: &Source, format: Option<GraphFormat>) -> Result<Parsed<NamedDigraph>, InputError> {
    let mut builder = list(source, format)?;
    if builder.is_symmetric_by_format {
        return Err(source
            .error("this format has no directions; a digraph is read from DIMACS, an edge list, GraphML or the like"));
    }
    builder.take_room_for_graph()?;
    let Builder { names, edges, mut warnings, announced, .. } = builder;
    announced.map_or(Ok(()), |(line, announced)| check_count(source, line, announced, edges.len()))?;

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
