//! Which built-in heuristic runs when.
//!
//! Effort is counted in pivots and nodes, never in seconds, so that a run repeats exactly.

use crate::heuristics::diving::Diving;
use crate::heuristics::lattice::LatticeRounding;
use crate::heuristics::local_search::LocalSearch;
use crate::heuristics::neighborhood::{Kind, Neighborhoods};
use crate::heuristics::rounding::{LockRounding, PropagatedRounding};
use crate::plugin::heuristic::Heuristic;
use crate::statistics::{Effort, PluginId};

/// The setting that turns each off: `heuristics.` and its name.
pub(crate) const SETTINGS: &[(&str, &str)] = &[
    ("heuristics.rounding", "round the LP point by locks, and at the root with propagation and on a lattice"),
    ("heuristics.diving", "round one variable after the other, by five rules in turn"),
    ("heuristics.local-search", "move one variable at a time, with weights on the violated rows"),
    ("heuristics.rins", "fix most integers and search the rest, in five kinds of neighbourhood"),
];

/// For each pivot of node LPs and strong branching, the heuristics earn a share of one. It is greatest after a success, and
/// falls by a factor after each failure.
const FIRST_SHARE: f64 = 0.15;
const MOST_SHARE: f64 = 0.5;
const LEAST_SHARE: f64 = 0.05;
const SHARE_AFTER_FAILURE: f64 = 0.8;

/// The least share while there is no solution, and the share inside a neighbourhood.
const SHARE_WITHOUT_SOLUTION: f64 = 0.3;
const NESTED_SHARE: f64 = 0.2;

/// The next heuristic runs once this many pivots are earned. It may overdraw them.
const LEAST_CREDIT: f64 = 200.0;

/// A success is charged this part of its pivots, and its arm keeps this part of its debt.
const PRICE_OF_SUCCESS: f64 = 0.5;

/// Rounding skips one more node for each so many failures in a row.
const VAIN_ROUNDINGS_PER_SKIP: u64 = 20;

/// A solution is a success if it closes this part of the gap. A lesser one is no failure.
const SUCCESS: f64 = 0.03;

/// What a run counts as at least, for copying the node.
const PIVOTS_PER_RUN: u64 = 20;

/// Runs heuristics at the node in hand.
pub(crate) trait Runner {
    /// Returns whether it improved the incumbent.
    fn run(&mut self, id: PluginId, heuristic: &mut dyn Heuristic) -> bool;
    fn effort(&self) -> Effort;
    fn has_incumbent(&self) -> bool;
    /// From the bound to the incumbent.
    fn gap(&self) -> f64;
    /// Whether this is the search of a neighbourhood, which gets only the cheapest heuristics.
    fn is_nested(&self) -> bool;
}

/// One of the heuristics that compete for the pivots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Arm {
    Dive,
    Walk,
    Around(Kind),
}

const ARMS: [Arm; 7] = [
    Arm::Dive,
    Arm::Around(Kind::Rens),
    Arm::Around(Kind::Rins),
    Arm::Around(Kind::Cheapest),
    Arm::Around(Kind::Region),
    Arm::Around(Kind::Support),
    Arm::Walk,
];

/// The root's order, which a second thread follows too.
const AT_ROOT: [Arm; 3] = [Arm::Dive, Arm::Dive, Arm::Around(Kind::Rens)];

#[derive(Clone)]
pub(crate) struct BuiltInHeuristics {
    diving: Diving,
    local_search: LocalSearch,
    neighborhoods: Vec<Neighborhoods>,
    /// For each arm, its pivots, of which each success forgives a part. The arm with the least runs next.
    debts: [f64; ARMS.len()],
    share: f64,
    /// The pivots that the heuristics have earned and not spent, as of this many of the tree's.
    credit: f64,
    tree_pivots: u64,
    /// The runs that a second thread has finished beside the root's rounds of cuts, since the last restart.
    early_runs: usize,
    has_seen_root: bool,
    vain_roundings: u64,
    next_rounding: u64,
}

impl BuiltInHeuristics {
    pub(crate) fn new(seed: u64) -> Self {
        let of_arm = |arm: Arm| if let Arm::Around(kind) = arm { Some(Neighborhoods::new(kind, seed)) } else { None };
        Self {
            diving: Diving::new(seed),
            local_search: LocalSearch::new(seed),
            neighborhoods: ARMS.into_iter().filter_map(of_arm).collect(),
            debts: [0.0; ARMS.len()],
            share: FIRST_SHARE,
            credit: 0.0,
            tree_pivots: 0,
            early_runs: 0,
            has_seen_root: false,
            vain_roundings: 0,
            next_rounding: 0,
        }
    }

    /// A short walk, so that a run that ends in its first LP may still have a solution.
    pub(crate) fn run_before_the_lp(&mut self, runner: &mut impl Runner) {
        if !runner.is_nested() && !runner.has_incumbent() {
            runner.run(PluginId::LOCAL_SEARCH, &mut self.local_search);
        }
    }

    /// After the root's rounds of cuts. What a second thread has done is not done again.
    pub(crate) fn run_at_root(&mut self, runner: &mut impl Runner) {
        runner.run(PluginId::ROUNDING, &mut LockRounding);
        runner.run(PluginId::ROUNDING, &mut PropagatedRounding);
        runner.run(PluginId::ROUNDING, &mut LatticeRounding);
        let first = if std::mem::replace(&mut self.has_seen_root, true) { 1 } else { 0 };
        for arm in AT_ROOT.into_iter().skip(std::mem::take(&mut self.early_runs).max(first)) {
            if arm == Arm::Dive || !runner.is_nested() {
                self.pull(arm, runner);
            }
        }
        if !runner.has_incumbent() && !runner.is_nested() {
            self.pull(Arm::Walk, runner);
        }
        let effort = runner.effort();
        (self.credit, self.tree_pivots) = (0.0, effort.node_pivots + effort.probe_pivots + effort.nodes);
    }

    /// One heuristic beside the root's rounds of cuts, in the root's own order. Returns which it was.
    pub(crate) fn run_early(&mut self, runner: &mut impl Runner) -> PluginId {
        let arm = AT_ROOT.get(self.early_runs).copied().unwrap_or_else(|| self.next_arm(runner));
        self.pull(arm, runner);
        arm.id()
    }

    /// Notes that the last early run came to its end.
    pub(crate) fn count_early_run(&mut self) {
        self.early_runs += 1;
    }

    pub(crate) fn run_in_tree(&mut self, runner: &mut impl Runner) {
        let effort = runner.effort();
        if effort.nodes >= self.next_rounding {
            let has_improved = runner.run(PluginId::ROUNDING, &mut LockRounding);
            self.vain_roundings = if has_improved { 0 } else { self.vain_roundings + 1 };
            self.next_rounding = effort.nodes + self.vain_roundings / VAIN_ROUNDINGS_PER_SKIP;
        }
        let tree_pivots = effort.node_pivots + effort.probe_pivots + effort.nodes;
        let share = match (runner.is_nested(), runner.has_incumbent()) {
            (true, _) => NESTED_SHARE,
            (false, true) => self.share,
            (false, false) => self.share.max(SHARE_WITHOUT_SOLUTION),
        };
        self.credit += share * tree_pivots.saturating_sub(std::mem::replace(&mut self.tree_pivots, tree_pivots)) as f64;
        while self.credit > LEAST_CREDIT {
            let gap = runner.gap();
            let (pivots, has_improved) = self.pull(self.next_arm(runner), runner);
            let is_success = has_improved && runner.gap() <= (1.0 - SUCCESS) * gap;
            self.credit -= pivots as f64 * if is_success { PRICE_OF_SUCCESS } else { 1.0 };
            if is_success {
                self.share = MOST_SHARE;
            } else if !has_improved {
                self.share = (self.share * SHARE_AFTER_FAILURE).max(LEAST_SHARE);
            }
        }
    }

    fn next_arm(&self, runner: &impl Runner) -> Arm {
        let is_open = |arm: Arm| match arm {
            Arm::Dive => true,
            Arm::Walk | Arm::Around(Kind::Rens) => !runner.is_nested(),
            Arm::Around(_) => !runner.is_nested() && runner.has_incumbent(),
        };
        let open = ARMS.into_iter().zip(self.debts).filter(|&(arm, _)| is_open(arm));
        open.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Arm::Dive, |(arm, _)| arm)
    }

    /// Returns the pivots that it took, and whether it improved the incumbent.
    fn pull(&mut self, arm: Arm, runner: &mut impl Runner) -> (u64, bool) {
        let before = runner.effort().heuristic_pivots;
        let heuristic: &mut dyn Heuristic = match arm {
            Arm::Dive => &mut self.diving,
            Arm::Walk => &mut self.local_search,
            Arm::Around(kind) => self.neighborhoods.iter_mut().find(|own| own.kind == kind).expect("one of each kind"),
        };
        let has_improved = runner.run(arm.id(), heuristic);
        let pivots = runner.effort().heuristic_pivots - before + PIVOTS_PER_RUN;
        let debt = &mut self.debts[ARMS.iter().position(|&own| own == arm).expect("a listed arm")];
        *debt = (*debt + pivots as f64) * if has_improved { PRICE_OF_SUCCESS } else { 1.0 };
        (pivots, has_improved)
    }
}

impl Arm {
    fn id(self) -> PluginId {
        match self {
            Self::Dive => PluginId::DIVING,
            Self::Walk => PluginId::LOCAL_SEARCH,
            Self::Around(_) => PluginId::NEIGHBORHOOD,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Recorder {
        effort: Effort,
        runs: Vec<String>,
    }

    impl Runner for Recorder {
        fn run(&mut self, id: PluginId, heuristic: &mut dyn Heuristic) -> bool {
            assert!(SETTINGS.iter().any(|(setting, _)| setting.strip_prefix("heuristics.") == Some(heuristic.name())));
            if id != PluginId::ROUNDING {
                self.effort.heuristic_pivots += 500;
                self.runs.push(heuristic.name().into());
            }
            false
        }

        fn effort(&self) -> Effort {
            self.effort
        }

        fn has_incumbent(&self) -> bool {
            true
        }

        fn gap(&self) -> f64 {
            1.0
        }

        fn is_nested(&self) -> bool {
            false
        }
    }

    #[test]
    fn heuristics_that_find_nothing_get_the_least_share_of_the_pivots() {
        let (mut heuristics, mut recorder) = (BuiltInHeuristics::new(0), Recorder::default());
        heuristics.run_at_root(&mut recorder);
        assert_eq!(recorder.runs, ["diving", "diving", "rins"]);
        for _ in 0..20_000 {
            recorder.effort.nodes += 1;
            recorder.effort.node_pivots += 10;
            heuristics.run_in_tree(&mut recorder);
        }
        let share = recorder.effort.heuristic_pivots as f64 / recorder.effort.node_pivots as f64;
        assert!(LEAST_SHARE < share && share < 2.0 * LEAST_SHARE, "{share}");
    }
}
