//! Labelings seen as orientations, in which a move costs only the degree of a vertex.
//!
//! Give each edge to one of its ends, call the number of edges that a vertex owns its gain, and let N(t) count the
//! vertices with a gain of at least t. Labelling by falling gain, and charging each edge its owner's label, costs
//!
//! ```text
//! sum over t >= 1 of N(t) (N(t) + 1) / 2.
//! ```
//!
//! That is at least the labeling's value, and equal to it if an optimal labeling gives each edge to its earlier end.
//! So the best orientation is the best labeling, and no label has to be shifted when a vertex moves.

use facetcut_graph::Graph;

use crate::Labeling;

#[derive(Clone)]
pub(crate) struct Orientation<'a> {
    graph: &'a Graph,
    owner: Vec<u32>,
    gain: Vec<u32>,
    /// N(t) by t. The entry for 0 is unused.
    at_least: Vec<i64>,
    cost: i64,
    /// Scratch: the edges at one vertex, as the other end's gain above the edge's place in the adjacency list.
    ranked: Vec<u64>,
}

impl<'a> Orientation<'a> {
    /// Gives each edge to its end with the smaller label.
    pub(crate) fn new(graph: &'a Graph, labeling: &Labeling) -> Self {
        let labels = labeling.labels();
        let owner = graph.edges().iter().map(|&(v, w)| if labels[v] < labels[w] { v } else { w } as u32).collect();
        let (gain, at_least) = (vec![0; graph.num_vertices()], vec![0; graph.max_degree() + 2]);
        let mut orientation = Self { graph, owner, gain, at_least, cost: 0, ranked: Vec::new() };
        for edge in 0..graph.num_edges() {
            orientation.raise(orientation.owner[edge] as usize);
        }
        orientation
    }

    pub(crate) fn cost(&self) -> i64 {
        self.cost
    }

    /// N(t).
    pub(crate) fn count_with_gain_at_least(&self, gain: usize) -> usize {
        self.at_least.get(gain).map_or(0, |&count| count as usize)
    }

    pub(crate) fn gain(&self, v: usize) -> usize {
        self.gain[v] as usize
    }

    /// The vertices by falling gain. Its value is at most [`cost`](Self::cost).
    pub(crate) fn labeling(&self) -> Labeling {
        Labeling::by_falling_score(self.graph, &self.gain.iter().map(|&gain| f64::from(gain)).collect::<Vec<_>>())
    }

    #[inline]
    fn raise(&mut self, v: usize) {
        self.gain[v] += 1;
        let count = &mut self.at_least[self.gain[v] as usize];
        *count += 1;
        self.cost += *count;
    }

    #[inline]
    fn lower(&mut self, v: usize) {
        let count = &mut self.at_least[self.gain[v] as usize];
        self.cost -= *count;
        *count -= 1;
        self.gain[v] -= 1;
    }

    /// Hands an edge to its other end.
    #[inline]
    fn flip(&mut self, edge: usize) {
        let (v, w) = self.graph.edges()[edge];
        let from = self.owner[edge] as usize;
        let to = v + w - from;
        self.lower(from);
        self.raise(to);
        self.owner[edge] = to as u32;
    }

    /// Deals the edges at `v` afresh. For each gain that `v` could have, it does best to take the edges of the
    /// neighbours that own the fewest; the gain with the least cost plus `noise()` wins. `shuffle` breaks ties.
    ///
    /// The choice prices each edge at the present N(t), and so overlooks that the neighbours share these counts.
    #[inline]
    pub(crate) fn redeal(&mut self, v: usize, shuffle: u32, mut noise: impl FnMut() -> f32) {
        let (neighbors, edges) = (self.graph.neighbors(v), self.graph.incident_edges(v));
        let mut ranked = std::mem::take(&mut self.ranked);
        ranked.clear();
        ranked.extend(neighbors.iter().zip(edges).zip(0u32..).map(|((&w, &edge), place)| {
            let gain_with_edge = self.gain[w] + u32::from(self.owner[edge] as usize == v);
            u64::from(gain_with_edge) << 32 | u64::from(place ^ shuffle)
        }));
        ranked.sort_unstable();
        let edge_of = |key: u64| edges[(key as u32 ^ shuffle) as usize];

        let old_gain = self.gain[v] as usize;
        let (mut change, mut least, mut new_gain) = (0, noise(), 0);
        for (taken, &key) in ranked.iter().enumerate() {
            let price = self.at_least[taken + 1] + i64::from(taken >= old_gain);
            let saving = self.at_least[(key >> 32) as usize] + i64::from(self.owner[edge_of(key)] as usize == v);
            change += price - saving;
            let score = change as f32 + noise();
            if score < least {
                (least, new_gain) = (score, taken + 1);
            }
        }
        for (rank, &key) in ranked.iter().enumerate() {
            let edge = edge_of(key);
            if (self.owner[edge] as usize == v) != (rank < new_gain) {
                self.flip(edge);
            }
        }
        self.ranked = ranked;
    }

    /// Adopts each connected region of edges on which `other` differs, unless that raises the cost. Regions interact
    /// only through the counts N(t), so this unites the best parts of two runs.
    pub(crate) fn adopt_better_regions(&mut self, other: &Self) {
        let mut seen = vec![false; self.graph.num_vertices()];
        let (mut frontier, mut region) = (Vec::new(), Vec::new());
        for start in self.graph.vertices() {
            if std::mem::replace(&mut seen[start], true) {
                continue;
            }
            let before = self.cost;
            frontier.push(start);
            while let Some(v) = frontier.pop() {
                for (&w, &edge) in self.graph.neighbors(v).iter().zip(self.graph.incident_edges(v)) {
                    if self.owner[edge] != other.owner[edge] {
                        self.flip(edge);
                        region.push(edge);
                        if !std::mem::replace(&mut seen[w], true) {
                            frontier.push(w);
                        }
                    }
                }
            }
            if self.cost > before {
                region.iter().for_each(|&edge| self.flip(edge));
            }
            region.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::{random_graph, rng};

    #[test]
    fn the_running_cost_is_the_owners_labels_summed() {
        for seed in 0..100 {
            let (graph, mut rng) = (random_graph(seed, 14), rng(seed));
            let mut orientation = Orientation::new(&graph, &Labeling::from_prefix(&graph, []));
            for _ in 0..50 {
                orientation.redeal(rng.random_range(graph.vertices()), rng.random(), || rng.random_range(0.0..9.0));
                let labeling = orientation.labeling();
                let charged: usize = orientation.owner.iter().map(|&v| labeling.labels()[v as usize]).sum();
                assert_eq!(orientation.cost(), charged as i64, "seed {seed}");
            }
        }
    }

    #[test]
    fn two_half_good_orientations_unite() {
        let two_paths = Graph::new(6, [(0, 1), (1, 2), (3, 4), (4, 5)]);
        let from = |prefix: [usize; 3]| Orientation::new(&two_paths, &Labeling::from_prefix(&two_paths, prefix));
        let mut first = from([1, 3, 5]);
        assert_eq!(first.cost(), 7);
        first.adopt_better_regions(&from([4, 0, 2]));
        assert_eq!(first.cost(), 6);
    }
}
