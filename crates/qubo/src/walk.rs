//! A point that moves by flips.
//!
//! Invariant: `gains[i]` is what flipping `i` adds to the value. A flip negates its own gain and changes those of its
//! row only, so it takes time in proportion to that row.

use rand::RngExt;

use crate::Qubo;
use crate::tolerances::IMPROVEMENT;

/// Independent running minima, which the compiler keeps in vector registers.
const LANES: usize = 8;

pub(crate) struct Walk<'a> {
    qubo: &'a Qubo,
    pub(crate) point: Vec<bool>,
    pub(crate) gains: Vec<f64>,
    pub(crate) value: f64,
    /// Added to each gain when a move is chosen. Infinity bars the move.
    pub(crate) tabu_penalties: Vec<f64>,
    pub(crate) flips: u64,
}

impl<'a> Walk<'a> {
    pub(crate) fn from_origin(qubo: &'a Qubo) -> Self {
        let n = qubo.num_vars();
        let gains = (0..n).map(|i| qubo.entry(i, i)).collect();
        Self { qubo, point: vec![false; n], gains, value: qubo.constant(), tabu_penalties: vec![0.0; n], flips: 0 }
    }

    pub(crate) fn flip(&mut self, i: usize) {
        const SIGNS: [f64; 2] = [1.0, -1.0];
        let step = SIGNS[usize::from(self.point[i])];
        self.value += self.gains[i];
        self.flips += 1;
        (self.point[i], self.gains[i]) = (!self.point[i], -self.gains[i]);
        for (j, coupling) in self.qubo.row(i) {
            self.gains[j] += SIGNS[usize::from(self.point[j])] * step * coupling;
        }
    }

    /// The move of least gain plus penalty; among equals, the first after a random place.
    pub(crate) fn best_move(&self, rng: &mut impl RngExt) -> Option<usize> {
        let ((gains, _), (tabu_penalties, _)) =
            (self.gains.as_chunks::<LANES>(), self.tabu_penalties.as_chunks::<LANES>());
        let mut lanes = [f64::INFINITY; LANES];
        for (gains, tabu_penalties) in gains.iter().zip(tabu_penalties) {
            for lane in 0..LANES {
                let score = gains[lane] + tabu_penalties[lane];
                lanes[lane] = if lanes[lane] < score { lanes[lane] } else { score };
            }
        }
        let (n, score) = (self.gains.len(), |i: usize| self.gains[i] + self.tabu_penalties[i]);
        let least = (gains.len() * LANES..n).map(score).chain(lanes).fold(f64::INFINITY, f64::min);
        if least == f64::INFINITY {
            return None;
        }
        let start = rng.random_range(0..n);
        (start..n).find(|&i| score(i) == least).or_else(|| (0..start).find(|&i| score(i) == least))
    }
}

pub(crate) fn improves(value: f64, on: f64) -> bool {
    value < on - IMPROVEMENT * value.abs()
}
