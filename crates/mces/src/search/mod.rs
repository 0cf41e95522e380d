//! The assignment-bound search, in passes.
//!
//! A depth-first search that is stopped has proved next to nothing. So a pass first asks for a mapping as good as the
//! bound, and lowers the bound when there is none. Each edge less multiplies the work, which makes these passes cheap
//! beside the last, which asks only to beat the best mapping.
//!
//! Mapping the sparser graph into the denser is usually far better, but with similar edge counts either way can win by
//! a factor of ten or more. Both run in each pass: evenly at first, and then mostly the one that has been winning.

mod crew;
mod lanes;
mod matching;
mod orbits;
mod profits;
mod tree;

use facetcut_engine::{Event, Status};

use crate::pair::Pair;
use crate::run::Run;
use crew::Crew;
use orbits::Orbits;
use tree::{LaneTree, Tree};

/// The most vertices, after padding, and the most edges in the sparser graph.
pub(crate) const MAX_VERTICES: usize = 32 * lanes::BLOCK;
pub(crate) const MAX_EDGES: usize = matching::MAX_PRICE as usize / 2;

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

/// What else a search does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Between {
    Nothing,
    Anneal,
}

/// Whether the search can take the pair.
pub(crate) fn fits(pair: &Pair) -> bool {
    pair.size() <= MAX_VERTICES && pair.g.graph.num_edges() <= MAX_EDGES
}

/// Searches until the best mapping is proved optimal or a limit is reached. The pair must [fit](fits).
pub(crate) fn search(run: &mut Run, between: Between) -> Status {
    if let Some(status) = run.end() {
        return status;
    }
    let (pair, reversed) = (run.pair, run.pair.reversed());
    let [in_g, in_h] = [&pair.g, &pair.h].map(Orbits::new);
    let threads = run.settings.threads.max(1);
    let mut trees = vec![new_tree(pair, [in_g.clone(), in_h.clone()], threads)];
    trees.extend(fits(&reversed).then(|| new_tree(&reversed, [in_h, in_g], threads)));
    let mut race = Race { trees, leader: 0, between };

    let (mut step, mut last_work) = (1, 0);
    loop {
        // A pass is worth its time only if two more steps would follow it.
        step = step.min((run.bound() - run.best().value) / 3);
        let target = if step == 0 { run.best().value + 1 } else { run.bound() + 1 - step };
        let start = run.nodes;
        if let Err(status) = race.pass(run, target) {
            return status;
        }
        let work = run.nodes - start;
        step = if work < MIN_GROWTH * last_work { step + 1 + step / 2 } else { step.div_ceil(2) };
        last_work = work;
    }
}

fn new_tree(pair: &Pair, orbits: [Orbits; 2], threads: usize) -> Box<dyn Tree + '_> {
    let of_width = match pair.size().div_ceil(lanes::BLOCK) {
        ..=2 => tree_of_width::<2>,
        3..=4 => tree_of_width::<4>,
        5..=8 => tree_of_width::<8>,
        9..=16 => tree_of_width::<16>,
        _ => tree_of_width::<32>,
    };
    of_width(pair, orbits, threads)
}

fn tree_of_width<const B: usize>(pair: &Pair, orbits: [Orbits; 2], threads: usize) -> Box<dyn Tree + '_> {
    if threads == 1 {
        return Box::new(LaneTree::<B>::new(pair, orbits));
    }
    Box::new(Crew::new((0..threads).map(|_| LaneTree::<B>::new(pair, orbits.clone())).collect()))
}

/// The search from G into H and, if it fits, the one from H into G.
struct Race<'a> {
    trees: Vec<Box<dyn Tree + 'a>>,
    leader: usize,
    between: Between,
}

impl Race<'_> {
    /// Finds the optimum if it reaches `target`, and otherwise lowers the bound below that. Fails once the run is over.
    fn pass(&mut self, run: &mut Run, target: usize) -> Result<(), Status> {
        let cells = (run.pair.size() as u64).pow(2);
        let threads = run.settings.threads.max(1) as u64;
        let base_nodes = (CELLS_PER_SLICE / cells).min(MAX_SLICE);
        let slice_nodes = base_nodes * if threads > 1 { SLICES_PER_THREAD * threads } else { 1 };
        self.trees.iter_mut().for_each(|tree| tree.restart(target));
        for slice in 1.. {
            let nodes_left = run.settings.budget.node_limit().unwrap_or(u64::MAX).saturating_sub(run.nodes);
            if let Some(status) = run.end().or((nodes_left == 0).then_some(Status::NodeLimit)) {
                return Err(status);
            }
            let is_trailing =
                slice % if slice * slice_nodes <= EVEN_SLICES * base_nodes { 2 } else { TRAILING_EVERY } == 0;
            let turn = (self.leader + usize::from(is_trailing)) % self.trees.len();
            let tree = &mut self.trees[turn];

            let (nodes, found) = tree.advance(slice_nodes.min(nodes_left), run.best().value);
            run.nodes += nodes;
            if let Some(mapping) = found {
                run.offer(if turn == 0 { mapping } else { mapping.inverse() }, "search");
            }
            run.tighten(tree.open_bound().max(target - 1));
            if tree.is_exhausted() {
                self.leader = turn;
                break;
            }
            if self.between == Between::Anneal {
                run.anneal(nodes / threads * cells * (run.bound() - run.best().value) as u64 / CELLS_PER_MOVE);
            }
            run.report(Event::Node);
        }
        run.end().map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests;
