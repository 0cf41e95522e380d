//! From the edges as a file lists them to a simple graph: what all graph readers share.

use facetcut_graph::Graph;

use super::NamedGraph;
use crate::diagnostic::quoted;
use crate::limits::{MAX_EDGES, MAX_MAGNITUDE, MAX_VERTICES};
use crate::words::finite_number;
use crate::{InputError, Parsed, Source, Warning};

/// Refuses a size past the limits. A number too long for `usize` arrives as `usize::MAX`.
pub(super) fn check_size(vertices: usize, edges: usize) -> Result<(), String> {
    if vertices > MAX_VERTICES {
        Err(format!("the graph has more vertices than the limit of {MAX_VERTICES}"))
    } else if edges > MAX_EDGES {
        Err(format!("the graph has more edges than the limit of {MAX_EDGES}"))
    } else {
        Ok(())
    }
}

/// Compares the number of edges that follow a header with the number that it announces.
pub(super) fn check_count(
    source: &Source,
    header_line: usize,
    announced: usize,
    found: usize,
) -> Result<(), InputError> {
    let counts = format!("line {header_line} announces {announced} entries, and {found} follow");
    match found.cmp(&announced) {
        std::cmp::Ordering::Less => Err(source.cut_short(counts)),
        std::cmp::Ordering::Equal => Ok(()),
        std::cmp::Ordering::Greater => Err(source.error(counts).at_line(header_line)),
    }
}

pub(super) struct ListedEdge {
    pub(super) line: usize,
    pub(super) ends: (usize, usize),
    /// NaN if the file has something in its place that is no number.
    pub(super) weight: Option<f64>,
}

impl ListedEdge {
    pub(super) fn plain(line: usize, u: usize, v: usize) -> Self {
        Self { line, ends: (u, v), weight: None }
    }
}

/// The weight in a field that is meant to hold one. A comma is a decimal mark, unless it could group thousands.
pub(super) fn weight_in(field: &str) -> Option<f64> {
    let decimal_comma = || {
        let (whole, fraction) = field.split_once(',')?;
        let may_group = fraction.len() == 3 && whole.trim_start_matches(['+', '-']) != "0";
        finite_number(&format!("{whole}.{fraction}")).filter(|_| !may_group)
    };
    (!field.is_empty()).then(|| finite_number(field).or_else(decimal_comma).unwrap_or(f64::NAN))
}

/// Why a problem that needs weights cannot take those of these edges. Having none at all is no fault.
pub(super) fn weight_fault(source: &Source, edges: &[ListedEdge]) -> Option<InputError> {
    let links = || edges.iter().filter(|edge| edge.ends.0 != edge.ends.1);
    let weighted = links().find(|edge| edge.weight.is_some())?;
    let fault = |edge: &ListedEdge| match edge.weight {
        None => Some(format!("this edge has no weight, and the one on line {} has", weighted.line)),
        Some(weight) if weight.is_nan() => Some("this edge's weight is no plain number like 1234.5".to_owned()),
        Some(weight) if weight.abs() > MAX_MAGNITUDE => {
            Some(format!("this edge's weight is past the limit of {MAX_MAGNITUDE:e}"))
        }
        Some(_) => None,
    };
    links().find_map(|edge| Some(source.error(fault(edge)?).at_line(edge.line)))
}

/// Whether a format may list an edge once from each end without comment.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Reversals {
    #[default]
    AreRepeats,
    AreExpected,
}

#[derive(Default)]
pub(super) struct Builder {
    pub(super) names: Vec<String>,
    pub(super) edges: Vec<ListedEdge>,
    pub(super) reversals: Reversals,
    /// By position in `edges`, or empty.
    pub(super) edge_labels: Vec<String>,
    /// The line, the vertex and its label.
    pub(super) vertex_labels: Vec<(usize, usize, String)>,
    pub(super) warnings: Vec<Warning>,
}

impl Builder {
    pub(super) fn numbered(first: usize, count: usize) -> Self {
        Self { names: (first..first + count).map(|name| name.to_string()).collect(), ..Self::default() }
    }

    /// Lists an edge. A header's count is checked only at the end, so the limit is checked here.
    pub(super) fn push(&mut self, source: &Source, edge: ListedEdge) -> Result<(), InputError> {
        check_size(0, self.edges.len() + 1).map_err(|cause| source.error(cause).at_line(edge.line))?;
        self.edges.push(edge);
        Ok(())
    }

    pub(super) fn finish(mut self, source: &Source) -> Result<Parsed<NamedGraph>, InputError> {
        check_size(self.names.len(), self.edges.len()).map_err(|cause| source.error(cause))?;
        let graph = Graph::new(self.names.len(), self.edges.iter().map(|edge| edge.ends));
        let numbers: Vec<_> = self.edges.iter().map(|edge| graph.edge_between(edge.ends.0, edge.ends.1)).collect();
        self.warnings.extend(self.dropped(source, &graph, &numbers));

        let listed = || self.edges.iter().zip(&numbers);
        let weights = listed().filter_map(|(edge, &number)| Some((edge.line, number?, edge.weight?)));
        let weights = match (weight_fault(source, &self.edges), agreed(graph.num_edges(), weights)) {
            (Some(fault), _) => Err(fault),
            (None, Err((line, edge))) => {
                Err(source.error(format!("{} has two weights", edge_name(&self.names, &graph, edge))).at_line(line))
            }
            (None, Ok(weights)) => Ok((!weights.is_empty()).then(|| weights.into_iter().flatten().collect())),
        };

        let labels =
            listed().zip(self.edge_labels).filter_map(|((edge, &number), label)| Some((edge.line, number?, label)));
        let edge_labels = match agreed_labels(graph.num_edges(), labels) {
            Ok(labels) => labels,
            // Numbers that differ by direction are a network's weights, and no reason to refuse its graph.
            Err((line, edge)) if self.edges.iter().all(|edge| edge.weight.is_some()) => {
                let message =
                    format!("{} has two values, so all values are ignored", edge_name(&self.names, &graph, edge));
                self.warnings.push(source.warning(message).at_line(line));
                None
            }
            Err((line, edge)) => {
                return Err(source
                    .error(format!("{} has two labels", edge_name(&self.names, &graph, edge)))
                    .at_line(line));
            }
        };
        let vertex_labels = agreed_labels(self.names.len(), self.vertex_labels.into_iter()).map_err(|(line, v)| {
            source.error(format!("the vertex {} has two labels", quoted(&self.names[v]))).at_line(line)
        })?;
        Ok(source.parsed(NamedGraph { graph, names: self.names, vertex_labels, edge_labels, weights }, self.warnings))
    }

    fn dropped(&self, source: &Source, graph: &Graph, numbers: &[Option<usize>]) -> Option<Warning> {
        let mut seen = vec![[false; 2]; graph.num_edges()];
        let (mut loops, mut repeats, mut first_line) = (0, 0, None);
        for (edge, number) in self.edges.iter().zip(numbers) {
            let direction = usize::from(self.reversals == Reversals::AreExpected && edge.ends.0 > edge.ends.1);
            match number {
                None => loops += 1,
                Some(number) if std::mem::replace(&mut seen[*number][direction], true) => repeats += 1,
                Some(_) => continue,
            }
            first_line.get_or_insert(edge.line);
        }
        let counts = [(repeats, "repeated edge"), (loops, "loop")].into_iter().filter(|&(count, _)| count > 0);
        let counts: Vec<_> =
            counts.map(|(count, what)| format!("{count} {what}{}", if count == 1 { "" } else { "s" })).collect();
        first_line.map(|line| source.warning(format!("dropped {}", counts.join(" and "))).at_line(line))
    }
}

fn edge_name(names: &[String], graph: &Graph, edge: usize) -> String {
    let (u, v) = graph.edges()[edge];
    format!("the edge between {} and {}", quoted(&names[u]), quoted(&names[v]))
}

/// The value of each of `count` items, or the line on which an item got a second value, and that item.
fn agreed<T: PartialEq + Clone>(
    count: usize,
    stated: impl Iterator<Item = (usize, usize, T)>,
) -> Result<Vec<Option<T>>, (usize, usize)> {
    let mut values = Vec::new();
    for (line, item, value) in stated {
        values.resize(count, None);
        if *values[item].get_or_insert_with(|| value.clone()) != value {
            return Err((line, item));
        }
    }
    Ok(values)
}

fn agreed_labels(
    count: usize,
    stated: impl Iterator<Item = (usize, usize, String)>,
) -> Result<Option<Vec<String>>, (usize, usize)> {
    let labels = agreed(count, stated.filter(|(_, _, label)| !label.is_empty()))?;
    Ok((!labels.is_empty()).then(|| labels.into_iter().map(Option::unwrap_or_default).collect()))
}
