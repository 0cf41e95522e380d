//! The fields of one row. Quotes, and the parentheses and braces of Python's tuples and dictionaries, hold a field together.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::limits::MAX_ROW_BYTES;
use crate::words::finite_number;

pub(super) const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];
pub(super) const SPACE: char = ' ';

pub(super) type Fields<'a> = SmallVec<Cow<'a, str>, 3>;

/// The length of the record that `text` starts with, whose first line is `line_length` long. It runs on while a quoted
/// field is open, unless that field's quote is never closed at the end of a field.
pub(super) fn record_length(text: &str, line_length: usize) -> usize {
    let text = &text[..text.floor_char_boundary(MAX_ROW_BYTES).max(line_length)];
    let is_boundary = |letter: char| DELIMITERS.contains(&letter) || letter == SPACE || letter == '\n';
    let (mut position, mut end) = (0, line_length);
    while let Some(quote) = text[position..end].find('"').map(|offset| position + offset) {
        position = quote + 1;
        if !text[..quote].chars().next_back().is_none_or(is_boundary) {
            continue;
        }
        let Some(length) = quoted_length(&text[quote..]) else { return line_length };
        position = quote + length;
        if position > end {
            if !text[position..].chars().next().is_none_or(is_boundary) {
                return line_length;
            }
            end = text[position..].find('\n').map_or(text.len(), |offset| position + offset);
        }
    }
    end
}

/// The `1.5` of `np.float64(1.5)`, which is how NumPy's values print inside Python's containers.
pub(super) fn without_numpy(text: &str) -> &str {
    let inner = || Some(text.strip_prefix("np.")?.strip_suffix(')')?.split_once('(')?.1.trim_matches('\''));
    inner().unwrap_or(text)
}

/// The field without the space and the single or double quotes around it.
pub(super) fn unquoted(field: Cow<'_, str>) -> Cow<'_, str> {
    let Cow::Borrowed(text) = field else { return field };
    let inside = |quote| text.trim().strip_prefix(quote)?.strip_suffix(quote);
    Cow::Borrowed(inside('"').or_else(|| inside('\'')).unwrap_or(text.trim()))
}

/// The fields, if the line is cut at this delimiter. `a b 0,5` is not cut at its decimal comma, nor `1 2;` at its end.
pub(super) fn cut_at(text: &str, delimiter: char) -> Option<Fields<'_>> {
    if !text.contains(delimiter) {
        return None;
    }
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
    let fields = split(text, delimiter).filter(|fields| fields.len() > 1)?;
    let is_false_cut = !text.starts_with('"') && is_several_numbers(&fields[0])
        || fields[0].contains(SPACE) && cuts_a_weight(&fields)
        || cuts_a_group(&fields);
    (!is_false_cut).then_some(fields)
}

/// `None` if a quote stays open.
pub(super) fn split(text: &str, delimiter: char) -> Option<Fields<'_>> {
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
