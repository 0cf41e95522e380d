//! What stands before the edges of an edge list.
//!
//! Nothing marks where the edges start. A header row is told from a first edge by the names of its columns or by not
//! looking like the rows below it, and so is a title. Every choice that could have gone the other way comes with a warning.

use super::columns::{Columns, is_row_number, words_of};
use super::{Cell, Row, Separator, Table, common_width, ends, fields};
use crate::Warning;
use crate::diagnostic::quoted;
use crate::graph::builder::weight_in;
use crate::words::{SAMPLED_LINES, is_comment, whole_number};

/// How many rows may stand before the edges.
const MAX_PREAMBLE: usize = 5;

/// Files that were joined repeat their header.
pub(super) fn drop_repeats(table: &mut Table) -> Option<Warning> {
    let is_header = |row: &Row| Columns::named_by(&table.fields(*row)).is_some();
    let header = table.rows.first().copied().filter(is_header)?;
    let is_repeat = |table: &Table, row: Row| row.start > header.start && table.cells(row) == table.cells(header);
    let first_repeat = table.rows.iter().find(|&&row| is_repeat(table, row))?.line();
    let mut rows = std::mem::take(&mut table.rows);
    rows.retain(|&row| !is_repeat(table, row));
    table.rows = rows;
    Some(table.source.warning(format!("dropped the repeats of line {}", header.line)).at_line(first_repeat))
}

/// The columns, and the number of rows before the first edge.
pub(super) fn find(table: &Table, warnings: &mut Vec<Warning>) -> (Columns, usize) {
    if table.rows.is_empty() {
        return (Columns::UNNAMED, 0);
    }
    let mut preamble = Preamble { table, rows: &table.rows, warnings };
    preamble.named_header().or_else(|| preamble.commented_header()).unwrap_or_else(|| preamble.unnamed())
}

struct Preamble<'t, 'a> {
    table: &'t Table<'a>,
    rows: &'t [Row],
    warnings: &'t mut Vec<Warning>,
}

impl Preamble<'_, '_> {
    fn warn(&mut self, index: usize, taken_as: &str) {
        self.warnings.push(self.table.reading(self.rows[index], taken_as));
    }

    fn is_numeric(&self, row: Row) -> bool {
        self.table.cells(row).iter().take(2).all(|&cell| self.table.is_number(cell))
    }

    /// How many of the first rows could be titles or a header.
    fn leading(&self) -> usize {
        self.rows.iter().take(MAX_PREAMBLE).take_while(|&&row| !self.is_numeric(row)).count()
    }

    /// Whether a later row has one of this row's ends.
    fn recurs(&self, index: usize, ends: [usize; 2]) -> bool {
        let own = Vec::from_iter(self.table.cells_in(&self.rows[index..=index], ends));
        self.table.cells_in(&self.rows[index + 1..], ends).any(|cell| own.contains(&cell))
    }

    fn holds_number(&self, body: &[Row], column: usize) -> bool {
        body.iter().take(SAMPLED_LINES).filter_map(|&row| weight_in(self.table.get(row, column)?)).any(f64::is_finite)
    }

    /// A row that names the two ends, under any titles.
    fn named_header(&mut self) -> Option<(Columns, usize)> {
        for index in 0..self.leading() {
            let Some(columns) = Columns::named_by(&self.table.fields(self.rows[index])) else { continue };
            if !self.is_header(index, &columns) {
                continue;
            }
            (0..index).for_each(|title| self.warn(title, "a title"));
            let (header, body) = (self.rows[index], &self.rows[index + 1..]);
            let is_spare = |&column: &usize| columns.weight.is_none() && !columns.is_used(column);
            let shift = usize::from(self.lacks_index_name(index));
            let numeric =
                (0..header.width()).filter(is_spare).filter(|&column| self.holds_number(body, column + shift));
            if let Some(name) =
                numeric.filter_map(|column| self.table.get(header, column)).find(|name| !is_row_number(name))
            {
                let reading =
                    format!("a header with no column `weight`, so the numbers under {} are ignored", quoted(name));
                self.warn(index, &reading);
            }
            if let Some(name) = columns
                .label
                .filter(|_| columns.label == columns.weight)
                .and_then(|column| self.table.get(header, column))
            {
                self.warn(index, &format!("a header with the edges' labels or weights under {}", quoted(name)));
            }
            return Some((if shift == 1 { columns.after_index(header.width() + 1) } else { columns }, index + 1));
        }
        None
    }

    /// Whether a row that names the ends is no edge between vertices of those names.
    fn is_header(&mut self, index: usize, columns: &Columns) -> bool {
        let (table, row, body) = (self.table, self.rows[index], &self.rows[index + 1..]);
        let is_whole = |cell: Cell| whole_number(table.text(cell)).is_some();
        let is_plain = !body.is_empty() && table.cells_in(body, columns.ends).all(is_whole);
        let is_edge =
            |&above: &Row| above.width() == row.width() && table.cell(above, 0).and(table.cell(above, 1)).is_some();
        if !is_plain && self.rows[..index].iter().any(is_edge) {
            return false;
        }
        // `u v w` may be an edge with the label `w`.
        let weight = columns.weight.filter(|&column| !columns.has_short_names || self.holds_number(body, column));
        let names_a_value = columns.label != columns.weight && columns.label.or(weight).is_some();
        if names_a_value || columns.end_labels != [None; 2] || table.cell(row, 0).is_none() {
            return true;
        }

        let has_own_ends_below = self.recurs(index, columns.ends);
        if columns.has_short_names && (has_own_ends_below || body.is_empty()) {
            return false;
        }
        let series = table.get(row, columns.ends[0]).and_then(series_of);
        let vertices = table.set_of(table.cells_in(body, columns.ends));
        if has_own_ends_below
            || series.is_some() && vertices.members.iter().any(|&cell| series_of(table.text(cell)) == series)
        {
            self.warn(index, "an edge, since other rows have such ends; if it is a header, add a column `label` to it");
            return false;
        }
        if columns.has_short_names && !vertices.members.iter().all(|&cell| table.is_number(cell)) {
            self.warn(index, "a header row, not as an edge");
        }
        true
    }

    /// R's `write.table`, and a data frame as pandas prints it, put no name above the index.
    fn lacks_index_name(&mut self, index: usize) -> bool {
        let (header, body) = (self.rows[index], &self.rows[index + 1..]);
        if common_width(body) != Some(header.width() + 1) || !self.table.first_column_rises(body) {
            return false;
        }
        let is_marked = self.table.line_of(header).starts_with([' ', '\t', '"']);
        let is_likely = !is_marked && !self.is_numeric(header) && ends::index_is_likely(self.table, body);
        if is_likely {
            self.warn(index, "a header without a name for the first column, which counts the rows");
        }
        is_marked || is_likely
    }

    /// NumPy's `savetxt` writes its header as a comment. That matters if the ends are not the first two of three columns.
    fn commented_header(&self) -> Option<(Columns, usize)> {
        let width = common_width(self.rows)?;
        let above = self.table.source.lines().take(self.rows[0].line() - 1).last()?.1.trim();
        let delimiter =
            if let Separator::Delimiter(delimiter) = self.table.separator { delimiter } else { fields::SPACE };
        let names =
            fields::split(above.trim_start_matches(['#', '%', '/']), delimiter).filter(|_| is_comment(above))?;
        let columns = Columns::named_by(&Vec::from_iter(names.iter().map(|name| &**name)))?;
        (names.len() == width && (width > 3 || columns.ends != [0, 1])).then_some((columns, 0))
    }

    /// Titles, and a header with names of its own.
    fn unnamed(&mut self) -> (Columns, usize) {
        let (table, first) = (self.table, self.rows[0]);
        let under = |row: Row| Columns::under(&table.fields(row));
        if let Some(columns) = under(first).filter(|_| first.width() <= 3 && self.is_index_header()) {
            return (columns.after_index(first.width() + 1), 1);
        }

        let titles = self.titles();
        // The last title may be a header, if it is as wide as the rows.
        let candidate = match titles.checked_sub(1) {
            Some(last) if self.rows.get(titles).is_some_and(|row| row.width() == self.rows[last].width()) => last,
            _ => titles,
        };
        if let Some(columns) = self.own_header(candidate, candidate < titles) {
            (0..candidate).for_each(|title| self.warn(title, "a title"));
            return (columns, candidate + 1);
        }
        (0..titles).for_each(|title| self.warn(title, "a title or header row, not as an edge"));
        let body = &self.rows[titles..];
        if let Some((columns, warning)) = ends::elsewhere(table, body) {
            self.warnings.extend(warning);
            return (columns, titles);
        }

        let is_comma_separated = table.separator == Separator::Delimiter(',');
        if titles == 0 && is_comma_separated && self.holds_column_numbers(first) && self.rows.len() > 1 {
            self.warn(
                0,
                "an edge; if it is the header that pandas gives to unnamed columns, write `source,target` there",
            );
        } else if titles == 0 && self.leading() > 0 && self.stands_alone() {
            self.warn(0, "an edge, though no other row names its ends; start a title or header with #");
        }
        (Columns::UNNAMED, titles)
    }

    /// Whether the first row is a header with no name above the index.
    fn is_index_header(&mut self) -> bool {
        let row = self.rows[0];
        (self.holds_column_numbers(row) || !self.is_numeric(row)) && self.lacks_index_name(0)
    }

    /// `0,1` or `0,1,2`.
    fn holds_column_numbers(&self, row: Row) -> bool {
        row.width() > 1 && self.table.fields(row).into_iter().map(whole_number).eq((0..row.width()).map(Some))
    }

    /// Whether the first row shares no vertex with the others, in a file where that is odd.
    fn stands_alone(&self) -> bool {
        let others = &self.rows[1..];
        let is_matching = || self.table.set_of(self.table.cells_in(others, [0, 1])).members.len() == 2 * others.len();
        !self.recurs(0, [0, 1]) && (self.rows.len() > MAX_PREAMBLE || !is_matching())
    }

    /// How many of the first rows do not look like the others.
    fn titles(&self) -> usize {
        let leading = self.leading();
        let only_numbers_follow =
            || leading < self.rows.len() && self.rows[leading..].iter().all(|&row| self.is_numeric(row));
        let body_width = self.rows[self.rows.len() / 2].width();
        let is_title = |&index: &usize| {
            let row = self.rows[index];
            let has_no_numeric_end = self.table.cells(row).iter().take(2).all(|&cell| !self.table.is_number(cell));
            let stands_out = row.width() != body_width || has_no_numeric_end && only_numbers_follow();
            // A longer row whose first words are vertices is an edge that went wrong, and must not be skipped.
            let could_be_an_edge = row.width() == 2 || row.width() > 2 && has_no_numeric_end;
            stands_out && !(could_be_an_edge && self.recurs(index, [0, 1]))
        };
        (0..leading).take_while(is_title).count()
    }

    /// The columns under this row, if it is a header though it does not name the ends. A row that `stands_out` is one anyway,
    /// and then it matters only if it moves the ends or allows more columns.
    fn own_header(&mut self, index: usize, stands_out: bool) -> Option<Columns> {
        let (table, header) = (self.table, *self.rows.get(index)?);
        let (names, body) = (table.fields(header), &self.rows[index + 1..]);
        let columns = Columns::under(&names).filter(|_| !body.is_empty())?;
        let ends = columns.ends.map(|column| table.set_of(table.cells_in(body, [column])));
        let has_named_ends = !ends.iter().flat_map(|set| &set.members).any(|&cell| table.is_number(cell));
        let own_width = header.width() - columns.indices;
        // Among many columns of numbers nothing shows which are the ends, and spaces may be inside names.
        if own_width > 3 && (table.separator == Separator::Spaces || !has_named_ends || !ends[0].meets(&ends[1])) {
            return None;
        }
        if table.cell(header, 0).is_none() {
            // Other numbers than pandas's 0, 1 and 2 are the vertices of a damaged matrix.
            let numbers = names[columns.indices..].iter().map(|name| whole_number(name));
            return numbers
                .zip(0..)
                .all(|(number, column)| number.is_none_or(|number| number == column))
                .then_some(columns);
        }

        let is_words = !table.cells(header).iter().any(|&cell| table.is_number(cell));
        let holds_numbers = |column| {
            body.len() > 1 && body.iter().all(|&row| table.cell(row, column).is_some_and(|cell| table.is_number(cell)))
        };
        let is_header = if stands_out {
            columns.ends != [0, 1] || own_width > 3
        } else if is_words {
            let is_styled_alike = |name: &&str| {
                ends.iter().flat_map(|set| &set.members).any(|&cell| style(table.text(cell)) == style(name))
            };
            own_width > 3
                || Columns::has_known_name(&names)
                || (0..header.width()).any(holds_numbers)
                || body.len() > 2 && !names.iter().any(is_styled_alike)
        } else {
            self.holds_column_numbers(header) && has_named_ends
        };
        if !is_header || self.recurs(index, columns.ends) {
            return None;
        }
        let [u, v] = columns.ends.map(|column| quoted(names[column]));
        self.warn(index, &format!("a header row, with the ends of the edges under {u} and {v}"));
        Some(columns)
    }
}

/// What the names of one graph tend to share: whether they start with a capital, hold a digit, and are a single letter.
fn style(name: &str) -> [bool; 3] {
    [name.starts_with(char::is_uppercase), name.contains(char::is_numeric), name.chars().nth(1).is_none()]
}

/// The `v` of `v12`, and the `gene` of `gene_a`.
fn series_of(name: &str) -> Option<Vec<String>> {
    let mut words = words_of(name);
    let last = words.pop()?;
    (!words.is_empty() && (last.chars().count() == 1 || whole_number(&last).is_some())).then_some(words)
}
