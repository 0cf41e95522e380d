//! The neighbourhood bound of Kretschmer, Seipp, Ludwig, Klau and Böcker, *Coverage bias in small molecule machine
//! learning*.
//!
//! A vertex's neighbourhood lists the weights of its edges by the label at their other ends. Two neighbourhoods differ by
//! the least cost of pairing their edges, which pairs them by falling weight. Every edge has two ends, so a cheapest
//! assignment of the neighbourhoods within each label costs at most twice the distance.
//!
//! That difference is a metric. So equal neighbourhoods are paired at once, which leaves a small assignment.

use std::cmp::{Ordering, Reverse};

use facetcut_graph::Assignment;

use crate::pair::Labeled;

/// An edge, seen from one end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct EdgeEnd {
    far_label: usize,
    weight: Reverse<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Neighborhood {
    label: usize,
    /// Sorted.
    edges: Vec<EdgeEnd>,
    weight: u64,
}

impl Neighborhood {
    /// The most that the edges of the two can gain from each other.
    fn shared_weight(&self, other: &Self) -> u64 {
        let (mut own, mut others, mut shared) = (&self.edges[..], &other.edges[..], 0);
        while let ([a, own_rest @ ..], [b, others_rest @ ..]) = (own, others) {
            match a.far_label.cmp(&b.far_label) {
                Ordering::Less => own = own_rest,
                Ordering::Greater => others = others_rest,
                Ordering::Equal => {
                    shared += u64::from(a.weight.0.min(b.weight.0));
                    (own, others) = (own_rest, others_rest);
                }
            }
        }
        shared
    }
}

/// The neighbourhoods of all the vertices of a graph, sorted.
#[derive(Clone, Debug)]
pub(super) struct Neighborhoods(Vec<Neighborhood>);

impl Neighborhoods {
    pub(super) fn new(Labeled { graph, vertex_labels, weights, .. }: &Labeled) -> Self {
        let mut all = Vec::with_capacity(graph.num_vertices());
        for vertex in graph.vertices() {
            let mut edges = Vec::with_capacity(graph.degree(vertex));
            for (&neighbor, &edge) in graph.neighbors(vertex).iter().zip(graph.incident_edges(vertex)) {
                edges.push(EdgeEnd { far_label: vertex_labels[neighbor], weight: Reverse(weights[edge]) });
            }
            edges.sort_unstable();
            let weight = edges.iter().map(|edge| u64::from(edge.weight.0)).sum();
            all.push(Neighborhood { label: vertex_labels[vertex], edges, weight });
        }
        all.sort_unstable();
        Self(all)
    }

    /// A bound on twice the gain of any mapping.
    pub(super) fn doubled_gain(&self, other: &Self) -> u64 {
        let (mut own, mut others) = (self.0.iter().peekable(), other.0.iter().peekable());
        let (mut own_left, mut others_left, mut gain) = (Vec::new(), Vec::new(), 0);
        while let (Some(&a), Some(&b)) = (own.peek(), others.peek()) {
            match a.cmp(b) {
                Ordering::Less => own_left.extend(own.next()),
                Ordering::Greater => others_left.extend(others.next()),
                Ordering::Equal => {
                    gain += a.weight;
                    own.next();
                    others.next();
                }
            }
        }
        own_left.extend(own);
        others_left.extend(others);

        for class in own_left.chunk_by(|a, b| a.label == b.label) {
            let start = others_left.partition_point(|other| other.label < class[0].label);
            let end = others_left.partition_point(|other| other.label <= class[0].label);
            gain += best_assignment(class, &others_left[start..end]);
        }
        gain
    }
}

fn best_assignment(first: &[&Neighborhood], second: &[&Neighborhood]) -> u64 {
    let (rows, columns) = if first.len() <= second.len() { (first, second) } else { (second, first) };
    if rows.is_empty() {
        return 0;
    }
    let mut costs = Vec::with_capacity(rows.len() * columns.len());
    for row in rows {
        costs.extend(columns.iter().map(|column| -(row.shared_weight(column) as f64)));
    }
    // The costs are whole numbers far below 2^53, so the assignment's arithmetic is exact.
    -Assignment::new(rows.len(), columns.len()).minimize(&costs).expect("no pair is forbidden") as u64
}
