//! The solver: a model with its plug-ins and settings.

use std::sync::{Mutex, PoisonError};

use facetcut_lp::BasisStatus;

use crate::plugin::{Plugins, Statistics};
use crate::search::{Options, Search};
use crate::{
    BranchingRule, Budget, Constraint, Heuristic, LazyConstraint, Model, ModelError, Observer, PluginKind, Propagator,
    Report, RootProfile, Separator, StallRule, Symmetry,
};

/// A model with its plug-ins and settings. On one thread, the same input and seed give the same run, node for node.
///
/// No cut family is on until it is added. Presolve and the general heuristics are on.
pub struct Solver<'a> {
    model: Model,
    plugins: Plugins<'a>,
    statistics: Statistics,
    options: Options,
}

impl<'a> Solver<'a> {
    /// A solver without plug-ins or limits.
    pub fn new(model: Model) -> Self {
        Self { model, plugins: Plugins::default(), statistics: Statistics::default(), options: Options::default() }
    }

    /// Adds a family of cuts.
    pub fn separator(mut self, separator: impl Separator + 'a) -> Self {
        let id = self.statistics.register(separator.name(), PluginKind::Separator);
        self.plugins.separators.push((id, Mutex::new(Box::new(separator))));
        self
    }

    /// Adds rows that are generated when violated.
    pub fn lazy_constraint(mut self, lazy: impl LazyConstraint + 'a) -> Self {
        let id = self.statistics.register(lazy.name(), PluginKind::LazyConstraint);
        self.plugins.lazy_constraints.push((id, Mutex::new(Box::new(lazy))));
        self
    }

    /// Adds a primal heuristic.
    pub fn heuristic(mut self, heuristic: impl Heuristic + 'a) -> Self {
        let id = self.statistics.register(heuristic.name(), PluginKind::Heuristic);
        self.plugins.heuristics.push((id, Mutex::new(Box::new(heuristic))));
        self
    }

    /// Adds a branching rule, which is asked before those added later.
    pub fn branching_rule(mut self, rule: impl BranchingRule + 'a) -> Self {
        let id = self.statistics.register(rule.name(), PluginKind::Branching);
        self.plugins.branching_rules.push((id, Mutex::new(Box::new(rule))));
        self
    }

    /// Adds a propagator.
    pub fn propagator(mut self, propagator: impl Propagator + 'a) -> Self {
        let id = self.statistics.register(propagator.name(), PluginKind::Propagator);
        self.plugins.propagators.push((id, Mutex::new(Box::new(propagator))));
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
        self.options.start_basis = Some((vars, rows));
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
    /// plug-in is called by one thread at a time.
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
        self.plugins
            .separators
            .drain(..)
            .map(|(_, separator)| separator.into_inner().unwrap_or_else(PoisonError::into_inner))
            .collect()
    }

    /// The lazy rows that these values violate.
    pub fn violated_lazy_rows(&mut self, values: &[f64]) -> Vec<Constraint> {
        let lazies = self.plugins.lazy_constraints.iter();
        lazies.flat_map(|(_, lazy)| crate::lazy_rows_at(crate::lock(lazy).as_mut(), &self.model, values)).collect()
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
        self.validate()?;
        Search::solve(&self.model, &self.plugins, self.statistics.clone(), &self.options)
    }

    /// Solves the LP and runs rounds of cuts on it, with no presolve, fixing or branching. By default they go on to the
    /// families' closure; see [`StallRule::Auto`].
    pub fn root(&mut self) -> Result<RootProfile, ModelError> {
        self.validate()?;
        Search::profile(&self.model, &self.plugins, self.statistics.clone(), &self.options)
    }

    fn validate(&self) -> Result<(), ModelError> {
        self.model.validate()?;
        let Options { symmetry, start_solutions, start_point, known_solution, .. } = &self.options;
        let expected = self.model.num_vars();
        if let Some(values) = start_solutions.iter().chain(start_point).find(|values| values.len() != expected) {
            return Err(ModelError(format!("a start has {} values for {expected} variables", values.len())));
        }
        if let Some((vars, rows)) = &self.options.start_basis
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
