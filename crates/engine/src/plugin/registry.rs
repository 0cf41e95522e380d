//! The plug-ins of a solver, and their counters.

use std::ops::{Index, IndexMut};
use std::sync::Mutex;
use std::time::Instant;

use crate::{BranchingRule, Heuristic, LazyConstraint, Observer, PluginKind, PluginStatistics, Propagator, Separator};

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
    4 RELIABILITY "reliability" Branching,
    5 START "start" Heuristic,
    6 LP "lp" Heuristic,
    7 ROUNDING "rounding" Heuristic,
    8 DIVING "diving" Heuristic,
    9 NEIGHBORHOOD "rins" Heuristic,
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

    /// Counts a call that began at `start`.
    pub(crate) fn record(&mut self, id: PluginId, start: Instant, found: usize) {
        let entry = &mut self[id];
        entry.calls += 1;
        entry.found += found as u64;
        entry.seconds += start.elapsed().as_secs_f64();
        if matches!(entry.kind, PluginKind::Branching | PluginKind::Propagator) {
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

/// The threads of a search share the plug-ins, and call each one at a time.
#[derive(Default)]
pub(crate) struct Plugins<'a> {
    pub(crate) separators: Vec<(PluginId, Mutex<Box<dyn Separator + 'a>>)>,
    pub(crate) lazy_constraints: Vec<(PluginId, Mutex<Box<dyn LazyConstraint + 'a>>)>,
    pub(crate) heuristics: Vec<(PluginId, Mutex<Box<dyn Heuristic + 'a>>)>,
    pub(crate) branching_rules: Vec<(PluginId, Mutex<Box<dyn BranchingRule + 'a>>)>,
    pub(crate) propagators: Vec<(PluginId, Mutex<Box<dyn Propagator + 'a>>)>,
    pub(crate) observers: Vec<Mutex<Box<dyn Observer + 'a>>>,
}

impl Plugins<'_> {
    pub(crate) fn have_optimality_cuts(&self) -> bool {
        self.separators.iter().any(|(_, family)| crate::lock(family).keeps_only_some_optimum())
    }
    /// Whether a plug-in may read or set the bounds of any variable, so that each must stay a variable of its own.
    pub(crate) fn set_bounds(&self) -> bool {
        !self.branching_rules.is_empty() || !self.propagators.is_empty()
    }
}
