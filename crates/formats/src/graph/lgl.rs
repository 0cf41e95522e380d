//! The lists of the Large Graph Layout: a line `# VERTEX`, then a line for each neighbour, with or without a weight.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{Builder, ListedEdge, weight_in};
use crate::diagnostic::quoted;
use crate::words::{SAMPLED_LINES, finite_number};
use crate::{InputError, Source};

enum Entry<'a> {
    Head(&'a str),
    Neighbor(&'a str, Option<&'a str>),
    Other(&'a str),
}

fn entries(source: &Source) -> impl Iterator<Item = (usize, Entry<'_>)> {
    source.lines().filter_map(|(line, text)| {
        let mut words = text.split_whitespace();
        let entry = match (words.next()?, words.next(), words.next()) {
            ("#", Some(head), None) => Entry::Head(head),
            (name, weight, None)
                if !name.starts_with('#') && weight.is_none_or(|text| finite_number(text).is_some()) =>
            {
                Entry::Neighbor(name, weight)
            }
            _ => Entry::Other(text),
        };
        Some((line, entry))
    })
}

/// With weights such a file is also an edge list with comments. But those would not name the vertices of other groups.
pub(super) fn recognize(source: &Source) -> bool {
    let (mut heads, mut neighbors, mut head, mut has_weights) = (FxHashSet::default(), Vec::new(), None, false);
    for (_, entry) in entries(source).take(100 * SAMPLED_LINES) {
        match entry {
            Entry::Head(name) if heads.insert(name) => head = Some(name),
            Entry::Neighbor(name, weight) if head.is_some_and(|head| head != name) => {
                neighbors.push(name);
                has_weights |= weight.is_some();
            }
            _ => return false,
        }
    }
    let is_plain_name = |name: &&str| !name.contains([',', ';', '|', '-', ':', '(', '[', '{']);
    let heads_recur = neighbors.iter().any(|name| heads.contains(name));
    heads_recur && (heads.len() > 1 || !has_weights)
        || !has_weights && !neighbors.is_empty() && neighbors.iter().all(is_plain_name)
}

pub(super) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let (mut builder, mut numbers, mut head) = (Builder::new(source, source.meter()), FxHashMap::default(), None);
    for (line, entry) in entries(source) {
        let mut vertex = |name| match numbers.get(name) {
            Some(&number) => Ok(number),
            None => builder.add_vertex(name).map(|number| *numbers.entry(name).or_insert(number)),
        };
        match (entry, head) {
            (Entry::Head(name), _) => head = Some(vertex(name)?),
            (Entry::Neighbor(name, weight), Some(head)) => {
                let ends = (head, vertex(name)?);
                builder.push(ListedEdge { line, ends, weight: weight.and_then(weight_in) })?;
            }
            (Entry::Neighbor(text, _) | Entry::Other(text), _) => {
                let cause =
                    format!("expected LGL's `# VERTEX`, or `NEIGHBOUR [WEIGHT]` below one, found {}", quoted(text));
                return Err(source.error(cause).at_line(line));
            }
        }
    }
    Ok(builder)
}
