//! How a mapping is written as a solution, read back, and drawn.

use facetcut_engine::Sense;
use facetcut_study::{Drawing, Panel};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::Case;
use crate::UNMAPPED;
use crate::run::Notation;
use crate::table::MAX_ASSIGNMENTS;

/// Larger numbers are no labels of any instance, and their sums would overflow.
const MAX_NUMBER: u64 = u32::MAX as u64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Under this key, a number for each vertex. Label 0 is written as the given number.
    Numbers(&'static str, usize),
    /// Under this key, a vertex of the target for each vertex. A problem that maximises may leave vertices out.
    Names(&'static str),
    /// `"tour"`: the vertex at each position.
    Tour,
    /// `"pairs"` of a vertex `u` and a label `a`: those for which the mapping has 0 at `u m + a`.
    Pairs,
    /// `"arcs"`: the edges, each from the end that the mapping names.
    Arcs,
    /// `"marks"`: the labels in a list.
    Marks,
}

pub(super) const LABELS: Shape = Shape::Numbers("labels", 1);
pub(super) const COLOR_NUMBERS: Shape = Shape::Numbers("colors", 1);
pub(super) const COLOR_NAMES: Shape = Shape::Names("colors");
pub(super) const MAPPING: Shape = Shape::Names("mapping");

struct Directory<'a>(FxHashMap<&'a str, usize>);

impl<'a> Directory<'a> {
    fn new(names: &'a [String]) -> Self {
        Self(names.iter().map(String::as_str).zip(0..).collect())
    }

    fn get(&self, name: &str) -> Result<usize, String> {
        self.0.get(name).copied().ok_or_else(|| format!("there is no vertex {name:?}"))
    }

    fn find(&self, item: &Value) -> Result<usize, String> {
        item.as_str().map_or_else(|| self.get(&item.to_string()), |name| self.get(name))
    }
}

fn list<'a>(solution: &'a Value, key: &str) -> Result<std::slice::Iter<'a, Value>, String> {
    Ok(solution[key].as_array().ok_or_else(|| format!("the solution has no list \"{key}\""))?.iter())
}

fn number(item: &Value, first: usize) -> Result<usize, String> {
    let label =
        item.as_u64().filter(|&number| number <= MAX_NUMBER).and_then(|number| (number as usize).checked_sub(first));
    label.ok_or_else(|| format!("{item} is no whole number from {first} to {MAX_NUMBER}"))
}

impl Notation for &Case {
    fn write(self, mapping: &[usize]) -> Value {
        let (data, names) = (&self.data, &self.data.names);
        let mapped = || mapping.iter().copied().enumerate().filter(|&(_, a)| a != UNMAPPED);
        let by_vertex =
            |image: &dyn Fn(usize) -> Value| mapped().map(|(u, a)| (names[u].clone(), image(a))).collect::<Map<_, _>>();
        match self.definition.shape {
            Shape::Numbers(key, first) => json!({key: by_vertex(&|a| (first + a).into())}),
            Shape::Names(key) => json!({key: by_vertex(&|a| data.label_names[a].as_str().into())}),
            Shape::Tour => json!({"tour": Vec::from_iter(mapped().map(|(_, v)| &names[v]))}),
            Shape::Pairs => {
                let pair = |(index, _): (usize, usize)| [&names[index / data.m()], &data.label_names[index % data.m()]];
                json!({"pairs": Vec::from_iter(mapped().map(pair))})
            }
            Shape::Arcs => {
                let edges = data.graph.edges();
                json!({"arcs": Vec::from_iter(mapped().map(|(e, tail)| [&names[tail], &names[edges[e].u + edges[e].v - tail]]))})
            }
            Shape::Marks => json!({"marks": mapping}),
        }
    }

    fn read(self, solution: &Value) -> Result<Vec<usize>, String> {
        let data = &self.data;
        let (vertices, labels) = (Directory::new(&data.names), Directory::new(&data.label_names));
        let by_vertex = |key: &str, image: &dyn Fn(&Value) -> Result<usize, String>| {
            let object = solution[key].as_object().ok_or_else(|| format!("the solution has no object \"{key}\""))?;
            object
                .iter()
                .map(|(name, item)| Ok((vertices.get(name)?, image(item)?)))
                .collect::<Result<Vec<_>, String>>()
        };
        let pairs = |key: &str, seconds: &Directory| {
            let pair = |item: &Value| Ok((vertices.find(&item[0])?, seconds.find(&item[1])?));
            list(solution, key)?.map(pair).collect::<Result<Vec<_>, String>>()
        };
        let (count, entries): (usize, Vec<(usize, usize)>) = match self.definition.shape {
            Shape::Numbers(key, first) => (data.n(), by_vertex(key, &|item| number(item, first))?),
            Shape::Names(key) => (data.n(), by_vertex(key, &|item| labels.find(item))?),
            Shape::Tour => (
                data.length,
                (0..)
                    .zip(list(solution, "tour")?)
                    .map(|(at, item)| Ok((at, vertices.find(item)?)))
                    .collect::<Result<_, String>>()?,
            ),
            Shape::Marks => (
                data.n(),
                (0..)
                    .zip(list(solution, "marks")?)
                    .map(|(at, item)| Ok((at, number(item, 0)?)))
                    .collect::<Result<_, String>>()?,
            ),
            Shape::Pairs => (
                data.n() * data.m(),
                pairs("pairs", &labels)?.into_iter().map(|(u, a)| (u * data.m() + a, 0)).collect(),
            ),
            Shape::Arcs => {
                let edges = data
                    .graph
                    .edges()
                    .iter()
                    .flat_map(|edge| [((edge.u, edge.v), edge.index), ((edge.v, edge.u), edge.index)]);
                let edges: FxHashMap<_, _> = edges.collect();
                let arc = |ends: (usize, usize)| Some((*edges.get(&ends)?, ends.0));
                let arcs: Option<_> = pairs("arcs", &vertices)?.into_iter().map(arc).collect();
                (data.graph.edges().len(), arcs.ok_or("an arc is no edge of the graph")?)
            }
        };
        let may_omit =
            self.definition.sense == Sense::Maximize && matches!(self.definition.shape, Shape::Names(_) | Shape::Pairs);
        if entries.len() != count && !may_omit {
            return Err(format!("the solution has {} entries, and needs {count}", entries.len()));
        }
        if count as f64 > MAX_ASSIGNMENTS {
            return Err(format!("the instance has {count} pairs of vertices, and the limit is {MAX_ASSIGNMENTS:.0}"));
        }
        let mut mapping = vec![UNMAPPED; count];
        let is_once =
            entries.into_iter().all(|(index, image)| std::mem::replace(&mut mapping[index], image) == UNMAPPED);
        if is_once { Ok(mapping) } else { Err("the solution repeats an entry".into()) }
    }
}

impl Case {
    pub(super) fn draw(&self, mapping: &[usize]) -> Option<Drawing> {
        let data = &self.data;
        let mut panel = Panel::new(&self.name, data.graph.simple(), data.names.clone());
        match self.definition.shape {
            _ if data.graph.edges().is_empty() => return None,
            Shape::Numbers(_, first) => panel.texts = mapping.iter().map(|a| (first + a).to_string()).collect(),
            Shape::Names(_) => {
                panel.texts = mapping.iter().map(|&a| data.label_names.get(a).cloned().unwrap_or_default()).collect()
            }
            Shape::Tour => {
                let steps = mapping.iter().zip(mapping.iter().cycle().skip(1));
                panel.marked_edges = steps.filter_map(|(&u, &v)| panel.graph.edge_between(u, v)).collect();
                panel.marked_vertices = mapping.to_vec();
            }
            Shape::Pairs | Shape::Arcs | Shape::Marks => return None,
        }
        Some(vec![panel])
    }
}
