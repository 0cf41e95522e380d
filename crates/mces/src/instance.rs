//! An instance, and how each method runs on it.

use std::sync::Arc;

use facetcut_check::{Certificate, Flaw, Proved};
use facetcut_engine::{Budget, Sense, Solver, Status, heuristic};
use facetcut_formats::{GraphFormat, NamedGraph, write_graph, write_graph_pair};
use facetcut_study::method::{solve_model, stopped, wants_solutions};
use facetcut_study::{Drawing, Error, Formulation, Instance, Outcome, Purpose, Settings};
use serde_json::Value;

use crate::bounds::{Counting, counting_bound};
use crate::branching::by_degree;
use crate::certificate::ProofWriter;
use crate::cuts::FAMILIES;
use crate::given::Given;
use crate::method::{BranchAndCut, CUT_AND_BRANCH, Method};
use crate::model::{self, Program};
use crate::pair::{Mapping, Pair};
use crate::run::Run;
use crate::search::{self, Between, MAX_VERTICES, MAX_WEIGHT};
use crate::solution::Solution;
use crate::tolerances::UNIT_ROUNDING;
use crate::weights::{gain_for_distance, millionths};

/// The efforts of annealing (see [`Run::moves_for`]): before a search, before an LP, and on its own.
const EFFORT_BEFORE_SEARCH: u64 = 10;
const EFFORT_BEFORE_LP: u64 = 400;
const EFFORT_ALONE: u64 = 600;
/// The annealing before an LP takes at most this share of the time.
const SHARE_BEFORE_LP: f64 = 0.25;
/// Cuts make these LPs much slower to solve, and after the first few rounds a branching gains far more than they do.
const ROOT_ROUNDS: usize = 4;
const CUTS_PER_ROUND: usize = 50;
/// Up to this size `auto` turns to cut-and-branch if the weights are too fine for the search.
const MAX_VERTICES_FOR_MODEL: usize = 30;

/// Two graphs whose largest common subgraph is sought. Labels must match where both graphs have them.
#[derive(Clone, Debug)]
pub struct GraphPair {
    name: String,
    given: Given,
    pair: Arc<Pair>,
    threshold: Option<f64>,
}

impl GraphPair {
    /// An instance whose solutions map vertices of `first` to vertices of `second`.
    pub fn new(name: impl Into<String>, first: NamedGraph, second: NamedGraph) -> Self {
        Self::of(name.into(), Given { graphs: [first, second], weights: None }).expect("weights of 1 have a unit")
    }

    /// An instance in which an edge that goes to an edge gains the smaller of their weights, whatever their labels.
    ///
    /// A graph without weights must have numbers as the labels of its edges.
    ///
    /// # Errors
    /// If a weight is missing, negative or huge, or has more than six decimals.
    pub fn weighted(name: impl Into<String>, first: NamedGraph, second: NamedGraph) -> Result<Self, Error> {
        let weigh =
            |graph, which| millionths(graph).map_err(|cause| Error::Usage(format!("the {which} graph: {cause}")));
        let weights = Some([weigh(&first, "first")?, weigh(&second, "second")?]);
        Self::of(name.into(), Given { graphs: [first, second], weights })
    }

    pub(crate) fn of(name: String, given: Given) -> Result<Self, Error> {
        Ok(Self { name, pair: Arc::new(given.to_pair().map_err(Error::Usage)?), given, threshold: None })
    }

    /// Lets a run end once it has proved that the distance is above `threshold`. The distance is the weight of both
    /// graphs less twice the optimum.
    ///
    /// # Errors
    /// Unless the threshold is a finite number and not negative.
    pub fn with_threshold(self, threshold: f64) -> Result<Self, Error> {
        if !(threshold.is_finite() && threshold >= 0.0) {
            return Err(Error::Usage(format!("a threshold is a distance of 0 or more, and not {threshold}")));
        }
        Ok(Self { threshold: Some(threshold), ..self })
    }

    fn to_json(&self, mapping: &Mapping) -> Value {
        Solution::from_mapping(&self.given, &self.pair, mapping).to_json()
    }

    /// The names of the vertices of G and of H in a model. Padding is named apart from every real vertex.
    fn model_names(&self) -> [Vec<String>; 2] {
        [self.pair.swapped, !self.pair.swapped].map(|is_second| {
            let names = self.given.graphs[usize::from(is_second)].names();
            let padding = (1..).map(|number| format!("pad{number}")).filter(|name| !names.contains(name));
            names.iter().cloned().chain(padding).take(self.pair.size()).collect()
        })
    }

    /// The model with its families and symmetry, but without heuristics.
    pub(crate) fn bare_formulation(
        &self,
        method: BranchAndCut,
        purpose: Purpose,
        budget: &Budget,
    ) -> Result<Formulation<'_>, Error> {
        let is_monotone = purpose == Purpose::Audit && method.program == Program::EdgePair;
        let program = if is_monotone { Program::Monotone } else { method.program };
        let (model, variables) = model::build(&self.pair, program, &self.model_names(), budget)
            .map_err(|status| stopped(status, purpose, || Some(self.to_json(&self.pair.complete([])))))?;
        let mut solver = Solver::new(model).without_general_heuristics();
        if matches!(purpose, Purpose::Solve | Purpose::Certify) {
            solver = solver.symmetry(variables.symmetry()).branching_rule(by_degree(variables.clone()));
            solver = solver.root_rounds(ROOT_ROUNDS).cuts_per_round(CUTS_PER_ROUND);
        }
        let (decoder, encoder) = (variables.clone(), variables.clone());
        let mut formulation = Formulation::new(
            solver,
            move |values| self.to_json(&decoder.round(values)),
            move |json| Ok(encoder.encode(&Solution::from_json(&self.given, json)?.to_mapping(&self.pair).images)),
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
        Ok(formulation.general_families(&[]).with_variables(variables))
    }

    /// Adds the paper's heuristic, an annealed start and the degree-sequence bound.
    fn with_heuristics<'a>(&self, formulation: Formulation<'a>, settings: &Settings) -> Formulation<'a> {
        let variables = formulation.variables::<model::Variables>().expect("the variables were attached").clone();
        let budget = settings.budget.slice(SHARE_BEFORE_LP * settings.budget.remaining());
        let settings = settings.unobserved().with_budget(budget);
        let mut run = Run::new(&self.pair, &settings, counting_bound(&self.pair, Counting::Degrees, None));
        run.anneal(run.moves_for(EFFORT_BEFORE_LP));
        let start = variables.encode(&run.best().images);
        let unit = self.pair.unit;
        let rounding = heuristic("greedy-mapping", move |point, solutions| {
            let mapping = variables.round(point.values());
            if point.incumbent().is_none_or(|best| unit.times(mapping.value) > point.model().objective_value(best)) {
                solutions.offer(variables.encode(&mapping.images));
            }
        });
        formulation
            .map_solver(|solver| solver.start_solution(start).known_bound(unit.times(run.bound())).heuristic(rounding))
    }

    /// Runs a method that needs no LP.
    pub(crate) fn run_with(
        &self,
        settings: &Settings,
        counting: Counting,
        method: impl FnOnce(&mut Run) -> Status,
    ) -> Outcome {
        let mut proof = settings.certificate.clone().map(|sink| ProofWriter::new(sink, &self.given.graphs, &self.pair));
        let mut run = Run::new(&self.pair, settings, counting_bound(&self.pair, counting, proof.as_mut()));
        run.proof = proof;
        if let Some(threshold) = self.threshold {
            run.want_at_least(gain_for_distance(self.pair.total_weight(), self.pair.unit.count_within(threshold)));
        }
        run.tracker.outcome.status = method(&mut run);
        run.tracker.outcome.solution = Some(self.to_json(run.best()));
        if let Some(proof) = run.proof.take() {
            proof.finish(&self.pair, run.best(), run.bound());
        }
        run.tracker.finish()
    }

    fn run_method(&self, settings: &Settings) -> Result<Outcome, Error> {
        let fits = search::fits(&self.pair);
        match Method::named(&settings.method)? {
            Method::Auto if fits => Ok(self
                .run_with(settings, Counting::DegreesAndCycles, |run| anneal_and_search(run, Between::OtherMethods))),
            Method::Auto if self.suits_only_a_model() => solve_model(self, settings),
            Method::Auto => Ok(self.run_with(settings, Counting::DegreesAndCycles, anneal_while_there_is_time)),
            Method::Anneal => {
                Ok(self.run_with(settings, Counting::Degrees, |run| anneal(run, run.moves_for(EFFORT_ALONE))))
            }
            Method::Search if fits => {
                Ok(self.run_with(settings, Counting::Degrees, |run| anneal_and_search(run, Between::Nothing)))
            }
            Method::Search => Err(Error::TooLarge(format!(
                "method search takes at most {MAX_VERTICES} vertices, and {MAX_WEIGHT} edges or units of weight in the \
                 lighter graph; this pair has {} and {}, or weights that vary too much; try --method auto",
                self.pair.size(),
                self.pair.g.total_weight().min(self.pair.h.total_weight()),
            ))),
            Method::Model(_) => solve_model(self, settings),
        }
    }

    /// Whether the pair is small, and only its weights are too fine for the search.
    fn suits_only_a_model(&self) -> bool {
        self.pair.size() <= MAX_VERTICES_FOR_MODEL && !search::fits(&self.pair)
    }

    /// Tells what the outcome means for the distance, if the user has asked for weights or a threshold.
    fn add_distance(&self, outcome: &mut Outcome) {
        if self.given.weights.is_none() && self.threshold.is_none() {
            return;
        }
        let (unit, total) = (self.pair.unit, self.pair.total_weight());
        let distance = |gain: f64| {
            unit.times(total.saturating_sub(2 * unit.count_within(gain.max(0.0) + UNIT_ROUNDING * unit.times(1))))
        };
        let (upper, lower) = (outcome.objective.map(distance), outcome.bound.map(distance));
        outcome.details.insert("distance".into(), upper.into());
        outcome.details.insert("distance_bound".into(), lower.into());
        if let Some(threshold) = self.threshold {
            let is_within = upper.is_some_and(|upper| upper <= threshold);
            let is_settled = is_within || lower.is_some_and(|lower| lower > threshold);
            outcome.details.insert("within_threshold".into(), is_settled.then_some(is_within).into());
        }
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

fn anneal_while_there_is_time(run: &mut Run) -> Status {
    anneal(run, if run.settings.budget.remaining().is_finite() { u64::MAX } else { run.moves_for(EFFORT_ALONE) })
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
        let formulation = self.bare_formulation(method, purpose, &settings.budget)?;
        let is_searched = wants_solutions(purpose);
        Ok(if is_searched { self.with_heuristics(formulation, settings) } else { formulation })
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        Ok(self.given.gain(Solution::from_json(&self.given, solution)?.common_edges()))
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        let mut outcome = self.run_method(settings)?;
        self.add_distance(&mut outcome);
        Ok(outcome)
    }

    fn certifies(&self, settings: &Settings) -> bool {
        match Method::named(&settings.method) {
            Ok(Method::Search | Method::Anneal) => true,
            Ok(Method::Auto) => !self.suits_only_a_model(),
            Ok(Method::Model(_)) | Err(_) => false,
        }
    }

    fn check_certificate(&self, certificate: &mut Certificate) -> Option<Result<Proved, Flaw>> {
        Some(facetcut_check::mces::check(&[0, 1].map(|side| self.given.to_checked(side)), certificate))
    }

    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        Some(Solution::from_json(&self.given, solution).ok()?.drawing())
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        let [first, second] = &self.given.graphs;
        let with_less_first = smaller_graphs(first).map(|graph| (graph, second.clone()));
        let with_less_second = smaller_graphs(second).map(|graph| (first.clone(), graph));
        let mut instances = Vec::<Box<dyn Instance>>::new();
        for (first, second) in with_less_first.chain(with_less_second) {
            if self.given.weights.is_none() {
                instances.push(Box::new(Self::new(&self.name, first, second)));
            } else if let Ok(instance) = Self::weighted(&self.name, first, second) {
                instances.push(Box::new(instance));
            }
        }
        instances
    }

    /// A pair file if that can hold the instance, and otherwise two GraphML files, one after the other.
    fn to_text(&self) -> Option<String> {
        let mut text = Vec::new();
        if self.given.graphs.iter().all(is_plain) {
            write_graph_pair(self.given.graphs.each_ref().map(NamedGraph::graph), &mut text).ok()?;
        } else {
            for (graph, title) in self.given.graphs.iter().zip(["first graph", "second graph"]) {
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

/// Whether a pair file can hold the graph: it is numbered from 0 and has no labels or weights.
fn is_plain(graph: &NamedGraph) -> bool {
    let is_numbered = graph.names().iter().enumerate().all(|(v, name)| *name == v.to_string());
    is_numbered && graph.vertex_labels().is_none() && graph.edge_labels().is_none() && graph.weights() == Ok(None)
}
