//! METIS: `n m [fmt [ncon]]`, then a line for each vertex with its neighbours, counting from 1. A blank line is a vertex too.
//!
//! The three digits of `fmt` say whether a line starts with a size, whether `ncon` weights follow that, and whether each
//! neighbour comes with the weight of its edge.

use super::builder::{Builder, ListedEdge, Reversals, check_size, weight_in};
use crate::diagnostic::quoted;
use crate::words::{self, Line, is_comment, whole_number};
use crate::{InputError, Source};

struct Header<'a> {
    line: Line<'a>,
    num_vertices: usize,
    num_edges: usize,
    has_sizes: bool,
    vertex_weights: usize,
    has_edge_weights: bool,
}

fn header(source: &Source) -> Result<Header<'_>, InputError> {
    let line = words::lines(source).next().ok_or_else(|| source.cut_short("it has no line `VERTICES EDGES`"))?;
    let numbers: Option<Vec<_>> = line.words.iter().map(|word| whole_number(word)).collect();
    let (num_vertices, num_edges, code, constraints) = match numbers.as_deref() {
        Some(&[n, m]) => (n, m, 0, 1),
        Some(&[n, m, code]) => (n, m, code, 1),
        Some(&[n, m, code, constraints]) => (n, m, code, constraints),
        _ => return Err(line.expected("METIS's `VERTICES EDGES`")),
    };
    let digits = [code / 100, code / 10 % 10, code % 10];
    if digits.iter().any(|&digit| digit > 1) {
        return Err(line.expected("METIS's `VERTICES EDGES`, and then at most three digits 0 or 1"));
    }
    check_size(num_vertices, num_edges).map_err(|cause| line.error(cause))?;
    let (has_sizes, vertex_weights, has_edge_weights) = (digits[0] == 1, digits[1] * constraints, digits[2] == 1);
    Ok(Header { line, num_vertices, num_edges, has_sizes, vertex_weights, has_edge_weights })
}

fn vertex_lines<'a>(source: &'a Source, header: &Header) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
    source.lines().skip(header.line.number).filter(|(_, text)| !is_comment(text.trim_start()))
}

/// Whether there is a header, and a line for each vertex but for isolated ones at the end.
pub(super) fn has_its_shape(source: &Source) -> bool {
    header(source).is_ok_and(|header| {
        let lines = vertex_lines(source, &header);
        lines.skip(header.num_vertices).all(|(_, text)| text.trim().is_empty())
    })
}

/// Whether there is a header, and exactly one line for each vertex. With very few vertices that is chance.
pub(super) fn has_every_line(source: &Source) -> bool {
    header(source)
        .is_ok_and(|header| header.num_vertices > 2 && vertex_lines(source, &header).count() == header.num_vertices)
}

pub(super) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let header = header(source)?;
    let n = header.num_vertices;
    let mut builder = Builder::new(source, source.meter());
    (builder.reversals, builder.is_symmetric_by_format) = (Reversals::AreExpected, true);
    for (v, (line, text)) in vertex_lines(source, &header).enumerate() {
        let error = |cause: String| source.error(cause).at_line(line);
        let fields = Vec::from_iter(words::split(text).take_while(|word| !is_comment(word)));
        if fields.is_empty() {
            continue;
        } else if v >= n {
            return Err(error(format!("line {} announces {n} vertices, and this is one more", header.line.number)));
        }
        let step = 1 + usize::from(header.has_edge_weights);
        let parts = fields[usize::from(header.has_sizes)..].split_at_checked(header.vertex_weights);
        let (weights, neighbors) = parts
            .filter(|(_, neighbors)| neighbors.len() % step == 0)
            .ok_or_else(|| error(format!("the line lacks a weight that line {} announces", header.line.number)))?;
        if let [weight] = weights {
            builder.weigh_vertex(line, v, weight);
        }
        for entry in neighbors.chunks_exact(step) {
            let neighbor = whole_number(entry[0]).filter(|number| (1..=n).contains(number));
            let neighbor = neighbor.ok_or_else(|| error(format!("{} is no vertex from 1 to {n}", quoted(entry[0]))))?;
            let weight = entry.get(1).and_then(|weight| weight_in(weight));
            builder.push(ListedEdge { line, ends: (v, neighbor - 1), weight })?;
        }
    }
    check_both_ends(source, &header, &builder.edges)?;
    builder.add_numbered(1, n)?;
    Ok(builder)
}

/// METIS lists each edge from both its ends. That is what tells it from an edge list, and a whole file from a damaged one.
fn check_both_ends(source: &Source, header: &Header, edges: &[ListedEdge]) -> Result<(), InputError> {
    if edges.len() != 2 * header.num_edges {
        let (line, m) = (header.line.number, header.num_edges);
        let counts = format!(
            "as METIS, line {line} announces {m} edges, which make {} neighbours, and {} follow",
            2 * m,
            edges.len()
        );
        return Err(if edges.len() < 2 * m { source.cut_short(counts) } else { header.line.error(counts) });
    }
    source.meter().take(edges.len() * (2 * size_of::<ListedEdge>() + size_of::<(usize, usize)>()))?;
    let mut arcs = Vec::from_iter(edges.iter().map(|edge| edge.ends));
    arcs.sort_unstable();
    let is_unanswered =
        |&&ListedEdge { ends: (u, v), .. }: &&ListedEdge| u == v || arcs.binary_search(&(v, u)).is_err();
    edges.iter().find(is_unanswered).map_or(Ok(()), |edge| {
        let (u, v) = (edge.ends.0 + 1, edge.ends.1 + 1);
        let cause = format!("as METIS, vertex {u} lists {v}, so {v} has to be another vertex that lists {u}");
        Err(source.error(cause).at_line(edge.line))
    })
}
