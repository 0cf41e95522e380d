//! graph6: the number of vertices, then the upper triangle by columns, six bits to a printable byte.

use std::io::{self, Write};

use facetcut_graph::Graph;

use super::NamedGraph;
use super::builder::check_size;
use crate::words::is_comment;
use crate::{InputError, Parsed, Source};

const HEADER: &str = ">>graph6<<";
const BIAS: u8 = 63;
const BITS: usize = 6;
/// The six bits that announce a longer number of vertices.
const ESCAPE: u8 = 63;

fn encodings(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    let lines = source.lines().map(|(number, line)| (number, line.trim().trim_start_matches(HEADER)));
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

/// Every graph of the file.
pub(super) fn read_all(source: &Source) -> impl Iterator<Item = Result<NamedGraph, InputError>> {
    encodings(source).map(|(number, line)| match decode(line) {
        Ok(graph) => Ok(NamedGraph::numbered_from(graph, 0)),
        Err(cause) => Err(source.error(cause).at_line(number)),
    })
}

pub(super) fn read(source: &Source) -> Result<Parsed<NamedGraph>, InputError> {
    let graph = read_all(source).next().ok_or_else(|| source.error("the file holds no graph"))??;
    match encodings(source).nth(1) {
        Some((line, _)) => Err(source.error("a second graph starts here, and one is needed").at_line(line)),
        None => Ok(source.parsed(graph, Vec::new())),
    }
}

fn upper_triangle(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(|v| (0..v).map(move |u| (u, v)))
}

fn decode(line: &str) -> Result<Graph, String> {
    if line.starts_with([':', '&', '>']) {
        return Err("sparse6 and digraph6 are not supported; convert the file to graph6".to_owned());
    }
    if !is_printable(line) {
        return Err("graph6 uses only the characters from `?` to `~`".to_owned());
    }
    let sextets: Vec<_> = line.bytes().map(|byte| byte - BIAS).collect();
    let parts = match sextets[..] {
        [ESCAPE, ESCAPE, ..] => sextets[2..].split_at_checked(6),
        [ESCAPE, ..] => sextets[1..].split_at_checked(3),
        _ => sextets.split_at_checked(1),
    };
    let (size, bits) = parts.ok_or("the graph6 line is cut short")?;
    let n = size.iter().fold(0, |n, &sextet| n << BITS | usize::from(sextet));
    check_size(n, bits.iter().map(|sextet| sextet.count_ones() as usize).sum())?;
    let needed = (n * n.saturating_sub(1) / 2).div_ceil(BITS);
    if bits.len() != needed {
        return Err(format!("as graph6, {n} vertices need {needed} more characters, and the line has {}", bits.len()));
    }
    let is_set = |bit: usize| bits[bit / BITS] >> (BITS - 1 - bit % BITS) & 1 == 1;
    Ok(Graph::new(n, upper_triangle(n).enumerate().filter(|&(bit, _)| is_set(bit)).map(|(_, edge)| edge)))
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
