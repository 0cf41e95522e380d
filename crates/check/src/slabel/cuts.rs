//! Inequalities that hold for every set S of vertices. z(v) says that v is in S, and u(e) that e has no end in S.
//! Staggered cycles span several nested sets.

use super::graph::Graph;
use crate::{Certificate, Flaw};

/// The terms of one row stay below 2^40, so with this the sums of a step stay within 128 bits.
const MAX_TOTAL: i128 = 1 << 80;

/// The most edges on a staggered cycle.
const MAX_WALK: usize = 1 << 20;

/// The inequality `of_vertices` z + `of_edges` u >= `side`. No weight is negative.
pub(super) struct CutSum {
    pub(super) of_vertices: Vec<i128>,
    pub(super) of_edges: Vec<i128>,
    pub(super) side: i128,
}

/// The left side of a sum of staggered cycles, whose terms wait for their sets.
pub(super) struct StaggeredSum {
    /// At t - 1, the terms of S(t).
    terms: Vec<Vec<(Variable, i128)>>,
    count: usize,
}

#[derive(Clone, Copy)]
enum Variable {
    Vertex(usize),
    Edge(usize),
}

impl StaggeredSum {
    pub(super) fn new(max_gain: usize) -> Self {
        Self { terms: vec![Vec::new(); max_gain], count: 0 }
    }

    /// Adds `y` times the cycle that comes next, and returns `y` times its right side.
    pub(super) fn read_cycle(&mut self, y: i128, graph: &Graph, certificate: &mut Certificate) -> Result<i128, Flaw> {
        let size = certificate.within(3..=MAX_WALK, "a size")?;
        certificate.require(size % 2 == 1, "the cycle is even")?;
        let mut legs = Vec::new();
        for _ in 0..size {
            legs.push((certificate.within(1..=self.terms.len(), "a gain")?, graph.read_vertex(certificate)?));
        }
        self.count += 2 * size;
        certificate.require_memory(3 * self.count * size_of::<(Variable, i128)>())?;
        for (i, &(t_before, v)) in legs.iter().enumerate() {
            let (t, w) = legs[(i + 1) % size];
            self.terms[t - 1].push((Variable::Edge(graph.edge(v, w, certificate)?), y));
            self.terms[t.min(t_before) - 1].push((Variable::Vertex(v), y));
        }
        Ok(y * (size as i128 + 1) / 2)
    }

    /// Hands the terms of S(t) over to the cuts on that set.
    pub(super) fn move_terms(&mut self, t: usize, sum: &mut CutSum) {
        for (variable, y) in self.terms[t - 1].drain(..) {
            match variable {
                Variable::Vertex(v) => sum.of_vertices[v] += y,
                Variable::Edge(edge) => sum.of_edges[edge] += y,
            }
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.terms.iter().all(Vec::is_empty)
    }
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
