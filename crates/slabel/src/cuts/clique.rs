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

use super::{LevelCut, LevelPoint, distinct};
use crate::Stop;

/// An edge seeds no clique once it has been inside this many grown ones. That keeps a round on a dense graph within
/// a constant times the work of reading its cliques once.
const MAX_VISITS: u8 = 12;

/// A vertex adjacent to the whole clique, and the sum of u over its edges into the clique.
#[derive(Clone, Copy)]
struct Candidate {
    vertex: usize,
    uncovered: f64,
}

pub(crate) fn violated_cliques(point: &LevelPoint, stop: Stop) -> Vec<LevelCut> {
    let graph = point.graph;
    let mut visits = vec![0u8; graph.num_edges()];
    let mut cuts = Vec::new();
    let (mut clique, mut candidates) = (Vec::new(), Vec::new());
    for v in graph.vertices().filter(|&v| point.is_fractional(v)).take_while(|_| !stop()) {
        for (&w, &seed) in graph.neighbors(v).iter().zip(graph.incident_edges(v)) {
            if w < v || !point.is_fractional(w) || visits[seed] >= MAX_VISITS {
                continue;
            }
            let best = grow(point, seed, &mut clique, &mut candidates);
            let mut edges = Vec::new();
            for (i, &a) in clique.iter().enumerate() {
                edges.extend(clique[..i].iter().filter_map(|&b| graph.edge_between(a, b)));
            }
            edges.iter().for_each(|&e| visits[e] = visits[e].saturating_add(1));
            if let Some((size, t)) = best {
                edges.truncate(size * (size - 1) / 2);
                cuts.push(LevelCut::new(clique[..size].to_vec(), edges, t, t * size - t * (t + 1) / 2));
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
/// violation. Returns the size and the t of its most violated beginning, if one is violated.
fn grow(
    point: &LevelPoint,
    seed: usize,
    clique: &mut Vec<usize>,
    candidates: &mut Vec<Candidate>,
) -> Option<(usize, usize)> {
    let graph = point.graph;
    let (v, w) = graph.edges()[seed];
    let (v, w) = if graph.degree(v) <= graph.degree(w) { (v, w) } else { (w, v) };
    clique.clear();
    clique.push(v);
    candidates.clear();
    let around = graph.neighbors(v).iter().zip(graph.incident_edges(v)).filter(|&(&x, _)| point.is_fractional(x));
    candidates.extend(around.map(|(&vertex, &e)| Candidate { vertex, uncovered: point.uncovered[e] }));

    let (mut outside, mut uncovered) = (1.0 - point.chosen[v], 0.0);
    let (mut best, mut best_violation) = (None, point.min_violation);
    let mut next = Some(Candidate { vertex: w, uncovered: point.uncovered[seed] });
    while let Some(joining) = next {
        clique.push(joining.vertex);
        outside += 1.0 - point.chosen[joining.vertex];
        uncovered += joining.uncovered;
        let (t, violation) = best_chord(outside, uncovered);
        if clique.len() > 2 && violation > best_violation {
            (best, best_violation) = (Some((clique.len(), t)), violation);
        }
        candidates.retain_mut(|candidate| {
            let edge = graph.edge_between(joining.vertex, candidate.vertex);
            edge.inspect(|&e| candidate.uncovered += point.uncovered[e]).is_some()
        });
        let promise = |c: &Candidate| best_chord(outside + 1.0 - point.chosen[c.vertex], uncovered + c.uncovered).1;
        next = candidates.iter().copied().max_by(|a, b| promise(a).total_cmp(&promise(b)));
    }
    best
}
