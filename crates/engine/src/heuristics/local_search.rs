//! Local search: a [walk](crate::heuristics::walk) from the rounded LP point, from the incumbent or from zero.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::heuristics::rounding::round_with_propagation;
use crate::heuristics::walk::Walk;
use crate::plugin::heuristic::{Heuristic, Solutions};
use crate::plugin::point::Point;
use crate::var::BoundChange;

/// A pivot takes about as long as a walk needs for this many nonzeros, and for this part of the model's.
const WORK_PER_PIVOT: f64 = 500.0;
const WORK_PER_PIVOT_AND_NONZERO: f64 = 0.25;

/// Before the first LP, it may take the time of this many pivots.
const PIVOTS_BEFORE_THE_LP: u64 = 100;

/// While it finds solutions it may go on to this multiple of its allowance.
const EXTENSION: u64 = 3;

#[derive(Clone)]
pub(super) struct LocalSearch {
    calls: u64,
    rng: Pcg64Mcg,
}

impl LocalSearch {
    pub(super) fn new(seed: u64) -> Self {
        Self { calls: 0, rng: Pcg64Mcg::seed_from_u64(seed) }
    }

    fn start(&mut self, point: &Point) -> Vec<f64> {
        self.calls += 1;
        if let Some(incumbent) = point.incumbent().filter(|_| self.calls % 2 == 1) {
            return incumbent.to_vec();
        }
        let mut values = point.values().to_vec();
        if let Some(mut dive) = point.dive() {
            round_with_propagation(point, &mut dive, true);
            for var in point.integers() {
                let (lower, upper) = dive.bounds(var);
                values[var.index()] = values[var.index()].clamp(lower, upper);
            }
        }
        values
    }
}

impl Heuristic for LocalSearch {
    fn name(&self) -> &str {
        "local-search"
    }

    fn search(&mut self, point: &Point, solutions: &mut Solutions) {
        let nonzeros: usize = point.model_rows().iter().map(|row| row.terms().len()).sum();
        let work_per_pivot = (WORK_PER_PIVOT + WORK_PER_PIVOT_AND_NONZERO * nonzeros as f64) as u64;
        let allowance = work_per_pivot * point.pivot_allowance().max(PIVOTS_BEFORE_THE_LP);
        let start = self.start(point);
        let mut walk = Walk::new(point, start, &mut self.rng);
        let (mut best, mut limit) = (None, allowance);
        while let Some(values) = walk.next_solution(limit) {
            limit = (walk.work + allowance / 2).min(EXTENSION * allowance);
            best = Some(values);
        }
        point.count_pivots(walk.work / work_per_pivot);
        let Some(values) = best else { return };

        // The walk sets continuous variables poorly, and an LP sets them best.
        if point.model_rows().iter().flat_map(|row| row.terms()).any(|&(var, _)| !point.is_integer(var)) {
            let fixings: Vec<_> =
                point.integers().flat_map(|var| BoundChange::fixing(var, values[var.index()])).collect();
            let completed = point.search_within(&fixings, 1, point.pivot_allowance());
            completed.and_then(|found| found.solution).into_iter().for_each(|values| solutions.offer(values));
        }
        solutions.offer(values);
    }
}
