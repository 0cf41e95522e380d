//! Harwell-Boeing and Rutherford-Boeing: four or five lines of header, then a matrix by columns in Fortran's fixed fields.
//! As in Matrix Market, the diagonal is ignored and a stored zero is an edge.

use super::builder::{Builder, ListedEdge, Reversals, check_size};
use crate::diagnostic::quoted;
use crate::words::{Word, finite_number, whole_number};
use crate::{InputError, Source};

const COUNTS_LINE: usize = 2;
const SIZES_LINE: usize = 3;
const FORMATS_LINE: usize = 4;

struct Header<'a> {
    /// The lines of pointers, of indices, of values and, if there are any, of right-hand sides.
    line_counts: Vec<usize>,
    /// Three letters: the kind of values, the symmetry, and `A` for an assembled matrix.
    kind: String,
    sizes: Vec<usize>,
    formats: Vec<&'a str>,
}

fn header(source: &Source) -> Option<Header<'_>> {
    let mut lines = source.lines().skip(1).map(|(_, text)| text.trim());
    let (counts, (kind, sizes), formats) = (lines.next()?, lines.next()?.split_at_checked(3)?, lines.next()?);
    let numbers = |text: &str| text.split_whitespace().map(whole_number).collect::<Option<Vec<_>>>();
    let kind = kind.to_ascii_uppercase();
    let is_kind = kind.chars().zip(["RCPIQ", "SUHZR", "AE"]).all(|(letter, known)| known.contains(letter));
    let (counts, sizes) = (numbers(counts)?, numbers(sizes)?);
    (is_kind && counts.len() >= 4 && sizes.len() >= 3 && formats.starts_with('(')).then(|| Header {
        line_counts: counts[1..].to_vec(),
        kind,
        sizes,
        formats: formats.split_inclusive(')').collect(),
    })
}

pub(super) fn recognize(source: &Source) -> bool {
    header(source).is_some()
}

/// The 5 of `(16I5)`, and the 20 of `(1P,4E20.12)`.
fn field_width(format: &str) -> Option<usize> {
    let (_, rest) = format.split_once(['I', 'E', 'D', 'F', 'G', 'i', 'e', 'd', 'f', 'g'])?;
    whole_number(rest.split(['.', ')']).next()?.trim()).filter(|&width| width > 0)
}

/// The `count` numbers on these lines. Fields that fill their width touch, so spaces do not always separate them.
fn fields<'a>(
    source: &'a Source,
    lines: &[(usize, &'a str)],
    format: Option<&&str>,
    count: usize,
) -> Result<Vec<Word<'a>>, InputError> {
    let spaced = || {
        lines.iter().flat_map(|&(line, text)| text.split_whitespace().map(move |word| Word::new(source, word, line)))
    };
    if spaced().count() == count {
        return Ok(spaced().collect());
    }
    let unknown = || source.error("expected Fortran formats such as `(16I5)`").at_line(FORMATS_LINE);
    let width = format.and_then(|format| field_width(format)).ok_or_else(unknown)?;
    let mut words = Vec::new();
    for &(line, text) in lines {
        let pieces = text.as_bytes().chunks(width).map(|piece| str::from_utf8(piece).unwrap_or("?").trim());
        words.extend(pieces.filter(|piece| !piece.is_empty()).map(|piece| Word::new(source, piece, line)));
    }
    if words.len() != count {
        let cause = format!(
            "line {SIZES_LINE} announces {count} numbers for the part that ends here, and it has {}",
            words.len()
        );
        return Err(source.error(cause).at_line(lines.last().map_or(COUNTS_LINE, |&(line, _)| line)));
    }
    Ok(words)
}

pub(super) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let missing =
        || source.error("a Harwell-Boeing file starts with a title, its counts of lines, its type and its formats");
    let Header { line_counts, kind, sizes, formats } = header(source).ok_or_else(missing)?;
    let (n, columns, entries) = (sizes[0], sizes[1], sizes[2]);
    let bad_sizes = |cause: String| source.error(cause).at_line(SIZES_LINE);
    if !kind.ends_with('A') {
        return Err(bad_sizes(format!("only an assembled matrix is a graph, and the type is {}", quoted(&kind))));
    } else if n != columns {
        return Err(bad_sizes(format!("only a square matrix is a graph, and this is {n} by {columns}")));
    }
    check_size(n, entries).map_err(bad_sizes)?;
    let mut meter = source.meter();
    meter.take((n + 2 * entries) * 2 * size_of::<Word>())?;

    let has_right_hand_sides = line_counts.get(3).is_some_and(|&count| count > 0);
    let mut lines = source.lines().skip(FORMATS_LINE + usize::from(has_right_hand_sides));
    let mut part = |index: usize, count: usize| {
        let own = Vec::from_iter(lines.by_ref().take(line_counts[index]));
        if own.len() < line_counts[index] {
            return Err(source.cut_short(format_args!("line {COUNTS_LINE} announces more lines")));
        }
        fields(source, &own, formats.get(index), count)
    };
    let (pointers, indices) = (part(0, n + 1)?, part(1, entries)?);
    let values = if kind.starts_with(['R', 'I']) && line_counts[2] > 0 { part(2, entries)? } else { Vec::new() };

    let mut builder = Builder::new(source, meter);
    builder.add_numbered(1, n)?;
    (builder.reversals, builder.is_symmetric_by_format) = (Reversals::AreExpected, true);
    let mut start = pointers[0].whole("a first pointer", 1..=1)?;
    for (column, pointer) in pointers[1..].iter().enumerate() {
        let end = pointer.whole("a pointer", if column + 1 == n { entries + 1 } else { start }..=entries + 1)?;
        for (entry, index) in (start - 1..).zip(&indices[start - 1..end - 1]) {
            let row = index.whole("a row", 1..=n)? - 1;
            let number = |word: &Word| finite_number(&word.text.replace(['D', 'd'], "e")).unwrap_or(f64::NAN);
            if row != column {
                builder.push(ListedEdge {
                    line: index.line,
                    ends: (row, column),
                    weight: values.get(entry).map(number),
                })?;
            }
        }
        start = end;
    }
    Ok(builder)
}
