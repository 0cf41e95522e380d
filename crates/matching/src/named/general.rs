//! The problem `graph-matching`: the whole framework, from a description.

use facetcut_study::Error;

use super::checks::{
    Evaluation, each_edge, images, keeps_adjacency, keeps_edges, largest, mapped, one_to_one, within_lists,
};
use super::data::{Data, Input};
use super::shape::MAPPING;
use super::{Definition, PROPAGATION};
use crate::tolerances::SAME_COST;
use crate::{Edge, GraphMatching, Objective};

const KEYS: &[&str] = &[
    "target",
    "objective",
    "directed",
    "injective",
    "induced",
    "allowed",
    "costs",
    "forbidden",
    "penalties",
    "edge.costs",
];

pub(super) const ALL: &[Definition] = &[Definition::new(
    "graph-matching",
    "map one graph to another, as a TOML file describes",
    MAPPING,
    statement,
    check,
)
.reading(Input::Description, KEYS)
.with_methods(PROPAGATION)];

/// The cost that the description states, or else the product of the two edges' weights.
fn edge_cost(data: &Data, edge: Edge, a: usize, b: usize) -> f64 {
    let stated = data.edge_data[edge.index].costs.iter().find(|(labels, _)| *labels == (a, b));
    stated.map_or_else(|| edge.weight * data.target.weight(a, b).unwrap_or(0.0), |&(_, cost)| cost)
}

/// The penalty for a cost, if it is forbidden.
pub(super) fn penalty(data: &Data, edge: Edge, cost: f64) -> Option<f64> {
    let mut forbidden = data.edge_data[edge.index].forbidden.iter();
    forbidden.find(|(value, _)| (value - cost).abs() <= SAME_COST * cost.abs()).map(|&(_, penalty)| penalty)
}

fn statement(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let matching = GraphMatching::new(data.graph.clone(), &data.target)
        .allowed(|u, a| data.allows(u, a))
        .vertex_costs(|u, a| data.cost(u, a))
        .edge_costs(|edge, a, b| edge_cost(data, edge, a, b))
        .when(data.is_injective, GraphMatching::injective)
        .when(data.is_induced, GraphMatching::induced);
    Ok(match data.objective {
        Objective::Penalties => matching.penalties(|edge, cost| penalty(data, edge, cost).unwrap_or(0.0)),
        objective => matching.forbidden(|edge, cost| penalty(data, edge, cost).is_some()).minimize(objective),
    })
}

fn check(data: &Data, f: &[usize]) -> Evaluation {
    within_lists(data, f)?;
    keeps_edges(data, f)?;
    if data.is_injective {
        one_to_one(f)?;
    }
    if data.is_induced {
        keeps_adjacency(data, mapped(f))?;
    }
    let fine = |edge, a, b| penalty(data, edge, edge_cost(data, edge, a, b));
    if data.objective != Objective::Penalties {
        each_edge(data, f, |edge, a, b| fine(edge, a, b).is_none(), "has a forbidden cost")?;
    }

    let (vertices, labels) = (0..data.n(), 0..data.m());
    let c = |u: usize| data.cost(u, f[u]);
    let d = |edge: &Edge| edge_cost(data, *edge, f[edge.u], f[edge.v]);
    let edges = || data.graph.edges().iter();
    let around = |u: usize| edges().filter(move |edge| edge.u == u || edge.v == u && !data.graph.is_directed()).map(d);
    let (peak, total) = (|u| c(u) + largest(around(u)), |u| c(u) + around(u).sum::<f64>());
    let at = |a: usize| (0..data.n()).filter(move |&u| f[u] == a);
    let load = |a| at(a).map(c).chain(edges().filter(|edge| f[edge.u] == a || f[edge.v] == a).map(d)).sum();
    let cut = |i| {
        edges().filter(|edge| (f[edge.u] <= i) != (f[edge.v] <= i)).map(|edge| c(edge.u) + c(edge.v) + d(edge)).sum()
    };
    Ok(match data.objective {
        Objective::Feasibility => 0.0,
        Objective::P1 => largest(vertices.map(peak)),
        Objective::P2 => vertices.map(c).chain(edges().map(d)).sum(),
        Objective::P3 => vertices.map(peak).sum(),
        Objective::P4 => largest(labels.map(load)),
        Objective::P5 => labels.map(|a| largest(at(a).map(total)).max(0.0)).sum(),
        Objective::P6 => largest(vertices.map(total)),
        Objective::P7 => largest(labels.map(cut)),
        Objective::Penalties => images(data, f).filter_map(|(edge, a, b)| fine(edge, a, b)).sum(),
    })
}
