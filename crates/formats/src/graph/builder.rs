//! From the edges as a file lists them to a simple graph: what all graph readers share.

use facetcut_graph::Graph;

use super::NamedGraph;
use crate::allowance::Meter;
use crate::diagnostic::quoted;
use crate::limits::{MAX_EDGES, MAX_MAGNITUDE, MAX_VERTICES};
use crate::words::{Word, finite_number};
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
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reversals {
    AreRepeats,
    AreExpected,
}

/// What a vertex takes besides its name: as a name, in the reader's directory and in the graph.
const VERTEX_BYTES: usize = 128;

/// What an edge takes in the graph, and while the graph is made.
const EDGE_BYTES: usize = 96;

/// What a label takes besides its text, as it is listed and in the graph.
const LABEL_BYTES: usize = 144;

pub(super) struct Builder<'a> {
    source: &'a Source,
    meter: Meter<'a>,
    pub(super) names: Vec<String>,
    pub(super) edges: Vec<ListedEdge>,
    pub(super) reversals: Reversals,
    /// Whether the file calls its edges directed.
    pub(super) is_directed: bool,
    /// Whether the order of an edge's ends means nothing in this format.
    pub(super) is_symmetric_by_format: bool,
    /// Whether an edge with two labels is a reason to drop all labels, and none to refuse the file.
    pub(super) may_drop_labels: bool,
    /// The line of a header, and the number that it announces: of the listed edges, or of the distinct ones.
    pub(super) announced: Option<(usize, usize)>,
    /// The position in `edges`, and the label.
    edge_labels: Vec<(usize, String)>,
    /// The line, the vertex and its label.
    vertex_labels: Vec<(usize, usize, String)>,
    vertex_weights: Result<Vec<(usize, f64)>, InputError>,
    pub(super) warnings: Vec<Warning>,
}

impl<'a> Builder<'a> {
    /// `meter` has what the reader holds while it lists the graph.
    pub(super) fn new(source: &'a Source, meter: Meter<'a>) -> Self {
        Self {
            source,
            meter,
            names: Vec::new(),
            edges: Vec::new(),
            reversals: Reversals::AreRepeats,
            is_directed: false,
            is_symmetric_by_format: false,
            may_drop_labels: false,
            announced: None,
            edge_labels: Vec::new(),
            vertex_labels: Vec::new(),
            vertex_weights: Ok(Vec::new()),
            warnings: Vec::new(),
        }
    }

    /// A builder whose vertices are named by the numbers from `first` on.
    pub(super) fn numbered(source: &'a Source, first: usize, count: usize) -> Result<Self, InputError> {
        let mut builder = Self::new(source, source.meter());
        builder.add_numbered(first, count)?;
        Ok(builder)
    }

    pub(super) fn add_numbered(&mut self, first: usize, count: usize) -> Result<(), InputError> {
        (first..first + count).try_for_each(|name| self.add_vertex(&name.to_string()).map(drop))
    }

    /// Adds a vertex with a new name, and returns its number.
    pub(super) fn add_vertex(&mut self, name: &str) -> Result<usize, InputError> {
        check_size(self.names.len() + 1, 0).map_err(|cause| self.source.error(cause))?;
        self.meter.take(VERTEX_BYTES + name.len())?;
        self.names.push(name.to_owned());
        Ok(self.names.len() - 1)
    }

    /// Makes room for this many edges and no more.
    pub(super) fn expect_edges(&mut self, count: usize) -> Result<(), InputError> {
        self.meter.clone().take(count * size_of::<ListedEdge>())?;
        self.edges.reserve_exact(count);
        Ok(())
    }

    /// Lists an edge. A header's count is checked only at the end, so the limit is checked here.
    pub(super) fn push(&mut self, edge: ListedEdge) -> Result<(), InputError> {
        check_size(0, self.edges.len() + 1).map_err(|cause| self.source.error(cause).at_line(edge.line))?;
        if self.edges.len() == self.edges.capacity() {
            self.expect_edges(self.edges.len().max(1))?;
        }
        self.meter.take(size_of::<ListedEdge>())?;
        self.edges.push(edge);
        Ok(())
    }

    /// An empty label is none.
    pub(super) fn label_last_edge(&mut self, label: &str) -> Result<(), InputError> {
        if !label.is_empty() {
            self.meter.take(LABEL_BYTES + label.len())?;
            self.edge_labels.push((self.edges.len() - 1, plain_label(label)));
        }
        Ok(())
    }

    pub(super) fn label_vertex(&mut self, line: usize, vertex: usize, label: &str) -> Result<(), InputError> {
        if !label.is_empty() {
            self.meter.take(LABEL_BYTES + label.len())?;
            self.vertex_labels.push((line, vertex, plain_label(label)));
        }
        Ok(())
    }

    /// A weight that is no number is a fault only for a problem that needs the weights.
    pub(super) fn weigh_vertex(&mut self, line: usize, vertex: usize, weight: &str) {
        let Ok(weights) = &mut self.vertex_weights else { return };
        match Word::new(self.source, weight, line).magnitude("a vertex's weight") {
            Ok(weight) => weights.push((vertex, weight)),
            Err(fault) => self.vertex_weights = Err(fault),
        }
    }

    /// The reader has let go of its own data by now, so the count of memory starts again.
    pub(super) fn take_room_for_graph(&mut self) -> Result<(), InputError> {
        self.edges.shrink_to_fit();
        let labels =
            self.edge_labels.iter().map(|label| &label.1).chain(self.vertex_labels.iter().map(|label| &label.2));
        self.meter = self.source.meter();
        self.meter.take(self.names.iter().map(|name| VERTEX_BYTES + name.len()).sum())?;
        self.meter.take(labels.map(|label| LABEL_BYTES + label.len()).sum())?;
        self.meter.take(self.edges.len() * (size_of::<ListedEdge>() + EDGE_BYTES))
    }

    pub(super) fn finish(mut self) -> Result<Parsed<NamedGraph>, InputError> {
        self.take_room_for_graph()?;
        let source = self.source;
        let graph = Graph::new(self.names.len(), self.edges.iter().map(|edge| edge.ends));
        if let Some((line, announced)) = self.announced.filter(|&(_, announced)| announced != graph.num_edges()) {
            check_count(source, line, announced, self.edges.len())?;
        }
        let mut numbers = Vec::with_capacity(self.edges.len());
        let mut clock = source.meter();
        for edge in &self.edges {
            clock.take(size_of::<Option<usize>>())?;
            numbers.push(graph.edge_between(edge.ends.0, edge.ends.1));
        }
        if self.is_directed {
            self.warnings.push(source.warning("the graph is directed; its directions are ignored"));
        }
        self.warnings.extend(self.dropped(&graph, &numbers));

        let weights = self.weights(&graph, &numbers);
        let edge_labels = self.take_edge_labels(&graph, &numbers)?;
        let vertex_labels = agreed_labels(self.names.len(), self.vertex_labels.into_iter()).map_err(|(line, v)| {
            source.error(format!("the vertex {} has two labels", quoted(&self.names[v]))).at_line(line)
        })?;
        let vertex_weights = self.vertex_weights.map(|stated| {
            let mut weights = (!stated.is_empty()).then(|| vec![1.0; self.names.len()])?;
            stated.into_iter().for_each(|(v, weight)| weights[v] = weight);
            Some(weights)
        });
        let named = NamedGraph { graph, names: self.names, vertex_labels, edge_labels, weights, vertex_weights };
        Ok(source.parsed(named, self.warnings))
    }

    /// `numbers` has each listed edge's number in the graph.
    fn weights(&self, graph: &Graph, numbers: &[Option<usize>]) -> Result<Option<Vec<f64>>, InputError> {
        weight_fault(self.source, &self.edges).map_or(Ok(()), Err)?;
        let stated =
            self.edges.iter().zip(numbers).filter_map(|(edge, &number)| Some((edge.line, number?, edge.weight?)));
        let weights = agreed(graph.num_edges(), stated).map_err(|(line, edge)| {
            self.source.error(format!("{} has two weights", edge_name(&self.names, graph, edge))).at_line(line)
        })?;
        Ok((!weights.is_empty()).then(|| weights.into_iter().flatten().collect()))
    }

    fn take_edge_labels(
        &mut self,
        graph: &Graph,
        numbers: &[Option<usize>],
    ) -> Result<Option<Vec<String>>, InputError> {
        let stated = std::mem::take(&mut self.edge_labels).into_iter();
        let stated =
            stated.filter_map(|(position, label)| Some((self.edges[position].line, numbers[position]?, label)));
        agreed_labels(graph.num_edges(), stated).or_else(|(line, edge)| {
            let edge = edge_name(&self.names, graph, edge);
            // Numbers that differ by direction are a network's weights, and no reason to refuse its graph.
            if !self.may_drop_labels && self.edges.iter().any(|edge| edge.weight.is_none()) {
                return Err(self.source.error(format!("{edge} has two labels")).at_line(line));
            }
            let message = format!("{edge} has two values, so all values are ignored");
            self.warnings.push(self.source.warning(message).at_line(line));
            Ok(None)
        })
    }

    fn dropped(&self, graph: &Graph, numbers: &[Option<usize>]) -> Option<Warning> {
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
        first_line.map(|line| self.source.warning(format!("dropped {}", counts.join(" and "))).at_line(line))
    }
}

/// One spelling for `2`, `2.0` and `2.000e+00`, which are one label that went through different programs. `1.10` stays, since
/// it may be a version or a class.
fn plain_label(label: &str) -> String {
    let is_respelled = |value: &f64| label.contains('.') && (value.fract() == 0.0 || label.contains(['e', 'E']));
    finite_number(label).filter(is_respelled).map_or_else(|| label.to_owned(), |value| (value + 0.0).to_string())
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
    let labels = agreed(count, stated)?;
    Ok((!labels.is_empty()).then(|| labels.into_iter().map(Option::unwrap_or_default).collect()))
}
