//! The problem `mces`, and how its instances are read.

use facetcut_formats::{GraphFormat, InputError, NamedGraph, Parsed, Source, Warning, read_graph, read_graph_pair};
use facetcut_graph::{Graph, generate};
use facetcut_study::{Entry, Error, Instance, Problem, ProblemOption, ProblemOptions};

use crate::GraphPair;
use crate::cuts::FAMILIES;
use crate::given::Given;
use crate::method::METHODS;
use crate::weights::{Unit, millionths};

const IGNORE_LABELS: &str = "ignore-labels";
const WEIGHTED: &str = "weighted";
const THRESHOLD: &str = "threshold";

/// The maximum common edge subgraph problem.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mces;

impl Problem for Mces {
    fn entry(&self) -> Entry {
        Entry::new("mces", "map one graph into another so that the most edges go to edges")
    }

    fn methods(&self) -> Vec<Entry> {
        METHODS.iter().map(|&(entry, _)| entry).collect()
    }

    fn cut_families(&self) -> Vec<Entry> {
        FAMILIES.iter().map(|family| Entry::new(family.name, family.summary)).collect()
    }

    fn options(&self) -> Vec<ProblemOption> {
        vec![
            ProblemOption::flag(IGNORE_LABELS, "let vertices and edges match whatever their labels"),
            ProblemOption::flag(WEIGHTED, "let an edge that goes to an edge gain the smaller of their weights"),
            ProblemOption::with_value(THRESHOLD, "T", "stop once the distance is proved to be above T"),
        ]
    }

    fn files_in_first_instance(&self, sources: &[Source], options: &ProblemOptions) -> usize {
        let format = options.get("format").unwrap_or_default();
        match sources {
            [first, _, ..] if read_graph_pair(first).is_err() && read_graph(first, format).is_ok() => 2,
            _ => 1,
        }
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let format = options.get("format")?;
        let Parsed { value: mut graphs, mut warnings } = match sources {
            [both] => read_pair_file(both, format)?,
            [first, second] => {
                let (first, second) = (read_graph(first, format)?, read_graph(second, format)?);
                Parsed { value: [first.value, second.value], warnings: [first.warnings, second.warnings].concat() }
            }
            _ => return Err(Error::Usage("mces takes a file with two graphs, or two files with one each".into())),
        };
        let mut weights = None;
        if options.has(WEIGHTED) {
            let weigh = |side: usize| {
                graphs[side].weights()?;
                millionths(&graphs[side]).map_err(|cause| sources[side % sources.len()].error(cause))
            };
            weights = Some([weigh(0)?, weigh(1)?]);
        }
        if options.has(IGNORE_LABELS) {
            graphs = [0, 1].map(|side| without_labels(&graphs[side], weights.as_ref().map(|both| &both[side][..])));
        }
        let given = Given { graphs, weights };
        warnings.extend(label_warnings(sources, &given));

        let name = sources.iter().map(Source::stem).collect::<Vec<_>>().join("+");
        let mut instance = GraphPair::of(name, given)?;
        if let Some(threshold) = options.get(THRESHOLD)? {
            instance = instance.with_threshold(threshold)?;
        }
        Ok(Parsed { value: Box::new(instance), warnings })
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        let paw = Graph::new(4, [(0, 1), (1, 2), (0, 2), (2, 3)]);
        let bull = Graph::new(5, [(0, 1), (1, 2), (0, 2), (1, 3), (2, 4)]);
        let pairs = [
            ("path+clique", generate::path(4), generate::complete(4)),
            ("paw+cycle", paw, generate::cycle(4)),
            ("path+bull", generate::path(5), bull.clone()),
            ("bull+cycle", bull, generate::cycle(5)),
            ("cycle+bipartite", generate::cycle(5), generate::complete_bipartite(2, 3)),
            (
                "random",
                generate::random_tree(5, seed),
                generate::random_edges(5, 6, seed).expect("five vertices have ten pairs"),
            ),
        ];
        let numbered = |graph| NamedGraph::numbered_from(graph, 0);
        pairs.into_iter().map(|(name, g, h)| Box::new(GraphPair::new(name, numbered(g), numbered(h))) as _).collect()
    }
}

/// The graph with no labels, but for its weights in millionths, which stay as the labels of the edges.
fn without_labels(graph: &NamedGraph, weights: Option<&[u64]>) -> NamedGraph {
    let bare = NamedGraph::new(graph.graph().clone(), graph.names().to_vec());
    let Some(weights) = weights else { return bare };
    bare.with_edge_labels(weights.iter().map(|&millionths| Unit { millionths }.times(1).to_string()).collect())
}

/// Says which labels are in force.
fn label_warnings(sources: &[Source], given: &Given) -> Vec<Warning> {
    let mut sorts = vec![("vertex", given.graphs.each_ref().map(NamedGraph::vertex_labels))];
    if given.weights.is_none() {
        sorts.push(("edge", given.graphs.each_ref().map(NamedGraph::edge_labels)));
    }
    let mut warnings = Vec::new();
    for (what, labels) in sorts {
        let Some((source, _)) = sources.iter().zip(labels).find(|(_, labels)| labels.is_some()) else { continue };
        warnings.push(source.warning(if labels.iter().all(Option::is_some) {
            format!("both graphs have {what} labels, and these must match; --{IGNORE_LABELS} drops them")
        } else {
            format!("its {what} labels are ignored, since the other graph has none")
        }));
    }
    warnings
}

/// Reads a file of two graphs. One that holds a single graph is told so.
fn read_pair_file(source: &Source, format: Option<GraphFormat>) -> Result<Parsed<[NamedGraph; 2]>, InputError> {
    read_graph_pair(source).map_err(|error| match read_graph(source, format) {
        Ok(_) => {
            source.error(format!("it holds one graph, and mces needs a second file; read as a pair, {}", error.cause()))
        }
        Err(graph_error) if graph_error.line() > error.line() => graph_error,
        Err(_) => error,
    })
}
