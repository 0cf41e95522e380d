//! From the lines of a file to the rows of a table. The file as a whole chooses the separator.

use std::borrow::Cow;

use super::fields::{self, DELIMITERS, Fields, SPACE};
use super::{Separator, Table, arrows};
use crate::limits::MAX_ROW_BYTES;
use crate::words::{SAMPLED_LINES, finite_number, is_comment, whole_number};
use crate::{InputError, Source};

/// These would pass for comments.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];

impl<'a> Table<'a> {
    pub(in crate::graph) fn read(source: &'a Source) -> Result<Self, InputError> {
        let sample = sample(source);
        let terminator = terminator(&sample);
        let unterminated = |text: &'a str| terminator.and_then(|mark| text.strip_suffix(mark)).unwrap_or(text);
        let sample = Vec::from_iter(sample.into_iter().map(unterminated));
        let mut table = Self::new(source, source.meter(), separator(&sample));
        let splits_values = table.separator == Separator::Arrow && arrows::end_in_values(&sample);
        let has_commas = sample.iter().any(|text| text.contains(','));

        for record in records(source) {
            let (line, text) = record?;
            let text = unterminated(text);
            if is_comment(text.trim_start()) {
                table.keep_comment(line, text)?;
                continue;
            }
            let unclosed = || source.error("a quote is not closed").at_line(line);
            match table.separator {
                Separator::Arrow => {
                    arrows::rows(text, splits_values).into_iter().try_for_each(|fields| table.push(line, fields))?;
                }
                Separator::Colon => table.push(line, head_and_list(text, has_commas).ok_or_else(unclosed)?)?,
                Separator::BeforeValue => table.push(line, ends_and_value(text).ok_or_else(unclosed)?)?,
                Separator::Delimiter(delimiter) => {
                    // Tabs may indent a row, but before the header's first name one stands for the index column.
                    let has_corner = table.rows.is_empty() && sample.get(1).is_some_and(|next| !next.starts_with('\t'));
                    let text = if delimiter == '\t' && !has_corner { text.trim_start() } else { text };
                    let fields = fields::cut_at(text, delimiter).or_else(|| {
                        table.lines_cut_at_spaces.extend((delimiter != '\t').then_some(line as u32));
                        fields::split(text, SPACE)
                    });
                    table.push(line, fields.ok_or_else(unclosed)?)?;
                }
                _ => table.push(line, fields::split(text, SPACE).ok_or_else(unclosed)?)?,
            }
        }
        Ok(table)
    }

    fn keep_comment(&mut self, line: usize, text: &'a str) -> Result<(), InputError> {
        let is_tight = !text.trim_start()[1..].starts_with([' ', '\t', '#', '%', '/']);
        let fields = match self.separator {
            Separator::Delimiter(delimiter) if is_tight => fields::cut_at(text, delimiter),
            Separator::Spaces if is_tight => fields::split(text, SPACE),
            Separator::Arrow if is_tight => arrows::rows(text, false).pop(),
            _ => None,
        };
        let row = self.store(line, fields.into_iter().flatten())?;
        self.commented.extend(row.filter(|row| row.width() > 1));
        Ok(())
    }
}

/// Each line that is not blank, a ruled line or a fence of Markdown. Where a quoted field holds line breaks, the lines are one record.
fn records(source: &Source) -> impl Iterator<Item = Result<(usize, &str), InputError>> {
    let (mut rest, mut next_line) = (source.text(), 1);
    let all = std::iter::from_fn(move || {
        let mut length = rest.find('\n').or((!rest.is_empty()).then_some(rest.len()))?;
        let line = next_line;
        if rest[..length].contains('"') && !is_comment(rest.trim_start_matches([' ', '\t'])) {
            length = fields::record_length(rest, length);
            next_line += rest[..length].matches('\n').count();
        }
        let text = &rest[..length];
        (rest, next_line) = (rest.get(length + 1..).unwrap_or(""), next_line + 1);
        Some((line, text.trim_matches(SPACE)))
    });
    let is_excel_hint = |text: &str| text.len() == 5 && text.starts_with("sep=");
    let is_rule = |text: &str| {
        text.chars().all(|letter| "-=|:+ \t".contains(letter)) && (text.contains("---") || text.contains("==="))
    };
    all.filter(move |(_, text)| {
        !text.trim().is_empty() && !is_excel_hint(text) && !is_rule(text) && !text.starts_with("```")
    })
    .map(|(line, text)| {
        if text.len() > MAX_ROW_BYTES {
            Err(source.error(format!("the row is longer than the limit of {MAX_ROW_BYTES} bytes")).at_line(line))
        } else if text.starts_with('#') && SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error)) {
            Err(source.error("the row starts with a spreadsheet's error value in place of a vertex").at_line(line))
        } else {
            Ok((line, text))
        }
    })
}

/// The first rows. They choose the separator, and every later row then has to keep to it.
fn sample(source: &Source) -> Vec<&str> {
    let texts = records(source).map_while(Result::ok).map(|(_, text)| text);
    texts.filter(|text| !is_comment(text.trim_start())).take(SAMPLED_LINES).collect()
}

/// The mark that ends the rows and does not separate their fields, as in `a b;`.
fn terminator(sample: &[&str]) -> Option<char> {
    let (_, but_last) = sample.split_last().filter(|(_, others)| !others.is_empty())?;
    let is_terminated = |text: &&str, mark: char| {
        text.strip_suffix(mark).is_some_and(|row| !row.contains(mark) && row.trim().contains([' ', '\t', ',', '-']))
    };
    [';', ','].into_iter().find(|&mark| but_last.iter().all(|text| is_terminated(text, mark)))
}

fn separator(sample: &[&str]) -> Separator {
    let is_cut_at = |text: &str, delimiter| fields::cut_at(text.trim_start(), delimiter).is_some();
    let fits = |delimiter| 2 * sample.iter().filter(|text| is_cut_at(text, delimiter)).count() >= sample.len();
    let delimiter = DELIMITERS.into_iter().find(|&delimiter| fits(delimiter));
    let is_all = |test: fn(&str) -> bool| !sample.is_empty() && sample.iter().all(|text| test(text));
    if arrows::fit(sample, delimiter) {
        Separator::Arrow
    } else if is_all(is_edge_with_value) {
        Separator::BeforeValue
    } else if is_all(has_head) {
        Separator::Colon
    } else {
        delimiter.map_or(Separator::Spaces, Separator::Delimiter)
    }
}

/// `a: b c`, but not `GO:1 GO:2`, nor `a b {'weight': 2}`.
fn has_head(text: &str) -> bool {
    text.split_once(':').is_some_and(|(head, list)| {
        let stands_apart = list.is_empty() || list.starts_with([' ', '\t', '[']) || whole_number(head).is_some();
        stands_apart && !head.trim().contains([',', ';', '\t', '{']) && !list.contains(':')
    })
}

fn head_and_list(text: &str, has_commas: bool) -> Option<Fields<'_>> {
    let (head, list) = text.split_once(':').unwrap_or((text, ""));
    let list = list.trim().trim_start_matches(['[', '{']).trim_end_matches([']', '}']);
    let mut fields = fields::split(list, if has_commas { ',' } else { SPACE })?;
    fields.insert(0, Cow::Borrowed(head));
    Some(fields.into_iter().map(fields::unquoted).collect())
}

/// `a b: 3`, `(a, b): 3` and `(a, b) 3`.
fn is_edge_with_value(text: &str) -> bool {
    let has_value = |(_, value): (&str, &str)| finite_number(value.trim()).is_some();
    before_value(text).is_some_and(has_value) && ends_and_value(text).is_some_and(|fields| fields.len() == 3)
}

fn before_value(text: &str) -> Option<(&str, &str)> {
    match text.strip_prefix('(') {
        Some(pair) => {
            pair.split_once(')').map(|(ends, value)| (ends, value.trim_start_matches([' ', '\t', ':', ',', '='])))
        }
        None => text.split_once(": "),
    }
}

fn ends_and_value(text: &str) -> Option<Fields<'_>> {
    let (ends, value) = before_value(text).unwrap_or((text, ""));
    let mut fields = fields::split(ends, if ends.contains(',') { ',' } else { SPACE })?;
    fields.push(Cow::Borrowed(value));
    Some(fields.into_iter().map(fields::unquoted).collect())
}
