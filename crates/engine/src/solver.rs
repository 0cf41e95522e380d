//! The solver: a model with its plug-ins and settings.

use std::sync::Mutex;

use facetcut_lp::BasisStatus;

use crate::budget::Budget;
use crate::constraint::Constraint;
use crate::model::{Model, ModelError};
use crate::options::{Options, StallRule, StartBasis};
use crate::plugin::branching::BranchingRule;
use crate::plugin::heuristic::Heuristic;
use crate::plugin::node_data::OpenNode;
use crate::plugin::observer::Observer;
use crate::plugin::propagator::Propagator;
use crate::plugin::registry::{Plugins, Slot};
use crate::plugin::separator::{LazyConstraint, Separator};
use crate::plugin::standalone::lazy_rows_at;
use crate::proof::transcript::Transcript;
use crate::report::{PluginKind, Report, RootProfile};
use crate::search::profile::profile;
use crate::search::solve::solve;
use crate::settings;
use crate::statistics::Statistics;
use crate::symmetry::Symmetry;
use crate::sync::lock;

/// A model with its plug-ins and settings. On one thread, the same input and seed give the same run, node for node.
///
/// No cut family is on until it is added. Presolve and the general heuristics are on.
pub struct Solver<'a> {
    model: Model,
    plugins: Plugins<'a>,
    statistics: Statistics,
    priorities: Vec<(String, i32)>,
    options: Options,
}

impl<'a> Solver<'a> {
    /// A solver without plug-ins or limits.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            plugins: Plugins::default(),
            statistics: Statistics::default(),
            priorities: Vec::new(),
            options: Options::default(),
        }
    }

    /// Adds a family of cuts.
    pub fn separator(mut self, separator: impl Separator + 'a) -> Self {
        let id = self.statistics.register(separator.name(), PluginKind::Separator);
        self.plugins.separators.push(Slot::new(id, Box::new(separator)));
        self
    }

    /// Adds rows that are generated when violated.
    pub fn lazy_constraint(mut self, lazy: impl LazyConstraint + 'a) -> Self {
        let id = self.statistics.register(lazy.name(), PluginKind::LazyConstraint);
        self.plugins.lazy_constraints.push(Slot::new(id, Box::new(lazy)));
        self
    }

    /// Adds a primal heuristic.
    pub fn heuristic(mut self, heuristic: impl Heuristic + 'a) -> Self {
        let id = self.statistics.register(heuristic.name(), PluginKind::Heuristic);
        self.plugins.heuristics.push(Slot::new(id, Box::new(heuristic)));
        self
    }

    /// Adds a branching rule, which is asked before those added later with the same [priority](Self::priority).
    pub fn branching_rule(mut self, rule: impl BranchingRule + 'a) -> Self {
        let id = self.statistics.register(rule.name(), PluginKind::Branching);
        self.plugins.branching_rules.push(Slot::new(id, Box::new(rule)));
        self
    }

    /// Adds a propagator.
    pub fn propagator(mut self, propagator: impl Propagator + 'a) -> Self {
        let id = self.statistics.register(propagator.name(), PluginKind::Propagator);
        self.plugins.propagators.push(Slot::new(id, Box::new(propagator)));
        self
    }

    /// Adds a family of cuts of which each thread has an instance of its own from `make`, so that none waits for another.
    pub fn separator_per_thread<T: Separator + 'a>(self, mut make: impl FnMut() -> T + Send + 'a) -> Self {
        let mut solver = self.separator(make());
        solver.plugins.separators.last_mut().expect("just added").set_factory(move || Box::new(make()));
        solver
    }

    /// As [`separator_per_thread`](Self::separator_per_thread), for a lazy constraint.
    pub fn lazy_constraint_per_thread<T: LazyConstraint + 'a>(self, mut make: impl FnMut() -> T + Send + 'a) -> Self {
        let mut solver = self.lazy_constraint(make());
        solver.plugins.lazy_constraints.last_mut().expect("just added").set_factory(move || Box::new(make()));
        solver
    }

    /// As [`separator_per_thread`](Self::separator_per_thread), for a heuristic.
    pub fn heuristic_per_thread<T: Heuristic + 'a>(self, mut make: impl FnMut() -> T + Send + 'a) -> Self {
        let mut solver = self.heuristic(make());
        solver.plugins.heuristics.last_mut().expect("just added").set_factory(move || Box::new(make()));
        solver
    }

    /// As [`separator_per_thread`](Self::separator_per_thread), for a branching rule.
    pub fn branching_rule_per_thread<T: BranchingRule + 'a>(self, mut make: impl FnMut() -> T + Send + 'a) -> Self {
        let mut solver = self.branching_rule(make());
        solver.plugins.branching_rules.last_mut().expect("just added").set_factory(move || Box::new(make()));
        solver
    }

    /// As [`separator_per_thread`](Self::separator_per_thread), for a propagator.
    pub fn propagator_per_thread<T: Propagator + 'a>(self, mut make: impl FnMut() -> T + Send + 'a) -> Self {
        let mut solver = self.propagator(make());
        solver.plugins.propagators.last_mut().expect("just added").set_factory(move || Box::new(make()));
        solver
    }

    /// Gives the plug-ins of this name a priority; the default is 0. Within a kind, a higher one is asked first, and equal ones
    /// in the order in which they were added.
    pub fn priority(mut self, plugin: impl Into<String>, priority: i32) -> Self {
        self.priorities.push((plugin.into(), priority));
        self
    }

    /// Replaces best bound with plunging by a rule of one's own: it gives each new node a key, and the least key goes first.
    /// Among equal keys the newest node does. So `|node| -(node.depth() as f64)` is depth-first search.
    pub fn node_order(mut self, key: impl Fn(&OpenNode) -> f64 + Send + Sync + 'a) -> Self {
        self.plugins.node_order = Some(Box::new(key));
        self
    }

    /// Adds an observer, such as a [`ProgressLog`](crate::ProgressLog).
    pub fn observer(mut self, observer: impl Observer + 'a) -> Self {
        self.plugins.observers.push(Mutex::new(Box::new(observer)));
        self
    }

    /// Turns on orbital branching and fixing under this group.
    pub fn symmetry(mut self, symmetry: Symmetry) -> Self {
        self.options.symmetry = Some(symmetry);
        self
    }

    /// Offers a solution before the search begins, by [`Var::index`](crate::Var::index). It is checked like any other.
    pub fn start_solution(mut self, values: Vec<f64>) -> Self {
        self.options.start_solutions.push(values);
        self
    }

    /// Starts the first LP from a basis built around this point, which should be feasible and near the optimum.
    pub fn start_point(mut self, values: Vec<f64>) -> Self {
        self.options.start_point = Some(values);
        self
    }

    /// Starts the first LP from this basis, in place of any start point: a status for each variable and for each row of
    /// the model. A basis that is singular or has the wrong size is repaired.
    pub fn start_basis(mut self, vars: Vec<BasisStatus>, rows: Vec<BasisStatus>) -> Self {
        self.options.start_basis = Some(StartBasis { vars, rows });
        self
    }

    /// States a bound that was proved elsewhere. The search ends as soon as a solution reaches it.
    pub fn known_bound(mut self, bound: f64) -> Self {
        self.options.known_bound = Some(bound);
        self
    }

    /// Looks only for solutions that are strictly better than this value. If there is none, the status is `Infeasible`
    /// and the bound is this value.
    pub fn cutoff(mut self, value: f64) -> Self {
        self.options.cutoff = Some(value);
        self
    }

    /// Ends the run, with the status `GapLimit`, once `|objective - bound| / max(1, |objective|)` is at most this. The default is 0.
    pub fn gap(mut self, gap: f64) -> Self {
        self.options.gap = gap;
        self
    }

    /// Changes one of the [settings](crate::Setting::all), such as `conflicts` to `off`.
    pub fn set(mut self, name: &str, value: &str) -> Result<Self, ModelError> {
        settings::set(&mut self.options, name, value)?;
        Ok(self)
    }

    /// Tests every cut, fixing and pruning against a known solution, and reports in [`Report::lost`] the first that
    /// loses it while the incumbent is worse. Global cuts are tested after that too, until a reduction by the incumbent
    /// removes the solution. Reductions that keep only some optimum are turned off.
    ///
    /// In a [profile](Self::root) it changes no bound: optimality cuts stay on, and the test ends if one removes the solution.
    pub fn check_against(mut self, values: Vec<f64>) -> Self {
        self.options.known_solution = Some(values);
        self
    }

    /// Replaces all limits.
    pub fn budget(mut self, budget: Budget) -> Self {
        self.options.budget = budget;
        self
    }

    /// Ends the run this many seconds after the budget's start, which by default is when the solver was made.
    pub fn time_limit(mut self, seconds: f64) -> Self {
        self.options.budget = self.options.budget.with_time_limit(seconds);
        self
    }

    /// Ends the run after this many nodes.
    pub fn node_limit(mut self, nodes: u64) -> Self {
        self.options.budget = self.options.budget.with_node_limit(nodes);
        self
    }

    /// Seeds the engine's random choices.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// Works through the tree on this many threads. The optimum does not depend on it, but the path to it does. Each
    /// instance of a plug-in is called by one thread at a time.
    pub fn threads(mut self, threads: usize) -> Self {
        self.options.threads = threads.max(1);
        self
    }

    /// Limits the rounds of cuts at the root. Without a limit they go on until no cut is found or the [stall rule](Self::stall)
    /// ends them.
    pub fn root_rounds(mut self, rounds: usize) -> Self {
        self.options.root_rounds = Some(rounds);
        self
    }

    /// Sets when the rounds at the root end for lack of progress.
    pub fn stall(mut self, rule: StallRule) -> Self {
        self.options.stall = rule;
        self
    }

    /// Limits the rounds of cuts at each other node.
    pub fn node_rounds(mut self, rounds: usize) -> Self {
        self.options.node_rounds = rounds;
        self
    }

    /// Limits the cuts that enter the LP in one round. Lazy rows do not count.
    pub fn cuts_per_round(mut self, cuts: usize) -> Self {
        self.options.cuts_per_round = Some(cuts);
        self
    }

    /// Sets how many strong branching results make a pseudocost reliable; 0 turns strong branching off.
    pub fn reliability(mut self, observations: u32) -> Self {
        self.options.reliability = observations;
        self
    }

    /// Turns off presolve and restarts.
    pub fn without_presolve(mut self) -> Self {
        self.options.presolve = false;
        self
    }

    /// Turns off rounding, diving and RINS, for a problem whose own heuristics are better.
    pub fn without_general_heuristics(mut self) -> Self {
        self.options.general_heuristics = false;
        self
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model, to change it between runs.
    pub fn model_mut(&mut self) -> &mut Model {
        &mut self.model
    }

    /// Removes the separators and hands them over, to be examined one by one.
    pub fn take_separators(&mut self) -> Vec<Box<dyn Separator + 'a>> {
        self.plugins.separators.drain(..).map(Slot::into_instance).collect()
    }

    /// The lazy rows that these values violate.
    pub fn violated_lazy_rows(&mut self, values: &[f64]) -> Vec<Constraint> {
        self.named_lazy_rows(values).into_iter().map(|(_, row)| row).collect()
    }

    /// The same, each after the name of its lazy constraint. It serves `facetcut::certificate`, and is no kept API.
    #[doc(hidden)]
    pub fn named_lazy_rows(&mut self, values: &[f64]) -> Vec<(String, Constraint)> {
        let mut rows = Vec::new();
        for slot in &self.plugins.lazy_constraints {
            let violated = lazy_rows_at(slot.lock(0).as_mut(), &self.model, values);
            rows.extend(violated.into_iter().map(|row| (self.statistics[slot.id].name.clone(), row)));
        }
        rows
    }

    /// Whether it has a family of cuts.
    pub fn has_separators(&self) -> bool {
        !self.plugins.separators.is_empty()
    }

    /// Whether the model has rows that are generated when violated.
    pub fn has_lazy_constraints(&self) -> bool {
        !self.plugins.lazy_constraints.is_empty()
    }

    /// Runs branch-and-cut. Infeasibility and limits are statuses; an error is a malformed model or plug-in.
    pub fn solve(&mut self) -> Result<Report, ModelError> {
        self.prepare()?;
        solve(&self.model, &self.plugins, &self.statistics, &self.options, None)
    }

    /// As [`solve`](Self::solve), without the steps that a certificate cannot state, and with the transcript from which
    /// one is derived. It serves `facetcut::certificate`, and is no kept API.
    #[doc(hidden)]
    pub fn solve_with_transcript(&mut self, budget: Budget) -> Result<(Report, Transcript), ModelError> {
        self.prepare()?;
        let options = Options {
            budget,
            is_certified: true,
            conflicts: false,
            symmetry: None,
            known_bound: None,
            ..self.options.clone()
        };
        let scribe = Mutex::default();
        let report = solve(&self.model, &self.plugins, &self.statistics, &options, Some(&scribe))?;
        Ok((report, lock(&scribe).finish()))
    }

    /// Solves the LP and runs rounds of cuts on it, with no presolve, fixing or branching. By default they go on to the
    /// families' closure; see [`StallRule::Auto`].
    pub fn root(&mut self) -> Result<RootProfile, ModelError> {
        self.prepare()?;
        profile(&self.model, &self.plugins, &self.statistics, &self.options)
    }

    fn prepare(&mut self) -> Result<(), ModelError> {
        self.validate()?;
        let priority =
            |name: &str| self.priorities.iter().rfind(|(own, _)| own == name).map_or(0, |&(_, priority)| priority);
        self.plugins.prepare(self.options.threads, |id| priority(&self.statistics[id].name));
        Ok(())
    }

    fn validate(&self) -> Result<(), ModelError> {
        self.model.validate()?;
        let Options { symmetry, start_solutions, start_point, known_solution, .. } = &self.options;
        if let Some((name, _)) = self.priorities.iter().find(|(name, _)| !self.statistics.has_plugin(name)) {
            return Err(ModelError(format!("there is no plug-in '{name}' to give a priority")));
        }
        if self.options.gap.is_nan() || self.options.gap < 0.0 {
            return Err(ModelError(format!("the gap must be 0 or more, not {}", self.options.gap)));
        }
        if self.options.cutoff.is_some_and(f64::is_nan) {
            return Err(ModelError("the cutoff is not a number".into()));
        }
        let expected = self.model.num_vars();
        if let Some(values) = start_solutions.iter().chain(start_point).find(|values| values.len() != expected) {
            return Err(ModelError(format!("a start has {} values for {expected} variables", values.len())));
        }
        if let Some(StartBasis { vars, rows }) = &self.options.start_basis
            && (vars.len(), rows.len()) != (expected, self.model.rows().len())
        {
            return Err(ModelError("a start basis needs one status for each variable and for each row".into()));
        }
        if let Some(Err(cause)) = known_solution.as_ref().map(|values| self.model.check(values)) {
            return Err(ModelError(format!("the known solution does not fit the model: {cause}")));
        }
        symmetry.as_ref().map_or(Ok(()), |symmetry| symmetry.validate(&self.model))
    }
}
