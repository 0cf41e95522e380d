//! The assignment-bound search, in passes.
//!
//! A depth-first search that is stopped has proved next to nothing. So a pass first asks for a mapping as good as the
//! bound, and lowers the bound when there is none. Each edge less multiplies the work, which makes these passes cheap
//! beside the last, which asks only to beat the best mapping.
//!
//! Mapping the sparser graph into the denser is usually far better, but with similar edge counts either way can win by
//! a factor of ten or more. Both run in each pass: evenly at first, and then mostly the one that has been winning.
//!
//! Between its slices of nodes, `auto` gives time to annealing and to the tree of the linear relaxation.

mod branching;
mod lanes;
mod matching;
mod orbits;
mod parallel;
mod profits;
mod tree;

use facetcut_engine::{Event, Status};

use crate::pair::{Pair, Side};
use crate::relaxation::Schedule;
use crate::run::Run;
use orbits::Orbits;
use parallel::ParallelTree;
use tree::{LaneTree, Tree};

/// The most vertices, after padding, and the most weight in the graph that is mapped. Without weights that counts edges.
pub(crate) const MAX_VERTICES: usize = 32 * lanes::BLOCK;
pub(crate) const MAX_WEIGHT: usize = matching::MAX_PRICE as usize / 2;
/// Each layer of edges takes up to 33 kB in each tree.
const MAX_LAYERS: usize = 512;

/// A slice of nodes covers about this many cells of their tables, which takes a millisecond or so.
const CELLS_PER_SLICE: u64 = 1 << 20;
const MAX_SLICE: u64 = 1024;
/// Threads start anew for each slice, so each of them gets this many times the nodes.
const SLICES_PER_THREAD: u64 = 4;
/// The two directions alternate for this many slices of a pass. Then the trailing one gets one slice in so many.
const EVEN_SLICES: u64 = 128;
const TRAILING_EVERY: u64 = 16;
/// If a pass takes less than this many times the work of the one before, targets are lowered in larger steps.
const MIN_GROWTH: u64 = 2;
/// Between slices `auto` anneals one move for this many cells, times the gap. That is a tenth of the time on the
/// paper's pairs, and most of it where a proof is out of reach.
const CELLS_PER_MOVE: u64 = 1000;
/// Beside the relaxation the slices are shorter, since most molecules take either a few nodes or a few rounds.
const MAX_SLICE_BESIDE_RELAXATION: u64 = 128;

/// What a search does between its slices.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Between {
    Nothing,
    /// Annealing, and the tree of the linear relaxation if that suits the pair.
    OtherMethods,
}

/// Whether the search can take the pair, in one direction at least.
pub(crate) fn fits(pair: &Pair) -> bool {
    let has_direction = fits_lanes(&pair.g, &pair.h) || fits_lanes(&pair.h, &pair.g);
    pair.size() <= MAX_VERTICES && has_direction && profits::layers(pair).len() <= MAX_LAYERS
}

/// Whether the profits and the weighted degrees of this direction fit 16 bits.
fn fits_lanes(source: &Side, target: &Side) -> bool {
    let heaviest = source.weights.iter().max().map_or(0, |&weight| weight as usize);
    source.total_weight() <= MAX_WEIGHT && heaviest * target.graph.max_degree() <= i16::MAX as usize
}

/// Searches until the run is over or meets its node limit. The pair must [fit](fits).
pub(crate) fn search(run: &mut Run, between: Between) -> Status {
    if let Some(status) = run.end() {
        return status;
    }
    let (forward, backward) = (run.pair, run.pair.reversed());
    let threads = if run.proof.is_some() { 1 } else { run.settings.threads.max(1) };
    let [in_g, in_h] = [&forward.g, &forward.h].map(Orbits::new);
    let mut directions = Vec::new();
    for (pair, orbits) in [(forward, [in_g.clone(), in_h.clone()]), (&backward, [in_h, in_g])] {
        if fits_lanes(&pair.g, &pair.h) {
            directions.push(Direction { pair, tree: new_tree(pair, orbits, threads) });
        }
    }
    let mut search =
        TwoWaySearch { directions, leader: 0, threads: threads as u64, between, relaxation: Schedule::new(run) };

    let (mut step, mut last_work) = (1, 0);
    loop {
        // A pass is worth its time only if two more steps would follow it.
        step = step.min((run.bound() - run.to_beat()) / 3);
        let target = if step == 0 { run.to_beat() + 1 } else { run.bound() + 1 - step };
        let start = run.tracker.outcome.nodes;
        if let Err(status) = search.pass(run, target) {
            return status;
        }
        let work = run.tracker.outcome.nodes - start;
        step = if work < MIN_GROWTH * last_work { step + 1 + step / 2 } else { step.div_ceil(2) };
        last_work = work;
    }
}

fn new_tree(pair: &Pair, orbits: [Orbits; 2], threads: usize) -> Box<dyn Tree + '_> {
    let of_width = match pair.size().div_ceil(lanes::BLOCK) {
        ..=2 => tree_of_width::<2>,
        3 => tree_of_width::<3>,
        4 => tree_of_width::<4>,
        5..=6 => tree_of_width::<6>,
        7..=8 => tree_of_width::<8>,
        9..=16 => tree_of_width::<16>,
        _ => tree_of_width::<32>,
    };
    of_width(pair, orbits, threads)
}

fn tree_of_width<const B: usize>(pair: &Pair, orbits: [Orbits; 2], threads: usize) -> Box<dyn Tree + '_> {
    if threads == 1 {
        return Box::new(LaneTree::<B>::new(pair, orbits));
    }
    Box::new(ParallelTree::new((0..threads).map(|_| LaneTree::<B>::new(pair, orbits.clone())).collect()))
}

/// The search that maps the graph G of this pair.
struct Direction<'a> {
    pair: &'a Pair,
    tree: Box<dyn Tree + 'a>,
}

/// The searches from G into H and from H into G, as far as they fit.
struct TwoWaySearch<'a, 'p> {
    directions: Vec<Direction<'a>>,
    /// The direction that finished the last pass.
    leader: usize,
    threads: u64,
    between: Between,
    relaxation: Schedule<'p>,
}

impl<'p> TwoWaySearch<'_, 'p> {
    /// Finds the optimum if it reaches `target`, and otherwise lowers the bound below that. Fails once the run is over.
    fn pass(&mut self, run: &mut Run<'p>, target: usize) -> Result<(), Status> {
        let cells = (run.pair.size() as u64).pow(2);
        let is_beside_relaxation = self.between == Between::OtherMethods && self.relaxation.is_on_molecules();
        let max_slice = if is_beside_relaxation { MAX_SLICE_BESIDE_RELAXATION } else { MAX_SLICE };
        let base_nodes = (CELLS_PER_SLICE / cells).min(max_slice);
        let slice_nodes = base_nodes * if self.threads > 1 { SLICES_PER_THREAD * self.threads } else { 1 };
        for Direction { pair, tree } in &mut self.directions {
            tree.restart(target);
            if let Some(proof) = &mut run.proof {
                proof.start(pair, target);
            }
        }
        for slice in 1.. {
            let nodes_left = run.tracker.nodes_left();
            if let Some(status) = run.end().or((nodes_left == 0).then_some(Status::NodeLimit)) {
                return Err(status);
            }
            let period = if slice * slice_nodes <= EVEN_SLICES * base_nodes { 2 } else { TRAILING_EVERY };
            let turn = (self.leader + usize::from(slice % period == 0)) % self.directions.len();
            let Direction { pair, tree } = &mut self.directions[turn];

            let done = tree.advance(slice_nodes.min(nodes_left), run.best().value, run.proof.as_mut());
            run.tracker.outcome.nodes += done.nodes;
            if let Some(mapping) = done.found {
                run.offer(if pair.swapped == run.pair.swapped { mapping } else { mapping.inverse() }, "search");
            }
            run.tighten(tree.open_bound().max(target - 1));
            if tree.is_exhausted() {
                self.leader = turn;
                break;
            }
            if self.between == Between::OtherMethods {
                self.run_other_methods(run, done.nodes / self.threads);
            }
            run.tracker.report(Event::Node);
            if run.bound() < target {
                break;
            }
        }
        run.end().map_or(Ok(()), Err)
    }

    /// Gives them their share of the time that one thread took for these nodes.
    fn run_other_methods(&mut self, run: &mut Run<'p>, nodes: u64) {
        let (pair, rows) = (run.pair, run.pair.size() as u64);
        let gap_in_edges = (run.bound().saturating_sub(run.to_beat()) as f64 / pair.mean_gain()) as u64;
        run.anneal(nodes * rows * rows * gap_in_edges / CELLS_PER_MOVE);
        self.relaxation.catch_up(run, nodes * rows);
    }
}

#[cfg(test)]
mod tests;
