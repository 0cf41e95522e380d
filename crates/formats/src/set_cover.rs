//! Set covering problems, in the layout of the OR-Library and in that of the Steiner triple problems.

use std::io::{self, Write};
use std::str::FromStr;

use crate::limits::MAX_ITEMS;
use crate::words::{self, Word};
use crate::{InputError, Parsed, Source, UnknownFormat};

/// Columns with costs, and rows that each need one of their columns.
#[derive(Clone, Debug, PartialEq)]
pub struct SetSystem {
    costs: Vec<f64>,
    rows: Vec<Vec<usize>>,
}

impl SetSystem {
    /// A system from each column's cost and each row's columns, counted from 0.
    ///
    /// # Panics
    /// On a cost that is negative or not finite, or a column without a cost.
    pub fn new(costs: Vec<f64>, mut rows: Vec<Vec<usize>>) -> Self {
        assert!(costs.iter().all(|cost| (0.0..f64::INFINITY).contains(cost)), "costs are finite and not negative");
        for row in &mut rows {
            row.sort_unstable();
            row.dedup();
            assert!(row.last().is_none_or(|&column| column < costs.len()), "each column has a cost");
        }
        Self { costs, rows }
    }

    /// Each column's cost.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// Each row's columns, ascending and counted from 0.
    pub fn rows(&self) -> &[Vec<usize>] {
        &self.rows
    }
}

/// The layout of a set covering file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetCoverFormat {
    /// `rows columns`, the costs, then for each row the number of its columns and those columns.
    OrLibrary,
    /// `columns rows`, then three columns for each row. Every column costs 1.
    Steiner,
}

impl FromStr for SetCoverFormat {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        match name.to_ascii_lowercase().as_str() {
            "or-library" | "orlib" => Ok(Self::OrLibrary),
            "steiner" => Ok(Self::Steiner),
            _ => Err(UnknownFormat { name: name.to_owned(), known: "or-library and steiner" }),
        }
    }
}

/// Reads a set covering problem. Without a `format` it takes the layout that uses up the file exactly.
///
/// # Errors
/// If the file fits neither layout or both, or is past the [`limits`](crate::limits).
pub fn read_set_cover(source: &Source, format: Option<SetCoverFormat>) -> Result<Parsed<SetSystem>, InputError> {
    source.refuse_if_blank()?;
    let read = |format| {
        Numbers { source, words: words::lines_after_title(source).flat_map(words::Line::into_words) }.read(format)
    };
    if let Some(format) = format {
        return read(format);
    }
    match (read(SetCoverFormat::OrLibrary), read(SetCoverFormat::Steiner)) {
        (Ok(first), Ok(second)) if first.value != second.value => {
            Err(source.error("the file fits both layouts; say --format or-library or --format steiner"))
        }
        (Ok(parsed), _) | (_, Ok(parsed)) => Ok(parsed),
        (Err(_), Err(error)) if looks_like_triples(source) => Err(error),
        (Err(error), Err(_)) => Err(error),
    }
}

fn looks_like_triples(source: &Source) -> bool {
    let sample = words::lines_after_title(source).skip(1).take(words::SAMPLED_LINES);
    let (triples, others): (Vec<_>, Vec<_>) = sample.partition(|line| line.words.len() == 3);
    triples.len() > others.len() && others.iter().all(|line| line.words.len() <= 4)
}

struct Numbers<'a, I> {
    source: &'a Source,
    words: I,
}

impl<'a, I: Iterator<Item = Word<'a>>> Numbers<'a, I> {
    fn next(&mut self, missing: impl FnOnce() -> String) -> Result<Word<'a>, InputError> {
        self.words.next().ok_or_else(|| self.source.cut_short(missing()))
    }

    fn size(&mut self, what: &str) -> Result<usize, InputError> {
        self.next(|| format!("it lacks {what}"))?.whole(what, 0..=MAX_ITEMS)
    }

    fn cost(&mut self, column: usize, num_columns: usize) -> Result<f64, InputError> {
        let word = self.next(|| format!("it holds {column} of {num_columns} costs"))?;
        let cost = word.magnitude("a column's cost")?;
        if cost < 0.0 { Err(word.expected("a cost of 0 or more")) } else { Ok(cost) }
    }

    fn read(mut self, format: SetCoverFormat) -> Result<Parsed<SetSystem>, InputError> {
        let (num_rows, costs) = if format == SetCoverFormat::Steiner {
            let num_columns = self.size("a number of columns")?;
            (self.size("a number of rows")?, vec![1.0; num_columns])
        } else {
            let (num_rows, num_columns) = (self.size("a number of rows")?, self.size("a number of columns")?);
            (num_rows, (0..num_columns).map(|column| self.cost(column, num_columns)).collect::<Result<_, _>>()?)
        };

        let (mut rows, mut warning, mut last_row_of) = (Vec::new(), None, vec![usize::MAX; costs.len()]);
        for row in 0..num_rows {
            let missing = || format!("it holds {row} of {num_rows} rows");
            let length = match format {
                SetCoverFormat::Steiner => 3,
                SetCoverFormat::OrLibrary => self.next(missing)?.whole("a row's number of columns", 0..=MAX_ITEMS)?,
            };
            let mut columns = Vec::new();
            for _ in 0..length {
                let word = self.next(missing)?;
                let column = word.whole("a column", 1..=costs.len())? - 1;
                if std::mem::replace(&mut last_row_of[column], row) == row {
                    let repeat = format!("row {} lists column {} twice", row + 1, column + 1);
                    if format == SetCoverFormat::Steiner {
                        return Err(word.error(repeat));
                    }
                    warning.get_or_insert_with(|| self.source.warning(repeat).at_line(word.line));
                }
                columns.push(column);
            }
            rows.push(columns);
        }
        match self.words.next() {
            Some(word) => Err(word.expected(format_args!("the end of the file after {num_rows} rows"))),
            None => Ok(self.source.parsed(SetSystem::new(costs, rows), warning.into_iter().collect())),
        }
    }
}

/// Writes a set covering problem in the layout of the OR-Library.
///
/// # Errors
/// If writing fails.
pub fn write_set_cover(system: &SetSystem, mut out: impl Write) -> io::Result<()> {
    writeln!(out, "{} {}", system.rows.len(), system.costs.len())?;
    words::write_line(&mut out, &system.costs)?;
    for row in &system.rows {
        words::write_line(&mut out, std::iter::once(row.len()).chain(row.iter().map(|column| column + 1)))?;
    }
    Ok(())
}
