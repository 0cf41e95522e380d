//! The phases from which `anneal`, `levels` and `auto` are put together.
//!
//! They share out work by counts and never by the clock, so a seed fixes the run.

use std::panic::resume_unwind;

use facetcut_engine::Status;

use super::record::Record;
use super::tree;
use crate::Labeling;
use crate::bounds::degrees::degree_levels;
use crate::bounds::fixed::{round_up, to_float};
use crate::bounds::levels::LevelBound;
use crate::bounds::linked::{Families, LinkedLevels};
use crate::cuts::{LevelFamily, STAGGERED_CYCLE};
use crate::heuristics::anneal::Annealer;
use crate::search::{BYTES_PER_SET, prefix_search};

/// Annealing is exhausted after this many runs in a row have failed, or after this many in all.
const FRUITLESS_RUNS: usize = 30;
const MAX_RUNS: usize = 200;

/// Linked levels have stalled when this many rounds close too little of the gap.
const STALL_ROUNDS: usize = 8;

/// A run of annealing costs about as much as this many rounds of linked levels.
const ROUNDS_PER_RUN: usize = 3;

/// That share of the gap, where the linked levels have the last word, and where a tree takes over.
pub(super) const FINAL_STALL: f64 = 0.01;
pub(super) const STALL_BEFORE_TREE: f64 = 0.5;

/// A tree is unlikely to close a larger relative gap. It then adds little to the root's bound, which is worth more rounds.
pub(super) const CLOSABLE_GAP: f64 = 0.002;

/// Without a memory limit, a phase that would take more than this is left out.
const DEFAULT_PHASE_BYTES: usize = 850 << 20;

pub(super) struct Phases<'r, 'a> {
    pub(super) record: &'r mut Record<'a>,
    annealer: Annealer<'a>,
    runs: usize,
    fruitless_runs: usize,
    pub(super) families: Families,
    linked: Option<LinkedLevels<'a>>,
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
        let families = Families {
            on_levels: LevelFamily::ALL.into_iter().filter(is_on).collect(),
            has_staggered_cycles: settings.asks_for(STAGGERED_CYCLE.name).unwrap_or(true),
        };
        Self { record, annealer, runs: 0, fruitless_runs: 0, families, separate: None, linked: None }
    }

    /// Branches at once from the record's labeling, with no annealing but the polish of the tree's own points.
    #[cfg(test)]
    pub(super) fn branch_alone(record: &'r mut Record<'a>, families: Families) {
        let graph = record.graph();
        let (annealer, root) =
            (Annealer::new(graph, record.best(), 0), LinkedLevels::with_all_levels(graph, record.best()));
        let mut phases =
            Self { record, annealer, runs: MAX_RUNS, fruitless_runs: 0, families, separate: None, linked: None };
        tree::search(&mut phases, &root);
    }

    fn memory(&self) -> usize {
        self.record.budget().memory_limit_bytes().unwrap_or(DEFAULT_PHASE_BYTES)
    }

    /// Whether a phase of this size can begin.
    pub(super) fn admits(&mut self, bytes: usize) -> bool {
        if self.record.budget().memory_limit_bytes().is_some_and(|limit| bytes > limit) {
            self.record.tracker.outcome.status = Status::MemoryLimit;
        }
        bytes <= self.memory() && !self.record.is_over()
    }

    fn anneal(&mut self) {
        if !self.record.is_over() {
            let labeling = self.annealer.run(&self.record.stop());
            self.count_run(labeling);
        }
    }

    fn count_run(&mut self, labeling: Labeling) {
        self.runs += 1;
        self.fruitless_runs = if self.record.offer("anneal", labeling) { 0 } else { self.fruitless_runs + 1 };
    }

    /// Returns whether there was a run.
    pub(super) fn anneal_unless_exhausted(&mut self) -> bool {
        let goes_on = self.runs < MAX_RUNS && self.fruitless_runs < FRUITLESS_RUNS && !self.record.is_over();
        if goes_on {
            self.anneal();
        }
        goes_on
    }

    pub(super) fn anneal_to_exhaustion(&mut self) {
        while self.anneal_unless_exhausted() {}
    }

    /// Raises the bound of linked levels until a few rounds close less than `stall_share` of the gap.
    pub(super) fn link_levels(&mut self, stall_share: f64) {
        let graph = self.record.graph();
        if self.admits(LinkedLevels::memory_bytes(graph)) {
            self.raise_until_stall(LinkedLevels::new(graph, self.record.best()), stall_share);
        }
    }

    /// The rounds take turns with annealing, since either side may be the one that closes the gap. With a second thread
    /// the two run side by side.
    fn raise_until_stall(&mut self, mut linked: LinkedLevels<'a>, stall_share: f64) {
        let stop = self.record.stop();
        let mut bounds = vec![0.0];
        // Only the multipliers of the best round go into a certificate.
        let mut reason = None;
        while !self.record.is_over() {
            let (bound, annealed) = std::thread::scope(|scope| {
                let beside = (self.record.settings.threads > 1).then(|| scope.spawn(|| self.annealer.run(&stop)));
                let bound = linked.round(&self.families, &stop);
                (bound, beside.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))))
            });
            if self.record.prove(round_up(bound)) && self.record.proof.is_some() {
                reason = Some(linked.multipliers(self.record.best().value()));
            }
            let bound = to_float(bound).max(bounds[bounds.len() - 1]);
            bounds.push(bound);
            match annealed {
                Some(labeling) => self.count_run(labeling),
                None if bounds.len().is_multiple_of(ROUNDS_PER_RUN) => self.anneal(),
                None => {}
            }
            self.follow(&linked);
            let gap = self.record.best().value() as f64 - bound;
            let share = if gap <= CLOSABLE_GAP * bound { stall_share } else { FINAL_STALL };
            if bounds.iter().nth_back(STALL_ROUNDS).is_some_and(|earlier| bound - earlier < share * gap) {
                break;
            }
        }
        if let Some((proof, multipliers)) = self.record.proof.as_mut().zip(reason) {
            proof.line("tree");
            proof.append(&multipliers);
            proof.line("leaf");
        }
        self.linked = Some(linked);
    }

    /// Looks for a better labeling near the relaxation's point.
    pub(super) fn follow(&mut self, linked: &LinkedLevels) {
        if !self.record.is_over() {
            let stop = self.record.stop();
            self.record.offer("linked", self.annealer.polish(&linked.rounded_labeling(&stop), &stop));
        }
    }

    /// Branches on the linked levels from where they have stalled. If they left levels out, they start again with all.
    pub(super) fn branch(&mut self) {
        if !self.linked.as_ref().is_some_and(LinkedLevels::has_all_levels) && !self.record.is_over() {
            self.linked = None;
            self.raise_until_stall(
                LinkedLevels::with_all_levels(self.record.graph(), self.record.best()),
                STALL_BEFORE_TREE,
            );
        }
        if let Some(root) = self.linked.take() {
            tree::search(self, &root);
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
            has_more = bound.advance(&self.families.on_levels, record.budget(), record.proof.as_mut());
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
        if record.prove(searched.bound) {
            record.write(format_args!("search {}", searched.bound));
        }
    }
}
