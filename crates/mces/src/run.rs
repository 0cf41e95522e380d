//! The state of a method without an LP. At every moment it holds a mapping and a valid bound.

use facetcut_engine::{Event, Progress, Status};
use facetcut_study::Settings;

use crate::anneal::Annealer;
use crate::degree_bound::degree_bound;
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
    pub(crate) nodes: u64,
}

impl<'a> Run<'a> {
    pub(crate) fn new(pair: &'a Pair, settings: &'a Settings) -> Self {
        let annealer = Annealer::new(pair, settings.seed);
        Self { pair, settings, annealer, best: pair.complete([]), bound: degree_bound(pair), nodes: 0 }
    }

    pub(crate) fn best(&self) -> &Mapping {
        &self.best
    }

    pub(crate) fn bound(&self) -> usize {
        self.bound
    }

    /// Why the run is over, if it is.
    pub(crate) fn end(&self) -> Option<Status> {
        (self.best.value >= self.bound).then_some(Status::Optimal).or_else(|| self.settings.budget.stop_reason())
    }

    /// Takes a mapping that the named method found, if it is better.
    pub(crate) fn offer(&mut self, mapping: Mapping, finder: &str) {
        if mapping.value > self.best.value {
            self.best = mapping;
            self.report(Event::Incumbent(finder));
        }
    }

    /// Takes a bound that holds for every mapping which beats the best one.
    pub(crate) fn tighten(&mut self, bound: usize) {
        if bound.max(self.best.value) < self.bound {
            self.bound = bound.max(self.best.value);
            self.report(Event::Round);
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
                self.report(Event::Incumbent("anneal"));
            }
        }
    }

    pub(crate) fn report(&self, event: Event) {
        let mut progress = Progress::new(event, self.settings.budget.elapsed());
        (progress.objective, progress.bound) = (Some(self.best.value as f64), Some(self.bound as f64));
        progress.nodes = self.nodes;
        self.settings.report(&progress);
    }
}
