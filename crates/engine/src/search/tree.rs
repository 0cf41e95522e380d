//! The main loop: best bound with plunging, and the moves of the domain from node to node.

use std::sync::Arc;

use super::frontier::{Group, Node, Segment};
use super::node::Fate;
use super::{Options, Role, Search};
use crate::plugin::PluginId;
use crate::program::Program;
use crate::{BoundChange, Constraint, Event, Status};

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
        if self.prunes(self.open_bound()) || !self.load() {
            return self.finish();
        }
        if let Some(point) = &self.state.options.start_point {
            self.state.relaxation.start_from(point);
        }

        let fixed_bytes = self.state.model.memory_bytes()
            + self.state.program.rows.iter().map(Constraint::memory_bytes).sum::<usize>();
        let group = self.symmetry.and_then(|symmetry| symmetry.at_root()).map_or(Group::Trivial, Group::Whole);
        let bound = self.bound_from_box();
        self.frontier.push(Node { segment: None, bound, depth: 0, basis: None, group, lesson: None, birth: 0 });
        self.node_bound = f64::INFINITY;

        let mut backtracks = 0;
        while !self.prunes(self.open_bound()) {
            if let Some(limit) = self.limit_reached(fixed_bytes) {
                return limit;
            }
            let Some(node) = self.next_node(&mut backtracks) else { break };
            match self.process(node) {
                Fate::Closed => backtracks += 1,
                Fate::Branched => {}
                Fate::Abandoned => self.abandoned_bound = self.abandoned_bound.min(self.node_bound),
                Fate::Unbounded => return self.settle_unbounded(),
                Fate::Stopped(status) if !self.prunes(self.open_bound()) => return status,
                Fate::Stopped(_) => break,
            }
            self.node_bound = f64::INFINITY;
            self.announce(Event::Node);
        }
        self.finish()
    }

    fn finish(&mut self) -> Status {
        if self.abandoned_bound < f64::INFINITY && !self.prunes(self.open_bound()) {
            return Status::NumericalTrouble;
        }
        self.node_bound = f64::INFINITY;
        self.frontier = Default::default();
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

    fn limit_reached(&self, fixed_bytes: usize) -> Option<Status> {
        let options = self.state.options;
        let is_satisfied = options.ends_at_first_solution && self.state.incumbent.is_some();
        let is_out_of_nodes = options.budget.node_limit().is_some_and(|limit| self.counters.nodes >= limit);
        if is_satisfied || is_out_of_nodes || self.counters.pivots() > options.pivot_limit {
            return Some(Status::NodeLimit);
        }
        let is_out_of_memory = options.budget.memory_limit_bytes().is_some_and(|limit| {
            // A dive holds a second copy of the LP.
            let lp = 2 * self.state.relaxation.lp.memory_bytes() + self.state.domain.memory_bytes();
            let bytes = fixed_bytes + lp + self.pool.memory_bytes() + self.frontier.memory_bytes();
            MEMORY_OVERHEAD * bytes as f64 > limit as f64
        });
        self.stop_reason().or(is_out_of_memory.then_some(Status::MemoryLimit))
    }

    /// Takes the next node that is not pruned, and moves the domain to it.
    fn next_node(&mut self, backtracks: &mut usize) -> Option<Node> {
        loop {
            let (least, threshold) = (self.frontier.bound(), self.goal.threshold());
            let limit = if threshold.is_finite() { least + PLUNGE_GAP * (threshold - least) } else { f64::INFINITY };
            let may_plunge = *backtracks <= PLUNGE_BACKTRACKS;
            let node = match may_plunge.then(|| self.frontier.pop_nearby(limit)).flatten() {
                Some(node) => node,
                None => {
                    *backtracks = 0;
                    self.frontier.pop_best()?
                }
            };
            if self.prunes(node.bound) {
                continue;
            }
            if self.root.is_stale && node.depth > 0 && !self.tighten_globally() {
                self.frontier = Default::default();
                return None;
            }
            if self.move_to(node.segment.as_ref().and_then(|own| own.parent.as_ref())) {
                return Some(node);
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
        segment.changes.iter().for_each(|&change: &BoundChange| self.state.domain.tighten(change));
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
        if self.state.incumbent.is_none() && !self.is_plain_lp() {
            let mut program = self.state.program.clone();
            program.cost.fill(0.0);
            let options = Options { ends_at_first_solution: true, cutoff: None, ..self.nested_options() };
            match self.nested(program, &options, PluginId::LP) {
                _ if self.state.incumbent.is_some() => {}
                Status::Infeasible => return self.finish(),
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
        inner.state.pseudocosts = self.state.pseudocosts.clone();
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
