//! Short odd cycles, under lengths that are not negative.
//!
//! In a tree of shortest paths from `s`, every odd cycle through `s` has an edge whose ends have depths of equal parity,
//! and that edge closes an odd cycle in the tree that is no longer. No vertex of a cycle is farther from `s` than half
//! its length, so Dijkstra's method can stop at half the length of the best cycle so far.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, Debug)]
struct Label {
    distance: f64,
    depth: usize,
    parent: usize,
    is_settled: bool,
}

const UNREACHED: Label = Label { distance: f64::INFINITY, depth: 0, parent: 0, is_settled: false };

/// The memory for many searches in one graph, each of which takes time only for the part that it reaches.
#[derive(Clone, Debug)]
pub struct OddCycleSearch {
    labels: Vec<Label>,
    reached: Vec<usize>,
    /// Distances as bits, which order as the non-negative floats do.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    max_settled: usize,
    edges_read: usize,
}

impl OddCycleSearch {
    /// For a graph on the vertices `0..num_vertices`.
    pub fn new(num_vertices: usize) -> Self {
        let labels = vec![UNREACHED; num_vertices];
        Self { labels, reached: Vec::new(), queue: BinaryHeap::new(), max_settled: usize::MAX, edges_read: 0 }
    }

    /// Lets each search look only at this many vertices, the nearest ones, so that it may miss a cycle.
    pub fn within(self, max_settled: usize) -> Self {
        Self { max_settled, ..self }
    }

    /// The work of all searches so far.
    pub fn edges_read(&self) -> usize {
        self.edges_read
    }

    /// The vertices along an odd cycle that is shorter than `limit` and no longer than any through `start`. The cycle need
    /// not pass through `start`; without one, no odd cycle through `start` is shorter than `limit`.
    ///
    /// `edges_at(v, room)` lists the neighbours of `v` with the lengths of its edges to them. It may leave out the edges
    /// of length `room` or more.
    pub fn shortest<Edges: Iterator<Item = (usize, f64)>>(
        &mut self,
        start: usize,
        limit: f64,
        edges_at: impl Fn(usize, f64) -> Edges,
    ) -> Option<Vec<usize>> {
        for v in self.reached.drain(..) {
            self.labels[v] = UNREACHED;
        }
        self.queue.clear();
        self.reach(start, Label { distance: 0.0, ..UNREACHED });

        let (mut shortest, mut closing_edge) = (limit, None);
        let mut num_settled = 0;
        while let Some(Reverse((_, v))) = self.queue.pop() {
            let here = self.labels[v];
            if here.is_settled {
                continue;
            }
            if 2.0 * here.distance >= shortest || num_settled == self.max_settled {
                break;
            }
            self.labels[v].is_settled = true;
            num_settled += 1;
            for (w, length) in edges_at(v, shortest - here.distance) {
                debug_assert!(length >= 0.0 && w != v, "the edge {v}-{w} of length {length}");
                self.edges_read += 1;
                let (distance, there) = (here.distance + length, self.labels[w]);
                if there.is_settled {
                    if there.depth % 2 == here.depth % 2 && distance + there.distance < shortest {
                        (shortest, closing_edge) = (distance + there.distance, Some((v, w)));
                    }
                } else if distance < there.distance && 2.0 * distance < shortest {
                    self.reach(w, Label { distance, depth: here.depth + 1, parent: v, is_settled: false });
                }
            }
        }
        closing_edge.map(|(v, w)| self.cycle_closed_by(v, w))
    }

    #[inline]
    fn reach(&mut self, v: usize, label: Label) {
        self.labels[v] = label;
        self.reached.push(v);
        self.queue.push(Reverse((label.distance.to_bits(), v)));
    }

    /// Climbs the tree from both ends of the edge until they meet.
    fn cycle_closed_by(&self, mut v: usize, mut w: usize) -> Vec<usize> {
        let (mut cycle, mut way_back) = (Vec::new(), Vec::new());
        while v != w {
            if self.labels[v].depth >= self.labels[w].depth {
                cycle.push(v);
                v = self.labels[v].parent;
            } else {
                way_back.push(w);
                w = self.labels[w].parent;
            }
        }
        cycle.push(v);
        cycle.extend(way_back.iter().rev());
        debug_assert!(cycle.len() % 2 == 1 && cycle.len() >= 3, "{cycle:?} is no odd cycle");
        cycle
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Graph;
    use crate::generate::random_with_density;

    /// Whole lengths from 0 to 4, so that there are ties and free edges.
    fn length(v: usize, w: usize) -> f64 {
        ((v * w + v + w) % 5) as f64
    }

    fn cycle_length(cycle: &[usize]) -> f64 {
        (0..cycle.len()).map(|i| length(cycle[i], cycle[(i + 1) % cycle.len()])).sum()
    }

    fn shortest_by_enumeration(graph: &Graph, path: &mut Vec<usize>) -> f64 {
        let mut shortest = f64::INFINITY;
        for &w in graph.neighbors(path[path.len() - 1]) {
            if w == path[0] && path.len() % 2 == 1 {
                shortest = shortest.min(cycle_length(path));
            } else if !path.contains(&w) {
                path.push(w);
                shortest = shortest.min(shortest_by_enumeration(graph, path));
                path.pop();
            }
        }
        shortest
    }

    #[test]
    fn no_odd_cycle_through_the_start_is_shorter_than_the_one_found() {
        const LIMIT: f64 = 7.0;
        for seed in 0..100 {
            let (graph, mut search) = (random_with_density(9, 0.35, seed), OddCycleSearch::new(9));
            let edges_at = |v: usize, room: f64| {
                graph.neighbors(v).iter().map(move |&w| (w, length(v, w))).filter(move |&(_, length)| length < room)
            };
            for start in graph.vertices() {
                let expected = shortest_by_enumeration(&graph, &mut vec![start]);
                let Some(cycle) = search.shortest(start, LIMIT, edges_at) else {
                    assert!(expected >= LIMIT, "seed {seed}");
                    continue;
                };
                assert!(
                    (0..cycle.len()).all(|i| graph.has_edge(cycle[i], cycle[(i + 1) % cycle.len()])),
                    "seed {seed}"
                );
                assert!(cycle.len() % 2 == 1 && cycle_length(&cycle) <= expected.min(LIMIT - 1.0), "seed {seed}");
            }
        }
    }
}
