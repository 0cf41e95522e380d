//! What the steps of one worker pass to each other: the node in hand, its domain and LP, the incumbent, and the books.

use std::cell::RefCell;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

use crate::branching::pseudocosts::{BranchingStep, Pseudocosts};
use crate::domain::bounds::Domain;
use crate::model::{Model, ModelError};
use crate::numbers::without_noise;
use crate::objective::Goal;
use crate::options::Role;
use crate::plugin::node_data::NodeData;
use crate::plugin::observer::{Event, Progress};
use crate::plugin::point::{NodeView, Point};
use crate::presolve::presolved::Presolved;
use crate::presolve::reduced::Reduced;
use crate::program::{Bound, Program};
use crate::proof::derivation::{Derivation, Scene};
use crate::proof::transcript::Scribe;
use crate::proof::witness::Witness;
use crate::relaxation::cut::Cut;
use crate::relaxation::linear::Relaxation;
use crate::relaxation::pool::Pool;
use crate::relaxation::verified::Precision;
use crate::report::{LostSolution, Status};
use crate::search::setup::Setup;
use crate::statistics::{Effort, PluginId, Statistics};
use crate::symmetry::{Orbits, Symmetry};
use crate::sync::lock;
use crate::tree::path::Segment;
use crate::tree::shared::Tally;
use crate::var::Var;

const SECONDS_BETWEEN_NODE_EVENTS: f64 = 0.005;

/// A dive may take half the pivots of the root's LPs, and this many besides.
const DIVE_PIVOTS_AT_ROOT: u64 = 1_000;
const DIVE_PIVOTS_IN_TREE: u64 = 2_000;

/// The node that is being processed.
#[derive(Clone, Default)]
pub(super) struct CurrentNode {
    pub(super) segment: Option<Arc<Segment>>,
    pub(super) depth: usize,
    /// Its rounds of cuts so far.
    pub(super) round: usize,
    /// Proved. It is infinite between nodes.
    pub(super) bound: f64,
    pub(super) orbits: Option<Arc<Orbits>>,
    pub(super) data: NodeData,
    pub(super) branching_rows: Vec<Arc<Cut>>,
    /// Its reduced-cost fixings, which its descendants could not derive again from the path.
    pub(super) fixings: Vec<Bound>,
}

/// What a worker has done, and what has gone wrong.
pub(super) struct Books {
    pub(super) statistics: Statistics,
    pub(super) effort: Effort,
    /// A plug-in's fault, which ends the run.
    pub(super) error: Option<ModelError>,
    pub(super) lost: Option<LostSolution>,
    /// Whether a lazy row has come that a point can violate within its allowance.
    pub(super) has_inexact_lazy_row: bool,
    /// Whether a point of the presolved model has failed on the user's. Dual fixing may have kept it in place of a solution.
    pub(super) doubts_dual_fixing: bool,
}

impl Books {
    pub(super) fn new(statistics: Statistics) -> Self {
        Self {
            statistics,
            effort: Effort::default(),
            error: None,
            lost: None,
            has_inexact_lazy_row: false,
            doubts_dual_fixing: false,
        }
    }

    /// Takes over another thread's counters and faults.
    pub(super) fn absorb(&mut self, other: Self) {
        self.statistics.absorb(&other.statistics);
        self.error = self.error.take().or(other.error);
        self.has_inexact_lazy_row |= other.has_inexact_lazy_row;
        self.doubts_dual_fixing |= other.doubts_dual_fixing;
    }
}

pub(super) struct Context<'s, 'p> {
    pub(super) setup: Setup<'s, 'p>,
    pub(super) presolved: Arc<Presolved>,
    pub(super) domain: Domain,
    /// Whether the domain's last row is the objective.
    pub(super) propagates_objective: bool,
    pub(super) detected_symmetry: Option<Arc<Symmetry>>,
    pub(super) relaxation: Relaxation,
    pub(super) pool: Pool,
    pub(super) pseudocosts: Arc<Mutex<Pseudocosts>>,
    pub(super) node: CurrentNode,
    pub(super) incumbent: Option<Vec<f64>>,
    pub(super) goal: Goal,
    /// All open nodes but this one, and the other workers' effort, as of the last look at the shared tree.
    pub(super) elsewhere: Tally,
    pub(super) books: Books,
    witness: Option<Witness<'s>>,
    /// The pivots that plug-ins have taken since the last call was counted.
    plugin_pivots: AtomicU64,
    last_announcement: f64,
}

impl<'s, 'p> Context<'s, 'p> {
    /// The domain and the LP are empty until the model is loaded.
    pub(super) fn new(setup: Setup<'s, 'p>, reduced: Reduced, pseudocosts: Pseudocosts) -> Self {
        let cutoff = setup.options.cutoff.map(|value| setup.sign() * value);
        let mut goal = if setup.role == Role::Profile { Goal::without_pruning() } else { Goal::new(cutoff) };
        if let Some(incumbent) = cutoff.filter(|_| setup.role == Role::Neighborhood) {
            goal.lower_to(incumbent);
        }
        goal.measure_costs(&reduced);
        let nothing = Arc::new(Presolved::new(Reduced::new(&Model::new())));
        Self {
            setup,
            domain: Domain::new(&Program::default()),
            propagates_objective: false,
            detected_symmetry: None,
            relaxation: Relaxation::new(nothing, &Program::default(), false),
            pool: Pool::new(0),
            presolved: Arc::new(Presolved::new(reduced)),
            pseudocosts: Arc::new(Mutex::new(pseudocosts)),
            node: CurrentNode { bound: f64::NEG_INFINITY, ..CurrentNode::default() },
            incumbent: None,
            goal,
            elsewhere: Tally::EMPTY,
            books: Books::new(setup.counters.clone()),
            witness: setup.options.known_solution.as_ref().map(|values| Witness::new(setup.model, values)),
            plugin_pivots: AtomicU64::new(0),
            last_announcement: 0.0,
        }
    }

    /// A copy for another thread, with nothing in its books.
    pub(super) fn fork<'t>(&self, setup: Setup<'t, 'p>) -> Context<'t, 'p> {
        Context {
            setup,
            presolved: self.presolved.clone(),
            domain: self.domain.clone(),
            propagates_objective: self.propagates_objective,
            detected_symmetry: self.detected_symmetry.clone(),
            relaxation: self.relaxation.clone(),
            pool: self.pool.for_thread(setup.thread),
            pseudocosts: self.pseudocosts.clone(),
            node: self.node.clone(),
            incumbent: self.incumbent.clone(),
            goal: self.goal.clone(),
            elsewhere: self.elsewhere,
            books: Books::new(self.books.statistics.zeroed()),
            witness: None,
            plugin_pivots: AtomicU64::new(0),
            last_announcement: self.last_announcement,
        }
    }

    /// The last LP solution as plug-ins see it.
    pub(super) fn point(&mut self) -> Point<'_> {
        let effort = self.books.effort;
        self.relaxation.complete_point();
        let Relaxation { lp, layout, values, .. } = &mut self.relaxation;
        let node = NodeView {
            depth: self.node.depth,
            round: self.node.round,
            pivot_allowance: match self.node.depth {
                0 => DIVE_PIVOTS_AT_ROOT + effort.node_pivots / 2,
                _ => DIVE_PIVOTS_IN_TREE + effort.root_pivots / 2,
            },
            data: RefCell::new(&mut self.node.data),
            domain: &self.domain,
            layout,
            lp: RefCell::new(lp),
            pseudocosts: &self.pseudocosts,
            goal: &self.goal,
            pivots_taken: &self.plugin_pivots,
            nested_search: None,
            is_certified: self.setup.options.is_certified,
        };
        let (model, budget, incumbent) = (self.setup.model, &self.setup.options.budget, self.incumbent.as_deref());
        Point { model, presolved: &self.presolved, budget, values, incumbent, node: Some(node) }
    }

    /// Any other values as plug-ins see them.
    pub(super) fn candidate<'a>(&'a self, values: &'a [f64]) -> Point<'a> {
        let (model, budget, incumbent) = (self.setup.model, &self.setup.options.budget, self.incumbent.as_deref());
        Point { model, presolved: &self.presolved, budget, values, incumbent, node: None }
    }

    /// The user's, or the one that the root has found.
    pub(super) fn symmetry(&self) -> Option<&Symmetry> {
        self.setup.options.symmetry.as_ref().or(self.detected_symmetry.as_deref())
    }

    /// The integer variables whose LP value is fractional.
    pub(super) fn fractional(&self) -> impl Iterator<Item = Var> {
        self.relaxation.layout.fractional(&self.domain, &self.relaxation.values)
    }

    pub(super) fn is_integral(&self) -> bool {
        self.fractional().next().is_none()
    }

    /// How far to go for an LP's result while branching is still a way out.
    pub(super) fn precision(&self) -> Precision {
        if self.setup.role == Role::Neighborhood { Precision::Refined } else { Precision::Rational }
    }

    /// Takes what the LP's duals prove into the node's bound.
    pub(super) fn raise_bound_by_lp(&mut self) {
        let lp_bound = self.relaxation.lp.proved_bound();
        self.node.bound = self.node.bound.max(self.relaxation.with_offset(lp_bound));
        self.record(PluginId::LP, Derivation::Bound(&[], self.node.bound));
    }

    /// Whether a bound shows that nothing better than the incumbent is left under it.
    pub(super) fn prunes(&self, bound: f64) -> bool {
        bound >= self.goal.threshold()
    }

    pub(super) fn is_node_pruned(&self) -> bool {
        self.prunes(self.node.bound)
    }

    /// The whole search's state.
    pub(super) fn totals(&self) -> Tally {
        let effort = self.books.effort;
        self.elsewhere.and(Tally {
            bound: self.node.bound,
            nodes: effort.nodes,
            pivots: effort.pivots(),
            ..Tally::EMPTY
        })
    }

    /// The bound on all solutions that are still to be found.
    pub(super) fn open_bound(&self) -> f64 {
        let open = self.node.bound.min(self.elsewhere.bound).min(self.elsewhere.abandoned_bound);
        self.setup.options.known_bound.map_or(open, |known| open.max(self.setup.sign() * known))
    }

    /// Why the search must end at once, if it must. A faulty plug-in counts as an interruption.
    pub(super) fn stop_reason(&self) -> Option<Status> {
        let (gap, to_beat) = (self.setup.options.gap, self.goal.to_beat());
        let is_within_gap = || to_beat - self.goal.proved(self.open_bound()) <= gap * to_beat.abs().max(1.0);
        if self.books.error.is_some() {
            Some(Status::Interrupted)
        } else if self.books.doubts_dual_fixing {
            Some(Status::NumericalTrouble)
        } else if self.incumbent.is_some() && self.setup.role == Role::Feasibility {
            Some(Status::Feasible)
        } else if self.incumbent.is_some() && gap > 0.0 && self.setup.role == Role::Main && is_within_gap() {
            Some(Status::GapLimit)
        } else {
            self.setup.options.budget.stop_reason()
        }
    }

    pub(super) fn update_pseudocosts(&self, step: Option<&BranchingStep>, objective: f64) {
        if let Some(step) = step {
            lock(&self.pseudocosts).record(step, objective);
        }
    }

    /// Counts a call that began at `start`, with the pivots of its dives.
    pub(super) fn count_call(&mut self, id: PluginId, start: Instant, found: usize) {
        self.books.statistics.record(id, start, found);
        self.books.effort.heuristic_pivots += std::mem::take(self.plugin_pivots.get_mut());
    }

    /// Hands a step to the proof's sink.
    #[inline]
    pub(super) fn record(&mut self, author: PluginId, derivation: Derivation) {
        let Some(witness) = &mut self.witness else { return };
        let scene = Scene {
            model: self.setup.model,
            presolved: &self.presolved,
            domain: &self.domain,
            branching_rows: &self.node.branching_rows,
            goal: &self.goal,
        };
        if let Some(step) = witness.fault_in(derivation, scene) {
            let plugin = self.books.statistics[author].name.clone();
            self.books.lost = Some(LostSolution { plugin, step, node: self.books.effort.nodes });
        }
    }

    /// The transcript of a certified run. The search of a neighbourhood has no part in it.
    pub(super) fn scribe(&self) -> Option<MutexGuard<'s, Scribe>> {
        self.setup.scribe.filter(|_| self.setup.role.proves()).map(lock)
    }

    /// A finite value or bound, as the user should read it.
    pub(super) fn in_model_sense(&self, value: f64) -> Option<f64> {
        let whole = Some(without_noise(value)).filter(|whole| (whole - value).abs() <= self.goal.tie(value));
        value.is_finite().then(|| self.setup.sign() * whole.unwrap_or(value) + 0.0)
    }

    /// The incumbent's value or the cutoff, in the model's sense.
    pub(super) fn value_to_beat(&self) -> Option<f64> {
        Some(self.setup.sign() * self.goal.to_beat() + 0.0).filter(|value| value.is_finite())
    }

    /// What no solution beats, in the model's sense.
    pub(super) fn proved_bound(&self) -> Option<f64> {
        let bound = self.goal.proved(self.open_bound());
        if bound >= self.goal.to_beat() { self.value_to_beat() } else { self.in_model_sense(bound) }
    }

    pub(super) fn announce(&mut self, event: Event) {
        let observers = &self.setup.plugins.observers;
        if observers.is_empty() || !matches!(self.setup.role, Role::Main | Role::Profile) {
            return;
        }
        let seconds = self.setup.options.budget.elapsed();
        if event == Event::Node && seconds < self.last_announcement + SECONDS_BETWEEN_NODE_EVENTS {
            return;
        }
        self.last_announcement = seconds;
        let totals = self.totals();
        let progress = Progress {
            event,
            seconds,
            objective: self.incumbent.as_ref().and_then(|_| self.value_to_beat()),
            bound: self.proved_bound(),
            nodes: totals.nodes,
            open_nodes: totals.open_nodes,
            lp_iterations: totals.pivots,
            cuts: self.relaxation.layout.cuts.len(),
        };
        for observer in observers {
            lock(observer).observe(&progress);
        }
    }
}
