//! Root profiles: what each family of cuts does to the LP bound.
//!
//! With `z_LP` the bound before any cut and `z*` the best known value, a bound `z` closes the share
//! `(z - z_LP) / (z* - z_LP)` of the gap.

mod tables;

use facetcut_engine::{Model, PluginKind, RootCut, RootProfile, Round, Status};
use facetcut_report::{SCHEMA, named_values};
use facetcut_study::{CutSelection, Drawing, Error, Instance, Problem, Purpose, Settings};
use serde::Serialize;

pub use tables::profiles_table;

/// A gap below this share of the bound is none, and no part of it can be closed.
const NO_GAP: f64 = 1e-7;

/// The least time that the search for a reference value gets.
const HEURISTIC_SECONDS: f64 = 1.0;

/// What a [`profile`] measures.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ProfileOptions {
    /// Whether to run again with each family alone, and without it.
    pub ablate: bool,
    /// The value to measure the gap against. Without it, a heuristic's value is taken.
    pub best: Option<f64>,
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
    /// See [`SCHEMA`].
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
    /// The value of the method's whole LP before any cut.
    pub lp_bound: Option<f64>,
    /// The unrounded bound after the last round.
    pub bound: Option<f64>,
    /// The value that the gap is measured against.
    pub best: Option<f64>,
    /// The share of the gap that the cuts close; `None` if there is no gap or no value to measure it against.
    pub gap_closed: Option<f64>,
    /// The seconds from the budget's start to the last round, without ablation.
    pub seconds: f64,
    /// The plain LP, then each round of cuts.
    pub rounds: Vec<Round>,
    /// The families that were on.
    pub families: Vec<FamilyProfile>,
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
}

/// Solves the LP of the settings' method and runs rounds of cuts on it, with no presolve, fixing or branching.
///
/// # Errors
/// If the settings do not fit the problem, or the method has no model or too large a one.
pub fn profile(
    problem: &dyn Problem,
    instance: &dyn Instance,
    settings: &Settings,
    options: ProfileOptions,
) -> Result<Profile, Error> {
    settings.validate(problem)?;
    let (root, model) = run_root(instance, settings, options)?;
    let separators = root.plugins.into_iter().filter(|plugin| plugin.kind == PluginKind::Separator);
    let families = separators.map(|plugin| FamilyProfile {
        name: plugin.name,
        calls: plugin.calls,
        found: plugin.found,
        added: plugin.added,
        active: plugin.active,
        seconds: plugin.seconds,
        share: plugin.share,
        bound_alone: None,
        bound_without: None,
    });
    let mut profile = Profile {
        schema: SCHEMA,
        problem: problem.entry().name,
        instance: instance.name().to_owned(),
        method: settings.method.clone(),
        status: root.status,
        lp_bound: root.lp_bound,
        bound: root.bound,
        best: options.best.or(root.best),
        gap_closed: None,
        seconds: root.seconds,
        rounds: root.rounds,
        families: families.collect(),
        model,
        cuts: root.cuts,
        point: root.point,
        drawing: None,
    };
    if options.ablate && profile.status == Status::Optimal {
        profile.ablate(instance, settings, options)?;
    }
    if profile.best.is_none() && profile.rounds.len() > 1 {
        profile.search_solution(instance, settings)?;
    }
    profile.gap_closed = profile.closed_by(profile.bound);
    Ok(profile)
}

fn run_root(
    instance: &dyn Instance,
    settings: &Settings,
    options: ProfileOptions,
) -> Result<(RootProfile, Model), Error> {
    let mut formulation = instance.formulate(settings, Purpose::Root)?.configure(settings)?;
    if let Some(rounds) = options.rounds {
        formulation = formulation.map_solver(|solver| solver.root_rounds(rounds));
    }
    if let Some(cuts) = options.cuts_per_round {
        formulation = formulation.map_solver(|solver| solver.cuts_per_round(cuts));
    }
    let root = formulation.solver().root()?;
    Ok((root, std::mem::take(formulation.solver().model_mut())))
}

impl Profile {
    /// The share of the gap that a bound closes.
    pub fn closed_by(&self, bound: Option<f64>) -> Option<f64> {
        let (lp_bound, sign) = (self.lp_bound?, self.model.sense().sign());
        let gap = Some(sign * (self.best? - lp_bound)).filter(|&gap| gap > NO_GAP * lp_bound.abs().max(1.0))?;
        Some((sign * (bound? - lp_bound) / gap).max(0.0))
    }

    /// Whether the bound is past the best value. Then that is no solution's value, or a cut is invalid.
    pub fn contradicts_best(&self) -> bool {
        const TOLERANCE: f64 = 1e-6;
        let excess = |(bound, best): (f64, f64)| self.model.sense().sign() * (bound - best) / best.abs().max(1.0);
        self.bound.zip(self.best).map(excess).is_some_and(|excess| excess > TOLERANCE)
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
        self.gap_closed = self.closed_by(self.bound);
        Ok(())
    }

    fn ablate(&mut self, instance: &dyn Instance, settings: &Settings, options: ProfileOptions) -> Result<(), Error> {
        let names: Vec<_> = self.families.iter().map(|family| family.name.clone()).collect();
        let mut known = vec![(Vec::new(), self.lp_bound), (names.clone(), self.bound)];
        let mut bound_with = |chosen: Vec<String>| -> Result<Option<f64>, Error> {
            if let Some((_, bound)) = known.iter().find(|(families, _)| *families == chosen) {
                return Ok(*bound);
            }
            if let Some(reason) = settings.budget.stop_reason() {
                self.status = reason;
                return Ok(None);
            }
            let mut settings = settings.unobserved();
            settings.cuts = CutSelection::Only(chosen.clone());
            let (root, _) = run_root(instance, &settings, options)?;
            if root.status != Status::Optimal {
                self.status = root.status;
            }
            let bound = root.bound.filter(|_| root.status == Status::Optimal);
            known.push((chosen, bound));
            Ok(bound)
        };
        for family in &mut self.families {
            let (alone, others) = names.iter().cloned().partition(|name| *name == family.name);
            (family.bound_alone, family.bound_without) = (bound_with(alone)?, bound_with(others)?);
        }
        Ok(())
    }
}
