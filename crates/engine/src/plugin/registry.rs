//! The plug-ins of a solver.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::plugin::branching::BranchingRule;
use crate::plugin::heuristic::Heuristic;
use crate::plugin::node_data::OpenNode;
use crate::plugin::observer::Observer;
use crate::plugin::propagator::Propagator;
use crate::plugin::separator::{LazyConstraint, Separator};
use crate::statistics::PluginId;
use crate::sync::lock;

/// One plug-in: a single instance for which threads take turns, or one for each thread.
pub(crate) struct Slot<'a, T: ?Sized> {
    pub(crate) id: PluginId,
    instances: Vec<Mutex<Box<T>>>,
    factory: Option<Factory<'a, T>>,
}

type Factory<'a, T> = Mutex<Box<dyn FnMut() -> Box<T> + Send + 'a>>;

impl<'a, T: ?Sized> Slot<'a, T> {
    pub(crate) fn new(id: PluginId, instance: Box<T>) -> Self {
        Self { id, instances: vec![Mutex::new(instance)], factory: None }
    }

    pub(crate) fn set_factory(&mut self, make: impl FnMut() -> Box<T> + Send + 'a) {
        self.factory = Some(Mutex::new(Box::new(make)));
    }

    pub(crate) fn lock(&self, thread: usize) -> MutexGuard<'_, Box<T>> {
        lock(&self.instances[thread % self.instances.len()])
    }

    pub(crate) fn try_lock(&self, thread: usize) -> Option<MutexGuard<'_, Box<T>>> {
        self.instances[thread % self.instances.len()].try_lock().ok()
    }

    pub(crate) fn into_instance(mut self) -> Box<T> {
        self.instances.swap_remove(0).into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

fn prepare<T: ?Sized>(slots: &mut [Slot<T>], threads: usize, priority: impl Fn(PluginId) -> i32) {
    slots.sort_by_key(|slot| std::cmp::Reverse(priority(slot.id)));
    for slot in slots {
        while let Some(factory) = slot.factory.as_ref().filter(|_| slot.instances.len() < threads) {
            slot.instances.push(Mutex::new(lock(factory)()));
        }
    }
}

pub(crate) type NodeOrder<'a> = dyn Fn(&OpenNode) -> f64 + Send + Sync + 'a;

#[derive(Default)]
pub(crate) struct Plugins<'a> {
    pub(crate) separators: Vec<Slot<'a, dyn Separator + 'a>>,
    pub(crate) lazy_constraints: Vec<Slot<'a, dyn LazyConstraint + 'a>>,
    pub(crate) heuristics: Vec<Slot<'a, dyn Heuristic + 'a>>,
    pub(crate) branching_rules: Vec<Slot<'a, dyn BranchingRule + 'a>>,
    pub(crate) propagators: Vec<Slot<'a, dyn Propagator + 'a>>,
    pub(crate) observers: Vec<Mutex<Box<dyn Observer + 'a>>>,
    pub(crate) node_order: Option<Box<NodeOrder<'a>>>,
}

impl Plugins<'_> {
    /// Sorts each kind by falling priority, and makes the instances that this many threads need.
    pub(crate) fn prepare(&mut self, threads: usize, priority: impl Fn(PluginId) -> i32) {
        prepare(&mut self.separators, threads, &priority);
        prepare(&mut self.lazy_constraints, threads, &priority);
        prepare(&mut self.heuristics, threads, &priority);
        prepare(&mut self.branching_rules, threads, &priority);
        prepare(&mut self.propagators, threads, &priority);
    }

    pub(crate) fn have_optimality_cuts(&self) -> bool {
        self.separators.iter().any(|slot| slot.lock(0).keeps_only_some_optimum())
    }

    /// Whether a plug-in may read or set the bounds of any variable, so that each must stay a variable of its own.
    pub(crate) fn set_bounds(&self) -> bool {
        !self.branching_rules.is_empty() || !self.propagators.is_empty()
    }
}
