//! Where a fractional point of the linked levels can be split, or rounded a little.

use super::domain::{Decision, Quantity};
use super::{LinkedLevels, Shared};
use crate::bounds::fixed::to_float;

/// The points are inexact, so a value that is nearer than this to a whole number counts as whole.
const MIN_FRACTION: f64 = 0.03;

fn distance_to_whole(value: f64) -> f64 {
    (value - value.round()).abs()
}

impl LinkedLevels<'_> {
    /// The splits of the fractional counts and gains, by their lower sides and the most promising first. Without any,
    /// those of the gains that are still open.
    ///
    /// A change of N(t) moves t edges. A vertex matters by the multipliers of the cuts that hold it.
    pub(crate) fn candidates(&self) -> Vec<Decision> {
        let (Shared { model, scales, roles, .. }, values) = (&*self.shared, self.program.primal());
        let mut loads = vec![0.0; values.len()];
        for (cut, multiplier) in self.cuts.iter().zip(self.program.multipliers().skip(roles.len())) {
            for (column, coefficient) in cut.terms(model) {
                loads[column] += to_float(multiplier) * coefficient;
            }
        }
        let (mut fractional, mut whole) = (Vec::new(), Vec::new());
        let below = |quantity, threshold| Decision { quantity, threshold, is_up: false };
        for (level, scale) in model.levels.iter().zip(scales) {
            let (gain, count) = (level.gain, values[level.gain - 1]);
            if distance_to_whole(count) > MIN_FRACTION {
                let promise = scale * gain as f64 * distance_to_whole(count);
                fractional.push((promise, below(Quantity::Count(gain), count.ceil() as usize)));
            }
            for (v, j) in level.z.clone().enumerate().filter(|&(v, _)| self.domain.gains[v].is_split_by(gain)) {
                let (fraction, down) = (distance_to_whole(values[j]), below(Quantity::Gain(v), gain));
                if fraction > MIN_FRACTION { &mut fractional } else { &mut whole }
                    .push(((scale + loads[j]) * fraction, down));
            }
        }
        let mut candidates = if fractional.is_empty() { whole } else { fractional };
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        candidates.into_iter().map(|(_, down)| down).collect()
    }

    /// A step of a dive: in each connected region of fractional vertices, rounds up the largest fractional z. Regions
    /// meet only in the counts, so their ties can be broken at once. Returns whether there was one.
    pub(crate) fn round_each_region(&mut self) -> bool {
        let (model, values) = (&self.shared.model, self.program.primal());
        let Some(first_level) = model.levels.first() else { return false };
        // For each fractional vertex that is in no region yet: its largest fractional z, and the gain of that level.
        let mut largest: Vec<Option<(f64, usize)>> = vec![None; model.vertices.len()];
        for level in model.levels.iter().rev() {
            for (v, &z) in values[level.z.clone()].iter().enumerate() {
                if distance_to_whole(z) > MIN_FRACTION {
                    largest[v] = Some((z, level.gain));
                }
            }
        }
        let mut has_rounded = false;
        for start in 0..largest.len() {
            let Some((mut best_z, mut threshold)) = largest[start].take() else { continue };
            let (mut best_vertex, mut frontier) = (start, vec![start]);
            while let Some(v) = frontier.pop() {
                for &w in first_level.graph.neighbors(v) {
                    let Some((z, gain)) = largest[w].take() else { continue };
                    frontier.push(w);
                    if z > best_z {
                        (best_z, best_vertex, threshold) = (z, w, gain);
                    }
                }
            }
            self.domain.decide(Decision { quantity: Quantity::Gain(best_vertex), threshold, is_up: true });
            has_rounded = true;
        }
        self.impose_domain();
        has_rounded
    }
}
