//! Inequalities that hold on one level, and the [staggered] ones that span several.
//!
//! A level is a set S of first vertices: z(v) says that v is in S, and u(e) that the edge e has no end in S. Every
//! model has such levels, as variables or as sums of them, so the separators are written once in these terms.
//!
//! The families follow from the rows u(vw) + z(v) + z(w) >= 1 and from their own smaller members wherever a vertex
//! is integral, so the separators look at fractional vertices only.

mod clique;
mod cycle;
mod staggered;
mod triangle;

use facetcut_graph::Graph;

use crate::Stop;
use clique::violated_cliques;
use cycle::violated_cycles;
pub(crate) use staggered::{STAGGERED_CYCLE, StaggeredCycle, StaggeredCycles, violated_staggered_cycles};
pub(crate) use triangle::Triangle;

/// At a vertex of an LP, a cut that is violated by less moves the bound too little to pay for its row.
pub(crate) const MIN_VIOLATION: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LevelFamily {
    Triangle,
    Clique,
    Cycle,
}

impl LevelFamily {
    pub(crate) const ALL: [Self; 3] = [Self::Triangle, Self::Clique, Self::Cycle];

    /// Each of these two holds the triangles.
    pub(crate) const STRONGEST: [Self; 2] = [Self::Clique, Self::Cycle];

    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Triangle => "triangle",
            Self::Clique => "level-clique",
            Self::Cycle => "level-cycle",
        }
    }

    /// The cuts of several families, each once.
    pub(crate) fn all_violated(families: &[Self], point: &LevelPoint, stop: Stop) -> Vec<LevelCut> {
        distinct(families.iter().flat_map(|family| family.violated(point, stop)).collect())
    }

    pub(crate) fn violated(self, point: &LevelPoint, stop: Stop) -> Vec<LevelCut> {
        match self {
            Self::Triangle => {
                let triangles = Triangle::all(point.graph).take_while(|_| !stop());
                triangles.filter(|triangle| triangle.violation(point).is_some()).map(Triangle::cut).collect()
            }
            Self::Clique => violated_cliques(point, stop),
            Self::Cycle => violated_cycles(point, stop),
        }
    }
}

/// A fractional point of one level, and the violation that makes a cut worth reporting.
#[derive(Clone, Copy)]
pub(crate) struct LevelPoint<'a> {
    pub(crate) graph: &'a Graph,
    /// z, by vertex.
    pub(crate) chosen: &'a [f64],
    /// u, by edge.
    pub(crate) uncovered: &'a [f64],
    pub(crate) min_violation: f64,
}

impl LevelPoint<'_> {
    fn is_fractional(&self, v: usize) -> bool {
        self.chosen[v].min(1.0 - self.chosen[v]) > self.min_violation
    }
}

/// The inequality `u(edges) + weight * z(vertices) >= rhs`. Both lists ascend.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LevelCut {
    pub(crate) vertices: Vec<usize>,
    pub(crate) edges: Vec<usize>,
    pub(crate) weight: usize,
    pub(crate) rhs: usize,
}

impl LevelCut {
    fn new(mut vertices: Vec<usize>, mut edges: Vec<usize>, weight: usize, rhs: usize) -> Self {
        vertices.sort_unstable();
        edges.sort_unstable();
        Self { vertices, edges, weight, rhs }
    }

    /// The left-hand side in a model with one column for each z and each u.
    pub(crate) fn terms<C>(&self, z: impl Fn(usize) -> C, u: impl Fn(usize) -> C) -> impl Iterator<Item = (C, f64)> {
        let vertices = self.vertices.iter().map(move |&v| (z(v), self.weight as f64));
        vertices.chain(self.edges.iter().map(move |&e| (u(e), 1.0)))
    }

    pub(crate) fn violation(&self, point: &LevelPoint) -> f64 {
        let terms = self.terms(|v| point.chosen[v], |e| point.uncovered[e]);
        self.rhs as f64 - terms.map(|(value, coefficient)| value * coefficient).sum::<f64>()
    }
}

fn distinct(mut cuts: Vec<LevelCut>) -> Vec<LevelCut> {
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::{NEVER, complete, cycle, random_graph, rng};

    /// Calls `check` on the point with these z and the least u that they allow.
    fn at<T>(graph: &Graph, chosen: &[f64], check: impl FnOnce(&LevelPoint) -> T) -> T {
        let uncovered: Vec<f64> = graph.edges().iter().map(|&(v, w)| (1.0 - chosen[v] - chosen[w]).max(0.0)).collect();
        check(&LevelPoint { graph, chosen, uncovered: &uncovered, min_violation: 1e-4 })
    }

    #[test]
    fn cuts_are_violated_and_hold_for_every_set() {
        let mut found = [0; 3];
        for seed in 0..150 {
            let (graph, mut rng) = (random_graph(seed, 9), rng(seed));
            let chosen: Vec<f64> = graph.vertices().map(|_| rng.random_range(0.1..0.8)).collect();
            for (index, family) in LevelFamily::ALL.into_iter().enumerate() {
                for cut in at(&graph, &chosen, |point| family.violated(point, NEVER)) {
                    found[index] += 1;
                    assert!(at(&graph, &chosen, |point| cut.violation(point)) > 0.0, "seed {seed}");
                    let violations = (0..1u32 << graph.num_vertices()).map(|set| {
                        let integral: Vec<f64> = graph.vertices().map(|v| f64::from(set >> v & 1)).collect();
                        at(&graph, &integral, |point| cut.violation(point))
                    });
                    assert_eq!(
                        violations.fold(f64::MIN, f64::max),
                        0.0,
                        "seed {seed}: {cut:?} must be valid and tight"
                    );
                }
            }
        }
        assert!(found.iter().all(|&count| count > 100), "{found:?}");
    }

    #[test]
    fn half_of_a_complete_graph_leaves_a_triangle_uncovered() {
        let cuts = at(&complete(6), &[0.5; 6], |point| violated_cliques(point, NEVER));
        assert_eq!((cuts[0].vertices.len(), cuts[0].weight, cuts[0].rhs), (6, 3, 12));
    }

    /// The largest violation of an odd cycle that continues `path`, whose edges have this much u.
    fn worst_cycle(point: &LevelPoint, path: &mut Vec<usize>, uncovered: f64) -> f64 {
        let last = path[path.len() - 1];
        let mut worst = 0.0;
        for (&w, &e) in point.graph.neighbors(last).iter().zip(point.graph.incident_edges(last)) {
            let uncovered = uncovered + point.uncovered[e];
            if w == path[0] && path.len() % 2 == 1 {
                let chosen: f64 = path.iter().map(|&v| point.chosen[v]).sum();
                worst = f64::max(worst, path.len().div_ceil(2) as f64 - chosen - uncovered);
            } else if w > path[0] && !path.contains(&w) {
                path.push(w);
                worst = worst.max(worst_cycle(point, path, uncovered));
                path.pop();
            }
        }
        worst
    }

    #[test]
    fn the_most_violated_odd_cycle_is_found() {
        assert_eq!(at(&cycle(7), &[0.5; 7], |point| violated_cycles(point, NEVER))[0].rhs, 4);
        for seed in 0..300 {
            let (graph, mut rng) = (random_graph(seed, 8), rng(seed));
            let chosen: Vec<f64> = graph.vertices().map(|_| f64::from(rng.random_range(0..=10)) / 10.0).collect();
            at(&graph, &chosen, |point| {
                let worst = graph.vertices().map(|v| worst_cycle(point, &mut vec![v], 0.0)).fold(0.0, f64::max);
                let found = violated_cycles(point, NEVER).iter().map(|cut| cut.violation(point)).fold(0.0, f64::max);
                assert!((worst - found).abs() < 1e-9, "seed {seed}: {found} for {worst}");
            });
        }
    }
}
