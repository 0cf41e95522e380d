//! One table of results, written as aligned text, CSV, Markdown, HTML or LaTeX. A name stays text in each.

mod cell;
mod formats;
mod latex;
mod latex_text;

use std::ops::Range;

use cell::Content;
pub use cell::{Cell, format_number};

/// The head of a column.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Neighbours with the same group stand under one heading. It is empty for none.
    group: String,
    title: String,
    /// What LaTeX sets in place of the title.
    latex: Option<&'static str>,
    is_for_csv_only: bool,
}

impl Column {
    /// A column under no heading.
    pub fn new(title: impl ToString) -> Self {
        Self::in_group("", title)
    }

    /// A column under the heading of its group. CSV and Markdown, which have one tier, join the two.
    pub fn in_group(group: impl ToString, title: impl ToString) -> Self {
        let plain = |text: String| text.replace(char::is_control, " ");
        Self { group: plain(group.to_string()), title: plain(title.to_string()), latex: None, is_for_csv_only: false }
    }

    /// The same column with this LaTeX, such as a formula, for its title there.
    #[must_use]
    pub fn typeset_as(self, latex: &'static str) -> Self {
        Self { latex: Some(latex), ..self }
    }

    /// The same column, left out of the forms that a person reads.
    #[must_use]
    pub fn for_csv_only(self) -> Self {
        Self { is_for_csv_only: true, ..self }
    }

    fn full_title(&self) -> String {
        if self.group.is_empty() { self.title.clone() } else { format!("{} {}", self.group, self.title) }
    }
}

/// Rows of cells under a header of one or two tiers, with optional rows of summary and notes.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    columns: Vec<Column>,
    rows: Vec<Vec<Cell>>,
    summary: Vec<Vec<Cell>>,
    notes: Vec<String>,
}

/// How facetcut's crates build a table. This is no part of the API that later versions keep.
#[doc(hidden)]
impl Table {
    /// A table with these column titles and no row.
    pub fn new(titles: impl IntoIterator<Item = impl ToString>) -> Self {
        Self::with_columns(titles.into_iter().map(Column::new))
    }

    /// A table with these columns and no row.
    pub fn with_columns(columns: impl IntoIterator<Item = Column>) -> Self {
        Self { columns: columns.into_iter().collect(), rows: Vec::new(), summary: Vec::new(), notes: Vec::new() }
    }

    /// Adds a row.
    ///
    /// # Panics
    /// Unless it has one cell for each column.
    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        let row = self.checked(row);
        self.rows.push(row);
    }

    /// Adds a row below the rule that ends the others.
    ///
    /// # Panics
    /// Unless it has one cell for each column.
    pub fn push_summary(&mut self, row: impl IntoIterator<Item = Cell>) {
        let row = self.checked(row);
        self.summary.push(row);
    }

    /// Adds a sentence below the table. CSV leaves it out.
    pub fn add_note(&mut self, note: impl ToString) {
        self.notes.push(note.to_string().replace(char::is_control, " "));
    }

    /// Whether it has no row.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The rows that have a number in every column that has any. Only over these can the columns' means be compared.
    pub fn complete_rows(&self) -> Vec<usize> {
        let numeric: Vec<_> = (0..self.columns.len()).filter(|&column| self.has_number(column)).collect();
        let is_complete = |&row: &usize| numeric.iter().all(|&column| self.rows[row][column].value().is_some());
        (0..self.rows.len()).filter(is_complete).collect()
    }

    /// The same table with a last row that holds each column's mean over the [complete rows](Self::complete_rows).
    #[must_use]
    pub fn with_means(mut self) -> Self {
        let rows = self.complete_rows();
        let mut means = vec![Cell::text("mean")];
        let complete = Vec::from_iter(rows.iter().map(|&row| &self.rows[row]));
        for column in 1..self.columns.len() {
            let sum: Option<f64> = complete.iter().map(|cells| cells[column].value()).sum();
            means.push(Cell::fixed(sum.filter(|_| !rows.is_empty()).map(|sum| sum / rows.len() as f64), 2));
        }
        self.push_summary(means);
        if rows.len() < self.rows.len() {
            self.add_note(format!(
                "The means are over the {} of {} rows that lack no figure.",
                rows.len(),
                self.rows.len()
            ));
        }
        self
    }

    /// The same table with at most `count` rows: the first half of them from its start, and the rest evenly up to its end.
    #[must_use]
    pub fn abridged(mut self, count: usize) -> Self {
        let (all, first) = (self.rows.len(), count / 2);
        if all > count {
            let spread = (1..=count - first).map(|step| first - 1 + step * (all - first) / (count - first));
            self.rows = (0..first).chain(spread).map(|row| self.rows[row].clone()).collect();
            self.add_note(format!("These are {count} of the {all} rows. The JSON has all."));
        }
        self
    }
}

impl Table {
    fn checked(&self, row: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
        let row = Vec::from_iter(row);
        assert_eq!(row.len(), self.columns.len(), "one cell for each column");
        row
    }

    /// The table without the columns that are for CSV only.
    fn for_reading(&self) -> Self {
        self.select(&Vec::from_iter((0..self.columns.len()).filter(|&column| !self.columns[column].is_for_csv_only)))
    }

    fn select(&self, columns: &[usize]) -> Self {
        let pick = |row: &Vec<Cell>| Vec::from_iter(columns.iter().map(|&column| row[column].clone()));
        Self {
            columns: columns.iter().map(|&column| self.columns[column].clone()).collect(),
            rows: self.rows.iter().map(pick).collect(),
            summary: self.summary.iter().map(pick).collect(),
            notes: self.notes.clone(),
        }
    }

    /// Each heading with its columns. A column under no heading stands alone, with an empty one.
    fn groups(&self) -> Vec<(&str, Range<usize>)> {
        let mut groups = Vec::new();
        let mut start = 0;
        for columns in self.columns.chunk_by(|a, b| !a.group.is_empty() && a.group == b.group) {
            groups.push((columns[0].group.as_str(), start..start + columns.len()));
            start += columns.len();
        }
        groups
    }

    fn has_groups(&self) -> bool {
        self.columns.iter().any(|column| !column.group.is_empty())
    }

    /// The characters of the longest entry, the title's too.
    fn width(&self, column: usize) -> usize {
        self.width_of_entries(column).max(self.columns[column].title.chars().count())
    }

    fn width_of_entries(&self, column: usize) -> usize {
        self.rows.iter().chain(&self.summary).map(|row| row[column].shown().chars().count()).max().unwrap_or(0)
    }

    fn has_number(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].value().is_some())
    }

    /// Whether the column is set flush left. One under a heading holds figures, even if all read like `TL`.
    fn is_text(&self, column: usize) -> bool {
        self.columns[column].group.is_empty()
            && self.rows.iter().any(|row| matches!(row[column].content, Content::Text(_)))
            && !self.has_number(column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_in_every_form() {
        let mut table = Table::new(["name", "gap %"]);
        table.push([Cell::text("=a_1,<b>"), Cell::number(-1.25)]);
        table.push([Cell::text("[c]"), Cell::number(None)]);
        assert_eq!(table.to_text(), "name      gap %\n=a_1,<b>  -1.25\n[c]           -\n");
        assert_eq!(table.to_csv(), "name,gap %\n\"'=a_1,<b>\",-1.25\n[c],\n");
        assert!(table.to_latex().contains("gap \\% \\\\\n\\hline\n=a\\_1,$<$b$>$ & $-$1.25 \\\\\n{}[c] & -- \\\\\n"));
        assert!(table.to_markdown().starts_with("| name | gap % |\n|---|--:|\n| =a\\_1,\\<b\\> | -1.25 |\n"));
        assert!(table.to_html().contains("=a_1,&lt;b&gt;"));
    }

    #[test]
    fn all_means_are_over_the_same_rows() {
        let mut table = Table::new(["name", "bound", "closed", "unknown"]);
        for (bound, closed) in [(1.0, Some(10.0)), (1000.0, None), (3.0, Some(30.0))] {
            table.push([Cell::text("row"), Cell::number(bound), Cell::number(closed), Cell::MISSING]);
        }
        let table = table.with_means();
        assert!(table.to_csv().ends_with("\nmean,2,20,\n"));
        assert!(table.to_text().ends_with("The means are over the 2 of 3 rows that lack no figure.\n"));
    }

    #[test]
    fn a_header_has_two_tiers_and_csv_keeps_every_column() {
        let group = |title| Column::in_group("a long heading", title);
        let mut table = Table::with_columns([Column::new("name"), group("x"), group("y"), group("z").for_csv_only()]);
        table.push([Cell::text("row"), Cell::count(1).bold(), Cell::count(2).marked('*'), Cell::count(3)]);
        assert_eq!(table.to_text(), "      a long heading\nname           x   y\nrow            1  2*\n");
        assert_eq!(table.to_csv(), "name,a long heading x,a long heading y,a long heading z\nrow,1,2,3\n");
        assert!(table.to_markdown().ends_with("| row | **1** | 2\\* |\n"));
        assert!(table.to_html().contains("colspan=\"2\" class=\"group\">a long heading<"));
        assert!(table.to_booktabs().contains("\\multicolumn{2}{c}{a long heading} \\\\\n\\cmidrule(lr){2-3}\n"));
    }

    #[test]
    fn an_abridged_table_keeps_its_first_rows_and_its_last() {
        let mut table = Table::new(["round"]);
        (0..100).for_each(|round| table.push([Cell::count(round)]));
        assert_eq!(table.abridged(4).to_csv(), "round\n0\n1\n50\n99\n");
    }
}
