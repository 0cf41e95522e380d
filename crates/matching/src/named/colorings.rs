//! The variations on colouring.

use facetcut_study::{Error, ProblemOption};
use rustc_hash::FxHashMap;

use super::checks::{Evaluation, each_edge, images, largest, mapped, proper, require, within_lists};
use super::data::{COLORS, Data, Input};
use super::general::penalty;
use super::shape::{COLOR_NAMES, COLOR_NUMBERS, Shape};
use super::{Definition, PROPAGATION};
use crate::builder::Symmetry;
use crate::cliques::greedy_coloring;
use crate::{GraphMatching, Network, Objective};

const GAPS: &[ProblemOption] = &[
    ProblemOption::with_value("adjacent-gap", "M", "The least difference between neighbours; by default 2"),
    ProblemOption::with_value("second-gap", "K", "The least difference at distance two; by default 1"),
];

pub(super) const ALL: &[Definition] = &[
    Definition::new(
        "k-colorability",
        "a colouring with at most K colours",
        COLOR_NUMBERS,
        |data| Ok(coloring(data, data.m().min(enough_colors(data))).symmetry(Symmetry::Labels)),
        |data, f| from_lists(data, f).map(|()| 0.0),
    )
    .reading(Input::GraphAndColors, &["target"])
    .with_few_labels()
    .taking(&[COLORS])
    .with_methods(PROPAGATION),
    Definition::new(
        "list-coloring",
        "a colouring from each vertex's own list",
        COLOR_NAMES,
        |data| Ok(list_coloring(data)),
        |data, f| from_lists(data, f).map(|()| 0.0),
    )
    .reading(Input::Description, &["target", "allowed"])
    .with_methods(PROPAGATION),
    Definition::new(
        "t-coloring",
        "the least span of colours with no forbidden difference on an edge",
        Shape::Numbers("colors", 0),
        t_coloring,
        |data, f| {
            each_edge(
                data,
                f,
                |edge, a, b| penalty(data, edge, a.abs_diff(b) as f64).is_none(),
                "has a forbidden difference",
            )?;
            Ok(span(f))
        },
    )
    .reading(Input::Description, &["forbidden"])
    .with_few_labels()
    .with_methods(PROPAGATION),
    Definition::new(
        "sum-coloring",
        "the colouring with the least sum of colours",
        COLOR_NUMBERS,
        |data| {
            // A vertex that could take a lower colour would, so none exceeds its degree.
            let graph = data.graph.simple();
            let matching = coloring(data, enough_colors(data)).start(greedy_coloring(&graph));
            Ok(matching
                .allowed(move |u, a| a <= graph.degree(u))
                .vertex_costs(|_, a| (a + 1) as f64)
                .minimize(Objective::P2))
        },
        |data, f| proper(data, f).map(|()| f.iter().map(|a| (a + 1) as f64).sum()),
    )
    .with_few_labels(),
    Definition::new(
        "cost-chromatic-partition",
        "the cheapest colouring, given each vertex's cost for each colour",
        COLOR_NAMES,
        |data| Ok(list_coloring(data).vertex_costs(|u, a| data.cost(u, a)).minimize(Objective::P2)),
        |data, f| from_lists(data, f).map(|()| mapped(f).map(|(u, a)| data.cost(u, a)).sum()),
    )
    .reading(Input::Description, &["target", "allowed", "costs"]),
    Definition::new(
        "weighted-coloring",
        "the colouring with the least sum of each colour's heaviest vertex",
        COLOR_NUMBERS,
        weighted_coloring,
        check_weighted,
    )
    .reading(Input::Graph, &["weights"])
    .with_few_labels(),
    Definition::new(
        "clique-partition",
        "the partition into cliques with the most edge weight inside them",
        Shape::Numbers("cliques", 1),
        clique_partition,
        check_partition,
    )
    .weighted()
    .maximizing(),
    Definition::new(
        "distance-labeling",
        "the L(m,k)-labeling of least span",
        Shape::Numbers("labels", 0),
        distance_labeling,
        check_distances,
    )
    .taking(GAPS)
    .with_few_labels()
    .with_methods(PROPAGATION),
    Definition::new(
        "frequency-assignment",
        "the least weight of edges whose frequencies lie too close",
        Shape::Numbers("frequencies", 0),
        |data| {
            let matching =
                GraphMatching::with_labels(data.graph.clone(), data.m()).edge_costs(|_, a, b| a.abs_diff(b) as f64);
            let matching = matching
                .penalties(|edge, gap| if gap <= data.edge_data[edge.index].separation { edge.weight } else { 0.0 });
            Ok(matching.symmetry(Symmetry::Mirror))
        },
        |data, f| {
            within_lists(data, f)?;
            let close =
                images(data, f).filter(|&(edge, a, b)| a.abs_diff(b) as f64 <= data.edge_data[edge.index].separation);
            Ok(close.map(|(edge, ..)| edge.weight).sum())
        },
    )
    .reading(Input::GraphAndColors, &["target", "separation"])
    .weighted()
    .taking(&[COLORS]),
];

pub(super) fn coloring(data: &Data, colors: usize) -> GraphMatching<'_> {
    GraphMatching::with_labels(data.graph.clone(), colors).allowed_pairs(|_, a, b| a != b)
}

fn list_coloring(data: &Data) -> GraphMatching<'_> {
    coloring(data, data.m()).allowed(|u, a| data.allows(u, a))
}

/// With one colour more than the largest degree, any vertex of a further colour could move.
fn enough_colors(data: &Data) -> usize {
    data.graph.simple().max_degree() + 1
}

/// The least highest label, from 0. Each edge rules out at most `blocked` labels for an end, so one more than the
/// largest sum of these at a vertex is enough.
fn least_span<'a>(graph: Network, blocked: impl Fn(usize, f64) -> usize) -> GraphMatching<'a> {
    let mut totals = vec![0; graph.num_vertices()];
    for edge in graph.edges() {
        for end in [edge.u, edge.v] {
            totals[end] += blocked(edge.index, edge.weight);
        }
    }
    let labels = totals.into_iter().max().unwrap_or(0) + 1;
    GraphMatching::with_labels(graph, labels).vertex_costs(|_, a| a as f64).minimize(Objective::P1)
}

fn t_coloring(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let matching = least_span(data.graph.clone(), |edge, _| 2 * data.edge_data[edge].forbidden.len());
    Ok(matching.allowed_pairs(|edge, a, b| penalty(data, edge, a.abs_diff(b) as f64).is_none()))
}

/// Each pair within distance two is an edge that weighs its least difference.
fn distance_labeling(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let graph = data.graph.simple();
    let gap = |u: usize, v: usize| match graph.has_edge(u, v) {
        true => Some(data.gaps[0] as f64),
        false => (u != v && graph.neighbors(u).iter().any(|&w| graph.has_edge(w, v))).then_some(data.gaps[1] as f64),
    };
    let matching = least_span(Network::of_pairs(data.n(), gap)?, |_, gap| (2 * gap as usize).saturating_sub(1));
    Ok(matching.allowed_pairs(|pair, a, b| a.abs_diff(b) as f64 >= pair.weight))
}

fn weighted_coloring(data: &Data) -> Result<GraphMatching<'_>, Error> {
    if let Some(u) = data.vertex_weights.iter().position(|&weight| weight < 0.0) {
        return Err(Error::Usage(format!(
            "weighted-coloring takes no weight below 0, and {:?} has one",
            data.names[u]
        )));
    }
    let matching = coloring(data, enough_colors(data)).vertex_costs(|u, _| data.vertex_weights[u]);
    Ok(matching.minimize(Objective::P5).symmetry(Symmetry::Labels))
}

fn clique_partition(data: &Data) -> Result<GraphMatching<'_>, Error> {
    let pairs = Network::of_pairs(data.n(), |u, v| (u < v).then(|| data.graph.weight(u, v).unwrap_or(0.0)))?;
    let matching = GraphMatching::with_labels(pairs, data.n())
        .allowed_pairs(|pair, a, b| a != b || data.graph.has(pair.u, pair.v));
    Ok(matching
        .edge_costs(|pair, a, b| if a == b { pair.weight } else { 0.0 })
        .maximize_sum()
        .symmetry(Symmetry::Labels))
}

pub(super) fn from_lists(data: &Data, f: &[usize]) -> Result<(), String> {
    within_lists(data, f).and_then(|()| proper(data, f))
}

fn span(f: &[usize]) -> f64 {
    largest(f.iter().map(|&a| a as f64))
}

fn classes(f: &[usize]) -> Vec<Vec<usize>> {
    let mut classes = FxHashMap::<_, Vec<_>>::default();
    for (u, a) in mapped(f) {
        classes.entry(a).or_default().push(u);
    }
    classes.into_values().collect()
}

fn check_weighted(data: &Data, f: &[usize]) -> Evaluation {
    proper(data, f)?;
    Ok(classes(f).iter().map(|class| largest(class.iter().map(|&u| data.vertex_weights[u]))).sum())
}

fn check_partition(data: &Data, f: &[usize]) -> Evaluation {
    let is_clique = |class: &Vec<usize>| class.iter().all(|&u| class.iter().all(|&v| u == v || data.graph.has(u, v)));
    require(classes(f).iter().all(is_clique), "a class is no clique")?;
    Ok(images(data, f).filter(|(_, a, b)| a == b).map(|(edge, ..)| edge.weight).sum())
}

fn check_distances(data: &Data, f: &[usize]) -> Evaluation {
    each_edge(data, f, |_, a, b| a.abs_diff(b) >= data.gaps[0], "has labels that are too close")?;
    let graph = data.graph.simple();
    let is_fine = |u: usize, v: usize| u == v || graph.has_edge(u, v) || f[u].abs_diff(f[v]) >= data.gaps[1];
    let around = |w: usize| graph.neighbors(w).iter().all(|&u| graph.neighbors(w).iter().all(|&v| is_fine(u, v)));
    require(graph.vertices().all(around), "two vertices at distance two have labels that are too close")?;
    Ok(span(f))
}
