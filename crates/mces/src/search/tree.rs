//! Depth-first search for a mapping that gains at least a target.
//!
//! A node maps some vertices and holds candidates for the others. Its bound is a best assignment of the [`Profits`],
//! whose reduced costs remove candidates. It branches on one pair: first `i` goes to `k`; then the whole of
//! `orbit(i) x orbit(k)` is struck out and the node is bounded again. So a vertex that has been tried next to its mapped
//! neighbours is not sent to every distant place in turn. It gives up those edges and waits for another neighbour.

use super::branching::BranchingRule;
use super::lanes::{Lanes, Set};
use super::matching::{Matching, Table};
use super::orbits::{Orbits, Stabilizer, WHOLE_GROUP};
use super::profits::Profits;
use crate::certificate::ProofWriter;
use crate::pair::{Mapping, Pair};

#[derive(Clone)]
struct Node<const B: usize> {
    /// The free rows.
    rows: Vec<usize>,
    columns: Set<B>,
    candidates: Vec<Set<B>>,
    matching: Matching<B>,
    stabilizers: [Stabilizer; 2],
    /// Twice the gain of the edges between mapped vertices.
    kept: i32,
    /// The pair that the child maps.
    branch: (usize, usize),
}

/// What is left of one node, for another thread to search.
pub(super) struct Subproblem<const B: usize> {
    /// The node comes last, after its ancestors.
    path: Vec<Node<B>>,
    target: usize,
    bound: usize,
}

impl<const B: usize> Subproblem<B> {
    pub(super) fn bound(&self) -> usize {
        self.bound
    }
}

enum NodeResult {
    Pruned,
    /// No free edge can be kept, so the assignment is a best completion.
    Solved,
    Branch(usize, usize),
}

/// What one call to [`Tree::advance`] did.
#[derive(Default)]
pub(super) struct Slice {
    pub(super) nodes: u64,
    /// The best mapping that it found.
    pub(super) found: Option<Mapping>,
}

/// A search that can be paused and resumed.
pub(super) trait Tree {
    /// Starts again from the root, looking only for mappings that gain at least `target`.
    fn restart(&mut self, target: usize);

    /// Bounds up to `limit` nodes in search of mappings that beat `to_beat`. Only a serial search takes a `proof`.
    fn advance(&mut self, limit: u64, to_beat: usize, proof: Option<&mut ProofWriter>) -> Slice;

    /// Whether no mapping is left that reaches the target, which rises past each one that is found.
    fn is_exhausted(&self) -> bool;

    /// A bound on the mappings that reach the target and have not been searched.
    fn open_bound(&self) -> usize;
}

/// The search for graphs of up to `16 B` vertices.
pub(super) struct LaneTree<'a, const B: usize> {
    pair: &'a Pair,
    profits: Profits<'a, B>,
    table: Table<B>,
    orbits: [Orbits; 2],
    /// The path from the root is `nodes[..depth]`; the rest is spare.
    nodes: Vec<Node<B>>,
    depth: usize,
    /// What is left of `nodes[..floor]` is searched by other threads.
    floor: usize,
    target: usize,
    root_bound: usize,
    free_degrees: Vec<usize>,
    rule: BranchingRule<B>,
}

impl<'a, const B: usize> LaneTree<'a, B> {
    pub(super) fn new(pair: &'a Pair, orbits: [Orbits; 2]) -> Self {
        let g = &pair.g.graph;
        Self {
            pair,
            profits: Profits::new(pair),
            table: Table::new(pair.size()),
            orbits,
            nodes: Vec::new(),
            depth: 0,
            floor: 0,
            target: 0,
            root_bound: 0,
            free_degrees: g.vertices().map(|i| g.degree(i)).collect(),
            rule: BranchingRule::new(pair),
        }
    }

    /// Bounds the deepest node, removes candidates, and chooses the pair to branch on.
    fn examine(&mut self) -> NodeResult {
        let node = &mut self.nodes[self.depth - 1];
        self.profits.fill(&node.rows, &node.candidates, &mut self.table.profits);
        let needed = (2 * self.target as i32 - node.kept).max(0);
        let Some(slack) = node.matching.repair(&mut self.table, &node.rows, node.columns, needed) else {
            return NodeResult::Pruned;
        };
        if self.depth == 1 {
            self.root_bound = self.root_bound.min(self.target + slack as usize / 2);
        }

        let (mut chosen, mut best_score) = (None, 0.0);
        for &row in &node.rows {
            let (costs, sure) = (node.matching.reduced_costs(&self.table, row), *self.profits.sure(row));
            let viable = Lanes::splat(slack + 1).exceeds(costs);
            node.candidates[row] = viable.to_set();
            if self.free_degrees[row] == 0 || (self.table.profits[row].exceeds(sure) & viable).to_set() == Set::EMPTY {
                continue;
            }
            let score = self.rule.score(row, self.free_degrees[row], viable, sure, costs);
            if score > best_score {
                (chosen, best_score) = (Some(row), score);
            }
        }
        let Some(row) = chosen else { return NodeResult::Solved };

        let (costs, sure) = (node.matching.reduced_costs(&self.table, row), *self.profits.sure(row));
        NodeResult::Branch(row, self.rule.column(node.candidates[row], sure, costs, node.matching.column(row)))
    }

    /// Makes the child that maps `i` to `k`, and strikes that pair's orbit from its parent.
    fn descend(&mut self, i: usize, k: usize) {
        if self.nodes.len() == self.depth {
            self.nodes.push(self.nodes[0].clone());
        }
        let [parent, child] = &mut self.nodes[self.depth - 1..=self.depth] else { unreachable!("two nodes") };
        debug_assert!(parent.candidates[i].contains(k) && parent.columns.contains(k));
        let [in_g, in_h] = parent.stabilizers;
        child.rows.clear();
        child.rows.extend(parent.rows.iter().filter(|&&row| row != i));
        child.columns = parent.columns;
        child.columns.remove(k);
        for (own, inherited) in child.candidates.iter_mut().zip(&parent.candidates) {
            *own = inherited.intersection(child.columns);
        }
        child.matching.copy_from(&parent.matching);
        child.stabilizers = [self.orbits[0].fix(in_g, i), self.orbits[1].fix(in_h, k)];
        child.kept = parent.kept + i32::from(self.profits.sure(i)[k]);

        parent.branch = (i, k);
        let struck = Set::of(self.orbits[1].orbit(in_h, k));
        for row in self.orbits[0].orbit(in_g, i) {
            parent.candidates[row] = parent.candidates[row].difference(struck);
        }
        self.map(i, k);
    }

    fn map(&mut self, i: usize, k: usize) {
        self.profits.map(i, k);
        for &j in self.pair.g.graph.neighbors(i) {
            self.free_degrees[j] -= 1;
        }
        self.depth += 1;
    }

    /// Leaves the search, whatever is open.
    pub(super) fn clear(&mut self) {
        while self.depth > 0 {
            self.ascend();
        }
        self.floor = 0;
    }

    /// Hands over the shallowest open node, unless it is the one being searched.
    pub(super) fn split(&mut self) -> Option<Subproblem<B>> {
        (self.floor + 1 < self.depth).then(|| {
            self.floor += 1;
            Subproblem { path: self.nodes[..self.floor].to_vec(), target: self.target, bound: self.root_bound }
        })
    }

    /// Moves to the subproblem's node. Each tree numbers its own stabilisers, so they are looked up again on the way.
    pub(super) fn load(&mut self, Subproblem { path, target, bound }: Subproblem<B>) {
        self.clear();
        (self.depth, self.floor, self.target, self.root_bound) = (1, path.len() - 1, target, bound);
        self.nodes = path;
        for level in 0..self.floor {
            let Node { branch: (i, k), stabilizers: [in_g, in_h], .. } = self.nodes[level];
            self.nodes[level + 1].stabilizers = [self.orbits[0].fix(in_g, i), self.orbits[1].fix(in_h, k)];
            self.map(i, k);
        }
    }

    fn ascend(&mut self) {
        self.depth -= 1;
        if let Some(parent) = self.nodes[..self.depth].last() {
            let (i, k) = parent.branch;
            self.profits.release(i, k);
            for &j in self.pair.g.graph.neighbors(i) {
                self.free_degrees[j] += 1;
            }
        }
    }

    /// Writes the step that the deepest node has just taken: a branching on a pair, or else its closing.
    fn write_step(&self, proof: &mut ProofWriter, branch: Option<(usize, usize)>) {
        let node = &self.nodes[self.depth - 1];
        let prices = node.matching.prices();
        let free_prices = node.columns.iter().map(|column| prices[column] as usize);
        let Some((i, k)) = branch else { return proof.close(free_prices) };
        let groups = [0, 1].map(|role| {
            let stabilizer = node.stabilizers[role];
            proof.group_number(self.pair, role, stabilizer.index(), self.orbits[role].group(stabilizer))
        });
        proof.branch(i, k, groups, free_prices);
    }

    /// The mapped pairs together with the deepest node's assignment.
    fn completion(&self) -> Mapping {
        let (node, above) = (&self.nodes[self.depth - 1], &self.nodes[..self.depth - 1]);
        let free = node.rows.iter().map(|&row| (row, node.matching.column(row)));
        self.pair.complete(above.iter().map(|node| node.branch).chain(free))
    }
}

impl<const B: usize> Tree for LaneTree<'_, B> {
    fn restart(&mut self, target: usize) {
        self.clear();
        let (pair, n) = (self.pair, self.pair.size());
        self.nodes = vec![Node {
            rows: (0..n).collect(),
            columns: Set::of(0..n),
            candidates: (0..n).map(|i| Set::of((0..n).filter(|&k| pair.allows(i, k)))).collect(),
            matching: Matching::new(n),
            stabilizers: [WHOLE_GROUP; 2],
            kept: 0,
            branch: (0, 0),
        }];
        (self.depth, self.target, self.root_bound) = (1, target, pair.g.total_weight());
    }

    fn advance(&mut self, limit: u64, to_beat: usize, mut proof: Option<&mut ProofWriter>) -> Slice {
        let mut slice = Slice::default();
        self.target = self.target.max(to_beat + 1);
        if let Some(proof) = &mut proof {
            proof.resume(self.pair, self.target);
        }
        while slice.nodes < limit && !self.is_exhausted() {
            slice.nodes += 1;
            let branch = match self.examine() {
                NodeResult::Branch(i, k) => Some((i, k)),
                NodeResult::Pruned => None,
                NodeResult::Solved => {
                    let mapping = self.completion();
                    debug_assert!(mapping.value >= self.target, "a completion gains all that is sure");
                    self.target = mapping.value + 1;
                    slice.found = Some(mapping);
                    if let Some(proof) = &mut proof {
                        proof.resume(self.pair, self.target);
                    }
                    None
                }
            };
            if let Some(proof) = &mut proof {
                self.write_step(proof, branch);
            }
            match branch {
                Some((i, k)) => self.descend(i, k),
                None => self.ascend(),
            }
        }
        slice
    }

    fn is_exhausted(&self) -> bool {
        self.depth == self.floor
    }

    fn open_bound(&self) -> usize {
        if self.is_exhausted() { 0 } else { self.root_bound }
    }
}
