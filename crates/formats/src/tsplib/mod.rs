//! Cities with the distances between them: TSPLIB files, and weighted graphs seen the same way.

mod metric;
mod reader;

use std::io::{self, Write};

use facetcut_graph::Graph;

use self::metric::Metric;
use crate::graph::FORMAT_NAMES;
use crate::words::write_line;
use crate::{GraphFormat, InputError, NamedGraph, Parsed, Source, UnknownFormat, read_graph};

/// Named cities, and a distance for each pair that is linked.
#[derive(Clone, Debug, PartialEq)]
pub struct Cities {
    names: Vec<String>,
    distances: Distances,
    /// Without it, every two cities are linked.
    links: Option<Graph>,
    is_symmetric: bool,
    fixed_links: Vec<(usize, usize)>,
    positions: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
enum Distances {
    Computed(Metric, Vec<[f64; 3]>),
    /// Row by row.
    Matrix(Vec<f64>),
    /// By the edge's number in the graph of links.
    OfEdges(Vec<f64>),
    AllOne,
}

impl Cities {
    /// The cities `1..=n`, all linked. They are symmetric if the distances are.
    pub fn complete(n: usize, distance: impl Fn(usize, usize) -> f64) -> Self {
        let cell = |cell: usize| if cell / n == cell % n { 0.0 } else { distance(cell / n, cell % n) };
        let matrix: Vec<_> = (0..n * n).map(cell).collect();
        let is_symmetric = (0..n).all(|u| (0..u).all(|v| matrix[u * n + v] == matrix[v * n + u]));
        Self { is_symmetric, ..Self::new((1..=n).map(|city| city.to_string()).collect(), Distances::Matrix(matrix)) }
    }

    /// The vertices of a graph, linked by its edges. Without weights each edge has length 1.
    pub fn of_graph(graph: &NamedGraph) -> Self {
        let distances = graph.sound_weights().map_or(Distances::AllOne, |weights| Distances::OfEdges(weights.to_vec()));
        Self { links: Some(graph.graph().clone()), ..Self::new(graph.names().to_vec(), distances) }
    }

    fn new(names: Vec<String>, distances: Distances) -> Self {
        Self { names, distances, links: None, is_symmetric: true, fixed_links: Vec::new(), positions: Vec::new() }
    }

    /// Each city's name, as its file has it.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether a link is the same in both directions.
    pub fn is_symmetric(&self) -> bool {
        self.is_symmetric
    }

    /// The pairs that are linked, or `None` if all are.
    pub fn links(&self) -> Option<&Graph> {
        self.links.as_ref()
    }

    /// The links that a solution has to use.
    pub fn fixed_links(&self) -> &[(usize, usize)] {
        &self.fixed_links
    }

    /// Where each city lies on a map; empty if the file does not say.
    pub fn positions(&self) -> &[(f64, f64)] {
        &self.positions
    }

    /// The distance from one city to another, if they are linked. No city is linked to itself.
    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> Option<f64> {
        let edge = match &self.links {
            Some(graph) => graph.edge_between(from, to)?,
            None if from == to => return None,
            None => 0,
        };
        Some(match &self.distances {
            Distances::Computed(metric, points) => metric.distance(points[from], points[to]),
            Distances::Matrix(matrix) => matrix[from * self.names.len() + to],
            Distances::OfEdges(weights) => weights[edge],
            Distances::AllOne => 1.0,
        })
    }

    /// The other cities with the links among them, numbered from 1 again.
    #[must_use]
    pub fn without(&self, city: usize) -> Self {
        let kept: Vec<_> = (0..self.names.len()).filter(|&other| other != city).collect();
        let renumber = |other: usize| (other != city).then(|| other - usize::from(other > city));
        Self {
            links: self.links.as_ref().map(|graph| graph.induced(&kept)),
            is_symmetric: self.is_symmetric,
            fixed_links: self.fixed_links.iter().filter_map(|&(u, v)| renumber(u).zip(renumber(v))).collect(),
            ..Self::complete(kept.len(), |u, v| self.distance(kept[u], kept[v]).unwrap_or(0.0))
        }
    }
}

/// The format of a file of cities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CitiesFormat {
    /// A TSPLIB file of type `TSP`, `ATSP` or `HCP`.
    Tsplib,
    /// A graph with weights on its edges.
    Graph(GraphFormat),
}

impl std::str::FromStr for CitiesFormat {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        if ["tsplib", "tsp", "atsp", "hcp"].iter().any(|known| known.eq_ignore_ascii_case(name)) {
            return Ok(Self::Tsplib);
        }
        let known = format!("tsplib, {FORMAT_NAMES}");
        name.parse().map(Self::Graph).map_err(|error| UnknownFormat { known, ..error })
    }
}

/// Reads a TSPLIB file or a weighted graph. Without a `format` the content decides, and then the extension.
///
/// # Errors
/// If the file is malformed, ambiguous or cut short, holds no city, or is past the [`limits`](crate::limits).
pub fn read_cities(source: &Source, format: Option<CitiesFormat>) -> Result<Parsed<Cities>, InputError> {
    source.refuse_if_blank()?;
    let by_extension = source.extension().and_then(|extension| extension.parse().ok());
    let graph_format = match format {
        Some(CitiesFormat::Graph(format)) => Some(format),
        None if !reader::recognize(source) && by_extension != Some(CitiesFormat::Tsplib) => None,
        _ => return reader::read(source),
    };
    let Parsed { value: graph, mut warnings } = read_graph(source, graph_format)?;
    match graph.weights()? {
        _ if graph.names().is_empty() => return Err(source.error("the graph has no vertex")),

        None if graph.graph().num_edges() > 0 => {
            warnings.push(source.warning("the file gives no weights, so each edge counts 1"));
        }
        _ => {}
    }
    Ok(Parsed { value: Cities::of_graph(&graph), warnings })
}

/// Writes cities as a TSPLIB file with a full matrix. They are numbered from 1.
///
/// # Errors
/// If writing fails.
pub fn write_tsplib(cities: &Cities, mut out: impl Write) -> io::Result<()> {
    let (n, kind) = (cities.names.len(), if cities.is_symmetric { "TSP" } else { "ATSP" });
    writeln!(out, "TYPE: {kind}\nDIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX")?;
    if cities.links.is_some() {
        writeln!(out, "EDGE_DATA_FORMAT: EDGE_LIST")?;
    }
    writeln!(out, "EDGE_WEIGHT_SECTION")?;
    (0..n).try_for_each(|u| write_line(&mut out, (0..n).map(|v| cities.distance(u, v).unwrap_or(0.0))))?;
    let fixed = Some(&cities.fixed_links[..]).filter(|links| !links.is_empty());
    for (section, pairs) in [("EDGE_DATA_SECTION", cities.links().map(Graph::edges)), ("FIXED_EDGES_SECTION", fixed)] {
        if let Some(pairs) = pairs {
            writeln!(out, "{section}")?;
            pairs.iter().try_for_each(|(u, v)| write_line(&mut out, [u + 1, v + 1]))?;
            writeln!(out, "-1")?;
        }
    }
    writeln!(out, "EOF")
}
