//! The result of a method, and the last check before anybody sees it.

use facetcut_engine::{LostSolution, PluginStatistics, Report, Status};
use serde_json::{Map, Value};

use crate::tolerances::AGREEMENT;
use crate::{Error, Instance, Settings};

/// The result of a method, in the problem's own sense. What is unknown or infinite is `None`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How the run ended.
    pub status: Status,
    /// The value of the best solution.
    pub objective: Option<f64>,
    /// The proved bound.
    pub bound: Option<f64>,
    /// The best solution.
    pub solution: Option<Value>,
    /// For an LP that was solved to optimality, as in a [`Report`](facetcut_engine::Report::duals).
    pub duals: Option<Vec<f64>>,
    /// The same for its variables.
    pub reduced_costs: Option<Vec<f64>>,
    /// The LP value before any cut.
    pub lp_bound: Option<f64>,
    /// The unrounded bound at the end of the root.
    pub root_bound: Option<f64>,
    /// The nodes of all trees and searches.
    pub nodes: u64,
    /// The simplex pivots.
    pub lp_iterations: u64,
    /// What each plug-in did.
    pub plugins: Vec<PluginStatistics>,
    /// The first step that lost the solution to check against.
    pub lost: Option<LostSolution>,
    /// Anything else that the method has to tell.
    pub details: Map<String, Value>,
}

impl Outcome {
    /// An outcome with nothing known, for a method to fill in.
    pub fn new(status: Status) -> Self {
        Self {
            status,
            objective: None,
            bound: None,
            solution: None,
            duals: None,
            reduced_costs: None,
            lp_bound: None,
            root_bound: None,
            nodes: 0,
            lp_iterations: 0,
            plugins: Vec::new(),
            lost: None,
            details: Map::new(),
        }
    }

    /// The outcome of branch-and-cut, with its decoded solution.
    pub fn from_report(report: Report, solution: Option<Value>) -> Self {
        let Report { status, objective, bound, lp_bound, root_bound, nodes, lp_iterations, plugins, lost, .. } = report;
        Self {
            objective,
            bound,
            solution,
            duals: report.duals,
            reduced_costs: report.reduced_costs,
            lp_bound,
            root_bound,
            nodes,
            lp_iterations,
            plugins,
            lost,
            ..Self::new(status)
        }
    }

    /// `|objective - bound| / max(1, |objective|)`.
    pub fn gap(&self) -> Option<f64> {
        let objective = self.objective?;
        Some((objective - self.bound?).abs() / objective.abs().max(1.0))
    }
}

/// Runs the settings' method, and checks its solution again on the instance itself.
///
/// The objective becomes the value that the instance computes. That may be better than the method's, since a model can
/// leave slack in a solution that is not optimal; it is an error if it is worse, or beyond the bound.
pub fn solve(instance: &dyn Instance, settings: &Settings) -> Result<Outcome, Error> {
    let mut outcome = crate::controls::run(instance, settings)?;
    let refute = |fault: String| Error::Refuted(format!("method {} on {}: {fault}", settings.method, instance.name()));
    let Some(solution) = &outcome.solution else {
        let claims_one = outcome.objective.is_some() || outcome.status == Status::Optimal;
        return if claims_one { Err(refute("it claims a solution and has none".into())) } else { Ok(outcome) };
    };

    let value = instance.evaluate(solution).map_err(|cause| refute(format!("its solution is invalid: {cause}")))?;
    let excess = |other: f64| instance.sense().sign() * (value - other) / value.abs().max(1.0);
    if let Some(claimed) = outcome.objective.filter(|&claimed| excess(claimed) > AGREEMENT) {
        return Err(refute(format!("its solution is worth {value}, not {claimed}")));
    }
    if let Some(bound) = outcome.bound.filter(|&bound| excess(bound) < -AGREEMENT && outcome.lost.is_none()) {
        return Err(refute(format!("its solution of {value} beats its own bound {bound}")));
    }
    if outcome.status == Status::Optimal && outcome.bound.is_none_or(|bound| excess(bound) > AGREEMENT) {
        return Err(refute(format!("it calls {value} optimal without a bound to match")));
    }
    // The figures of a certified branch-and-cut are those of its proof, which a sum of doubles must not replace.
    if settings.certificate.is_some() && !instance.certifies(settings) {
        return Ok(outcome);
    }
    outcome.objective = Some(value);
    if outcome.status == Status::Optimal || outcome.bound.is_some_and(|bound| excess(bound) <= 0.0) {
        (outcome.status, outcome.bound) = (Status::Optimal, Some(value));
    }
    Ok(outcome)
}
