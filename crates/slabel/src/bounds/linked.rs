//! The bound of linked levels, for graphs too large for the simplex method.
//!
//! The relaxation of the [gain model](crate::models::gain_levels) keeps the rows that nest one level in the next. A
//! [first-order method](super::saddle) solves it, in rounds between which clique and odd-cycle cuts come and go.

use facetcut_graph::Graph;
use rustc_hash::FxHashSet;

use super::fixed::Fixed;
use super::saddle::{Column, RowKind, SaddlePoint};
use crate::cuts::{LevelCut, LevelFamily};
use crate::models::gain_levels::{GainLevels, Role, num_edge_variables};
use crate::{Labeling, Stop};

/// Levels are left out evenly to keep the variables u under this multiple of |E|, but within these limits.
const EDGE_VARIABLES_PER_EDGE: usize = 6;
const EDGE_VARIABLES: (usize, usize) = (200_000, 1_200_000);

/// High gains belong to a few hubs, so there it is enough that each level is a sixteenth above the last.
const HUB_SPACING: usize = 16;

/// The memory of the model for each of its variables u, with room for cuts.
const BYTES_PER_EDGE_VARIABLE: usize = 400;

/// The iterations of the first round, and how many more each later round takes as accuracy matters more than cuts.
const FIRST_ITERATIONS: usize = 100;
const MORE_ITERATIONS: usize = 5;

/// The points are inexact, so a smaller violation or slack says nothing.
const MIN_VIOLATION: f64 = 0.01;
const IDLE_SLACK: f64 = 0.02;

/// No more cuts are added while they hold this many entries.
const CUT_ENTRIES: usize = 4_000_000;

/// No level's multipliers are expected below this share of the mean.
const LEAST_SCALE: f64 = 0.3;

pub(crate) struct LinkedLevels<'a> {
    model: GainLevels<'a>,
    program: SaddlePoint,
    /// The size to expect of each level's multipliers.
    scales: Vec<f64>,
    num_model_rows: usize,
    max_entries: usize,
    /// The rows after the model's, each with the place of its level.
    cuts: Vec<(usize, LevelCut)>,
    rounds: usize,
}

fn level_stride(graph: &Graph) -> usize {
    let allowed = (EDGE_VARIABLES_PER_EDGE * graph.num_edges()).clamp(EDGE_VARIABLES.0, EDGE_VARIABLES.1);
    num_edge_variables(graph).div_ceil(allowed).max(1)
}

impl<'a> LinkedLevels<'a> {
    pub(crate) fn memory_bytes(graph: &Graph) -> usize {
        BYTES_PER_EDGE_VARIABLE * (num_edge_variables(graph) / level_stride(graph) + graph.num_edges())
    }

    pub(crate) fn new(graph: &'a Graph, incumbent: &Labeling) -> Self {
        Self::with_stride(graph, incumbent, level_stride(graph))
    }

    /// Starts from a good labeling, which also tells what multipliers to expect: one more uncovered edge on level t
    /// costs about (N(t - 1) - N(t + 1)) / 2, one more vertex on it t times as much, and one more edge in all N(1).
    fn with_stride(graph: &'a Graph, incumbent: &Labeling, stride: usize) -> Self {
        let gains = std::iter::successors(Some(1), |&gain| Some(gain + stride.max(gain / HUB_SPACING)));
        let model = GainLevels::new(graph, gains.take_while(|&gain| gain <= graph.max_degree()));
        let start = model.encode(incumbent);
        let count = |place: usize| model.levels.get(place).map_or(0.0, |level| start[level.gain - 1]);
        let (total, places) = (count(0), 0..model.levels.len());
        let least_scale = LEAST_SCALE * total / places.len() as f64;
        let prices: Vec<f64> = places.map(|place| (count(place.saturating_sub(1)) - count(place + 1)) / 2.0).collect();
        let scales: Vec<f64> = prices.iter().map(|price| price + least_scale).collect();

        let upper = model.upper_bounds().into_iter().enumerate();
        let columns = upper.map(|(j, upper)| Column { upper, is_count: j < model.max_gain }).collect();
        let mut program = SaddlePoint::new(columns, start);
        model.for_each_row(|role, terms, rhs| {
            let gain = |place: usize| model.levels[place].gain as f64;
            let (scale, dual) = match role {
                Role::Total => (total, total),
                Role::Falling => (least_scale, 0.0),
                Role::Count(place) => (scales[place] * gain(place), prices[place] * gain(place)),
                Role::Coverage(place) => (scales[place], prices[place]),
                Role::Edge(place) => (scales[place], prices[place] / 2.0),
                Role::Nested(place) => (scales[place], 0.0),
            };
            program.add_row(terms.iter().copied(), RowKind { rhs, is_equation: role.is_equation(), scale }, dual);
        });
        let max_entries = program.num_entries() + CUT_ENTRIES;
        Self { num_model_rows: program.num_rows(), max_entries, model, program, scales, cuts: Vec::new(), rounds: 0 }
    }

    /// Renews the cuts, iterates, and returns a valid bound. It need not be the best so far.
    pub(crate) fn round(&mut self, families: &[LevelFamily], stop: Stop) -> Fixed {
        if self.rounds > 0 {
            self.renew_cuts(families, stop);
        }
        self.program.iterate(FIRST_ITERATIONS + MORE_ITERATIONS * self.rounds, stop);
        self.rounds += 1;
        self.program.bound()
    }

    /// The vertices by their falling gains in the relaxation.
    pub(crate) fn rounded_labeling(&self, stop: Stop) -> Labeling {
        self.model.round(self.program.primal(), stop)
    }

    fn renew_cuts(&mut self, families: &[LevelFamily], stop: Stop) {
        let mut stays = self.program.drop_idle_rows(self.num_model_rows, IDLE_SLACK).into_iter();
        self.cuts.retain(|_| stays.next() == Some(true));
        let present: FxHashSet<_> = self.cuts.iter().collect();
        let mut found = Vec::new();
        for (place, level) in self.model.levels.iter().enumerate() {
            let point = level.point(self.program.primal(), MIN_VIOLATION);
            let cuts = LevelFamily::all_violated(families, &point, stop).into_iter();
            found.extend(cuts.map(|cut| (place, cut)).filter(|cut| !present.contains(cut)));
        }
        for (place, cut) in found {
            if self.program.num_entries() >= self.max_entries {
                break;
            }
            let (level, scale) = (&self.model.levels[place], self.scales[place] / cut.weight as f64);
            let kind = RowKind { rhs: cut.rhs as f64, is_equation: false, scale };
            self.program.add_row(cut.terms(|v| level.z.start + v, |e| level.u.start + e), kind, 0.0);
            self.cuts.push((place, cut));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::fixed::to_float;
    use crate::heuristics::greedy::greedy_labeling;
    use crate::testing::{NEVER, complete, grid, optimum, random_graph, rng};

    fn bound(graph: &Graph, rounds: usize) -> f64 {
        bound_with_stride(graph, rounds, 1)
    }

    fn bound_with_stride(graph: &Graph, rounds: usize, stride: usize) -> f64 {
        let mut linked = LinkedLevels::with_stride(graph, &greedy_labeling(graph, &mut rng(0), NEVER), stride);
        assert!(linked.model.levels.windows(2).all(|pair| pair[1].gain - pair[0].gain >= stride));
        (0..rounds).map(|_| to_float(linked.round(&LevelFamily::STRONGEST, NEVER))).fold(0.0, f64::max)
    }

    #[test]
    fn the_bound_is_valid_and_nearly_always_tight() {
        let mut tight = 0;
        for seed in 0..100 {
            let graph = random_graph(seed, 11);
            let (bound, optimum) = (bound(&graph, 8), optimum(&graph) as f64);
            assert!(bound <= optimum, "seed {seed}");
            tight += usize::from(bound.ceil() == optimum);
        }
        assert!(tight >= 90, "{tight}");
    }

    #[test]
    fn the_links_close_a_grid() {
        assert_eq!(bound(&grid(12, 12), 8).ceil(), 9016.0);
    }

    #[test]
    fn a_stride_weakens_the_bound_and_keeps_it_valid() {
        let mut weaker = 0;
        for (seed, stride) in (0..60).flat_map(|seed| [2, 3, 7].map(|stride| (seed, stride))) {
            let graph = random_graph(seed, 11);
            let (bound, optimum) = (bound_with_stride(&graph, 6, stride), optimum(&graph) as f64);
            assert!(0.7 * optimum <= bound && bound <= optimum, "seed {seed}, stride {stride}: {bound}");
            weaker += usize::from(bound.ceil() < optimum);
        }
        assert!(weaker > 20, "{weaker}");
    }

    #[test]
    fn a_dense_graph_gets_a_stride() {
        assert_eq!([40, 200].map(|n| level_stride(&complete(n))), [1, 20]);
    }

    #[test]
    fn leaving_out_levels_keeps_the_bound_valid() {
        let (bound, optimum) = (bound(&complete(40), 8), f64::from(39 * 40 * 41 / 6));
        assert!(0.98 * optimum < bound && bound <= optimum, "{bound}");
    }
}
