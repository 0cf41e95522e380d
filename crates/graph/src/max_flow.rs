//! Maximum flows and minimum cuts with real capacities, by Dinic's blocking flows.
//!
//! Arcs are stored in pairs, so that `arc ^ 1` is the reverse of `arc` in the residual network.

use crate::tolerances::NEGLIGIBLE_CAPACITY;

const UNREACHED: usize = usize::MAX;

/// A network with capacities, in which any number of minimum cuts can be computed.
///
/// ```
/// use facetcut_graph::FlowNetwork;
///
/// let mut network = FlowNetwork::new(3);
/// network.add_arc(0, 1, 2.0);
/// network.add_arc(1, 2, 0.5);
/// let cut = network.min_cut(0, 2);
/// assert_eq!((cut.capacity, cut.side), (0.5, vec![0, 1]));
/// ```
#[derive(Clone, Debug)]
pub struct FlowNetwork {
    arcs_from: Vec<Vec<usize>>,
    heads: Vec<usize>,
    capacities: Vec<f64>,
    residuals: Vec<f64>,
    levels: Vec<usize>,
    next_arc: Vec<usize>,
}

/// A set of nodes with the capacity of the arcs that leave it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MinCut {
    /// The capacity, which is also the value of a maximum flow.
    pub capacity: f64,
    /// The nodes on the source's side, ascending.
    pub side: Vec<usize>,
}

impl FlowNetwork {
    /// A network on the nodes `0..num_nodes` without arcs.
    pub fn new(num_nodes: usize) -> Self {
        Self {
            arcs_from: vec![Vec::new(); num_nodes],
            heads: Vec::new(),
            capacities: Vec::new(),
            residuals: Vec::new(),
            levels: vec![UNREACHED; num_nodes],
            next_arc: vec![0; num_nodes],
        }
    }

    /// Adds an arc. Its capacity may be infinite, if no path from a source to its sink is infinite throughout.
    pub fn add_arc(&mut self, tail: usize, head: usize, capacity: f64) {
        self.add_pair(tail, head, [capacity, 0.0]);
    }

    /// Adds an edge that has this capacity in either direction.
    pub fn add_edge(&mut self, u: usize, v: usize, capacity: f64) {
        self.add_pair(u, v, [capacity; 2]);
    }

    fn add_pair(&mut self, u: usize, v: usize, capacities: [f64; 2]) {
        self.arcs_from[u].push(self.heads.len());
        self.arcs_from[v].push(self.heads.len() + 1);
        self.heads.extend([v, u]);
        self.capacities.extend(capacities);
    }

    /// The minimum cut between two nodes that has the fewest nodes on the source's side.
    ///
    /// # Panics
    /// If the source is the sink.
    pub fn min_cut(&mut self, source: usize, sink: usize) -> MinCut {
        assert_ne!(source, sink, "a cut separates two nodes");
        self.residuals.clone_from(&self.capacities);
        let mut capacity = 0.0;
        loop {
            let mut side = self.label_levels(source, sink);
            if self.levels[sink] == UNREACHED {
                side.sort_unstable();
                return MinCut { capacity, side };
            }
            capacity += self.push_blocking_flow(source, sink);
        }
    }

    /// The cuts of a Gomory-Hu tree, for a network of [edges](Self::add_edge): one fewer than there are nodes, and
    /// among them a minimum cut between any two nodes. No side holds node 0.
    ///
    /// It takes one maximum flow for each cut (Gusfield, "Very simple methods for all pairs network flow analysis").
    /// Only cuts with a capacity below `limit` are returned, and none once `should_stop` says so.
    pub fn tree_cuts(&mut self, limit: f64, should_stop: impl Fn() -> bool) -> Vec<MinCut> {
        let n = self.arcs_from.len();
        let (mut parents, mut capacities) = (vec![0; n], vec![0.0; n]);
        for node in 1..n {
            if should_stop() {
                return Vec::new();
            }
            let parent = parents[node];
            let cut = self.min_cut(node, parent);
            capacities[node] = cut.capacity;
            for &other in cut.side.iter().filter(|&&other| other != node && other != 0) {
                if parents[other] == parent {
                    parents[other] = node;
                }
            }
            if cut.side.binary_search(&parents[parent]).is_ok() {
                (parents[node], parents[parent]) = (parents[parent], node);
                capacities.swap(node, parent);
            }
        }

        let mut children = vec![Vec::new(); n];
        for node in 1..n {
            children[parents[node]].push(node);
        }
        let subtree = |root: usize| {
            let (mut side, mut next) = (vec![root], 0);
            while let Some(&node) = side.get(next) {
                side.extend(&children[node]);
                next += 1;
            }
            side.sort_unstable();
            MinCut { capacity: capacities[root], side }
        };
        (1..n).filter(|&node| capacities[node] < limit).map(subtree).collect()
    }

    /// Breadth-first search in the residual network, up to the sink. Returns the nodes that it reached.
    fn label_levels(&mut self, source: usize, sink: usize) -> Vec<usize> {
        self.levels.fill(UNREACHED);
        self.levels[source] = 0;
        let (mut reached, mut next) = (vec![source], 0);
        while let Some(&node) = reached.get(next).filter(|_| self.levels[sink] == UNREACHED) {
            for &arc in &self.arcs_from[node] {
                let head = self.heads[arc];
                if self.residuals[arc] > NEGLIGIBLE_CAPACITY && self.levels[head] == UNREACHED {
                    self.levels[head] = self.levels[node] + 1;
                    reached.push(head);
                }
            }
            next += 1;
        }
        reached
    }

    /// Saturates every shortest path, and returns the flow that took.
    fn push_blocking_flow(&mut self, source: usize, sink: usize) -> f64 {
        self.next_arc.fill(0);
        let (mut path, mut pushed) = (Vec::<usize>::new(), 0.0);
        loop {
            let node = path.last().map_or(source, |&arc| self.heads[arc]);
            if node == sink {
                let amount = path.iter().map(|&arc| self.residuals[arc]).fold(f64::INFINITY, f64::min);
                assert!(amount.is_finite(), "a path of infinite capacity joins the source to the sink");
                for arc in path.drain(..) {
                    self.residuals[arc] -= amount;
                    self.residuals[arc ^ 1] += amount;
                }
                pushed += amount;
            } else if let Some(&arc) = self.arcs_from[node].get(self.next_arc[node]) {
                if self.residuals[arc] > NEGLIGIBLE_CAPACITY && self.levels[self.heads[arc]] == self.levels[node] + 1 {
                    path.push(arc);
                } else {
                    self.next_arc[node] += 1;
                }
            } else if let Some(dead_end) = path.pop() {
                self.next_arc[self.heads[dead_end ^ 1]] += 1;
            } else {
                return pushed;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;

    type Arc = (usize, usize, f64);

    fn random_arcs(seed: u64) -> (usize, Vec<Arc>) {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let n = rng.random_range(2..8);
        let arc = |_| (rng.random_range(0..n), rng.random_range(0..n), f64::from(rng.random_range(0..9)) / 4.0);
        (n, (0..2 * n).map(arc).collect())
    }

    fn leaving(arcs: &[Arc], holds: impl Fn(usize) -> bool) -> f64 {
        arcs.iter().filter(|&&(u, v, _)| holds(u) && !holds(v)).map(|arc| arc.2).sum()
    }

    fn least_cut(n: usize, arcs: &[Arc], source: usize, sink: usize) -> f64 {
        let sides = (0..1 << n).filter(|side| side >> source & 1 == 1 && side >> sink & 1 == 0);
        sides.map(|side| leaving(arcs, |v| side >> v & 1 == 1)).fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn the_cut_is_the_least_of_all_sides() {
        for seed in 0..500 {
            let (n, arcs) = random_arcs(seed);
            let mut network = FlowNetwork::new(n);
            arcs.iter().for_each(|&(u, v, capacity)| network.add_arc(u, v, capacity));
            let cut = network.min_cut(0, n - 1);
            assert_eq!(cut.capacity, least_cut(n, &arcs, 0, n - 1), "seed {seed}");
            assert_eq!(cut.capacity, leaving(&arcs, |v| cut.side.contains(&v)), "seed {seed}");
        }
    }

    #[test]
    fn the_tree_holds_a_least_cut_for_every_pair() {
        for seed in 0..500 {
            let (n, edges) = random_arcs(seed);
            let mut network = FlowNetwork::new(n);
            edges.iter().for_each(|&(u, v, capacity)| network.add_edge(u, v, capacity));
            let arcs: Vec<_> =
                edges.iter().flat_map(|&(u, v, capacity)| [(u, v, capacity), (v, u, capacity)]).collect();
            let cuts = network.tree_cuts(f64::INFINITY, || false);
            for cut in &cuts {
                assert_eq!(cut.capacity, leaving(&arcs, |v| cut.side.contains(&v)), "seed {seed}");
            }
            for (u, v) in (0..n).flat_map(|u| (0..u).map(move |v| (u, v))) {
                let between = cuts.iter().filter(|cut| cut.side.contains(&u) != cut.side.contains(&v));
                let least = between.map(|cut| cut.capacity).fold(f64::INFINITY, f64::min);
                assert_eq!(least, least_cut(n, &arcs, u, v), "seed {seed}");
            }
        }
    }
}
