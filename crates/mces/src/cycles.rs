//! Short cycles and their edge-disjoint packings.
//!
//! If some edges of one graph hold `g` edge-disjoint cycles of length `z` and the other graph holds at most `b`, then at
//! least `g - b` of those cycles lose an edge. Any packing will do for `g`, but `b` must be a true upper bound, and it
//! must count cycles with chords.

use facetcut_graph::Graph;

use crate::pair::Pair;

/// The lengths that are packed.
pub(crate) const LENGTHS: [usize; 3] = [3, 4, 5];
/// Listing stops after this many cycles or this many steps. So dense a graph gains nothing from these bounds.
const MAX_CYCLES: usize = 20_000;
const MAX_STEPS: usize = 2_000_000;

/// The cycles of one length in one graph, chords or not.
pub(crate) struct Cycles {
    length: usize,
    num_edges: usize,
    /// The edges of each cycle, one cycle after another.
    edges: Vec<usize>,
    is_complete: bool,
}

impl Cycles {
    pub(crate) fn new(graph: &Graph, length: usize) -> Self {
        let mut cycles = Self { length, num_edges: graph.num_edges(), edges: Vec::new(), is_complete: true };
        let mut steps_left = MAX_STEPS;
        cycles.is_complete = graph.vertices().all(|first| cycles.extend(graph, &mut vec![first], &mut steps_left));
        cycles
    }

    /// Lists the cycles that start with `path` at their least vertex. Returns whether it got through.
    fn extend(&mut self, graph: &Graph, path: &mut Vec<usize>, steps_left: &mut usize) -> bool {
        let (first, last) = (path[0], path[path.len() - 1]);
        if path.len() == self.length {
            if let Some(closing) = graph.edge_between(last, first).filter(|_| path[1] < last) {
                self.edges.extend(path.windows(2).filter_map(|ends| graph.edge_between(ends[0], ends[1])));
                self.edges.push(closing);
            }
            return self.edges.len() < MAX_CYCLES * self.length;
        }
        *steps_left = steps_left.saturating_sub(graph.degree(last));
        *steps_left > 0
            && graph.neighbors(last).iter().all(|&next| {
                if next < first || path.contains(&next) {
                    return true;
                }
                path.push(next);
                let got_through = self.extend(graph, path, steps_left);
                path.pop();
                got_through
            })
    }

    /// The edges of each cycle.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.edges.chunks_exact(self.length)
    }

    /// How many of the cycles run through each edge.
    fn loads(&self) -> Vec<usize> {
        let mut loads = vec![0; self.num_edges];
        self.edges.iter().for_each(|&edge| loads[edge] += 1);
        loads
    }

    /// Edge-disjoint cycles, taken greedily by rising cost and then by how few others they meet.
    pub(crate) fn packing(&self, cost: impl Fn(&[usize]) -> Option<f64>) -> Vec<&[usize]> {
        let loads = self.loads();
        let crowding = |cycle: &[usize]| cycle.iter().map(|&edge| loads[edge]).sum::<usize>();
        let mut ranked: Vec<_> = self.iter().filter_map(|cycle| Some((cost(cycle)?, crowding(cycle), cycle))).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut used = vec![false; self.num_edges];
        let mut packing = Vec::new();
        for (_, _, cycle) in ranked {
            if cycle.iter().all(|&edge| !used[edge]) {
                cycle.iter().for_each(|&edge| used[edge] = true);
                packing.push(cycle);
            }
        }
        packing
    }

    /// No packing in the graph is larger than this.
    pub(crate) fn capacity(&self, graph: &Graph) -> usize {
        let loads = self.loads();
        // A cycle takes two of the edges at each of its vertices.
        let is_usable = |edge: &&usize| !self.is_complete || loads[**edge] > 0;
        let passes = graph.vertices().map(|v| graph.incident_edges(v).iter().filter(is_usable).count() / 2);
        let by_degrees = passes.sum::<usize>() / self.length;
        if self.is_complete { by_degrees.min(self.transversal(loads)) } else { by_degrees }
    }

    /// The size of a greedy set of edges that meets every cycle. Disjoint cycles meet it in different edges.
    fn transversal(&self, loads: Vec<usize>) -> usize {
        let mut chosen = vec![false; self.num_edges];
        let mut through = vec![Vec::new(); self.num_edges];
        self.iter().for_each(|cycle| cycle.iter().for_each(|&edge| through[edge].push(cycle)));
        let mut queue: std::collections::BinaryHeap<_> = loads.into_iter().zip(0..).collect();
        while let Some((load @ 1.., edge)) = queue.pop() {
            through[edge].retain(|cycle| cycle.iter().all(|&other| !chosen[other]));
            if through[edge].len() == load {
                chosen[edge] = true;
            } else {
                queue.push((through[edge].len(), edge));
            }
        }
        chosen.into_iter().filter(|&is_chosen| is_chosen).count()
    }
}

/// The bound (71), for each length and with either graph as the one that loses edges.
pub(crate) fn packing_bound(pair: &Pair) -> usize {
    let graphs = [&pair.g.graph, &pair.h.graph];
    let bounds = LENGTHS.into_iter().flat_map(|length| {
        let cycles = graphs.map(|graph| Cycles::new(graph, length));
        [(0, 1), (1, 0)].map(|(own, other)| {
            let lost = cycles[own].packing(|_| Some(0.0)).len().saturating_sub(cycles[other].capacity(graphs[other]));
            graphs[own].num_edges() - lost
        })
    });
    bounds.min().unwrap_or(usize::MAX)
}

#[cfg(test)]
mod tests {
    use facetcut_graph::generate;

    use super::*;
    use crate::testing::{optimum, plain_pair, random_pair};

    #[test]
    fn the_cycles_of_known_graphs_are_counted() {
        let counts = |graph: Graph| LENGTHS.map(|length| Cycles::new(&graph, length).iter().count());
        assert_eq!(counts(generate::complete(5)), [10, 15, 12]);
        assert_eq!(counts(generate::petersen()), [0, 0, 12]);
    }

    #[test]
    fn the_bound_is_never_below_the_optimum() {
        for seed in 0..600 {
            let pair = random_pair(seed, 7);
            assert!(packing_bound(&pair) >= optimum(&pair), "seed {seed}");
        }
    }

    #[test]
    fn a_five_cycle_with_a_chord_is_still_a_five_cycle() {
        let ring = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)];
        assert_eq!(packing_bound(&plain_pair(&ring, &[&ring[..], &[(0, 2)]].concat())), 5);
    }

    #[test]
    fn a_maximal_packing_is_not_taken_for_the_capacity() {
        let sun = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (1, 4), (2, 4), (0, 5), (2, 5)];
        assert_eq!(packing_bound(&plain_pair(&sun, &sun)), 9);
    }

    #[test]
    fn an_incomplete_list_still_gives_a_true_capacity() {
        // K41 decomposes into 5-cycles.
        let graph = generate::complete(41);
        let cycles = Cycles::new(&graph, 5);
        assert!(!cycles.is_complete);
        assert_eq!(cycles.capacity(&graph), graph.num_edges() / 5);
    }
}
