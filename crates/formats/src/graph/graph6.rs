//! nauty's formats: the number of vertices, then bits, six to a printable byte. In graph6 the bits are the upper triangle by
//! columns. In sparse6, whose lines start with a colon, they list the edges.

use std::io::{self, Write};

use facetcut_graph::Graph;

use super::builder::{Builder, ListedEdge, check_size};
use crate::words::is_comment;
use crate::{InputError, Source};

const HEADERS: [&str; 2] = [">>graph6<<", ">>sparse6<<"];
const BIAS: u8 = 63;
const BITS: usize = 6;
/// The six bits that announce a longer number of vertices.
const ESCAPE: u8 = 63;

fn encodings(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    let bare = |line| HEADERS.into_iter().fold(line, str::trim_start_matches);
    let lines = source.lines().map(move |(number, line)| (number, bare(line.trim())));
    lines.filter(|(_, line)| !line.is_empty() && !is_comment(line))
}

fn is_printable(line: &str) -> bool {
    line.bytes().all(|byte| (BIAS..=BIAS + ESCAPE).contains(&byte))
}

pub(super) fn recognize(source: &Source) -> bool {
    let text = source.text().trim_start();
    let mut lines = encodings(source).map(|(_, line)| line.strip_prefix([':', '&']).unwrap_or(line)).peekable();
    text.starts_with(">>") || lines.peek().is_some() && lines.all(is_printable)
}

/// Whether the first line is a whole graph. Any word is printable, but few have the length that their first letter asks for.
pub(super) fn starts_with_graph(source: &Source) -> bool {
    recognize(source) && list_all(source).next().is_some_and(|graph| graph.is_ok())
}

/// Every graph of the file.
pub(super) fn list_all(source: &Source) -> impl Iterator<Item = Result<Builder<'_>, InputError>> {
    encodings(source).map(|(line, text)| decode(source, line, text))
}

pub(super) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let graph = list_all(source).next().ok_or_else(|| source.error("the file holds no graph"))??;
    match encodings(source).nth(1) {
        Some((line, _)) => Err(source.error("a second graph starts here, and one is needed").at_line(line)),
        None => Ok(graph),
    }
}

fn upper_triangle(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(|v| (0..v).map(move |u| (u, v)))
}

fn bits(bytes: &[u8]) -> impl Iterator<Item = bool> {
    bytes.iter().flat_map(|byte| (0..BITS).rev().map(move |bit| (byte - BIAS) >> bit & 1 == 1))
}

/// The number that the next `width` bits spell, if there are as many.
fn number(bits: &mut impl Iterator<Item = bool>, width: usize) -> Option<usize> {
    (0..width).try_fold(0, |number, _| Some(number << 1 | usize::from(bits.next()?)))
}

fn decode<'a>(source: &'a Source, line: usize, text: &str) -> Result<Builder<'a>, InputError> {
    let error = |cause: String| source.error(cause).at_line(line);
    if text.starts_with(['&', ';', '>']) {
        let cause =
            "digraph6 and incremental sparse6 are not read; convert the file with nauty: underlyingg FILE graph.g6";
        return Err(error(cause.to_owned()));
    }
    let (is_sparse, text) = text.strip_prefix(':').map_or((false, text), |rest| (true, rest));
    if !is_printable(text) {
        return Err(error("graph6 uses only the characters from `?` to `~`".to_owned()));
    }
    const LONG: u8 = BIAS + ESCAPE;
    let parts = match text.as_bytes() {
        [LONG, LONG, rest @ ..] => rest.split_at_checked(6),
        [LONG, rest @ ..] => rest.split_at_checked(3),
        all => all.split_at_checked(1),
    };
    let (size, body) = parts.ok_or_else(|| error("the graph6 line is cut short".to_owned()))?;
    let n = number(&mut bits(size), BITS * size.len()).unwrap_or(usize::MAX);
    check_size(n, 0).map_err(error)?;
    let needed = (n * n.saturating_sub(1) / 2).div_ceil(BITS);
    if !is_sparse && body.len() != needed {
        return Err(error(format!(
            "as graph6, {n} vertices need {needed} more characters, and the line has {}",
            body.len()
        )));
    }

    let mut builder = Builder::numbered(source, 0, n)?;
    builder.is_symmetric_by_format = true;
    let mut push = |(u, v)| builder.push(ListedEdge::plain(line, u, v));
    if is_sparse {
        sparse_edges(n, body).try_for_each(&mut push)?;
    } else {
        upper_triangle(n).zip(bits(body)).filter(|&(_, is_set)| is_set).try_for_each(|(edge, _)| push(edge))?;
    }
    Ok(builder)
}

/// Each item is a bit and a vertex `x`. The bit moves the current vertex on by one. Then a larger `x` becomes the current
/// vertex, and any other is joined to it. The padding leads past the last vertex, or is too short for an item.
fn sparse_edges(n: usize, body: &[u8]) -> impl Iterator<Item = (usize, usize)> {
    let width = (usize::BITS - n.saturating_sub(1).leading_zeros()) as usize;
    let (mut bits, mut current) = (bits(body), 0);
    std::iter::from_fn(move || {
        loop {
            current += number(&mut bits, 1)?;
            let x = number(&mut bits, width).filter(|&x| x.max(current) < n)?;
            if x <= current {
                return Some((x, current));
            }
            current = x;
        }
    })
}

pub(super) fn write(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    let n = graph.num_vertices();
    let (escapes, digits) = match n {
        0..63 => (0, 1),
        63..258_048 => (1, 3),
        _ => (2, 6),
    };
    let size = (0..digits).rev().map(|digit| (n >> (BITS * digit)) as u8 & ESCAPE);
    let mut bits = upper_triangle(n).map(|(u, v)| u8::from(graph.has_edge(u, v))).peekable();
    let sextets = std::iter::from_fn(|| {
        bits.peek()?;
        Some((0..BITS).fold(0, |sextet, _| sextet << 1 | bits.next().unwrap_or(0)))
    });
    std::iter::repeat_n(ESCAPE, escapes)
        .chain(size)
        .chain(sextets)
        .try_for_each(|sextet| out.write_all(&[sextet + BIAS]))?;
    writeln!(out)
}
