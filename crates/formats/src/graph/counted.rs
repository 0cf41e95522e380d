//! The two formats with a line of three counts before 1-based entries: Matrix Market and `.rnd`.

use std::io::{self, Write};

use facetcut_graph::Graph;

use super::builder::{Builder, ListedEdge, Reversals, check_count, check_size, weight_in};
use super::table::columns::Columns;
use crate::diagnostic::quoted;
use crate::words::{self, Line, SAMPLED_LINES, finite_number};
use crate::{InputError, Source};

/// The number of the line that starts with `%%MatrixMarket`, and its other words in lower case.
pub(super) fn banner(source: &Source) -> Option<(usize, Vec<String>)> {
    source.lines().take(SAMPLED_LINES).find_map(|(number, text)| {
        let mut words = words::split(text).map(str::to_ascii_lowercase);
        (words.next()? == "%%matrixmarket").then(|| (number, words.collect()))
    })
}

pub(super) fn list_matrix_market(source: &Source) -> Result<Builder<'_>, InputError> {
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
    Ok(builder)
}

/// The lines from the first that holds only numbers; what stands before it is a title.
fn after_title(source: &Source) -> impl Iterator<Item = Line<'_>> {
    words::lines(source).skip_while(is_title)
}

fn is_title(line: &Line) -> bool {
    !line.words.iter().all(|word| finite_number(word).is_some())
}

pub(super) fn recognize_rnd(source: &Source) -> bool {
    let first_lines = words::lines(source).take(2 * SAMPLED_LINES);
    let mut lines = first_lines.skip_while(is_title);
    let Some(header) = lines.next().filter(|line| line.whole_numbers::<3>().is_some()) else { return false };
    let titles: Vec<_> = words::lines(source).take_while(|line| line.number < header.number).collect();
    if titles.iter().any(|title| Columns::named_by(&title.words).is_some() && title.words.len() == 3) {
        return false;
    }
    match lines.next() {
        Some(first) => first.words.len() <= 2 && first.is_whole_numbers(),
        // On its own, the line could also be one weighted edge.
        None => header.number > 1 || header.words[0] == header.words[1],
    }
}

pub(super) fn list_rnd(source: &Source) -> Result<Builder<'_>, InputError> {
    let mut lines = after_title(source);
    let header = lines.next().ok_or_else(|| source.cut_short("it has no line `VERTICES VERTICES EDGES`"))?;
    let [n, _, announced] = header.whole_numbers().ok_or_else(|| header.expected("`VERTICES VERTICES EDGES`"))?;
    entries(source, &header, (n, announced), 0, lines)
}

/// Reads lines of two vertices and as many `values`.
fn entries<'a>(
    source: &'a Source,
    header: &Line,
    (n, announced): (usize, usize),
    values: usize,
    lines: impl Iterator<Item = Line<'a>>,
) -> Result<Builder<'a>, InputError> {
    check_size(n, announced).map_err(|cause| header.error(cause))?;
    let numbers = 1..n + 1;
    let mut builder = Builder::numbered(source, 1, n)?;
    builder.is_symmetric_by_format = true;
    for line in lines {
        if line.words.len() != 2 + values {
            return Err(
                line.expected(["two vertices", "two indices and a value", "two indices and two values"][values])
            );
        }
        let ends = (line.vertex(line.words[0], &numbers)?, line.vertex(line.words[1], &numbers)?);
        let weight = if values == 1 { weight_in(line.words[2]) } else { None };
        builder.push(ListedEdge { line: line.number, ends, weight })?;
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
