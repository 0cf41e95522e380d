//! Trees by Prim's and Kruskal's algorithms, and the Lagrangian relaxation of the degree limit.
//!
//! With a price `p(v) >= 0` on each link at `v`, the shortest tree under `length + p(u) + p(v)`, less `D` times the sum
//! of the prices, bounds every tree with degrees up to `D`. Subgradient steps raise the prices where the degree is too high
//! (Volgenant, "A Lagrangean approach to the degree-constrained minimum spanning tree problem"). Under good prices,
//! Kruskal's algorithm with the limit finds good trees.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use facetcut_engine::Budget;
use facetcut_formats::Cities;
use facetcut_graph::DisjointSets;

use super::{Link, length, reachable};
use crate::tolerances::LAGRANGIAN_ROUNDING;

const MAX_STEPS: usize = 1_000;

/// The links that all steps together may look at.
const MAX_WORK: usize = 100_000_000;

/// The step size halves after this many steps without a better bound.
const PATIENCE: usize = 15;

const LEAST_STEP_SIZE: f64 = 1e-4;
const STEPS_PER_GREEDY_TREE: usize = 10;

/// A link in the queue of Prim's algorithm, where the shortest comes first.
#[derive(PartialEq)]
struct Queued {
    length: f64,
    link: Link,
}

impl Eq for Queued {}

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        other.length.total_cmp(&self.length).then(other.link.cmp(&self.link))
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The shortest tree under the prices that has as many fixed links as a tree can. It spans only the first city's
/// component, and less if the budget ends.
pub(super) fn shortest_tree(cities: &Cities, prices: &[f64], budget: &Budget) -> Vec<Link> {
    let (n, fixed) = (prices.len(), cities.fixed_links());
    let (mut tree, mut is_reached, mut shortest) = (Vec::new(), vec![false; n], vec![f64::INFINITY; n]);
    let mut queue = BinaryHeap::from([Queued { length: 0.0, link: (0, 0) }]);
    while let Some(Queued { link: (parent, u), .. }) = queue.pop() {
        if std::mem::replace(&mut is_reached[u], true) {
            continue;
        }
        if u != 0 {
            tree.push((parent, u));
        }
        if tree.len() % 256 == 255 && budget.should_stop() {
            break;
        }
        for (v, distance) in reachable(cities, u).filter(|&(v, _)| !is_reached[v]) {
            let is_fixed = fixed.contains(&(u, v)) || fixed.contains(&(v, u));
            let priced = if is_fixed { f64::NEG_INFINITY } else { distance + prices[u] + prices[v] };
            if priced < shortest[v] {
                shortest[v] = priced;
                queue.push(Queued { length: priced, link: (u, v) });
            }
        }
        // On a complete graph most queued links are superseded, and would otherwise pile up.
        if queue.len() > 4 * n {
            queue.retain(|&Queued { length, link: (_, v) }| length == shortest[v] && !is_reached[v]);
        }
    }
    tree
}

/// Kruskal's algorithm on the fixed links and then the candidates by rising key, passing over links at full cities. It
/// may fail to span.
pub(super) fn greedy_tree(cities: &Cities, max_degree: usize, mut candidates: Vec<(f64, Link)>) -> Option<Vec<Link>> {
    let n = cities.names().len();
    candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut tree, mut degrees, mut components) = (Vec::new(), vec![0; n], DisjointSets::new(n));
    for (u, v) in cities.fixed_links().iter().copied().chain(candidates.into_iter().map(|(_, link)| link)) {
        if components.least(u) != components.least(v) && degrees[u].max(degrees[v]) < max_degree {
            components.merge(u, v);
            degrees[u] += 1;
            degrees[v] += 1;
            tree.push((u, v));
        }
    }
    (tree.len() + 1 == n).then_some(tree)
}

pub(super) fn degrees(n: usize, tree: &[Link]) -> Vec<usize> {
    let mut degrees = vec![0; n];
    for &(u, v) in tree {
        degrees[u] += 1;
        degrees[v] += 1;
    }
    degrees
}

pub(super) struct Tree {
    length: f64,
    pub(super) links: Vec<Link>,
}

/// The best tree and the best bound so far.
#[derive(Default)]
pub(super) struct Lagrangian {
    pub(super) tree: Option<Tree>,
    pub(super) bound: Option<f64>,
}

impl Lagrangian {
    /// Takes a spanning tree within the degree limit, if it has the fixed links and is the shortest so far.
    pub(super) fn offer(&mut self, cities: &Cities, tree: Vec<Link>) {
        let is_shortest = |&length: &f64| self.tree.as_ref().is_none_or(|best| length < best.length);
        if let Some(length) = length(cities, &tree).ok().filter(is_shortest) {
            self.tree = Some(Tree { length, links: tree });
        }
    }

    /// Improves the bound and the tree by subgradient steps. `links` are all links, with their lengths.
    pub(super) fn ascend(&mut self, cities: &Cities, links: &[(f64, Link)], max_degree: usize, budget: &Budget) {
        let n = cities.names().len();
        let (mut prices, mut step_size, mut idle) = (vec![0.0; n], 1.0, 0);
        for step in 0..MAX_STEPS.min(1 + MAX_WORK / (1 + 2 * links.len())) {
            let tree = shortest_tree(cities, &prices, budget);
            let Some(plain) = length(cities, &tree).ok().filter(|_| tree.len() + 1 == n) else { return };
            let excess = |(degree, &price): (usize, &f64)| {
                let excess = degree as f64 - max_degree as f64;
                if price > 0.0 { excess } else { excess.max(0.0) }
            };
            let excesses: Vec<_> = degrees(n, &tree).into_iter().zip(&prices).map(excess).collect();
            let bound = plain + prices.iter().zip(&excesses).map(|(price, excess)| price * excess).sum::<f64>();
            let safe_bound =
                bound - LAGRANGIAN_ROUNDING * (plain.abs() + n as f64 * prices.iter().copied().fold(0.0, f64::max));
            idle += 1;
            if self.bound.is_none_or(|best| safe_bound > best) {
                (self.bound, idle) = (Some(safe_bound), 0);
            } else if idle == PATIENCE {
                (step_size, idle) = (step_size / 2.0, 0);
            }

            if excesses.iter().all(|&excess| excess <= 0.0) {
                self.offer(cities, tree);
            } else if step % STEPS_PER_GREEDY_TREE == 0 {
                let priced = links.iter().map(|&(length, (u, v))| (length + prices[u] + prices[v], (u, v)));
                if let Some(tree) = greedy_tree(cities, max_degree, priced.collect()) {
                    self.offer(cities, tree);
                }
            }
            let gap = self.tree.as_ref().map_or(0.1 * plain.abs().max(1.0), |best| best.length - bound);
            let norm: f64 = excesses.iter().map(|excess| excess * excess).sum();
            if gap <= 0.0 || norm == 0.0 || step_size < LEAST_STEP_SIZE || budget.should_stop() {
                return;
            }
            for (price, excess) in prices.iter_mut().zip(excesses) {
                *price = (*price + step_size * gap / norm * excess).max(0.0);
            }
        }
    }
}
