//! Weights on vertices: the lines `n v weight` of DIMACS, and the node attribute `weight` of GraphML.

use super::{GraphFormat, NamedGraph, dimacs, format_of, graphml};
use crate::{InputError, Source};

/// Reads each vertex's weight from the file that [`read_graph`](super::read_graph) read as `graph`. A vertex without one
/// weighs 1. `None` means that the file gives no weight at all.
///
/// # Errors
/// If a weight is no number, or is past the [`limits`](crate::limits).
pub fn read_vertex_weights(
    source: &Source,
    format: Option<GraphFormat>,
    graph: &NamedGraph,
) -> Result<Option<Vec<f64>>, InputError> {
    let n = graph.graph().num_vertices();
    let stated = match format_of(source, format) {
        Some(GraphFormat::Dimacs) => dimacs::vertex_weights(source, n)?,
        Some(GraphFormat::GraphMl) => graphml::vertex_weights(source)?,
        _ => Vec::new(),
    };
    let mut weights = vec![1.0; n];
    stated.iter().for_each(|&(v, weight)| weights[v] = weight);
    Ok((!stated.is_empty()).then_some(weights))
}
