//! Branch-and-bound on the linked levels, depth first, which goes on from their multipliers and cuts.
//!
//! Each node's multipliers prove its bound in integers, and fix the gains and counts that they price out. So the tree is
//! a proof as it stands.
//!
//! A first-order method ends in the middle of the optimal face, where every tie is fractional and branching on it gains
//! nothing. So the root's point is moved to the best labeling and let go again: it stays whole wherever that labeling is
//! as good as the relaxation. Among what is left, short trials of both children choose the split.
//!
//! A depth-first tree that is stopped has proved little more than its root. So a wide gap is narrowed by trees that each
//! aim at a somewhat better bound.

use std::panic::resume_unwind;

use rustc_hash::FxHashMap;

use super::phases::{CLOSABLE_GAP, Phases};
use crate::bounds::fixed::{round_up, to_float};
use crate::bounds::linked::{Decision, Families, LinkedLevels};

/// The iterations of a round at a node, and of a trial.
const NODE_ITERATIONS: usize = 200;
const TRIAL_ITERATIONS: usize = 100;

/// A node is split once a round changes its estimate by less than this share of its gap, or after so many rounds.
const STALL_SHARE: f64 = 0.1;
const MAX_ROUNDS: usize = 15;

/// And not while its bound lags behind its estimate by more than this many gaps.
const LAG_SHARE: f64 = 2.0;

/// In a tree that aims at a proof, a dive starts from the root, and from one in so many nodes.
const NODES_PER_DIVE: usize = 16;
const MAX_DIVE_STEPS: usize = 40;

/// A node that cannot be split gets more.
const MAX_LAST_ROUNDS: usize = 200;

/// A node tries this many splits that did best before, and as many new ones. The root tries more.
const TRIALS: usize = 3;
const ROOT_TRIALS: usize = 12;

/// A side that gains nothing still lets the other side's gain count.
const LEAST_GAIN: f64 = 0.05;

/// A new tree begins when a better labeling leaves only this share of the gap, since the splits were chosen for another.
const RESTART_SHARE: f64 = 0.4;

/// The first tree on a wide gap aims to close this share of it. Each further one takes a step that is longer by that
/// factor, if it has fewer than so many times the nodes of the one before.
const FIRST_AIM: f64 = 0.05;
const AIM_GROWTH: f64 = 1.5;
const NODE_GROWTH: usize = 3;

/// The copies of a node that exist besides the open ones.
const WORKING_COPIES: usize = 7;

/// A node with what is proved about it.
struct Node<'a> {
    linked: LinkedLevels<'a>,
    bound: u64,
}

/// The two children of a split after their trials, and what each seems to gain.
struct Trial<'a> {
    down: Decision,
    children: [LinkedLevels<'a>; 2],
    gains: [f64; 2],
}

impl Trial<'_> {
    fn score(&self) -> f64 {
        self.gains[0].max(LEAST_GAIN) * self.gains[1].max(LEAST_GAIN)
    }
}

/// Searches until the gap is closed, or the run must end.
pub(super) fn search<'a>(phases: &mut Phases<'_, 'a>, root: &LinkedLevels<'a>) {
    let (mut step, mut last_visited) = (FIRST_AIM * phases.record.gap() as f64, 1);
    while !phases.record.is_over() {
        let (bound, gap) = (phases.record.bound(), phases.record.gap() as f64);
        let is_wide = gap > CLOSABLE_GAP * bound as f64 && gap > AIM_GROWTH * step.ceil();
        let aim = if is_wide { bound + step.ceil() as u64 } else { u64::MAX };
        let restart_below = (RESTART_SHARE * gap) as u64 + bound + 1;
        let mut tree = Tree { phases, open: Vec::new(), scores: FxHashMap::default(), visited: 0, aim, restart_below };
        tree.search(root.clone());
        if tree.visited < NODE_GROWTH * last_visited {
            step *= AIM_GROWTH;
        }
        last_visited = tree.visited;
        // Otherwise a limit has ended the tree.
        if phases.record.best().value() >= restart_below && phases.record.bound() < aim {
            break;
        }
    }
}

struct Tree<'p, 'r, 'a> {
    phases: &'p mut Phases<'r, 'a>,
    /// The second children that wait, the deepest last.
    open: Vec<Node<'a>>,
    /// The score of each split's last trial.
    scores: FxHashMap<Decision, f64>,
    visited: usize,
    /// A node with this bound is a leaf, though a labeling may be worth more.
    aim: u64,
    /// A labeling worth less than this ends the tree.
    restart_below: u64,
}

impl<'a> Tree<'_, '_, 'a> {
    fn search(&mut self, root: LinkedLevels<'a>) {
        self.phases.record.write("tree");
        let (mut next, mut least_leaf) = (Some(Node { linked: root, bound: 0 }), u64::MAX);
        while let Some(mut node) = next {
            let trial = self.admit(&node).then(|| self.visit(&mut node)).flatten();
            next = match trial {
                Some(trial) => Some(self.split(trial, node.bound)),
                None => {
                    self.phases.record.write("leaf");
                    least_leaf = least_leaf.min(node.bound);
                    self.open.pop()
                }
            };
            let bound = self.open.iter().chain(&next).map(|node| node.bound).fold(least_leaf, u64::min);
            self.phases.record.prove(bound.min(self.cutoff()));
        }
    }

    fn cutoff(&self) -> u64 {
        self.phases.record.best().value().min(self.aim)
    }

    /// Whether there is still a reason to work on this node, and room for it. If so, it is counted.
    fn admit(&mut self, node: &Node) -> bool {
        self.is_open(node)
            && self.phases.admits((self.open.len() + WORKING_COPIES) * node.linked.own_bytes())
            && self.phases.record.count_node()
    }

    fn is_open(&self, node: &Node) -> bool {
        node.bound < self.cutoff() && self.phases.record.best().value() >= self.restart_below
    }

    /// Returns how to split the node, unless it is a leaf.
    fn visit(&mut self, node: &mut Node<'a>) -> Option<Trial<'a>> {
        self.solve(node, self.visited == 0, MAX_ROUNDS);
        if self.is_open(node) {
            self.phases.follow(&node.linked);
            self.phases.anneal_unless_exhausted();
            if self.visited.is_multiple_of(NODES_PER_DIVE) && self.aim == u64::MAX {
                self.dive(node.linked.clone());
            }
        }
        self.visited += 1;
        let candidates = node.linked.candidates();
        if candidates.is_empty() && self.is_open(node) {
            self.solve(node, false, MAX_LAST_ROUNDS);
        }
        self.is_open(node).then(|| self.best_trial(&node.linked, candidates)).flatten()
    }

    /// Looks for a better labeling by rounding the point step by step, for as long as its value allows one.
    fn dive(&mut self, mut linked: LinkedLevels<'a>) {
        let stop = self.phases.record.stop();
        let families = Families { on_levels: self.phases.families.on_levels.clone(), has_staggered_cycles: false };
        for _ in 0..MAX_DIVE_STEPS {
            if self.phases.record.is_over() || !linked.round_each_region() {
                break;
            }
            linked.renew_cuts(&families, &stop);
            linked.iterate(NODE_ITERATIONS, &stop);
            if linked.estimate() > self.cutoff() as f64 {
                break;
            }
        }
        self.phases.follow(&linked);
    }

    /// Returns the child that seems to gain less, and so may hold a better labeling. The other one waits.
    fn split(&mut self, Trial { down, children: [lower, upper], gains }: Trial<'a>, bound: u64) -> Node<'a> {
        let (decision, first, second) =
            if gains[0] <= gains[1] { (down, lower, upper) } else { (down.opposite(), upper, lower) };
        self.phases.record.write(format_args!("split {decision}"));
        self.open.push(Node { linked: second, bound });
        Node { linked: first, bound }
    }

    /// Raises the node's bound until it stalls, and fixes what its best multipliers allow.
    fn solve(&mut self, node: &mut Node<'a>, from_best_labeling: bool, max_rounds: usize) {
        let (stop, cutoff) = (self.phases.record.stop(), self.cutoff());
        let (mut best, mut best_bound) = (node.linked.clone(), node.linked.bound());
        if from_best_labeling {
            node.linked.move_to(self.phases.record.best());
            node.linked.iterate(NODE_ITERATIONS, &stop);
        }
        let mut last_estimate = f64::NEG_INFINITY;
        for _ in 0..max_rounds {
            if round_up(best_bound) >= cutoff || stop() {
                break;
            }
            node.linked.renew_cuts(&self.phases.families, &stop);
            node.linked.iterate(NODE_ITERATIONS, &stop);
            let (bound, estimate) = (node.linked.bound(), node.linked.estimate());
            if bound > best_bound {
                (best, best_bound) = (node.linked.clone(), bound);
            }
            // While the bound lags far behind the estimate, the trials would only measure noise.
            let (gap, lag) = ((cutoff - 1) as f64 - estimate, estimate - to_float(best_bound));
            if (estimate - last_estimate).abs() < STALL_SHARE * gap && lag < LAG_SHARE * gap {
                break;
            }
            last_estimate = estimate;
        }
        node.bound = node.bound.max(round_up(best_bound));
        if let Some(proof) = &mut self.phases.record.proof {
            proof.append(&best.multipliers(cutoff));
        }
        node.linked.tighten(&best, cutoff);
    }

    fn best_trial(&mut self, linked: &LinkedLevels<'a>, candidates: Vec<Decision>) -> Option<Trial<'a>> {
        let (mut tried, untried): (Vec<_>, Vec<_>) = candidates.into_iter().partition(|c| self.scores.contains_key(c));
        tried.sort_by(|a, b| self.scores[b].total_cmp(&self.scores[a]));
        let num_new = if self.scores.is_empty() { ROOT_TRIALS } else { TRIALS };
        let mut best: Option<Trial> = None;
        for down in tried.into_iter().take(TRIALS).chain(untried.into_iter().take(num_new)) {
            let trial = self.try_split(linked, down);
            if self.phases.record.is_over() {
                return None;
            }
            self.scores.insert(down, trial.score());
            if best.as_ref().is_none_or(|best| trial.score() > best.score()) {
                best = Some(trial);
            }
        }
        best
    }

    /// With a second thread the two children are tried side by side.
    fn try_split(&self, linked: &LinkedLevels<'a>, down: Decision) -> Trial<'a> {
        let stop = self.phases.record.stop();
        let tried = |decision| {
            let mut child = linked.child(decision);
            child.iterate(TRIAL_ITERATIONS, &stop);
            child
        };
        let has_helper = self.phases.record.settings.threads > 1;
        let children = std::thread::scope(|scope| {
            let beside = has_helper.then(|| scope.spawn(|| tried(down.opposite())));
            let lower = tried(down);
            let upper = beside.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            [lower, upper.unwrap_or_else(|| tried(down.opposite()))]
        });
        let before = linked.estimate();
        let enough = (self.cutoff() as f64 - before).max(1.0);
        let gains = children.each_ref().map(|child| (child.estimate() - before).min(enough));
        Trial { down, children, gains }
    }
}
