//! The triangle-core inequalities. Take a triangle `T` of the source and a set `U` of vertices of the target, the *core*.
//! Let `F` hold the edges within `U`, and for each vertex of `U` at most one *spoke* that leaves `U`, such that the spokes
//! of two neighbours do not meet. Then
//!
//! ```text
//! c(E(T), F) <= y(T, U)
//! ```
//!
//! since any three vertices have at most as many edges of `F` among them as they have members in `U`. A core grows from
//! each edge that carries weight, by the vertex that leaves the largest violation, and takes its spokes greedily.

use facetcut_engine::{Cuts, sum};
use facetcut_graph::Graph;

use super::{MIN_VIOLATION, Members, NOISE, Routine, Sample};
use crate::cycles::Cycles;
use crate::view::View;

pub(super) fn prepare(view: View) -> Routine {
    let triangles = Cycles::new(&view.source().graph, 3);
    Box::new(move |sample, cuts| {
        if sample.members == Members::All {
            triangles.iter().take_while(|_| sample.has_time()).for_each(|triangle| separate(sample, triangle, cuts));
        }
    })
}

/// The triangle is given by its edges.
fn separate(sample: Sample, triangle: &[usize], cuts: &mut Cuts) {
    let (view, target) = (sample.view, &sample.view.target().graph);
    let mut corners: Vec<_> =
        triangle.iter().flat_map(|&e| <[usize; 2]>::from(view.source().graph.edges()[e])).collect();
    corners.sort_unstable();
    corners.dedup();
    let image = Image {
        graph: target,
        weights: (0..target.num_edges()).map(|w| triangle.iter().map(|&e| sample.c(e, w)).sum()).collect(),
        prices: target.vertices().map(|k| corners.iter().map(|&i| sample.y(i, k)).sum()).collect(),
    };
    let seeds = target.edges().iter().zip(&image.weights).filter(|(_, weight)| **weight > NOISE);
    let best = seeds.map(|(&(k, l), _)| image.grow(vec![k, l])).max_by(|a, b| a.violation.total_cmp(&b.violation));
    if let Some(Core { vertices, edges, .. }) = best.filter(|core| core.violation > MIN_VIOLATION) {
        let kept = sum(triangle.iter().flat_map(|&e| edges.iter().filter_map(move |&w| view.c(e, w))));
        cuts.offer(kept.at_most(sum(corners.iter().flat_map(|&i| vertices.iter().filter_map(move |&k| view.y(i, k))))));
    }
}

/// Where a triangle goes: how much of its edges to each edge of the target, and of its corners to each vertex.
struct Image<'a> {
    graph: &'a Graph,
    weights: Vec<f64>,
    prices: Vec<f64>,
}

/// `U` and `F`.
struct Core {
    vertices: Vec<usize>,
    edges: Vec<usize>,
    violation: f64,
}

impl Image<'_> {
    fn grow(&self, start: Vec<usize>) -> Core {
        let mut core = self.core(start);
        loop {
            let around = core.vertices.iter().flat_map(|&k| self.star(k));
            let joining = around.filter(|&(l, w)| self.weights[w] > NOISE && !core.vertices.contains(&l));
            let larger = joining.map(|(l, _)| self.core([&core.vertices[..], &[l]].concat()));
            match larger.max_by(|a, b| a.violation.total_cmp(&b.violation)) {
                Some(next) if next.violation > core.violation + NOISE => core = next,
                _ => return core,
            }
        }
    }

    fn core(&self, vertices: Vec<usize>) -> Core {
        let (mut edges, mut leaving) = (Vec::new(), Vec::new());
        for &k in &vertices {
            for (l, w) in self.star(k) {
                if !vertices.contains(&l) {
                    leaving.push((k, l, w));
                } else if k < l {
                    edges.push(w);
                }
            }
        }
        leaving.sort_by(|a, b| self.weights[b.2].total_cmp(&self.weights[a.2]));
        let mut spokes: Vec<(usize, usize)> = Vec::new();
        for (k, end, w) in leaving {
            if spokes.iter().all(|&(other, its_end)| other != k && !(its_end == end && self.graph.has_edge(other, k))) {
                spokes.push((k, end));
                edges.push(w);
            }
        }
        let price: f64 = vertices.iter().map(|&k| self.prices[k]).sum();
        Core { violation: edges.iter().map(|&w| self.weights[w]).sum::<f64>() - price, vertices, edges }
    }

    fn star(&self, k: usize) -> impl Iterator<Item = (usize, usize)> {
        self.graph.neighbors(k).iter().copied().zip(self.graph.incident_edges(k).iter().copied())
    }
}
