//! What the threads of one search share: the heap of open nodes, the incumbent, and each other's bounds.
//!
//! Each thread has its own LP, domain, cut pool and plunge, and visits the board once between two nodes. A node is always
//! counted in the heap or in a seat, and a seat is at worst out of date, which only makes its bound weaker. So the least
//! of these bounds is valid at every moment. One thread runs the same code as many.
//!
//! A thread without a node can be borrowed: by the root for its heuristics, and by any node for strong branching.

use std::sync::{Condvar, Mutex, MutexGuard};
use std::thread::{Builder, Scope, ScopedJoinHandle};

use super::frontier::Heap;
use super::{Counters, Search, State};
use crate::heuristics::Effort;
use crate::{Status, lock};

pub(super) struct Team {
    threads: usize,
    board: Mutex<Board>,
    news: Condvar,
}

#[derive(Default)]
pub(super) struct Board {
    pub(super) heap: Heap,
    seats: Vec<Seat>,
    incumbent: Option<(f64, Vec<f64>)>,
    /// Why the search has ended. `Optimal` stands for "nothing better than the incumbent exists".
    pub(super) end: Option<Status>,
    /// The seated threads that wait for a node.
    waiting: usize,
    /// The threads that are out on loan. As many stay asleep in their place.
    lent: usize,
}

/// What one thread holds and has done, or the total of several.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    /// The least bound of the nodes that it works on or has left behind in its plunge.
    pub(super) bound: f64,
    /// The least bound of the nodes that numerical trouble left undecided.
    pub(super) abandoned_bound: f64,
    pub(super) open_nodes: usize,
    pub(super) nodes: u64,
    pub(super) pivots: u64,
    pub(super) bytes: usize,
}

impl Seat {
    pub(super) const EMPTY: Self =
        Self { bound: f64::INFINITY, abandoned_bound: f64::INFINITY, open_nodes: 0, nodes: 0, pivots: 0, bytes: 0 };

    fn and(self, other: Self) -> Self {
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

impl Team {
    pub(super) fn new(threads: usize) -> Self {
        Self { threads, board: Mutex::default(), news: Condvar::new() }
    }
    pub(super) fn board(&self) -> MutexGuard<'_, Board> {
        lock(&self.board)
    }

    pub(super) fn take_seat(&self) -> usize {
        let mut board = self.board();
        board.seats.push(Seat::EMPTY);
        board.seats.len() - 1
    }

    /// Ends the search for all threads. The first reason stands.
    pub(super) fn end(&self, board: &mut Board, reason: Status) {
        board.end.get_or_insert(reason);
        self.news.notify_all();
    }

    pub(super) fn wait<'t>(&self, mut board: MutexGuard<'t, Board>) -> MutexGuard<'t, Board> {
        board.waiting += 1;
        loop {
            board = self.news.wait(board).unwrap_or_else(|poisoned| poisoned.into_inner());
            if board.end.is_some() || self.idle_threads(&board) > 0 {
                break;
            }
        }
        board.waiting -= 1;
        board
    }

    fn idle_threads(&self, board: &Board) -> usize {
        (self.threads + board.waiting).saturating_sub(board.seats.len() + board.lent)
    }

    pub(super) fn has_idle_thread(&self) -> bool {
        self.idle_threads(&self.board()) > 0
    }

    /// The right to start one more thread, if the team has one that is idle.
    pub(super) fn borrow_thread(&self) -> Option<Loan<'_>> {
        let mut board = (self.threads > 1).then(|| self.board())?;
        (self.idle_threads(&board) > 0).then(|| {
            board.lent += 1;
            Loan(self)
        })
    }
}

pub(super) struct Loan<'t>(&'t Team);

impl<'t> Loan<'t> {
    /// The loan ends with the body. A thread that the system refuses only makes the search slower.
    pub(super) fn spawn<'scope, T: Send + 'scope>(
        self,
        scope: &'scope Scope<'scope, '_>,
        body: impl FnOnce() -> T + Send + 'scope,
    ) -> Option<ScopedJoinHandle<'scope, T>>
    where
        't: 'scope,
    {
        let on_loan = move || {
            let _loan = self;
            body()
        };
        Builder::new().spawn_scoped(scope, on_loan).ok()
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        self.0.board().lent -= 1;
        self.0.news.notify_all();
    }
}

/// Passes on the thread's panic, if it had one.
pub(super) fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Releases the other threads if a plug-in panics in this one.
struct EndOnPanic<'t>(&'t Team);

impl Drop for EndOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.end(&mut self.0.board(), Status::Interrupted);
        }
    }
}

impl Search<'_, '_> {
    /// The whole team's state, with the others' as of the last visit to the board.
    pub(super) fn totals(&self) -> Seat {
        self.own_seat().and(self.others)
    }

    fn own_seat(&self) -> Seat {
        Seat {
            bound: self.plunge.bound().min(self.node_bound),
            abandoned_bound: self.abandoned_bound,
            open_nodes: self.plunge.len(),
            nodes: self.counters.nodes,
            pivots: self.counters.pivots(),
            bytes: self.own_bytes,
        }
    }

    /// Trades incumbents, posts this thread's state and reads the others'.
    pub(super) fn exchange(&mut self, board: &mut Board) {
        match &board.incumbent {
            Some((value, values)) if *value < self.goal.to_beat() => {
                self.state.incumbent = Some(values.clone());
                self.goal.lower_to(*value);
                self.root.is_stale = true;
            }
            Some((value, _)) if *value == self.goal.to_beat() => {}
            _ => {
                if let Some(values) = &self.state.incumbent {
                    board.incumbent = Some((self.goal.to_beat(), values.clone()));
                    board.heap.prune(self.goal.threshold());
                }
            }
        }
        // A node can take seconds, and a thread that runs dry meanwhile must find work in the heap.
        if board.heap.len() + 1 < board.seats.len() {
            self.plunge.hand_over_all_but_last(&mut board.heap);
        }
        if board.waiting > 0 && board.heap.len() > 0 {
            self.team.news.notify_all();
        }

        board.seats[self.seat] = self.own_seat();
        let heap = &board.heap;
        let in_heap = Seat { bound: heap.bound(), open_nodes: heap.len(), bytes: heap.memory_bytes(), ..Seat::EMPTY };
        let others = board.seats.iter().enumerate().filter(|&(seat, _)| seat != self.seat);
        self.others = others.fold(in_heap, |total, (_, &seat)| total.and(seat));
    }

    /// Works through the tree on as many threads as the options allow.
    pub(super) fn work_as_a_team(&mut self) {
        let team = self.team.clone();
        let helpers: Vec<_> = (1..team.threads).map(|_| self.copy_for(team.take_seat())).collect();
        std::thread::scope(|scope| {
            let _guard = EndOnPanic(&team);
            let spawn = |mut helper: Self| {
                let team = &team;
                let body = move || {
                    let _guard = EndOnPanic(team);
                    helper.work();
                    (helper.statistics, helper.error)
                };
                // A thread that the system refuses only makes the search slower.
                Builder::new().spawn_scoped(scope, body).ok()
            };
            let handles: Vec<_> = helpers.into_iter().filter_map(spawn).collect();
            self.work();
            for (statistics, error) in handles.into_iter().map(join) {
                self.statistics.absorb(&statistics);
                self.error = self.error.take().or(error);
            }
        });
        self.exchange(&mut team.board());
    }

    /// A copy of this search at the root, with nothing done and nothing to do.
    pub(super) fn copy_for(&self, seat: usize) -> Self {
        Self {
            state: State::clone(&self.state),
            statistics: self.statistics.zeroed(),
            counters: Counters::default(),
            effort: Effort::default(),
            rng: rand::SeedableRng::seed_from_u64(self.state.options.seed.wrapping_add(seat as u64)),
            goal: self.goal.clone(),
            pool: self.pool.for_seat(seat),
            team: self.team.clone(),
            seat,
            plunge: Default::default(),
            path: Vec::new(),
            basis_in_lp: None,
            root: self.root.clone(),
            witness: None,
            error: None,
            ..*self
        }
    }
}
