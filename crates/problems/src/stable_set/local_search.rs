//! A tabu search with one move: put a vertex in, and take out those in conflict with it.
//!
//! That move adds, swaps and drops alike (Zhou, Hao and Goëffon, "PUSH: a generalized operator for the maximum vertex
//! weight clique problem"). A vertex that was taken out stays out for a few moves.

use facetcut_study::Settings;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Conflicts, Packing};

/// The effort before an exact method, in moves for each vertex.
pub(super) const BRIEF: usize = 50;

/// The effort when the search is all there is.
pub(super) const THOROUGH: usize = 2_000;

/// A move looks at every vertex, so beyond this many vertices the moves are thinned out to keep the work the same.
const FULL_EFFORT_VERTICES: usize = 1_000;

const MOVES_BETWEEN_RESTARTS: usize = 4_000;
const TENURE: std::ops::Range<usize> = 5..15;

/// One move in this many takes any vertex, to leave a plateau.
const MOVES_PER_KICK: u32 = 200;

struct State<'a> {
    packing: &'a Packing,
    members: Vec<usize>,
    weight: f64,
    /// The weight of the members that are adjacent to each vertex.
    adjacent_weights: Vec<f64>,
    /// The first move that may put each vertex in.
    free_from: Vec<usize>,
}

impl<'a> State<'a> {
    fn new(packing: &'a Packing) -> Self {
        let free_from = packing.weights.iter().map(|&weight| if weight > 0.0 { 0 } else { usize::MAX }).collect();
        Self {
            packing,
            members: Vec::new(),
            weight: 0.0,
            adjacent_weights: vec![0.0; packing.weights.len()],
            free_from,
        }
    }

    /// The weight that has to leave for the vertex to enter.
    #[inline]
    fn loss(&self, v: usize) -> f64 {
        match self.packing.conflicts {
            Conflicts::Edges => self.adjacent_weights[v],
            Conflicts::NonEdges => self.weight - self.adjacent_weights[v],
        }
    }

    fn account(&mut self, v: usize, change: f64) {
        self.weight += change;
        for &u in self.packing.graph().neighbors(v) {
            self.adjacent_weights[u] += change;
        }
    }

    fn insert(&mut self, v: usize) {
        self.members.push(v);
        self.free_from[v] = usize::MAX;
        self.account(v, self.packing.weights[v]);
    }

    fn push(&mut self, v: usize, free_from: usize) {
        let packing = self.packing;
        for u in self.members.extract_if(.., |&mut u| packing.are_in_conflict(u, v)).collect::<Vec<_>>() {
            self.free_from[u] = free_from;
            self.account(u, -packing.weights[u]);
        }
        self.insert(v);
    }

    /// The free vertex with the best gain, looking from `offset` round so that ties fall at random.
    fn best_move(&self, now: usize, offset: usize) -> Option<usize> {
        let (mut best, mut best_gain) = (None, f64::NEG_INFINITY);
        for v in (offset..self.free_from.len()).chain(0..offset) {
            let gain = self.packing.weights[v] - self.loss(v);
            if gain > best_gain && self.free_from[v] <= now {
                (best, best_gain) = (Some(v), gain);
            }
        }
        best
    }
}

/// Takes each vertex that fits, those with the highest score first.
pub(super) fn greedy(packing: &Packing, score: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut order: Vec<_> = packing.graph().vertices().filter(|&v| packing.weights[v] > 0.0).collect();
    order.sort_by(|&u, &v| score(v).total_cmp(&score(u)));
    let (mut members, mut adjacent_members) = (Vec::new(), vec![0; packing.weights.len()]);
    for v in order {
        if adjacent_members[v] == if packing.conflicts == Conflicts::Edges { 0 } else { members.len() } {
            members.push(v);
            for &u in packing.graph().neighbors(v) {
                adjacent_members[u] += 1;
            }
        }
    }
    members
}

pub(super) fn search(packing: &Packing, settings: &Settings, effort: usize) -> Vec<usize> {
    let (n, mut rng) = (packing.weights.len(), Pcg64Mcg::seed_from_u64(settings.seed));
    let mut best = greedy(packing, |v| {
        let degree = packing.graph().degree(v);
        packing.weights[v] / if packing.conflicts == Conflicts::Edges { degree + 1 } else { n - degree } as f64
    });
    let (mut state, mut best_weight) = (State::new(packing), packing.weight(&best));
    for &v in &best {
        state.insert(v);
    }

    let moves = effort * n.min(FULL_EFFORT_VERTICES.pow(2) / n.max(1));
    let mut last_progress = 0;
    for now in (0..moves).take_while(|now| now % 64 != 0 || !settings.budget.should_stop()) {
        if now - last_progress > MOVES_BETWEEN_RESTARTS.max(4 * state.members.len()) {
            (state, last_progress) = (State::new(packing), now);
        }
        let any = rng.random_range(0..n);
        let is_kick = state.members.is_empty() || rng.random_ratio(1, MOVES_PER_KICK);
        let chosen = if is_kick && state.free_from[any] <= now { Some(any) } else { state.best_move(now, any) };
        if let Some(v) = chosen {
            state.push(v, now + rng.random_range(TENURE));
        }
        // The running weight drifts in its last digits, so the members have the last word.
        if state.weight > best_weight && packing.weight(&state.members) > best_weight {
            (best, best_weight, last_progress) = (state.members.clone(), packing.weight(&state.members), now);
        }
    }
    best
}
