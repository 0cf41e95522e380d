//! Inequalities that hold for every set S of vertices. z(v) says that v is in S, and u(e) that e has no end in S.

use super::graph::Graph;
use crate::{Certificate, Flaw};

/// The terms of one row stay below 2^40, so with this the sums of a step stay within 128 bits.
const MAX_TOTAL: i128 = 1 << 80;

/// The inequality `of_vertices` z + `of_edges` u >= `side`. No weight is negative.
pub(super) struct CutSum {
    pub(super) of_vertices: Vec<i128>,
    pub(super) of_edges: Vec<i128>,
    pub(super) side: i128,
}

/// Reads the multipliers of one step, and keeps count of their total size.
#[derive(Default)]
pub(super) struct Multipliers {
    total: i128,
}

impl Multipliers {
    pub(super) fn of_equation(&mut self, certificate: &mut Certificate) -> Result<i128, Flaw> {
        let multiplier = i128::from(certificate.parse::<i64>("a multiplier")?);
        self.total += multiplier.abs();
        certificate.require(self.total <= MAX_TOTAL, "the multipliers are too large")?;
        Ok(multiplier)
    }

    pub(super) fn of_inequality(&mut self, certificate: &mut Certificate) -> Result<i128, Flaw> {
        let multiplier = self.of_equation(certificate)?;
        certificate.require(multiplier >= 0, "the multiplier of an inequality is negative")?;
        Ok(multiplier)
    }

    /// Adds up the cuts that come next.
    pub(super) fn read_cuts(&mut self, graph: &Graph, certificate: &mut Certificate) -> Result<CutSum, Flaw> {
        let n = graph.num_vertices();
        let mut sum = CutSum { of_vertices: vec![0; n], of_edges: vec![0; graph.edges.len()], side: 0 };
        loop {
            if certificate.take("edge")? {
                let y = self.of_inequality(certificate)?;
                let (v, w) = (graph.read_vertex(certificate)?, graph.read_vertex(certificate)?);
                sum.of_edges[graph.edge(v, w, certificate)?] += y;
                sum.of_vertices[v] += y;
                sum.of_vertices[w] += y;
                sum.side += y;
            } else if certificate.take("clique")? {
                let y = self.of_inequality(certificate)?;
                let slope = certificate.within(1..=n, "a slope")?;
                let size = certificate.within(slope + 1..=n, "a size")?;
                let (clique, slope) = (graph.read_distinct(size, certificate)?, slope as i128);
                for (i, &v) in clique.iter().enumerate() {
                    sum.of_vertices[v] += y * slope;
                    for &w in &clique[..i] {
                        sum.of_edges[graph.edge(v, w, certificate)?] += y;
                    }
                }
                sum.side += y * (slope * size as i128 - slope * (slope + 1) / 2);
            } else if certificate.take("cycle")? {
                let y = self.of_inequality(certificate)?;
                let size = certificate.within(3..=n, "a size")?;
                certificate.require(size % 2 == 1, "the cycle is even")?;
                let cycle = graph.read_distinct(size, certificate)?;
                for (i, &v) in cycle.iter().enumerate() {
                    sum.of_vertices[v] += y;
                    sum.of_edges[graph.edge(v, cycle[(i + 1) % size], certificate)?] += y;
                }
                sum.side += y * (size as i128 + 1) / 2;
            } else {
                return Ok(sum);
            }
        }
    }
}
