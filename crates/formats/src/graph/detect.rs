//! Which format a graph's file has, when nobody says.
//!
//! Most formats leave a mark near their start. The others are only rows of numbers or names: METIS and `rnd` must agree with
//! their own counts, and the rest is a [table](super::table).

use super::builder::Builder;
use super::markup::{dot, gml, nested, pajek, xml};
use super::table::{self, Table};
use super::{GraphFormat, counted, dimacs, foreign, graph6, harwell_boeing, lgl, metis, pair};
use crate::words::{self, SAMPLED_LINES};
use crate::{InputError, Source};

pub(super) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    if let Some(format) = by_marks(source) {
        return super::list(source, Some(format));
    }
    foreign::refuse(source)?;
    let extension = source.extension().unwrap_or_default();
    let named: Option<GraphFormat> = extension.parse().ok();
    let format = match named {
        Some(format @ (GraphFormat::AdjacencyList | GraphFormat::Sif | GraphFormat::Lgl)) => format,
        _ if graph6::starts_with_graph(source) => GraphFormat::Graph6,
        _ if lgl::recognize(source) => GraphFormat::Lgl,
        _ if nested::recognize(source) => GraphFormat::Json,
        _ if graph6::recognize(source) && words::lines(source).nth(1).is_none() => GraphFormat::Graph6,
        _ => return list_rows(source, named, ["graph", "metis"].contains(&extension.as_str())),
    };
    super::list(source, Some(format))
}

fn by_marks(source: &Source) -> Option<GraphFormat> {
    if let Some(root) = xml::root(source) {
        Some(if root == "gexf" { GraphFormat::Gexf } else { GraphFormat::GraphMl })
    } else if counted::banner(source).is_some() {
        Some(GraphFormat::MatrixMarket)
    } else if pajek::recognize(source) {
        Some(GraphFormat::Pajek)
    } else if dot::recognize(source) {
        Some(GraphFormat::Dot)
    } else if gml::recognize(source) {
        Some(GraphFormat::Gml)
    } else if harwell_boeing::recognize(source) {
        Some(GraphFormat::HarwellBoeing)
    } else {
        dimacs::recognize(source).then_some(GraphFormat::Dimacs)
    }
}

/// `named` is the format that the extension names.
fn list_rows(source: &Source, named: Option<GraphFormat>, is_named_metis: bool) -> Result<Builder<'_>, InputError> {
    let as_metis = (is_named_metis || metis::has_its_shape(source)).then(|| metis::list(source));
    let metis_fault = match as_metis {
        Some(Ok(builder)) if is_named_metis => return Ok(builder),
        Some(Ok(builder)) => return metis_or_other(source, named, builder),
        Some(Err(fault)) if fault.is_limit() => return Err(fault),
        Some(Err(fault)) => (is_named_metis || metis::has_every_line(source)).then_some(fault),
        None => None,
    };
    list_without_metis(source, named).map_err(|fault| metis_fault.filter(|_| !fault.is_limit()).unwrap_or(fault))
}

/// In METIS a graph whose vertices all have two neighbours looks like a counted edge list.
fn metis_or_other<'a>(
    source: &'a Source,
    named: Option<GraphFormat>,
    metis: Builder<'a>,
) -> Result<Builder<'a>, InputError> {
    let is_narrow = words::lines(source).all(|line| (2..=3).contains(&line.words.len()));
    let Some(Ok(other)) = is_narrow.then(|| list_without_metis(source, named)) else { return Ok(metis) };
    if edges_by_name(&metis) == edges_by_name(&other) {
        return Ok(other);
    }
    let (mut chosen, readings) = match named {
        Some(GraphFormat::EdgeList | GraphFormat::Rnd) => (other, "a list of edges, but fits METIS too"),
        _ => (metis, "METIS, but fits a list of edges too"),
    };
    let advice = "which gives another graph; --format metis or --format edge-list says which is meant";
    chosen.warnings.push(source.warning(format!("the file is read as {readings}, {advice}")));
    Ok(chosen)
}

fn edges_by_name<'b>(builder: &'b Builder) -> Vec<(&'b str, &'b str)> {
    let ends = builder.edges.iter().map(|edge| (&*builder.names[edge.ends.0], &*builder.names[edge.ends.1]));
    let mut edges = Vec::from_iter(ends.map(|(u, v)| (u.min(v), u.max(v))));
    edges.sort_unstable();
    edges.dedup();
    edges
}

fn list_without_metis(source: &Source, named: Option<GraphFormat>) -> Result<Builder<'_>, InputError> {
    if counted::recognize_rnd(source) {
        // A first vertex with two neighbours looks like the header.
        return counted::list_rnd(source).or_else(|fault| match Table::read(source) {
            Ok(table) if !fault.is_limit() && table::is_adjacency_list(&table) => table::list(table),
            _ => Err(fault),
        });
    }
    let is_plain_pairs = words::lines(source).take(SAMPLED_LINES).all(|line| line.whole_numbers::<2>().is_some());
    match named {
        Some(format) if !is_plain_pairs && ![GraphFormat::EdgeList, GraphFormat::Metis].contains(&format) => {
            super::list(source, named)
        }
        None if pair::recognize(source) => Err(source.error("the file holds a pair of graphs, and one is needed")),
        _ => table::list(Table::read(source)?),
    }
}
