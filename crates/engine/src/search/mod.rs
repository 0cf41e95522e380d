//! The branch-and-cut search. Everything here minimises.
//!
//! One [`Search`] holds the state, and each file adds the methods of one job: `tree` picks nodes, `node` processes one,
//! `cut_loop` solves its LP with cuts, `branch` splits it, `incumbent` admits solutions, and `team` joins threads.

mod branch;
mod cut_loop;
mod fixing;
mod frontier;
mod incumbent;
mod node;
mod objective;
mod options;
mod outcome;
mod pseudocost;
mod rounds;
mod scout;
mod setup;
mod strong_branching;
mod team;
mod tree;
mod witness;

use std::cell::RefCell;
use std::sync::{Arc, Mutex};

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::domain::{Domain, Mark};
use crate::heuristics::Effort;
use crate::plugin::{NodeView, Plugins, Statistics};
use crate::pool::Pool;
use crate::program::Program;
use crate::relaxation::{Basis, Relaxation};
use crate::{Model, ModelError, Point, Round, RoundsEnd, Status, Symmetry, Var};
use fixing::ReducedCosts;
use frontier::{Plunge, Segment};
use objective::Goal;
use team::{Seat, Team};
use witness::Witness;

pub(crate) use cut_loop::LpEnd;
pub(crate) use objective::gcd;
pub(crate) use options::{Options, Role};
pub(crate) use pseudocost::Pseudocosts;
pub use rounds::StallRule;

pub(crate) struct Search<'s, 'p> {
    pub(crate) plugins: &'s Plugins<'p>,
    pub(crate) state: State<'s>,
    pub(crate) statistics: Statistics,
    pub(crate) counters: Counters,
    pub(crate) effort: Effort,
    pub(crate) rng: Pcg64Mcg,
    pub(crate) goal: Goal,
    pub(crate) role: Role,
    symmetry: Option<&'s Symmetry>,
    pool: Pool,
    team: Arc<Team>,
    seat: usize,
    /// The heap and the other threads, as of the last visit to the board.
    others: Seat,
    own_bytes: usize,
    model_bytes: Option<usize>,
    plunge: Plunge,
    /// The basis that the LP is still at, if no node has been solved since it was stored.
    basis_in_lp: Option<Arc<Basis>>,
    /// The segments of the node that the domain is at, each with the mark from before it.
    path: Vec<(Arc<Segment>, Mark)>,
    /// The bound of the node being processed; infinite between nodes.
    node_bound: f64,
    /// The least bound of the nodes that numerical trouble left undecided.
    abandoned_bound: f64,
    root: RootRecord,
    witness: Option<Witness<'s>>,
    error: Option<ModelError>,
    last_announcement: f64,
}

/// The part of the search that plug-ins see, kept apart so that it can be lent to them.
#[derive(Clone)]
pub(crate) struct State<'s> {
    pub(crate) model: &'s Model,
    pub(crate) options: &'s Options,
    pub(crate) program: Program,
    pub(crate) domain: Domain,
    pub(crate) relaxation: Relaxation,
    pub(crate) pseudocosts: Arc<Mutex<Pseudocosts>>,
    pub(crate) incumbent: Option<Vec<f64>>,
    pub(crate) depth: usize,
    round: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Counters {
    pub(crate) nodes: u64,
    /// The pivots of node LPs, the root's included.
    pub(crate) node_pivots: u64,
    pub(crate) root_pivots: u64,
    pub(crate) probe_pivots: u64,
    pub(crate) heuristic_pivots: u64,
}

impl Counters {
    pub(crate) fn pivots(&self) -> u64 {
        self.node_pivots + self.probe_pivots + self.heuristic_pivots
    }
}

#[derive(Clone, Default)]
struct RootRecord {
    lp_bound: Option<f64>,
    bound: Option<f64>,
    /// The optimum of the plain LP.
    first_point: Vec<f64>,
    rounds: Vec<Round>,
    /// What kept a family out of the last round.
    rounds_end: Option<RoundsEnd>,
    reduced_costs: Option<ReducedCosts>,
    /// Whether a new incumbent may allow more global fixing.
    is_stale: bool,
    restarts: usize,
}

impl State<'_> {
    /// The last LP solution as plug-ins see it.
    fn point(&mut self) -> Point<'_> {
        let Relaxation { lp, layout, values, .. } = &mut self.relaxation;
        let node = NodeView {
            depth: self.depth,
            round: self.round,
            domain: &self.domain,
            pseudocosts: &self.pseudocosts,
            layout,
            lp: RefCell::new(lp),
        };
        let (model, program, budget) = (self.model, &self.program, &self.options.budget);
        Point { model, program, budget, values, incumbent: self.incumbent.as_deref(), node: Some(node) }
    }

    /// Any other values as plug-ins see them.
    fn candidate<'a>(&'a self, values: &'a [f64]) -> Point<'a> {
        let (model, program, budget) = (self.model, &self.program, &self.options.budget);
        Point { model, program, budget, values, incumbent: self.incumbent.as_deref(), node: None }
    }

    /// The integer columns whose LP value is fractional.
    pub(crate) fn fractional(&self) -> impl Iterator<Item = Var> {
        self.relaxation.integers.iter().copied().filter(|&var| {
            let ((lower, upper), value) = (self.domain.bounds(var), self.relaxation.values[var.index()]);
            value > lower && value < upper && !crate::tolerance::is_integral(value)
        })
    }
}

impl<'s, 'p> Search<'s, 'p> {
    /// The domain and the LP are empty until [`load`](Self::load) builds them for the presolved program.
    fn new(
        model: &'s Model,
        plugins: &'s Plugins<'p>,
        statistics: Statistics,
        options: &'s Options,
        program: Program,
        role: Role,
    ) -> Self {
        let nothing = Program::new(&Model::new());
        // The witness follows one path through one tree.
        let team = Arc::new(Team::new(if options.known_solution.is_some() { 1 } else { options.threads }));
        let allows_symmetry = options.known_solution.is_none() && !plugins.have_optimality_cuts();
        Self {
            plugins,
            statistics,
            counters: Counters::default(),
            effort: Effort::default(),
            rng: Pcg64Mcg::seed_from_u64(options.seed),
            goal: match role {
                Role::Profile => Goal::without_pruning(),
                _ => Goal::new(options.cutoff.map(|value| model.sense().sign() * value)),
            },
            role,
            symmetry: options.symmetry.as_ref().filter(|_| allows_symmetry),
            pool: Pool::new(program.num_nonzeros()),
            seat: team.take_seat(),
            team,
            others: Seat::EMPTY,
            own_bytes: 0,
            model_bytes: None,
            plunge: Plunge::default(),
            basis_in_lp: None,
            path: Vec::new(),
            node_bound: f64::NEG_INFINITY,
            abandoned_bound: f64::INFINITY,
            root: RootRecord::default(),
            witness: options.known_solution.as_ref().map(|values| Witness::new(model, values)),
            error: None,
            last_announcement: 0.0,
            state: State {
                model,
                options,
                program,
                domain: Domain::new(&nothing),
                relaxation: Relaxation::new(&nothing),
                pseudocosts: Arc::new(Mutex::new(Pseudocosts::new(model.num_vars() + model.gubs().len()))),
                incumbent: None,
                depth: 0,
                round: 0,
            },
        }
    }

    /// Why the search must end at once, if it must. A faulty plug-in counts as an interruption.
    pub(crate) fn stop_reason(&self) -> Option<Status> {
        self.state.options.budget.stop_reason().or(self.error.as_ref().map(|_| Status::Interrupted))
    }

    /// The bound on all solutions that are still to be found.
    pub(crate) fn open_bound(&self) -> f64 {
        let known = self.state.options.known_bound.map(|bound| self.state.model.sense().sign() * bound);
        let totals = self.totals();
        let open = totals.bound.min(totals.abandoned_bound);
        known.map_or(open, |known| open.max(known))
    }

    /// Whether a bound shows that nothing better than the incumbent is left under it.
    pub(crate) fn prunes(&self, bound: f64) -> bool {
        bound >= self.goal.threshold()
    }
}
