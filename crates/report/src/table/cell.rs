//! One entry of a table, and how a number is shown.

/// One entry of a [`Table`](crate::Table).
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub(super) content: Content,
    pub(super) is_bold: bool,
    /// A sign after it, which a note explains.
    pub(super) mark: Option<char>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Content {
    Missing,
    Text(String),
    /// The exact value, and how a person sees it.
    Number(f64, String),
}

impl Cell {
    /// An entry that is not known, which shows as a dash.
    pub const MISSING: Self = Self::of(Content::Missing);

    /// A name or a word.
    pub fn text(text: impl ToString) -> Self {
        Self::of(Content::Text(text.to_string().replace(char::is_control, " ")))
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
        Self::shown_by(value.into(), |value| {
            let shown = format!("{value:.decimals$}");
            if shown.parse() == Ok(0.0) { format!("{:.decimals$}", 0.0) } else { shown }
        })
    }

    /// A fraction, shown as a percentage without the sign.
    pub fn percent(fraction: impl Into<Option<f64>>) -> Self {
        Self::fixed(fraction.into().map(|fraction| 100.0 * fraction), 1)
    }

    /// The same entry in bold.
    #[must_use]
    pub fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    /// The same entry with a sign after it, for a [note](crate::Table::add_note). CSV leaves the sign out.
    #[must_use]
    pub fn marked(self, mark: char) -> Self {
        Self { mark: Some(mark), ..self }
    }

    /// Its number as a reader sees it, so that two entries that look alike compare as equal.
    pub fn shown_value(&self) -> Option<f64> {
        if let Content::Number(_, shown) = &self.content { shown.parse().ok() } else { None }
    }

    /// The entry as Markdown.
    pub fn markdown(&self) -> String {
        let mut escaped = String::new();
        for character in self.shown().chars() {
            if "\\`*_[]<>|&~$".contains(character) {
                escaped.push('\\');
            }
            escaped.push(character);
        }
        if self.is_bold { format!("**{escaped}**") } else { escaped }
    }

    pub(super) fn value(&self) -> Option<f64> {
        if let Content::Number(value, _) = self.content { Some(value) } else { None }
    }

    pub(super) fn unmarked(&self) -> &str {
        match &self.content {
            Content::Missing => "-",
            Content::Text(shown) | Content::Number(_, shown) => shown,
        }
    }

    pub(super) fn shown(&self) -> String {
        self.unmarked().chars().chain(self.mark).collect()
    }

    pub(super) fn csv(&self) -> String {
        match &self.content {
            Content::Missing => String::new(),
            Content::Number(value, _) => (value + 0.0).to_string(),
            // A spreadsheet would run such a name as a formula.
            Content::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{text}"),
            Content::Text(text) => text.clone(),
        }
    }

    const fn of(content: Content) -> Self {
        Self { content, is_bold: false, mark: None }
    }

    fn shown_by(value: Option<f64>, show: impl Fn(f64) -> String) -> Self {
        value.map_or(Self::MISSING, |value| Self::of(Content::Number(value, show(value + 0.0))))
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
