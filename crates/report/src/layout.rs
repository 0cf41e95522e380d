//! Places a graph's vertices so that distances in the plane follow distances in the graph.
//!
//! It minimises the stress by stochastic gradient descent (Zheng, Pawar and Goodman, "Graph drawing by stochastic
//! gradient descent"), which takes time and memory quadratic in the number of vertices.

use facetcut_graph::Graph;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const SWEEPS: i32 = 30;
const LAST_STEP: f64 = 0.05;

/// A point for each vertex, with an edge about 1 long. The same graph gets the same points.
pub(crate) fn layout(graph: &Graph) -> Vec<(f64, f64)> {
    let mut rng = Pcg64::seed_from_u64(0);
    let mut pairs = distances(graph);
    let diameter = pairs.iter().map(|pair| pair.2).fold(1.0, f64::max);
    let mut points: Vec<(f64, f64)> = graph.vertices().map(|_| rng.random()).collect();
    let first_step = diameter * diameter;
    for sweep in 0..SWEEPS {
        let step = first_step * (LAST_STEP / first_step).powf(f64::from(sweep) / f64::from(SWEEPS - 1));
        pairs.shuffle(&mut rng);
        for &(u, v, wanted) in &pairs {
            let (dx, dy) = (points[u].0 - points[v].0, points[u].1 - points[v].1);
            let length = (dx * dx + dy * dy).sqrt().max(f64::EPSILON);
            let pull = (step / (wanted * wanted)).min(1.0) * (length - wanted) / (2.0 * length);
            points[u] = (points[u].0 - pull * dx, points[u].1 - pull * dy);
            points[v] = (points[v].0 + pull * dx, points[v].1 + pull * dy);
        }
    }
    points
}

/// Each pair of vertices with its distance. Vertices of different components count as a little further apart than any.
fn distances(graph: &Graph) -> Vec<(usize, usize, f64)> {
    let mut pairs = Vec::new();
    for root in graph.vertices() {
        let mut depths = vec![None; graph.num_vertices()];
        depths[root] = Some(0.0);
        let mut queue = std::collections::VecDeque::from([(root, 0.0)]);
        while let Some((v, depth)) = queue.pop_front() {
            for &w in graph.neighbors(v) {
                if depths[w].is_none() {
                    depths[w] = Some(depth + 1.0);
                    queue.push_back((w, depth + 1.0));
                }
            }
        }
        pairs.extend((0..root).map(|v| (v, root, depths[v])));
    }
    let apart = 1.0 + 0.75 * pairs.iter().filter_map(|pair| pair.2).fold(1.0, f64::max);
    pairs.into_iter().map(|(u, v, distance)| (u, v, distance.unwrap_or(apart))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_unfolds() {
        let grid = facetcut_graph::generate::grid(5, 5);
        let points = layout(&grid);
        for (u, v, distance) in distances(&grid) {
            let drawn = (points[u].0 - points[v].0).hypot(points[u].1 - points[v].1);
            assert!((0.7 * distance..1.5 * distance).contains(&drawn), "{u} and {v} are drawn {drawn} apart");
        }
    }
}
