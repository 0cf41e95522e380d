//! Branching that grows the mapping from its best connected vertex.
//!
//! The relaxation spreads every vertex over many images, and only gives way once a vertex with many edges is fixed. Its
//! LPs are so degenerate that strong branching costs thousands of pivots and still tells the candidates apart poorly.

use facetcut_engine::{Branching, BranchingRule, Point, branching_rule};

use crate::model::Variables;

/// Takes the vertex of G with the most edges, counting twice those to fixed vertices, and its largest fractional `y`.
pub(crate) fn by_degree(variables: Variables) -> impl BranchingRule {
    branching_rule("by-degree", move |point: &Point| {
        let (g, h) = (variables.g(), variables.h());
        let row = |i| h.vertices().filter_map(|k| variables.y(i, k)).collect::<Vec<_>>();
        let is_fixed: Vec<_> = g.vertices().map(|i| row(i).iter().any(|&y| point.local_bounds(y).0 > 0.0)).collect();
        let rank = |&i: &usize| {
            let around = g.neighbors(i).iter();
            let edges: usize = around.clone().map(|&j| 1 + usize::from(is_fixed[j])).sum();
            (edges, around.map(|&j| g.degree(j)).sum::<usize>(), std::cmp::Reverse(i))
        };
        let fractional = |i| row(i).into_iter().filter(|&y| point.is_fractional(y));
        let i = g.vertices().filter(|&i| fractional(i).next().is_some()).max_by_key(rank)?;
        let y = fractional(i).max_by(|&a, &b| point[a].total_cmp(&point[b]))?;
        Some(Branching::on_variable(y, point[y]))
    })
}
