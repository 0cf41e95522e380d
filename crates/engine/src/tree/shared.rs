//! What the workers of one search share: the heap of open nodes, the incumbent, and each other's progress.
//!
//! A node is always counted in the heap or in a worker's tally, and a tally is at worst out of date, which only makes its
//! bound weaker. So the least of these bounds is valid at every moment. One thread runs the same code as many.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, Scope, ScopedJoinHandle};

use crate::report::Status;
use crate::sync::lock;
use crate::tree::node::Payload;
use crate::tree::queue::Heap;

/// What one worker holds and has done, or the total of several.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally {
    /// The least bound of its open nodes.
    pub(crate) bound: f64,
    /// The least bound of the nodes that numerical trouble left undecided.
    pub(crate) abandoned_bound: f64,
    pub(crate) open_nodes: usize,
    pub(crate) nodes: u64,
    pub(crate) pivots: u64,
    pub(crate) bytes: usize,
}

impl Tally {
    pub(crate) const EMPTY: Self =
        Self { bound: f64::INFINITY, abandoned_bound: f64::INFINITY, open_nodes: 0, nodes: 0, pivots: 0, bytes: 0 };

    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            bound: self.bound.min(other.bound),
            abandoned_bound: self.abandoned_bound.min(other.abandoned_bound),
            open_nodes: self.open_nodes + other.open_nodes,
            nodes: self.nodes + other.nodes,
            pivots: self.pivots + other.pivots,
            bytes: self.bytes + other.bytes,
        }
    }
}

pub(crate) struct SharedState<T: Payload> {
    pub(crate) heap: Heap<T>,
    /// By worker.
    pub(crate) tallies: Vec<Tally>,
    /// The best solution, with its value.
    pub(crate) incumbent: Option<(f64, Vec<f64>)>,
    /// Why the search has ended. `Optimal` stands for "nothing better than the incumbent exists".
    pub(crate) end: Option<Status>,
    /// The workers that wait for a node.
    waiting: usize,
    /// The threads that help a worker with its node. As many workers stay asleep in their place.
    helping: usize,
}

pub(crate) struct SharedTree<T: Payload> {
    threads: usize,
    state: Mutex<SharedState<T>>,
    changed: Condvar,
}

impl<T: Payload> SharedTree<T> {
    pub(crate) fn new(threads: usize, heap: Heap<T>) -> Self {
        let state = SharedState { heap, tallies: Vec::new(), incumbent: None, end: None, waiting: 0, helping: 0 };
        Self { threads, state: Mutex::new(state), changed: Condvar::new() }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, SharedState<T>> {
        lock(&self.state)
    }

    /// Makes room for one more worker's tally, and returns its number.
    pub(crate) fn register_worker(&self) -> usize {
        let mut state = self.lock();
        state.tallies.push(Tally::EMPTY);
        state.tallies.len() - 1
    }

    /// Ends the search for all workers. The first reason stands.
    pub(crate) fn end(&self, state: &mut SharedState<T>, reason: Status) {
        state.end.get_or_insert(reason);
        self.changed.notify_all();
    }

    /// Wakes the waiting workers if there is a node for them.
    pub(crate) fn offer_nodes(&self, state: &SharedState<T>) {
        if state.waiting > 0 && state.heap.len() > 0 {
            self.changed.notify_all();
        }
    }

    /// Sleeps until something has changed.
    pub(crate) fn wait<'t>(&self, mut state: MutexGuard<'t, SharedState<T>>) -> MutexGuard<'t, SharedState<T>> {
        state.waiting += 1;
        loop {
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            if state.end.is_some() || self.idle_threads(&state) > 0 {
                break;
            }
        }
        state.waiting -= 1;
        state
    }

    fn idle_threads(&self, state: &SharedState<T>) -> usize {
        (self.threads + state.waiting).saturating_sub(state.tallies.len() + state.helping)
    }

    /// The right to start one more thread, if the search has one that is idle.
    pub(crate) fn idle_thread(&self) -> Option<IdleThread<'_, T>> {
        let mut state = (self.threads > 1).then(|| self.lock())?;
        (self.idle_threads(&state) > 0).then(|| {
            state.helping += 1;
            IdleThread(self)
        })
    }
}

pub(crate) struct IdleThread<'t, T: Payload>(&'t SharedTree<T>);

impl<'t, T: Payload> IdleThread<'t, T> {
    /// The thread is idle again after the body. One that the system refuses only makes the search slower.
    pub(crate) fn spawn<'scope, R: Send + 'scope>(
        self,
        scope: &'scope Scope<'scope, '_>,
        body: impl FnOnce() -> R + Send + 'scope,
    ) -> Option<ScopedJoinHandle<'scope, R>>
    where
        't: 'scope,
    {
        let holding_the_right = move || {
            let _right = self;
            body()
        };
        Builder::new().spawn_scoped(scope, holding_the_right).ok()
    }
}

impl<T: Payload> Drop for IdleThread<'_, T> {
    fn drop(&mut self) {
        self.0.lock().helping -= 1;
        self.0.changed.notify_all();
    }
}

/// Releases the other workers if a plug-in panics in this one.
pub(crate) struct EndOnPanic<'t, T: Payload>(pub(crate) &'t SharedTree<T>);

impl<T: Payload> Drop for EndOnPanic<'_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.end(&mut self.0.lock(), Status::Interrupted);
        }
    }
}
