//! Triangle inequalities: z(T) + u(E(T)) >= 2 for a triangle T.
//!
//! In F2 this is Sinnl's inequality for the labels 1 to k. It is the smallest clique and the smallest odd cycle.

use facetcut_graph::Graph;

use super::{LevelCut, LevelPoint};

#[derive(Clone, Copy)]
pub(crate) struct Triangle {
    pub(crate) vertices: [usize; 3],
    pub(crate) edges: [usize; 3],
}

impl Triangle {
    pub(crate) fn all(graph: &Graph) -> impl Iterator<Item = Self> {
        graph.triangles().map(|vertices @ [a, b, c]| {
            let edges = [(a, b), (a, c), (b, c)].map(|(v, w)| graph.edge_between(v, w).expect("a triangle's edge"));
            Self { vertices, edges }
        })
    }

    /// Its violation, if that is worth reporting.
    pub(crate) fn violation(self, point: &LevelPoint) -> Option<f64> {
        let chosen: f64 = self.vertices.iter().map(|&v| point.chosen[v]).sum();
        let uncovered: f64 = self.edges.iter().map(|&e| point.uncovered[e]).sum();
        Some(2.0 - chosen - uncovered).filter(|&violation| violation > point.min_violation)
    }

    pub(crate) fn cut(self) -> LevelCut {
        LevelCut::new(self.vertices.to_vec(), self.edges.to_vec(), 1, 2)
    }
}
