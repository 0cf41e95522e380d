//! Files that are only rows of fields: edge lists, adjacency lists and adjacency matrices.
//!
//! Nothing in such a file says which it is, and any two fields could pass for an edge. So the whole file is first cut
//! into a [`Table`], and each layout is then tested against all of its rows.

pub(super) mod adjacency;
mod arrows;
pub(super) mod columns;
pub(super) mod edge_list;
mod ends;
mod fields;
mod header;
pub(super) mod matrix;
mod rows;
mod spelling;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::builder::{Builder, check_size};
use crate::allowance::Meter;
use crate::diagnostic::quoted;
use crate::words::{finite_number, whole_number};
use crate::{InputError, Source, Warning};

/// What a text takes in the table, the first time that it stands in a cell.
const TEXT_BYTES: usize = 128;

/// Reads a table in the layout that fits all of it.
pub(super) fn list(table: Table<'_>) -> Result<Builder<'_>, InputError> {
    if let Some(builder) = matrix::list_if_it_fits(&table)? {
        return Ok(builder);
    }
    match adjacency::fit(&table) {
        adjacency::Fit::Marked => adjacency::list(&table),
        adjacency::Fit::Better => {
            let mut builder = adjacency::list(&table)?;
            let message = "each row is read as a vertex and its neighbours, not as one edge; \
                --format adjacency-list or --format edge-list says which is meant";
            builder.warnings.push(table.source.warning(message));
            Ok(builder)
        }
        adjacency::Fit::Also => {
            let source = table.source;
            let mut builder = edge_list::list(table)?;
            let message = "each row is read as an edge and its value, but could be a vertex and two neighbours; \
                --format edge-list or --format adjacency-list says which is meant";
            builder.warnings.push(source.warning(message));
            Ok(builder)
        }
        adjacency::Fit::No => edge_list::list(table),
    }
}

pub(super) fn is_adjacency_list(table: &Table) -> bool {
    matches!(adjacency::fit(table), adjacency::Fit::Marked | adjacency::Fit::Better)
}

/// A field's text, by its number in the table. Equal texts have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cell(u32);

impl Cell {
    const EMPTY: Self = Self(0);

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// At least one cell, of which the last is not empty. The limit on a file's size keeps these numbers within 32 bits.
#[derive(Clone, Copy)]
pub(super) struct Row {
    line: u32,
    start: u32,
    end: u32,
}

impl Row {
    fn line(self) -> usize {
        self.line as usize
    }

    fn width(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// What stands between the fields of a file's rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Spaces,
    Delimiter(char),
    /// `a -> b`, `a -- b` and their like.
    Arrow,
    /// `a: b c d`.
    Colon,
    /// `a b: 3` or `(a, b) 3`.
    BeforeValue,
    /// `[(a, b), (b, c)]`.
    Brackets,
}

pub(super) struct Table<'a> {
    source: &'a Source,
    meter: Meter<'a>,
    separator: Separator,
    texts: Vec<Cow<'a, str>>,
    numbers: FxHashMap<Cow<'a, str>, Cell>,
    cells: Vec<Cell>,
    rows: Vec<Row>,
    /// The comments that would be rows if a name could start with `#` or `%`.
    commented: Vec<Row>,
    /// The lines that lack the file's delimiter, and were cut at spaces.
    lines_cut_at_spaces: Vec<u32>,
}

impl<'a> Table<'a> {
    pub(super) fn new(source: &'a Source, meter: Meter<'a>, separator: Separator) -> Self {
        Self {
            source,
            meter,
            separator,
            texts: vec![Cow::Borrowed("")],
            numbers: FxHashMap::from_iter([(Cow::Borrowed(""), Cell::EMPTY)]),
            cells: Vec::new(),
            rows: Vec::new(),
            commented: Vec::new(),
            lines_cut_at_spaces: Vec::new(),
        }
    }

    /// Adds a row, unless all its fields are empty.
    pub(super) fn push(
        &mut self,
        line: usize,
        fields: impl IntoIterator<Item = Cow<'a, str>>,
    ) -> Result<(), InputError> {
        check_size(0, self.rows.len()).map_err(|cause| self.source.error(cause).at_line(line))?;
        let row = self.store(line, fields)?;
        self.rows.extend(row);
        Ok(())
    }

    fn store(
        &mut self,
        line: usize,
        fields: impl IntoIterator<Item = Cow<'a, str>>,
    ) -> Result<Option<Row>, InputError> {
        let start = self.cells.len();
        for field in fields {
            let field = match field {
                Cow::Borrowed(text) => Cow::Borrowed(fields::without_numpy(text)),
                owned => owned,
            };
            let cell = match self.numbers.get(&*field) {
                Some(&cell) => cell,
                None => {
                    self.meter.take(TEXT_BYTES)?;
                    let cell = Cell(self.texts.len() as u32);
                    self.texts.push(field.clone());
                    self.numbers.insert(field, cell);
                    cell
                }
            };
            self.cells.push(cell);
        }
        while self.cells.len() > start && self.cells.last() == Some(&Cell::EMPTY) {
            self.cells.pop();
        }
        self.meter.take(2 * (size_of::<Row>() + size_of_val(&self.cells[start..])))?;
        let row = Row { line: line as u32, start: start as u32, end: self.cells.len() as u32 };
        Ok(Some(row).filter(|row| row.width() > 0))
    }

    fn cells(&self, row: Row) -> &[Cell] {
        &self.cells[row.start as usize..row.end as usize]
    }

    fn cell(&self, row: Row, column: usize) -> Option<Cell> {
        self.cells(row).get(column).copied().filter(|&cell| cell != Cell::EMPTY)
    }

    fn text(&self, cell: Cell) -> &str {
        &self.texts[cell.index()]
    }

    fn get(&self, row: Row, column: usize) -> Option<&str> {
        self.cell(row, column).map(|cell| self.text(cell))
    }

    fn fields(&self, row: Row) -> Vec<&str> {
        self.cells(row).iter().map(|&cell| self.text(cell)).collect()
    }

    /// The cells of these columns that are not empty, row by row.
    fn cells_in<const N: usize>(&self, rows: &[Row], columns: [usize; N]) -> impl Iterator<Item = Cell> {
        rows.iter().flat_map(move |&row| columns.into_iter().filter_map(move |column| self.cell(row, column)))
    }

    fn set_of(&self, cells: impl IntoIterator<Item = Cell>) -> CellSet {
        let mut set = CellSet { members: Vec::new(), has: vec![false; self.texts.len()] };
        for cell in cells {
            if !std::mem::replace(&mut set.has[cell.index()], true) {
                set.members.push(cell);
            }
        }
        set
    }

    fn is_number(&self, cell: Cell) -> bool {
        finite_number(self.text(cell)).is_some()
    }

    /// The cell as a whole number, also in the notation of NumPy's `savetxt`.
    fn whole(&self, cell: Cell) -> Option<usize> {
        let is_whole = |value: &f64| value.fract() == 0.0 && *value >= 0.0;
        whole_number(self.text(cell)).or_else(|| Some(finite_number(self.text(cell)).filter(is_whole)? as usize))
    }

    /// Whether the first column holds whole numbers that rise from row to row, as an index does.
    fn first_column_rises(&self, rows: &[Row]) -> bool {
        let numbers = rows.iter().map(|&row| self.whole(self.cell(row, 0)?));
        numbers.clone().all(|number| number.is_some()) && numbers.is_sorted_by(|a, b| a < b)
    }

    /// The line of the file on which the row starts. Finding it takes a pass over the file.
    fn line_of(&self, row: Row) -> &'a str {
        self.source.lines().nth(row.line() - 1).map_or("", |(_, text)| text)
    }

    /// The row, for a message.
    fn shown(&self, row: Row) -> String {
        match self.separator {
            Separator::Brackets => quoted(&self.fields(row).join(", ")),
            _ => quoted(self.line_of(row).trim()),
        }
    }

    fn error(&self, row: Row, cause: impl Into<String>) -> InputError {
        self.source.error(cause).at_line(row.line())
    }

    /// Says how the row was taken.
    fn reading(&self, row: Row, taken_as: &str) -> Warning {
        self.source.warning(format!("{} is read as {taken_as}", self.shown(row))).at_line(row.line())
    }
}

/// Distinct cells, in order of appearance.
struct CellSet {
    members: Vec<Cell>,
    has: Vec<bool>,
}

impl CellSet {
    fn contains(&self, cell: Cell) -> bool {
        self.has[cell.index()]
    }

    fn meets(&self, other: &Self) -> bool {
        self.members.iter().any(|&cell| other.contains(cell))
    }
}

/// The width that all these rows have, if there is one.
fn common_width(rows: &[Row]) -> Option<usize> {
    let width = rows.first()?.width();
    rows.iter().all(|row| row.width() == width).then_some(width)
}
