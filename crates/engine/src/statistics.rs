//! What each plug-in and each part of the engine has done.

use std::ops::{Index, IndexMut};
use std::time::Instant;

use crate::report::{PluginKind, PluginStatistics};

/// The position of a plug-in's counters. The engine's own parts come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PluginId(usize);

macro_rules! built_in {
    ($($position:literal $id:ident $name:literal $kind:ident,)*) => {
        impl PluginId {
            $(pub(crate) const $id: Self = Self($position);)*
        }
        const BUILT_IN: &[(&str, PluginKind)] = &[$(($name, PluginKind::$kind)),*];
    };
}
built_in! {
    0 PRESOLVE "presolve" Propagator,
    1 ROWS "rows" Propagator,
    2 REDUCED_COSTS "reduced-costs" Propagator,
    3 ORBITS "orbits" Propagator,
    4 CONFLICTS "conflicts" Propagator,
    5 RELIABILITY "reliability" Branching,
    6 START "start" Heuristic,
    7 LP "lp" Heuristic,
    8 ROUNDING "rounding" Heuristic,
    9 DIVING "diving" Heuristic,
    10 NEIGHBORHOOD "rins" Heuristic,
    11 LOCAL_SEARCH "local-search" Heuristic,
}

/// The nodes and pivots of one thread.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub(crate) nodes: u64,
    /// The pivots of node LPs, the root's included.
    pub(crate) node_pivots: u64,
    pub(crate) root_pivots: u64,
    pub(crate) probe_pivots: u64,
    pub(crate) heuristic_pivots: u64,
    /// The candidates that strong branching has tried, and those that raised a child's bound.
    pub(crate) trials: u64,
    pub(crate) telling_trials: u64,
    pub(crate) tree_restarts: u32,
}

impl Effort {
    pub(crate) fn pivots(&self) -> u64 {
        self.node_pivots + self.probe_pivots + self.heuristic_pivots
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Statistics(Vec<PluginStatistics>);

impl Default for Statistics {
    fn default() -> Self {
        Self(BUILT_IN.iter().map(|&(name, kind)| PluginStatistics::new(name, kind)).collect())
    }
}

impl Statistics {
    pub(crate) fn register(&mut self, name: &str, kind: PluginKind) -> PluginId {
        self.0.push(PluginStatistics::new(name, kind));
        PluginId(self.0.len() - 1)
    }

    pub(crate) fn has_plugin(&self, name: &str) -> bool {
        self.0[BUILT_IN.len()..].iter().any(|entry| entry.name == name)
    }

    /// Counts a call that began at `start`.
    pub(crate) fn record(&mut self, id: PluginId, start: Instant, found: usize) {
        let entry = &mut self[id];
        entry.calls += 1;
        entry.found += found as u64;
        entry.seconds += start.elapsed().as_secs_f64();
        if matches!(entry.kind, PluginKind::Branching | PluginKind::Propagator) && id != PluginId::CONFLICTS {
            entry.added = entry.found;
        }
    }

    pub(crate) fn zeroed(&self) -> Self {
        Self(self.0.iter().map(|entry| PluginStatistics::new(&entry.name, entry.kind)).collect())
    }

    /// Adds another thread's counters.
    pub(crate) fn absorb(&mut self, other: &Self) {
        for (entry, more) in self.0.iter_mut().zip(&other.0) {
            entry.calls += more.calls;
            entry.found += more.found;
            entry.added += more.added;
            entry.seconds += more.seconds;
        }
    }

    pub(crate) fn entries_mut(&mut self) -> &mut [PluginStatistics] {
        &mut self.0
    }

    /// Every plug-in, and those parts of the engine that did something.
    pub(crate) fn to_report(&self) -> Vec<PluginStatistics> {
        let (built_in, plugged) = self.0.split_at(BUILT_IN.len());
        plugged.iter().chain(built_in.iter().filter(|entry| entry.calls + entry.added > 0)).cloned().collect()
    }
}

impl Index<PluginId> for Statistics {
    type Output = PluginStatistics;

    fn index(&self, id: PluginId) -> &PluginStatistics {
        &self.0[id.0]
    }
}

impl IndexMut<PluginId> for Statistics {
    fn index_mut(&mut self, id: PluginId) -> &mut PluginStatistics {
        &mut self.0[id.0]
    }
}
