//! GML: pairs of a key and a value, where a value is a number, a quoted text or more pairs in square brackets.

use std::borrow::Cow;

use quick_xml::escape::unescape;

use super::attributed::{Attributed, Domain};
use super::scanner::Scanner;
use crate::graph::builder::Builder;
use crate::{InputError, Source};

/// This many pairs, such as `Creator` and `Version`, may stand before the graph in a file that is known by its content.
const MAX_PREAMBLE: usize = 10;

enum Value<'a> {
    Text(Cow<'a, str>),
    /// The scanner has stepped inside it.
    List,
}

fn pair<'a>(scanner: &mut Scanner<'a>) -> Result<(&'a str, Value<'a>), InputError> {
    let is_mark = |letter| "[]\"".contains(letter);
    let key = scanner.word(is_mark).ok_or_else(|| scanner.expected("a key or `]`"))?;
    if scanner.eat("[") {
        return Ok((key, Value::List));
    }
    let text = if scanner.rest.starts_with('"') {
        scanner.quoted(false)?
    } else {
        scanner.word(is_mark).ok_or_else(|| scanner.expected("a value"))?
    };
    Ok((key, Value::Text(unescape(text).unwrap_or(Cow::Borrowed(text)))))
}

/// The rest of an open list, without the lists in it.
fn plain_pairs<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<(&'a str, Cow<'a, str>)>, InputError> {
    let (mut pairs, mut depth) = (Vec::new(), 1);
    while depth > 0 {
        if scanner.eat("]") {
            depth -= 1;
            continue;
        }
        match pair(scanner)? {
            (_, Value::List) => depth += 1,
            (key, Value::Text(text)) if depth == 1 => pairs.push((key, text)),
            _ => {}
        }
    }
    Ok(pairs)
}

pub(in crate::graph) fn recognize(source: &Source) -> bool {
    let mut scanner = Scanner::new(source);
    let mut pairs = std::iter::from_fn(|| pair(&mut scanner).ok()).take(MAX_PREAMBLE);
    pairs.find(|(_, value)| matches!(value, Value::List)).is_some_and(|(key, _)| key.eq_ignore_ascii_case("graph"))
}

pub(in crate::graph) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let (mut scanner, mut graph) = (Scanner::new(source), None);
    while !scanner.rest.is_empty() {
        let line = scanner.line;
        match pair(&mut scanner)? {
            (key, Value::List) if !key.eq_ignore_ascii_case("graph") => drop(plain_pairs(&mut scanner)?),
            (_, Value::List) if graph.is_some() => {
                return Err(source.error("a second graph starts here, and one is needed").at_line(line));
            }
            (_, Value::List) => graph = Some(read_graph(source, &mut scanner)?),
            _ => {}
        }
    }
    graph.ok_or_else(|| source.error("a GML file needs a list `graph [ ... ]`"))?.list(&["label", "name"])
}

fn read_graph<'a>(source: &'a Source, scanner: &mut Scanner<'a>) -> Result<Attributed<'a>, InputError> {
    let mut graph = Attributed::new(source, source.meter());
    while !scanner.eat("]") {
        let line = scanner.line;
        let (key, value) = pair(scanner)?;
        if let Value::Text(text) = value {
            graph.is_directed |= key.eq_ignore_ascii_case("directed") && text == "1";
            continue;
        }
        let pairs = plain_pairs(scanner)?;
        let required = |wanted: &str| {
            let found = pairs.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted));
            found
                .map(|(_, value)| &**value)
                .ok_or_else(|| source.error(format!("this {key} has no `{wanted}`")).at_line(line))
        };
        let domain = match key.to_ascii_lowercase().as_str() {
            "node" => graph.declare(line, required("id")?).map(|()| Domain::Vertex)?,
            "edge" => graph.join(line, [required("source")?, required("target")?]).map(|()| Domain::Edge)?,
            _ => continue,
        };
        let mut attributes = pairs.iter().filter(|(key, _)| !["id", "source", "target"].contains(key));
        attributes.try_for_each(|(key, value)| graph.set(domain, key, value))?;
    }
    Ok(graph)
}
