//! A first basis for the prefix model and for F2, from the small LPs of the separate levels.
//!
//! The levels' optimal bases, with every nesting row basic, are a dual feasible basis of the prefix model, from which
//! the dual simplex method has only to nest the levels.
//!
//! F2 is the prefix model in the differences of consecutive levels: x is the slack of a nesting row, d(e, k + 1) is
//! u(e, k) - u(e, k + 1), and the slack of an edge's row is the growth of its slack from one level to the next. A basis
//! carries over if each edge's row is tight on a first stretch of the levels only, and no z is at a bound that a nesting
//! row could hold instead. Degeneracy breaks that, so the prefix LP is solved with rows and bounds that relax a little
//! more from each level to the next. Its optimal basis is then an optimal one of F2.

use facetcut_engine::{Budget, Model};
use facetcut_graph::Graph;
use facetcut_lp::BasisStatus::{self, AtLower, Basic};
use facetcut_lp::{Column, Lp, Rows, Status};

use super::Prefix;
use crate::bounds::levels::{CARDINALITY_ROW, LOOSE_BOUND, level_lp};

/// The relaxation from one level to the next: a hundred times the simplex's tolerance, and far below any real slack.
const TIE_BREAK: f64 = 1e-5;

/// A level with a smaller value covers every edge.
const NOTHING_UNCOVERED: f64 = 1e-6;

/// The statuses of a model's variables and of its rows.
#[derive(Default)]
pub(crate) struct Basis {
    pub(crate) vars: Vec<BasisStatus>,
    pub(crate) rows: Vec<BasisStatus>,
}

/// The statuses of one level of the prefix model.
pub(crate) struct LevelBasis {
    pub(super) z: Vec<BasisStatus>,
    pub(super) u: Vec<BasisStatus>,
    pub(super) size: BasisStatus,
    pub(super) edges: Vec<BasisStatus>,
    /// The rows that nest the level before in this one. The first level has none.
    pub(super) nesting: Vec<BasisStatus>,
}

impl LevelBasis {
    /// Reads a level whose columns and rows begin at these places, in the order of the fields.
    fn read(graph: &Graph, lp: &Lp, (first_column, first_row): (usize, usize), nesting: Vec<BasisStatus>) -> Self {
        let (n, m) = (graph.num_vertices(), graph.num_edges());
        let columns = |first: usize, count: usize| (first..first + count).map(|j| lp.column_status(j)).collect();
        let edges = (1..=m).map(|i| lp.row_status(first_row + i)).collect();
        Self {
            z: columns(first_column, n),
            u: columns(first_column + n, m),
            size: lp.row_status(first_row),
            edges,
            nesting,
        }
    }

    /// A level that repeats the one before it and costs nothing.
    pub(super) fn repeating(graph: &Graph) -> Self {
        let (n, m) = (graph.num_vertices(), graph.num_edges());
        Self { z: vec![Basic; n], u: vec![AtLower; m], size: Basic, edges: vec![Basic; m], nesting: vec![AtLower; n] }
    }
}

/// The optimal bases of the separate levels, up to the first that covers every edge.
pub(crate) fn separate_bases(graph: &Graph, budget: &Budget) -> Vec<LevelBasis> {
    let (mut lp, mut levels) = (level_lp(graph), Vec::new());
    for k in 1..graph.num_vertices() {
        lp.set_row_bounds(CARDINALITY_ROW, k as f64, k as f64);
        let is_solved = lp.solve(&budget.lp_limits()) == Status::Optimal;
        let nesting = vec![Basic; if k == 1 { 0 } else { graph.num_vertices() }];
        levels.push(LevelBasis::read(graph, &lp, (0, 0), nesting));
        if !is_solved || lp.objective() < NOTHING_UNCOVERED {
            break;
        }
    }
    levels
}

/// The optimal basis of the prefix model on those levels, with its ties broken as F2 needs.
pub(crate) fn nested_bases(graph: &Graph, budget: &Budget) -> Vec<LevelBasis> {
    let separate = separate_bases(graph, budget);
    let (n, m, num_levels) = (graph.num_vertices(), graph.num_edges(), separate.len());
    let mut model = Model::new();
    let Ok(prefix) = Prefix::new(graph, num_levels, &mut model, budget) else { return Vec::new() };
    let start = prefix.basis(&separate);
    let first_places = |level: usize| (level * (n + m), (level * (1 + m + n)).saturating_sub(n));

    let mut rows = Rows::new();
    for row in model.rows() {
        rows.push(row.lower(), row.upper(), row.terms().iter().map(|&(var, a)| (var.index(), a)));
    }
    let columns = (0..num_levels).flat_map(|level| {
        let z = Column::new(0.0, -TIE_BREAK * level as f64, 1.0 + TIE_BREAK * (num_levels - 1 - level) as f64);
        std::iter::repeat_n(z, n).chain(std::iter::repeat_n(Column::new(1.0, 0.0, LOOSE_BOUND), m))
    });
    let mut lp = Lp::new(columns, &rows);
    for (level, edge) in (0..num_levels).flat_map(|level| (1..=m).map(move |edge| (level, edge))) {
        lp.set_row_bounds(first_places(level).1 + edge, 1.0 - TIE_BREAK * (level + 1) as f64, f64::INFINITY);
    }
    lp.set_basis(&start.vars, &start.rows);
    lp.solve(&budget.lp_limits());

    let read = |(level, separate): (usize, &LevelBasis)| {
        let nesting = (0..separate.nesting.len()).map(|v| lp.row_status(first_places(level).1 + 1 + m + v)).collect();
        LevelBasis::read(graph, &lp, first_places(level), nesting)
    };
    separate.iter().enumerate().map(read).collect()
}
