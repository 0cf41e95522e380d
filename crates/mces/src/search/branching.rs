//! The choice of the pair to branch on: the row with the least estimated work for its priority, and its likeliest column.

use super::lanes::{Lanes, Set};
use crate::pair::Pair;

/// The estimated size of the subtree of a candidate without reduced cost. Each half edge divides it by about 2.5.
const FULL_SUBTREE: i16 = 60;
/// All candidates that keep no edge to a mapped vertex are put off together, for about this many subtrees.
const POSTPONEMENT: i16 = 3 * FULL_SUBTREE / 2;
/// A vertex is preferred by this factor for each mapped neighbour, since it closes cycles early.
const PER_MAPPED_NEIGHBOR: f32 = 1.15;
/// More mapped neighbours than this count no further, which keeps the power finite.
const MAX_MAPPED_NEIGHBORS: usize = 64;
/// A vertex of higher degree than any in H is preferred by this factor, since its edges are what the bound overrates.
const HUB: f32 = 10.0;

pub(super) struct BranchingRule<const B: usize> {
    /// How much it is worth to map each vertex next, by its number of free neighbours.
    priorities: Vec<Vec<f32>>,
    /// A reduced cost, shifted right by this many bits, is about a number of half edges.
    cost_shift: u32,
}

impl<const B: usize> BranchingRule<B> {
    pub(super) fn new(pair: &Pair) -> Self {
        let largest = pair.h.graph.max_degree();
        let mut priorities = Vec::with_capacity(pair.size());
        for i in pair.g.graph.vertices() {
            let degree = pair.g.graph.degree(i);
            let hub = if degree > largest { HUB } else { 1.0 };
            let priority = |free: usize| {
                let mapped = (degree - free).min(MAX_MAPPED_NEIGHBORS);
                hub * free.min(largest) as f32 * PER_MAPPED_NEIGHBOR.powi(mapped as i32)
            };
            priorities.push((0..=degree).map(priority).collect());
        }
        Self { priorities, cost_shift: (pair.mean_gain() as u32).ilog2().min(i16::BITS - 2) }
    }

    /// The row with the highest score is branched on. `viable` is the mask of its candidates.
    #[inline(always)]
    pub(super) fn score(
        &self,
        row: usize,
        free_degree: usize,
        viable: Lanes<B>,
        sure: Lanes<B>,
        costs: Lanes<B>,
    ) -> f32 {
        let sizes = subtree_sizes(costs.shifted_right(self.cost_shift)) & viable;
        let (near, all) = ((sizes & sure.exceeds(Lanes::ZERO)).total(), sizes.total());
        let work = if near > 0 { all.min(near + POSTPONEMENT) } else { all };
        self.priorities[row][free_degree] / f32::from(work)
    }

    /// The most sure profit first, then the least reduced cost, and among ties the column that is `assigned`.
    #[inline(always)]
    pub(super) fn column(&self, candidates: Set<B>, sure: Lanes<B>, costs: Lanes<B>, assigned: usize) -> usize {
        let most = |among: Lanes<B>, keys: Lanes<B>| {
            let keys = among.select(keys, Lanes::splat(i16::MIN));
            keys.equals(Lanes::splat(keys.largest()))
        };
        let best = most(most(candidates.to_mask(), sure), Lanes::ZERO - costs).to_set();
        best.first().filter(|_| !best.contains(assigned)).unwrap_or(assigned)
    }
}

/// A convex, piecewise linear stand-in for `FULL_SUBTREE / 2.5^cost`.
#[inline(always)]
fn subtree_sizes<const B: usize>(costs: Lanes<B>) -> Lanes<B> {
    let costs = costs.min(Lanes::splat(4));
    let steep = Lanes::splat(FULL_SUBTREE) - costs * Lanes::splat(36);
    steep.max(Lanes::splat(21) - costs * Lanes::splat(5))
}
