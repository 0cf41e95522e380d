//! The phases from which `anneal`, `levels` and `auto` are put together.
//!
//! They share out work by counts and never by the clock, so a seed fixes the run.

use std::panic::resume_unwind;

use facetcut_engine::Status;

use super::record::Record;
use crate::bounds::degrees::degree_levels;
use crate::bounds::fixed::{round_up, to_float};
use crate::bounds::levels::LevelBound;
use crate::bounds::linked::LinkedLevels;
use crate::cuts::LevelFamily;
use crate::heuristics::anneal::Annealer;
use crate::search::{BYTES_PER_SET, prefix_search};

/// Annealing is exhausted after this many runs in a row have failed, or after this many in all.
const FRUITLESS_RUNS: usize = 30;
const MAX_RUNS: usize = 200;

/// Linked levels have stalled when this many rounds close less than this share of the gap.
const STALL_ROUNDS: usize = 8;
const STALL_SHARE: f64 = 0.01;

/// Without a memory limit, a phase that would take more than this is left out.
const DEFAULT_PHASE_BYTES: usize = 850 << 20;

pub(super) struct Phases<'r, 'a> {
    pub(super) record: &'r mut Record<'a>,
    annealer: Annealer<'a>,
    families: Vec<LevelFamily>,
    separate: Option<LevelBound<'a>>,
}

impl<'r, 'a> Phases<'r, 'a> {
    /// Finds the bound from the degrees, and a good labeling.
    pub(super) fn begin(record: &'r mut Record<'a>) -> Self {
        let (graph, settings) = (record.graph(), record.settings);
        record.prove(degree_levels(graph).iter().sum());
        let mut annealer = Annealer::new(graph, record.best(), settings.seed);
        if !record.is_over() {
            record.offer("anneal", annealer.warm_up(&record.stop()));
        }
        let is_on =
            |family: &LevelFamily| settings.asks_for(family.name()).unwrap_or(LevelFamily::STRONGEST.contains(family));
        Self { record, annealer, families: LevelFamily::ALL.into_iter().filter(is_on).collect(), separate: None }
    }

    fn memory(&self) -> usize {
        self.record.budget().memory_limit_bytes().unwrap_or(DEFAULT_PHASE_BYTES)
    }

    /// Whether a phase of this size can begin.
    fn admits(&mut self, bytes: usize) -> bool {
        if self.record.budget().memory_limit_bytes().is_some_and(|limit| bytes > limit) {
            self.record.tracker.outcome.status = Status::MemoryLimit;
        }
        bytes <= self.memory() && !self.record.is_over()
    }

    /// Returns whether the run found a better labeling.
    fn anneal(&mut self) -> bool {
        !self.record.is_over() && self.record.offer("anneal", self.annealer.run(&self.record.stop()))
    }

    pub(super) fn anneal_to_exhaustion(&mut self) {
        let mut fruitless = 0;
        for _ in 0..MAX_RUNS {
            fruitless = if self.anneal() { 0 } else { fruitless + 1 };
            if fruitless == FRUITLESS_RUNS {
                break;
            }
        }
    }

    /// Raises the bound of linked levels until it stalls. Each round comes with a run of annealing, which costs about as
    /// much, since either side may be the one that closes the gap. With a second thread the two run side by side.
    pub(super) fn link_levels(&mut self) {
        let (graph, stop) = (self.record.graph(), self.record.stop());
        if !self.admits(LinkedLevels::memory_bytes(graph)) {
            return;
        }
        let mut linked = LinkedLevels::new(graph, self.record.best());
        let mut bounds = vec![0.0];
        while !self.record.is_over() {
            let (bound, annealed) = std::thread::scope(|scope| {
                let beside = (self.record.settings.threads > 1).then(|| scope.spawn(|| self.annealer.run(&stop)));
                let bound = linked.round(&self.families, &stop);
                (bound, beside.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))))
            });
            self.record.prove(round_up(bound));
            let bound = to_float(bound).max(bounds[bounds.len() - 1]);
            bounds.push(bound);
            match annealed {
                Some(labeling) => self.record.offer("anneal", labeling),
                None => self.anneal(),
            };
            if !self.record.is_over() {
                self.record.offer("linked", linked.rounded_labeling(&stop));
            }
            let gap = self.record.best().value() as f64 - bound;
            if bounds.iter().nth_back(STALL_ROUNDS).is_some_and(|earlier| bound - earlier < STALL_SHARE * gap) {
                break;
            }
        }
    }

    /// Goes on with the levels one by one, until they have taken this many pivots in all.
    pub(super) fn separate_levels(&mut self, max_pivots: u64) {
        let graph = self.record.graph();
        if !self.admits(LevelBound::memory_bytes(graph)) {
            return;
        }
        let record = &mut *self.record;
        let bound = self.separate.get_or_insert_with(|| LevelBound::new(graph, record.best()));
        let mut has_more = true;
        while has_more && !record.is_over() && bound.lp_iterations() < max_pivots {
            let before = bound.lp_iterations();
            has_more = bound.advance(&self.families, record.budget());
            record.tracker.outcome.lp_iterations += bound.lp_iterations() - before;
            record.prove(bound.levels().iter().sum());
        }
    }

    /// Runs the prefix search on the level bounds, through at most this many sets, each of which counts as a node.
    pub(super) fn search_prefixes(&mut self, max_sets: usize) {
        let Some(bound) = self.separate.as_ref().filter(|_| !self.record.is_over()) else { return };
        let max_sets = max_sets.min(self.memory() / BYTES_PER_SET);
        let record = &mut *self.record;
        let max_sets = max_sets.min(usize::try_from(record.tracker.nodes_left()).unwrap_or(usize::MAX));
        let searched = prefix_search(record.graph(), bound.levels(), record.best(), max_sets, &record.stop());
        record.tracker.outcome.nodes += searched.sets as u64;
        record.offer("search", searched.best);
        record.prove(searched.bound);
    }
}
