//! The main loop: best bound with plunging, and the moves of the domain from node to node.

use std::sync::Arc;

use super::frontier::{Group, Node, Plunge, Segment};
use super::node::Fate;
use super::team::Seat;
use super::{Options, Role, Search, State};
use crate::plugin::PluginId;
use crate::program::Program;
use crate::{Event, Status, lock};

/// A plunge goes on while a node's bound lies in this lower part of the gap.
const PLUNGE_GAP: f64 = 0.35;

/// The nodes of one plunge, beyond its first descent, before the best bound gets its turn.
const PLUNGE_BACKTRACKS: usize = 20;

/// The allocator's slack and the temporary vectors, on top of the data that is counted.
const MEMORY_OVERHEAD: f64 = 1.3;

impl Search<'_, '_> {
    /// Searches until nothing is open or a limit is reached.
    pub(super) fn run(&mut self) -> Status {
        for values in &self.state.options.start_solutions {
            self.statistics[PluginId::START].calls += 1;
            self.statistics[PluginId::START].found += 1;
            self.try_solution(values.clone(), PluginId::START);
        }
        match if self.prunes(self.open_bound()) { Ok(false) } else { self.load() } {
            Ok(true) => {}
            Ok(false) => return self.conclude(),
            Err(limit) => {
                self.node_bound = self.bound_from_box();
                return limit;
            }
        }
        self.set_first_basis();
        let group = self.symmetry.and_then(|symmetry| symmetry.at_root()).map_or(Group::Trivial, Group::Whole);
        let bound = self.bound_from_box();
        self.plunge.push(Node { segment: None, bound, depth: 0, basis: None, group, lesson: None, rank: 0 });
        self.node_bound = f64::INFINITY;

        if self.step(&mut 0) && self.plunge.len() > 0 {
            self.work_as_a_team();
        } else {
            self.work();
        }
        let end = self.team.board().end;
        match end {
            Some(Status::Unbounded) => self.settle_unbounded(),
            Some(limit) if limit != Status::Optimal && !self.prunes(self.open_bound()) => limit,
            _ => self.conclude(),
        }
    }

    pub(super) fn work(&mut self) {
        let mut backtracks = 0;
        while self.step(&mut backtracks) {}
    }

    /// Processes one node. Returns false once the search has ended.
    fn step(&mut self, backtracks: &mut usize) -> bool {
        let Some(node) = self.next_node(backtracks) else { return false };
        let end = if self.root.is_stale && node.depth > 0 && !self.tighten_globally() {
            Some(Status::Optimal)
        } else if self.move_to(node.segment.as_ref().and_then(|own| own.parent.as_ref())) {
            let fate = self.process(node);
            *backtracks += usize::from(matches!(fate, Fate::Closed));
            self.accept_fate(fate)
        } else {
            None
        };
        match end {
            Some(reason) => self.team.end(&mut self.team.board(), reason),
            None => self.node_bound = f64::INFINITY,
        }
        true
    }

    /// The reason to end the search, if the fate gives one.
    fn accept_fate(&mut self, fate: Fate) -> Option<Status> {
        match fate {
            Fate::Closed | Fate::Branched => {}
            Fate::Abandoned => self.abandoned_bound = self.abandoned_bound.min(self.node_bound),
            Fate::Unbounded => return Some(Status::Unbounded),
            Fate::Stopped(status) => return Some(status),
        }
        self.announce(Event::Node);
        None
    }

    /// Nothing better than the incumbent exists.
    fn conclude(&mut self) -> Status {
        let Seat { nodes, pivots, .. } = self.others;
        (self.others, self.plunge) = (Seat { nodes, pivots, ..Seat::EMPTY }, Plunge::default());
        (self.node_bound, self.abandoned_bound) = (f64::INFINITY, f64::INFINITY);
        if self.state.incumbent.is_some() { Status::Optimal } else { Status::Infeasible }
    }

    /// The bound that the variables' own bounds give, which is all there is if the first LP is cut short.
    fn bound_from_box(&self) -> f64 {
        let program = &self.state.program;
        let priced = program.active_vars().map(|var| (program.cost[var.index()], program.bounds(var)));
        let least =
            priced.filter(|&(cost, _)| cost != 0.0).map(|(cost, (lower, upper))| (cost * lower).min(cost * upper));
        program.fixed_cost() + least.sum::<f64>()
    }

    fn reason_to_end(&self) -> Option<Status> {
        let (options, totals) = (self.state.options, self.totals());
        let is_satisfied = options.ends_at_first_solution && self.state.incumbent.is_some();
        let is_out_of_nodes = options.budget.node_limit().is_some_and(|limit| totals.nodes >= limit);
        let is_too_large = |limit| MEMORY_OVERHEAD * totals.bytes as f64 > limit as f64;
        if self.prunes(self.open_bound()) {
            Some(Status::Optimal)
        } else if self.prunes(totals.bound) {
            Some(Status::NumericalTrouble)
        } else if is_satisfied || is_out_of_nodes || totals.pivots > options.pivot_limit {
            Some(Status::NodeLimit)
        } else {
            self.stop_reason().or(options
                .budget
                .memory_limit_bytes()
                .is_some_and(is_too_large)
                .then_some(Status::MemoryLimit))
        }
    }

    fn count_memory(&mut self) {
        if self.state.options.budget.memory_limit_bytes().is_some() {
            let State { model, domain, relaxation, .. } = &self.state;
            // The program is a second copy of the model, and a dive holds a second copy of the LP.
            let fixed =
                2 * (*self.model_bytes.get_or_insert_with(|| model.memory_bytes()) + relaxation.lp.memory_bytes());
            self.own_bytes = fixed + domain.memory_bytes() + self.pool.memory_bytes() + self.plunge.memory_bytes();
        }
    }

    /// Takes the next node that is not pruned, waiting for the other threads to leave one if need be.
    fn next_node(&mut self, backtracks: &mut usize) -> Option<Node> {
        self.count_memory();
        let team = self.team.clone();
        let mut board = team.board();
        loop {
            self.exchange(&mut board);
            if let Some(reason) = board.end.or_else(|| self.reason_to_end()) {
                team.end(&mut board, reason);
                return None;
            }
            let (least, threshold) = (self.totals().bound, self.goal.threshold());
            let limit = if threshold.is_finite() { least + PLUNGE_GAP * (threshold - least) } else { f64::INFINITY };
            let nearby = self.plunge.pop(
                |node| *backtracks <= PLUNGE_BACKTRACKS && node.bound <= limit && !node.is_runaway(),
                &mut board.heap,
            );
            match nearby.or_else(|| board.heap.pop().inspect(|_| *backtracks = 0)) {
                Some(node) if self.prunes(node.bound) => {}
                Some(node) => {
                    self.node_bound = node.bound;
                    self.exchange(&mut board);
                    return Some(node);
                }
                None => board = team.wait(board),
            }
        }
    }

    /// Undoes the path back to the common ancestor and follows the segments from there. Returns false if they leave
    /// no point.
    pub(super) fn move_to(&mut self, target: Option<&Arc<Segment>>) -> bool {
        let is_on_path =
            |segment: &Arc<Segment>| self.path.get(segment.level).is_some_and(|(on, _)| Arc::ptr_eq(on, segment));
        let ancestry = std::iter::successors(target, |segment| segment.parent.as_ref());
        let missing: Vec<_> = ancestry.take_while(|segment| !is_on_path(segment)).collect();
        self.shorten_path(target.map_or(0, |segment| segment.level + 1) - missing.len());
        missing.into_iter().rev().all(|segment| self.descend(segment))
    }

    /// Applies a segment that continues the path. If no point is left, it is undone again.
    pub(super) fn descend(&mut self, segment: &Arc<Segment>) -> bool {
        self.path.push((segment.clone(), self.state.domain.mark()));
        segment.changes.iter().for_each(|&change| self.state.domain.tighten(change));
        let is_open = self.audited(PluginId::ROWS, |search| search.state.domain.propagate());
        if !is_open {
            self.shorten_path(segment.level);
        }
        is_open
    }

    fn shorten_path(&mut self, length: usize) {
        if let Some(&(_, mark)) = self.path.get(length) {
            self.state.domain.backtrack(mark);
            self.path.truncate(length);
        }
    }

    /// An unbounded LP makes a model with rational data unbounded if it has any solution at all.
    fn settle_unbounded(&mut self) -> Status {
        self.node_bound = f64::NEG_INFINITY;
        let lp_has_shown_one = self.is_plain_lp() && self.plugins.lazy_constraints.is_empty();
        if self.state.incumbent.is_none() && !lp_has_shown_one {
            let mut program = self.state.program.clone();
            program.cost.fill(0.0);
            let options = Options { ends_at_first_solution: true, cutoff: None, ..self.nested_options() };
            match self.nested(program, &options, PluginId::LP) {
                _ if self.state.incumbent.is_some() => {}
                Status::Infeasible => return self.conclude(),
                limit => return limit,
            }
        }
        Status::Unbounded
    }

    /// The settings of a nested search that looks for improvements, with no limit but the run's.
    pub(crate) fn nested_options(&self) -> Options {
        Options {
            budget: self.state.options.budget.clone(),
            seed: self.state.options.seed.wrapping_add(self.counters.nodes),
            cutoff: self.in_model_sense(self.goal.to_beat()),
            root_rounds: Some(5),
            node_rounds: 0,
            reliability: 1,
            ..Options::default()
        }
    }

    /// Searches a restriction of the program, and adopts its best solution.
    pub(crate) fn nested(&mut self, program: Program, options: &Options, credit: PluginId) -> Status {
        let _span = tracing::debug_span!("nested").entered();
        let mut inner =
            Search::new(self.state.model, self.plugins, self.statistics.clone(), options, program, Role::Nested);
        lock(&inner.state.pseudocosts).clone_from(&lock(&self.state.pseudocosts));
        let status = inner.run();
        let (pivots, error, solution) = (inner.counters.pivots(), inner.error.take(), inner.state.incumbent.take());
        self.counters.heuristic_pivots += pivots;
        self.error = self.error.take().or(error);
        if let Some(values) = solution {
            self.try_solution(values, credit);
        }
        status
    }
}
