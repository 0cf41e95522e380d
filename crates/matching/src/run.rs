//! From a stated problem to a formulation or an outcome.

use std::sync::Arc;

use facetcut_engine::{Model, Solver, Status};
use facetcut_study::method::{finish, may_lose_optima, stopped, wants_solutions};
use facetcut_study::{Error, Formulation, Outcome, Purpose, Settings};
use serde_json::{Value, json};

use crate::model::{self, Variables};
use crate::table::{Breaking, Table};
use crate::{GraphMatching, UNMAPPED, local_search};

/// The way between a mapping and a solution in a problem's own terms.
pub(crate) trait Notation: Copy + Send + Sync {
    fn write(self, mapping: &[usize]) -> Value;
    fn read(self, solution: &Value) -> Result<Vec<usize>, String>;
}

/// The labels of this many vertices, as a list.
#[derive(Clone, Copy)]
struct Images(usize);

impl Notation for Images {
    fn write(self, mapping: &[usize]) -> Value {
        json!({"images": mapping.iter().map(|&a| (a != UNMAPPED).then_some(a)).collect::<Vec<_>>()})
    }

    fn read(self, solution: &Value) -> Result<Vec<usize>, String> {
        let image = |item: &Value| item.as_u64().map(|a| a as usize).or(item.is_null().then_some(UNMAPPED));
        let images = solution["images"].as_array().filter(|images| images.len() == self.0);
        let mapping = images.and_then(|images| images.iter().map(image).collect());
        mapping.ok_or_else(|| format!("the solution has no list \"images\" of {} labels", self.0))
    }
}

/// A mapping that obeys every rule, with its value.
pub(crate) struct Incumbent {
    pub(crate) value: f64,
    pub(crate) mapping: Vec<usize>,
}

/// What a method without a model ends with.
pub(crate) struct SearchResult {
    pub(crate) status: Status,
    pub(crate) best: Option<Incumbent>,
    pub(crate) bound: Option<f64>,
    pub(crate) nodes: u64,
}

impl SearchResult {
    /// An exact search has run out, or has met a limit with this bound.
    pub(crate) fn of_search(
        ending: Result<(), Status>,
        best: Option<Incumbent>,
        bound: Option<f64>,
        nodes: u64,
    ) -> Self {
        let (status, bound) = match (ending, &best) {
            (Err(status), _) => (status, bound),
            (Ok(()), Some(best)) => (Status::Optimal, Some(best.value)),
            (Ok(()), None) => (Status::Infeasible, None),
        };
        Self { status, best, bound, nodes }
    }

    /// A heuristic that finds nothing has proved nothing, and has only run out of effort.
    pub(crate) fn of_heuristic(best: Option<Incumbent>, bound: Option<f64>, settings: &Settings) -> Self {
        let own_ending = if best.is_some() { Status::Feasible } else { Status::TimeLimit };
        Self { status: settings.budget.stop_reason().unwrap_or(own_ending), best, bound, nodes: 0 }
    }

    pub(crate) fn into_outcome(self, notation: impl Notation, settings: &Settings) -> Outcome {
        let mut outcome = Outcome::new(self.status);
        (outcome.objective, outcome.solution) =
            self.best.map(|best| (best.value, notation.write(&best.mapping))).unzip();
        (outcome.bound, outcome.nodes) = (self.bound, self.nodes);
        finish(settings, outcome)
    }
}

impl<'a> GraphMatching<'a> {
    /// The integer program, with a start from the local search where the purpose has a use for one.
    ///
    /// # Errors
    /// If the model would not fit in memory.
    pub fn formulate(self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'a>, Error> {
        let notation = Images(self.graph.num_vertices());
        self.formulate_in(notation, settings, purpose)
    }

    /// Solves the integer program by branch-and-cut.
    ///
    /// # Errors
    /// If the model would not fit in memory, a cost is not finite, or the settings name a cut family that does not fit.
    pub fn solve(self, settings: &Settings) -> Result<Outcome, Error> {
        let notation = Images(self.graph.num_vertices());
        self.solve_in(notation, settings)
    }

    pub(crate) fn formulate_in(
        self,
        notation: impl Notation + 'a,
        settings: &Settings,
        purpose: Purpose,
    ) -> Result<Formulation<'a>, Error> {
        let (table, start) = self.prepare(settings, purpose)?;
        let program = model::build(&table, &settings.budget).map_err(|status| stopped(status, purpose, || None))?;
        Ok(formulation(table, program, start, notation))
    }

    pub(crate) fn solve_in(self, notation: impl Notation + 'a, settings: &Settings) -> Result<Outcome, Error> {
        let (table, start) = self.prepare(settings, Purpose::Solve)?;
        match model::build(&table, &settings.budget) {
            Ok(program) => formulation(table, program, start, notation).solve(settings),
            Err(_) => Ok(table.heuristic_result(start, settings).into_outcome(notation, settings)),
        }
    }

    pub(crate) fn search_locally(self, settings: &Settings, effort: usize) -> Result<SearchResult, Error> {
        let table = Table::new(self, Breaking::Nothing)?;
        Ok(table.heuristic_result(local_search::search(&table, settings, effort), settings))
    }

    fn prepare(self, settings: &Settings, purpose: Purpose) -> Result<(Table<'a>, Option<Vec<usize>>), Error> {
        let table =
            Table::new(self, if may_lose_optima(settings, purpose) { Breaking::All } else { Breaking::Nothing })?;
        model::size(&table).require_fit(settings, "try --method local-search")?;
        let start = wants_solutions(purpose).then(|| local_search::search(&table, settings, local_search::BRIEF));
        Ok((table, start.flatten()))
    }
}

impl Table<'_> {
    fn heuristic_result(&self, mapping: Option<Vec<usize>>, settings: &Settings) -> SearchResult {
        let is_feasibility = self.matching.objective == crate::Objective::Feasibility;
        let bound = if is_feasibility { Some(0.0) } else { self.matching.known_bound };
        SearchResult::of_heuristic(
            mapping.map(|mapping| Incumbent { value: self.value(&mapping), mapping }),
            bound,
            settings,
        )
    }
}

fn formulation<'a>(
    table: Table<'a>,
    (model, variables): (Model, Variables),
    start: Option<Vec<usize>>,
    notation: impl Notation + 'a,
) -> Formulation<'a> {
    let mut solver = Solver::new(model);
    if let Some(bound) = table.matching.known_bound {
        solver = solver.known_bound(bound);
    }
    if let Some(values) = start.and_then(|start| variables.encode(&table, &start).ok()) {
        solver = solver.start_solution(values);
    }
    let (table, variables) = (Arc::new(table), Arc::new(variables));
    let decode = {
        let (table, variables) = (Arc::clone(&table), Arc::clone(&variables));
        move |values: &[f64]| notation.write(&variables.decode(&table, values))
    };
    let encode = move |solution: &Value| variables.encode(&table, &notation.read(solution)?);
    // The rounding families find dense cuts here, which cost far more pivots than they save nodes.
    Formulation::new(solver, decode, encode).general_families(&["clique"])
}
