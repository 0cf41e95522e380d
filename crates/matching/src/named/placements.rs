//! The problems that place things at a cost: labeling, task assignment, orientation, the QAP and the Golomb ruler.

use facetcut_study::{Entry, Error};
use rustc_hash::FxHashSet;

use super::checks::{Evaluation, each_edge, images, largest, mapped, permutation, require, within_lists};
use super::data::{Data, Input};
use super::shape::{MAPPING, Shape};
use super::{Definition, PROPAGATION, gilmore_lawler};
use crate::network::ordered_pairs;
use crate::{Edge, GraphMatching, Network, Objective};

const KEYS: &[&str] = &["target", "allowed", "costs"];

pub(super) const ALL: &[Definition] = &[
    Definition::new(
        "metric-labeling",
        "the least sum of label costs and weighted distances between neighbours' labels",
        MAPPING,
        |data| Ok(labeling(data).minimize(Objective::P2)),
        total_cost,
    )
    .reading(Input::Description, KEYS),
    Definition::new(
        "minmax-metric-labeling",
        "metric-labeling with the least cost at the busiest label",
        MAPPING,
        |data| Ok(labeling(data).minimize(Objective::P4)),
        highest_load,
    )
    .reading(Input::Description, KEYS),
    Definition::new(
        "task-assignment",
        "the least total time of tasks and their messages on linked processors",
        MAPPING,
        |data| Ok(tasks(data).minimize(Objective::P2)),
        |data, f| linked(data, f).and_then(|()| total_cost(data, f)),
    )
    .reading(Input::Description, KEYS),
    Definition::new(
        "minmax-task-assignment",
        "task-assignment with the least time on the busiest processor",
        MAPPING,
        |data| Ok(tasks(data).minimize(Objective::P4)),
        |data, f| linked(data, f).and_then(|()| highest_load(data, f)),
    )
    .reading(Input::Description, KEYS),
    Definition::new(
        "graph-orientation",
        "the directions of the edges with the least weight leaving any vertex",
        Shape::Arcs,
        orientation,
        check_orientation,
    )
    .reading(Input::Graph, &["weights", "reverse"])
    .weighted(),
    Definition::new("qap", "the quadratic assignment problem, or facility layout", MAPPING, qap, |data, f| {
        Ok(products(data, f)?.sum())
    })
    .reading(Input::Qaplib, &[])
    .with_methods(&[(
        Entry::new("search", "branch and bound on the Gilmore-Lawler assignment bound"),
        gilmore_lawler::solve,
    )]),
    Definition::new(
        "bottleneck-qap",
        "the assignment whose largest flow times distance is least",
        MAPPING,
        bottleneck_qap,
        |data, f| Ok(largest(products(data, f)?)),
    )
    .reading(Input::Qaplib, &[])
    .with_methods(PROPAGATION),
    Definition::new(
        "golomb-ruler",
        "the shortest ruler whose marks have distinct differences",
        Shape::Marks,
        ruler,
        check_ruler,
    )
    .reading(Input::Marks, &[])
    .with_few_labels()
    .with_methods(PROPAGATION),
];

/// The weight of the target's edge; without one, 0 from a label to itself and 1 to another.
fn distance(data: &Data, a: usize, b: usize) -> f64 {
    data.target.weight(a, b).unwrap_or(f64::from(a != b))
}

fn labeling(data: &Data) -> GraphMatching<'_> {
    GraphMatching::with_labels(data.graph.clone(), data.m())
        .allowed(|u, a| data.allows(u, a))
        .vertex_costs(|u, a| data.cost(u, a))
        .edge_costs(|edge, a, b| edge.weight * distance(data, a, b))
}

fn tasks(data: &Data) -> GraphMatching<'_> {
    labeling(data).allowed_pairs(|_, a, b| a == b || data.target.has(a, b))
}

fn linked(data: &Data, f: &[usize]) -> Result<(), String> {
    each_edge(data, f, |_, a, b| a == b || data.target.has(a, b), "joins processors that have no link")
}

/// The costs of the vertices and edges that touch one of some labels.
fn cost_at(data: &Data, f: &[usize], counts: impl Fn(usize) -> bool) -> f64 {
    let edges = images(data, f)
        .filter(|&(_, a, b)| counts(a) || counts(b))
        .map(|(edge, a, b)| edge.weight * distance(data, a, b));
    mapped(f).filter(|&(_, a)| counts(a)).map(|(u, a)| data.cost(u, a)).chain(edges).sum()
}

fn total_cost(data: &Data, f: &[usize]) -> Evaluation {
    within_lists(data, f).map(|()| cost_at(data, f, |_| true))
}

fn highest_load(data: &Data, f: &[usize]) -> Evaluation {
    within_lists(data, f).map(|()| largest((0..data.m()).map(|label| cost_at(data, f, |a| a == label))))
}

fn weight_from(data: &Data, edge: Edge, tail: usize) -> f64 {
    data.edge_data[edge.index].reverse.filter(|_| tail == edge.v).unwrap_or(edge.weight)
}

/// Each edge is mapped to its tail, and adds to that vertex's load.
fn orientation(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let edges = data.graph.edges();
    Ok(GraphMatching::with_labels(Network::undirected(edges.len(), []), data.n())
        .allowed(|edge, tail| tail == edges[edge].u || tail == edges[edge].v)
        .vertex_costs(|edge, tail| weight_from(data, edges[edge], tail))
        .base_loads(&data.vertex_weights)
        .minimize(Objective::P4))
}

fn check_orientation(data: &Data, tails: &[usize]) -> Evaluation {
    let mut loads = data.vertex_weights.clone();
    for (&edge, &tail) in data.graph.edges().iter().zip(tails) {
        require(tail == edge.u || tail == edge.v, "an arc is no edge of the graph")?;
        loads[tail] += weight_from(data, edge, tail);
    }
    Ok(largest(loads))
}

fn qap(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let (n, flows) = (data.n(), &data.flows);
    let product = move |u: usize, v: usize, a: usize, b: usize| flows[u * n + v] * data.distances[a * n + b];
    let talking =
        Network::of_pairs(n, |u, v| (u < v && (flows[u * n + v] != 0.0 || flows[v * n + u] != 0.0)).then_some(1.0))?;
    Ok(GraphMatching::with_labels(talking, n)
        .injective()
        .vertex_costs(move |u, a| product(u, u, a, a))
        .edge_costs(move |pair, a, b| product(pair.u, pair.v, a, b) + product(pair.v, pair.u, b, a))
        .minimize(Objective::P2))
}

/// Every ordered pair of facilities is an arc, and each facility has a loop.
fn bottleneck_qap(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let n = data.n();
    let arcs = Network::directed(n, ordered_pairs(n)?.map(|(u, v)| (u, v, data.flows[u * n + v])));
    let matching = GraphMatching::with_labels(arcs, n).injective();
    Ok(matching.edge_costs(move |arc, a, b| arc.weight * data.distances[a * n + b]).minimize(Objective::P1))
}

fn products<'a>(data: &'a Data, f: &'a [usize]) -> Result<impl Iterator<Item = f64> + 'a, String> {
    permutation(f)?;
    let n = data.n();
    Ok((0..n * n).map(move |cell| data.flows[cell] * data.distances[f[cell / n] * n + f[cell % n]]))
}

/// Each two marks are an arc that costs their difference. The greedy ruler bounds the length, and `u` steps span at least
/// the sum of the first `u` numbers.
fn ruler(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let (mut marks, mut differences, mut next) = (Vec::new(), FxHashSet::default(), 0);
    while marks.len() < data.n() {
        if marks.iter().all(|mark| !differences.contains(&(next - mark))) {
            differences.extend(marks.iter().map(|mark| next - mark));
            marks.push(next);
        }
        next += 1;
    }
    let least = |steps: usize| steps * (steps + 1) / 2;
    let arcs = Network::directed(data.n(), ordered_pairs(data.n())?.filter(|(u, v)| u < v).map(|(u, v)| (u, v, 1.0)));
    Ok(GraphMatching::with_labels(arcs, next)
        .allowed(|u, a| u > 0 || a == 0)
        .allowed_pairs(move |arc, a, b| b >= a + least(arc.v - arc.u))
        .edge_costs(|_, a, b| (b - a) as f64)
        .distinct_costs()
        .minimize(Objective::P1)
        .known_bound(least(data.n() - 1) as f64)
        .start(marks))
}

fn check_ruler(_: &Data, marks: &[usize]) -> Evaluation {
    require(marks[0] == 0 && marks.is_sorted_by(|a, b| a < b), "the marks do not rise from 0")?;
    let mut seen = FxHashSet::default();
    require((0..marks.len()).all(|v| (0..v).all(|u| seen.insert(marks[v] - marks[u]))), "a difference occurs twice")?;
    Ok(marks[marks.len() - 1] as f64)
}
