//! Marenco's files of two graphs: `n`, then for each graph `n` rows `degree neighbours...`, counting from 0.

use std::io::{self, Write};

use facetcut_graph::Graph;

use super::builder::{Builder, ListedEdge, Reversals, check_size};
use super::{NamedGraph, foreign, graph6};
use crate::words::{self, Line, SAMPLED_LINES, whole_number};
use crate::{InputError, Parsed, Source};

/// Reads two graphs from one file: adjacency rows in Marenco's layout, or two lines of graph6 or sparse6.
///
/// An edge may be listed from one end or from both.
///
/// # Errors
/// If the file is malformed or cut short, or is past the [`limits`](crate::limits).
pub fn read_graph_pair(source: &Source) -> Result<Parsed<[NamedGraph; 2]>, InputError> {
    source.refuse_if_blank()?;
    foreign::refuse(source)?;
    if graph6::recognize(source) {
        let graphs: Vec<_> = graph6::list_all(source).take(3).map(|graph| graph?.finish()).collect::<Result<_, _>>()?;
        let pair = graphs.try_into().map_err(|_| source.error("a pair in graph6 has exactly two lines"))?;
        return Ok(joined(source, pair));
    }

    const NEEDED: &str = "the number of vertices of a pair file (or give two graph files)";
    let mut lines = words::lines(source);
    let header = lines
        .by_ref()
        .take(SAMPLED_LINES)
        .find(Line::is_whole_numbers)
        .ok_or_else(|| source.error(format!("no line holds {NEEDED}")))?;
    let [n] = header.whole_numbers().ok_or_else(|| header.expected(NEEDED))?;
    check_size(n, 0).map_err(|cause| header.error(cause))?;

    let [first, second] = ["first", "second"].map(|which| adjacency_rows(source, &mut lines, n, which));
    let (first, second) = (first?, second?);
    if let Some(extra) = lines.next() {
        return Err(extra.expected(&format!("the end of the file after two graphs of {n} vertices")));
    }
    Ok(joined(source, [first, second]))
}

fn joined(source: &Source, [first, second]: [Parsed<NamedGraph>; 2]) -> Parsed<[NamedGraph; 2]> {
    let own_warnings = |graph: Vec<_>| graph.into_iter().skip(source.warnings().len());
    let warnings = own_warnings(first.warnings).chain(own_warnings(second.warnings)).collect();
    source.parsed([first.value, second.value], warnings)
}

pub(super) fn recognize(source: &Source) -> bool {
    read_graph_pair(source).is_ok()
}

fn adjacency_rows<'a>(
    source: &Source,
    lines: &mut impl Iterator<Item = Line<'a>>,
    n: usize,
    which: &str,
) -> Result<Parsed<NamedGraph>, InputError> {
    let mut builder = Builder::new(source, source.meter());
    builder.reversals = Reversals::AreExpected;
    for v in 0..n {
        let line =
            lines.next().ok_or_else(|| source.cut_short(format!("the {which} graph has {v} of its {n} rows")))?;
        if whole_number(line.words[0]) != Some(line.words.len() - 1) {
            return Err(line.expected("a degree and then that many neighbours"));
        }
        for word in &line.words[1..] {
            builder.push(ListedEdge::plain(line.number, v, line.vertex(word, &(0..n))?))?;
        }
    }
    builder.add_numbered(0, n)?;
    builder.finish()
}

/// Writes two graphs in Marenco's layout. The smaller is padded with isolated vertices.
///
/// # Errors
/// If writing fails.
pub fn write_graph_pair(pair: [&Graph; 2], out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    let n = pair[0].num_vertices().max(pair[1].num_vertices());
    writeln!(out, "{n}")?;
    for graph in pair {
        writeln!(out)?;
        for v in 0..n {
            let neighbors = if v < graph.num_vertices() { graph.neighbors(v) } else { &[] };
            write!(out, "{}", neighbors.len())?;
            neighbors.iter().try_for_each(|w| write!(out, " {w}"))?;
            writeln!(out)?;
        }
    }
    out.flush()
}
