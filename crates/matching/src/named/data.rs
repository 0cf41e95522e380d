//! What an instance of a named problem holds, and how it is read.

use facetcut_formats::limits::MAX_VERTICES;
use facetcut_formats::{Parsed, Source, Warning, read_count, read_digraph, read_graph, read_qaplib};
use facetcut_study::method::only_source;
use facetcut_study::{Error, ProblemOption, ProblemOptions};

use super::{Definition, description};
use crate::{Network, Objective};

/// The greedy ruler with this many marks is already 27,000 long.
const MAX_MARKS: usize = 100;

pub(super) const DIRECTED: ProblemOption = ProblemOption::flag("directed", "Read each edge as an arc");
pub(super) const COLORS: ProblemOption =
    ProblemOption::with_value("colors", "K", "The number of colours or frequencies");
pub(super) const LENGTH: ProblemOption =
    ProblemOption::with_value("length", "K", "The vertices on the tour; by default all");

pub(super) const IGNORE_WEIGHTS: ProblemOption =
    ProblemOption::flag("ignore-weights", "Read a graph file without its weights");

/// The files of a problem. A TOML description may stand for any of the first four.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Input {
    Graph,
    /// A graph, with `--colors` or a target to say what the labels are.
    GraphAndColors,
    TwoGraphs,
    /// Only a description, which must hold the first of the problem's keys.
    Description,
    Qaplib,
    Marks,
}

/// What a description says about one edge besides its weight.
#[derive(Clone, Default)]
pub(super) struct EdgeData {
    /// Each forbidden cost with its penalty.
    pub(super) forbidden: Vec<(f64, f64)>,
    /// The costs at some pairs of labels.
    pub(super) costs: Vec<((usize, usize), f64)>,
    pub(super) separation: f64,
    /// The weight from the second end to the first, if it is another.
    pub(super) reverse: Option<f64>,
}

#[derive(Default)]
pub(super) struct Data {
    pub(super) graph: Network,
    pub(super) names: Vec<String>,
    pub(super) vertex_weights: Vec<f64>,
    pub(super) edge_data: Vec<EdgeData>,
    pub(super) target: Network,
    pub(super) label_names: Vec<String>,
    /// By vertex, or empty: the labels that it may take, and its cost at each label.
    pub(super) allowed: Vec<Option<Vec<usize>>>,
    pub(super) costs: Vec<Option<Vec<f64>>>,
    /// Each vertex's layer, or empty.
    pub(super) layers: Vec<usize>,
    pub(super) flows: Vec<f64>,
    pub(super) distances: Vec<f64>,
    pub(super) objective: Objective,
    pub(super) is_injective: bool,
    pub(super) is_induced: bool,
    pub(super) colors: Option<usize>,
    pub(super) length: usize,
    /// The `m` and `k` of an L(m,k)-labeling.
    pub(super) gaps: [usize; 2],
}

pub(super) fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

impl Data {
    /// Every vertex weighs 1, or 0 where the weights are loads to begin with.
    pub(super) fn of_graph(definition: &Definition, graph: Network, names: Vec<String>) -> Self {
        let vertex_weights = vec![f64::from(!definition.keys.contains(&"reverse")); names.len()];
        let (edge_data, length) = (vec![EdgeData::default(); graph.edges().len()], names.len());
        Self { graph, names, vertex_weights, edge_data, length, is_induced: definition.is_induced, ..Self::default() }
    }

    pub(super) fn with_numbered_labels(self, count: usize) -> Self {
        Self { target: self.graph.alike(count, []), label_names: numbered(count), ..self }
    }

    pub(super) fn n(&self) -> usize {
        self.names.len()
    }

    pub(super) fn m(&self) -> usize {
        self.label_names.len()
    }

    pub(super) fn allows(&self, u: usize, a: usize) -> bool {
        self.allowed.get(u).and_then(Option::as_ref).is_none_or(|labels| labels.contains(&a))
    }

    pub(super) fn stated_cost(&self, u: usize, a: usize) -> Option<f64> {
        Some(self.costs.get(u)?.as_ref()?[a])
    }

    pub(super) fn cost(&self, u: usize, a: usize) -> f64 {
        self.stated_cost(u, a).unwrap_or(0.0)
    }

    pub(super) fn read(
        definition: &Definition,
        sources: &[Source],
        options: &ProblemOptions,
    ) -> Result<Parsed<Self>, Error> {
        let name = definition.entry.name;
        let mut reader = Reader { definition, options, warnings: Vec::new() };
        let mut data = match (definition.input, sources) {
            (Input::TwoGraphs, [first, second]) => {
                let (data, target) = (reader.graph(first)?, reader.graph(second)?);
                Self { target: target.graph, label_names: target.names, ..data }
            }
            (Input::TwoGraphs, _) if !sources.first().is_some_and(description::recognize) => {
                return Err(Error::Usage(format!("{name} takes two graph files, or one TOML description")));
            }
            _ => reader.single(only_source(definition, sources)?)?,
        };

        let count = |option: &str, range: std::ops::RangeInclusive<usize>| match options.get::<usize>(option)? {
            Some(count) if !range.contains(&count) => Err(Error::Usage(format!(
                "--{option} {count}: expected a number from {} to {}",
                range.start(),
                range.end()
            ))),
            count => Ok(count),
        };
        data.length = count("length", 2..=MAX_VERTICES)?.unwrap_or(data.n());
        data.gaps = [
            count("adjacent-gap", 0..=MAX_VERTICES)?.unwrap_or(2),
            count("second-gap", 0..=MAX_VERTICES)?.unwrap_or(1),
        ];
        data.colors = count("colors", 1..=MAX_VERTICES)?;
        if definition.input == Input::GraphAndColors {
            data = match (data.colors, data.m()) {
                (Some(count), 0) => data.with_numbered_labels(count),
                (None, 1..) => data,
                _ => {
                    return Err(Error::Usage(format!(
                        "{name} takes either --colors K or a description with a [target]"
                    )));
                }
            };
        }
        Ok(Parsed { value: data, warnings: reader.warnings })
    }
}

struct Reader<'a> {
    definition: &'a Definition,
    options: &'a ProblemOptions,
    warnings: Vec<Warning>,
}

impl Reader<'_> {
    fn is_directed(&self) -> bool {
        self.definition.is_directed || self.options.has("directed")
    }

    fn keep<T>(&mut self, parsed: Parsed<T>) -> T {
        self.warnings.extend(parsed.warnings);
        parsed.value
    }

    fn single(&mut self, source: &Source) -> Result<Data, Error> {
        let bare = |n| Data::of_graph(self.definition, Network::undirected(n, []), numbered(n));
        match self.definition.input {
            Input::Qaplib => {
                let Parsed { value: matrices, warnings } = read_qaplib(source)?;
                let data = bare(matrices.order).with_numbered_labels(matrices.order);
                self.warnings = warnings;
                Ok(Data { flows: matrices.flows, distances: matrices.distances, ..data })
            }
            Input::Marks => {
                let marks = self.keep(read_count(source, "a number of marks", 1..=MAX_MARKS)?);
                Ok(bare(marks))
            }
            input if input == Input::Description || description::recognize(source) => {
                if self.options.has(IGNORE_WEIGHTS.name) {
                    return Err(Error::Usage("--ignore-weights is for graph files, and this is a description".into()));
                }
                self.warnings.extend_from_slice(source.warnings());
                let empty = if self.is_directed() { Network::directed(0, []) } else { Network::default() };
                Ok(description::read(self.definition, source, empty)?)
            }
            _ => self.graph(source),
        }
    }

    fn graph(&mut self, source: &Source) -> Result<Data, Error> {
        let format = self.options.get("format")?;
        let ignores_weights = self.options.has(IGNORE_WEIGHTS.name);
        let reads_edge_weights = self.definition.is_weighted && !ignores_weights;
        if self.is_directed() {
            let file = self.keep(read_digraph(source, format)?);
            file.weight_fault.filter(|_| reads_edge_weights).map_or(Ok(()), Err)?;
            let weight = |stated: Option<f64>| stated.filter(|_| reads_edge_weights).unwrap_or(1.0);
            let arcs = file.arcs.iter().map(|&(u, v, stated)| (u, v, weight(stated)));
            return Ok(Data::of_graph(self.definition, Network::directed(file.names.len(), arcs), file.names));
        }
        let file = self.keep(read_graph(source, format)?);
        let weights = if reads_edge_weights { file.weights()? } else { None };
        let weight = |edge: usize| weights.map_or(1.0, |weights| weights[edge]);
        let edges = file.graph().edges().iter().enumerate().map(|(edge, &(u, v))| (u, v, weight(edge)));
        let mut data =
            Data::of_graph(self.definition, Network::undirected(file.names().len(), edges), file.names().to_vec());
        if self.definition.keys.contains(&"weights") && !ignores_weights {
            data.vertex_weights = file.vertex_weights()?.map_or(data.vertex_weights, <[f64]>::to_vec);
        }
        Ok(data)
    }
}
