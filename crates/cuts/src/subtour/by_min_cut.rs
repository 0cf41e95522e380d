//! Exact separation of `x(E(S)) <= |S| - 1` at fractional points.
//!
//! With `d(v) = x(delta(v))`, twice the slack plus 2 is `sum over S of (2 - d(v)) + x(delta(S))`, so a set is violated
//! exactly if that is below 2. In a tour the first sum vanishes, and the light cuts of a Gomory-Hu tree are the violated
//! sets. In a forest it takes one minimum cut for each vertex that the set is to hold (Padberg and Wolsey, "Trees and
//! cuts").

use facetcut_engine::{Point, Separator, separator};
use facetcut_graph::{FlowNetwork, Graph};

use super::{EdgeVariables, MIN_VIOLATION, Shape, ZERO};

const LIGHT: f64 = 2.0 - 2.0 * MIN_VIOLATION;

/// The family `subtour`.
pub fn subtour(edges: &EdgeVariables) -> impl Separator + use<> {
    let edges = edges.clone();
    separator("subtour", move |point, cuts| {
        let find = if edges.shape == Shape::Tour { violated_in_tour } else { violated_in_forest };
        for set in find(edges.num_vertices(), &edges.support(point), point) {
            if let Some(cut) = edges.elimination(set, point) {
                cuts.offer(cut);
            }
        }
    })
}

/// Edges at 1 are contracted first: a violated set that holds one end stays violated when it takes the other.
fn violated_in_tour(n: usize, support: &[(usize, usize, f64)], point: &Point) -> Vec<Vec<usize>> {
    let whole_edges = support.iter().filter(|edge| edge.2 > 1.0 - ZERO).map(|&(u, v, _)| (u, v));
    let paths = Graph::new(n, whole_edges).components();
    let mut path_of = vec![0; n];
    for (path, members) in paths.iter().enumerate() {
        for &v in members.iter() {
            path_of[v] = path;
        }
    }

    let mut network = FlowNetwork::new(paths.len());
    for &(u, v, value) in support.iter().filter(|&&(u, v, _)| path_of[u] != path_of[v]) {
        network.add_edge(path_of[u], path_of[v], value);
    }
    let cuts = network.tree_cuts(LIGHT, || point.should_stop());
    cuts.iter().map(|cut| cut.side.iter().flat_map(|&path| &paths[path]).copied().collect()).collect()
}

/// Each root in turn is forced into the set and then barred from it, so no set is found twice.
fn violated_in_forest(n: usize, support: &[(usize, usize, f64)], point: &Point) -> Vec<Vec<usize>> {
    let (source, sink) = (n, n + 1);
    let (mut network, mut costs) = (FlowNetwork::new(n + 2), vec![2.0; n]);
    for &(u, v, value) in support {
        network.add_edge(u, v, value);
        costs[u] -= value;
        costs[v] -= value;
    }
    // A vertex with a negative cost pays its opposite when it is left out, which raises every cut by `rebate`.
    let rebate: f64 = costs.iter().map(|&cost| f64::max(-cost, 0.0)).sum();
    for (v, &cost) in costs.iter().enumerate() {
        if cost > 0.0 { network.add_arc(v, sink, cost) } else { network.add_arc(source, v, -cost) }
    }

    let mut sets = Vec::new();
    for root in (0..n).take_while(|_| !point.should_stop()) {
        let mut rooted = network.clone();
        rooted.add_arc(source, root, f64::INFINITY);
        let mut cut = rooted.min_cut(source, sink);
        if cut.capacity - rebate < LIGHT {
            cut.side.retain(|&v| v != source);
            sets.push(cut.side);
        }
        network.add_arc(root, sink, f64::INFINITY);
    }
    sets
}
