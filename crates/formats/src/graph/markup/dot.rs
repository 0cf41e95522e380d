//! DOT, the language of Graphviz. A subgraph only groups its vertices, and a port is its vertex.

use std::borrow::Cow;

use super::attributed::{Attributed, Domain};
use super::scanner::Scanner;
use crate::graph::builder::Builder;
use crate::{InputError, Source};

type Pairs<'a> = Vec<(Cow<'a, str>, Cow<'a, str>)>;

/// What the statements `node [...]` and `edge [...]` have set in a scope.
#[derive(Clone, Default)]
struct Defaults<'a> {
    of_vertices: Pairs<'a>,
    of_edges: Pairs<'a>,
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    graph: Attributed<'a>,
}

fn is_name_letter(letter: char) -> bool {
    letter.is_alphanumeric() || "_.".contains(letter) || !letter.is_ascii()
}

fn keyword(scanner: &mut Scanner, word: &str) -> bool {
    let mut ahead = scanner.clone();
    let is_next = ahead.word(|letter| !is_name_letter(letter)).is_some_and(|next| next.eq_ignore_ascii_case(word));
    if is_next {
        *scanner = ahead;
    }
    is_next
}

/// A name, a number, a quoted text or a piece of HTML, if one comes next.
fn id<'a>(scanner: &mut Scanner<'a>) -> Result<Option<Cow<'a, str>>, InputError> {
    let rest = scanner.rest;
    if rest.starts_with('"') {
        let mut text = String::new();
        while scanner.rest.starts_with('"') {
            text += &scanner.quoted(true)?.replace("\\\"", "\"").replace("\\\n", "");
            if !scanner.eat("+") {
                break;
            }
        }
        return Ok(Some(Cow::Owned(text)));
    }
    let length = if rest.starts_with('<') {
        let mut depth = 0;
        let closes = |byte: u8| {
            depth += i64::from(byte == b'<') - i64::from(byte == b'>');
            depth == 0
        };
        rest.bytes().position(closes).ok_or_else(|| scanner.error("a `<` is not closed"))? + 1
    } else {
        let unsigned = rest.strip_prefix('-').filter(|number| number.starts_with(is_name_letter)).unwrap_or(rest);
        let mut after = unsigned.trim_start_matches(is_name_letter);
        // The exponent of `1e-05`, which igraph does not put in quotes.
        if unsigned.starts_with(|first: char| first.is_ascii_digit()) && rest[..rest.len() - after.len()].ends_with('e')
        {
            let digits = after.strip_prefix(['-', '+']).filter(|digits| digits.starts_with(char::is_numeric));
            after = digits.map_or(after, |digits| digits.trim_start_matches(char::is_numeric));
        }
        rest.len() - after.len()
    };
    Ok((length > 0).then(|| Cow::Borrowed(scanner.take(length))))
}

/// Steps into the graph's braces, and says whether it is directed.
fn open(scanner: &mut Scanner) -> Result<bool, InputError> {
    keyword(scanner, "strict");
    let is_directed = keyword(scanner, "digraph");
    if !is_directed && !keyword(scanner, "graph") {
        return Err(scanner.expected("`graph {` or `digraph {`"));
    }
    id(scanner)?;
    scanner.require("{").map(|()| is_directed)
}

/// A row `graph b {'weight': 2}` of NetworkX starts alike.
pub(in crate::graph) fn recognize(source: &Source) -> bool {
    let mut scanner = Scanner::new(source);
    open(&mut scanner).is_ok() && !scanner.rest.starts_with('\'') && (!scanner.eat("}") || scanner.rest.is_empty())
}

pub(in crate::graph) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let mut parser = Parser { scanner: Scanner::new(source), graph: Attributed::new(source, source.meter()) };
    parser.graph.is_directed = open(&mut parser.scanner)?;
    parser.statements(Defaults::default(), 0)?;
    parser.scanner.eat(";");
    if !parser.scanner.rest.is_empty() {
        return Err(parser.scanner.expected("the end of the file after one graph"));
    }
    parser.graph.default_weight_to_one();
    parser.graph.list(&["name"])
}

impl<'a> Parser<'a> {
    fn required_id(&mut self, what: &str) -> Result<Cow<'a, str>, InputError> {
        id(&mut self.scanner)?.ok_or_else(|| self.scanner.expected(what))
    }

    /// Reads up to the closing brace, and returns the vertices that a subgraph names.
    fn statements(&mut self, mut defaults: Defaults<'a>, depth: usize) -> Result<Vec<Cow<'a, str>>, InputError> {
        self.scanner.check_depth(depth)?;
        let mut named = Vec::new();
        while !self.scanner.eat("}") {
            if keyword(&mut self.scanner, "node") {
                override_with(&mut defaults.of_vertices, self.attributes()?);
            } else if keyword(&mut self.scanner, "edge") {
                override_with(&mut defaults.of_edges, self.attributes()?);
            } else if keyword(&mut self.scanner, "graph") {
                self.attributes()?;
            } else if !self.scanner.eat(";") && !self.assignment()? {
                let vertices = self.chain(&defaults, depth)?;
                named.extend(vertices.into_iter().flatten().filter(|_| depth > 0));
            }
        }
        Ok(named)
    }

    /// Steps over `name = value`, if that comes next.
    fn assignment(&mut self) -> Result<bool, InputError> {
        let mut ahead = self.scanner.clone();
        let is_next = id(&mut ahead)?.is_some() && ahead.eat("=");
        if is_next {
            self.scanner = ahead;
            self.required_id("a value")?;
        }
        Ok(is_next)
    }

    /// A vertex with its attributes, or `a -- b -- {c d}` with those of its edges. Returns the vertices of each operand.
    fn chain(&mut self, defaults: &Defaults<'a>, depth: usize) -> Result<Vec<Vec<Cow<'a, str>>>, InputError> {
        let line = self.scanner.line;
        let mut operands = vec![self.operand(defaults, depth)?];
        while self.scanner.eat("--") || self.scanner.eat("->") {
            operands.push(self.operand(defaults, depth)?);
        }
        let attributes = self.attributes()?;
        if let [vertices] = &operands[..] {
            for vertex in vertices {
                self.graph.mention(line, vertex)?;
                self.set(Domain::Vertex, &attributes)?;
            }
        }
        for pair in operands.windows(2) {
            for (u, v) in pair[0].iter().flat_map(|u| pair[1].iter().map(move |v| (u, v))) {
                self.graph.join(line, [u, v])?;
                self.set(Domain::Edge, &defaults.of_edges)?;
                self.set(Domain::Edge, &attributes)?;
            }
        }
        Ok(operands)
    }

    /// A subgraph, or vertices with commas between them.
    fn operand(&mut self, defaults: &Defaults<'a>, depth: usize) -> Result<Vec<Cow<'a, str>>, InputError> {
        let is_subgraph = keyword(&mut self.scanner, "subgraph");
        if is_subgraph {
            id(&mut self.scanner)?;
        }
        if is_subgraph || self.scanner.rest.starts_with('{') {
            self.scanner.require("{")?;
            let mut vertices = self.statements(defaults.clone(), depth + 1)?;
            vertices.sort();
            vertices.dedup();
            return Ok(vertices);
        }
        let mut vertices = Vec::new();
        loop {
            let (line, vertex) = (self.scanner.line, self.required_id("a vertex or `}`")?);
            while self.scanner.eat(":") {
                self.required_id("a port")?;
            }
            if self.graph.mention(line, &vertex)? {
                self.set(Domain::Vertex, &defaults.of_vertices)?;
            }
            vertices.push(vertex);
            if !self.scanner.eat(",") {
                return Ok(vertices);
            }
        }
    }

    fn attributes(&mut self) -> Result<Pairs<'a>, InputError> {
        let mut pairs = Vec::new();
        while self.scanner.eat("[") {
            while !self.scanner.eat("]") {
                let name = self.required_id("an attribute or `]`")?;
                if self.scanner.eat("=") {
                    pairs.push((name, self.required_id("a value")?));
                }
                let _ = self.scanner.eat(",") || self.scanner.eat(";");
            }
        }
        Ok(pairs)
    }

    fn set(&mut self, domain: Domain, pairs: &Pairs) -> Result<(), InputError> {
        // Graphviz writes this for a label that is only the vertex's name.
        const OWN_NAME: &str = "\\N";
        pairs
            .iter()
            .filter(|(_, value)| value != OWN_NAME)
            .try_for_each(|(name, value)| self.graph.set(domain, name, value))
    }
}

fn override_with<'a>(pairs: &mut Pairs<'a>, newer: Pairs<'a>) {
    pairs.retain(|(name, _)| newer.iter().all(|(other, _)| other != name));
    pairs.extend(newer);
}
