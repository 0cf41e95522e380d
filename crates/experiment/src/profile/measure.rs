//! The runs behind a profile: the solve for the best value, the rounds of cuts, and the ablation.

use facetcut_engine::{PluginKind, PluginStatistics, RootProfile, RoundsEnd, Status};
use facetcut_report::SCHEMA;
use facetcut_study::{CutSelection, Error, Formulation, Instance, Problem, Purpose, Settings};

use super::best::{AGREEMENT, Best};
use super::{FamilyProfile, Profile, ProfileOptions};

/// The time of the solve for the best value. Without a family there is only the LP's own gap to tell.
const BEST_SECONDS: f64 = 5.0;
const BEST_SECONDS_WITHOUT_CUTS: f64 = 1.0;

/// Solves the LP of the settings' method and runs rounds of cuts on it, with no presolve, fixing or branching.
///
/// A problem's own families and a user's run until they offer no violated cut, and the general ones until the bound
/// stalls. Look at [`Profile::ended_by`] and [`Profile::warnings`] before you quote the bound.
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
    let task = Task { problem, instance, settings, options };
    let mut formulation = match task.formulate(settings) {
        Err(Error::Stopped { status, .. }) => return Ok(task.without_model(status)),
        formulation => formulation?,
    };

    // The solve comes first, so that rounds which use up the time leave a best value, and each cut is tested against it.
    let search_start = settings.budget.elapsed();
    let best = if options.best.is_none() { task.search_best(&mut formulation)? } else { None };
    let search_seconds = settings.budget.elapsed() - search_start;
    if let Some(values) = best.as_ref().and_then(|best| best.values.clone()) {
        formulation = formulation.map_solver(|solver| solver.check_against(values));
    }
    let mut root = formulation.solver().root()?;
    root.rounds.iter_mut().for_each(|round| round.seconds -= search_seconds);

    let separators = root.plugins.into_iter().filter(|plugin| plugin.kind == PluginKind::Separator);
    let mut profile = Profile {
        schema: SCHEMA,
        problem: problem.entry().name,
        instance: instance.name().to_owned(),
        method: settings.method.clone(),
        status: root.status,
        ended_by: root.ended_by,
        lp_bound: root.lp_bound,
        bound: root.bound,
        best: options.best.or(root.best),
        best_is_proved: false,
        gap_closed: None,
        seconds: root.seconds - search_seconds,
        rounds: root.rounds,
        families: separators.map(FamilyProfile::of).collect(),
        lost: root.lost,
        best_is_given: options.best.is_some(),
        model: std::mem::take(formulation.solver().model_mut()),
        cuts: root.cuts,
        point: root.point,
        drawing: None,
    };
    drop(formulation);
    if let Some(best) = &best {
        profile.adopt(best, instance);
    }
    if options.ablate && profile.status == Status::Optimal {
        task.ablate(&mut profile)?;
    }
    if profile.contradicts_best() && profile.lost.is_none() {
        task.find_invalid_family(&mut profile, root.solution)?;
    }
    if !profile.best_is_given && profile.warnings().is_empty() {
        let meets = |(bound, best): (f64, f64)| (bound - best).abs() <= AGREEMENT * best.abs().clamp(1.0, 1e3);
        profile.best_is_proved |= profile.bound.zip(profile.best).is_some_and(meets);
    }
    profile.measure_gap();
    Ok(profile)
}

impl FamilyProfile {
    fn of(plugin: PluginStatistics) -> Self {
        let PluginStatistics { name, calls, found, added, active, seconds, share, .. } = plugin;
        Self {
            name,
            calls,
            found,
            added,
            active,
            seconds,
            share,
            bound_alone: None,
            bound_without: None,
            ended_by_alone: None,
            ended_by_without: None,
        }
    }
}

impl Profile {
    /// Takes the solve's value, unless the root's own heuristics have a better one.
    fn adopt(&mut self, best: &Best, instance: &dyn Instance) {
        self.drawing = instance.drawing(&best.solution);
        if !self.is_past_best(best.value) {
            (self.best, self.best_is_proved) = (Some(best.value), best.is_proved);
        }
    }
}

/// What was asked for.
struct Task<'a> {
    problem: &'a dyn Problem,
    instance: &'a dyn Instance,
    settings: &'a Settings,
    options: ProfileOptions,
}

/// One run of an ablation.
struct Ablated {
    families: Vec<String>,
    bound: Option<f64>,
    ended_by: RoundsEnd,
}

impl<'a> Task<'a> {
    fn formulate(&self, settings: &Settings) -> Result<Formulation<'a>, Error> {
        let formulation = self.instance.formulate(settings, Purpose::Root)?.configure(settings)?;
        Ok(formulation.map_solver(|mut solver| {
            if let Some(rounds) = self.options.rounds {
                solver = solver.root_rounds(rounds);
            }
            if let Some(cuts) = self.options.cuts_per_round {
                solver = solver.cuts_per_round(cuts);
            }
            solver.stall(self.options.stall)
        }))
    }

    /// The profile of a run that a limit ended while its model was built.
    fn without_model(&self, status: Status) -> Profile {
        Profile {
            schema: SCHEMA,
            problem: self.problem.entry().name,
            instance: self.instance.name().to_owned(),
            method: self.settings.method.clone(),
            status,
            ended_by: RoundsEnd::Stopped(status),
            lp_bound: None,
            bound: None,
            best: self.options.best,
            best_is_proved: false,
            gap_closed: None,
            seconds: self.settings.budget.elapsed(),
            rounds: Vec::new(),
            families: Vec::new(),
            lost: None,
            best_is_given: self.options.best.is_some(),
            model: Default::default(),
            cuts: Vec::new(),
            point: Default::default(),
            drawing: None,
        }
    }

    /// A model for a further run, or the limit that came first. That must not cost the runs already made.
    fn formulate_in_time(&self, settings: &Settings) -> Result<Result<Formulation<'a>, Status>, Error> {
        if let Some(limit) = settings.budget.stop_reason() {
            return Ok(Err(limit));
        }
        let formulation = self.formulate(settings);
        settings.budget.stop_reason().map_or(formulation.map(Ok), |limit| Ok(Err(limit)))
    }

    fn search_best(&self, formulation: &mut Formulation) -> Result<Option<Best>, Error> {
        let usual = if formulation.solver().has_separators() { BEST_SECONDS } else { BEST_SECONDS_WITHOUT_CUTS };
        let seconds = self.options.best_seconds.unwrap_or(usual);
        let best = Best::search(self.problem, self.instance, self.settings, seconds)?;
        Ok(best.and_then(|best| best.in_model(formulation)))
    }

    fn ablate(&self, profile: &mut Profile) -> Result<(), Error> {
        let names: Vec<_> = profile.families.iter().map(|family| family.name.clone()).collect();
        let mut runs = vec![
            Ablated { families: Vec::new(), bound: profile.lp_bound, ended_by: RoundsEnd::NoCuts },
            Ablated { families: names.clone(), bound: profile.bound, ended_by: profile.ended_by },
        ];
        for family in &mut profile.families {
            let (alone, others) = names.iter().cloned().partition(|name| *name == family.name);
            let alone = self.run_with(alone, &mut runs)?;
            (family.bound_alone, family.ended_by_alone) = (alone.bound, Some(alone.ended_by));
            let without = self.run_with(others, &mut runs)?;
            (family.bound_without, family.ended_by_without) = (without.bound, Some(without.ended_by));
        }
        for run in runs {
            if let RoundsEnd::Stopped(status) = run.ended_by {
                profile.status = status;
            }
        }
        Ok(())
    }

    /// The run with only these families, which is made unless it is among `runs`.
    fn run_with<'r>(&self, families: Vec<String>, runs: &'r mut Vec<Ablated>) -> Result<&'r Ablated, Error> {
        if let Some(position) = runs.iter().position(|run| run.families == families) {
            return Ok(&runs[position]);
        }
        let mut settings = self.settings.unobserved();
        settings.cuts = CutSelection::Only(families.clone());
        runs.push(match self.formulate_in_time(&settings)? {
            Ok(mut formulation) => {
                let RootProfile { status, bound, ended_by, .. } = formulation.solver().root()?;
                Ablated { families, bound: bound.filter(|_| status == Status::Optimal), ended_by }
            }
            Err(limit) => Ablated { families, bound: None, ended_by: RoundsEnd::Stopped(limit) },
        });
        Ok(runs.last().expect("a run has just been added"))
    }

    /// Runs the rounds again under the eyes of a solution that a bound has passed. Some cut must remove it.
    fn find_invalid_family(&self, profile: &mut Profile, incumbent: Option<Vec<f64>>) -> Result<(), Error> {
        let Ok(mut formulation) = self.formulate_in_time(&self.settings.unobserved())? else { return Ok(()) };
        let (model, sign) = (&profile.model, profile.model.sense().sign());
        let is_passed = |values: &Vec<f64>| {
            let value = model.objective_value(values);
            profile.bounds().any(|bound| sign * (bound - value) > AGREEMENT * value.abs().max(1.0))
        };
        let solution = match incumbent.filter(is_passed) {
            None => self.search_best(&mut formulation)?.and_then(|best| best.values).filter(is_passed),
            incumbent => incumbent,
        };
        if let Some(values) = solution {
            profile.lost = formulation.map_solver(|solver| solver.check_against(values)).solver().root()?.lost;
        }
        Ok(())
    }
}
