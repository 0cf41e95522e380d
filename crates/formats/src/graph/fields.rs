//! The rows of a delimited table whose delimiter is not known in advance.
//!
//! Edge lists come from spreadsheets, editors and NetworkX alike, and one file may mix tabs and spaces. So the file as
//! a whole chooses a delimiter, and a line without it is cut at spaces. Quotes, and the parentheses and braces of
//! Python's tuples and dictionaries, hold a field together.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::limits::{MAX_EDGES, MAX_ROW_BYTES};
use crate::words::{SAMPLED_LINES, finite_number, is_comment};
use crate::{InputError, Source};

const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];
const SPACE: char = ' ';

/// These would pass for comments.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];

pub(super) type Fields<'a> = SmallVec<[Cow<'a, str>; 3]>;

/// A row with at least one field, and with no empty field at its end.
pub(super) struct Record<'a> {
    pub(super) line: usize,
    pub(super) text: &'a str,
    pub(super) fields: Fields<'a>,
}

impl Record<'_> {
    pub(super) fn get(&self, column: usize) -> Option<&str> {
        self.fields.get(column).map(|field| &**field).filter(|field| !field.is_empty())
    }
}

pub(super) fn records(source: &Source) -> Result<Vec<Record<'_>>, InputError> {
    let is_error_cell = |text: &str| SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error));
    if let Some((line, _)) = source.lines().find(|(_, text)| is_error_cell(text)) {
        return Err(source.error("the row starts with a spreadsheet's error value in place of a vertex").at_line(line));
    }
    if let Some((line, _)) = source.lines().find(|(_, text)| text.len() > MAX_ROW_BYTES) {
        return Err(source.error(format!("the row is longer than the limit of {MAX_ROW_BYTES} bytes")).at_line(line));
    }
    let is_excel_hint = |text: &str| text.len() == 5 && text.starts_with("sep=");
    let lines = source.lines().map(|(line, text)| (line, text.trim_matches(SPACE)));
    let lines = lines.filter(|(_, text)| !text.trim().is_empty() && !is_comment(text.trim()) && !is_excel_hint(text));
    if lines.clone().count() > MAX_EDGES {
        return Err(source.error(format!("the file lists more edges than the limit of {MAX_EDGES}")));
    }

    let sample: Vec<_> = lines.clone().take(SAMPLED_LINES).collect();
    let fits =
        |delimiter| 2 * sample.iter().filter(|(_, text)| cut_at(text, delimiter).is_some()).count() >= sample.len();
    let delimiter = DELIMITERS.into_iter().find(|&delimiter| fits(delimiter));
    let mut records = Vec::new();
    for (line, text) in lines {
        let fields = delimiter.and_then(|delimiter| cut_at(text, delimiter)).or_else(|| split(text, SPACE));
        let mut fields = fields.ok_or_else(|| source.error("a quote is not closed on its line").at_line(line))?;
        while fields.last().is_some_and(|field| field.is_empty()) {
            fields.pop();
        }
        if !fields.is_empty() {
            records.push(Record { line, text, fields });
        }
    }
    Ok(records)
}

/// The fields, if the line is cut at this delimiter. `a b 0,5` is not cut at its decimal comma, nor `1 2;` at its end.
fn cut_at(text: &str, delimiter: char) -> Option<Fields<'_>> {
    let is_several_numbers =
        |field: &str| field.contains(SPACE) && field.split_whitespace().all(|w| finite_number(w).is_some());
    let cuts_a_weight = |fields: &Fields| match (&fields[0].split(SPACE).collect::<Vec<_>>()[..], &fields[1..]) {
        ([_, _, whole], [fraction]) => {
            delimiter == ','
                && text.ends_with(&format!(" {whole},{fraction}"))
                && finite_number(&format!("{whole}.{fraction}")).is_some()
        }
        _ => false,
    };
    let is_unbalanced = |field: &str| field.matches(['(', '{']).count() > field.matches([')', '}']).count();
    let cuts_a_group = |fields: &Fields| !text.contains('"') && is_unbalanced(&fields[0]) && !is_unbalanced(text);
    let is_only_in_quotes = text.contains('"')
        && text.matches('"').count().is_multiple_of(2)
        && !text.split('"').step_by(2).any(|outside| outside.contains(delimiter));
    if is_only_in_quotes {
        return None;
    }
    let text = if delimiter == '\t' { text.trim_start() } else { text };
    let fields = split(text, delimiter).filter(|fields| fields.len() > 1)?;
    let is_false_cut =
        is_several_numbers(&fields[0]) || fields[0].contains(SPACE) && cuts_a_weight(&fields) || cuts_a_group(&fields);
    (!is_false_cut).then_some(fields)
}

/// `None` if a quote stays open.
fn split(text: &str, delimiter: char) -> Option<Fields<'_>> {
    let is_delimiter = |c: char| c == delimiter || delimiter == SPACE && c == '\t';
    let mut fields = Fields::new();
    let mut rest = text;
    // Searching anew for each field would take time in the square of the line's length.
    let [after_parenthesis, after_brace] = [')', '}'].map(|closer| text.rfind(closer).map(|at| text.len() - at));
    loop {
        rest = if delimiter == SPACE { rest.trim_start() } else { rest.trim_start_matches(SPACE) };
        if rest == "#" || rest.starts_with("# ") {
            return Some(fields);
        }
        let last_in_rest = |from_end: Option<usize>| rest.len().checked_sub(from_end?);
        let held = match rest.chars().next() {
            Some('"') => quoted_length(rest)?,
            Some('(') => last_in_rest(after_parenthesis).and_then(|_| rest.find(')')).unwrap_or(0),
            Some('{') => last_in_rest(after_brace).unwrap_or(0),
            _ => 0,
        };
        let end = rest[held..].find(is_delimiter).map(|offset| held + offset);
        let field = &rest[..end.unwrap_or(rest.len())];
        let remark = field[held..].find(" # ").map(|offset| held + offset);
        let field = field[..remark.unwrap_or(field.len())].trim();
        fields.push(match field.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')) {
            Some(inner) if inner.contains('"') => Cow::Owned(inner.replace("\"\"", "\"")),
            Some(inner) => Cow::Borrowed(inner),
            None => Cow::Borrowed(field),
        });
        match end.filter(|_| remark.is_none()) {
            Some(end) => rest = &rest[end + 1..],
            None => return Some(fields),
        }
    }
}

/// The length of the quoted text that `text` starts with, in which a quote is written twice.
fn quoted_length(text: &str) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with('"') {
        length += 2 + text[length + 1..].find('"')?;
    }
    Some(length)
}

/// A field as CSV holds it.
pub(super) fn escaped(field: &str) -> Cow<'_, str> {
    if field.chars().all(|c| c.is_alphanumeric() || "_.-".contains(c)) {
        Cow::Borrowed(field)
    } else {
        Cow::Owned(format!("\"{}\"", field.replace('"', "\"\"").replace(['\n', '\r'], " ")))
    }
}
