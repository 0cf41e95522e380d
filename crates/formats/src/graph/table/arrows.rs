//! Edges as people type them: `a -> b`, `a -- b`, `a - b` and `1-2`, also in chains and several to a line.

use std::borrow::Cow;
use std::ops::Range;

use super::fields::{self, Fields};
use crate::words::{finite_number, whole_number};

/// Longer arrows come before those that they start with.
const ARROWS: [&str; 10] = ["<-->", "<->", "<=>", "-->", "->", "=>", "---", "--", "→", "↔"];

/// A dash joins two vertices only with space around it, or where a row is a single word.
const DASHES: [char; 3] = ['-', '–', '—'];

/// Where the arrows and the dashes that stand alone are, outside quotes and braces.
fn arrows_in(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut is_quoted, mut depth) = (Vec::<Range<usize>>::new(), false, 0);
    for (at, letter) in text.char_indices() {
        is_quoted ^= letter == '"';
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        if is_quoted || depth > 0 || at == 0 || found.last().is_some_and(|last| at < last.end) {
            continue;
        }
        let after = at + letter.len_utf8();
        if let Some(arrow) = ARROWS.iter().find(|arrow| text[at..].starts_with(**arrow)) {
            found.push(at..at + arrow.len());
        } else if DASHES.contains(&letter)
            && text[..at].ends_with([' ', '\t'])
            && text[after..].starts_with([' ', '\t'])
        {
            found.push(at..after);
        }
    }
    found
}

/// The two sides of `a-b`.
fn hyphenated(word: &str) -> Option<(&str, &str)> {
    let is_name = |side: &str| !side.is_empty() && side.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    word.split_once(DASHES).filter(|&(left, right)| is_name(left) && is_name(right))
}

fn pieces(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split([',', ';', ' ', '\t']).filter(|piece| !piece.is_empty())
}

/// Whether the rows are written with arrows. Names in a file that `delimiter` cuts may hold dashes too.
pub(super) fn fit(sample: &[&str], delimiter: Option<char>) -> bool {
    let is_numbered_edge = |word| hyphenated(word).is_some_and(|(u, v)| whole_number(u).and(whole_number(v)).is_some());
    let is_hyphenated = match sample {
        [] => return false,
        [line] if pieces(line).count() > 2 => pieces(line).all(is_numbered_edge),
        _ => sample.iter().all(|text| hyphenated(text.trim()).is_some()),
    };
    let is_edge = |text: &str| {
        let Some(arrow) = arrows_in(text).into_iter().next() else { return false };
        let (before, after) = (text[..arrow.start].trim_end_matches([',', ';']).trim(), text[arrow.end..].trim());
        let is_dash = text[arrow].chars().all(|letter| DASHES.contains(&letter));
        let next_field = delimiter.and_then(|delimiter| after.trim_start_matches(delimiter).split_once(delimiter));
        let is_in_a_name = delimiter.is_some_and(|delimiter| before.contains(delimiter))
            || is_dash && sample.len() > 1 && next_field.is_some_and(|(_, next)| !is_value(next));
        !after.is_empty() && !is_in_a_name
    };
    let is_delimited = |text: &str| delimiter.is_some_and(|delimiter| fields::cut_at(text, delimiter).is_some());
    let (edges, others): (Vec<&str>, Vec<&str>) = sample.iter().partition(|text| is_edge(text));
    is_hyphenated || edges.len() > others.len() && !others.into_iter().any(is_delimited)
}

fn is_value(text: &str) -> bool {
    pieces(text).all(|piece| finite_number(piece).is_some())
}

/// A number at the end of the text, and what stands before it.
fn before_number(text: &str) -> Option<(&str, &str)> {
    text.trim().rsplit_once([' ', '\t']).filter(|(name, last)| finite_number(last).is_some() && !name.trim().is_empty())
}

/// Whether the `3` of `a -> b 3` is a value. It is part of a name if names end so on the left too, as in `Gate 1 -> Gate 3`.
pub(super) fn end_in_values(sample: &[&str]) -> bool {
    !sample
        .iter()
        .any(|text| arrows_in(text).first().is_some_and(|arrow| before_number(&text[..arrow.start]).is_some()))
}

/// The rows that one line states.
pub(super) fn rows(text: &str, splits_values: bool) -> Vec<Fields<'_>> {
    let text = text.split(" # ").next().unwrap_or(text).trim().trim_end_matches([';', ',']);
    let arrows = arrows_in(text);
    if arrows.is_empty() {
        let pair = |word| hyphenated(word).map(|(u, v)| Fields::from_iter([Cow::Borrowed(u), Cow::Borrowed(v)]));
        let pairs: Option<Vec<_>> = pieces(text).map(pair).collect();
        return pairs.unwrap_or_else(|| vec![Fields::from_iter([name(text)])]);
    }
    if arrows.len() > 1 {
        for separators in [&[',', ';'][..], &[' ', '\t']] {
            let parts = text.split(separators).filter(|part| !part.trim().is_empty());
            if parts.clone().nth(1).is_some() && parts.clone().all(|part| !arrows_in(part.trim()).is_empty()) {
                return parts.flat_map(|part| rows(part, splits_values)).collect();
            }
        }
    }

    let (mut rows, mut start) = (Vec::new(), 0);
    for (index, arrow) in arrows.iter().enumerate() {
        let mut row = Fields::from_iter([name(&text[start..arrow.start])]);
        match arrows.get(index + 1) {
            Some(next) => row.push(name(&text[arrow.end..next.start])),
            None => row.extend(last_side(&text[arrow.end..], splits_values)),
        }
        rows.push(row);
        start = arrow.end;
    }
    rows
}

fn name(text: &str) -> Cow<'_, str> {
    fields::unquoted(Cow::Borrowed(text.trim_matches([' ', '\t', ',', ';'])))
}

/// What follows the last arrow: `b`, `b 3`, `b: 3`, `b (3)`, `b [weight=3]` or `b, c, d`.
fn last_side(text: &str, splits_values: bool) -> Fields<'_> {
    let text = text.trim().trim_start_matches([',', ';']);
    let in_brackets = || {
        let (vertex, inside) = text.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
        let value = inside.split_once('=').filter(|(key, _)| ["weight", "label"].contains(&key.trim()));
        let value = value.map(|(_, value)| value).or(finite_number(inside).map(|_| inside))?;
        (vertex.ends_with(' ') && splits_values).then_some((vertex, value))
    };
    let after_colon = || text.split_once(": ").filter(|(vertex, _)| !vertex.contains(['"', '{']));
    if let Some((vertex, value)) = in_brackets().or_else(after_colon) {
        return Fields::from_iter([name(vertex), name(value)]);
    }
    let listed = [',', ';', '\t'].into_iter().find_map(|delimiter| fields::cut_at(text, delimiter));
    let numbers = || pieces(text).map(Cow::Borrowed).collect();
    match (listed, before_number(text).filter(|_| splits_values)) {
        (Some(fields), _) => fields.into_iter().map(fields::unquoted).collect(),
        (None, Some(_)) if is_value(text) => numbers(),
        (None, Some((vertex, value))) => Fields::from_iter([name(vertex), name(value)]),
        (None, None) => Fields::from_iter([name(text)]),
    }
}
