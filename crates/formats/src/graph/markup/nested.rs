//! Graphs in lists and dictionaries: node-link JSON, a list of pairs or of records, and a dictionary of neighbours.

use rustc_hash::FxHashSet;

use super::attributed::{Attributed, Domain};
use super::literal::{self, Value};
use super::scanner::Scanner;
use crate::allowance::Meter;
use crate::graph::builder::{Builder, Reversals};
use crate::graph::table::columns::Columns;
use crate::graph::table::{self, Separator, Table, edge_list};
use crate::words::whole_number;
use crate::{InputError, Source};

const UNKNOWN_SHAPE: &str = "this JSON is not node-link data, a list of edges or a dictionary of neighbours; write the graph \
    with: json.dump(networkx.node_link_data(G), file), or a data frame with: frame.to_csv(file)";

/// A scanner after any `edges =`.
fn start(source: &Source) -> Scanner<'_> {
    let mut ahead = Scanner::new(source);
    let is_assigned = ahead.word(|letter| !letter.is_alphanumeric() && letter != '_').is_some() && ahead.eat("=");
    if is_assigned { ahead } else { Scanner::new(source) }
}

/// Whether the file starts with a list or a dictionary that is no vertex. In `(0, 0) (0, 1)` and in `[a],[b]` it is one.
pub(in crate::graph) fn recognize(source: &Source) -> bool {
    let scanner = start(source);
    let callee = scanner.rest.trim_start_matches(|letter: char| letter.is_ascii_alphabetic() || letter == '.');
    let is_call = callee.len() < scanner.rest.len() && (callee.starts_with("([") || callee.starts_with("({"));
    if !is_call && !scanner.rest.starts_with(['[', '(', '{']) {
        return false;
    }
    let first_line = scanner.rest.lines().next().unwrap_or("").trim_end();
    let (mut depth, mut groups, mut has_bare_field) = (0, 0, false);
    for letter in first_line.split(" #").next().unwrap_or("").chars() {
        match letter {
            '[' | '(' | '{' => {
                (groups, depth) = (groups + usize::from(depth == 0 && (groups < 2 || letter != '{')), depth + 1)
            }
            ']' | ')' | '}' => depth -= 1,
            _ => has_bare_field |= depth == 0 && groups > 0 && letter.is_alphanumeric(),
        }
    }
    !has_bare_field && (groups != 2 || first_line.ends_with(','))
}

pub(in crate::graph) fn list(source: &Source) -> Result<Builder<'_>, InputError> {
    let (mut scanner, mut meter, mut values) = (start(source), source.meter(), Vec::new());
    while !scanner.rest.is_empty() {
        values.push(literal::parse(&mut scanner, &mut meter, 0)?);
        let _ = scanner.eat(",") || scanner.eat(";");
    }
    let reader = Reader { source, meter };
    match &values[..] {
        [only] if only.entries().is_some() => reader.dictionary(only),
        [only] => reader.edges(only.items().filter(|items| !items.iter().all(Value::is_atom)).unwrap_or(&values)),
        _ => reader.edges(&values),
    }
}

struct Reader<'a> {
    source: &'a Source,
    meter: Meter<'a>,
}

/// The keys of a dictionary that name the two ends of an edge.
fn end_keys(record: &Value) -> Option<[String; 2]> {
    let keys = Vec::from_iter(record.entries()?.iter().map(|(key, _)| key.text()));
    let columns = Columns::named_by(&Vec::from_iter(keys.iter().map(|key| &**key)))?;
    Some(columns.ends.map(|column| keys[column].to_string()))
}

/// Cytoscape wraps each node and edge in `{"data": ...}`.
fn unwrapped<'v, 'a>(item: &'v Value<'a>) -> &'v Value<'a> {
    item.get("data").filter(|data| data.entries().is_some()).unwrap_or(item)
}

fn set_all(graph: &mut Attributed, domain: Domain, item: &Value) -> Result<(), InputError> {
    let mut plain = item.entries().unwrap_or(&[]).iter().filter(|(_, value)| value.is_atom());
    plain.try_for_each(|(key, value)| graph.set(domain, &key.text(), &value.text()))
}

impl<'a> Reader<'a> {
    fn unknown(&self, value: &Value) -> InputError {
        self.source.error(UNKNOWN_SHAPE).at_line(value.line)
    }

    fn graph(&self) -> Attributed<'a> {
        Attributed::new(self.source, self.meter.clone())
    }

    /// Records, or rows that are read as those of any other table.
    fn edges(&self, items: &[Value<'a>]) -> Result<Builder<'a>, InputError> {
        if items.first().is_some_and(|item| item.entries().is_some()) {
            return self.node_link(None, items, false);
        }
        let mut table = Table::new(self.source, self.meter.clone(), Separator::Brackets);
        for item in items {
            let missing = || self.source.error("expected an edge in brackets, such as `(1, 2)`").at_line(item.line);
            table.push(item.line, item.items().ok_or_else(missing)?.iter().map(Value::text))?;
        }
        table::list(table)
    }

    fn dictionary(&self, top: &Value<'a>) -> Result<Builder<'a>, InputError> {
        let has_edges = |value: &&Value| ["edges", "links"].iter().any(|key| value.get(key).is_some());
        let inner = ["elements", "graph"].iter().filter_map(|key| top.get(key)).find(has_edges).unwrap_or(top);
        let list = |keys: [&str; 2]| keys.iter().find_map(|key| inner.get(key)?.items());
        let is_directed = [top, inner]
            .iter()
            .filter_map(|value| value.get("directed"))
            .any(|value| value.text().eq_ignore_ascii_case("true"));
        let entries = top.entries().unwrap_or(&[]);
        let is_weighted_pair =
            |(key, value): &(Value, Value)| key.items().is_some_and(|ends| ends.len() == 2) && value.is_atom();
        match list(["edges", "links"]) {
            Some(edges) => self.node_link(list(["nodes", "vertices"]), edges, is_directed),
            None if entries.iter().all(is_weighted_pair) => self.weighted_pairs(entries),
            None if end_keys(top).is_some_and(|[key, _]| top.get(&key).is_some_and(Value::is_atom)) => {
                self.edges(std::slice::from_ref(top))
            }
            None => self.neighbors(top),
        }
    }

    /// `{(a, b): 3}`.
    fn weighted_pairs(&self, entries: &[(Value<'a>, Value<'a>)]) -> Result<Builder<'a>, InputError> {
        let mut table = Table::new(self.source, self.meter.clone(), Separator::Brackets);
        for (ends, weight) in entries {
            table.push(ends.line, ends.items().into_iter().flatten().chain([weight]).map(Value::text))?;
        }
        edge_list::list(table)
    }

    /// Without a list of nodes, the edges name the vertices.
    fn node_link(
        &self,
        nodes: Option<&[Value]>,
        edges: &[Value],
        is_directed: bool,
    ) -> Result<Builder<'a>, InputError> {
        let mut graph = self.graph();
        graph.is_directed = is_directed;
        // D3 leaves the nodes without ids, and counts them from 0 or goes by their names.
        let is_position =
            |edge: &Value| unwrapped(edge).get("source").is_some_and(|end| whole_number(&end.text()).is_some());
        let id_keys: &[_] = if edges.iter().all(is_position) { &["id", "key"] } else { &["id", "key", "name"] };
        for (position, node) in nodes.unwrap_or(&[]).iter().map(unwrapped).enumerate() {
            let id = if node.entries().is_none() { Some(node) } else { id_keys.iter().find_map(|key| node.get(key)) };
            graph.declare(node.line, &id.map_or_else(|| position.to_string().into(), Value::text))?;
            set_all(&mut graph, Domain::Vertex, node)?;
        }
        let keys = edges.first().map(unwrapped).and_then(end_keys);
        for edge in edges.iter().map(unwrapped) {
            let (ends, value) = match (edge.items(), &keys) {
                (Some([u, v, rest @ ..]), _) if rest.len() <= 1 => ([u, v], rest.first()),
                (None, Some([u, v])) => {
                    (edge.get(u).zip(edge.get(v)).ok_or_else(|| self.unknown(edge))?.into(), Some(edge))
                }
                _ => return Err(self.unknown(edge)),
            };
            let ends = ends.map(Value::text);
            if nodes.is_none() {
                ends.iter().try_for_each(|end| graph.mention(edge.line, end).map(drop))?;
            }
            graph.join(edge.line, [&ends[0], &ends[1]])?;
            value.map_or(Ok(()), |value| set_value(&mut graph, value))?;
        }
        graph.list(&[])
    }

    /// `{a: [b, c]}`, `{a: {b: 3}}` or `{a: {b: {"weight": 3}}}`.
    fn neighbors(&self, top: &Value) -> Result<Builder<'a>, InputError> {
        let entries = top.entries().unwrap_or(&[]);
        let length = |(_, listed): &(Value, Value)| listed.items().map(<[Value]>::len);
        let could_be_columns = entries.len() > 1
            && entries.iter().all(|entry| length(entry) == length(&entries[0]))
            && (entries.len() <= 3 && length(&entries[0]) > Some(2) || top.get("source").is_some());
        let heads = FxHashSet::from_iter(entries.iter().map(|(head, _)| head.text()));
        let mut graph = self.graph();
        entries.iter().try_for_each(|(head, _)| graph.declare(head.line, &head.text()))?;
        for (head, listed) in entries {
            let neighbors = match (listed.items(), listed.entries()) {
                (Some(items), _) => Vec::from_iter(items.iter().map(|item| (item, None))),
                (_, Some(entries)) => Vec::from_iter(entries.iter().map(|(neighbor, value)| (neighbor, Some(value)))),
                _ => return Err(self.unknown(listed)),
            };
            for (neighbor, value) in neighbors {
                // A data frame is a dictionary too, of its columns or its rows. But it does not list its own keys.
                let is_vertex =
                    heads.contains(&neighbor.text()) || neighbor.is_atom() && value.is_none() && !could_be_columns;
                if !is_vertex || !neighbor.is_hashable() {
                    return Err(self.unknown(neighbor));
                }
                graph.mention(neighbor.line, &neighbor.text())?;
                graph.join(neighbor.line, [&head.text(), &neighbor.text()])?;
                value.map_or(Ok(()), |value| set_value(&mut graph, value))?;
            }
        }
        let mut builder = graph.list(&[])?;
        builder.reversals = Reversals::AreExpected;
        // A data frame of an adjacency matrix has an entry for every pair.
        if builder.edges.iter().any(|edge| edge.ends.0 == edge.ends.1 && edge.weight == Some(0.0)) {
            return Err(self.unknown(top));
        }
        Ok(builder)
    }
}

/// Gives the current edge a dictionary of attributes, or a weight.
fn set_value(graph: &mut Attributed, value: &Value) -> Result<(), InputError> {
    if value.is_atom() { graph.set(Domain::Edge, "weight", &value.text()) } else { set_all(graph, Domain::Edge, value) }
}
