//! The heuristics that fit any model, and how much of the search's effort they get.
//!
//! Effort is counted in pivots and nodes, never in seconds, so that a run repeats exactly.

mod diving;
mod neighborhood;
mod rounding;

use std::time::Instant;

use crate::plugin::PluginId;
use crate::search::{Role, Search};
use diving::Rule;

/// The heuristics may take this part of the pivots of node LPs and strong branching, and more while they succeed.
const PIVOT_SHARE: f64 = 0.1;

/// A scout dives twice for each neighbourhood, as the root itself does.
const ERRANDS_IN_A_CYCLE: usize = 3;

const NODES_BETWEEN_DIVES: u64 = 10;
const NODES_BETWEEN_NEIGHBORHOODS: u64 = 100;

#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    /// The program's [locks](crate::program::Program::locks).
    locks: Vec<[u32; 2]>,
    dives: usize,
    neighborhoods: u64,
    successes: u32,
    next_dive: u64,
    next_neighborhood: u64,
    /// How far RINS goes beyond, or stays short of, its usual share of fixed variables.
    extra_fixing: f64,
    /// The heuristics' pivots at the root, which the tree does not have to pay for.
    root_pivots: u64,
    /// The errands that a scout has run to their end on this program.
    errands: usize,
}

impl Effort {
    pub(crate) fn forget_program(&mut self) {
        self.locks.clear();
        self.errands = 0;
    }
}

impl Search<'_, '_> {
    /// Leaves the domain and the LP as it finds them.
    pub(crate) fn run_general_heuristics(&mut self) {
        self.count_locks();
        self.attempt(PluginId::ROUNDING, Self::round_by_locks);
        if self.state.depth == 0 {
            self.run_at_root();
        } else if self.has_pivots_to_spare() {
            self.run_in_tree();
        }
    }

    /// One heuristic for a scout: dives and neighbourhoods take turns. Returns which it was.
    pub(crate) fn run_next_errand(&mut self) -> PluginId {
        self.count_locks();
        let pivots = self.pivots_at_root();
        let id = if self.effort.errands % ERRANDS_IN_A_CYCLE + 1 < ERRANDS_IN_A_CYCLE {
            self.attempt(PluginId::DIVING, |search| search.dive(pivots));
            PluginId::DIVING
        } else {
            self.attempt(PluginId::NEIGHBORHOOD, |search| search.search_neighborhood(4 * pivots));
            PluginId::NEIGHBORHOOD
        };
        self.effort.errands += usize::from(self.stop_reason().is_none());
        id
    }

    fn count_locks(&mut self) {
        if self.effort.locks.is_empty() {
            self.effort.locks = self.state.program.locks();
        }
    }

    fn pivots_at_root(&self) -> u64 {
        1_000 + self.counters.node_pivots / 2
    }

    fn run_at_root(&mut self) {
        self.attempt(PluginId::ROUNDING, Self::round_and_propagate);
        let pivots = self.pivots_at_root();
        // What a scout has done is not done again.
        for position in self.effort.errands..Rule::ALL.len() {
            if position < 2 || self.state.incumbent.is_none() && self.role == Role::Main {
                self.attempt(PluginId::DIVING, |search| search.dive(pivots));
            }
        }
        if self.role == Role::Main && self.effort.errands < ERRANDS_IN_A_CYCLE {
            self.attempt(PluginId::NEIGHBORHOOD, |search| search.search_neighborhood(4 * pivots));
        }
        self.effort.root_pivots = self.counters.heuristic_pivots;
        self.effort.next_neighborhood = NODES_BETWEEN_NEIGHBORHOODS / 2;
    }

    fn run_in_tree(&mut self) {
        let (nodes, pivots) = (self.counters.nodes, 2_000 + self.counters.root_pivots / 2);
        if self.role == Role::Main && nodes >= self.effort.next_neighborhood {
            self.attempt(PluginId::NEIGHBORHOOD, |search| search.search_neighborhood(5 * pivots));
            self.effort.next_neighborhood = nodes + NODES_BETWEEN_NEIGHBORHOODS * self.effort.neighborhoods;
        } else if nodes >= self.effort.next_dive {
            self.attempt(PluginId::DIVING, |search| search.dive(pivots));
            self.effort.next_dive = nodes + NODES_BETWEEN_DIVES + self.effort.dives as u64;
        }
    }

    fn has_pivots_to_spare(&self) -> bool {
        let attempts = self.effort.dives as f64 / 10.0 + self.effort.neighborhoods as f64;
        let share = PIVOT_SHARE * (0.5 + 3.0 * f64::from(self.effort.successes + 1) / (attempts + 3.0));
        let spent = self.counters.heuristic_pivots - self.effort.root_pivots;
        (spent as f64) < share * (self.counters.node_pivots + self.counters.probe_pivots) as f64
    }

    /// Runs and counts one heuristic, unless the search is over.
    fn attempt(&mut self, id: PluginId, heuristic: impl FnOnce(&mut Self)) {
        if self.stop_reason().is_none() && !self.prunes(self.open_bound()) {
            let (start, before) = (Instant::now(), self.goal.to_beat());
            heuristic(self);
            let improved = self.goal.to_beat() < before;
            self.effort.successes += u32::from(improved && self.state.depth > 0 && id != PluginId::ROUNDING);
            self.statistics.record(id, start, usize::from(improved));
        }
    }

    /// Runs an excursion that changes bounds and solves LPs, then puts the domain and the LP back.
    fn excursion(&mut self, body: impl FnOnce(&mut Self)) {
        self.state.relaxation.follow(&mut self.state.domain);
        let (mark, lp, values) =
            (self.state.domain.mark(), self.state.relaxation.lp.clone(), self.state.relaxation.values.clone());
        body(self);
        self.counters.heuristic_pivots += self.state.relaxation.lp.iterations() - lp.iterations();
        self.state.domain.backtrack(mark);
        (self.state.relaxation.lp, self.state.relaxation.values) = (lp, values);
    }
}
