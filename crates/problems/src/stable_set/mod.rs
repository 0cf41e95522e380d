//! The heaviest stable set and the heaviest clique.
//!
//! Both ask for vertices without a conflict among them. For a stable set the conflicts are the graph's edges, and for a
//! clique the pairs that are no edge.

mod coloring_search;
mod local_search;
mod model;

use facetcut_engine::Sense;
use facetcut_formats::{GraphFormat, NamedGraph, Parsed, Source, read_graph, write_graph};
use facetcut_graph::{Graph, generate};
use facetcut_study::method::{heuristic_outcome, needs_branch_and_cut, only_source, require_model};
use facetcut_study::{
    Drawing, Entry, Error, Formulation, Instance, Outcome, Panel, Problem, ProblemOption, ProblemOptions, Purpose,
    Settings,
};
use serde_json::{Value, json};

use crate::instance::{boxed, text_of};
use crate::solution::Directory;

/// With fewer conflicts than this among the pairs, colour classes are too small to bound well, and the LP is small.
const LEAST_CONFLICT_DENSITY_FOR_SEARCH: f64 = 0.06;

/// The problem `stable-set`: the heaviest set of pairwise non-adjacent vertices.
#[derive(Clone, Copy, Debug, Default)]
pub struct StableSet;

/// The problem `clique`: the heaviest set of pairwise adjacent vertices.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clique;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Conflicts {
    Edges,
    NonEdges,
}

impl Problem for StableSet {
    fn entry(&self) -> Entry {
        Entry::new("stable-set", "the largest or heaviest set of pairwise non-adjacent vertices")
    }

    fn methods(&self) -> Vec<Entry> {
        METHODS.into()
    }

    fn options(&self) -> Vec<ProblemOption> {
        vec![IGNORE_WEIGHTS]
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        Conflicts::Edges.read(only_source(self, sources)?, options)
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        Conflicts::Edges.small_instances(seed)
    }
}

impl Problem for Clique {
    fn entry(&self) -> Entry {
        Entry::new("clique", "the largest or heaviest set of pairwise adjacent vertices")
    }

    fn methods(&self) -> Vec<Entry> {
        METHODS.into()
    }

    fn options(&self) -> Vec<ProblemOption> {
        vec![IGNORE_WEIGHTS]
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        Conflicts::NonEdges.read(only_source(self, sources)?, options)
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        Conflicts::NonEdges.small_instances(seed)
    }
}

const METHODS: [Entry; 4] = [
    Entry::new("auto", "search where conflicts are dense, and mip where they are sparse"),
    Entry::new("mip", "branch-and-cut on the edge inequalities, with clique and odd-hole cuts"),
    Entry::new("search", "branch-and-bound with a bit-parallel colouring bound"),
    Entry::new("local-search", "a tabu search, which proves nothing"),
];

const IGNORE_WEIGHTS: ProblemOption = ProblemOption::flag("ignore-weights", "let every vertex weigh 1");

impl Conflicts {
    fn read(self, source: &Source, options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let format = options.get("format")?;
        let Parsed { value: named, warnings } = read_graph(source, format)?;
        let weights = if options.has(IGNORE_WEIGHTS.name) { None } else { named.vertex_weights()? };
        let weights = weights.map_or_else(|| vec![1.0; named.names().len()], <[f64]>::to_vec);
        Ok(Parsed { value: boxed(Packing { name: source.stem().into(), named, weights, conflicts: self }), warnings })
    }

    /// The graph of the conflicts of a graph, which also is the graph that has these conflicts.
    fn graph_of(self, graph: &Graph) -> Graph {
        let pairs = graph.vertices().flat_map(|u| (0..u).map(move |v| (u, v)));
        match self {
            Self::Edges => graph.clone(),
            Self::NonEdges => Graph::new(graph.num_vertices(), pairs.filter(|&(u, v)| !graph.has_edge(u, v))),
        }
    }

    fn small_instances(self, seed: u64) -> Vec<Box<dyn Instance>> {
        let graphs = [
            ("wheel", generate::wheel(8)),
            ("petersen", generate::petersen()),
            ("sparse", generate::random_with_density(13, 0.25, seed)),
            ("dense", generate::random_with_density(14, 0.5, seed)),
        ];
        let instance = |(name, graph): (&str, Graph)| {
            let (named, weights) = (NamedGraph::numbered(self.graph_of(&graph)), vec![1.0; graph.num_vertices()]);
            boxed(Packing { name: name.into(), named, weights, conflicts: self })
        };
        graphs.map(instance).into()
    }
}

struct Packing {
    name: String,
    named: NamedGraph,
    weights: Vec<f64>,
    conflicts: Conflicts,
}

impl Packing {
    fn graph(&self) -> &Graph {
        self.named.graph()
    }

    fn num_pairs(&self) -> f64 {
        let n = self.weights.len() as f64;
        n * (n - 1.0) / 2.0
    }

    fn num_conflicts(&self) -> f64 {
        let edges = self.graph().num_edges() as f64;
        if self.conflicts == Conflicts::Edges { edges } else { self.num_pairs() - edges }
    }

    fn are_in_conflict(&self, u: usize, v: usize) -> bool {
        u != v && self.graph().has_edge(u, v) == (self.conflicts == Conflicts::Edges)
    }

    fn weight(&self, vertices: &[usize]) -> f64 {
        vertices.iter().fold(0.0, |total, &v| total + self.weights[v])
    }

    fn solution(&self, mut vertices: Vec<usize>) -> Value {
        vertices.sort_unstable();
        json!({"vertices": vertices.iter().map(|&v| &self.named.names()[v]).collect::<Vec<_>>()})
    }

    fn vertices(&self, solution: &Value) -> Result<Vec<usize>, String> {
        Directory::new(self.named.names()).find_all(solution, "vertices")
    }

    fn restricted(&self, graph: Graph, weights: Vec<f64>) -> Box<dyn Instance> {
        boxed(Self { name: self.name.clone(), named: NamedGraph::numbered(graph), weights, conflicts: self.conflicts })
    }

    /// The first two of the vertices that are in conflict.
    fn conflict_among(&self, vertices: &[usize]) -> Option<(usize, usize)> {
        let mut is_chosen = vec![false; self.weights.len()];
        for &v in vertices {
            is_chosen[v] = true;
        }
        vertices.iter().find_map(|&u| {
            let suspects = if self.conflicts == Conflicts::Edges { self.graph().neighbors(u) } else { vertices };
            suspects.iter().find(|&&v| is_chosen[v] && self.are_in_conflict(u, v)).map(|&v| (u, v))
        })
    }
}

impl Instance for Packing {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        require_model(settings)?;
        model::formulate(self, settings, purpose)
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        let (vertices, names) = (self.vertices(solution)?, self.named.names());
        let relation = if self.conflicts == Conflicts::Edges { "adjacent" } else { "not adjacent" };
        match self.conflict_among(&vertices) {
            Some((u, v)) => Err(format!("{} and {} are {relation}", names[u], names[v])),
            None => Ok(self.weight(&vertices)),
        }
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        let is_sparse = self.num_conflicts() < LEAST_CONFLICT_DENSITY_FOR_SEARCH * self.num_pairs();
        match settings.method.as_str() {
            "local-search" => {
                let vertices = local_search::search(self, settings, local_search::THOROUGH);
                Ok(heuristic_outcome(settings, self.solution(vertices.clone()), self.weight(&vertices)))
            }
            method if method != "search" && (is_sparse || needs_branch_and_cut(settings)) => {
                self.formulate(settings, Purpose::Solve)?.solve(settings)
            }
            _ => coloring_search::solve(self, settings),
        }
    }

    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        let (graph, vertices) = (self.graph(), self.vertices(solution).ok()?);
        let mut panel = Panel::new(&self.name, graph.clone(), self.named.names().to_vec());
        if self.weights.iter().any(|&weight| weight != 1.0) {
            panel.texts = self.weights.iter().map(f64::to_string).collect();
        }
        if self.conflicts == Conflicts::NonEdges {
            let pairs = vertices.iter().flat_map(|&u| vertices.iter().filter(move |&&v| u < v).map(move |&v| (u, v)));
            panel.marked_edges = pairs.filter_map(|(u, v)| graph.edge_between(u, v)).collect();
        }
        panel.marked_vertices = vertices;
        Some(vec![panel])
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        let graph = self.graph();
        let without_vertex = graph.vertices().map(|gone| {
            let kept: Vec<_> = graph.vertices().filter(|&v| v != gone).collect();
            self.restricted(graph.induced(&kept), kept.iter().map(|&v| self.weights[v]).collect())
        });
        let without_edge = |edge| self.restricted(self.named.without_edge(edge).graph().clone(), self.weights.clone());
        without_vertex.chain((0..graph.num_edges()).map(without_edge)).collect()
    }

    fn to_text(&self) -> Option<String> {
        let edges = text_of(|out| write_graph(&self.named, &self.name, GraphFormat::Dimacs, out))?;
        let weighted = self.weights.iter().zip(1..).filter(|&(&weight, _)| weight != 1.0);
        Some(edges + &weighted.map(|(weight, v)| format!("n {v} {weight}\n")).collect::<String>())
    }
}
