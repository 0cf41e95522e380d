//! Branch-and-bound on a linear relaxation that follows the edges, for sparse graphs with labels or weights.
//!
//! The assignment bound lets each end of an edge count on a neighbour that goes elsewhere. This relaxation makes the two
//! ends agree. Without labels that gains little. On molecules it closes most of the gap, which pays for nodes that take a
//! thousand times as long.

mod branching;
mod dual_bound;
mod primal_dual;
mod program;
mod rounding;

use crate::certificate::ProofWriter;
use crate::pair::{Pair, Side};
use crate::run::Run;
use branching::Split;
use dual_bound::{DualBound, SCALE};
use program::Program;

/// The graphs for which it pays have at most this degree, and this many edges for each vertex that has any.
const MAX_DEGREE: usize = 8;
const MAX_DENSITY: f64 = 1.3;
/// The most pairs of edges. Each gives up to two links.
const MAX_EDGE_PAIRS: usize = 50_000;
/// The search gives up once its open nodes hold this many links, which take about 50 bytes each.
const MAX_OPEN_LINKS: usize = 1_000_000;

/// The iterations of one round. The round's bound, rounding and reduction cost as much as a few more.
const ITERATIONS: usize = 30;
const OTHER_WORK: usize = 10;
/// A node is split after this many rounds, and the root after that many.
const ROUNDS_AT_NODE: usize = 6;
const ROUNDS_AT_ROOT: usize = 20;
/// It is split sooner if its primal value reaches the target, and a round gains less than this share of what it lacks.
const MIN_PROGRESS: f32 = 0.3;
/// The search gives up on a node that it can neither close nor split in this many rounds.
const MAX_ROUNDS: usize = 200;

/// Whether the relaxation is worth its time on this pair.
pub(crate) fn suits(pair: &Pair) -> bool {
    let is_sparse = |Side { graph, .. }: &Side| {
        let in_use = graph.vertices().filter(|&v| graph.degree(v) > 0).count();
        graph.max_degree() <= MAX_DEGREE && graph.num_edges() as f64 <= MAX_DENSITY * in_use as f64
    };
    let mut edges = [&pair.g, &pair.h].into_iter().flat_map(|side| side.kinds.iter().zip(&side.weights));
    let has_unlike_edges = edges.next().is_some_and(|first| edges.any(|edge| edge != first));
    has_unlike_edges
        && is_sparse(&pair.g)
        && is_sparse(&pair.h)
        && pair.g.kinds.len() * pair.h.kinds.len() <= MAX_EDGE_PAIRS
}

struct Node {
    program: Program,
    /// [`SCALE`] times a bound on those of its mappings that reach the target.
    bound: i64,
    /// The rounds since it was made or last split.
    rounds: usize,
    last_value: i64,
}

impl Node {
    fn new(program: Program, bound: i64) -> Self {
        Self { program, bound, rounds: 0, last_value: bound }
    }
}

/// A depth-first search that can be paused and resumed.
pub(crate) struct RelaxationTree<'a> {
    pair: &'a Pair,
    /// The last node is being searched.
    open: Vec<Node>,
    is_at_root: bool,
}

impl<'a> RelaxationTree<'a> {
    pub(crate) fn new(pair: &'a Pair) -> Self {
        Self { pair, open: vec![Node::new(Program::new(pair), i64::MAX)], is_at_root: true }
    }

    /// Works on the deepest node for one round. Returns the links visited, or `None` if it cannot go on.
    pub(crate) fn advance(&mut self, run: &mut Run) -> Option<u64> {
        let open_links: usize = self.open.iter().map(|node| node.program.links.len()).sum();
        let node = self.open.last_mut().filter(|node| node.rounds < MAX_ROUNDS && open_links <= MAX_OPEN_LINKS)?;
        let work = (node.program.links.len() + self.pair.size()) * (ITERATIONS + OTHER_WORK);
        let scale = self.pair.mean_gain() as f32;
        primal_dual::iterate(&mut node.program, scale, ITERATIONS);
        run.offer(rounding::round(self.pair, &node.program), "rounding");

        let (dual, target) = (DualBound::new(&node.program, scale), run.to_beat() + 1);
        if let Some(proof) = &mut run.proof {
            write_bound(proof, self.pair, &node.program, &dual, target);
        }
        let (slack, progress) = (dual.value - SCALE * target as i64, node.last_value - dual.value.max(0));
        (node.bound, node.last_value, node.rounds) = (node.bound.min(dual.value), dual.value, node.rounds + 1);
        if node.bound < SCALE * target as i64 {
            self.open.pop();
        } else {
            let has_stalled = node.program.value() > target as f32 && (progress as f32) < MIN_PROGRESS * slack as f32;
            node.program = node.program.restricted(|number| dual.reduced_costs[number] <= slack);
            if (has_stalled || node.rounds >= if self.is_at_root { ROUNDS_AT_ROOT } else { ROUNDS_AT_NODE })
                && let Some(split) = branching::choose(&node.program)
            {
                self.split(&split, run.proof.as_mut());
            }
        }
        let open_bound = self.open.iter().map(|node| node.bound / SCALE).max().unwrap_or(0);
        run.tighten((open_bound as usize).max(target - 1));
        Some(work as u64)
    }

    fn split(&mut self, Split { line, matches }: &Split, proof: Option<&mut ProofWriter>) {
        let Node { program, bound, .. } = self.open.pop().expect("a node is open");
        if let Some(proof) = proof {
            let (role, vertex) = (line / self.pair.size(), line % self.pair.size());
            let partners = matches.iter().map(|&number| <[usize; 2]>::from(program.vertices(number))[1 - role]);
            proof.split(self.pair, role, vertex, partners.collect());
        }
        let is_chosen = |number: usize| matches.binary_search(&number).is_ok();
        let mut taking =
            program.restricted(|number| is_chosen(number) || !program.matches[number].lines.contains(&(*line as u32)));
        taking.is_required[*line] = true;
        self.open.push(Node::new(program.restricted(|number| !is_chosen(number)), bound));
        self.open.push(Node::new(taking, bound));
        self.is_at_root = false;
    }
}

/// Lists the prices of H, and then a multiplier for each edge at each match. A star row that is gone has 0.
fn write_bound(proof: &mut ProofWriter, pair: &Pair, program: &Program, dual: &DualBound, target: usize) {
    let mut numbers = dual.prices[pair.size()..].to_vec();
    let mut starts = Vec::with_capacity(program.matches.len());
    for number in 0..program.matches.len() {
        let (i, k) = program.vertices(number);
        starts.push(numbers.len());
        numbers.resize(numbers.len() + pair.g.graph.degree(i) + pair.h.graph.degree(k), 0);
    }
    for (star, &multiplier) in program.stars.iter().zip(&dual.multipliers) {
        numbers[starts[star.owner as usize] + star.rank as usize] = multiplier;
    }
    proof.bound(pair, target, &numbers);
}

#[cfg(test)]
mod tests {
    use facetcut_study::Settings;

    use super::*;
    use crate::testing::{optimum, random_weighted_pair};

    #[test]
    fn on_its_own_it_finds_the_optimum_and_its_bound_holds_after_every_round() {
        let (settings, mut trees_with_splits) = (Settings::default(), 0);
        for seed in 0..400 {
            let pair = random_weighted_pair(seed, 7);
            let (optimum, mut tree) = (optimum(&pair), RelaxationTree::new(&pair));
            let mut run = Run::new(&pair, &settings, pair.g.total_weight());
            while run.end().is_none() {
                assert!(tree.advance(&mut run).is_some(), "seed {seed}");
                assert!(run.bound() >= optimum, "seed {seed}");
            }
            assert_eq!(run.best().value, optimum, "seed {seed}");
            trees_with_splits += usize::from(!tree.is_at_root);
        }
        assert!(trees_with_splits > 20, "{trees_with_splits}");
    }
}
