//! Which built-in heuristic runs when.
//!
//! Effort is counted in pivots and nodes, never in seconds, so that a run repeats exactly.

use crate::heuristics::diving::{Diving, NUM_RULES};
use crate::heuristics::lattice::LatticeRounding;
use crate::heuristics::neighborhood::Rins;
use crate::heuristics::rounding::{LockRounding, PropagatedRounding};
use crate::plugin::heuristic::Heuristic;
use crate::statistics::{Effort, PluginId};

/// The setting that turns each off: `heuristics.` and its name.
pub(crate) const SETTINGS: &[(&str, &str)] = &[
    ("heuristics.rounding", "round the LP point by locks, and at the root with propagation and on a lattice"),
    ("heuristics.diving", "round one variable after the other, by five rules in turn"),
    ("heuristics.rins", "search where the LP point and the incumbent agree"),
];

/// The heuristics may take this part of the pivots of node LPs and strong branching, and more while they succeed.
const PIVOT_SHARE: f64 = 0.1;

/// The root dives this often even if it has a solution, and then searches a neighbourhood.
const DIVES_AT_ROOT: usize = 2;

const NODES_BETWEEN_DIVES: u64 = 10;
const NODES_BETWEEN_NEIGHBORHOODS: u64 = 100;

/// Runs heuristics at the node in hand.
pub(crate) trait Runner {
    /// Returns whether it improved the incumbent.
    fn run(&mut self, id: PluginId, heuristic: &mut dyn Heuristic) -> bool;
    fn effort(&self) -> Effort;
    fn has_incumbent(&self) -> bool;
    /// Whether this is the search of a neighbourhood, which gets only the cheapest heuristics.
    fn is_nested(&self) -> bool;
}

#[derive(Clone)]
pub(crate) struct BuiltInHeuristics {
    diving: Diving,
    rins: Rins,
    dives: u64,
    neighborhoods: u64,
    /// In the tree.
    successes: u32,
    /// The nodes at which each is due again.
    next_dive: u64,
    next_neighborhood: u64,
    /// Their pivots at the root, which the tree does not have to pay for.
    root_pivots: u64,
    /// The runs that a second thread has finished beside the root's rounds of cuts, since the last restart.
    early_runs: usize,
}

impl BuiltInHeuristics {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            diving: Diving::new(seed),
            rins: Rins::new(seed),
            dives: 0,
            neighborhoods: 0,
            successes: 0,
            next_dive: 0,
            next_neighborhood: 0,
            root_pivots: 0,
            early_runs: 0,
        }
    }

    /// After the root's rounds of cuts. What a second thread has done is not done again.
    pub(crate) fn run_at_root(&mut self, runner: &mut impl Runner) {
        runner.run(PluginId::ROUNDING, &mut LockRounding);
        runner.run(PluginId::ROUNDING, &mut PropagatedRounding);
        runner.run(PluginId::ROUNDING, &mut LatticeRounding);
        for dive in self.early_runs..NUM_RULES {
            if dive < DIVES_AT_ROOT || !runner.has_incumbent() && !runner.is_nested() {
                self.dive(runner);
            }
        }
        if !runner.is_nested() && self.early_runs <= DIVES_AT_ROOT {
            self.search_neighborhood(runner);
        }
        self.root_pivots = runner.effort().heuristic_pivots;
        self.next_neighborhood = NODES_BETWEEN_NEIGHBORHOODS / 2;
        self.early_runs = 0;
    }

    /// One heuristic beside the root's rounds of cuts, in the root's own order. Returns which it was.
    pub(crate) fn run_early(&mut self, runner: &mut impl Runner) -> PluginId {
        if self.early_runs % (DIVES_AT_ROOT + 1) < DIVES_AT_ROOT {
            self.dive(runner);
            PluginId::DIVING
        } else {
            self.search_neighborhood(runner);
            PluginId::NEIGHBORHOOD
        }
    }

    /// Notes that the last early run came to its end.
    pub(crate) fn count_early_run(&mut self) {
        self.early_runs += 1;
    }

    pub(crate) fn run_in_tree(&mut self, runner: &mut impl Runner) {
        runner.run(PluginId::ROUNDING, &mut LockRounding);
        let effort = runner.effort();
        if !self.has_pivots_to_spare(effort) {
            return;
        }
        if !runner.is_nested() && effort.nodes >= self.next_neighborhood {
            self.successes += u32::from(self.search_neighborhood(runner));
            self.next_neighborhood = effort.nodes + NODES_BETWEEN_NEIGHBORHOODS * self.neighborhoods;
        } else if effort.nodes >= self.next_dive {
            self.successes += u32::from(self.dive(runner));
            self.next_dive = effort.nodes + NODES_BETWEEN_DIVES + self.dives;
        }
    }

    fn dive(&mut self, runner: &mut impl Runner) -> bool {
        self.dives += 1;
        runner.run(PluginId::DIVING, &mut self.diving)
    }

    fn search_neighborhood(&mut self, runner: &mut impl Runner) -> bool {
        self.neighborhoods += 1;
        runner.run(PluginId::NEIGHBORHOOD, &mut self.rins)
    }

    fn has_pivots_to_spare(&self, effort: Effort) -> bool {
        let attempts = self.dives as f64 / 10.0 + self.neighborhoods as f64;
        let share = PIVOT_SHARE * (0.5 + 3.0 * f64::from(self.successes + 1) / (attempts + 3.0));
        let spent = effort.heuristic_pivots - self.root_pivots;
        (spent as f64) < share * (effort.node_pivots + effort.probe_pivots) as f64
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

        fn is_nested(&self) -> bool {
            false
        }
    }

    #[test]
    fn heuristics_that_find_nothing_get_less_than_their_share_of_the_pivots() {
        let (mut heuristics, mut recorder) = (BuiltInHeuristics::new(0), Recorder::default());
        heuristics.run_at_root(&mut recorder);
        assert_eq!(recorder.runs, ["diving", "diving", "rins"]);
        for _ in 0..20_000 {
            recorder.effort.nodes += 1;
            recorder.effort.node_pivots += 10;
            heuristics.run_in_tree(&mut recorder);
        }
        let share = recorder.effort.heuristic_pivots as f64 / recorder.effort.node_pivots as f64;
        assert!(0.5 * PIVOT_SHARE < share && share < PIVOT_SHARE, "{share}");
    }
}
