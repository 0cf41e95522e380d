//! Depth-first search for a mapping that keeps at least a target number of edges.
//!
//! A node maps some vertices and holds candidates for the others. Its bound is a best assignment of the [`Profits`],
//! whose reduced costs remove candidates. It branches on one pair: first `i` goes to `k`; then the whole of
//! `orbit(i) x orbit(k)` is struck out and the node is bounded again. So a vertex that has been tried next to its mapped
//! neighbours is not sent to every distant place in turn. It gives up those edges and waits for another neighbour.

use super::lanes::{Lanes, Set};
use super::matching::{Matching, Table};
use super::orbits::{Orbits, Stabilizer, WHOLE_GROUP};
use super::profits::Profits;
use crate::pair::{Mapping, Pair};

/// The estimated size of the subtree of a candidate without reduced cost. Each half edge divides it by about 2.5.
const FULL_SUBTREE: i16 = 60;
/// All candidates that keep no edge to a mapped vertex are put off together, for about this many subtrees.
const POSTPONEMENT: i16 = 3 * FULL_SUBTREE / 2;
/// A vertex is preferred by this factor for each mapped neighbour, since it closes cycles early.
const PER_MAPPED_NEIGHBOR: f32 = 1.15;
/// A vertex of higher degree than any in H is preferred by this factor, since its edges are what the bound overrates.
const HUB: f32 = 10.0;

#[derive(Clone)]
struct Node<const B: usize> {
    /// The free rows.
    rows: Vec<usize>,
    columns: Set<B>,
    candidates: Vec<Set<B>>,
    matching: Matching<B>,
    stabilizers: [Stabilizer; 2],
    /// The half edges kept between mapped vertices.
    kept: i32,
    /// The pair that the child maps.
    branch: (usize, usize),
}

/// What is left of one node, for another thread to search.
pub(super) struct Task<const B: usize> {
    /// The node comes last, after its ancestors.
    path: Vec<Node<B>>,
    target: usize,
    bound: usize,
}

impl<const B: usize> Task<B> {
    pub(super) fn bound(&self) -> usize {
        self.bound
    }
}

enum Verdict {
    Pruned,
    /// No free edge can be kept, so the assignment is a best completion.
    Solved,
    Branch(usize, usize),
}

/// A search that can be paused and resumed.
pub(super) trait Tree {
    /// Starts again from the root, looking only for mappings that keep at least `target` edges.
    fn restart(&mut self, target: usize);

    /// Bounds up to `limit` nodes, and returns their number with the best mapping found that beats `to_beat`.
    fn advance(&mut self, limit: u64, to_beat: usize) -> (u64, Option<Mapping>);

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
    /// How much it is worth to map each vertex next, by its number of free neighbours.
    urgencies: Vec<Vec<f32>>,
}

impl<'a, const B: usize> LaneTree<'a, B> {
    pub(super) fn new(pair: &'a Pair, orbits: [Orbits; 2]) -> Self {
        let (g, largest) = (&pair.g.graph, pair.h.graph.max_degree());
        let urgency = |degree: usize, free: usize| {
            let hub = if degree > largest { HUB } else { 1.0 };
            // The cap keeps the power finite.
            hub * free.min(largest) as f32 * PER_MAPPED_NEIGHBOR.powi((degree - free).min(64) as i32)
        };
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
            urgencies: g
                .vertices()
                .map(|i| (0..=g.degree(i)).map(|free| urgency(g.degree(i), free)).collect())
                .collect(),
        }
    }

    /// Bounds the deepest node, removes candidates, and chooses the row with the least estimated work for its urgency.
    fn examine(&mut self) -> Verdict {
        let node = &mut self.nodes[self.depth - 1];
        self.profits.fill(&node.rows, &node.candidates, &mut self.table.profits);
        let needed = (2 * self.target as i32 - node.kept).max(0);
        let Some(slack) = node.matching.repair(&mut self.table, &node.rows, node.columns, needed) else {
            return Verdict::Pruned;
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
            let sizes = subtree_sizes(costs) & viable;
            let (near, all) = ((sizes & sure.exceeds(Lanes::ZERO)).total(), sizes.total());
            let work = if near > 0 { all.min(near + POSTPONEMENT) } else { all };
            let score = self.urgencies[row][self.free_degrees[row]] / f32::from(work);
            if score > best_score {
                (chosen, best_score) = (Some(row), score);
            }
        }
        let Some(row) = chosen else { return Verdict::Solved };

        // Most sure edges first, then least reduced cost, and among ties the assignment's own column.
        let costs = node.matching.reduced_costs(&self.table, row);
        let most = |among: Lanes<B>, keys: Lanes<B>| {
            let keys = among.select(keys, Lanes::splat(i16::MIN));
            keys.equals(Lanes::splat(keys.largest()))
        };
        let best = most(most(node.candidates[row].to_mask(), *self.profits.sure(row)), Lanes::ZERO - costs).to_set();
        let own = node.matching.column(row);
        Verdict::Branch(row, best.first().filter(|_| !best.contains(own)).unwrap_or(own))
    }

    /// Makes the child that maps `i` to `k`, and strikes that pair's orbit from its parent.
    fn descend(&mut self, i: usize, k: usize) {
        if self.nodes.len() == self.depth {
            self.nodes.push(self.nodes[0].clone());
        }
        let [parent, child] = &mut self.nodes[self.depth - 1..=self.depth] else { unreachable!("two nodes") };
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
        self.pair.g.graph.neighbors(i).iter().for_each(|&j| self.free_degrees[j] -= 1);
        self.depth += 1;
    }

    /// Leaves the search, whatever is open.
    pub(super) fn abandon(&mut self) {
        while self.depth > 0 {
            self.ascend();
        }
        self.floor = 0;
    }

    /// Hands over the shallowest open node, unless it is the one being searched.
    pub(super) fn give_away(&mut self) -> Option<Task<B>> {
        (self.floor + 1 < self.depth).then(|| {
            self.floor += 1;
            Task { path: self.nodes[..self.floor].to_vec(), target: self.target, bound: self.root_bound }
        })
    }

    /// Moves to the task's node. Each tree numbers its own stabilisers, so they are looked up again on the way.
    pub(super) fn adopt(&mut self, Task { path, target, bound }: Task<B>) {
        self.abandon();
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
            self.pair.g.graph.neighbors(i).iter().for_each(|&j| self.free_degrees[j] += 1);
        }
    }

    /// The mapped pairs together with the deepest node's assignment.
    fn completion(&self) -> Mapping {
        let (node, above) = (&self.nodes[self.depth - 1], &self.nodes[..self.depth - 1]);
        let free = node.rows.iter().map(|&row| (row, node.matching.column(row)));
        self.pair.complete(above.iter().map(|node| node.branch).chain(free))
    }
}

/// A convex, piecewise linear stand-in for `FULL_SUBTREE / 2.5^cost`.
#[inline(always)]
fn subtree_sizes<const B: usize>(costs: Lanes<B>) -> Lanes<B> {
    let costs = costs.min(Lanes::splat(4));
    let steep = Lanes::splat(FULL_SUBTREE) - costs * Lanes::splat(36);
    steep.max(Lanes::splat(21) - costs * Lanes::splat(5))
}

impl<const B: usize> Tree for LaneTree<'_, B> {
    fn restart(&mut self, target: usize) {
        self.abandon();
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
        (self.depth, self.target, self.root_bound) = (1, target, pair.g.graph.num_edges());
    }

    fn advance(&mut self, limit: u64, to_beat: usize) -> (u64, Option<Mapping>) {
        let (mut nodes, mut found) = (0, None);
        self.target = self.target.max(to_beat + 1);
        while nodes < limit && !self.is_exhausted() {
            nodes += 1;
            match self.examine() {
                Verdict::Branch(i, k) => self.descend(i, k),
                Verdict::Pruned => self.ascend(),
                Verdict::Solved => {
                    self.target = found.insert(self.completion()).value + 1;
                    self.ascend();
                }
            }
        }
        (nodes, found)
    }

    fn is_exhausted(&self) -> bool {
        self.depth == self.floor
    }

    fn open_bound(&self) -> usize {
        if self.is_exhausted() { 0 } else { self.root_bound }
    }
}
