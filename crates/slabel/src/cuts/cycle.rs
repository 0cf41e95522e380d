//! Odd-cycle inequalities: z(C) + u(E(C)) >= (|C| + 1) / 2 for an odd cycle C.
//!
//! Give the edge vw the length z(v) + z(w) + 2 u(vw) - 1, which the rows of the level keep from being negative. The
//! violation of an odd cycle is half of what its length lacks to 1. In a tree of shortest paths from s, every odd cycle
//! through s has an edge whose ends have depths of equal parity, and that edge closes an odd cycle in the tree that is
//! no longer. So one search of radius 1/2 from each vertex finds a most violated cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{LevelCut, LevelPoint, distinct};
use crate::Stop;

/// Added to every length, so that of two equally violated cycles the one with fewer edges wins.
const EDGE_TOLL: f64 = 1e-5;

/// The searches of one call share this many steps evenly, so they are exact up to 1,000 fractional vertices. Beyond
/// that each still gets enough steps for the shortest cycles.
const STEPS: usize = 1_000_000;
const LEAST_STEPS: usize = 8;

pub(crate) fn violated_cycles(point: &LevelPoint, stop: Stop) -> Vec<LevelCut> {
    let mut search = Search::new(point);
    let starts = point.graph.vertices().filter(|&v| point.is_fractional(v)).take_while(|_| !stop());
    let cycles = starts.filter_map(|start| search.shortest_odd_cycle(start));
    distinct(cycles.filter(|cut| cut.violation(point) > point.min_violation).collect())
}

#[derive(Clone, Copy)]
struct Mark {
    distance: f64,
    depth: usize,
    /// The edge towards the start.
    edge: usize,
    settled: bool,
}

const UNREACHED: Mark = Mark { distance: f64::INFINITY, depth: 0, edge: 0, settled: false };

struct Search<'a> {
    point: &'a LevelPoint<'a>,
    /// Whether a vertex may still lie on a violated cycle.
    open: Vec<bool>,
    max_settled: usize,
    marks: Vec<Mark>,
    reached: Vec<usize>,
    /// Distances as bits, which order as the non-negative floats do.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<'a> Search<'a> {
    fn new(point: &'a LevelPoint) -> Self {
        let open: Vec<bool> = point.graph.vertices().map(|v| point.is_fractional(v)).collect();
        let max_settled = (STEPS / open.iter().filter(|&&open| open).count().max(1)).max(LEAST_STEPS);
        Self {
            point,
            max_settled,
            marks: vec![UNREACHED; open.len()],
            open,
            reached: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    fn reach(&mut self, v: usize, mark: Mark) {
        self.marks[v] = mark;
        self.reached.push(v);
        self.queue.push(Reverse((mark.distance.to_bits(), v)));
    }

    fn shortest_odd_cycle(&mut self, start: usize) -> Option<LevelCut> {
        let LevelPoint { graph, chosen, uncovered, min_violation } = *self.point;
        self.reached.drain(..).for_each(|v| self.marks[v] = UNREACHED);
        self.queue.clear();
        self.reach(start, Mark { distance: 0.0, ..UNREACHED });

        let (mut shortest, mut closing_edge) = (1.0 - 2.0 * min_violation, None);
        let mut settled = 0;
        while let Some(Reverse((_, v))) = self.queue.pop() {
            let here = self.marks[v];
            if here.settled {
                continue;
            }
            if 2.0 * here.distance >= shortest || settled == self.max_settled {
                break;
            }
            self.marks[v].settled = true;
            settled += 1;
            for (&w, &edge) in graph.neighbors(v).iter().zip(graph.incident_edges(v)) {
                if !self.open[w] {
                    continue;
                }
                let length = (chosen[v] + chosen[w] + 2.0 * uncovered[edge] - 1.0).max(0.0) + EDGE_TOLL;
                let (distance, there) = (here.distance + length, self.marks[w]);
                if there.settled {
                    if there.depth % 2 == here.depth % 2 && distance + there.distance < shortest {
                        (shortest, closing_edge) = (distance + there.distance, Some(edge));
                    }
                } else if distance < there.distance && 2.0 * distance < shortest {
                    self.reach(w, Mark { distance, depth: here.depth + 1, edge, settled: false });
                }
            }
        }
        self.open[start] = closing_edge.is_some();
        closing_edge.map(|edge| self.cycle_closed_by(edge))
    }

    /// Climbs from both ends of the edge until they meet.
    fn cycle_closed_by(&self, closing_edge: usize) -> LevelCut {
        let ends = self.point.graph.edges();
        let (mut v, mut w) = ends[closing_edge];
        let (mut vertices, mut edges) = (Vec::new(), vec![closing_edge]);
        while v != w {
            if self.marks[v].depth < self.marks[w].depth {
                (v, w) = (w, v);
            }
            let edge = self.marks[v].edge;
            vertices.push(v);
            edges.push(edge);
            v = ends[edge].0 + ends[edge].1 - v;
        }
        vertices.push(v);
        let rhs = vertices.len().div_ceil(2);
        LevelCut::new(vertices, edges, 1, rhs)
    }
}
