//! The bound of linked levels, for graphs too large for the simplex method.
//!
//! The relaxation of the [gain model](crate::models::gain_levels) keeps the rows that nest one level in the next. A
//! [first-order method](saddle) solves it, in rounds between which [cuts] come and go.

mod branching;
mod cuts;
mod domain;
mod iteration;
mod multipliers;
mod saddle;

use std::sync::Arc;

use facetcut_graph::Graph;

use super::fixed::{Fixed, ONE};
use crate::models::gain_levels::{GainLevels, Role, num_edge_variables};
use crate::{Labeling, Stop};
use cuts::Cut;
pub(crate) use cuts::Families;
pub(crate) use domain::Decision;
use domain::Domain;
use saddle::{Column, Lagrangian, RowKind, SaddlePoint};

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

/// No more cuts are added while they hold this many entries.
const CUT_ENTRIES: usize = 4_000_000;

/// No level's multipliers are expected below this share of the mean.
const LEAST_SCALE: f64 = 0.3;

/// What all nodes of a tree have in common.
struct Shared<'a> {
    model: GainLevels<'a>,
    /// Of each of the model's rows.
    roles: Vec<Role>,
    /// The size to expect of each level's multipliers.
    scales: Vec<f64>,
    max_entries: usize,
}

/// The relaxation at the root, or at a node of a tree.
#[derive(Clone)]
pub(crate) struct LinkedLevels<'a> {
    shared: Arc<Shared<'a>>,
    domain: Domain,
    program: SaddlePoint,
    /// The rows after the model's.
    cuts: Vec<Arc<Cut>>,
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
        let stride = level_stride(graph);
        Self::with_steps(graph, incumbent, |gain| stride.max(gain / HUB_SPACING))
    }

    /// Leaves no level out, so that its whole points are labelings.
    pub(crate) fn with_all_levels(graph: &'a Graph, incumbent: &Labeling) -> Self {
        Self::with_steps(graph, incumbent, |_| 1)
    }

    pub(crate) fn has_all_levels(&self) -> bool {
        self.shared.model.levels.len() == self.shared.model.max_gain
    }

    /// Starts from a good labeling, which also tells what multipliers to expect: one more uncovered edge on level t
    /// costs about (N(t - 1) - N(t + 1)) / 2, one more vertex on it t times as much, and one more edge in all N(1).
    fn with_steps(graph: &'a Graph, incumbent: &Labeling, step_after: impl Fn(usize) -> usize) -> Self {
        let gains = std::iter::successors(Some(1), |&gain| Some(gain + step_after(gain)));
        let model = GainLevels::new(graph, gains.take_while(|&gain| gain <= graph.max_degree()));
        let start = model.encode(incumbent);
        let count = |place: usize| model.levels.get(place).map_or(0.0, |level| start[level.gain - 1]);
        let (total, places) = (count(0), 0..model.levels.len());
        let least_scale = LEAST_SCALE * total / places.len() as f64;
        let prices: Vec<f64> = places.map(|place| (count(place.saturating_sub(1)) - count(place + 1)) / 2.0).collect();
        let scales: Vec<f64> = prices.iter().map(|price| price + least_scale).collect();

        let upper = model.upper_bounds().into_iter().enumerate();
        let columns =
            upper.map(|(j, upper)| Column { lower: 0.0, upper, scale: upper, is_count: j < model.max_gain }).collect();
        let mut program = SaddlePoint::new(columns, start);
        let mut roles = Vec::new();
        model.for_each_row(|role, terms, rhs| {
            roles.push(role);
            let gain = |place: usize| model.levels[place].gain as f64;
            let (scale, dual) = match role {
                Role::Total => (total, total),
                Role::Falling { .. } => (least_scale, 0.0),
                Role::Count { place } => (scales[place] * gain(place), prices[place] * gain(place)),
                Role::Coverage { place } => (scales[place], prices[place]),
                Role::Edge { place, .. } => (scales[place], prices[place] / 2.0),
                Role::Nested { place } => (scales[place], 0.0),
            };
            program.add_row(terms.iter().copied(), RowKind { rhs, is_equation: role.is_equation(), scale }, dual);
        });
        let max_entries = program.num_entries() + CUT_ENTRIES;
        let domain = Domain::new(&model);
        Self {
            shared: Arc::new(Shared { model, roles, scales, max_entries }),
            domain,
            program,
            cuts: Vec::new(),
            rounds: 0,
        }
    }

    /// Renews the cuts, iterates, and returns a valid bound. It need not be the best so far.
    pub(crate) fn round(&mut self, families: &Families, stop: Stop) -> Fixed {
        if self.rounds > 0 {
            self.renew_cuts(families, stop);
        }
        self.program.iterate(FIRST_ITERATIONS + MORE_ITERATIONS * self.rounds, stop);
        self.rounds += 1;
        self.bound()
    }

    pub(crate) fn iterate(&mut self, iterations: usize, stop: Stop) {
        self.program.iterate(iterations, stop);
    }

    /// What the present multipliers prove about every labeling of the node whose gains never rise.
    pub(crate) fn bound(&self) -> Fixed {
        self.domain.bound(&self.shared.model, &self.lagrangian())
    }

    /// The relaxation's value, roughly.
    pub(crate) fn estimate(&self) -> f64 {
        self.program.estimate()
    }

    fn lagrangian(&self) -> Lagrangian {
        self.program.lagrangian(|row| !matches!(self.shared.roles.get(row), Some(Role::Nested { .. })))
    }

    /// Drops the gains and counts with which, by the multipliers of `earlier`, no labeling is below the cutoff.
    /// `earlier` must have this node's domain.
    pub(crate) fn tighten(&mut self, earlier: &Self, cutoff: u64) {
        let (model, lagrangian) = (&self.shared.model, earlier.lagrangian());
        let allowance = (Fixed::from(cutoff) - 1) * ONE - self.domain.bound(model, &lagrangian);
        if allowance >= 0 {
            self.domain.tighten(model, &lagrangian, allowance);
            self.impose_domain();
        }
    }

    /// Moves the point to a labeling, and keeps the multipliers.
    pub(crate) fn move_to(&mut self, labeling: &Labeling) {
        self.program.primal = self.shared.model.encode(labeling);
        self.program.clamp();
    }

    pub(crate) fn child(&self, decision: Decision) -> Self {
        let mut child = self.clone();
        child.domain.decide(decision);
        child.impose_domain();
        child
    }

    fn impose_domain(&mut self) {
        for (column, range) in self.program.columns.iter_mut().zip(self.domain.columns(&self.shared.model)) {
            (column.lower, column.upper) = (range.least as f64, range.most as f64);
        }
        self.program.clamp();
    }

    /// The memory that a copy takes.
    pub(crate) fn own_bytes(&self) -> usize {
        self.program.memory_bytes() + size_of_val(&self.cuts[..])
    }

    /// The vertices by their falling gains in the relaxation.
    pub(crate) fn rounded_labeling(&self, stop: Stop) -> Labeling {
        self.shared.model.round(self.program.primal(), stop)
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
        let mut linked = LinkedLevels::with_steps(graph, &greedy_labeling(graph, &mut rng(0), NEVER), |_| stride);
        assert!(linked.shared.model.levels.windows(2).all(|pair| pair[1].gain - pair[0].gain >= stride));
        (0..rounds).map(|_| to_float(linked.round(&Families::strongest(), NEVER))).fold(0.0, f64::max)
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
