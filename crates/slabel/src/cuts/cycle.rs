//! Odd-cycle inequalities: z(C) + u(E(C)) >= (|C| + 1) / 2 for an odd cycle C.
//!
//! Give the edge vw the length z(v) + z(w) + 2 u(vw) - 1, which the rows of the level keep from being negative. The
//! violation of an odd cycle is half of what its length lacks to 1, so a shortest odd cycle is a most violated one.

use facetcut_graph::{Graph, OddCycleSearch};

use super::{LevelCut, LevelPoint, distinct};
use crate::Stop;

/// Added to every length, so that of two equally violated cycles the one with fewer edges wins.
const EDGE_TOLL: f64 = 1e-5;

/// The searches of one call share this many steps evenly, so they are exact up to 1,000 fractional vertices. Beyond
/// that each still gets enough steps for the shortest cycles.
const STEPS: usize = 1_000_000;
const LEAST_STEPS: usize = 8;

pub(crate) fn violated_cycles(point: &LevelPoint, stop: Stop) -> Vec<LevelCut> {
    let LevelPoint { graph, chosen, uncovered, min_violation } = *point;
    // Whether a vertex may still lie on a violated cycle.
    let mut is_open: Vec<bool> = graph.vertices().map(|v| point.is_fractional(v)).collect();
    let starts: Vec<usize> = graph.vertices().filter(|&v| is_open[v]).collect();
    let mut search = OddCycleSearch::new(graph.num_vertices()).within((STEPS / starts.len().max(1)).max(LEAST_STEPS));
    let mut cuts = Vec::new();
    for start in starts.into_iter().take_while(|_| !stop()) {
        let edges_at = |v: usize, _room| {
            let length = move |w: usize, e: usize| (chosen[v] + chosen[w] + 2.0 * uncovered[e] - 1.0).max(0.0);
            let around = graph.neighbors(v).iter().zip(graph.incident_edges(v));
            around.filter(|&(&w, _)| is_open[w]).map(move |(&w, &e)| (w, length(w, e) + EDGE_TOLL))
        };
        match search.shortest(start, 1.0 - 2.0 * min_violation, edges_at) {
            Some(cycle) => cuts.push(cut_of(graph, cycle)),
            None => is_open[start] = false,
        }
    }
    cuts.retain(|cut| cut.violation(point) > min_violation);
    distinct(cuts)
}

fn cut_of(graph: &Graph, cycle: Vec<usize>) -> LevelCut {
    let n = cycle.len();
    let edges = (0..n).map(|i| graph.edge_between(cycle[i], cycle[(i + 1) % n]).expect("a cycle's edge")).collect();
    LevelCut::new(cycle, edges, 1, n.div_ceil(2))
}
