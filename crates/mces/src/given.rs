//! The two graphs as the user gave them, and which of their labels and weights count.

use std::collections::BTreeMap;

use facetcut_check::mces as checked;
use facetcut_formats::NamedGraph;

use crate::pair::{Labeled, Pair, number_of};
use crate::weights::{Unit, in_common_unit};

#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub(crate) graphs: [NamedGraph; 2],
    /// The weights in millionths, if they count. The labels of the edges then do not.
    pub(crate) weights: Option<[Vec<u64>; 2]>,
}

impl Given {
    /// The labels count only if both graphs have them.
    pub(crate) fn vertex_labels(&self) -> Option<[&[String]; 2]> {
        Some([self.graphs[0].vertex_labels()?, self.graphs[1].vertex_labels()?])
    }

    pub(crate) fn edge_labels(&self) -> Option<[&[String]; 2]> {
        self.weights.is_none().then_some([self.graphs[0].edge_labels()?, self.graphs[1].edge_labels()?])
    }

    /// What these edges of the first graph gain at their images in the second.
    pub(crate) fn gain(&self, common_edges: impl Iterator<Item = (usize, usize)>) -> f64 {
        let Some([first, second]) = &self.weights else { return common_edges.count() as f64 };
        Unit { millionths: 1 }.times(common_edges.map(|(e, w)| first[e].min(second[w]) as usize).sum())
    }

    /// One graph for the checker, which does its own numbering and padding.
    pub(crate) fn to_checked(&self, side: usize) -> checked::Graph<'_> {
        fn label(labels: Option<[&[String]; 2]>, side: usize, index: usize) -> &str {
            labels.map_or("", |labels| &labels[side][index])
        }
        let graph = &self.graphs[side];
        let vertex = |v: usize| (graph.names()[v].as_str(), label(self.vertex_labels(), side, v));
        let edge = |(e, &ends): (usize, &(usize, usize))| checked::Edge {
            ends,
            label: label(self.edge_labels(), side, e),
            millionths: self.weights.as_ref().map_or(Unit::ONE.millionths, |weights| weights[side][e]),
        };
        checked::Graph {
            vertices: graph.graph().vertices().map(vertex).collect(),
            edges: graph.graph().edges().iter().enumerate().map(edge).collect(),
        }
    }

    /// The instance in numbers, or why the weights are too fine for that.
    pub(crate) fn to_pair(&self) -> Result<Pair, String> {
        let graphs = self.graphs.each_ref().map(NamedGraph::graph);
        let vertex_labels = number_labels(self.vertex_labels(), graphs.map(|graph| graph.num_vertices()));
        let edge_labels = number_labels(self.edge_labels(), graphs.map(|graph| graph.num_edges()));
        let (unit, weights) = match &self.weights {
            Some(weights) => in_common_unit(weights)?,
            None => (Unit::ONE, graphs.map(|graph| vec![1; graph.num_edges()])),
        };
        let [first, second] = [0, 1].map(|side| Labeled {
            graph: graphs[side].clone(),
            vertex_labels: vertex_labels[side].clone(),
            edge_labels: edge_labels[side].clone(),
            weights: weights[side].clone(),
        });
        Ok(Pair { unit, ..Pair::new(first, second) })
    }
}

/// Gives equal labels equal numbers. Without labels, lists of these lengths are all 0.
fn number_labels(labels: Option<[&[String]; 2]>, lengths: [usize; 2]) -> [Vec<usize>; 2] {
    let Some(both) = labels else { return lengths.map(|length| vec![0; length]) };
    let mut numbers = BTreeMap::new();
    both.map(|labels| labels.iter().map(|label| number_of(&mut numbers, label)).collect())
}
