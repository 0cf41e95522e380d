//! Set covering problems, in the layouts of the OR-Library, of its rail problems and of the Steiner triple problems.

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
    /// `rows columns`, then for each column its cost, the number of its rows and those rows.
    Rail,
}

const FORMATS: [(&str, SetCoverFormat); 3] =
    [("or-library", SetCoverFormat::OrLibrary), ("steiner", SetCoverFormat::Steiner), ("rail", SetCoverFormat::Rail)];

/// What a row or a column takes besides its entries.
const ITEM_BYTES: usize = 64;

impl FromStr for SetCoverFormat {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        match name.to_ascii_lowercase().as_str() {
            "or-library" | "orlib" => Ok(Self::OrLibrary),
            "steiner" => Ok(Self::Steiner),
            "rail" => Ok(Self::Rail),
            _ => Err(UnknownFormat { name: name.to_owned(), known: "or-library, steiner and rail".to_owned() }),
        }
    }
}

/// Reads a set covering problem. Without a `format` it takes the layout that uses up the file exactly.
///
/// # Errors
/// If the file fits no layout or several, or is past the [`limits`](crate::limits).
pub fn read_set_cover(source: &Source, format: Option<SetCoverFormat>) -> Result<Parsed<SetSystem>, InputError> {
    source.refuse_if_blank()?;
    words::take_room(source, ITEM_BYTES, words::WORD_BYTES)?;
    let read = |format| {
        Numbers { source, words: words::lines_after_title(source).flat_map(words::Line::into_words) }.read(format)
    };
    if let Some(format) = format {
        return read(format);
    }
    let mut fitting: Option<(&str, Parsed<SetSystem>)> = None;
    for (name, format) in FORMATS {
        // Any run of small numbers may fit the rail layout by chance, so against another it needs its lines too.
        if format == SetCoverFormat::Rail && fitting.is_some() && !looks_like_columns(source) {
            continue;
        }
        match (read(format), &fitting) {
            (Ok(parsed), None) => fitting = Some((name, parsed)),
            (Ok(parsed), Some((other, first))) if parsed.value != first.value => {
                return Err(
                    source.error(format!("the file fits both layouts; say --format {other} or --format {name}"))
                );
            }
            (Err(error), _) if error.is_limit() => return Err(error),
            _ => {}
        }
    }
    match fitting {
        Some((_, parsed)) => Ok(parsed),
        None if looks_like_columns(source) => read(SetCoverFormat::Rail),
        None if looks_like_triples(source) => read(SetCoverFormat::Steiner),
        None => read(SetCoverFormat::OrLibrary),
    }
}

fn sampled_body(source: &Source) -> impl Iterator<Item = words::Line<'_>> {
    words::lines_after_title(source).skip(1).take(words::SAMPLED_LINES)
}

fn looks_like_triples(source: &Source) -> bool {
    let (triples, others): (Vec<_>, Vec<_>) = sampled_body(source).partition(|line| line.words.len() == 3);
    triples.len() > others.len() && others.iter().all(|line| line.words.len() <= 4)
}

/// Whether most lines hold a cost, a count and that many rows.
fn looks_like_columns(source: &Source) -> bool {
    let is_column =
        |line: &words::Line| line.words.len() > 2 && words::whole_number(line.words[1]) == Some(line.words.len() - 2);
    let (columns, others): (Vec<_>, Vec<_>) = sampled_body(source).partition(is_column);
    columns.len() > 3 * others.len()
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

    fn cost(&mut self, missing: impl FnOnce() -> String) -> Result<f64, InputError> {
        let word = self.next(missing)?;
        let cost = word.magnitude("a column's cost")?;
        if cost < 0.0 { Err(word.expected("a cost of 0 or more")) } else { Ok(cost) }
    }

    fn read(mut self, format: SetCoverFormat) -> Result<Parsed<SetSystem>, InputError> {
        match format {
            SetCoverFormat::Rail => self.by_columns(),
            _ => self.by_rows(format),
        }
    }

    fn by_columns(&mut self) -> Result<Parsed<SetSystem>, InputError> {
        let (num_rows, num_columns) = (self.size("a number of rows")?, self.size("a number of columns")?);
        self.source.meter().take(num_rows * ITEM_BYTES)?;
        let (mut costs, mut rows, mut warning) = (Vec::new(), vec![Vec::new(); num_rows], None);
        for column in 0..num_columns {
            let missing = || format!("it holds {column} of {num_columns} columns");
            costs.push(self.cost(missing)?);
            for _ in 0..self.next(missing)?.whole("a column's number of rows", 0..=num_rows)? {
                let word = self.next(missing)?;
                let row = word.whole("a row", 1..=num_rows)? - 1;
                if rows[row].last() == Some(&column) {
                    let repeat = format!("column {} lists row {} twice", column + 1, row + 1);
                    warning.get_or_insert_with(|| self.source.warning(repeat).at_line(word.line));
                }
                rows[row].push(column);
            }
        }
        match self.words.next() {
            Some(word) => Err(word.expected(format_args!("the end of the file after {num_columns} columns"))),
            None => Ok(self.source.parsed(SetSystem::new(costs, rows), warning.into_iter().collect())),
        }
    }

    fn by_rows(&mut self, format: SetCoverFormat) -> Result<Parsed<SetSystem>, InputError> {
        let (num_rows, costs) = if format == SetCoverFormat::Steiner {
            let num_columns = self.size("a number of columns")?;
            (self.size("a number of rows")?, vec![1.0; num_columns])
        } else {
            let (num_rows, num_columns) = (self.size("a number of rows")?, self.size("a number of columns")?);
            let cost = |column| self.cost(|| format!("it holds {column} of {num_columns} costs"));
            (num_rows, (0..num_columns).map(cost).collect::<Result<_, _>>()?)
        };

        let (mut rows, mut warning, mut last_row_of) = (Vec::new(), None, vec![usize::MAX; costs.len()]);
        for row in 0..num_rows {
            let missing = || format!("it holds {row} of {num_rows} rows");
            let length = match format {
                SetCoverFormat::Steiner => 3,
                _ => self.next(missing)?.whole("a row's number of columns", 0..=MAX_ITEMS)?,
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
