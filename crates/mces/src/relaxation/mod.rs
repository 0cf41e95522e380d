//! Branch-and-bound on a linear relaxation that follows the edges.
//!
//! The assignment bound lets each end of an edge count on a neighbour that goes elsewhere. This relaxation makes the two
//! ends agree. Where all vertices look alike that gains little. Where labels, weights or degrees tell them apart it gains
//! many edges, which pays for nodes that take a thousand times as long.
//!
//! A wide gap is closed from above by *probes*. Each searches a copy of the root for the mappings that gain nearly as much
//! as the bound, so a run that is stopped has a useful one.

mod branching;
mod dual_bound;
mod primal_dual;
mod program;
mod rounding;
mod schedule;

use crate::certificate::ProofWriter;
use crate::pair::{Pair, Side};
use crate::run::Run;
use branching::Split;
use dual_bound::{DualBound, SCALE};
use primal_dual::Effort;
use program::{BLOCK, FILLER, Program};
pub(crate) use schedule::Schedule;

/// A graph like a molecule has at most this degree, and this many edges for each vertex that has any.
const MAX_DEGREE: usize = 8;
const MAX_DENSITY: f64 = 1.3;
/// The tree gives up once its open nodes hold this many times the root's links, and at least that many.
const MAX_OPEN_ROOTS: usize = 10;
const MAX_OPEN_LINKS: usize = 1_000_000;
const BYTES_PER_LINK: usize = 50;

/// On molecules the relaxation is nearly tight, so an accurate point often closes a node. Elsewhere a split gains more.
const ROUND_ON_MOLECULES: Effort = Effort { iterations: 40, idle_margin: 0.3 };
const ROUND_WHERE_LOOSE: Effort = Effort { iterations: 20, idle_margin: 0.05 };
/// A round's bound, rounding and reduction cost as much as this many iterations.
const OTHER_WORK: usize = 10;
/// A node is split after this many rounds, and the root after that many.
const ROUNDS_AT_NODE: usize = 6;
const ROUNDS_AT_ROOT: usize = 20;
/// It is split sooner if its primal value reaches the target, and a round gains less than this share of what it lacks.
const MIN_PROGRESS: f32 = 0.3;
/// Where the relaxation is loose, a node is also split once its primal value passes the target by this many edges.
const HOPELESS_EXCESS: f32 = 0.5;
/// There only a node with so few matches for each vertex is rounded, since annealing does better on the others.
const MATCHES_TO_ROUND: usize = 4;
/// The tree gives up on a node that it can neither close nor split in this many rounds.
const MAX_ROUNDS: usize = 200;
/// A bound that leaves a node open is used only if it removes one match in so many, since it must be written and applied.
const MIN_REMOVED: usize = 16;

/// Each edge less about doubles a probe's work. So they are this many edges apart, and the last is further from the best
/// mapping, which keeps them cheap beside the proof.
const PROBE_STEP: f64 = 2.0;
const LAST_STEP: f64 = 3.0;

/// Whether the graphs are mostly chains and rings, with edges that differ. The relaxation is then nearly tight.
fn is_like_molecules(pair: &Pair) -> bool {
    let is_sparse = |Side { graph, .. }: &Side| {
        let in_use = graph.vertices().filter(|&v| graph.degree(v) > 0).count();
        graph.max_degree() <= MAX_DEGREE && graph.num_edges() as f64 <= MAX_DENSITY * in_use as f64
    };
    let mut edges = [&pair.g, &pair.h].into_iter().flat_map(|side| side.kinds.iter().zip(&side.weights));
    let has_unlike_edges = edges.next().is_some_and(|first| edges.any(|edge| edge != first));
    has_unlike_edges && is_sparse(&pair.g) && is_sparse(&pair.h)
}

fn fits_memory(links: usize, run: &Run) -> bool {
    run.settings.budget.memory_limit_bytes().is_none_or(|limit| links * BYTES_PER_LINK <= limit)
}

struct Node {
    program: Program,
    /// It holds only the mappings that gain at least this much.
    least_gain: usize,
    /// [`SCALE`] times a bound on those of its mappings that reach the target.
    bound: i64,
    /// The rounds since it was made or last split.
    rounds: usize,
    last_value: i64,
}

impl Node {
    fn new(program: Program, least_gain: usize, bound: i64) -> Self {
        Self { program, least_gain, bound, rounds: 0, last_value: bound }
    }

    /// Takes a round's dual bound, and removes the matches that it prices out. Returns whether the node is closed.
    ///
    /// A bound that `is_reported` to the run is used whenever it is better.
    fn apply(&mut self, dual: &DualBound, is_reported: bool, run: &mut Run) -> bool {
        let least_wanted = run.to_beat() + 1;
        let needed = SCALE * self.least_gain.max(least_wanted) as i64;
        let is_kept = |number: usize| dual.reduced_costs[number] <= dual.value - needed;
        let removed = (0..self.program.matches.len()).filter(|&number| !is_kept(number)).count();
        let is_closed = self.bound.min(dual.value) < needed;
        let is_better = is_reported && dual.value / SCALE < self.bound / SCALE;
        if is_closed || is_better || removed * MIN_REMOVED > self.program.matches.len() {
            if let Some(proof) = &mut run.proof {
                write_bound(proof, run.pair, &self.program, dual, least_wanted);
            }
            self.bound = self.bound.min(dual.value);
            if !is_closed && removed > 0 {
                self.program = self.program.restricted(is_kept);
            }
        }
        is_closed
    }
}

/// A depth-first search that can be paused and resumed.
struct RelaxationTree<'a> {
    pair: &'a Pair,
    is_like_molecules: bool,
    /// The last node is being searched.
    open: Vec<Node>,
    max_open_links: usize,
    /// Whether the first node is still to be solved.
    is_at_root: bool,
    /// Whether the first node has never been split but by probes.
    is_root_whole: bool,
}

impl<'a> RelaxationTree<'a> {
    fn new(pair: &'a Pair) -> Self {
        let root = Program::new(pair);
        Self {
            pair,
            is_like_molecules: is_like_molecules(pair),
            max_open_links: MAX_OPEN_LINKS.max(MAX_OPEN_ROOTS * root.links.len()),
            open: vec![Node::new(root, 0, i64::MAX)],
            is_at_root: true,
            is_root_whole: true,
        }
    }

    /// The bound on the mappings that the run still wants.
    fn bound(&self) -> usize {
        self.open.iter().map(|node| node.bound / SCALE).max().unwrap_or(0) as usize
    }

    /// Works on the deepest node for one round. Returns the links visited, or `None` if it cannot go on.
    fn advance(&mut self, run: &mut Run) -> Option<u64> {
        let open_links: usize = self.open.iter().map(|node| node.program.links.len()).sum();
        if open_links > self.max_open_links || !fits_memory(open_links, run) {
            return None;
        }
        if !self.is_at_root {
            self.probe(run);
        }
        let mut node = self.open.pop_if(|node| node.rounds < MAX_ROUNDS)?;
        let effort = if self.is_like_molecules { ROUND_ON_MOLECULES } else { ROUND_WHERE_LOOSE };
        let work = (node.program.links.len() + self.pair.size()) * (effort.iterations + OTHER_WORK);
        let scale = self.pair.mean_gain() as f32;
        primal_dual::iterate(&mut node.program, scale, effort);
        if self.is_like_molecules {
            run.offer(rounding::round(self.pair, &node.program), "rounding");
        }

        let dual = DualBound::new(&node.program, scale);
        node.rounds += 1;
        let has_stalled = self.has_stalled(&node, &dual, node.least_gain.max(run.to_beat() + 1));
        node.last_value = dual.value;
        if !node.apply(&dual, self.open.len() <= 1, run) {
            self.open.push(node);
            if has_stalled {
                self.is_at_root = false;
                self.branch(run);
            }
        }
        run.tighten(self.bound().max(run.to_beat()));
        Some(work as u64)
    }

    /// Whether further rounds are unlikely to close the node, after one that has ended with this bound.
    fn has_stalled(&self, node: &Node, dual: &DualBound, target: usize) -> bool {
        let (edge, excess) = (self.pair.mean_gain() as f32, node.program.value() - target as f32);
        let progress = (node.last_value - dual.value.max(0)) as f32 / SCALE as f32;
        let is_slow = excess > 0.0 && progress < MIN_PROGRESS * (dual.value as f32 / SCALE as f32 - target as f32);
        let ends_early = match (self.is_like_molecules, self.is_at_root) {
            (true, _) => is_slow,
            (false, true) => false,
            (false, false) => is_slow || excess > HOPELESS_EXCESS * edge,
        };
        ends_early || node.rounds >= if self.is_at_root { ROUNDS_AT_ROOT } else { ROUNDS_AT_NODE }
    }

    /// Divides the deepest node, unless its point is integral.
    fn branch(&mut self, run: &mut Run) {
        if self.probe(run) {
            return;
        }
        let program = &self.open.last().expect("a node is open").program;
        let split =
            if self.is_like_molecules { branching::halves(program) } else { branching::heaviest_match(program) };
        if !self.is_like_molecules && (split.is_none() || program.matches.len() < MATCHES_TO_ROUND * self.pair.size()) {
            run.offer(rounding::round(self.pair, program), "rounding");
        }
        if let Some(split) = split {
            self.split(&split, run.proof.as_mut());
        }
    }

    /// Starts a probe if the root is whole and the only open node, and the gap is wide enough. Returns whether it did.
    fn probe(&mut self, run: &mut Run) -> bool {
        let edges = |count: f64| (count * self.pair.mean_gain()) as usize;
        let (last, bound) = (run.to_beat() + 1 + edges(LAST_STEP), self.bound().min(run.bound()));
        if !self.is_root_whole || self.open.len() != 1 || last > bound {
            return false;
        }
        let least_gain = bound - (bound - last) % edges(PROBE_STEP);
        if let Some(proof) = &mut run.proof {
            proof.probe(least_gain);
        }
        let root = &mut self.open[0];
        let probe = Node::new(root.program.clone(), least_gain, root.bound);
        root.bound = SCALE * least_gain as i64 - 1;
        self.open.push(probe);
        true
    }

    fn split(&mut self, Split { line, matches }: &Split, proof: Option<&mut ProofWriter>) {
        let Node { program, least_gain, bound, .. } = self.open.pop().expect("a node is open");
        if let Some(proof) = proof {
            let (role, vertex) = (line / self.pair.size(), line % self.pair.size());
            let partners = matches.iter().map(|&number| <[usize; 2]>::from(program.vertices(number))[1 - role]);
            proof.split(self.pair, role, vertex, partners.collect());
        }
        let is_chosen = |number: usize| matches.binary_search(&number).is_ok();
        let mut taking =
            program.restricted(|number| is_chosen(number) || !program.matches[number].lines.contains(&(*line as u32)));
        taking.is_required[*line] = true;
        self.open.push(Node::new(program.restricted(|number| !is_chosen(number)), least_gain, bound));
        self.open.push(Node::new(taking, least_gain, bound));
        self.is_root_whole &= least_gain > 0;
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
    for (block, multipliers) in program.blocks.iter().zip(dual.multipliers.chunks(BLOCK)) {
        for (&rank, &multiplier) in block.ranks.iter().zip(multipliers).filter(|&(&rank, _)| rank != FILLER) {
            numbers[starts[block.owner as usize] + usize::from(rank)] = multiplier;
        }
    }
    proof.bound(pair, target, &numbers);
}

/// Ends a run by this tree alone, and calls `inspect` after every round.
#[cfg(test)]
pub(crate) fn solve_alone(run: &mut Run, mut inspect: impl FnMut(&Run)) -> facetcut_engine::Status {
    let mut tree = RelaxationTree::new(run.pair);
    loop {
        if let Some(status) = run.end() {
            return status;
        }
        tree.advance(run).expect("the tree goes on");
        inspect(run);
    }
}

#[cfg(test)]
mod tests {
    use facetcut_study::Settings;

    use super::*;
    use crate::testing::{optimum, random_pair, random_weighted_pair};

    #[test]
    fn on_its_own_it_finds_the_optimum_and_its_bound_holds_after_every_round() {
        let (settings, mut long_runs) = (Settings::default(), 0);
        for seed in 0..500 {
            let pair = if seed < 400 { random_weighted_pair(seed, 7) } else { random_pair(seed, 7) };
            let (optimum, mut rounds) = (optimum(&pair), 0);
            let mut run = Run::new(&pair, &settings, pair.g.total_weight());
            solve_alone(&mut run, |run| {
                assert!(run.bound() >= optimum, "seed {seed}");
                rounds += 1;
            });
            assert_eq!(run.best().value, optimum, "seed {seed}");
            long_runs += usize::from(rounds > ROUNDS_AT_ROOT);
        }
        assert!(long_runs > 20, "{long_runs}");
    }
}
