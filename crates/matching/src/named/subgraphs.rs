//! The problems that compare two graphs.

use facetcut_study::Error;

use super::checks::{Evaluation, images, keeps_adjacency, keeps_edges, mapped, one_to_one, require};
use super::data::{Data, Input};
use super::shape::{MAPPING, Shape};
use super::{Definition, PROPAGATION};
use crate::{GraphMatching, Network};

const SUBGRAPH: Definition = Definition::new(
    "subgraph-isomorphism",
    "a copy of the first graph within the second",
    MAPPING,
    embedding,
    check_embedding,
)
.of_two_graphs()
.with_methods(PROPAGATION);

const HOMOMORPHISM: Definition = Definition::new(
    "homomorphism",
    "a mapping of the first graph to the second that keeps every edge",
    MAPPING,
    |data| Ok(onto_target(data)),
    |data, f| keeps_edges(data, f).map(|()| 0.0),
)
.of_two_graphs()
.with_methods(PROPAGATION);

pub(super) const ALL: &[Definition] = &[
    Definition::new("isomorphism", "an isomorphism of two graphs", MAPPING, isomorphism, |data, f| {
        require(data.n() == data.m(), "the graphs differ in size").and_then(|()| check_embedding(data, f))
    })
    .of_two_graphs()
    .induced()
    .with_methods(PROPAGATION),
    SUBGRAPH,
    SUBGRAPH.induced().renamed("induced-subgraph-isomorphism", "an induced copy of the first graph within the second"),
    HOMOMORPHISM,
    HOMOMORPHISM
        .directed()
        .renamed("directed-homomorphism", "a mapping of the first digraph to the second that keeps every arc"),
    Definition::new(
        "largest-common-subgraph",
        "the most edges that two graphs have in common",
        MAPPING,
        |data| Ok(alignment(data, data.graph.clone()).edge_costs(|_, a, b| f64::from(data.target.has(a, b)))),
        |data, f| one_to_one(f).map(|()| common_edges(data, f)),
    )
    .of_two_graphs()
    .maximizing(),
    Definition::new(
        "subgraph-matching",
        "the most pairs of vertices on which two digraphs agree",
        Shape::Pairs,
        relation,
        |data, chosen| {
            let pairs = mapped(chosen).map(|(index, _)| (index / data.m(), index % data.m()));
            keeps_adjacency(data, pairs.clone()).map(|()| pairs.count() as f64)
        },
    )
    .of_two_graphs()
    .directed()
    .maximizing(),
    Definition::new(
        "induced-subgraph-matching",
        "the largest induced subgraph that two digraphs have in common",
        MAPPING,
        |data| Ok(onto_target(data).injective().induced().partial().vertex_costs(|_, _| 1.0).maximize_sum()),
        |data, f| one_to_one(f).and_then(|()| keeps_adjacency(data, mapped(f))).map(|()| mapped(f).count() as f64),
    )
    .of_two_graphs()
    .directed()
    .maximizing(),
    Definition::new(
        "contact-map-overlap",
        "the most common edges under a mapping that keeps the vertices' order",
        MAPPING,
        contacts,
        |data, f| {
            require(mapped(f).is_sorted_by(|one, next| one.1 < next.1), "two alignments cross")
                .map(|()| common_edges(data, f))
        },
    )
    .reading(Input::TwoGraphs, &["target"])
    .maximizing(),
];

fn onto_target(data: &Data) -> GraphMatching<'_> {
    GraphMatching::new(data.graph.clone(), &data.target)
}

/// An injective mapping in which the degree of a vertex `fits` that of its label.
fn by_degrees<'a>(data: &'a Data, fits: impl Fn(usize, usize) -> bool + Send + Sync + 'a) -> GraphMatching<'a> {
    let (graph, target) = (data.graph.simple(), data.target.simple());
    onto_target(data).injective().allowed(move |u, a| fits(graph.degree(u), target.degree(a)))
}

fn embedding(data: &Data) -> Result<GraphMatching<'_>, Error> {
    Ok(by_degrees(data, |own, other| own <= other).when(data.is_induced, GraphMatching::induced))
}

/// Between graphs of one size, a bijection that keeps the edges uses all of the target's. So it keeps the other pairs
/// too, and they need no links.
fn isomorphism(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let is_one_size = data.n() == data.m() && data.graph.edges().len() == data.target.edges().len();
    Ok(by_degrees(data, move |own, other| own == other && is_one_size))
}

fn alignment(data: &Data, graph: Network) -> GraphMatching<'_> {
    GraphMatching::with_labels(graph, data.m()).injective().partial().maximize_sum()
}

/// Each pair of vertices keeps its order, and a pair that is an edge weighs 1.
fn contacts(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let pairs = Network::of_pairs(data.n(), |u, v| (u < v).then(|| f64::from(data.graph.has(u, v))))?;
    let matching = alignment(data, pairs).allowed_pairs(|_, a, b| a < b);
    Ok(matching.edge_costs(|pair, a, b| pair.weight * f64::from(data.target.has(a, b))))
}

/// A relation is a stable set in the graph of the pairs that disagree: a partial mapping to one label without a loop.
fn relation(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let m = data.m();
    let differs = |one: usize, other: usize| data.graph.has(one / m, other / m) != data.target.has(one % m, other % m);
    let conflicts =
        Network::of_pairs(data.n() * m, |one, other| (differs(one, other) || differs(other, one)).then_some(1.0))?;
    Ok(GraphMatching::with_labels(conflicts, 1)
        .allowed_pairs(|_, _, _| false)
        .partial()
        .vertex_costs(|_, _| 1.0)
        .maximize_sum())
}

fn check_embedding(data: &Data, f: &[usize]) -> Evaluation {
    one_to_one(f)?;
    if data.is_induced { keeps_adjacency(data, mapped(f)) } else { keeps_edges(data, f) }.map(|()| 0.0)
}

fn common_edges(data: &Data, f: &[usize]) -> f64 {
    images(data, f).filter(|&(_, a, b)| data.target.has(a, b)).count() as f64
}
