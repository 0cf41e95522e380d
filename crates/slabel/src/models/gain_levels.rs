//! The rows of the gain model, which has one level for each gain instead of one for each label.
//!
//! Gains never rise along an optimal labeling, so the vertices with a gain of at least t are a prefix S(t). With
//! N(t) = |S(t)| the value is the sum of N(t) (N(t) + 1) / 2, and S(t) covers t N(t) + N(t + 1) + N(t + 2) + ... edges.
//! With z and u for each S(t) as in the prefix model, that gives
//!
//! ```text
//! N(1) + N(2) + ... = |E|      z_t(V) = N(t)      z_t+1(v) <= z_t(v)      u_t(vw) + z_t(v) + z_t(w) >= 1
//! u_t(E) + t N(t) + N(t + 1) + N(t + 2) + ... <= |E|.
//! ```
//!
//! Interpolating between the levels turns a fractional point into one of the prefix model that costs no more, so this
//! relaxation is at least as strong, cuts included. It is also far smaller. Only vertices of degree t or more can be in
//! S(t), so level t lives on the subgraph that they induce, and there are just 2 |E| variables z in all.
//!
//! Leaving levels out, while keeping their counts N(t), is a further relaxation for dense graphs.

use std::ops::Range;

use facetcut_graph::Graph;

use crate::bounds::degrees::DegreeOrder;
use crate::cuts::LevelPoint;
use crate::heuristics::greedy::greedy_within_classes;
use crate::heuristics::orientation::Orientation;
use crate::{Labeling, Stop};

/// Fractional gains count as equal to this many parts of a unit.
const GAIN_RESOLUTION: f64 = 8.0;

/// The variables of one set S(t). Its vertices are numbered by falling degree, so alike on all levels.
pub(crate) struct GainLevel {
    pub(crate) gain: usize,
    pub(crate) graph: Graph,
    pub(crate) z: Range<usize>,
    pub(crate) u: Range<usize>,
}

impl GainLevel {
    pub(crate) fn point<'a>(&'a self, values: &'a [f64], min_violation: f64) -> LevelPoint<'a> {
        let (chosen, uncovered) = (&values[self.z.clone()], &values[self.u.clone()]);
        LevelPoint { graph: &self.graph, chosen, uncovered, min_violation }
    }
}

/// What a row says. A `place` is that of its level among those kept.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    /// The gains add up to |E|. An equation.
    Total,
    /// N(t) >= N(t + 1), where a level is left out.
    Falling {
        gain: usize,
    },
    /// N(t) = z(V). An equation.
    Count {
        place: usize,
    },
    Coverage {
        place: usize,
    },
    Edge {
        place: usize,
        edge: usize,
    },
    Nested {
        place: usize,
    },
}

impl Role {
    pub(crate) fn is_equation(self) -> bool {
        matches!(self, Self::Total | Self::Count { .. })
    }
}

/// Column t - 1 is N(t). The columns of the levels follow.
pub(crate) struct GainLevels<'a> {
    pub(crate) graph: &'a Graph,
    /// The graph's vertices by falling degree.
    pub(crate) vertices: Vec<usize>,
    /// The place of each vertex among them.
    pub(crate) rank: Vec<usize>,
    pub(crate) levels: Vec<GainLevel>,
    pub(crate) max_gain: usize,
    pub(crate) num_columns: usize,
}

/// The number of variables u in the model with all levels.
pub(crate) fn num_edge_variables(graph: &Graph) -> usize {
    graph.edges().iter().map(|&(v, w)| graph.degree(v).min(graph.degree(w))).sum()
}

impl<'a> GainLevels<'a> {
    /// The levels for the given gains, which ascend from 1 to at most the largest degree.
    pub(crate) fn new(graph: &'a Graph, gains: impl IntoIterator<Item = usize>) -> Self {
        let DegreeOrder { vertices, rank } = DegreeOrder::of(graph);
        let ranked = Graph::new(vertices.len(), graph.edges().iter().map(|&(v, w)| (rank[v], rank[w])));

        let max_gain = graph.max_degree();
        let mut model = Self { graph, vertices, rank, levels: Vec::new(), max_gain, num_columns: max_gain };
        for gain in gains {
            let size = model.max_count(gain);
            let above = model.levels.last().map_or(&ranked, |level| &level.graph);
            let graph = Graph::new(size, above.edges().iter().copied().filter(|&(_, w)| w < size));
            let z = model.num_columns..model.num_columns + size;
            let u = z.end..z.end + graph.num_edges();
            model.num_columns = u.end;
            model.levels.push(GainLevel { gain, graph, z, u });
        }
        model
    }

    /// The number of vertices whose degree allows this gain.
    pub(crate) fn max_count(&self, gain: usize) -> usize {
        self.vertices.partition_point(|&v| self.graph.degree(v) >= gain)
    }

    pub(crate) fn upper_bounds(&self) -> Vec<f64> {
        let mut upper: Vec<f64> = (1..=self.max_gain).map(|gain| self.max_count(gain) as f64).collect();
        upper.resize(self.num_columns, 1.0);
        // S(1) covers every edge.
        self.levels.iter().filter(|level| level.gain == 1).for_each(|level| upper[level.u.clone()].fill(0.0));
        upper
    }

    /// Calls `row` with the role, the terms and the right-hand side of each row `terms >= rhs` or `terms = rhs`.
    pub(crate) fn for_each_row(&self, mut row: impl FnMut(Role, &[(usize, f64)], f64)) {
        let all = |columns: Range<usize>, coefficient: f64| columns.map(move |j| (j, coefficient));
        row(Role::Total, &all(0..self.max_gain, 1.0).collect::<Vec<_>>(), self.graph.num_edges() as f64);
        let is_kept = |gain| self.levels.binary_search_by_key(&gain, |level| level.gain).is_ok();
        for gain in (1..self.max_gain).filter(|&gain| !is_kept(gain) || !is_kept(gain + 1)) {
            row(Role::Falling { gain }, &[(gain - 1, 1.0), (gain, -1.0)], 0.0);
        }
        for (place, level) in self.levels.iter().enumerate() {
            let (count, z) = (level.gain - 1, level.z.start);
            row(Role::Count { place }, &all(level.z.clone(), -1.0).chain([(count, 1.0)]).collect::<Vec<_>>(), 0.0);

            // An edge that leaves the level's subgraph is covered exactly if its inner end is chosen.
            let leaving = |v: usize| (self.graph.degree(self.vertices[v]) - level.graph.degree(v)) as f64;
            let mut terms: Vec<_> = level.graph.vertices().map(|v| (z + v, leaving(v))).filter(|t| t.1 > 0.0).collect();
            terms.extend(all(level.u.clone(), -1.0).chain(all(count + 1..self.max_gain, -1.0)));
            terms.push((count, -(level.gain as f64)));
            row(Role::Coverage { place }, &terms, -(level.graph.num_edges() as f64));

            for (edge, &(v, w)) in level.graph.edges().iter().enumerate() {
                row(Role::Edge { place, edge }, &[(z + v, 1.0), (z + w, 1.0), (level.u.start + edge, 1.0)], 1.0);
            }
            if let Some(inner) = self.levels.get(place + 1) {
                for (outer, inner) in level.z.clone().zip(inner.z.clone()) {
                    row(Role::Nested { place }, &[(outer, 1.0), (inner, -1.0)], 0.0);
                }
            }
        }
    }

    /// The point of a labeling, or of a better one if its gains rise somewhere.
    pub(crate) fn encode(&self, labeling: &Labeling) -> Vec<f64> {
        let orientation = Orientation::new(self.graph, labeling);
        let mut values: Vec<f64> =
            (1..=self.max_gain).map(|t| orientation.count_with_gain_at_least(t) as f64).collect();
        for level in &self.levels {
            let is_chosen = |v: usize| orientation.gain(self.vertices[v]) >= level.gain;
            values.extend(level.graph.vertices().map(|v| f64::from(is_chosen(v))));
            values.extend(level.graph.edges().iter().map(|&(v, w)| f64::from(!is_chosen(v) && !is_chosen(w))));
        }
        values
    }

    /// The vertices by the falling number of levels that hold them, and greedily among equals.
    pub(crate) fn round(&self, values: &[f64], stop: Stop) -> Labeling {
        let mut gains = vec![0.0; self.vertices.len()];
        for level in &self.levels {
            self.vertices.iter().zip(&values[level.z.clone()]).for_each(|(&v, z)| gains[v] += z);
        }
        greedy_within_classes(self.graph, |v| (gains[v] * GAIN_RESOLUTION).round() as u32, |v| v as u32, stop)
    }
}
