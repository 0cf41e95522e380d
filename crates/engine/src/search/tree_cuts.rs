//! At which nodes below the root the [adaptive](crate::Schedule::WHERE_IT_PAYS) families run.
//!
//! A round is worth its price if it raises the bound about as much as a branching does. The families earn a share of the
//! tree's pivots by how near their last rounds came to that, and spend it on nodes with much of the tree below them.

/// What a round of separation counts as, besides the pivots of its LP.
const PIVOTS_PER_ROUND: f64 = 100.0;

/// The price of a round has doubled after this many, so that their number grows with the root of the tree's work. Late cuts
/// find little that the early ones left, and every cut slows the nodes that follow it.
const ROUNDS_TO_DOUBLE_PRICE: f64 = 100.0;

/// The share of the tree's pivots for rounds that are as good as branchings, and for useless ones.
const MOST_SHARE: f64 = 1.0;
const LEAST_SHARE: f64 = 0.005;

/// The weight of the last round in their mean worth, and of the last branching in their mean gain.
const ROUND_WEIGHT: f64 = 0.2;
const BRANCHING_WEIGHT: f64 = 0.02;

/// A node is worth a round if it is at least this many mean branchings from being pruned.
const LEAST_LEVELS: f64 = 3.0;

#[derive(Clone, Default)]
pub(super) struct TreeCuts {
    credit: f64,
    rounds: u32,
    /// From 0 to 1.
    worth: Option<f64>,
    branching_gain: f64,
}

impl TreeCuts {
    /// Takes what a node's first LP has gained on its parent's, and its pivots.
    pub(super) fn record_branching(&mut self, gain: f64, pivots: u64) {
        self.branching_gain += BRANCHING_WEIGHT * (gain.max(0.0) - self.branching_gain);
        let share = (MOST_SHARE * self.worth.unwrap_or(0.5).powi(2)).max(LEAST_SHARE);
        self.credit = (self.credit + share * (pivots + 1) as f64).min(2.0 * PIVOTS_PER_ROUND);
    }

    /// For a node that is this far from being pruned.
    pub(super) fn is_due(&self, gap: f64) -> bool {
        self.credit >= PIVOTS_PER_ROUND && gap > LEAST_LEVELS * self.branching_gain
    }

    pub(super) fn record_round(&mut self, gain: f64, pivots: u64) {
        let worth = if gain > self.branching_gain {
            1.0
        } else if gain > 0.0 {
            gain / self.branching_gain
        } else {
            0.0
        };
        let before = self.worth.unwrap_or(0.5);
        self.worth = Some(before + ROUND_WEIGHT * (worth - before));
        self.credit -= (PIVOTS_PER_ROUND + pivots as f64) * (1.0 + f64::from(self.rounds) / ROUNDS_TO_DOUBLE_PRICE);
        self.rounds += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In a tree of so many nodes, far from being pruned, whose branchings gain 1 for 20 pivots.
    fn rounds(nodes: u32, round_gain: f64) -> u32 {
        let mut tree_cuts = TreeCuts::default();
        for _ in 0..nodes {
            tree_cuts.record_branching(1.0, 20);
            if tree_cuts.is_due(100.0) {
                tree_cuts.record_round(round_gain, 20);
            }
        }
        tree_cuts.rounds
    }

    #[test]
    fn rounds_that_raise_the_bound_come_more_often() {
        assert!(rounds(1000, 2.0) > 10 * rounds(1000, 0.0));
    }

    #[test]
    fn rounds_thin_out_in_a_large_tree() {
        assert!(rounds(400_000, 2.0) < 3 * rounds(100_000, 2.0));
    }
}
