//! Graphs and their files.

mod builder;
mod columns;
mod counted;
mod dimacs;
mod directed;
mod edge_list;
mod fields;
mod graph6;
mod graphml;
mod named;
mod pair;
mod spelling;
mod vertex_weights;

use std::io::{self, Write};
use std::str::FromStr;

pub use directed::{NamedDigraph, read_digraph};
pub use named::NamedGraph;
pub use pair::{read_graph_pair, write_graph_pair};
pub use vertex_weights::read_vertex_weights;

use crate::{InputError, Parsed, Source, UnknownFormat};

/// A file format for one graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphFormat {
    /// `p edge n m`, then `e u v` for each edge.
    Dimacs,
    /// The pattern of a square matrix in Matrix Market's coordinate form.
    MatrixMarket,
    /// A title, `n n m`, then `u v` for each edge.
    Rnd,
    /// An edge a line, with numbers or names for vertices. CSV is read as such a list too.
    EdgeList,
    /// The one-line encoding of nauty.
    Graph6,
    /// GraphML.
    GraphMl,
}

impl FromStr for GraphFormat {
    type Err = UnknownFormat;

    /// Takes a format's name or one of its extensions.
    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        match name.to_ascii_lowercase().as_str() {
            "dimacs" | "col" | "clq" => Ok(Self::Dimacs),
            "matrix-market" | "matrixmarket" | "mtx" | "mm" => Ok(Self::MatrixMarket),
            "rnd" => Ok(Self::Rnd),
            "edge-list" | "edgelist" | "edges" | "el" | "csv" | "tsv" => Ok(Self::EdgeList),
            "graph6" | "g6" => Ok(Self::Graph6),
            "graphml" => Ok(Self::GraphMl),
            _ => Err(UnknownFormat {
                name: name.to_owned(),
                known: "dimacs, matrix-market, rnd, edge-list, csv, graph6 and graphml",
            }),
        }
    }
}

/// Reads one graph. Without a `format` the content decides, and then the extension.
///
/// Loops and repeated edges are dropped with one warning.
///
/// # Errors
/// If the file is malformed, ambiguous or cut short, or is past the [`limits`](crate::limits).
pub fn read_graph(source: &Source, format: Option<GraphFormat>) -> Result<Parsed<NamedGraph>, InputError> {
    source.refuse_if_blank()?;
    match format_of(source, format) {
        Some(GraphFormat::Dimacs) => dimacs::read(source),
        Some(GraphFormat::MatrixMarket) => counted::read_matrix_market(source),
        Some(GraphFormat::Rnd) => counted::read_rnd(source),
        Some(GraphFormat::Graph6) => graph6::read(source),
        Some(GraphFormat::GraphMl) => graphml::read(source),
        None if pair::recognize(source) => Err(source.error("the file holds a pair of graphs, and one is needed")),
        Some(GraphFormat::EdgeList) | None => edge_list::read(source),
    }
}

fn format_of(source: &Source, stated: Option<GraphFormat>) -> Option<GraphFormat> {
    stated.or_else(|| detect(source)).or_else(|| source.extension()?.parse().ok())
}

fn detect(source: &Source) -> Option<GraphFormat> {
    if graphml::recognize(source) {
        Some(GraphFormat::GraphMl)
    } else if counted::banner(source).is_some() {
        Some(GraphFormat::MatrixMarket)
    } else if dimacs::recognize(source) {
        Some(GraphFormat::Dimacs)
    } else if counted::recognize_rnd(source) {
        Some(GraphFormat::Rnd)
    } else if graph6::recognize(source) {
        Some(GraphFormat::Graph6)
    } else {
        edge_list::recognize(source).then_some(GraphFormat::EdgeList)
    }
}

/// Writes a graph under a one-line `title`.
///
/// GraphML keeps names, labels and weights. An edge list, which is written as CSV, keeps them too, but has no title. The
/// other formats number the vertices and keep only the edges.
///
/// # Errors
/// If writing fails.
pub fn write_graph(graph: &NamedGraph, title: &str, format: GraphFormat, out: impl Write) -> io::Result<()> {
    let out = &mut io::BufWriter::new(out);
    let title = &title.replace(char::is_control, " ");
    match format {
        GraphFormat::Dimacs => dimacs::write(graph.graph(), title, out),
        GraphFormat::MatrixMarket => counted::write_matrix_market(graph.graph(), title, out),
        GraphFormat::Rnd => counted::write_rnd(graph.graph(), title, out),
        GraphFormat::EdgeList => edge_list::write(graph, out),
        GraphFormat::Graph6 => graph6::write(graph.graph(), out),
        GraphFormat::GraphMl => graphml::write(graph, title, out),
    }?;
    out.flush()
}
