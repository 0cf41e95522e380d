//! Root profiles: what each family of cuts does to the LP bound.
//!
//! With `z_LP` the bound before any cut and `z*` the best known value, a bound `z` closes the share
//! `(z - z_LP) / (z* - z_LP)` of the gap.

mod best;
mod measure;
mod tables;

use facetcut_engine::{LostSolution, Model, RootCut, Round, RoundsEnd, StallRule, Status};
use facetcut_report::{format_number, named_values};
use facetcut_study::{Drawing, Error, Instance, Settings};
use serde::Serialize;

use best::AGREEMENT;
pub use measure::profile;
pub(crate) use tables::ShortEnd;
pub use tables::{ProfileMeans, profiles_table};

/// A gap below this share of the bound is none, and no part of it can be closed.
const NO_GAP: f64 = 1e-7;

/// The least time that the search for a solution to draw gets.
const HEURISTIC_SECONDS: f64 = 1.0;

/// What a [`profile`] measures.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ProfileOptions {
    /// Whether to run again with each family alone, and without it.
    pub ablate: bool,
    /// The value to measure the gap against. Without it, a short solve finds one.
    pub best: Option<f64>,
    /// The most seconds for that solve, which also takes at most a fifth of the time limit. By default it has 5, or 1 if no
    /// family is on.
    pub best_seconds: Option<f64>,
    /// When the rounds end for lack of progress. By default only the general families stop so.
    pub stall: StallRule,
    /// The most rounds of cuts.
    pub rounds: Option<usize>,
    /// The most cuts that enter the LP in one round.
    pub cuts_per_round: Option<usize>,
}

impl ProfileOptions {
    /// The options of an ablation, with no limit on rounds or cuts.
    pub fn ablation() -> Self {
        Self { ablate: true, ..Self::default() }
    }
}

/// What `facetcut root` reports. It prints as text for a person.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Profile {
    /// See [`SCHEMA`](facetcut_report::SCHEMA).
    pub schema: u32,
    /// The problem's name.
    pub problem: &'static str,
    /// The instance's name.
    pub instance: String,
    /// The method's name.
    pub method: String,
    /// `Optimal`, written as `complete`, if all rounds of all runs came to their end; otherwise what stopped them.
    #[serde(serialize_with = "facetcut_report::serialize_completion")]
    pub status: Status,
    /// How the rounds ended. Only after `NoCuts` is the bound that of the families' closure.
    pub ended_by: RoundsEnd,
    /// The value of the method's whole LP before any cut.
    pub lp_bound: Option<f64>,
    /// The unrounded bound after the last round.
    pub bound: Option<f64>,
    /// The value that the gap is measured against.
    pub best: Option<f64>,
    /// Whether that value was proved optimal here. If it is not optimal, the gap closed is too small.
    pub best_is_proved: bool,
    /// The share of the gap that the cuts close; `None` if there is no gap, no value to measure it against, or an invalid cut.
    pub gap_closed: Option<f64>,
    /// The seconds from the budget's start to the last round, without the ablation and the solve for `best`.
    pub seconds: f64,
    /// The plain LP, then each round of cuts.
    pub rounds: Vec<Round>,
    /// The families that were on.
    pub families: Vec<FamilyProfile>,
    /// The first cut that removed a known solution, and so is invalid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lost: Option<LostSolution>,
    #[serde(skip)]
    best_is_given: bool,
    #[serde(skip)]
    model: Model,
    #[serde(skip)]
    cuts: Vec<RootCut>,
    #[serde(skip)]
    point: Option<Vec<f64>>,
    #[serde(skip)]
    pub(crate) drawing: Option<Drawing>,
}

/// One family's part in a [`Profile`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FamilyProfile {
    /// Its name.
    pub name: String,
    /// How often its separator ran.
    pub calls: u64,
    /// The violated cuts that it offered.
    pub found: u64,
    /// Those that entered the LP.
    pub added: u64,
    /// Those that are tight in the last LP.
    pub active: u64,
    /// The time spent in its separator.
    pub seconds: f64,
    /// Its [share](facetcut_engine::PluginStatistics::share) of what the cuts add to the bound, from 0 to 1.
    pub share: f64,
    /// After an ablation: the bound with this family alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound_alone: Option<f64>,
    /// After an ablation: the bound with all other families.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound_without: Option<f64>,
    /// After an ablation: how the rounds with this family alone ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ended_by_alone: Option<RoundsEnd>,
    /// After an ablation: how the rounds with all other families ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ended_by_without: Option<RoundsEnd>,
}

impl Profile {
    /// The share of the gap that a bound closes; `None` for a bound past the best value.
    pub fn closed_by(&self, bound: Option<f64>) -> Option<f64> {
        let (lp_bound, sign) = (self.lp_bound?, self.model.sense().sign());
        let gap = Some(sign * (self.best? - lp_bound)).filter(|&gap| gap > NO_GAP * lp_bound.abs().max(1.0))?;
        let bound = bound.filter(|&bound| !self.is_past_best(bound))?;
        // `clamp` keeps a negative zero, which would print with its sign.
        Some((sign * (bound - lp_bound) / gap).clamp(0.0, 1.0).abs())
    }

    /// Whether a bound is past the best value, in any run. Then that is no solution's value, or a cut is invalid.
    pub fn contradicts_best(&self) -> bool {
        self.bounds().any(|bound| self.is_past_best(bound))
    }

    /// What a reader must know before trusting its figures: that a cut is invalid, or the best value is wrong.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(best) = self.best.filter(|_| self.contradicts_best()) {
            let best = format_number(best);
            warnings.push(if self.lp_bound.is_some_and(|bound| self.is_past_best(bound)) {
                format!("the LP bound is past the best value {best} before any cut, so no solution of this model has that value")
            } else if self.best_is_given && self.lost.is_none() {
                format!("the bound is past the best value {best}, so that is no solution's value or a cut is invalid")
            } else {
                format!("the bound is past the best value {best}, so a cut is invalid")
            });
        }
        if let Some(LostSolution { plugin, step, .. }) = &self.lost {
            warnings.push(format!("the family {plugin} is invalid: against a known solution, it {step}"));
        }
        warnings
    }

    /// The cuts and lazy rows of the last LP.
    pub fn cuts(&self) -> &[RootCut] {
        &self.cuts
    }

    /// The model, whose variables the cuts are in.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The nonzero values of the last LP point, by their variables' names.
    pub fn point(&self) -> Vec<(String, f64)> {
        self.point.as_ref().map(|point| named_values(&self.model, point)).unwrap_or_default()
    }

    /// Runs the method for one node, briefly, for a solution that a report can draw. Its value becomes
    /// [`best`](Self::best) if there is none yet.
    ///
    /// # Errors
    /// If the method fails.
    pub fn search_solution(&mut self, instance: &dyn Instance, settings: &Settings) -> Result<(), Error> {
        if self.drawing.is_some() || settings.budget.should_stop() {
            return Ok(());
        }
        let budget = settings.budget.slice(HEURISTIC_SECONDS.max(self.seconds)).with_node_limit(1);
        let outcome = facetcut_study::solve(instance, &settings.unobserved().with_cuts("none").with_budget(budget))?;
        self.drawing = outcome.solution.and_then(|solution| instance.drawing(&solution));
        self.best = self.best.or(outcome.objective);
        self.measure_gap();
        Ok(())
    }

    fn measure_gap(&mut self) {
        self.gap_closed = self.closed_by(self.bound).filter(|_| self.lost.is_none());
    }

    /// The bounds of all runs. Cuts that leave no point at all give an infinite one.
    fn bounds(&self) -> impl Iterator<Item = f64> {
        let ablation = self.families.iter().flat_map(|family| {
            [(family.bound_alone, family.ended_by_alone), (family.bound_without, family.ended_by_without)]
        });
        [(self.bound, Some(self.ended_by))].into_iter().chain(ablation).filter_map(|(bound, end)| {
            let is_empty = end == Some(RoundsEnd::Stopped(Status::Infeasible));
            if is_empty { Some(self.model.sense().sign() * f64::INFINITY) } else { bound }
        })
    }

    fn is_past_best(&self, bound: f64) -> bool {
        self.best.is_some_and(|best| self.model.sense().sign() * (bound - best) > AGREEMENT * best.abs().max(1.0))
    }
}
