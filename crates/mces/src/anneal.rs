//! Simulated annealing over swaps of two images.
//!
//! In sparse graphs a random swap almost always loses edges. So most moves are aimed: they take an edge `ij` of G and
//! send `i` next to the image of `j`. Runs restart and grow longer, so no length has to be chosen beforehand.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::pair::{Mapping, Pair, Side};

/// A run cools geometrically between these temperatures, in edges of mean weight, times the scale of a move's loss.
const HOT: f64 = 0.45;
const COLD: f64 = 0.17;
const STAGES: u64 = 32;
/// The first run makes this many moves for each vertex, and each later one is longer by `1 / GROWTH`.
const FIRST_RUN: u64 = 256;
const GROWTH: u64 = 4;
/// One move in this many is not aimed, which lets whole components and isolated vertices drift.
const BLIND_EVERY: u32 = 8;
/// Losses are rounded to this many steps for an edge of mean weight. One of more than 15 edges is never accepted.
const STEPS_PER_EDGE: usize = 4;
const MAX_LOSS: usize = 15 * STEPS_PER_EDGE;
/// Up to this size H's edges are looked up in a matrix, which takes 32 MB at most.
const MATRIX_SIZE: usize = 2048;

#[derive(Clone, Copy)]
struct Edge {
    kind: u32,
    weight: u32,
}

impl Edge {
    const NONE: Self = Self { kind: u32::MAX, weight: 0 };

    fn of(side: &Side, edge: usize) -> Self {
        Self { kind: side.kinds[edge] as u32, weight: side.weights[edge] }
    }

    #[inline(always)]
    fn gain(self, image: Self) -> isize {
        (u32::from(self.kind == image.kind) * self.weight.min(image.weight)) as isize
    }
}

/// An annealing search that can be resumed.
pub(crate) struct Annealer<'a> {
    pair: &'a Pair,
    /// The neighbours of each vertex of G, with the edges to them.
    stars: Vec<Vec<(usize, Edge)>>,
    /// The edges of H by their ends. Empty if H is too large.
    matrix: Vec<Edge>,
    rng: Pcg64Mcg,
    current: Mapping,
    sources: Vec<usize>,
    stage: u64,
    moves_per_stage: u64,
    moves_left: u64,
    steps_per_weight: f32,
    /// A move that loses `d` steps is accepted if a random word is at most `acceptance[d]`.
    acceptance: [u32; MAX_LOSS + 1],
}

impl<'a> Annealer<'a> {
    pub(crate) fn new(pair: &'a Pair, seed: u64) -> Self {
        let n = pair.size();
        let mut matrix = Vec::new();
        if n <= MATRIX_SIZE {
            matrix.resize(n * n, Edge::NONE);
            for (k, l, edge) in pair.h.arcs() {
                matrix[k * n + l] = Edge::of(&pair.h, edge);
            }
        }
        let star = |i| pair.g.star(i).map(|(j, edge)| (j, Edge::of(&pair.g, edge))).collect();
        let current = pair.complete([]);
        Self {
            pair,
            stars: (0..n).map(star).collect(),
            matrix,
            rng: Pcg64Mcg::seed_from_u64(seed),
            sources: current.inverse().images,
            current,
            stage: 0,
            moves_per_stage: FIRST_RUN * n as u64 / STAGES,
            moves_left: 0,
            steps_per_weight: (STEPS_PER_EDGE as f64 / pair.mean_gain()) as f32,
            acceptance: [0; MAX_LOSS + 1],
        }
    }

    /// Tries this many moves and keeps `best` up to date. Stops early once it reaches `enough`.
    pub(crate) fn advance(&mut self, moves: u64, best: &mut Mapping, enough: usize) {
        if self.pair.g.graph.num_edges() == 0 {
            return;
        }
        for _ in 0..moves {
            if self.moves_left == 0 {
                self.next_stage();
            }
            self.moves_left -= 1;
            self.try_move();
            if self.current.value > best.value {
                best.images.copy_from_slice(&self.current.images);
                best.value = self.current.value;
                if best.value >= enough {
                    return;
                }
            }
        }
    }

    fn next_stage(&mut self) {
        if self.stage == STAGES {
            self.stage = 0;
            self.moves_per_stage += self.moves_per_stage / GROWTH;
        }
        // The change in a vertex's kept edges spreads like the root of the number that a random image keeps.
        let n = self.pair.size() as f64;
        let density = 2.0 * self.pair.h.graph.num_edges() as f64 / (n * n);
        let kept_at_random = 2.0 * self.pair.g.graph.num_edges() as f64 / n * density * (1.0 - density);
        let scale = kept_at_random.sqrt().max(1.0);
        let temperature = scale * HOT * (COLD / HOT).powf(self.stage as f64 / (STAGES - 1) as f64);
        self.acceptance = std::array::from_fn(|loss| {
            let edges = loss as f64 / STEPS_PER_EDGE as f64;
            ((-edges / temperature).exp() * u32::MAX as f64) as u32
        });
        self.stage += 1;
        self.moves_left = self.moves_per_stage;
    }

    fn try_move(&mut self) {
        let (g, h) = (&self.pair.g.graph, &self.pair.h.graph);
        let [edge_word, target_word, mode, chance] = [(); 4].map(|()| self.rng.random::<u32>());
        let pick = |word: u32, count: usize| ((u64::from(word) * count as u64) >> 32) as usize;

        let (u, v) = g.edges()[pick(edge_word, g.num_edges())];
        let (i, j) = if mode & 1 == 0 { (u, v) } else { (v, u) };
        let near = h.neighbors(self.current.images[j]);
        let is_blind = near.is_empty() || (mode >> 1).is_multiple_of(BLIND_EVERY);
        let to = if is_blind { pick(target_word, h.num_vertices()) } else { near[pick(target_word, near.len())] };
        let (from, other) = (self.current.images[i], self.sources[to]);
        if from == to || !self.pair.allows(i, to) {
            return;
        }

        let gain = self.gain(i, to, other) + self.gain(other, from, i);
        let loss = (0.5 - gain as f32 * self.steps_per_weight) as u32;
        if gain >= 0 || self.acceptance.get(loss as usize).is_some_and(|&limit| chance < limit) {
            self.current.images.swap(i, other);
            self.sources.swap(from, to);
            self.current.value = self.current.value.strict_add_signed(gain);
        }
    }

    /// The change in the gain at `i` if it moves to `to`. An edge to its partner in the swap is not affected.
    fn gain(&self, i: usize, to: usize, partner: usize) -> isize {
        let from = self.current.images[i];
        let mut change = 0;
        for &(j, edge) in &self.stars[i] {
            let l = self.current.images[j];
            change += edge.gain(self.edge_of_h(to, l)) - edge.gain(self.edge_of_h(from, l)) * isize::from(j != partner);
        }
        change
    }

    #[inline(always)]
    fn edge_of_h(&self, k: usize, l: usize) -> Edge {
        let looked_up = self.matrix.get(k * self.pair.size() + l).copied();
        let h = &self.pair.h;
        looked_up.unwrap_or_else(|| h.graph.edge_between(k, l).map_or(Edge::NONE, |edge| Edge::of(h, edge)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{optimum, plain_pair, random_weighted_pair};

    #[test]
    fn it_reaches_the_optimum_of_small_pairs_and_counts_right() {
        for seed in 0..200 {
            let pair = random_weighted_pair(seed, 7);
            let (mut best, optimum) = (pair.complete([]), optimum(&pair));
            Annealer::new(&pair, seed).advance(50_000, &mut best, optimum);
            assert_eq!((best.value, Mapping::new(&pair, best.images.clone()).value), (optimum, optimum), "seed {seed}");
            assert!(best.images.iter().enumerate().all(|(i, &k)| pair.allows(i, k)), "seed {seed}");
        }
    }

    #[test]
    fn it_counts_right_without_the_matrix() {
        let n = MATRIX_SIZE + 1;
        let ring = |step: usize| (0..n).map(|v| (v, (v + step) % n)).collect::<Vec<_>>();
        let pair = plain_pair(&ring(1), &ring(2));
        let mut best = pair.complete([]);
        Annealer::new(&pair, 0).advance(300_000, &mut best, n);
        assert!(best.value > n / 2);
        assert_eq!(best.value, pair.common_edges(&best.images).count());
    }
}
