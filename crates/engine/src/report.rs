//! What a run hands back. Values are in the model's own sense; what is unknown or infinite is `None`.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::constraint::Constraint;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The solution has passed the [check](crate::Model::check), and a proved bound shows that no exact one is better.
    Optimal,
    /// No point is within the tolerances of the [check](crate::Model::check), or no solution beats the
    /// [cutoff](crate::Solver::cutoff).
    Infeasible,
    /// There are solutions of arbitrarily good value.
    Unbounded,
    /// A heuristic ended with a solution.
    Feasible,
    /// The time ran out.
    TimeLimit,
    /// The node limit was reached.
    NodeLimit,
    /// The memory limit was reached.
    MemoryLimit,
    /// The stop flag was set.
    Interrupted,
    /// Part of the search could not be decided, not even in rationals. The solution and the bound still hold.
    NumericalTrouble,
    /// The solution is within the [gap](crate::Solver::gap) that was asked for, and is not proved optimal.
    GapLimit,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Feasible => "feasible",
            Self::TimeLimit => "time_limit",
            Self::NodeLimit => "node_limit",
            Self::MemoryLimit => "memory_limit",
            Self::Interrupted => "interrupted",
            Self::NumericalTrouble => "numerical_trouble",
            Self::GapLimit => "gap_limit",
        })
    }
}

/// The result of [`Solver::solve`](crate::Solver::solve).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// How the run ended.
    pub status: Status,
    /// The value of the best solution.
    pub objective: Option<f64>,
    /// The best solution, by [`Var::index`](crate::Var::index).
    pub values: Option<Vec<f64>>,
    /// For a model without integer variables that was solved to optimality: for each row, the rate at which the optimum
    /// changes with the side that holds it.
    pub duals: Option<Vec<f64>>,
    /// The same for each variable's bound, by [`Var::index`](crate::Var::index).
    pub reduced_costs: Option<Vec<f64>>,
    /// No solution is better than this.
    pub bound: Option<f64>,
    /// The value of the presolved LP with its lazy rows, before any cut.
    pub lp_bound: Option<f64>,
    /// The unrounded bound when the root node ended.
    pub root_bound: Option<f64>,
    /// The nodes processed.
    pub nodes: u64,
    /// The simplex pivots, those of strong branching and heuristics included.
    pub lp_iterations: u64,
    /// The seconds since the budget's start.
    pub seconds: f64,
    /// What each plug-in and each part of the engine did.
    pub plugins: Vec<PluginStatistics>,
    /// With [`Solver::check_against`](crate::Solver::check_against): the first step that lost the known solution.
    pub lost: Option<LostSolution>,
}

/// The step that wrongly discarded a known solution.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LostSolution {
    /// The name of the plug-in or of the part of the engine.
    pub plugin: String,
    /// What it did, in the model's variable names.
    pub step: String,
    /// The number of the node, from 1; 0 is presolve.
    pub node: u64,
}

/// The role of a plug-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PluginKind {
    /// Finds cuts.
    Separator,
    /// Finds violated rows of the model.
    LazyConstraint,
    /// Finds solutions.
    Heuristic,
    /// Splits nodes.
    Branching,
    /// Tightens bounds.
    Propagator,
}

/// The counters of one plug-in.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PluginStatistics {
    /// Its name.
    pub name: String,
    /// Its role.
    pub kind: PluginKind,
    /// How often it ran.
    pub calls: u64,
    /// The violated cuts, solutions, branchings or bound changes that it offered.
    pub found: u64,
    /// Those that were used: cuts that entered the LP, solutions that improved the incumbent.
    pub added: u64,
    /// Its cuts that were tight when the root node ended.
    pub active: u64,
    /// Its part, from 0 to 1, of what the cuts add to the root bound. A cut counts with its dual value times its
    /// violation at the first LP point, which does not change when the cut is scaled or a variable complemented.
    pub share: f64,
    /// The time spent in it.
    pub seconds: f64,
}

impl PluginStatistics {
    pub(crate) fn new(name: &str, kind: PluginKind) -> Self {
        Self { name: name.into(), kind, calls: 0, found: 0, added: 0, active: 0, share: 0.0, seconds: 0.0 }
    }
}

/// How the rounds of a [`RootProfile`] ended. In JSON it is the word that it prints as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RoundsEnd {
    /// No family offers a violated cut, so the bound is that of their closure.
    NoCuts,
    /// The [stall rule](crate::StallRule) stopped a family that may have had more cuts.
    Stall,
    /// The rounds were used up.
    Rounds,
    /// A limit was reached, or the LP has no optimum.
    Stopped(Status),
}

impl fmt::Display for RoundsEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoCuts => f.pad("no_cuts"),
            Self::Stall => f.pad("stall"),
            Self::Rounds => f.pad("rounds"),
            Self::Stopped(status) => status.fmt(f),
        }
    }
}

impl Serialize for RoundsEnd {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The result of [`Solver::root`](crate::Solver::root).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RootProfile {
    /// `Optimal` if the rounds came to their end; otherwise what stopped them.
    pub status: Status,
    /// How the rounds ended.
    pub ended_by: RoundsEnd,
    /// The value of the LP with its lazy rows, before any cut.
    pub lp_bound: Option<f64>,
    /// The unrounded bound after the last round.
    pub bound: Option<f64>,
    /// The value of the best start or heuristic solution.
    pub best: Option<f64>,
    /// That solution, by [`Var::index`](crate::Var::index).
    pub solution: Option<Vec<f64>>,
    /// With [`Solver::check_against`](crate::Solver::check_against): the first cut that removes the known solution.
    pub lost: Option<LostSolution>,
    /// The plain LP, then each round of cuts.
    pub rounds: Vec<Round>,
    /// What each plug-in did.
    pub plugins: Vec<PluginStatistics>,
    /// The cuts and lazy rows of the last LP.
    pub cuts: Vec<RootCut>,
    /// The last LP point, by [`Var::index`](crate::Var::index).
    pub point: Option<Vec<f64>>,
    /// The seconds since the budget's start.
    pub seconds: f64,
}

/// The state after one round at the root.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Round {
    /// The unrounded bound.
    pub bound: f64,
    /// The cuts added in this round.
    pub cuts: usize,
    /// The pivots so far.
    pub lp_iterations: u64,
    /// The seconds so far.
    pub seconds: f64,
}

/// A cut in the last LP of the root.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RootCut {
    /// The name of the plug-in that found it.
    pub family: String,
    /// The inequality.
    pub constraint: Constraint,
    /// Whether it is nonbasic, and so tight.
    pub active: bool,
}
