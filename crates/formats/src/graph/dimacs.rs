//! DIMACS: `c` comments, `p edge n m`, then `e u v` with an optional weight, and `n v label`, also tagged `v`.
//!
//! The descriptor lines say how a graph was made, and change nothing: `x PARAMETER VALUE`, and `d DIMENSION METRIC`, after
//! which the lines `v` hold coordinates.

use std::io::{self, Write};

use facetcut_graph::Graph;

use super::builder::{Builder, ListedEdge, check_size};
use crate::words::{self, Line, SAMPLED_LINES, finite_number, whole_number};
use crate::{InputError, Source};

fn has_tag(line: &Line, tag: &str) -> bool {
    line.words[0].eq_ignore_ascii_case(tag)
}

fn statements(source: &Source) -> impl Iterator<Item = Line<'_>> {
    words::lines(source).filter(|line| !has_tag(line, "c"))
}

fn is_edge(line: &Line) -> bool {
    has_tag(line, "e") && line.words.len() >= 3 && line.words[1..3].iter().all(|word| whole_number(word).is_some())
}

fn is_about_vertex(line: &Line) -> bool {
    has_tag(line, "n") || has_tag(line, "v")
}

/// The numbers of vertices and edges on a `p` line.
fn sizes(line: &Line) -> Option<(usize, usize)> {
    match line.words[..] {
        [_, kind, n, m] if has_tag(line, "p") && whole_number(kind).is_none() => whole_number(n).zip(whole_number(m)),
        _ => None,
    }
}

pub(super) fn recognize(source: &Source) -> bool {
    let sample: Vec<_> = statements(source).take(SAMPLED_LINES).collect();
    let is_header = |line: &Line| has_tag(line, "p") && line.words.get(1).is_some_and(|&kind| kind == "edge");
    sample.iter().any(|line| sizes(line).is_some())
        || sample.first().is_some_and(is_header)
        || sample.len() > 1 && sample.iter().all(is_edge)
}

pub(super) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let mut lines = statements(source).skip_while(|line| !has_tag(line, "p") && !is_edge(line));
    let header = lines.next().ok_or_else(|| source.error("a DIMACS file needs a line `p edge VERTICES EDGES`"))?;
    let (n, announced) = sizes(&header).ok_or_else(|| header.expected("`p edge VERTICES EDGES`"))?;
    check_size(n, announced).map_err(|cause| header.error(cause))?;

    let numbers = 1..n + 1;
    let mut builder = Builder::numbered(source, 1, n)?;
    builder.announced = Some((header.number, announced));
    let mut is_geometric = false;
    for line in lines {
        is_geometric |= has_tag(&line, "d");
        if has_tag(&line, "d") || has_tag(&line, "x") || is_geometric && has_tag(&line, "v") {
            continue;
        }
        // The PACE challenges write their edges without the tag.
        let untagged = line.is_whole_numbers();
        match line.words[usize::from(!untagged)..] {
            [v, label] if is_about_vertex(&line) => {
                let v = line.vertex(v, &numbers)?;
                builder.label_vertex(line.number, v, label)?;
                builder.weigh_vertex(line.number, v, label);
            }
            [u, v, ref rest @ ..] if rest.len() <= 1 && (untagged || has_tag(&line, "e") || has_tag(&line, "a")) => {
                let weight =
                    rest.first().map(|word| finite_number(word).ok_or_else(|| line.expected("a numeric weight")));
                let ends = (line.vertex(u, &numbers)?, line.vertex(v, &numbers)?);
                builder.push(ListedEdge { line: line.number, ends, weight: weight.transpose()? })?;
            }
            _ => return Err(line.expected("an edge `e U V`")),
        }
    }
    Ok(builder)
}

pub(super) fn write(graph: &Graph, title: &str, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "c {title}\np edge {} {}", graph.num_vertices(), graph.num_edges())?;
    graph.edges().iter().try_for_each(|(u, v)| writeln!(out, "e {} {}", u + 1, v + 1))
}
