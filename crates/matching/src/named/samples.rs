//! Small random instances of any named problem. They use every key that the problem has, and costs of both signs.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::data::{DIRECTED, Data, Input, numbered};
use super::{Case, Definition};
use crate::{Network, Objective};

fn cost(rng: &mut Pcg64Mcg) -> f64 {
    f64::from(rng.random_range(-2..6))
}

/// A graph like `kind` on `n` vertices, with some of the pairs that `may_join` accepts.
fn network(kind: &Network, n: usize, rng: &mut Pcg64Mcg, may_join: impl Fn(usize, usize) -> bool) -> Network {
    let density = rng.random_range(0.3..1.0);
    let pairs =
        (0..n * n).map(|cell| (cell / n, cell % n)).filter(|&(u, v)| (u <= v || kind.is_directed()) && may_join(u, v));
    let chosen: Vec<_> = pairs.filter(|(u, v)| rng.random_bool(if u == v { 0.3 } else { density })).collect();
    kind.alike(n, chosen.into_iter().map(|(u, v)| (u, v, cost(rng))))
}

/// An instance with `n` vertices, at least 3.
pub(super) fn case(definition: &Definition, n: usize, seed: u64) -> Case {
    use Objective::{Feasibility, P1, P2, P3, P4, P5, P6, P7, Penalties};
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let has = |key: &str| definition.keys.contains(&key);
    let may_be_directed = has("directed") || definition.options.contains(&DIRECTED);
    let kind = if definition.is_directed || may_be_directed && rng.random() {
        Network::directed(0, [])
    } else {
        Network::default()
    };
    let layers: Vec<_> = (0..n).map(|v| v / 2 % 3).collect();
    let is_acyclic = definition.is_directed && rng.random_bool(0.7);
    let graph = network(&kind, n, rng, |u, v| match has("layers") {
        true => layers[u].abs_diff(layers[v]) == 1,
        false => (u != v || has("objective") && u == 0) && (!is_acyclic || u > v),
    });

    let is_square = definition.input == Input::Qaplib || rng.random();
    let m = if is_square { n } else { rng.random_range(2..=n + 1) };
    let mut data = Data { layers, ..Data::of_graph(definition, graph, numbered(n)) }.with_numbered_labels(m);
    data.target = network(&kind, m, rng, |a, b| a != b || seed.is_multiple_of(2));
    if definition.input == Input::TwoGraphs && m == n && rng.random() {
        // Two random graphs are seldom isomorphic.
        data.target = kind.alike(n, data.graph.edges().iter().map(|edge| ((edge.u + 1) % n, (edge.v + 1) % n, 1.0)));
    }
    data.length = rng.random_range(if kind.is_directed() { 2 } else { 3 }..=n);
    data.gaps = [rng.random_range(1..3), rng.random_range(0..2)];
    for weight in &mut data.vertex_weights {
        *weight = cost(rng).abs();
    }
    let scale = if seed.is_multiple_of(3) { 0.25 } else { 1.0 };
    let is_flat = seed.is_multiple_of(4);
    data.flows = (0..n * n).map(|_| scale * cost(rng)).collect();
    data.distances =
        (0..n * n).map(|cell| if is_flat { (cell / n).abs_diff(cell % n) as f64 } else { cost(rng) }).collect();
    if has("allowed") {
        data.allowed = (0..n).map(|_| Some((0..m).filter(|_| rng.random_bool(0.85)).collect())).collect();
    }
    if has("costs") {
        data.costs =
            (0..n).map(|_| rng.random_bool(0.8).then(|| (0..m).map(|_| scale * cost(rng)).collect())).collect();
    }
    for edge in &mut data.edge_data {
        edge.forbidden = (0..3).map(|gap| (f64::from(gap), cost(rng))).collect();
        edge.forbidden.retain(|_| rng.random());
        edge.costs = vec![((rng.random_range(0..m), rng.random_range(0..m)), cost(rng))];
        (edge.separation, edge.reverse) = (f64::from(rng.random_range(0..2)), Some(cost(rng)));
    }
    if has("objective") {
        data.objective = [Feasibility, P1, P2, P3, P4, P5, P6, P7, Penalties][seed as usize % 9];
        (data.is_injective, data.is_induced) = (rng.random_bool(0.3), rng.random_bool(0.1));
    }
    Case { name: format!("random{n}-{seed}"), definition: *definition, data }
}
