//! Vertices and edges with named attributes, and which of those are labels and weights.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elements;
use crate::allowance::Meter;
use crate::diagnostic::quoted;
use crate::graph::builder::{Builder, ListedEdge, check_size, weight_in};
use crate::graph::table::columns::words_of;
use crate::words::finite_number;
use crate::{InputError, Source, Warning};

/// The attributes that count as labels, the preferred first. Drawing programs put a display name under `label`, so what
/// names a kind of atom or bond goes before it. Names are compared in lower case and without punctuation.
const VERTEX_LABELS: [&str; 7] = ["element", "symbol", "atom", "atomicnum", "atomicnumber", "label", "type"];
const EDGE_LABELS: [&str; 6] = ["bond", "bondtype", "bondorder", "order", "label", "type"];
const WEIGHT: &str = "weight";

/// An attribute with one of these words in its name may have been meant as the label, or as the weight.
const LABEL_WORDS: [&str; 16] = [
    "label", "labels", "type", "kind", "class", "category", "color", "colour", "element", "elem", "symbol", "atom",
    "atomic", "species", "bond", "order",
];
const WEIGHT_WORDS: [&str; 10] = ["weight", "weights", "w", "wt", "cost", "length", "len", "distance", "dist", "value"];

/// This many unused attributes of a domain are looked into.
const MAX_SUSPECTS: usize = 8;

/// What a vertex, an edge or a value takes here, besides its text.
const ENTRY_BYTES: usize = 160;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Domain {
    Vertex,
    Edge,
}

/// One attribute of the vertices or of the edges.
struct Attribute {
    /// As the file has it.
    name: String,
    default: String,
    /// The items with their values. Of two for one item, the later counts.
    stated: Vec<(usize, String)>,
}

/// The vertices or the edges, with their attributes.
#[derive(Default)]
struct Items {
    lines: Vec<usize>,
    attributes: Vec<Attribute>,
    by_plain_name: FxHashMap<String, usize>,
    /// The item that values go to.
    current: usize,
}

impl Items {
    fn push(&mut self, line: usize) {
        self.current = self.lines.len();
        self.lines.push(line);
    }

    fn attribute(&mut self, name: &str) -> &mut Attribute {
        let index = *self.by_plain_name.entry(words_of(name).concat()).or_insert(self.attributes.len());
        if index == self.attributes.len() {
            self.attributes.push(Attribute { name: name.to_owned(), default: String::new(), stated: Vec::new() });
        }
        &mut self.attributes[index]
    }

    fn find(&self, plain_name: &str) -> Option<usize> {
        self.by_plain_name.get(plain_name).copied()
    }

    /// Each item's value, which is empty if it has none.
    fn values(&self, attribute: Option<usize>) -> Vec<&str> {
        let Some(attribute) = attribute.map(|index| &self.attributes[index]) else { return vec![""; self.lines.len()] };
        let mut values = vec![attribute.default.as_str(); self.lines.len()];
        attribute.stated.iter().for_each(|(item, value)| values[*item] = value);
        values
    }

    /// A warning about the attributes that look like labels or weights, and say something that the used ones do not.
    fn unused(&self, source: &Source, what: &str, used: Used) -> Vec<Warning> {
        let has_word = |index: usize, words: &[&str]| {
            words_of(&self.attributes[index].name).iter().any(|word| words.contains(&word.as_str()))
        };
        let spare =
            (0..self.attributes.len()).filter(|index| ![used.name, used.label, used.weight].contains(&Some(*index)));
        let suspects = spare.filter(|&index| has_word(index, &LABEL_WORDS) || has_word(index, &WEIGHT_WORDS));
        let mut warnings = Vec::new();
        for index in suspects.take(MAX_SUSPECTS) {
            let values = self.values(Some(index));
            let is_weight = has_word(index, &WEIGHT_WORDS) && values.iter().any(|value| finite_number(value).is_some());
            let (role, rival) = match (is_weight, has_word(index, &LABEL_WORDS)) {
                (true, _) if values != self.values(used.weight) => ("weight", used.weight),
                (false, true) if used.label.is_none() || !follows(&values, &self.values(used.label)) => {
                    ("label", used.label)
                }
                _ => continue,
            };
            let reason = match rival {
                Some(rival) => format!("{} is", quoted(&self.attributes[rival].name)),
                None => format!("name it `{role}` if it is one"),
            };
            let name = quoted(&self.attributes[index].name);
            warnings.push(source.warning(format!("the {what} attribute {name} is not used as a {role}; {reason}")));
        }
        warnings
    }
}

/// Whether items with the same label always have the same value.
fn follows(values: &[&str], labels: &[&str]) -> bool {
    let mut value_of = FxHashMap::default();
    values.iter().zip(labels).all(|(value, label)| *value_of.entry(label).or_insert(value) == value)
}

/// The attributes that have a meaning.
#[derive(Clone, Copy)]
struct Used {
    name: Option<usize>,
    label: Option<usize>,
    weight: Option<usize>,
}

impl Used {
    fn of(items: &Items, name: Option<usize>, labels: &[&str]) -> Self {
        let label = labels.iter().filter_map(|label| items.find(label)).find(|&index| Some(index) != name);
        Self { name, label, weight: items.find(WEIGHT) }
    }
}

/// A graph as a file states it. An edge may name a vertex that is declared further down.
pub(super) struct Attributed<'a> {
    source: &'a Source,
    meter: Meter<'a>,
    pub(super) is_directed: bool,
    /// Each id that was named, and its vertex once that is declared.
    ids: Vec<(String, Option<usize>)>,
    id_numbers: FxHashMap<String, usize>,
    /// Each vertex's id and each edge's two, as positions in `ids`.
    vertex_ids: Vec<usize>,
    edge_ids: Vec<[usize; 2]>,
    vertices: Items,
    edges: Items,
}

impl<'a> Attributed<'a> {
    pub(super) fn new(source: &'a Source, meter: Meter<'a>) -> Self {
        Self {
            source,
            meter,
            is_directed: false,
            ids: Vec::new(),
            id_numbers: FxHashMap::default(),
            vertex_ids: Vec::new(),
            edge_ids: Vec::new(),
            vertices: Items::default(),
            edges: Items::default(),
        }
    }

    fn id_number(&mut self, id: &str) -> Result<usize, InputError> {
        if let Some(&number) = self.id_numbers.get(id) {
            return Ok(number);
        }
        self.meter.take(2 * (ENTRY_BYTES + id.len()))?;
        self.id_numbers.insert(id.to_owned(), self.ids.len());
        self.ids.push((id.to_owned(), None));
        Ok(self.ids.len() - 1)
    }

    /// Makes the vertex the current one, and says whether it is new.
    pub(super) fn mention(&mut self, line: usize, id: &str) -> Result<bool, InputError> {
        let number = self.id_number(id)?;
        if let Some(vertex) = self.ids[number].1 {
            self.vertices.current = vertex;
            return Ok(false);
        }
        self.ids[number].1 = Some(self.vertex_ids.len());
        self.vertex_ids.push(number);
        self.vertices.push(line);
        Ok(true)
    }

    /// Adds a vertex, which becomes the current one.
    pub(super) fn declare(&mut self, line: usize, id: &str) -> Result<(), InputError> {
        if self.mention(line, id)? {
            return Ok(());
        }
        Err(self.source.error(format!("the node {} is declared twice", quoted(id))).at_line(line))
    }

    /// Adds an edge, which becomes the current one.
    pub(super) fn join(&mut self, line: usize, [u, v]: [&str; 2]) -> Result<(), InputError> {
        check_size(0, self.edge_ids.len() + 1).map_err(|cause| self.source.error(cause).at_line(line))?;
        self.meter.take(ENTRY_BYTES)?;
        let ends = [self.id_number(u)?, self.id_number(v)?];
        self.edge_ids.push(ends);
        self.edges.push(line);
        Ok(())
    }

    fn items(&mut self, domain: Domain) -> &mut Items {
        match domain {
            Domain::Vertex => &mut self.vertices,
            Domain::Edge => &mut self.edges,
        }
    }

    /// Gives the current vertex or edge a value. An empty value is none.
    pub(super) fn set(&mut self, domain: Domain, name: &str, value: &str) -> Result<(), InputError> {
        if !value.trim().is_empty() {
            self.meter.take(ENTRY_BYTES + value.len())?;
            let items = self.items(domain);
            let item = items.current;
            debug_assert!(item < items.lines.len(), "a value belongs to a vertex or an edge");
            items.attribute(name).stated.push((item, value.trim().to_owned()));
        }
        Ok(())
    }

    pub(super) fn set_default(&mut self, domain: Domain, name: &str, value: &str) {
        if !value.is_empty() {
            value.clone_into(&mut self.items(domain).attribute(name).default);
        }
    }

    /// Where some edge has a weight, the others weigh 1.
    pub(super) fn default_weight_to_one(&mut self) {
        if self.edges.find(WEIGHT).is_some_and(|index| self.edges.attributes[index].default.is_empty()) {
            self.set_default(Domain::Edge, WEIGHT, "1");
        }
    }

    /// The vertices are named by the first of the attributes `names` that tells them all apart, or else by their ids.
    pub(super) fn list(self, names: &[&str]) -> Result<Builder<'a>, InputError> {
        let Self { source, vertices, edges, ids, .. } = &self;
        let mut builder = Builder::new(source, self.meter.clone());
        builder.is_directed = self.is_directed;
        let tells_apart = |&index: &usize| {
            let mut seen = FxHashSet::from_iter([""]);
            vertices.values(Some(index)).into_iter().all(|value| seen.insert(value))
        };
        let name = names.iter().filter_map(|name| vertices.find(name)).find(tells_apart);

        let used = Used::of(vertices, name, &VERTEX_LABELS);
        let is_atomic_number = used
            .label
            .is_some_and(|index| words_of(&vertices.attributes[index].name).concat().starts_with("atomicnum"));
        let [names, labels, weights] = [used.name, used.label, used.weight].map(|index| vertices.values(index));
        for (v, &line) in vertices.lines.iter().enumerate() {
            builder.add_vertex(if name.is_some() { names[v] } else { &ids[self.vertex_ids[v]].0 })?;
            let symbol = is_atomic_number.then(|| elements::symbol(labels[v])).flatten();
            builder.label_vertex(line, v, symbol.unwrap_or(labels[v]))?;
            if !weights[v].is_empty() {
                builder.weigh_vertex(line, v, weights[v]);
            }
        }
        builder.warnings.extend(vertices.unused(source, "vertex", used));

        let used = Used::of(edges, None, &EDGE_LABELS);
        let [labels, weights] = [used.label, used.weight].map(|index| edges.values(index));
        for (edge, &line) in edges.lines.iter().enumerate() {
            let [u, v] = self.edge_ids[edge].map(|number| {
                let (id, vertex) = &ids[number];
                vertex.ok_or_else(|| source.error(format!("no node has the id {}", quoted(id))).at_line(line))
            });
            builder.push(ListedEdge { line, ends: (u?, v?), weight: weight_in(weights[edge]) })?;
            builder.label_last_edge(labels[edge])?;
        }
        builder.warnings.extend(edges.unused(source, "edge", used));
        Ok(builder)
    }
}
