//! Linear layouts: the vertices take the positions from 1 to `n`, and arcs must point forward.

use facetcut_study::{Entry, Error};

use super::checks::{Evaluation, each_edge, images, largest, permutation};
use super::data::Data;
use super::shape::LABELS;
use super::subsets::{self, Measure};
use super::{Definition, Method, PROPAGATION};
use crate::builder::Symmetry;
use crate::{GraphMatching, Network, Objective};

const SUBSETS: Entry = Entry::new("search", "dynamic programming over the sets of leading vertices, up to 26 vertices");

const BY_FRONTIER: &[(Entry, Method)] =
    &[(SUBSETS, |case, settings| subsets::solve(case, Measure::Frontiers, settings))];

const BANDWIDTH: Definition = Definition::new(
    "bandwidth",
    "the order of the vertices whose longest edge is shortest",
    LABELS,
    |data| {
        Ok(reversible(data)
            .edge_costs(|_, a, b| a.abs_diff(b) as f64)
            .minimize(Objective::P1)
            .known_bound(half_degree(data)))
    },
    |data, f| order(data, f).map(|()| largest(images(data, f).map(|(_, a, b)| a.abs_diff(b) as f64))),
)
.with_methods(PROPAGATION);

const ARRANGEMENT: Definition = Definition::new(
    "linear-arrangement",
    "the order of the vertices with the least sum of weighted edge lengths",
    LABELS,
    |data| Ok(reversible(data).edge_costs(|edge, a, b| edge.weight * a.abs_diff(b) as f64).minimize(Objective::P2)),
    |data, f| order(data, f).map(|()| images(data, f).map(|(edge, a, b)| edge.weight * a.abs_diff(b) as f64).sum()),
)
.weighted()
.with_methods(&[(SUBSETS, |case, settings| subsets::solve(case, Measure::WeightedCuts, settings))]);

pub(super) const ALL: &[Definition] = &[
    BANDWIDTH,
    BANDWIDTH.directed().renamed("directed-bandwidth", "bandwidth with every arc pointing forward"),
    ARRANGEMENT,
    ARRANGEMENT.directed().renamed("directed-linear-arrangement", "linear-arrangement with every arc pointing forward"),
    Definition::new(
        "cutwidth",
        "the order of the vertices with the fewest edges over any gap",
        LABELS,
        |data| Ok(reversible(data).edge_costs(|_, _, _| 1.0).minimize(Objective::P7).known_bound(half_degree(data))),
        check_cutwidth,
    )
    .with_methods(&[(SUBSETS, |case, settings| subsets::solve(case, Measure::WidestCut, settings))]),
    Definition::new(
        "profile",
        "the order with the least sum of each vertex's distance back to its first neighbour",
        LABELS,
        profile,
        check_profile,
    )
    .with_methods(BY_FRONTIER),
    Definition::new(
        "interval-completion",
        "the fewest edges to add for an interval graph",
        LABELS,
        |data| Ok(profile(data)?.plus(-(data.graph.edges().len() as f64)).known_bound(0.0)),
        check_completion,
    )
    .with_methods(BY_FRONTIER),
];

/// Half the neighbours of a vertex lie on one side of it.
fn half_degree(data: &Data) -> f64 {
    data.graph.simple().max_degree().div_ceil(2) as f64
}

fn layout(data: &Data) -> GraphMatching<'_> {
    GraphMatching::with_labels(data.graph.clone(), data.n()).injective()
}

/// A layout that is as good backward, unless its graph is directed.
fn reversible(data: &Data) -> GraphMatching<'_> {
    match data.graph.is_directed() {
        true => layout(data).allowed_pairs(|_, a, b| a < b).start(forward_positions(&data.graph)),
        false => layout(data).symmetry(Symmetry::Mirror),
    }
}

/// A topological order, if there is one. The vertices on and behind cycles come last.
fn forward_positions(graph: &Network) -> Vec<usize> {
    let n = graph.num_vertices();
    let (mut heads, mut waiting) = (vec![Vec::new(); n], vec![0; n]);
    for arc in graph.edges() {
        heads[arc.u].push(arc.v);
        waiting[arc.v] += 1;
    }
    let (mut order, mut next) = (Vec::from_iter((0..n).filter(|&v| waiting[v] == 0)), 0);
    while let Some(&u) = order.get(next) {
        for &v in &heads[u] {
            waiting[v] -= 1;
            if waiting[v] == 0 {
                order.push(v);
            }
        }
        next += 1;
    }
    order.extend((0..n).filter(|&v| waiting[v] > 0));
    let mut positions = vec![0; n];
    for (position, v) in order.into_iter().enumerate() {
        positions[v] = position;
    }
    positions
}

/// A vertex at `a` pays `a - min(a, b)` for a neighbour at `b`, and nothing if it has none.
fn profile(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let graph = data.graph.simple();
    let matching = layout(data).vertex_costs(move |u, a| if graph.degree(u) > 0 { a as f64 } else { 0.0 });
    Ok(matching
        .edge_costs(|_, a, b| -(a.min(b) as f64))
        .minimize(Objective::P3)
        .known_bound(data.graph.edges().len() as f64))
}

fn order(data: &Data, f: &[usize]) -> Result<(), String> {
    permutation(f)?;
    each_edge(data, f, |_, a, b| a < b || !data.graph.is_directed(), "points backward")
}

fn check_cutwidth(data: &Data, f: &[usize]) -> Evaluation {
    order(data, f)?;
    Ok(largest((0..f.len()).map(|gap| images(data, f).filter(|&(_, a, b)| (a <= gap) != (b <= gap)).count() as f64)))
}

fn check_profile(data: &Data, f: &[usize]) -> Evaluation {
    order(data, f)?;
    let graph = data.graph.simple();
    Ok(graph.vertices().map(|u| largest(graph.neighbors(u).iter().map(|&v| f[u].saturating_sub(f[v]) as f64))).sum())
}

/// An order makes an interval graph if each vertex is joined to all that lie between it and an earlier neighbour.
fn check_completion(data: &Data, f: &[usize]) -> Evaluation {
    order(data, f)?;
    let graph = data.graph.simple();
    let is_added =
        |z: usize, v: usize| f[z] < f[v] && !graph.has_edge(z, v) && graph.neighbors(v).iter().any(|&u| f[u] < f[z]);
    Ok(graph.vertices().map(|v| graph.vertices().filter(|&z| is_added(z, v)).count() as f64).sum())
}
