//! The TOML description of an instance. A key that the problem would ignore is refused.

use std::collections::BTreeMap;

use facetcut_formats::limits::{MAX_MAGNITUDE, MAX_VERTICES};
use facetcut_formats::{InputError, Source};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::Definition;
use super::data::{Data, EdgeData, Input, numbered};
use crate::{Network, Objective};

type Item = Spanned<Value>;
type List = Spanned<Vec<Item>>;
type ByVertex<T> = Option<BTreeMap<String, T>>;
type Read<T> = Result<T, InputError>;

/// The version of the layout, which a description need not state.
const SCHEMA: u32 = 1;

const OBJECTIVES: [(&str, Objective); 9] = [
    ("feasibility", Objective::Feasibility),
    ("P1", Objective::P1),
    ("P2", Objective::P2),
    ("P3", Objective::P3),
    ("P4", Objective::P4),
    ("P5", Objective::P5),
    ("P6", Objective::P6),
    ("P7", Objective::P7),
    ("penalties", Objective::Penalties),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    schema: Option<Spanned<u32>>,
    objective: Option<Spanned<String>>,
    directed: Option<bool>,
    injective: Option<bool>,
    induced: Option<bool>,
    forbidden: Option<List>,
    layers: Option<Vec<List>>,
    graph: Section,
    target: Option<Section>,
    allowed: ByVertex<List>,
    costs: ByVertex<List>,
    weights: ByVertex<Item>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Section {
    vertices: Item,
    #[serde(default)]
    edges: Vec<List>,
    #[serde(default)]
    edge: Vec<EdgeTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct EdgeTable {
    ends: List,
    weight: Option<Item>,
    reverse: Option<Item>,
    separation: Option<Item>,
    forbidden: Option<List>,
    penalties: Option<List>,
    costs: Option<Vec<List>>,
}

impl EdgeTable {
    fn keys(&self) -> impl Iterator<Item = &'static str> + use<> {
        given([
            ("reverse", self.reverse.is_some()),
            ("separation", self.separation.is_some()),
            ("forbidden", self.forbidden.is_some()),
            ("penalties", self.penalties.is_some()),
            ("edge.costs", self.costs.is_some()),
        ])
    }
}

fn given<const N: usize>(keys: [(&'static str, bool); N]) -> impl Iterator<Item = &'static str> {
    keys.into_iter().filter_map(|(key, is_given)| is_given.then_some(key))
}

pub(super) fn recognize(source: &Source) -> bool {
    source.extension().as_deref() == Some("toml") || source.lines().any(|(_, line)| line.trim().starts_with("[graph]"))
}

/// Reads a description. Its graphs are directed if it says so, or if `kind` is.
pub(super) fn read(definition: &Definition, source: &Source, kind: Network) -> Read<Data> {
    let file = File(source);
    let document: Document = toml::from_str(source.text()).map_err(|error| {
        file.error_at(
            error.span().map_or(0, |span| span.start),
            format!("in the TOML description: {}", error.message()),
        )
    })?;
    if let Some(schema) = document.schema.as_ref().filter(|schema| *schema.get_ref() != SCHEMA) {
        return Err(file.error(schema, format!("this version reads only schema {SCHEMA}")));
    }
    check_keys(definition, source, &document)?;

    let kind = if document.directed == Some(true) { Network::directed(0, []) } else { kind };
    let (graph, vertices) = file.network(&document.graph, &kind)?;
    let (target, labels) =
        document.target.as_ref().map(|target| file.network(target, &kind)).transpose()?.unwrap_or_default();
    if let Some(edge) = graph.edges().iter().find(|edge| edge.u == edge.v && !definition.keys.contains(&"objective")) {
        return Err(source.error(format!("the graph has a loop at `{}`", vertices.names[edge.u])));
    }
    let mut data = Data::of_graph(definition, graph, vertices.names.clone());

    let shared = file.forbidden(document.forbidden.as_ref(), None)?;
    for edge in &mut data.edge_data {
        edge.forbidden.clone_from(&shared);
    }
    for (edge, table) in data.edge_data[document.graph.edges.len()..].iter_mut().zip(&document.graph.edge) {
        *edge = file.edge_data(table, document.forbidden.as_ref(), &labels)?;
    }
    data.allowed = file.by_vertex(&document.allowed, &vertices, |list| {
        list.get_ref().iter().map(|item| file.vertex(item, &labels)).collect()
    })?;
    data.costs = file
        .by_vertex(&document.costs, &vertices, |list| file.numbers(list, labels.names.len(), "vertex of the target"))?;
    let weights = file.by_vertex(&document.weights, &vertices, |item| file.number(item))?;
    for (weight, stated) in data.vertex_weights.iter_mut().zip(weights) {
        *weight = stated.unwrap_or(*weight);
    }
    if let Some(layers) = &document.layers {
        data.layers = file.layers(layers, &vertices, &data.graph)?;
    }
    if let Some(name) = &document.objective {
        let known = OBJECTIVES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.get_ref()));
        data.objective =
            known.ok_or_else(|| file.error(name, "the objective is feasibility, P1 to P7, or penalties"))?.1;
    }
    let (is_injective, is_induced) = (document.injective == Some(true), document.induced.unwrap_or(data.is_induced));
    Ok(Data { target, label_names: labels.names, is_injective, is_induced, ..data })
}

fn check_keys(definition: &Definition, source: &Source, document: &Document) -> Read<()> {
    let (name, keys) = (definition.entry.name, definition.keys);
    let own = given([
        ("objective", document.objective.is_some()),
        ("directed", document.directed.is_some()),
        ("injective", document.injective.is_some()),
        ("induced", document.induced.is_some()),
        ("forbidden", document.forbidden.is_some()),
        ("layers", document.layers.is_some()),
        ("target", document.target.is_some()),
        ("allowed", document.allowed.is_some()),
        ("costs", document.costs.is_some()),
        ("weights", document.weights.is_some()),
    ]);
    let stated: Vec<_> = own.chain(document.graph.edge.iter().flat_map(EdgeTable::keys)).collect();
    let mut of_target = document.target.iter().flat_map(|target| &target.edge).flat_map(EdgeTable::keys);
    let needs_first = matches!(definition.input, Input::Description | Input::TwoGraphs);
    if let Some(key) = stated.iter().find(|key| !keys.contains(key)) {
        Err(source.error(format!("{name} has no use for the key `{key}`")))
    } else if let Some(key) = of_target.next() {
        Err(source.error(format!("an edge of the target has no use for the key `{key}`")))
    } else if needs_first && !stated.contains(&keys[0]) {
        Err(source.error(format!("{name} needs the key `{}`", keys[0])))
    } else {
        Ok(())
    }
}

#[derive(Default)]
struct Vertices {
    names: Vec<String>,
    numbers: FxHashMap<String, usize>,
}

fn name_of(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned).or(value.as_integer().map(|number| number.to_string()))
}

#[derive(Clone, Copy)]
struct File<'a>(&'a Source);

impl File<'_> {
    fn error_at(self, offset: usize, cause: impl Into<String>) -> InputError {
        self.0.error(cause).at_line(1 + self.0.text().bytes().take(offset).filter(|&byte| byte == b'\n').count())
    }

    fn error<T>(self, place: &Spanned<T>, cause: impl Into<String>) -> InputError {
        self.error_at(place.span().start, cause)
    }

    fn number(self, item: &Item) -> Read<f64> {
        let number = item.get_ref().as_float().or(item.get_ref().as_integer().map(|whole| whole as f64));
        let refusal = || self.error(item, format!("expected a number within the limit of {MAX_MAGNITUDE:e}"));
        number.filter(|number| number.abs() <= MAX_MAGNITUDE).ok_or_else(refusal)
    }

    fn numbers(self, list: &List, count: usize, each: &str) -> Read<Vec<f64>> {
        if list.get_ref().len() != count {
            return Err(self.error(list, format!("expected {count} numbers, one for each {each}")));
        }
        list.get_ref().iter().map(|item| self.number(item)).collect()
    }

    fn vertex(self, item: &Item, vertices: &Vertices) -> Read<usize> {
        let name =
            name_of(item.get_ref()).ok_or_else(|| self.error(item, "expected the name or number of a vertex"))?;
        vertices.numbers.get(&name).copied().ok_or_else(|| self.error(item, format!("there is no vertex {name:?}")))
    }

    /// Two vertices, and perhaps a number.
    fn pair(self, list: &List, vertices: &Vertices) -> Read<(usize, usize, Option<f64>)> {
        match &list.get_ref()[..] {
            [u, v, rest @ ..] if rest.len() <= 1 => {
                let number = rest.first().map(|item| self.number(item)).transpose()?;
                Ok((self.vertex(u, vertices)?, self.vertex(v, vertices)?, number))
            }
            _ => Err(self.error(list, "expected two vertices and at most one number")),
        }
    }

    fn network(self, section: &Section, kind: &Network) -> Read<(Network, Vertices)> {
        let names = match section.vertices.get_ref() {
            Value::Integer(count) => usize::try_from(*count).ok().filter(|&count| count <= MAX_VERTICES).map(numbered),
            Value::Array(items) => items.iter().map(name_of).collect(),
            _ => None,
        };
        let expected = format!("expected a list of distinct names, or a count up to the limit of {MAX_VERTICES}");
        let vertices = names.map(|names| Vertices { numbers: names.iter().cloned().zip(0..).collect(), names });
        let vertices = vertices.filter(|vertices| vertices.numbers.len() == vertices.names.len());
        let vertices = vertices.ok_or_else(|| self.error(&section.vertices, expected))?;

        let (mut edges, mut seen) = (Vec::new(), FxHashSet::default());
        let tables = section.edge.iter().map(|table| (&table.ends, table.weight.as_ref()));
        for (ends, weight) in section.edges.iter().map(|ends| (ends, None)).chain(tables) {
            let (u, v, third) = self.pair(ends, &vertices)?;
            if !seen.insert(if kind.is_directed() { (u, v) } else { (u.min(v), u.max(v)) }) {
                return Err(self.error(ends, "this edge is listed twice"));
            }
            edges.push((u, v, weight.map(|item| self.number(item)).transpose()?.or(third).unwrap_or(1.0)));
        }
        Ok((kind.alike(vertices.names.len(), edges), vertices))
    }

    /// Each forbidden cost with its penalty, which is 1 unless stated.
    fn forbidden(self, costs: Option<&List>, penalties: Option<&List>) -> Read<Vec<(f64, f64)>> {
        let costs: Vec<_> =
            costs.into_iter().flat_map(List::get_ref).map(|item| self.number(item)).collect::<Read<_>>()?;
        let penalties =
            penalties.map_or(Ok(vec![1.0; costs.len()]), |list| self.numbers(list, costs.len(), "forbidden cost"))?;
        Ok(costs.into_iter().zip(penalties).collect())
    }

    fn edge_data(self, table: &EdgeTable, shared: Option<&List>, labels: &Vertices) -> Read<EdgeData> {
        let optional = |item: &Option<Item>| item.as_ref().map(|item| self.number(item)).transpose();
        let cost = |list: &List| match self.pair(list, labels)? {
            (a, b, Some(cost)) => Ok(((a, b), cost)),
            _ => Err(self.error(list, "expected two vertices of the target and a cost")),
        };
        Ok(EdgeData {
            forbidden: self.forbidden(table.forbidden.as_ref().or(shared), table.penalties.as_ref())?,
            costs: table.costs.iter().flatten().map(cost).collect::<Read<_>>()?,
            separation: optional(&table.separation)?.unwrap_or(0.0),
            reverse: optional(&table.reverse)?,
        })
    }

    fn by_vertex<T, U: Clone>(
        self,
        table: &ByVertex<Spanned<T>>,
        vertices: &Vertices,
        read: impl Fn(&Spanned<T>) -> Read<U>,
    ) -> Read<Vec<Option<U>>> {
        let mut values = vec![None; vertices.names.len()];
        for (name, value) in table.iter().flatten() {
            let &u =
                vertices.numbers.get(name).ok_or_else(|| self.error(value, format!("there is no vertex {name:?}")))?;
            values[u] = Some(read(value)?);
        }
        Ok(values)
    }

    fn layers(self, lists: &[List], vertices: &Vertices, graph: &Network) -> Read<Vec<usize>> {
        let mut layers = vec![None; vertices.names.len()];
        for (layer, item) in
            lists.iter().enumerate().flat_map(|(layer, list)| list.get_ref().iter().map(move |item| (layer, item)))
        {
            if layers[self.vertex(item, vertices)?].replace(layer).is_some() {
                return Err(self.error(item, "this vertex is in a layer already"));
            }
        }
        let placed = |(layer, name): (Option<usize>, &String)| {
            layer.ok_or_else(|| self.0.error(format!("the vertex {name:?} is in no layer")))
        };
        let layers: Vec<_> = layers.into_iter().zip(&vertices.names).map(placed).collect::<Read<_>>()?;
        match graph.edges().iter().find(|edge| layers[edge.u].abs_diff(layers[edge.v]) != 1) {
            Some(edge) => {
                let (u, v) = (&vertices.names[edge.u], &vertices.names[edge.v]);
                Err(self.0.error(format!("the edge from {u:?} to {v:?} does not join consecutive layers")))
            }
            None => Ok(layers),
        }
    }
}
