//! Clique inequalities.
//!
//! If y vertices of a clique Q are outside the level, y (y - 1) / 2 of its edges are uncovered. The chords of that
//! parabola give, for 1 <= t < |Q|,
//!
//! ```text
//! u(E(Q)) >= t (|Q| - z(Q)) - t (t + 1) / 2,
//! ```
//!
//! and t = floor(|Q| - z(Q)) is the best. Dense graphs have too many cliques to list, so one is grown greedily from each
//! edge.

use facetcut_graph::CliqueGrower;

use super::{LevelCut, LevelPoint, distinct};
use crate::Stop;

/// An edge seeds no clique once it has been inside this many grown ones. That keeps a round on a dense graph within
/// a constant times the work of reading its cliques once.
const MAX_VISITS: u8 = 12;

/// The first `size` members of a clique, with the t of their inequality.
#[derive(Clone, Copy)]
struct Chord {
    size: usize,
    t: usize,
}

pub(crate) fn violated_cliques(point: &LevelPoint, stop: Stop) -> Vec<LevelCut> {
    let graph = point.graph;
    let mut visits = vec![0u8; graph.num_edges()];
    let mut cuts = Vec::new();
    for v in graph.vertices().filter(|&v| point.is_fractional(v)).take_while(|_| !stop()) {
        for (&w, &seed) in graph.neighbors(v).iter().zip(graph.incident_edges(v)) {
            if w < v || !point.is_fractional(w) || visits[seed] >= MAX_VISITS {
                continue;
            }
            let (clique, best) = grow(point, seed);
            let mut edges = clique.edges(graph);
            for &edge in &edges {
                visits[edge] = visits[edge].saturating_add(1);
            }
            if let Some(Chord { size, t }) = best {
                edges.truncate(size * (size - 1) / 2);
                cuts.push(LevelCut::new(clique.members()[..size].to_vec(), edges, t, t * size - t * (t + 1) / 2));
            }
        }
    }
    distinct(cuts)
}

/// The best t for a clique with this much of 1 - z and of u, and its violation.
fn best_chord(outside: f64, uncovered: f64) -> (usize, f64) {
    let t = (outside as usize).max(1);
    (t, t as f64 * (outside - (t + 1) as f64 / 2.0) - uncovered)
}

/// Grows the edge `seed` into a maximal clique of fractional vertices, always by the vertex that leaves the largest
/// violation. Also returns its most violated beginning, if one is violated.
fn grow(point: &LevelPoint, seed: usize) -> (CliqueGrower, Option<Chord>) {
    let LevelPoint { graph, chosen, .. } = *point;
    let weight = |edge: usize| point.uncovered[edge];
    let mut clique = CliqueGrower::at_edge(graph, seed, weight);
    clique.restrict(|v| point.is_fractional(v));

    let mut outside: f64 = clique.members().iter().map(|&v| 1.0 - chosen[v]).sum();
    let mut uncovered = weight(seed);
    let (mut best, mut best_violation) = (None, point.min_violation);
    while let Some(next) =
        clique.best_candidate(|next| best_chord(outside + 1.0 - chosen[next.vertex], uncovered + next.weight).1)
    {
        clique.add_vertex(graph, next.vertex, weight);
        outside += 1.0 - chosen[next.vertex];
        uncovered += next.weight;
        let (t, violation) = best_chord(outside, uncovered);
        if violation > best_violation {
            (best, best_violation) = (Some(Chord { size: clique.members().len(), t }), violation);
        }
    }
    (clique, best)
}
