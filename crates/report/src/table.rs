//! One table of results, written as aligned text, CSV, LaTeX or HTML. A name stays text in each.

use crate::document::escape;

/// One entry of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
pub struct Cell(Content);

#[derive(Clone, Debug, PartialEq)]
enum Content {
    Missing,
    Text(String),
    /// The exact value, and how a person sees it.
    Number(f64, String),
}

impl Cell {
    /// A name or a word.
    pub fn text(text: impl ToString) -> Self {
        Self(Content::Text(text.to_string().replace(char::is_control, " ")))
    }

    /// A number, shown with at most six decimals.
    pub fn number(value: impl Into<Option<f64>>) -> Self {
        Self::shown_by(value.into(), format_number)
    }

    /// A whole number.
    pub fn count(count: u64) -> Self {
        Self::number(count as f64)
    }

    /// A number, shown with exactly this many decimals.
    pub fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        Self::shown_by(value.into(), |value| format!("{value:.decimals$}"))
    }

    /// A fraction, shown as a percentage without the sign.
    pub fn percent(fraction: impl Into<Option<f64>>) -> Self {
        Self::fixed(fraction.into().map(|fraction| 100.0 * fraction), 1)
    }

    fn shown_by(value: Option<f64>, show: impl Fn(f64) -> String) -> Self {
        Self(value.map_or(Content::Missing, |value| Content::Number(value, show(value + 0.0))))
    }

    fn shown(&self) -> &str {
        match &self.0 {
            Content::Missing => "-",
            Content::Text(shown) | Content::Number(_, shown) => shown,
        }
    }

    fn csv(&self) -> String {
        match &self.0 {
            Content::Missing => String::new(),
            Content::Number(value, _) => (value + 0.0).to_string(),
            // A spreadsheet would run such a name as a formula.
            Content::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{text}"),
            Content::Text(text) => text.clone(),
        }
    }

    /// The cell as Markdown.
    pub fn markdown(&self) -> String {
        let escaped = |c: char| "\\`*_[]<>|&~$".contains(c).then_some('\\').into_iter().chain([c]);
        self.shown().chars().flat_map(escaped).collect()
    }

    fn latex(&self) -> String {
        match &self.0 {
            Content::Missing => "--".to_owned(),
            Content::Number(_, shown) => shown.replace('-', "$-$"),
            Content::Text(text) => text.chars().map(latex_character).collect(),
        }
    }
}

/// A number with at most six decimals and no trailing zeros; a very large or small one with an exponent.
pub fn format_number(value: f64) -> String {
    match value.abs() {
        size if size < 1e-9 => "0".to_owned(),
        size if !(1e-4..1e15).contains(&size) => format!("{value:.6e}"),
        _ => format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').to_owned(),
    }
}

fn latex_character(character: char) -> String {
    match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' | '>' | '|' => format!("${character}$"),
        // At the start of a row, the `\\` before it or a booktabs rule would take these as its own arguments.
        '[' | '*' | '(' => format!("{{{character}}}"),
        _ => character.to_string(),
    }
}

/// Rows of cells under a header, with an optional last row of means.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    header: Vec<Cell>,
    rows: Vec<Vec<Cell>>,
    footer: Option<Vec<Cell>>,
}

impl Table {
    /// A table with these column titles and no row.
    pub fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { header: header.into_iter().map(Cell::text).collect(), rows: Vec::new(), footer: None }
    }

    /// Adds a row.
    ///
    /// # Panics
    /// Unless it has one cell for each column.
    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        let row = Vec::from_iter(row);
        assert_eq!(row.len(), self.header.len(), "one cell for each column");
        self.rows.push(row);
    }

    /// Whether it has no row.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The same table with a last row, `mean`, that holds the mean of the numbers in each column after the first.
    #[must_use]
    pub fn with_means(self) -> Self {
        let mean = |column: usize| {
            let number =
                |row: &Vec<Cell>| if let Content::Number(value, _) = row[column].0 { Some(value) } else { None };
            let values: Vec<_> = self.rows.iter().filter_map(number).collect();
            Cell::fixed((!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64), 2)
        };
        let footer = [Cell::text("mean")].into_iter().chain((1..self.header.len()).map(mean)).collect();
        Self { footer: Some(footer), ..self }
    }

    /// Aligned columns for a terminal.
    pub fn to_text(&self) -> String {
        let layout: Vec<_> = (0..self.header.len()).map(|column| (self.width(column), self.is_text(column))).collect();
        let padded = |(cell, &(width, is_text)): (&Cell, &(usize, bool))| {
            if is_text { format!("{:<width$}", cell.shown()) } else { format!("{:>width$}", cell.shown()) }
        };
        self.lines()
            .map(|row| Vec::from_iter(row.iter().zip(&layout).map(padded)).join("  ").trim_end().to_owned() + "\n")
            .collect()
    }

    /// CSV with unrounded numbers.
    pub fn to_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in self.lines() {
            writer.write_record(row.iter().map(Cell::csv)).expect("the rows are equally long");
        }
        String::from_utf8(writer.into_inner().expect("memory takes any text")).expect("the cells are UTF-8")
    }

    /// A `tabular` that needs no package.
    pub fn to_latex(&self) -> String {
        self.tabular(["hline"; 3])
    }

    /// As many `tabular`s with the rules of the package booktabs as it takes to fit a page. Each has the header and the
    /// first column.
    pub fn to_booktabs(&self) -> String {
        /// The digits that a line of the class `article` holds, and those that fit between two columns.
        const LINE: usize = 69;
        const GAP: usize = 3;
        /// The rows that its page holds beside the header and the footer.
        const PAGE: usize = 40;
        let mut parts = vec![vec![0]];
        for column in 1..self.header.len() {
            let last = parts.last_mut().expect("there is a first part");
            let width: usize = last.iter().chain([&column]).map(|&column| self.width(column) + GAP).sum();
            if width <= LINE || last.len() == 1 { last.push(column) } else { parts.push(vec![0, column]) }
        }
        let pages = parts.iter().flat_map(|columns| self.columns(columns).pages(PAGE));
        let tabulars = pages.map(|page| format!("\\noindent\n{}", page.tabular(["toprule", "midrule", "bottomrule"])));
        Vec::from_iter(tabulars).join("\\par\\bigskip\n")
    }

    /// Tables of at most `height` rows each, of which the last has the footer.
    fn pages(mut self, height: usize) -> Vec<Self> {
        let mut pages = Vec::new();
        while self.rows.len() > height {
            pages.push(Self { header: self.header.clone(), rows: self.rows.drain(..height).collect(), footer: None });
        }
        pages.push(self);
        pages
    }

    fn columns(&self, columns: &[usize]) -> Self {
        let pick = |row: &Vec<Cell>| Vec::from_iter(columns.iter().map(|&column| row[column].clone()));
        Self {
            header: pick(&self.header),
            rows: self.rows.iter().map(pick).collect(),
            footer: self.footer.as_ref().map(pick),
        }
    }

    fn width(&self, column: usize) -> usize {
        self.lines().map(|row| row[column].shown().chars().count()).max().unwrap_or(0)
    }

    fn tabular(&self, [top, middle, bottom]: [&str; 3]) -> String {
        let alignment: String =
            (0..self.header.len()).map(|column| if self.is_text(column) { 'l' } else { 'r' }).collect();
        let line = |row: &Vec<Cell>| Vec::from_iter(row.iter().map(Cell::latex)).join(" & ") + " \\\\\n";
        let blocks = [line(&self.header), self.rows.iter().map(line).collect()]
            .into_iter()
            .chain(self.footer.as_ref().map(line));
        let body = Vec::from_iter(blocks).join(&format!("\\{middle}\n"));
        format!("\\begin{{tabular}}{{{alignment}}}\n\\{top}\n{body}\\{bottom}\n\\end{{tabular}}\n")
    }

    /// A table in GitHub's Markdown.
    pub fn to_markdown(&self) -> String {
        let line = |row: &Vec<Cell>| format!("| {} |\n", Vec::from_iter(row.iter().map(Cell::markdown)).join(" | "));
        let rule: String =
            (0..self.header.len()).map(|column| if self.is_text(column) { "|---" } else { "|--:" }).collect();
        format!("{}{rule}|\n{}", line(&self.header), String::from_iter(self.lines().skip(1).map(line)))
    }

    /// A `table` element.
    pub fn to_html(&self) -> String {
        let line = |row: &Vec<Cell>, tag: &str| {
            let class = |column| if self.is_text(column) { " class=\"text\"" } else { "" };
            let cells = row
                .iter()
                .enumerate()
                .map(|(column, cell)| format!("<{tag}{}>{}</{tag}>", class(column), escape(cell.shown())));
            format!("<tr>{}</tr>\n", String::from_iter(cells))
        };
        let body: String = self.rows.iter().map(|row| line(row, "td")).collect();
        let footer = self.footer.as_ref().map(|row| format!("<tfoot>{}</tfoot>", line(row, "td"))).unwrap_or_default();
        format!("<table><thead>{}</thead><tbody>\n{body}</tbody>{footer}</table>\n", line(&self.header, "th"))
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<Cell>> {
        [&self.header].into_iter().chain(&self.rows).chain(&self.footer)
    }

    fn is_text(&self, column: usize) -> bool {
        let holds = |is_kind: fn(&Content) -> bool| self.rows.iter().any(|row| is_kind(&row[column].0));
        holds(|content| matches!(content, Content::Text(_))) && !holds(|content| matches!(content, Content::Number(..)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_and_means_skip_what_is_missing() {
        let mut table = Table::new(["name", "gap %"]);
        table.push([Cell::text("=a_1,<b>"), Cell::number(-1.25)]);
        table.push([Cell::text("[c]"), Cell::number(None)]);
        let table = table.with_means();
        assert_eq!(table.to_text(), "name      gap %\n=a_1,<b>  -1.25\n[c]           -\nmean      -1.25\n");
        assert_eq!(table.to_csv(), "name,gap %\n\"'=a_1,<b>\",-1.25\n[c],\nmean,-1.25\n");
        assert!(table.to_latex().contains("gap \\% \\\\\n\\hline\n=a\\_1,$<$b$>$ & $-$1.25 \\\\\n{[}c] & -- \\\\\n"));
        assert!(table.to_markdown().starts_with("| name | gap % |\n|---|--:|\n| =a\\_1,\\<b\\> | -1.25 |\n"));
        assert!(table.to_html().contains("=a_1,&lt;b&gt;"));
    }

    #[test]
    fn a_wide_table_is_cut_into_parts_that_each_name_their_rows() {
        let mut table = Table::new(["name".to_owned()].into_iter().chain((0..9).map(|j| format!("a long title {j}"))));
        table.push([Cell::text("only")].into_iter().chain((0..9).map(Cell::count)));
        let latex = table.to_booktabs();
        let rows = Vec::from_iter(latex.lines().filter(|line| line.starts_with("only")));
        assert_eq!(rows, ["only & 0 & 1 & 2 \\\\", "only & 3 & 4 & 5 \\\\", "only & 6 & 7 & 8 \\\\"]);
    }

    #[test]
    fn a_long_table_repeats_its_header_and_ends_with_its_means() {
        let mut table = Table::new(["name", "value"]);
        (0..81).for_each(|value| table.push([Cell::text("row"), Cell::count(value)]));
        let latex = table.with_means().to_booktabs();
        let counts = |page: &str| ["name & ", "row & ", "mean & 40.00"].map(|start| page.matches(start).count());
        assert_eq!(Vec::from_iter(latex.split("\\bigskip").map(counts)), [[1, 40, 0], [1, 40, 0], [1, 1, 1]]);
    }
}
