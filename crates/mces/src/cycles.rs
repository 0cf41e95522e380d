//! Short cycles and their edge-disjoint packings.
//!
//! If some edges of one graph hold `g` edge-disjoint cycles of length `z` and the other graph holds at most `b`, then at
//! least `g - b` of those cycles lose an edge. Any packing will do for `g`, but `b` must be a true upper bound, and it
//! must count cycles with chords.

use std::collections::BinaryHeap;

use facetcut_graph::Graph;

use crate::bounds::{EdgeBound, Lemma};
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
        if *steps_left == 0 {
            return false;
        }
        for &next in graph.neighbors(last) {
            if next < first || path.contains(&next) {
                continue;
            }
            path.push(next);
            if !self.extend(graph, path, steps_left) {
                return false;
            }
            path.pop();
        }
        true
    }

    /// The edges of each cycle, in their order around it.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.edges.chunks_exact(self.length)
    }

    /// How many of the cycles run through each edge.
    fn loads(&self) -> Vec<usize> {
        let mut loads = vec![0; self.num_edges];
        for &edge in &self.edges {
            loads[edge] += 1;
        }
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
                for &edge in cycle {
                    used[edge] = true;
                }
                packing.push(cycle);
            }
        }
        packing
    }

    /// No packing in the graph is larger than this.
    pub(crate) fn capacity(&self, graph: &Graph) -> usize {
        let by_degrees = self.capacity_by_degrees(graph);
        if self.is_complete { by_degrees.min(self.transversal().len()) } else { by_degrees }
    }

    /// A cycle takes two of the edges at each of its vertices.
    fn capacity_by_degrees(&self, graph: &Graph) -> usize {
        let loads = self.loads();
        let is_usable = |edge: &&usize| !self.is_complete || loads[**edge] > 0;
        let passes = graph.vertices().map(|v| graph.incident_edges(v).iter().filter(is_usable).count() / 2);
        passes.sum::<usize>() / self.length
    }

    /// A greedy set of edges that meets every listed cycle. Disjoint cycles meet it in different edges.
    fn transversal(&self) -> Vec<usize> {
        let mut is_chosen = vec![false; self.num_edges];
        let mut through = vec![Vec::new(); self.num_edges];
        for cycle in self.iter() {
            for &edge in cycle {
                through[edge].push(cycle);
            }
        }
        let mut queue: BinaryHeap<_> = through.iter().map(Vec::len).zip(0..).collect();
        while let Some((load @ 1.., edge)) = queue.pop() {
            through[edge].retain(|cycle| cycle.iter().all(|&other| !is_chosen[other]));
            if through[edge].len() == load {
                is_chosen[edge] = true;
            } else {
                queue.push((through[edge].len(), edge));
            }
        }
        (0..self.num_edges).filter(|&edge| is_chosen[edge]).collect()
    }
}

/// The best bound (71) over the lengths, with either graph as the one that loses edges.
///
/// A graph with too many cycles to list has room for those of the other, so it gives none.
pub(crate) fn packing_bound(pair: &Pair) -> Option<EdgeBound> {
    let graphs = [&pair.g.graph, &pair.h.graph];
    let mut bounds = Vec::new();
    for length in LENGTHS {
        let cycles = graphs.map(|graph| Cycles::new(graph, length));
        for (source, other) in [(0, 1), (1, 0)] {
            if !cycles[other].is_complete {
                continue;
            }
            let packing: Vec<_> = cycles[source].packing(|_| Some(0.0)).into_iter().map(<[usize]>::to_vec).collect();
            let (by_degrees, transversal) =
                (cycles[other].capacity_by_degrees(graphs[other]), cycles[other].transversal());
            let (capacity, removed) = if by_degrees <= transversal.len() {
                (by_degrees, Vec::new())
            } else {
                (transversal.len(), transversal)
            };
            let edges = graphs[source].num_edges() - packing.len().saturating_sub(capacity);
            bounds.push(EdgeBound { edges, lemma: Lemma::Cycles { source, length, packing, removed } });
        }
    }
    bounds.into_iter().reduce(EdgeBound::tighter)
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
            assert!(packing_bound(&pair).unwrap().edges >= optimum(&pair), "seed {seed}");
        }
    }

    #[test]
    fn a_five_cycle_with_a_chord_is_still_a_five_cycle() {
        let ring = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)];
        assert_eq!(packing_bound(&plain_pair(&ring, &[&ring[..], &[(0, 2)]].concat())).unwrap().edges, 5);
    }

    #[test]
    fn a_maximal_packing_is_not_taken_for_the_capacity() {
        let sun = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (1, 4), (2, 4), (0, 5), (2, 5)];
        assert_eq!(packing_bound(&plain_pair(&sun, &sun)).unwrap().edges, 9);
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
