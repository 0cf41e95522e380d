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

use super::{Link, length, reachable};

const MAX_STEPS: usize = 1_000;

/// The links that all steps together may look at.
const MAX_WORK: usize = 100_000_000;

/// The step size halves after this many steps without a better bound.
const PATIENCE: usize = 15;

const LEAST_STEP_SIZE: f64 = 1e-4;
const STEPS_PER_GREEDY_TREE: usize = 10;

/// The bound gives up this part of the sums that it is the difference of, for their rounding error.
const ROUNDING: f64 = 1e-12;

/// A link in the queue of Prim's algorithm, where the shortest comes first.
#[derive(PartialEq)]
struct Offer(f64, Link);

impl Eq for Offer {}

impl Ord for Offer {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0).then(other.1.cmp(&self.1))
    }
}

impl PartialOrd for Offer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The shortest tree under the prices that has as many fixed links as a tree can. It spans only the first city's
/// component, and less if the budget ends.
pub(super) fn shortest_tree(cities: &Cities, prices: &[f64], budget: &Budget) -> Vec<Link> {
    let (n, fixed) = (prices.len(), cities.fixed_links());
    let (mut tree, mut is_reached, mut shortest) = (Vec::new(), vec![false; n], vec![f64::INFINITY; n]);
    let mut queue = BinaryHeap::from([Offer(0.0, (0, 0))]);
    while let Some(Offer(_, (parent, u))) = queue.pop() {
        if std::mem::replace(&mut is_reached[u], true) {
            continue;
        }
        tree.extend((u != 0).then_some((parent, u)));
        if tree.len() % 256 == 255 && budget.should_stop() {
            break;
        }
        for (v, distance) in reachable(cities, u).filter(|&(v, _)| !is_reached[v]) {
            let is_fixed = fixed.contains(&(u, v)) || fixed.contains(&(v, u));
            let priced = if is_fixed { f64::NEG_INFINITY } else { distance + prices[u] + prices[v] };
            if priced < shortest[v] {
                shortest[v] = priced;
                queue.push(Offer(priced, (u, v)));
            }
        }
        // On a complete graph most offers are outbid, and would otherwise pile up.
        if queue.len() > 4 * n {
            queue.retain(|&Offer(priced, (_, v))| priced == shortest[v] && !is_reached[v]);
        }
    }
    tree
}

/// Kruskal's algorithm on the fixed links and then the candidates by rising key, passing over links at full cities. It
/// may fail to span.
pub(super) fn greedy_tree(cities: &Cities, max_degree: usize, mut candidates: Vec<(f64, Link)>) -> Option<Vec<Link>> {
    let n = cities.names().len();
    candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut tree, mut degrees, mut leaders) = (Vec::new(), vec![0; n], Vec::from_iter(0..n));
    for (u, v) in cities.fixed_links().iter().copied().chain(candidates.into_iter().map(|(_, link)| link)) {
        let [a, b] = [u, v].map(|mut city| {
            while leaders[city] != city {
                leaders[city] = leaders[leaders[city]];
                city = leaders[city];
            }
            city
        });
        if a != b && degrees[u].max(degrees[v]) < max_degree {
            leaders[a] = b;
            (degrees[u], degrees[v]) = (degrees[u] + 1, degrees[v] + 1);
            tree.push((u, v));
        }
    }
    (tree.len() + 1 == n).then_some(tree)
}

pub(super) fn degrees(n: usize, tree: &[Link]) -> Vec<usize> {
    let mut degrees = vec![0; n];
    tree.iter().flat_map(|&(u, v)| [u, v]).for_each(|city| degrees[city] += 1);
    degrees
}

/// The best tree and the best bound so far.
#[derive(Default)]
pub(super) struct Bracket {
    pub(super) tree: Option<(f64, Vec<Link>)>,
    pub(super) bound: Option<f64>,
}

impl Bracket {
    /// Takes a spanning tree within the degree limit, if it has the fixed links and is the shortest so far.
    pub(super) fn offer(&mut self, cities: &Cities, tree: Vec<Link>) {
        let is_shortest = |&length: &f64| self.tree.as_ref().is_none_or(|best| length < best.0);
        if let Some(length) = length(cities, &tree).ok().filter(is_shortest) {
            self.tree = Some((length, tree));
        }
    }

    /// Narrows the bracket by subgradient steps. `links` are all links, with their lengths.
    pub(super) fn narrow(&mut self, cities: &Cities, links: &[(f64, Link)], max_degree: usize, budget: &Budget) {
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
            let safe_bound = bound - ROUNDING * (plain.abs() + n as f64 * prices.iter().copied().fold(0.0, f64::max));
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
                greedy_tree(cities, max_degree, priced.collect()).into_iter().for_each(|tree| self.offer(cities, tree));
            }
            let gap = self.tree.as_ref().map_or(0.1 * plain.abs().max(1.0), |best| best.0 - bound);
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
