//! Pajek's networks: `*Vertices n` with a line for any vertex that has a name, then sections of edges.

use super::attributed::{Attributed, Domain};
use crate::diagnostic::quoted;
use crate::graph::builder::{Builder, check_size};
use crate::words::{self, finite_number, is_comment, whole_number};
use crate::{InputError, Source};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Preamble,
    Vertices,
    /// `u v [weight]`.
    Pairs,
    /// `u v v v`.
    Lists,
    /// The rows of an adjacency matrix, and the number of the next.
    Matrix(usize),
}

pub(in crate::graph) fn recognize(source: &Source) -> bool {
    let first = words::lines(source).next().map(|line| line.words[0].to_ascii_lowercase());
    first.is_some_and(|word| word == "*vertices" || word == "*network")
}

/// The words of a line, of which one in double quotes may hold spaces.
fn fields(text: &str) -> Vec<&str> {
    let mut fields = Vec::new();
    for (index, piece) in text.split('"').enumerate() {
        if index % 2 == 1 { fields.push(piece) } else { fields.extend(piece.split_whitespace()) }
    }
    fields
}

pub(in crate::graph) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let mut network = Network { source, graph: Attributed::new(source, source.meter()), order: None, line: 0 };
    let mut section = Section::Preamble;
    for (line, text) in source.lines().filter(|(_, text)| !is_comment(text.trim_start())) {
        network.line = line;
        match (&fields(text)[..], section) {
            ([], _) => {}
            ([keyword, rest @ ..], _) if keyword.starts_with('*') => match network.open(keyword, rest)? {
                Some(opened) => section = opened,
                None => break,
            },
            ([vertex, rest @ ..], Section::Vertices) => network.vertex(vertex, rest)?,
            ([u, v, rest @ ..], Section::Pairs) => network.edge(u, v, rest)?,
            ([u, neighbors @ ..], Section::Lists) => neighbors.iter().try_for_each(|v| network.edge(u, v, &[]))?,
            (entries, Section::Matrix(row)) if Some(entries.len()) == network.order => {
                for (column, &entry) in (1..).zip(entries).filter(|(_, entry)| finite_number(entry) != Some(0.0)) {
                    network.edge(&row.to_string(), &usize::to_string(&column), &[entry])?;
                }
                section = Section::Matrix(row + 1);
            }
            (_, Section::Preamble) => {
                return Err(network.error(format!("expected `*Vertices N`, found {}", quoted(text))));
            }
            (_, Section::Matrix(_)) => return Err(network.error("a row of the matrix needs an entry for each vertex")),
            _ => return Err(network.error(format!("expected the two ends of an edge, found {}", quoted(text)))),
        }
    }
    match (network.order, section) {
        (None, _) => return Err(source.error("a Pajek file needs a line `*Vertices N`")),
        (Some(n), Section::Matrix(row)) if row <= n => return Err(source.cut_short("its matrix lacks rows")),
        (_, Section::Vertices) => return Err(source.cut_short("it has no section of edges")),
        _ => network.graph.default_weight_to_one(),
    }
    network.graph.list(&["label"])
}

struct Network<'a> {
    source: &'a Source,
    graph: Attributed<'a>,
    order: Option<usize>,
    line: usize,
}

impl Network<'_> {
    fn error(&self, cause: impl Into<String>) -> InputError {
        self.source.error(cause).at_line(self.line)
    }

    /// The section that starts here; none where the network ends and data about it follow.
    fn open(&mut self, keyword: &str, rest: &[&str]) -> Result<Option<Section>, InputError> {
        let keyword = keyword.to_ascii_lowercase();
        Ok(Some(match (keyword.as_str(), self.order) {
            ("*network", None) => Section::Preamble,
            ("*vertices", None) => {
                let n = rest.first().and_then(|count| whole_number(count));
                let n = n.ok_or_else(|| self.error("expected a number of vertices after `*Vertices`"))?;
                check_size(n, 0).map_err(|cause| self.error(cause))?;
                for number in (1..=n).map(|v| v.to_string()) {
                    self.graph.declare(self.line, &number)?;
                    self.graph.set(Domain::Vertex, "label", &number)?;
                }
                self.order = Some(n);
                Section::Vertices
            }
            ("*network" | "*vertices", Some(_)) => {
                return Err(self.error("a second graph starts here, and one is needed"));
            }
            ("*edges" | "*arcs", Some(_)) => Section::Pairs,
            ("*edgeslist" | "*arcslist", Some(_)) => Section::Lists,
            ("*matrix", Some(_)) => Section::Matrix(1),
            ("*partition" | "*vector" | "*permutation" | "*cluster", Some(_)) => return Ok(None),
            _ => {
                return Err(
                    self.error(format!("the section {} is unknown, or comes before `*Vertices`", quoted(&keyword)))
                );
            }
        }))
    }

    fn id(&self, word: &str) -> Result<String, InputError> {
        let n = self.order.unwrap_or(0);
        let number = whole_number(word).filter(|number| (1..=n).contains(number));
        number
            .map(|number| number.to_string())
            .ok_or_else(|| self.error(format!("{} is no vertex from 1 to {n}", quoted(word))))
    }

    /// `number name`, then any coordinates, a shape, and pairs of an attribute and its value.
    fn vertex(&mut self, number: &str, rest: &[&str]) -> Result<(), InputError> {
        self.graph.mention(self.line, &self.id(number)?)?;
        let Some((name, rest)) = rest.split_first() else { return Ok(()) };
        self.graph.set(Domain::Vertex, "label", name)?;
        let rest = &rest[rest.iter().take_while(|word| finite_number(word).is_some()).count()..];
        self.set_pairs(Domain::Vertex, &rest[rest.len() % 2..])
    }

    fn edge(&mut self, u: &str, v: &str, mut rest: &[&str]) -> Result<(), InputError> {
        self.graph.join(self.line, [&self.id(u)?, &self.id(v)?])?;
        if rest.len() % 2 == 1 {
            self.graph.set(Domain::Edge, "weight", rest[0])?;
            rest = &rest[1..];
        }
        self.set_pairs(Domain::Edge, rest)
    }

    fn set_pairs(&mut self, domain: Domain, words: &[&str]) -> Result<(), InputError> {
        for &[name, value] in words.as_chunks().0 {
            match name {
                "l" => self.graph.set(domain, "label", value)?,
                // The width of a line.
                "w" => {}
                _ => self.graph.set(domain, name, value)?,
            }
        }
        Ok(())
    }
}
