//! Simulated annealing over [orientations](super::orientation).
//!
//! A sweep deals the edges of each vertex afresh, choosing its gain with Boltzmann weights: the least of cost less
//! temperature times a Gumbel variate has that law. Each run cools geometrically, and is then united region by region
//! with the best orientation so far.

use facetcut_graph::Graph;
use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::orientation::Orientation;
use crate::{Labeling, Stop};

/// The first and last temperature of a run, in units of the typical number of vertices that share a gain. Passing an
/// edge to a vertex whose gain is one less costs about that much.
const HOT: f64 = 0.8;
const COLD: f64 = 0.05;

/// The first temperature and the most sweeps of a run that polishes a given labeling.
const WARM: f64 = 0.25;
const POLISH_SWEEPS: usize = 100;

/// A run that is cut short is lost, so they start short and double. Beyond the limits, more runs beat longer ones.
const FIRST_SWEEPS: usize = 30;
const MAX_SWEEPS: usize = 1500;
const MAX_SWEEPS_PER_VERTEX: usize = 6;

const WARM_UP_RUNS: usize = 8;
const WARM_UP_EDGE_VISITS: usize = 1_000_000;

/// The sweeps without noise that end a run.
const QUENCH_SWEEPS: usize = 3;

/// The number of tabulated Gumbel variates: a power of two that stays in the first-level cache.
const NOISE_TABLE: usize = 4096;

/// A sweep over a huge graph looks at the clock after this many vertices.
const VERTICES_BETWEEN_CHECKS: usize = 4096;

pub(crate) struct Annealer<'a> {
    graph: &'a Graph,
    best: Orientation<'a>,
    /// The length of the next run.
    sweeps: usize,
    rng: Pcg64Mcg,
    gumbel: Box<[f32; NOISE_TABLE]>,
}

impl<'a> Annealer<'a> {
    pub(crate) fn new(graph: &'a Graph, start: &Labeling, seed: u64) -> Self {
        let quantile = |i: usize| -(-((i as f32 + 0.5) / NOISE_TABLE as f32).ln()).ln();
        let gumbel = Box::new(std::array::from_fn(quantile));
        Self {
            graph,
            best: Orientation::new(graph, start),
            sweeps: FIRST_SWEEPS,
            rng: Pcg64Mcg::seed_from_u64(seed),
            gumbel,
        }
    }

    /// The first few runs, which solve nearly all small graphs. A large graph gets fewer, down to one.
    pub(crate) fn warm_up(&mut self, stop: Stop) -> Labeling {
        let mut best = self.run(stop);
        for _ in 1..WARM_UP_RUNS {
            if self.sweeps * self.graph.num_edges() <= WARM_UP_EDGE_VISITS {
                best = self.run(stop);
            }
        }
        best
    }

    /// Cools once, and returns the best labeling of all runs so far.
    pub(crate) fn run(&mut self, stop: Stop) -> Labeling {
        let sweeps = self.sweeps;
        self.sweeps = (2 * sweeps).min(MAX_SWEEPS).min(MAX_SWEEPS_PER_VERTEX * self.graph.num_vertices());
        self.cool(self.best.clone(), HOT, sweeps, stop)
    }

    /// Quenches a labeling, and also cools it briefly from a temperature at which it keeps only its outline. Returns the
    /// best of all runs so far.
    pub(crate) fn polish(&mut self, start: &Labeling, stop: Stop) -> Labeling {
        let start = Orientation::new(self.graph, start);
        self.quench(start.clone(), stop);
        self.cool(start, WARM, POLISH_SWEEPS.min(self.sweeps), stop)
    }

    fn cool(&mut self, mut current: Orientation<'a>, first: f64, sweeps: usize, stop: Stop) -> Labeling {
        let unit = self.typical_class_size();
        for sweep in 0..sweeps {
            let temperature = unit * first * (COLD / first).powf((sweep + 1) as f64 / sweeps as f64);
            if !self.sweep(&mut current, temperature as f32, stop) {
                break;
            }
            if current.cost() < self.best.cost() {
                self.best.clone_from(&current);
            }
        }
        self.quench(current, stop);
        self.best.labeling()
    }

    /// Ends a run without noise, and unites it with the best.
    fn quench(&mut self, mut current: Orientation<'a>, stop: Stop) {
        for _ in 0..QUENCH_SWEEPS {
            self.sweep(&mut current, 0.0, stop);
        }
        let mut united = self.best.clone();
        united.adopt_better_regions(&current);
        current.adopt_better_regions(&self.best);
        self.best = if current.cost() <= united.cost() { current } else { united };
    }

    /// The size of the class of equal gains that a vertex with a positive gain finds itself in, on average.
    fn typical_class_size(&self) -> f64 {
        let count = |gain| self.best.count_with_gain_at_least(gain) as f64;
        let squares: f64 = (1..=self.graph.max_degree()).map(|gain| (count(gain) - count(gain + 1)).powi(2)).sum();
        squares / count(1).max(1.0)
    }

    /// Returns whether the sweep was completed.
    fn sweep(&mut self, orientation: &mut Orientation, temperature: f32, stop: Stop) -> bool {
        for v in self.graph.vertices() {
            if v % VERTICES_BETWEEN_CHECKS == 0 && stop() {
                return false;
            }
            let shuffle = self.rng.random();
            let noise = || -temperature * self.gumbel[self.rng.next_u32() as usize % NOISE_TABLE];
            orientation.redeal(v, shuffle, noise);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{NEVER, grid, optimum, random_graph, shuffled};

    fn annealed(graph: &Graph, runs: usize) -> u64 {
        let mut annealer = Annealer::new(graph, &Labeling::from_prefix(graph, []), 0);
        (0..runs).map(|_| annealer.run(NEVER).value()).min().unwrap()
    }

    #[test]
    fn small_graphs_are_solved() {
        for seed in 0..100 {
            let graph = random_graph(seed, 12);
            assert_eq!(annealed(&graph, 10), optimum(&graph), "seed {seed}");
        }
    }

    #[test]
    fn polishing_never_loses_the_labeling_that_it_is_given() {
        let graph = facetcut_graph::generate::random_edges(200, 800, 1).unwrap();
        let poor = Labeling::from_prefix(&graph, []);
        let good = Annealer::new(&graph, &poor, 0).warm_up(NEVER);
        for seed in 0..10 {
            assert!(Annealer::new(&graph, &poor, seed).polish(&good, NEVER).value() <= good.value(), "seed {seed}");
        }
    }

    #[test]
    fn the_largest_grid_of_the_papers_first_table_is_solved() {
        assert_eq!(annealed(&shuffled(&grid(12, 12), 1), 12), 9016);
    }
}
