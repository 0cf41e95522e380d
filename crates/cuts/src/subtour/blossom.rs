//! Blossom inequalities: the 2-matching inequalities of a tour, and their like for any degree limit `b`.
//!
//! For a handle `H` and teeth `T` among the edges that leave it, with `b |H| + |T|` odd,
//!
//! ```text
//! x(E(H)) + x(T) <= (b |H| + |T| - 1) / 2.
//! ```
//!
//! It is violated exactly if `x(delta(H) - T) + sum over T of (1 - x) + sum over H of (b - degree)` is below 1. A most
//! violated handle is a cut of the Gomory-Hu tree for the capacities `min(x, 1 - x)`, with the slack of each degree as an
//! edge to an outside vertex (Letchford, Reinelt and Theis, "Odd minimum cut sets and b-matchings revisited"). Each
//! component of the fractional edges has a tree of its own.

use facetcut_engine::{Constraint, Cuts, Point, Separator, separator, sum};
use facetcut_graph::{FlowNetwork, Graph};

use super::{EdgeVariables, MIN_VIOLATION, Shape, ZERO};

const LIGHT: f64 = 1.0 - 2.0 * MIN_VIOLATION;

/// The family `blossom`. A forest without a degree limit has no such inequalities.
pub fn blossom(edges: &EdgeVariables) -> impl Separator + use<> {
    let edges = edges.clone();
    let degree = match edges.shape {
        // A tour of two vertices joins them twice, and a tooth must be at most 1.
        Shape::Tour => (edges.num_vertices() > 2).then_some(2),
        Shape::Forest { max_degree } => max_degree.filter(|&degree| degree < edges.num_vertices()),
    };
    separator("blossom", move |point, cuts| {
        if let Some(degree) = degree {
            Blossoms::new(&edges, degree, point).separate(cuts);
        }
    })
}

struct Blossoms<'a, 'p> {
    edges: &'a EdgeVariables,
    degree: usize,
    point: &'a Point<'p>,
    /// Each vertex's edges in the support, as the other end and the value.
    support: Vec<Vec<(usize, f64)>>,
    slacks: Vec<f64>,
}

fn capacity(value: f64) -> f64 {
    value.min(1.0 - value)
}

impl<'a, 'p> Blossoms<'a, 'p> {
    fn new(edges: &'a EdgeVariables, degree: usize, point: &'a Point<'p>) -> Self {
        let mut support = vec![Vec::new(); edges.num_vertices()];
        for (u, v, value) in edges.support(point) {
            support[u].push((v, value));
            support[v].push((u, value));
        }
        let slacks = support.iter().map(|at| degree as f64 - at.iter().map(|edge| edge.1).sum::<f64>()).collect();
        Self { edges, degree, point, support, slacks }
    }

    fn fractional_edges(&self, u: usize) -> impl Iterator<Item = (usize, f64)> {
        self.support[u].iter().copied().filter(move |&(v, value)| u < v && capacity(value) > ZERO)
    }

    fn separate(&self, cuts: &mut Cuts) {
        let n = self.support.len();
        let fractional = Graph::new(n, (0..n).flat_map(|u| self.fractional_edges(u).map(move |(v, _)| (u, v))));
        for component in fractional.components().into_iter().filter(|component| component.len() > 1) {
            const OUTSIDE: usize = 0;
            let node = |v: usize| 1 + component.partition_point(|&other| other < v);
            let mut network = FlowNetwork::new(1 + component.len());
            for &u in &component {
                network.add_edge(node(u), OUTSIDE, self.slacks[u].max(0.0));
                for (v, value) in self.fractional_edges(u) {
                    network.add_edge(node(u), node(v), capacity(value));
                }
            }
            for cut in network.tree_cuts(LIGHT, || self.point.should_stop()) {
                let handle = self.edges.smaller_side(cut.side.iter().map(|node| component[node - 1]).collect());
                if let Some(cut) = self.with_best_teeth(&handle, cut.capacity) {
                    cuts.offer(cut);
                }
            }
        }
    }

    /// The teeth are the leaving edges above 1/2. If their parity is wrong, the edge nearest to 1/2 changes sides.
    fn with_best_teeth(&self, handle: &[usize], weight: f64) -> Option<Constraint> {
        let is_member = self.edges.membership(handle);
        let at_handle = handle.iter().flat_map(|&u| self.support[u].iter().map(move |&(v, value)| (u, v, value)));
        let leaving: Vec<_> = at_handle.filter(|&(_, v, _)| !is_member[v]).collect();
        let mut teeth: Vec<_> = leaving.iter().filter(|edge| edge.2 > 0.5).map(|&(u, v, _)| (u, v)).collect();
        if (self.degree * handle.len() + teeth.len()).is_multiple_of(2) {
            let &(u, v, value) = leaving.iter().max_by(|a, b| capacity(a.2).total_cmp(&capacity(b.2)))?;
            if weight + (1.0 - 2.0 * value).abs() >= LIGHT {
                return None;
            }
            if value > 0.5 { teeth.retain(|&tooth| tooth != (u, v)) } else { teeth.push((u, v)) }
        }
        let mut vars = self.edges.inside(handle, self.point);
        for &(u, v) in &teeth {
            vars.extend(self.edges.incident[u].iter().filter(|edge| edge.0 == v).map(|edge| edge.1));
        }
        Some(sum(vars).at_most(((self.degree * handle.len() + teeth.len()) / 2) as f64))
    }
}
