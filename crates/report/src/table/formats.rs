//! A table as text, CSV, Markdown and HTML.

use super::{Cell, Table};
use crate::document::escape;

/// What stands between two columns of text.
const GAP: &str = "  ";

impl Table {
    /// Aligned columns for a terminal.
    pub fn to_text(&self) -> String {
        let table = self.for_reading();
        let mut widths: Vec<_> = (0..table.columns.len()).map(|column| table.width(column)).collect();
        let mut lines = Vec::new();
        if table.has_groups() {
            let mut headings = Vec::new();
            for (heading, columns) in table.groups() {
                let span = widths[columns.clone()].iter().sum::<usize>() + GAP.len() * (columns.len() - 1);
                widths[columns.start] += heading.chars().count().saturating_sub(span);
                headings.push(format!("{heading:^span$}"));
            }
            lines.push(headings);
        }
        let is_text: Vec<_> = (0..table.columns.len()).map(|column| table.is_text(column)).collect();
        let titles = table.columns.iter().map(|column| Cell::text(&column.title)).collect();
        for row in [&titles].into_iter().chain(&table.rows).chain(&table.summary) {
            let padded = |(column, cell): (usize, &Cell)| {
                let (shown, width) = (cell.shown(), widths[column]);
                if is_text[column] { format!("{shown:<width$}") } else { format!("{shown:>width$}") }
            };
            lines.push(row.iter().enumerate().map(padded).collect());
        }
        lines.extend(table.notes.iter().map(|note| vec![note.clone()]));
        lines.iter().map(|line| line.join(GAP).trim_end().to_owned() + "\n").collect()
    }

    /// CSV with unrounded numbers. It may have more columns than the other forms.
    pub fn to_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in [&self.full_titles()].into_iter().chain(&self.rows).chain(&self.summary) {
            writer.write_record(row.iter().map(Cell::csv)).expect("the rows are equally long");
        }
        String::from_utf8(writer.into_inner().expect("memory takes any text")).expect("the cells are UTF-8")
    }

    /// A table in GitHub's Markdown.
    pub fn to_markdown(&self) -> String {
        let table = self.for_reading();
        let line = |row: &Vec<Cell>| format!("| {} |\n", Vec::from_iter(row.iter().map(Cell::markdown)).join(" | "));
        let mut markdown = line(&table.full_titles());
        markdown.extend((0..table.columns.len()).map(|column| if table.is_text(column) { "|---" } else { "|--:" }));
        markdown += "|\n";
        markdown.extend(table.rows.iter().chain(&table.summary).map(line));
        markdown.extend(table.notes.iter().map(|note| format!("\n{}\n", Cell::text(note).markdown())));
        markdown
    }

    /// A `table` element, with the notes as its caption.
    pub fn to_html(&self) -> String {
        let table = self.for_reading();
        let groups = table.groups();
        let starts_group = |column| groups.iter().any(|(heading, own)| own.start == column && !heading.is_empty());
        let class = |column| match (table.is_text(column), starts_group(column)) {
            (true, _) => " class=\"text\"",
            (false, true) => " class=\"first\"",
            (false, false) => "",
        };
        let classes: Vec<_> = (0..table.columns.len()).map(class).collect();
        let line = |row: &Vec<Cell>, tag: &str| {
            let mut line = "<tr>".to_owned();
            for (cell, class) in row.iter().zip(&classes) {
                let shown = escape(&cell.shown());
                let shown = if cell.is_bold { format!("<strong>{shown}</strong>") } else { shown };
                line += &format!("<{tag}{class}>{shown}</{tag}>");
            }
            line + "</tr>\n"
        };

        let mut html = "<table>".to_owned();
        if !table.notes.is_empty() {
            html += &format!("<caption>{}</caption>", escape(&table.notes.join(" ")));
        }
        html += "<thead>";
        if table.has_groups() {
            html += "<tr>";
            for (heading, columns) in &groups {
                let class = if heading.is_empty() { "" } else { " class=\"group\"" };
                html += &format!("<th colspan=\"{}\"{class}>{}</th>", columns.len(), escape(heading));
            }
            html += "</tr>\n";
        }
        html += &line(&table.columns.iter().map(|column| Cell::text(&column.title)).collect(), "th");
        html += "</thead><tbody>\n";
        html.extend(table.rows.iter().map(|row| line(row, "td")));
        html += "</tbody>";
        if !table.summary.is_empty() {
            html += &format!("<tfoot>{}</tfoot>", String::from_iter(table.summary.iter().map(|row| line(row, "td"))));
        }
        html + "</table>\n"
    }

    fn full_titles(&self) -> Vec<Cell> {
        self.columns.iter().map(|column| Cell::text(column.full_title())).collect()
    }
}
