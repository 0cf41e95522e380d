//! At which nodes below the root the [adaptive](crate::Schedule::WHERE_IT_PAYS) families run.
//!
//! A round is worth its price if it raises the bound about as much as a branching does. The families earn a share of the
//! tree's pivots by how near their last rounds came to that, and spend it on nodes with much of the tree below them.

/// What a round of separation counts as, besides the pivots of its LP.
const PIVOTS_PER_ROUND: f64 = 100.0;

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
        self.credit -= PIVOTS_PER_ROUND + pivots as f64;
    }
}
