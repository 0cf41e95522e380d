//! The result of a solve as it is printed and stored, and the check of a stored one.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use facetcut_engine::{Event, LostSolution, PluginKind, PluginStatistics, Progress, Sense, Status};
use facetcut_formats::{InputError, Source};
use facetcut_report::{Cell, SCHEMA, Table, format_number};
use facetcut_study::{Error, Instance, Problem, ProblemOptions, Settings};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// The relative difference up to which a stored value and a recomputed one agree.
const AGREEMENT: f64 = 1e-6;

/// What `facetcut solve` reports. Values are in the problem's own sense; what is unknown or infinite is `None`. It prints
/// as text for a person.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RunResult {
    /// See [`SCHEMA`].
    pub schema: u32,
    /// The problem's name.
    pub problem: &'static str,
    /// The instance's name.
    pub instance: String,
    /// The method's name.
    pub method: String,
    /// The seed.
    pub seed: u64,
    /// The options that the instance was read with. [`run`] leaves them empty.
    pub options: ProblemOptions,
    /// Whether the objective is minimised or maximised.
    pub sense: Sense,
    /// How the run ended.
    pub status: Status,
    /// The value of the best solution.
    pub objective: Option<f64>,
    /// The proved bound.
    pub bound: Option<f64>,
    /// `|objective - bound| / max(1, |objective|)`.
    pub gap: Option<f64>,
    /// The bounds at the root.
    pub root: RootBounds,
    /// The nodes of all trees and searches.
    pub nodes: u64,
    /// The simplex pivots.
    pub lp_iterations: u64,
    /// The seconds since the budget's start.
    pub seconds: f64,
    /// The best solution, in the problem's own terms.
    pub solution: Option<Value>,
    /// For an LP that was solved to optimality, the dual of each row.
    #[serde(skip)]
    pub duals: Option<Vec<f64>>,
    /// The same for the reduced cost of each variable.
    #[serde(skip)]
    pub reduced_costs: Option<Vec<f64>>,
    /// What each plug-in did.
    pub plugins: Vec<PluginStatistics>,
    /// Anything else that the method has to tell.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub details: Map<String, Value>,
    /// The first step that lost the solution to check against.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lost: Option<LostSolution>,
    #[serde(skip)]
    pub(crate) history: History,
}

/// The bounds at the root of a [`RunResult`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RootBounds {
    /// The LP value before any cut.
    pub lp_bound: Option<f64>,
    /// The unrounded bound at the end of the root.
    pub bound: Option<f64>,
}

/// How the bounds moved.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    /// The bound after each round.
    pub(crate) rounds: Vec<f64>,
    /// The seconds and the new value, for each change.
    pub(crate) bounds: Vec<(f64, f64)>,
    pub(crate) objectives: Vec<(f64, f64)>,
}

impl History {
    fn record(&mut self, seconds: f64, bound: Option<f64>, objective: Option<f64>) {
        for (series, value) in [(&mut self.bounds, bound), (&mut self.objectives, objective)] {
            let is_new = |value: &f64| series.last().is_none_or(|(_, last)| last != value);
            series.extend(value.filter(is_new).map(|value| (seconds, value)));
        }
    }
}

/// Runs the settings' method on an instance of the problem, and checks its solution on the instance itself.
///
/// # Errors
/// If the settings do not fit the problem, the model is too large, or the check refutes the method.
pub fn run(problem: &dyn Problem, instance: &dyn Instance, settings: &Settings) -> Result<RunResult, Error> {
    settings.validate(problem)?;
    let shared = Arc::new(Mutex::new(History::default()));
    let observed = Arc::clone(&shared);
    let settings = settings.clone().with_observer(move |progress: &Progress| {
        let mut history = observed.lock().unwrap_or_else(PoisonError::into_inner);
        history.record(progress.seconds, progress.bound, progress.objective);
        history.rounds.extend(progress.bound.filter(|_| progress.event == Event::Round));
    });
    let outcome = facetcut_study::solve(instance, &settings)?;
    let seconds = settings.budget.elapsed();
    let mut history = std::mem::take(&mut *shared.lock().unwrap_or_else(PoisonError::into_inner));
    history.record(seconds, outcome.bound, outcome.objective);

    Ok(RunResult {
        schema: SCHEMA,
        problem: problem.entry().name,
        instance: instance.name().to_owned(),
        method: settings.method,
        seed: settings.seed,
        options: ProblemOptions::default(),
        sense: instance.sense(),
        status: outcome.status,
        objective: outcome.objective,
        bound: outcome.bound,
        gap: outcome.gap(),
        root: RootBounds { lp_bound: outcome.lp_bound, bound: outcome.root_bound },
        nodes: outcome.nodes,
        lp_iterations: outcome.lp_iterations,
        seconds,
        solution: outcome.solution,
        duals: outcome.duals,
        reduced_costs: outcome.reduced_costs,
        plugins: outcome.plugins,
        details: outcome.details,
        lost: outcome.lost,
        history,
    })
}

impl RunResult {
    /// The main figures, each with its name.
    pub(crate) fn summary(&self) -> Vec<(&'static str, String)> {
        let shown = |value: Option<f64>| value.map_or("-".to_owned(), format_number);
        let mut summary = vec![
            ("status", self.status.to_string()),
            ("objective", shown(self.objective)),
            ("bound", shown(self.bound)),
            ("gap", self.gap.map_or("-".to_owned(), |gap| format!("{:.2}%", 100.0 * gap))),
        ];
        summary.extend(self.root.lp_bound.map(|bound| ("LP bound", format_number(bound))));
        summary.extend(self.root.bound.map(|bound| ("root bound", format_number(bound))));
        summary.extend([
            ("nodes", self.nodes.to_string()),
            ("pivots", self.lp_iterations.to_string()),
            ("seconds", format!("{:.3}", self.seconds)),
        ]);
        summary
    }

    /// A row of counters for each plug-in that ran.
    pub fn plugins_table(&self) -> Table {
        let mut table = Table::new(["plug-in", "kind", "calls", "found", "added", "active", "seconds"]);
        for plugin in self.plugins.iter().filter(|plugin| plugin.calls + plugin.added > 0) {
            let kind = match plugin.kind {
                PluginKind::LazyConstraint => "lazy constraint".to_owned(),
                kind => format!("{kind:?}").to_lowercase(),
            };
            let counts = [plugin.calls, plugin.found, plugin.added, plugin.active].map(Cell::count);
            table.push(
                [Cell::text(&plugin.name), Cell::text(kind)]
                    .into_iter()
                    .chain(counts)
                    .chain([Cell::fixed(plugin.seconds, 3)]),
            );
        }
        table
    }
}

impl fmt::Display for RunResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// A longer solution is cut short; the JSON holds all of it.
        const MAX_SOLUTION_CHARACTERS: usize = 600;
        let solution = self.solution.as_ref().map(Value::to_string).map(|whole| {
            match whole.char_indices().nth(MAX_SOLUTION_CHARACTERS) {
                Some((end, _)) => ("solution", format!("{} ... (the JSON has all of it)", &whole[..end])),
                None => ("solution", whole),
            }
        });
        writeln!(f, "{} {}, method {}", self.problem, self.instance, self.method)?;
        self.summary().into_iter().chain(solution).try_for_each(|(name, value)| writeln!(f, "{name:<11} {value}"))
    }
}

/// The claims of a result file. Only the solution is needed, so a person or another program can write one too.
#[derive(Clone, Debug, Deserialize)]
pub struct StoredResult {
    problem: Option<String>,
    #[serde(default)]
    options: std::collections::BTreeMap<String, String>,
    status: Option<Status>,
    objective: Option<f64>,
    bound: Option<f64>,
    solution: Option<Value>,
}

impl StoredResult {
    /// Reads the JSON of a solve.
    ///
    /// # Errors
    /// If it is no such JSON, has a later schema than [`SCHEMA`], or is for another problem.
    pub fn read(source: &Source, problem: &dyn Problem) -> Result<Self, InputError> {
        let malformed = |error: serde_json::Error| {
            source.error(format!("this is no result of `facetcut solve --json`: {error}")).at_line(error.line().max(1))
        };
        let fields: Map<String, Value> = serde_json::from_str(source.text()).map_err(malformed)?;
        if let Some(schema) = fields.get("schema").filter(|schema| schema.as_f64() != Some(SCHEMA.into())) {
            return Err(source.error(format!("the result has schema {schema}, and this version reads schema {SCHEMA}")));
        }
        if !fields.contains_key("solution") {
            return Err(source.error("this is no result of `facetcut solve --json`: it has no field `solution`"));
        }
        let result: Self = serde_json::from_str(source.text()).map_err(malformed)?;
        match (&result.problem, problem.entry().name) {
            (Some(stored), wanted) if stored != wanted => {
                Err(source.error(format!("the result is for {stored}, not {wanted}")))
            }
            _ => Ok(result),
        }
    }

    /// The options that its instance was read with.
    pub fn options(&self) -> impl Iterator<Item = (&str, &str)> {
        self.options.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The solution.
    pub fn solution(&self) -> Option<&Value> {
        self.solution.as_ref()
    }

    /// Recomputes the solution's value from the instance, and tests the other claims against it. That a bound holds
    /// for every solution is beyond this check.
    ///
    /// # Errors
    /// The first claim that is false.
    pub fn verify(&self, instance: &dyn Instance) -> Result<f64, String> {
        let solution = self.solution().ok_or("the result holds no solution")?;
        let value = instance.evaluate(solution).map_err(|cause| format!("the solution is invalid: {cause}"))?;
        let excess = |other: f64| instance.sense().sign() * (value - other) / value.abs().max(1.0);
        // Integer objectives are exact, and at a million a relative tolerance would hide a whole unit.
        let differs =
            |other: f64| excess(other).abs() > AGREEMENT || value.fract() == 0.0 && (value - other).abs() >= 1.0;
        if let Some(claimed) = self.objective.filter(|&claimed| differs(claimed)) {
            return Err(format!("the solution is worth {value}, not {claimed}"));
        }
        match (self.status, self.bound) {
            (Some(Status::Infeasible), _) => Err("the result says infeasible, and its solution is valid".to_owned()),
            (_, Some(bound)) if excess(bound) < -AGREEMENT => {
                Err(format!("the solution of {value} beats the bound {bound}"))
            }
            (Some(Status::Optimal), Some(bound)) if differs(bound) => {
                Err(format!("the result calls {value} optimal, and its bound is {bound}"))
            }
            _ => Ok(value),
        }
    }
}
