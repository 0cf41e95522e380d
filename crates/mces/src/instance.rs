//! An instance, and how each method runs on it.

use std::collections::HashMap;
use std::sync::Arc;

use facetcut_engine::{Event, Sense, Solver, Status, heuristic};
use facetcut_formats::{GraphFormat, NamedGraph, write_graph, write_graph_pair};
use facetcut_study::method::wants_solutions;
use facetcut_study::{Drawing, Error, Formulation, Instance, Outcome, Purpose, Settings};
use serde_json::Value;

use crate::branching::by_degree;
use crate::cuts::FAMILIES;
use crate::cycles::packing_bound;
use crate::method::{BranchAndCut, CUT_AND_BRANCH, Method};
use crate::model::{self, Program};
use crate::pair::{Labeled, Mapping, Pair};
use crate::run::Run;
use crate::search::{self, Between, MAX_EDGES, MAX_VERTICES};
use crate::solution::Solution;

/// The efforts of annealing (see [`Run::moves_for`]): before a search, before an LP, and on its own.
const EFFORT_BEFORE_SEARCH: u64 = 10;
const EFFORT_BEFORE_LP: u64 = 400;
const EFFORT_ALONE: u64 = 600;
/// The annealing before an LP takes at most this share of the time.
const SHARE_BEFORE_LP: f64 = 0.25;
/// Cuts make these LPs much slower to solve, and after the first few rounds a branching gains far more than they do.
const ROOT_ROUNDS: usize = 4;
const CUTS_PER_ROUND: usize = 50;

/// The labels of both graphs, if both have labels of this sort. Only then do they count.
pub(crate) fn shared_labels<'a>(
    [first, second]: &'a [NamedGraph; 2],
    labels: fn(&'a NamedGraph) -> Option<&'a [String]>,
) -> Option<[&'a [String]; 2]> {
    Some([labels(first)?, labels(second)?])
}

/// Gives equal labels equal numbers. Without labels, lists of these lengths are all 0.
fn number_labels(labels: Option<[&[String]; 2]>, lengths: [usize; 2]) -> [Vec<usize>; 2] {
    let mut numbers = HashMap::new();
    let mut number = |label| {
        let next = numbers.len();
        *numbers.entry(label).or_insert(next)
    };
    labels.map_or_else(
        || lengths.map(|length| vec![0; length]),
        |both| both.map(|of| of.iter().map(&mut number).collect()),
    )
}

/// Two graphs whose largest common subgraph is sought. Labels must match where both graphs have them.
#[derive(Clone, Debug)]
pub struct GraphPair {
    name: String,
    graphs: [NamedGraph; 2],
    pair: Arc<Pair>,
}

impl GraphPair {
    /// An instance whose solutions map vertices of `first` to vertices of `second`.
    pub fn new(name: impl Into<String>, first: NamedGraph, second: NamedGraph) -> Self {
        let graphs = [first, second];
        let plain = graphs.each_ref().map(NamedGraph::graph);
        let vertices =
            number_labels(shared_labels(&graphs, NamedGraph::vertex_labels), plain.map(|g| g.num_vertices()));
        let edges = number_labels(shared_labels(&graphs, NamedGraph::edge_labels), plain.map(|g| g.num_edges()));
        let [first, second] = [0, 1].map(|side| Labeled {
            graph: plain[side].clone(),
            vertex_labels: vertices[side].clone(),
            edge_labels: edges[side].clone(),
        });
        Self { name: name.into(), pair: Arc::new(Pair::new(first, second)), graphs }
    }

    fn to_json(&self, mapping: &Mapping) -> Value {
        Solution::from_mapping(&self.graphs, &self.pair, mapping).to_json()
    }

    /// The names of the vertices of G and of H in a model. Padding is named apart from every real vertex.
    fn model_names(&self) -> [Vec<String>; 2] {
        [self.pair.swapped, !self.pair.swapped].map(|is_second| {
            let names = self.graphs[usize::from(is_second)].names();
            let padding = (1..).map(|number| format!("pad{number}")).filter(|name| !names.contains(name));
            names.iter().cloned().chain(padding).take(self.pair.size()).collect()
        })
    }

    /// The model with its families and symmetry, but without heuristics.
    pub(crate) fn bare_formulation(&self, method: BranchAndCut, purpose: Purpose) -> Formulation<'_> {
        let is_monotone = purpose == Purpose::Audit && method.program == Program::EdgePair;
        let program = if is_monotone { Program::Monotone } else { method.program };
        let (model, variables) = model::build(&self.pair, program, &self.model_names());
        let mut solver = Solver::new(model).without_general_heuristics();
        if purpose == Purpose::Solve {
            solver = solver.symmetry(variables.symmetry()).branching_rule(by_degree(variables.clone()));
            solver = solver.root_rounds(ROOT_ROUNDS).cuts_per_round(CUTS_PER_ROUND);
        }
        let (decoder, encoder) = (variables.clone(), variables.clone());
        let mut formulation = Formulation::new(
            solver,
            move |values| self.to_json(&decoder.round(values)),
            move |json| Ok(encoder.encode(&Solution::from_json(&self.graphs, json)?.to_mapping(&self.pair).images)),
        );
        for family in FAMILIES.iter().filter(|family| !family.needs_edge_pairs || program != Program::Marenco) {
            let variables = variables.clone();
            let build = move || family.separator(variables, method.in_tree);
            formulation = if method.families.contains(&family.name) {
                formulation.family(family.name, build)
            } else {
                formulation.optional_family(family.name, build)
            };
        }
        let drawn = variables.clone();
        formulation = formulation.drawing_inequalities(move |cut| crate::inequality_drawing::draw(&drawn, cut));
        // The general families rarely cut here, and their dense rows slow every LP.
        formulation.general_families(&[]).with_variables(variables)
    }

    /// Adds the paper's heuristic, an annealed start and the degree-sequence bound.
    fn with_heuristics<'a>(&self, formulation: Formulation<'a>, settings: &Settings) -> Formulation<'a> {
        let variables = formulation.variables::<model::Variables>().expect("the variables were attached").clone();
        let budget = settings.budget.slice(SHARE_BEFORE_LP * settings.budget.remaining());
        let settings = settings.unobserved().with_budget(budget);
        let mut run = Run::new(&self.pair, &settings);
        run.anneal(run.moves_for(EFFORT_BEFORE_LP));
        let start = variables.encode(&run.best().images);
        let rounding = heuristic("greedy-mapping", move |point, solutions| {
            let mapping = variables.round(point.values());
            if point.incumbent().is_none_or(|best| mapping.value as f64 > point.model().objective_value(best)) {
                solutions.offer(variables.encode(&mapping.images));
            }
        });
        formulation
            .map_solver(|solver| solver.start_solution(start).known_bound(run.bound() as f64).heuristic(rounding))
    }

    /// Runs a method that needs no LP.
    fn run_with(&self, settings: &Settings, method: impl FnOnce(&mut Run) -> Status) -> Outcome {
        let mut run = Run::new(&self.pair, settings);
        let mut outcome = Outcome::new(method(&mut run));
        run.report(Event::Finished);
        (outcome.objective, outcome.bound) = (Some(run.best().value as f64), Some(run.bound() as f64));
        (outcome.solution, outcome.nodes) = (Some(self.to_json(run.best())), run.nodes);
        outcome
    }
}

fn anneal(run: &mut Run, moves: u64) -> Status {
    run.anneal(moves);
    run.end().unwrap_or(Status::Feasible)
}

fn anneal_and_search(run: &mut Run, between: Between) -> Status {
    run.anneal(run.moves_for(EFFORT_BEFORE_SEARCH));
    search::search(run, between)
}

fn auto(run: &mut Run) -> Status {
    run.tighten(packing_bound(run.pair));
    if search::fits(run.pair) {
        anneal_and_search(run, Between::Anneal)
    } else {
        anneal(run, if run.settings.budget.remaining().is_finite() { u64::MAX } else { run.moves_for(EFFORT_ALONE) })
    }
}

impl Instance for GraphPair {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        let method = match Method::named(&settings.method)? {
            Method::Model(method) => method,
            Method::Auto => CUT_AND_BRANCH,
            Method::Search | Method::Anneal => {
                return Err(Error::Usage(format!(
                    "method {} has no model; try bb, cb, bc or marenco",
                    settings.method
                )));
            }
        };
        method.program.size(&self.pair).require_fit(settings, "solve with --method auto, which builds no model")?;
        let formulation = self.bare_formulation(method, purpose);
        let is_searched = wants_solutions(purpose);
        Ok(if is_searched { self.with_heuristics(formulation, settings) } else { formulation })
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        Ok(Solution::from_json(&self.graphs, solution)?.common_edges().count() as f64)
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        match Method::named(&settings.method)? {
            Method::Auto => Ok(self.run_with(settings, auto)),
            Method::Anneal => Ok(self.run_with(settings, |run| anneal(run, run.moves_for(EFFORT_ALONE)))),
            Method::Search if search::fits(&self.pair) => {
                Ok(self.run_with(settings, |run| anneal_and_search(run, Between::Nothing)))
            }
            Method::Search => Err(Error::TooLarge(format!(
                "method search takes at most {MAX_VERTICES} vertices and {MAX_EDGES} edges in the sparser graph, and \
                 this pair has {} and {}; try --method auto",
                self.pair.size(),
                self.pair.g.graph.num_edges(),
            ))),
            Method::Model(_) => self.formulate(settings, Purpose::Solve)?.solve(settings),
        }
    }

    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        Some(Solution::from_json(&self.graphs, solution).ok()?.drawing())
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        let [first, second] = &self.graphs;
        let pair = |first, second| Box::new(Self::new(&self.name, first, second)) as Box<dyn Instance>;
        let with_less_first = smaller_graphs(first).map(|graph| pair(graph, second.clone()));
        with_less_first.chain(smaller_graphs(second).map(|graph| pair(first.clone(), graph))).collect()
    }

    /// A pair file if that can hold the instance, and otherwise two GraphML files, one after the other.
    fn to_text(&self) -> Option<String> {
        let mut text = Vec::new();
        if self.graphs.iter().all(is_plain) {
            write_graph_pair(self.graphs.each_ref().map(NamedGraph::graph), &mut text).ok()?;
        } else {
            for (graph, title) in self.graphs.iter().zip(["first graph", "second graph"]) {
                write_graph(graph, title, GraphFormat::GraphMl, &mut text).ok()?;
            }
        }
        String::from_utf8(text).ok()
    }
}

/// The graph with one vertex or one edge less. Vertices that were numbered from 0 are so again.
fn smaller_graphs(graph: &NamedGraph) -> impl Iterator<Item = NamedGraph> + '_ {
    let vertices = graph.graph().vertices();
    let without_vertex = vertices.clone().filter(|_| graph.names().len() > 1).map(move |gone| {
        let rest = graph.induced(&vertices.clone().filter(|&v| v != gone).collect::<Vec<_>>());
        if is_plain(graph) { NamedGraph::numbered_from(rest.graph().clone(), 0) } else { rest }
    });
    without_vertex.chain((0..graph.graph().num_edges()).map(|edge| graph.without_edge(edge)))
}

/// Whether a pair file can hold the graph: it is numbered from 0 and has no labels.
fn is_plain(graph: &NamedGraph) -> bool {
    let is_numbered = graph.names().iter().enumerate().all(|(v, name)| *name == v.to_string());
    is_numbered && graph.vertex_labels().is_none() && graph.edge_labels().is_none()
}
