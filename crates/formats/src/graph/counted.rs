//! The two formats with a line of three counts before 1-based entries: Matrix Market and `.rnd`.

use std::io::{self, Write};

use facetcut_graph::Graph;

use super::builder::{Builder, ListedEdge, Reversals, check_count, check_size, weight_in};
use super::{NamedGraph, edge_list};
use crate::diagnostic::quoted;
use crate::words::{self, Line, SAMPLED_LINES, finite_number};
use crate::{InputError, Parsed, Source};

/// The number of the line that starts with `%%MatrixMarket`, and its other words in lower case.
pub(super) fn banner(source: &Source) -> Option<(usize, Vec<String>)> {
    source.lines().take(SAMPLED_LINES).find_map(|(number, text)| {
        let mut words = words::split(text).map(str::to_ascii_lowercase);
        (words.next()? == "%%matrixmarket").then(|| (number, words.collect()))
    })
}

pub(super) fn read_matrix_market(source: &Source) -> Result<Parsed<NamedGraph>, InputError> {
    let missing =
        || source.error("a Matrix Market file starts with `%%MatrixMarket`; name another format with --format");
    let (banner_line, banner) = banner(source).ok_or_else(missing)?;
    let bad_banner = |cause: String| source.error(cause).at_line(banner_line);
    let [_, layout, field, ..] = &banner[..] else {
        return Err(bad_banner("expected `%%MatrixMarket matrix coordinate FIELD SYMMETRY`".to_owned()));
    };
    if layout != "coordinate" {
        return Err(bad_banner(format!("only the coordinate form is a graph, and this is {}", quoted(layout))));
    }
    let values = match field.as_str() {
        "pattern" => 0,
        "complex" => 2,
        _ => 1,
    };

    let mut lines = words::lines(source).filter(|line| line.number > banner_line);
    let header = lines.next().ok_or_else(|| source.cut_short("it has no line of sizes"))?;
    let [n, columns, announced] = header.whole_numbers().ok_or_else(|| header.expected("`ROWS COLUMNS ENTRIES`"))?;
    if n != columns {
        return Err(header.error(format!("only a square matrix is a graph, and this is {n} by {columns}")));
    }
    let mut builder = entries(source, &header, (n, announced), values, lines)?;
    builder.edges.retain(|edge| edge.ends.0 != edge.ends.1);
    builder.reversals = Reversals::AreExpected;
    builder.finish(source)
}

/// The lines from the first that holds only numbers; what stands before it is a title.
fn after_title(source: &Source) -> impl Iterator<Item = Line<'_>> {
    words::lines(source).skip_while(|line| !line.words.iter().all(|word| finite_number(word).is_some()))
}

pub(super) fn recognize_rnd(source: &Source) -> bool {
    let mut lines = after_title(source).take(SAMPLED_LINES);
    let Some(header) = lines.next().filter(|line| line.whole_numbers::<3>().is_some()) else { return false };
    let titles: Vec<_> = words::lines(source).take_while(|line| line.number < header.number).collect();
    if titles.iter().any(|title| edge_list::is_header(&title.words) && title.words.len() == 3) {
        return false;
    }
    match lines.next() {
        Some(first) => first.words.len() <= 2 && first.is_whole_numbers(),
        // On its own, the line could also be one weighted edge.
        None => header.number > 1 || header.words[0] == header.words[1],
    }
}

pub(super) fn read_rnd(source: &Source) -> Result<Parsed<NamedGraph>, InputError> {
    let mut lines = after_title(source);
    let header = lines.next().ok_or_else(|| source.cut_short("it has no line `VERTICES VERTICES EDGES`"))?;
    let [n, _, announced] = header.whole_numbers().ok_or_else(|| header.expected("`VERTICES VERTICES EDGES`"))?;
    entries(source, &header, (n, announced), 0, lines)?.finish(source)
}

/// Reads lines of two vertices and as many `values`.
fn entries<'a>(
    source: &Source,
    header: &Line,
    (n, announced): (usize, usize),
    values: usize,
    lines: impl Iterator<Item = Line<'a>>,
) -> Result<Builder, InputError> {
    check_size(n, announced).map_err(|cause| header.error(cause))?;
    let numbers = 1..n + 1;
    let mut builder = Builder::numbered(1, n);
    for line in lines {
        if line.words.len() != 2 + values {
            return Err(
                line.expected(["two vertices", "two indices and a value", "two indices and two values"][values])
            );
        }
        let ends = (line.vertex(line.words[0], &numbers)?, line.vertex(line.words[1], &numbers)?);
        let weight = if values == 1 { weight_in(line.words[2]) } else { None };
        builder.push(source, ListedEdge { line: line.number, ends, weight })?;
    }
    check_count(source, header.number, announced, builder.edges.len())?;
    Ok(builder)
}

pub(super) fn write_matrix_market(graph: &Graph, title: &str, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "%%MatrixMarket matrix coordinate pattern symmetric\n% {title}")?;
    write_entries(graph, graph.edges().iter().map(|&(u, v)| (v, u)), out)
}

pub(super) fn write_rnd(graph: &Graph, title: &str, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "%% {title}")?;
    write_entries(graph, graph.edges().iter().copied(), out)
}

fn write_entries(
    graph: &Graph,
    mut entries: impl Iterator<Item = (usize, usize)>,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "{0} {0} {1}", graph.num_vertices(), graph.num_edges())?;
    entries.try_for_each(|(u, v)| writeln!(out, "{} {}", u + 1, v + 1))
}
