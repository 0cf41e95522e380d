//! Solutions in the user's terms: a partial mapping from the first graph to the second, by name.
//!
//! The value is computed here from the graphs as they were given, with no padding and no numbering of labels.

use std::collections::HashMap;

use facetcut_formats::NamedGraph;
use facetcut_study::{Drawing, Panel};
use serde_json::{Map, Value, json};

use crate::given::Given;
use crate::pair::{Mapping, Pair};

/// A one-to-one mapping of some vertices of the first graph that keeps their labels.
pub(crate) struct Solution<'a> {
    given: &'a Given,
    images: Vec<Option<usize>>,
}

impl<'a> Solution<'a> {
    pub(crate) fn from_mapping(given: &'a Given, pair: &Pair, mapping: &Mapping) -> Self {
        let images = if pair.swapped { mapping.inverse().images } else { mapping.images.clone() };
        let real = images.into_iter().take(given.graphs[0].names().len());
        Self { given, images: real.map(|image| (image < given.graphs[1].names().len()).then_some(image)).collect() }
    }

    /// Reads and checks a solution. Its list of common edges is optional, but must be right.
    pub(crate) fn from_json(given: &'a Given, json: &Value) -> Result<Self, String> {
        let [sources, targets] = given
            .graphs
            .each_ref()
            .map(|graph| graph.names().iter().map(String::as_str).zip(0..).collect::<HashMap<_, usize>>());
        let labels = given.vertex_labels();
        let (mut images, mut taken) = (vec![None; sources.len()], vec![false; targets.len()]);
        for (name, image) in json["mapping"].as_object().ok_or("the solution has no object \"mapping\"")? {
            let image = image.as_str().ok_or_else(|| format!("the image of {name} is not a string"))?;
            let &i = sources.get(name.as_str()).ok_or_else(|| format!("the first graph has no vertex {name}"))?;
            let &k = targets.get(image).ok_or_else(|| format!("the second graph has no vertex {image}"))?;
            if std::mem::replace(&mut taken[k], true) {
                return Err(format!("two vertices go to {image}"));
            }
            if labels.is_some_and(|[first, second]| first[i] != second[k]) {
                return Err(format!("{name} goes to {image}, which has another label"));
            }
            images[i] = Some(k);
        }
        let solution = Self { given, images };
        if json.get("common_edges").is_some_and(|listed| *listed != solution.common_edges_json()) {
            return Err("\"common_edges\" does not list the edges that the mapping keeps".into());
        }
        Ok(solution)
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.images.iter().enumerate().filter_map(|(i, &image)| Some((i, image?)))
    }

    /// The numbers of each kept edge and of its image.
    pub(crate) fn common_edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let labels = self.given.edge_labels();
        self.given.graphs[0].graph().edges().iter().enumerate().filter_map(move |(e, &(i, j))| {
            let w = self.given.graphs[1].graph().edge_between(self.images[i]?, self.images[j]?)?;
            labels.is_none_or(|[first, second]| first[e] == second[w]).then_some((e, w))
        })
    }

    /// A mapping of the padded pair that extends this one.
    pub(crate) fn to_mapping(&self, pair: &Pair) -> Mapping {
        pair.complete(self.pairs().map(|(i, k)| if pair.swapped { (k, i) } else { (i, k) }))
    }

    pub(crate) fn to_json(&self) -> Value {
        let [first, second] = self.given.graphs.each_ref().map(NamedGraph::names);
        let mapping: Map<_, _> = self.pairs().map(|(i, k)| (first[i].clone(), second[k].as_str().into())).collect();
        json!({"mapping": mapping, "common_edges": self.common_edges_json()})
    }

    /// The kept edges, by their ends in the first graph.
    fn common_edges_json(&self) -> Value {
        let (edges, names) = (self.given.graphs[0].graph().edges(), self.given.graphs[0].names());
        self.common_edges().map(|(e, _)| json!([names[edges[e].0], names[edges[e].1]])).collect()
    }

    /// The two graphs with their common edges marked. A vertex of either shows the name that it has in the first.
    pub(crate) fn drawing(&self) -> Drawing {
        let panel = |title, graph: &NamedGraph| Panel::new(title, graph.graph().clone(), graph.names().to_vec());
        let (mut first, mut second) =
            (panel("First graph", &self.given.graphs[0]), panel("Second graph", &self.given.graphs[1]));
        first.texts = first.names.clone();
        second.texts = vec![String::new(); second.names.len()];
        for (i, k) in self.pairs() {
            second.texts[k] = first.names[i].clone();
        }
        (first.marked_edges, second.marked_edges) = self.common_edges().unzip();
        vec![first, second]
    }
}
