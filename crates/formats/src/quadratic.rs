//! The files of the quadratic problems: QUBO matrices in the Biq Mac and OR-Library layouts, and QAPLIB.

use rustc_hash::FxHashMap;

use crate::limits::{MAX_EDGES, MAX_ITEMS};
use crate::words::{Line, WORD_BYTES, lines_after_title, take_room};
use crate::{InputError, Parsed, Source};

/// A sparse symmetric matrix.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SymmetricMatrix {
    /// The number of rows.
    pub order: usize,
    /// Each entry `(i, j, value)` with `i <= j` once, counting from 0.
    pub entries: Vec<(usize, usize, f64)>,
}

/// The two square matrices of a quadratic assignment problem, each row by row.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AssignmentMatrices {
    /// The number of rows of each.
    pub order: usize,
    /// The first matrix: between facilities.
    pub flows: Vec<f64>,
    /// The second matrix: between locations.
    pub distances: Vec<f64>,
}

/// Reads the matrices of a QUBO file. Each is a line `n m` and `m` lines `i j value` of one triangle, counting from 1.
/// In the OR-Library layout a line with the number of matrices comes first.
///
/// # Errors
/// If the file is malformed or cut short, gives an entry two values, or is past the [`limits`](crate::limits).
pub fn read_qubo(source: &Source) -> Result<Parsed<Vec<SymmetricMatrix>>, InputError> {
    source.refuse_if_blank()?;
    take_room(source, 0, WORD_BYTES)?;
    let mut lines = lines_after_title(source).peekable();
    let count = match lines.next_if(|line| line.words.len() == 1).and_then(|line| line.into_words().next()) {
        Some(word) => word.whole("a number of problems", 1..=MAX_ITEMS)?,
        None => 1,
    };
    let (mut matrices, mut first_repeat) = (Vec::new(), None);
    for problem in 1..=count {
        let header =
            lines.next().ok_or_else(|| source.cut_short(format!("problem {problem} of {count} is missing")))?;
        let [order, announced] = header.whole_numbers().ok_or_else(|| header.expected("`VARIABLES ENTRIES`"))?;
        if order > MAX_ITEMS || announced > MAX_EDGES {
            return Err(header.error(format!("the limits are {MAX_ITEMS} variables and {MAX_EDGES} entries")));
        }
        let (mut values, mut entries) = (FxHashMap::default(), Vec::new());
        for found in 0..announced {
            let counts = || format!("line {} announces {announced} entries, and {found} follow", header.number);
            let line = lines.next().ok_or_else(|| source.cut_short(counts()))?;
            let (i, j, value) = entry(&line, order)?;
            match values.insert((i, j), value) {
                None => entries.push((i, j, value)),
                Some(earlier) if earlier == value => first_repeat = first_repeat.or(Some(line.number)),
                Some(earlier) => {
                    return Err(line.error(format!("the matrix is symmetric, and this entry was {earlier} before")));
                }
            }
        }
        matrices.push(SymmetricMatrix { order, entries });
    }
    if let Some(extra) = lines.next() {
        return Err(extra.expected("the end of the file after the announced entries"));
    }
    let warning = |line| source.warning("an entry that is repeated or mirrored is taken once").at_line(line);
    Ok(source.parsed(matrices, first_repeat.map(warning).into_iter().collect()))
}

fn entry(line: &Line, order: usize) -> Result<(usize, usize, f64), InputError> {
    let words: Vec<_> = line.clone().into_words().collect();
    let [i, j, value] = words[..] else { return Err(line.expected("an entry `I J VALUE`")) };
    let (i, j) = (i.whole("a variable", 1..=order)? - 1, j.whole("a variable", 1..=order)? - 1);
    Ok((i.min(j), i.max(j), value.magnitude("a coefficient")?))
}

/// Reads a QAPLIB file: `n`, then two matrices of `n` rows. Line breaks mean nothing.
///
/// # Errors
/// If the file is malformed or cut short, or is past the [`limits`](crate::limits).
pub fn read_qaplib(source: &Source) -> Result<Parsed<AssignmentMatrices>, InputError> {
    source.refuse_if_blank()?;
    take_room(source, 0, WORD_BYTES)?;
    let mut words = lines_after_title(source).flat_map(Line::into_words);
    let first = words.next().ok_or_else(|| source.cut_short("it has no number of facilities"))?;
    let order = first.whole("a number of facilities", 1..=MAX_EDGES.isqrt())?;
    let needed = 2 * order * order;
    let cells = words.by_ref().take(needed).map(|word| word.magnitude("a flow or a distance"));
    let mut flows = cells.collect::<Result<Vec<_>, _>>()?;
    if flows.len() < needed {
        return Err(source.cut_short(format!("{order} facilities need {needed} numbers, and {} follow", flows.len())));
    }
    if let Some(extra) = words.next() {
        return Err(extra.expected(format_args!("the end of the file after two matrices of {order} rows")));
    }
    let distances = flows.split_off(order * order);
    Ok(source.parsed(AssignmentMatrices { order, flows, distances }, Vec::new()))
}
