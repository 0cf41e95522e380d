//! Graphs and their files.

mod builder;
mod counted;
mod detect;
mod dimacs;
mod directed;
mod foreign;
mod graph6;
mod harwell_boeing;
mod lgl;
mod markup;
mod metis;
mod named;
mod pair;
mod table;

use std::io::{self, Write};
use std::str::FromStr;

pub use directed::{NamedDigraph, read_digraph};
pub use named::NamedGraph;
pub use pair::{read_graph_pair, write_graph_pair};

use self::builder::Builder;
use self::markup::{dot, gexf, gml, graphml, nested, pajek};
use self::table::{Table, adjacency, edge_list, matrix};
use crate::{InputError, Parsed, Source, UnknownFormat};

/// A file format for one graph. All are read, and [some](Self::is_written) are written.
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
    /// The one-line encodings of nauty. Both graph6 and sparse6 are read, and graph6 is written.
    Graph6,
    /// GraphML.
    GraphMl,
    /// A vertex and its neighbours on each line.
    AdjacencyList,
    /// A square of numbers.
    AdjacencyMatrix,
    /// `n m`, then the neighbours of each vertex on a line.
    Metis,
    /// The Graph Modelling Language.
    Gml,
    /// The language of Graphviz.
    Dot,
    /// Pajek's `.net`.
    Pajek,
    /// Gephi's XML.
    Gexf,
    /// The lists of the Large Graph Layout.
    Lgl,
    /// Cytoscape's simple interaction format.
    Sif,
    /// Node-link JSON, and lists and dictionaries as JSON or Python writes them.
    Json,
    /// A square matrix in the Harwell-Boeing or Rutherford-Boeing format.
    HarwellBoeing,
}

impl GraphFormat {
    /// Whether [`write_graph`] writes it.
    pub fn is_written(self) -> bool {
        matches!(self, Self::Dimacs | Self::MatrixMarket | Self::Rnd | Self::EdgeList | Self::Graph6 | Self::GraphMl)
    }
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
            "graph6" | "g6" | "sparse6" | "s6" => Ok(Self::Graph6),
            "graphml" => Ok(Self::GraphMl),
            "adjacency-list" | "adjlist" => Ok(Self::AdjacencyList),
            "adjacency-matrix" => Ok(Self::AdjacencyMatrix),
            "metis" => Ok(Self::Metis),
            "gml" => Ok(Self::Gml),
            "dot" | "gv" => Ok(Self::Dot),
            "pajek" => Ok(Self::Pajek),
            "gexf" => Ok(Self::Gexf),
            "lgl" => Ok(Self::Lgl),
            "sif" => Ok(Self::Sif),
            "json" => Ok(Self::Json),
            "harwell-boeing" | "hb" | "rb" => Ok(Self::HarwellBoeing),
            _ => Err(UnknownFormat { name: name.to_owned(), known: FORMAT_NAMES.to_owned() }),
        }
    }
}

pub(crate) const FORMAT_NAMES: &str = "dimacs, matrix-market, rnd, edge-list, csv, adjacency-list, adjacency-matrix, metis, \
    graph6, sparse6, graphml, gml, gexf, dot, pajek, lgl, sif, json and harwell-boeing";

/// Reads one graph. Without a `format` the content decides, and then the extension.
///
/// Loops and repeated edges are dropped with one warning.
///
/// # Errors
/// If the file is malformed, ambiguous or cut short, or is past the [`limits`](crate::limits).
pub fn read_graph(source: &Source, format: Option<GraphFormat>) -> Result<Parsed<NamedGraph>, InputError> {
    list(source, format)?.finish()
}

/// The vertices and edges as the file lists them.
fn list(source: &Source, format: Option<GraphFormat>) -> Result<Builder<'_>, InputError> {
    source.refuse_if_blank()?;
    let Some(format) = format else { return detect::list(source) };
    match format {
        GraphFormat::Dimacs => dimacs::list(source),
        GraphFormat::MatrixMarket => counted::list_matrix_market(source),
        GraphFormat::Rnd => counted::list_rnd(source),
        GraphFormat::EdgeList => edge_list::list(Table::read(source)?),
        GraphFormat::Graph6 => graph6::list(source),
        GraphFormat::GraphMl => graphml::list(source),
        GraphFormat::AdjacencyList => adjacency::list(&Table::read(source)?),
        GraphFormat::AdjacencyMatrix => matrix::list(&Table::read(source)?),
        GraphFormat::Metis => metis::list(source),
        GraphFormat::Gml => gml::list(source),
        GraphFormat::Dot => dot::list(source),
        GraphFormat::Pajek => pajek::list(source),
        GraphFormat::Gexf => gexf::list(source),
        GraphFormat::Lgl => lgl::list(source),
        GraphFormat::Sif => adjacency::list_sif(&Table::read(source)?),
        GraphFormat::Json => nested::list(source),
        GraphFormat::HarwellBoeing => harwell_boeing::list(source),
    }
}

/// Writes a graph under a one-line `title`.
///
/// GraphML keeps names, labels and weights. An edge list, which is written as CSV, keeps them too, but has no title. The
/// other formats number the vertices and keep only the edges.
///
/// # Errors
/// If writing fails, or the format is not [written](GraphFormat::is_written).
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
        _ => Err(io::Error::new(io::ErrorKind::Unsupported, "this format is only read")),
    }?;
    out.flush()
}
