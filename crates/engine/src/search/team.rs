//! What the threads of one search share: the heap of open nodes, the incumbent, and each other's bounds.
//!
//! Each thread has its own LP, domain, cut pool and plunge, and visits the board once between two nodes. A node is always
//! counted in the heap or in a seat, and a seat is at worst out of date, which only makes its bound weaker. So the least
//! of these bounds is valid at every moment. One thread runs the same code as many.

use std::sync::{Condvar, Mutex, MutexGuard};

use super::frontier::Heap;
use super::{Counters, Search, State};
use crate::heuristics::Effort;
use crate::{Status, lock};

#[derive(Default)]
pub(super) struct Team {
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
    waiting: usize,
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
        board = self.news.wait(board).unwrap_or_else(|poisoned| poisoned.into_inner());
        board.waiting -= 1;
        board
    }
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
        if board.waiting > 0 {
            self.plunge.hand_over_all_but_last(&mut board.heap);
            if board.heap.len() > 0 {
                self.team.news.notify_all();
            }
        }

        board.seats[self.seat] = self.own_seat();
        let heap = &board.heap;
        let in_heap = Seat { bound: heap.bound(), open_nodes: heap.len(), bytes: heap.memory_bytes(), ..Seat::EMPTY };
        let others = board.seats.iter().enumerate().filter(|&(seat, _)| seat != self.seat);
        self.others = others.fold(in_heap, |total, (_, &seat)| total.and(seat));
    }

    /// Works through the tree on as many threads as the options allow.
    pub(super) fn work_as_a_team(&mut self) {
        let threads = if self.witness.is_some() { 1 } else { self.state.options.threads };
        let (team, helpers) = (self.team.clone(), (1..threads).map(|_| self.helper()).collect::<Vec<_>>());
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
                std::thread::Builder::new().spawn_scoped(scope, body).ok()
            };
            let handles: Vec<_> = helpers.into_iter().filter_map(spawn).collect();
            self.work();
            for handle in handles {
                let (statistics, error) = handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                self.statistics.absorb(&statistics);
                self.error = self.error.take().or(error);
            }
        });
        self.exchange(&mut team.board());
    }

    /// A copy of this search at the root, with nothing done and nothing to do.
    fn helper(&self) -> Self {
        let seat = self.team.take_seat();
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
