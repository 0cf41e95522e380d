//! The problem `coloring`, by the exact search, the natural model, and the two QUBO models.

use facetcut_engine::Status;
use facetcut_graph::Graph;
use facetcut_qubo::{ColoringQubo, Penalties, TabuSearch};
use facetcut_study::method::Tracker;
use facetcut_study::{Entry, Error, ModelSize, Outcome, Settings};

use super::checks::{Evaluation, labels_used, proper, require};
use super::colorings::coloring;
use super::data::{COLORS, Data};
use super::shape::COLOR_NUMBERS;
use super::{Case, Definition};
use crate::builder::Symmetry;
use crate::cliques::{greedy_coloring, large_clique, renumbered};
use crate::run::{Incumbent, SearchResult};
use crate::{GraphMatching, Objective, search};

/// The paper's penalty for the general model. A larger one is taken where it would not outweigh all colours.
const GENERAL_PENALTY: f64 = 20.0;

/// The span cycles without progress after which a number of colours is given up: before the exact search, and in the
/// paper's two models.
const BRIEF_PATIENCE: u64 = 10;
const PATIENCE: u64 = 1000;
const GENERAL_PATIENCE: u64 = 300;

/// The tabu search before the exact one takes time in the square of its variables, so it gets no more than these.
const MAX_BRIEF_VARIABLES: usize = 5000;

pub(super) const ALL: &[Definition] = &[Definition::new(
    "coloring",
    "the fewest colours that keep neighbours apart",
    COLOR_NUMBERS,
    |data| Ok(statement(data, greedy_coloring(&data.graph.simple()))),
    check,
)
.taking(&[COLORS])
.with_few_labels()
.restating(restate)
.with_methods(&[
    (Entry::new("search", "a short tabu search, then an exact search without an LP"), exact),
    (
        Entry::new("qubo", "tabu search on the K-colouring QUBO; without --colors, for ever smaller K"),
        |case, settings| descend(&case.data, QuboModel::Fixed, settings),
    ),
    (
        Entry::new("qubo-general", "tabu search on the QUBO that counts the colours, with at most --colors"),
        |case, settings| descend(&case.data, QuboModel::General, settings),
    ),
])];

fn check(data: &Data, f: &[usize]) -> Evaluation {
    proper(data, f)?;
    require(data.colors.is_none_or(|colors| labels_used(f) <= colors), "there are more colours than --colors allows")?;
    Ok(labels_used(f) as f64)
}

/// The highest colour is minimised, among those of a known colouring. With `--colors`, any colouring within it will do.
fn statement(data: &Data, known: Vec<usize>) -> GraphMatching<'_> {
    let used = labels_used(&known);
    let colors = data.colors.map_or(used, |colors| colors.min(used));
    let matching =
        coloring(data, colors).symmetry(Symmetry::Labels).when(used == colors, |matching| matching.start(known));
    matching.when(data.colors.is_none(), |matching| {
        matching.vertex_costs(|_, a| (a + 1) as f64).minimize(Objective::P1).known_bound(clique_bound(data))
    })
}

fn incumbent(colors: Vec<usize>) -> Incumbent {
    Incumbent { value: labels_used(&colors) as f64, mapping: colors }
}

fn clique_bound(data: &Data) -> f64 {
    large_clique(&data.graph.simple()).len() as f64
}

/// A colouring within `--colors` is worth its number of colours, which has not been minimised.
fn restate(data: &Data, mut outcome: Outcome) -> Outcome {
    if data.colors.is_some() && outcome.status != Status::Infeasible {
        outcome.status = if outcome.status == Status::Optimal { Status::Feasible } else { outcome.status };
        (outcome.objective, outcome.bound) = (None, Some(clique_bound(data)));
    }
    outcome
}

fn exact(case: &Case, settings: &Settings) -> Result<SearchResult, Error> {
    let (data, graph) = (&case.data, case.data.graph.simple());
    let (mut known, clique) = (greedy_coloring(&graph), large_clique(&graph).len());
    let unlimited = settings.unobserved().with_budget(settings.budget.clone().with_node_limit(u64::MAX));
    while labels_used(&known) > data.colors.unwrap_or(clique) {
        let fewer = data.colors.unwrap_or(labels_used(&known) - 1);
        if fewer < clique || data.n() * fewer > MAX_BRIEF_VARIABLES {
            break;
        }
        match QuboModel::Fixed.attempt(&graph, fewer, BRIEF_PATIENCE, &unlimited)?.0 {
            Some(colors) => known = colors,
            None => break,
        }
    }
    let mut found = search::solve(statement(data, known), settings)?;
    if let Some(best) = &mut found.best {
        best.mapping = renumbered(&best.mapping, graph.vertices());
    }
    Ok(found)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum QuboModel {
    Fixed,
    General,
}

impl QuboModel {
    /// A colouring with at most this many colours if the search finds one, how the search ended, and its span cycles.
    fn attempt(
        self,
        graph: &Graph,
        colors: usize,
        patience: u64,
        settings: &Settings,
    ) -> Result<(Option<Vec<usize>>, Status, u64), Error> {
        let (n, k) = (graph.num_vertices() as f64, colors as f64);
        let products = k * (graph.num_edges() as f64 + n * k / 2.0);
        // A product takes about a fifth of what a row and its nonzeros take in an LP.
        ModelSize::new(n * k, products / 5.0, products / 2.5).require_fit(settings, "try --method local-search")?;
        let (model, target) = match self {
            Self::Fixed => (ColoringQubo::with_colors(graph, colors, Penalties::uniform(1.0))?, 0.0),
            Self::General => {
                (ColoringQubo::general(graph, colors, Penalties::uniform(GENERAL_PENALTY.max(k + 1.0)))?, k)
            }
        };
        let found = TabuSearch::new(model.qubo()).patience(patience).target(target).run(settings);
        Ok((model.coloring(&found.point).map(|f| renumbered(&f, graph.vertices())), found.status, found.cycles))
    }
}

/// Solves the model, and then again with fewer colours than the last colouring has, down to the size of a clique. The
/// K-colouring model with `--colors` is solved only once, for as long as the time limit allows.
fn descend(data: &Data, model: QuboModel, settings: &Settings) -> Result<SearchResult, Error> {
    let graph = data.graph.simple();
    let (clique, is_single) = (large_clique(&graph).len(), model == QuboModel::Fixed && data.colors.is_some());
    let patience = match model {
        QuboModel::Fixed if is_single && settings.budget.remaining().is_finite() => u64::MAX,
        QuboModel::Fixed => PATIENCE,
        QuboModel::General => GENERAL_PATIENCE,
    };
    let mut best = data.colors.is_none().then(|| greedy_coloring(&graph)).map(incumbent);
    let mut colors = best.as_ref().map_or(data.colors.unwrap_or(0).min(data.n()), |best| labels_used(&best.mapping));
    let (mut tracker, mut ending) = (Tracker::new(settings), Status::Feasible);
    while colors >= clique && ending == Status::Feasible {
        let (found, status, cycles) = model.attempt(&graph, colors, patience, &tracker.silent_phase())?;
        ending = status;
        tracker.outcome.nodes += cycles;
        let Some(f) = found else { break };
        let used = labels_used(&f);
        best = Some(incumbent(f));
        tracker.improve("tabu", used as f64);
        if is_single || used == 0 {
            break;
        }
        colors = used - 1;
    }
    let found = SearchResult::of_heuristic(best, Some(clique as f64), settings);
    let status = if ending == Status::Feasible { found.status } else { ending };
    Ok(SearchResult { status, nodes: tracker.outcome.nodes, ..found })
}
