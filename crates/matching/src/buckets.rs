//! All objectives in one form. Vertices and edges charge their costs to buckets, the buckets form groups, and the value
//! is the sum over the groups of their fullest bucket.
//!
//! | | A bucket for | A group for |
//! |---|---|---|
//! | P1, P3 | each end of an edge, and each vertex without one | all; each vertex |
//! | P2 | all | all |
//! | P4, P7 | each label | all |
//! | P5 | each vertex at each label, and one that stays empty | each label |
//! | P6 | each vertex | all |

use crate::table::{Link, Rule, Table};
use crate::{Edge, GraphMatching, Network, Objective, UNMAPPED};

pub(crate) struct Buckets {
    /// What each bucket holds from the start.
    pub(crate) bases: Vec<f64>,
    /// None is empty.
    pub(crate) groups: Vec<Vec<usize>>,
    /// In P1 and P3, the buckets that each vertex's cost goes to.
    pub(crate) of_vertex: Vec<Vec<usize>>,
}

/// The ends that have the other for a neighbour, each with its side: 0 for the first end and 1 for the second.
pub(crate) fn paying_ends(graph: &Network, edge: Edge) -> impl Iterator<Item = (usize, usize)> + use<> {
    [(edge.u, 0), (edge.v, 1)].into_iter().take(if graph.is_directed() || edge.u == edge.v { 1 } else { 2 })
}

impl Buckets {
    pub(crate) fn new(matching: &GraphMatching) -> Self {
        let (graph, n, m) = (&matching.graph, matching.graph.num_vertices(), matching.num_labels);
        // Without edge costs, all ends at a vertex would hold the same.
        let edges = if matching.edge_costs.is_some() { graph.edges() } else { &[] };
        let mut of_vertex = vec![Vec::new(); n];
        for &edge in edges {
            for (u, side) in paying_ends(graph, edge) {
                of_vertex[u].push(n + 2 * edge.index + side);
            }
        }
        for (u, own) in of_vertex.iter_mut().enumerate().filter(|(_, own)| own.is_empty()) {
            own.push(u);
        }

        let one_group = |count: usize| (count, vec![Vec::from_iter(0..count)]);
        let (count, mut groups) = match matching.objective {
            Objective::Feasibility | Objective::P2 | Objective::Penalties => one_group(1),
            Objective::P1 => (n + 2 * edges.len(), vec![of_vertex.concat()]),
            Objective::P3 => (n + 2 * edges.len(), of_vertex.clone()),
            Objective::P4 | Objective::P7 => one_group(m),
            Objective::P5 => (n * m + 1, (0..m).map(|a| (0..n).map(|u| u * m + a).chain([n * m]).collect()).collect()),
            Objective::P6 => one_group(n),
        };
        groups.retain(|group| !group.is_empty());
        let mut bases = matching.base_loads.to_vec();
        bases.resize(count, 0.0);
        Self { bases, groups, of_vertex }
    }

    pub(crate) fn value(&self, totals: &[f64]) -> f64 {
        let fullest = |group: &Vec<usize>| group.iter().map(|&bucket| totals[bucket]).fold(f64::NEG_INFINITY, f64::max);
        self.groups.iter().fold(0.0, |value, group| value + fullest(group))
    }

    pub(crate) fn is_plain_sum(&self) -> bool {
        self.bases.len() == 1
    }
}

impl Table<'_> {
    pub(crate) fn charge_vertex(&self, u: usize, a: usize, mut charge: impl FnMut(usize, f64)) {
        let cost = self.vertex_cost(u, a);
        if cost == 0.0 {
            return;
        }
        match self.matching.objective {
            Objective::Feasibility | Objective::P2 | Objective::Penalties => charge(0, cost),
            Objective::P1 | Objective::P3 => {
                for &bucket in &self.buckets.of_vertex[u] {
                    charge(bucket, cost);
                }
            }
            Objective::P4 => charge(a, cost),
            Objective::P5 => charge(u * self.matching.num_labels + a, cost),
            Objective::P6 => charge(u, cost),
            Objective::P7 => {}
        }
    }

    /// Charges a link that has this `cost` with its ends at `a` and `b`.
    pub(crate) fn charge_link(
        &self,
        link: &Link,
        (a, b): (usize, usize),
        cost: f64,
        mut charge: impl FnMut(usize, f64),
    ) {
        let (graph, objective) = (&self.matching.graph, self.matching.objective);
        let Rule::Edge(edge) = link.rule else { return };
        if a == UNMAPPED || b == UNMAPPED || cost == 0.0 && objective != Objective::P7 {
            return;
        }
        let ends = paying_ends(graph, edge);
        match objective {
            Objective::Feasibility | Objective::P2 | Objective::Penalties => charge(0, cost),
            Objective::P1 | Objective::P3 => {
                for (_, side) in ends {
                    charge(graph.num_vertices() + 2 * edge.index + side, cost);
                }
            }
            Objective::P4 => {
                charge(a, cost);
                if a != b {
                    charge(b, cost);
                }
            }
            Objective::P5 => {
                for (u, side) in ends {
                    charge(u * self.matching.num_labels + [a, b][side], cost);
                }
            }
            Objective::P6 => {
                for (u, _) in ends {
                    charge(u, cost);
                }
            }
            Objective::P7 => {
                let total = self.vertex_cost(edge.u, a) + self.vertex_cost(edge.v, b) + cost;
                for cut in a.min(b)..a.max(b) {
                    charge(cut, total);
                }
            }
        }
    }
}
