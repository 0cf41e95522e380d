//! The state of a method without an LP. At every moment it holds a mapping and a valid bound.

use facetcut_engine::Status;
use facetcut_study::Settings;
use facetcut_study::method::Tracker;

use crate::anneal::Annealer;
use crate::certificate::ProofWriter;
use crate::pair::{Mapping, Pair};

/// Annealing looks at the clock after it has visited about this many edges: a millisecond or so.
const EDGES_PER_SLICE: u64 = 100_000;
/// Annealing efforts grow with the cube of the size up to here, and in proportion beyond.
const CUBIC_UP_TO: u64 = 30;

pub(crate) struct Run<'a> {
    pub(crate) pair: &'a Pair,
    pub(crate) settings: &'a Settings,
    annealer: Annealer<'a>,
    best: Mapping,
    bound: usize,
    /// The run ends once the bound is below this gain.
    least_wanted: usize,
    pub(crate) tracker: Tracker<'a>,
    pub(crate) proof: Option<ProofWriter>,
}

impl<'a> Run<'a> {
    /// A run that starts from a valid `bound`.
    pub(crate) fn new(pair: &'a Pair, settings: &'a Settings, bound: usize) -> Self {
        let annealer = Annealer::new(pair, settings.seed);
        let (best, mut tracker) = (pair.complete([]), Tracker::new(settings));
        tracker.outcome.objective = Some(pair.unit.times(best.value));
        tracker.outcome.bound = Some(pair.unit.times(bound));
        Self { pair, settings, annealer, best, bound, least_wanted: 0, tracker, proof: None }
    }

    /// Asks for the optimum only if it is at least `gain`.
    pub(crate) fn want_at_least(&mut self, gain: usize) {
        self.least_wanted = gain;
    }

    /// Only a mapping that gains more than this is of interest.
    pub(crate) fn to_beat(&self) -> usize {
        self.best.value.max(self.least_wanted.saturating_sub(1))
    }

    pub(crate) fn best(&self) -> &Mapping {
        &self.best
    }

    pub(crate) fn bound(&self) -> usize {
        self.bound
    }

    /// Why the run is over, if it is.
    pub(crate) fn end(&self) -> Option<Status> {
        debug_assert!(self.best.value <= self.bound, "a mapping beats the bound");
        if self.best.value >= self.bound {
            Some(Status::Optimal)
        } else if self.bound < self.least_wanted {
            Some(Status::Feasible)
        } else {
            self.settings.budget.stop_reason()
        }
    }

    /// Takes a mapping that the named method found, if it is better.
    pub(crate) fn offer(&mut self, mapping: Mapping, finder: &str) {
        if mapping.value > self.best.value {
            self.best = mapping;
            self.tracker.improve(finder, self.pair.unit.times(self.best.value));
        }
    }

    /// Takes a bound that holds for every mapping which beats the best one.
    pub(crate) fn tighten(&mut self, bound: usize) {
        if bound.max(self.best.value) < self.bound {
            self.bound = bound.max(self.best.value);
            self.tracker.prove(self.pair.unit.times(self.bound));
        }
    }

    /// The number of annealing moves for an effort, which is in moves for each triple of vertices.
    pub(crate) fn moves_for(&self, effort: u64) -> u64 {
        let n = self.pair.size() as u64;
        effort * n * n.min(CUBIC_UP_TO).pow(2)
    }

    /// Anneals for this many further moves, or until the run is over.
    pub(crate) fn anneal(&mut self, mut moves: u64) {
        let slice = 1 + EDGES_PER_SLICE / (1 + self.pair.g.graph.max_degree() as u64);
        while moves > 0 && self.end().is_none() {
            let before = self.best.value;
            self.annealer.advance(moves.min(slice), &mut self.best, self.bound);
            moves = moves.saturating_sub(slice);
            if self.best.value > before {
                self.tracker.improve("anneal", self.pair.unit.times(self.best.value));
            }
        }
    }
}
