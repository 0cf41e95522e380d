//! Writes the certificate of `auto`, whose format is in docs/s-labeling-certificates.md.
//!
//! It numbers the vertices by their rank in the order of falling degrees, as the gain model and the prefix search do.

use std::fmt::Display;
use std::io::Write;

use facetcut_check::slabel::{FIRST_WORD, SCHEMA, escaped};
use facetcut_formats::NamedGraph;
use facetcut_graph::Graph;
use facetcut_study::CertificateSink;

use crate::Labeling;
use crate::bounds::degrees::DegreeOrder;
use crate::bounds::fixed::{Fixed, ONE};
use crate::cuts::{LevelCut, StaggeredCycle};

const PIECE_BYTES: usize = 1 << 16;

/// Some lines of a certificate.
#[derive(Default)]
pub(crate) struct Lines(Vec<u8>);

impl Lines {
    pub(crate) fn line(&mut self, line: impl Display) {
        writeln!(self.0, "{line}").expect("a vector takes any bytes");
    }

    /// A line that ends with vertices, which are given by their ranks.
    fn line_with_vertices(&mut self, start: impl Display, ranks: impl IntoIterator<Item = usize>) {
        self.line(start);
        for rank in ranks {
            self.0.pop();
            self.line(format_args!(" {}", rank + 1));
        }
    }

    /// The row of an edge, if it has a multiplier.
    pub(crate) fn edge(&mut self, multiplier: Fixed, v: usize, w: usize) {
        if multiplier != 0 {
            self.line(format_args!("edge {} {} {}", multiplier as i64, v + 1, w + 1));
        }
    }

    /// A staggered cycle on ranks, if it has a multiplier. Each layer is the set of the gain that `gain` gives.
    pub(crate) fn staggered(&mut self, multiplier: Fixed, cycle: &StaggeredCycle, gain: impl Fn(usize) -> usize) {
        if multiplier != 0 {
            let legs: String = cycle.legs.iter().map(|leg| format!(" {} {}", gain(leg.layer), leg.to + 1)).collect();
            self.line(format_args!("staggered {multiplier} {}{legs}", cycle.legs.len()));
        }
    }

    /// A clique or odd cycle of this graph, if it has a multiplier.
    pub(crate) fn cut(&mut self, multiplier: Fixed, cut: &LevelCut, graph: &Graph, rank: impl Fn(usize) -> usize) {
        let (multiplier, size) = (multiplier as i64, cut.vertices.len());
        if multiplier == 0 {
        } else if cut.edges.len() == size * (size - 1) / 2 {
            let ranks = cut.vertices.iter().map(|&v| rank(v));
            self.line_with_vertices(format_args!("clique {multiplier} {} {size}", cut.weight), ranks);
        } else {
            self.line_with_vertices(format_args!("cycle {multiplier} {size}"), walk(cut, graph).into_iter().map(rank));
        }
    }
}

/// The vertices of a cycle in their order along it.
fn walk(cycle: &LevelCut, graph: &Graph) -> Vec<usize> {
    let mut edges: Vec<(usize, usize)> = cycle.edges.iter().map(|&e| graph.edges()[e]).collect();
    let (mut walk, mut last) = (Vec::new(), cycle.vertices[0]);
    while let Some(place) = edges.iter().position(|&(v, w)| v == last || w == last) {
        let (v, w) = edges.swap_remove(place);
        last = v + w - last;
        walk.push(last);
    }
    debug_assert!(edges.is_empty() && walk.len() == cycle.vertices.len(), "{cycle:?} is no cycle");
    walk
}

pub(crate) struct Proof {
    sink: CertificateSink,
    unsent: Lines,
    /// The rank of each of the graph's vertices.
    pub(crate) rank: Vec<usize>,
}

impl Proof {
    pub(crate) fn begin(sink: CertificateSink, named: &NamedGraph) -> Self {
        let DegreeOrder { vertices, rank } = DegreeOrder::of(named.graph());
        let mut unsent = Lines::default();
        unsent.line(format_args!("{FIRST_WORD} {SCHEMA}\nscale {ONE}"));
        let names: String = vertices.iter().map(|&v| format!(" {}", escaped(&named.names()[v]))).collect();
        unsent.line(format_args!("vertices {}{names}", vertices.len()));
        Self { sink, unsent, rank }
    }

    pub(crate) fn line(&mut self, line: impl Display) {
        self.unsent.line(line);
    }

    pub(crate) fn append(&mut self, lines: &Lines) {
        self.unsent.0.extend(&lines.0);
        if self.unsent.0.len() >= PIECE_BYTES {
            self.sink.write(std::mem::take(&mut self.unsent.0));
        }
    }

    pub(crate) fn finish(mut self, best: &Labeling, bound: u64) {
        self.unsent.line_with_vertices("order", best.order().into_iter().map(|v| self.rank[v]));
        self.unsent.line(format_args!("claim {bound} {}\nend", best.value()));
        self.sink.write(self.unsent.0);
    }
}
