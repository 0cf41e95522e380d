//! A table as LaTeX.

use std::ops::Range;

use super::latex_text::latex_text;
use super::{Cell, Content, Table};

/// The digits that a line of the class `article` holds in the smallest type that papers use, a little under 5 points.
const MAX_DIGITS: f64 = 160.0;

/// The space between two columns, in digits.
const GAP_DIGITS: f64 = 1.2;

/// About how wide a title is that is set as a symbol.
const SYMBOL_DIGITS: usize = 3;

/// The rows that a page of that class holds beside the header and the summary, in `\small` and in `\footnotesize`.
const MAX_ROWS_IN_SMALL: usize = 40;
const MAX_ROWS: usize = 50;

/// The commands for the rules of a `tabular`.
struct Rules {
    top: &'static str,
    middle: &'static str,
    bottom: &'static str,
    under_heading: &'static str,
}

const PLAIN: Rules = Rules { top: "\\hline", middle: "\\hline", bottom: "\\hline", under_heading: "\\cline" };
const BOOKTABS: Rules =
    Rules { top: "\\toprule", middle: "\\midrule", bottom: "\\bottomrule", under_heading: "\\cmidrule(lr)" };

impl Table {
    /// A `tabular` that needs no package. The notes follow it as comments.
    pub fn to_latex(&self) -> String {
        let notes: String = self.notes.iter().map(|note| format!("% {note}\n")).collect();
        self.for_reading().tabular(&PLAIN) + &notes
    }

    /// A table as papers print it, with the rules of the package booktabs and the notes below. With the package graphicx
    /// it shrinks to the width of the line. It is one `tabular`, unless that would be too small to read or longer than a
    /// page. Then each part has the header and the first column, and no group of columns is torn.
    pub fn to_booktabs(&self) -> String {
        let table = self.for_reading();
        let mut parts = Vec::new();
        for columns in table.legible_parts() {
            parts.extend(table.select(&columns).pages().iter().map(Self::fitted_to_line));
        }
        let mut latex = parts.join("\\bigskip\n");
        if !table.notes.is_empty() {
            latex +=
                &format!("\\smallskip\n{{\\footnotesize\\noindent {}\\par}}\n", latex_text(&table.notes.join(" ")));
        }
        latex
    }

    /// The columns of as few parts as can be read, of about equal width.
    fn legible_parts(&self) -> Vec<Vec<usize>> {
        let digits = |column: usize| {
            let is_symbol = self.columns[column].latex.is_some();
            let width = if is_symbol { self.width_of_entries(column).max(SYMBOL_DIGITS) } else { self.width(column) };
            width as f64 + GAP_DIGITS
        };
        let groups = self.groups();
        let Some(((_, first), groups)) = groups.split_first() else { return Vec::new() };
        let width = |(heading, columns): &(&str, Range<usize>)| {
            columns.clone().map(digits).sum::<f64>().max(heading.chars().count() as f64)
        };
        let widths: Vec<_> = groups.iter().map(width).collect();
        let room = (MAX_DIGITS - digits(0)).max(MAX_DIGITS / 2.0);
        let total: f64 = widths.iter().sum();
        let even_share = total / (total / room).ceil();

        let mut parts = vec![Vec::from_iter(first.clone())];
        let mut used = 0.0;
        for ((_, columns), width) in groups.iter().zip(widths) {
            if used > 0.0 && total > room && (used + width > room || used >= even_share) {
                parts.push(first.clone().collect());
                used = 0.0;
            }
            parts.last_mut().expect("there is a first part").extend(columns.clone());
            used += width;
        }
        parts
    }

    /// Tables that each fit a page, of about equal length. The last has the summary.
    fn pages(mut self) -> Vec<Self> {
        let height = self.rows.len().div_ceil(self.rows.len().div_ceil(MAX_ROWS).max(1));
        let mut pages = Vec::new();
        while self.rows.len() > height {
            let rows = self.rows.drain(..height).collect();
            pages.push(Self { rows, ..Self::with_columns(self.columns.clone()) });
        }
        pages.push(self);
        pages
    }

    fn fitted_to_line(&self) -> String {
        let size = if self.rows.len() <= MAX_ROWS_IN_SMALL { "small" } else { "footnotesize" };
        format!(
            "{{\\par\\centering\\{size}\\setlength{{\\tabcolsep}}{{3pt}}\\providecommand{{\\resizebox}}[3]{{#3}}\n\
             \\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n{}}}\\par}}\n",
            self.tabular(&BOOKTABS).trim_end()
        )
    }

    fn tabular(&self, rules: &Rules) -> String {
        let alignment: String =
            (0..self.columns.len()).map(|column| if self.is_text(column) { 'l' } else { 'r' }).collect();
        let mut latex = format!("\\begin{{tabular}}{{{alignment}}}\n{}\n", rules.top);
        if self.has_groups() {
            let (mut headings, mut underlines) = (Vec::new(), String::new());
            for (heading, columns) in self.groups() {
                if heading.is_empty() {
                    headings.push(String::new());
                } else {
                    headings.push(format!("\\multicolumn{{{}}}{{c}}{{{}}}", columns.len(), latex_text(heading)));
                    underlines += &format!("{}{{{}-{}}}", rules.under_heading, columns.start + 1, columns.end);
                }
            }
            latex += &format!("{}{underlines}\n", line(headings));
        }
        latex += &line(
            self.columns.iter().map(|column| column.latex.map_or_else(|| latex_text(&column.title), str::to_owned)),
        );
        for rows in [&self.rows, &self.summary].into_iter().filter(|rows| !rows.is_empty()) {
            latex += &format!("{}\n", rules.middle);
            latex.extend(rows.iter().map(|row| line(row.iter().map(entry))));
        }
        latex + &format!("{}\n\\end{{tabular}}\n", rules.bottom)
    }
}

fn line(entries: impl IntoIterator<Item = String>) -> String {
    let line = Vec::from_iter(entries).join(" & ");
    // The `\\` or the rule before the row would take these as its own arguments.
    let guard = if line.trim_start().starts_with(['[', '*', '(']) { "{}" } else { "" };
    format!("{guard}{line} \\\\\n")
}

fn entry(cell: &Cell) -> String {
    let mut latex = match &cell.content {
        Content::Missing => "--".to_owned(),
        Content::Number(_, shown) => shown.replace('-', "$-$"),
        Content::Text(text) => latex_text(text),
    };
    if cell.is_bold {
        latex = format!("\\textbf{{{latex}}}");
    }
    if let Some(mark) = cell.mark {
        // It hangs into the gap, so that the digits stay in line.
        latex += &format!("\\rlap{{{}}}", latex_text(&mark.to_string()));
    }
    latex
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Column;

    fn with_groups(groups: usize, rows: u64) -> String {
        let columns = (0..3 * groups).map(|column| Column::in_group(format!("setting {}", column / 3), "figure"));
        let mut table = Table::with_columns([Column::new("name")].into_iter().chain(columns));
        for row in 0..rows {
            table.push([Cell::text("row")].into_iter().chain(vec![Cell::count(row); 3 * groups]));
        }
        table.with_means().to_booktabs()
    }

    fn counts(latex: &str, pattern: &str) -> Vec<usize> {
        latex.split("\\bigskip").map(|part| part.matches(pattern).count()).collect()
    }

    #[test]
    fn a_table_is_cut_only_when_it_would_be_too_small_to_read_and_only_between_groups() {
        assert_eq!(counts(&with_groups(5, 1), "\\multicolumn{3}"), [5]);
        assert_eq!(counts(&with_groups(8, 1), "\\multicolumn{3}"), [4, 4]);
        assert_eq!(counts(&with_groups(8, 1), "row & "), [1, 1]);
    }

    #[test]
    fn a_long_table_repeats_its_header_and_ends_with_its_means() {
        let latex = with_groups(1, 120);
        assert_eq!(counts(&latex, "name & "), [1, 1, 1]);
        assert_eq!(counts(&latex, "row & "), [40, 40, 40]);
        assert_eq!(counts(&latex, "mean & 59.50"), [0, 0, 1]);
    }
}
