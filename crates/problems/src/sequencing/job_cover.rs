//! Job covers: if the jobs `J` need more operations than their latest due date, then `y(J) <= |J| - 1`.
//!
//! Give job `j` the price `1 - y[j]`. A cover is violated exactly if it costs less than 1. So for each due date `D`, the
//! question is whether jobs that are due by `D` can need more than `D` operations within that budget. A depth-first
//! search answers it, trying the most new operations for the price first. Its first descent is the greedy separation, which
//! runs at every node. At the root, when that finds nothing, the search runs to its end and is exact.

use facetcut_engine::{Cuts, Point, sum};
use facetcut_graph::BitSet;

use super::model::Variables;
use crate::tolerances::{LEAST_PRICE, MIN_VIOLATION};

const BUDGET: f64 = 1.0 - MIN_VIOLATION;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    Greedy,
    Exact,
}

struct Search<'a, 'p> {
    variables: &'a Variables<'a>,
    point: &'a Point<'p>,
    operations: Vec<BitSet>,
    prices: Vec<f64>,
}

pub(super) fn separate(variables: &Variables, point: &Point, cuts: &mut Cuts) {
    let search = Search::new(variables, point);
    if !search.offer_covers(Effort::Greedy, cuts) && point.depth() == 0 {
        search.offer_covers(Effort::Exact, cuts);
    }
}

impl<'a, 'p> Search<'a, 'p> {
    fn new(variables: &'a Variables<'a>, point: &'a Point<'p>) -> Self {
        let jobs = variables.list.jobs().iter();
        let operations = jobs.map(|job| BitSet::of(variables.x.len(), job.operations().iter().copied())).collect();
        let prices = variables.y.iter().map(|&y| (1.0 - point[y]).max(LEAST_PRICE)).collect();
        Self { variables, point, operations, prices }
    }

    fn due(&self, job: usize) -> usize {
        self.variables.list.jobs()[job].due()
    }

    /// Looks for a cover in which each job in turn has the latest due date. Returns whether there was any.
    fn offer_covers(&self, effort: Effort, cuts: &mut Cuts) -> bool {
        let mut jobs: Vec<_> = (0..self.prices.len()).filter(|&job| self.prices[job] < BUDGET).collect();
        jobs.retain(|&job| self.due(job) < self.variables.x.len());
        jobs.sort_by_key(|&job| self.due(job));
        let mut has_found = false;
        for (position, &last) in jobs.iter().enumerate() {
            let (mut cover, budget) = (vec![last], BUDGET - self.prices[last]);
            if self.complete(&mut cover, &self.operations[last], &jobs[..position], budget, effort) {
                let cover = self.minimal(cover);
                has_found |=
                    cuts.offer(sum(cover.iter().map(|&job| self.variables.y[job])).at_most(cover.len() as f64 - 1.0));
            }
        }
        has_found
    }

    /// Whether candidates within the budget make a cover of the jobs so far, which need `union`. If so they are added.
    fn complete(
        &self,
        cover: &mut Vec<usize>,
        union: &BitSet,
        candidates: &[usize],
        budget: f64,
        effort: Effort,
    ) -> bool {
        let Some(missing) = (self.due(cover[0]) + 1).checked_sub(union.len()).filter(|&missing| missing > 0) else {
            return true;
        };
        let yield_of = |job: usize| self.operations[job].count_outside(union) as f64 / self.prices[job];
        let affordable = candidates.iter().filter(|&&job| self.prices[job] < budget);
        let mut ranked: Vec<_> = affordable.map(|&job| (yield_of(job), job)).filter(|entry| entry.0 > 0.0).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let jobs: Vec<_> = ranked.iter().map(|&(_, job)| job).collect();

        for (position, &job) in jobs.iter().enumerate().take(if effort == Effort::Greedy { 1 } else { jobs.len() }) {
            if self.reach(&ranked[position..], budget) < missing as f64 - 0.5 || self.point.should_stop() {
                break;
            }
            let mut larger = union.clone();
            larger.unite(&self.operations[job]);
            cover.push(job);
            if self.complete(cover, &larger, &jobs[position + 1..], budget - self.prices[job], effort) {
                return true;
            }
            cover.pop();
        }
        false
    }

    /// A bound on the new operations that the budget buys: the fractional knapsack, as if no two jobs shared any.
    fn reach(&self, ranked: &[(f64, usize)], mut budget: f64) -> f64 {
        let buy = |&(ratio, job): &(f64, usize)| {
            let spent = self.prices[job].min(budget);
            budget -= spent;
            ratio * spent
        };
        ranked.iter().map(buy).sum()
    }

    /// Drops every job that the cover can do without, the dearest first.
    fn minimal(&self, mut cover: Vec<usize>) -> Vec<usize> {
        cover.sort_by(|&a, &b| self.prices[a].total_cmp(&self.prices[b]));
        for position in (0..cover.len()).rev() {
            let job = cover.remove(position);
            let mut union = BitSet::new(self.variables.x.len());
            for &job in &cover {
                union.unite(&self.operations[job]);
            }
            if cover.iter().map(|&job| self.due(job)).max().is_none_or(|due| union.len() <= due) {
                cover.insert(position, job);
            }
        }
        cover
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use facetcut_engine::{cuts_at, separator};
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::Sequencing;

    #[test]
    fn a_cut_is_found_exactly_if_some_cover_is_violated_and_greedy_alone_misses_some() {
        let (mut violated, mut missed) = (0, 0);
        for seed in 0..1500 {
            let (list, mut rng) = (Sequencing::generate(14, 8, 0.25, seed), Pcg64Mcg::seed_from_u64(seed));
            let (model, variables) = Variables::build(&list, &Default::default()).unwrap();
            let mut values = vec![0.0; model.num_vars()];
            variables.y.iter().for_each(|y| values[y.index()] = f64::from(rng.random_range(8..18)) / 20.0);

            let is_violated = |bits: u32| {
                let members = || (0..8).filter(move |j| bits >> j & 1 == 1);
                let union: BTreeSet<_> = members().flat_map(|j| list.jobs()[j].operations()).collect();
                members().all(|j| list.jobs()[j].due() < union.len())
                    && members().map(|j| 1.0 - values[variables.y[j].index()]).sum::<f64>() < 0.99
            };
            let expected = (1..1 << 8).any(is_violated);
            let found = cuts_at(&mut separator("", |point, cuts| separate(&variables, point, cuts)), &model, &values);
            assert_eq!(!found.is_empty(), expected, "seed {seed}");

            let mut greedy =
                separator("", |point, cuts| _ = Search::new(&variables, point).offer_covers(Effort::Greedy, cuts));
            violated += usize::from(expected);
            missed += usize::from(expected && cuts_at(&mut greedy, &model, &values).is_empty());
        }
        assert!(missed > 0 && violated < 1400, "greedy missed {missed} of {violated}");
    }
}
