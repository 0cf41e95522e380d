//! The variables of F2 and of the prefix model, for cuts of one's own.

use std::ops::Range;

use facetcut_engine::{Expr, Var, sum};
use facetcut_formats::NamedGraph;
use facetcut_graph::Graph;

/// The variables of F2 or of the prefix model, from [`Formulation::variables`](facetcut_study::Formulation::variables).
///
/// Each model's variables are sums or differences of the other's, so an inequality written in these terms fits both.
/// Vertices and edges are numbered as in [`graph`](Self::graph); labels and levels count from 1.
#[derive(Clone, Debug)]
pub struct Variables {
    pub(crate) graph: NamedGraph,
    pub(crate) meaning: Meaning,
    /// Then by label or level, from 1.
    pub(crate) by_vertex: Vec<Vec<Var>>,
    pub(crate) by_edge: Vec<Vec<Var>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    /// x and d.
    Labels,
    /// z and u.
    Levels,
}

impl Variables {
    /// The graph that is labelled.
    pub fn graph(&self) -> &Graph {
        self.graph.graph()
    }

    /// Each vertex's name, as its file has it.
    pub fn names(&self) -> &[String] {
        self.graph.names()
    }

    /// The levels 1 to n - 1. Levels 0 and n may be asked for too; they are constant.
    pub fn levels(&self) -> Range<usize> {
        1..self.graph().num_vertices()
    }

    /// z: 1 if vertex `v` has a label of at most `k`.
    pub fn chosen(&self, v: usize, k: usize) -> Expr {
        match self.meaning {
            Meaning::Labels => sum(self.by_vertex[v].iter().take(k)),
            Meaning::Levels => on_level(&self.by_vertex[v], k, 0.0),
        }
    }

    /// u: 1 if the edge pays more than `k`.
    pub fn uncovered(&self, edge: usize, k: usize) -> Expr {
        match self.meaning {
            Meaning::Labels => Expr::from(1.0) - sum(self.by_edge[edge].iter().take(k)),
            Meaning::Levels => on_level(&self.by_edge[edge], k, 1.0),
        }
    }

    /// x: 1 if vertex `v` has the label `k`.
    ///
    /// # Panics
    /// If `k` is not from 1 to n.
    pub fn has_label(&self, v: usize, k: usize) -> Expr {
        match self.meaning {
            Meaning::Labels => self.by_vertex[v][k - 1].into(),
            Meaning::Levels => self.chosen(v, k) - self.chosen(v, k - 1),
        }
    }

    /// d: 1 if the edge pays the label `k`.
    ///
    /// # Panics
    /// If `k` is not from 1 to n.
    pub fn pays(&self, edge: usize, k: usize) -> Expr {
        match self.meaning {
            Meaning::Labels => self.by_edge[edge][k - 1].into(),
            Meaning::Levels => self.uncovered(edge, k - 1) - self.uncovered(edge, k),
        }
    }
}

/// The variable of level `k`, which is `at_first` on level 0 and the opposite after the last.
fn on_level(levels: &[Var], k: usize, at_first: f64) -> Expr {
    match k.checked_sub(1).map(|place| levels.get(place)) {
        None => at_first.into(),
        Some(None) => (1.0 - at_first).into(),
        Some(Some(var)) => var.into(),
    }
}
