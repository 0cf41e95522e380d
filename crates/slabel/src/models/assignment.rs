//! What F1 and F2 share: x(v, k) = 1 if vertex v has the label k, with each label and each vertex used once.

use facetcut_engine::{Branching, Budget, Model, Point, Status, Var, sum};
use facetcut_graph::{Assignment, Graph};
use facetcut_lp::BasisStatus::{AtLower, Basic};
use facetcut_study::method::check_building;

use super::first_basis::Basis;
use crate::{Labeling, Stop};

/// The paper leaves a node to the solver's own rule if no vertex scores this much.
const LEAST_SCORE: f64 = 0.001;

/// A share of a vertex below this is rounding noise.
const NOISE: f64 = 1e-6;

#[derive(Clone)]
pub(crate) struct LabelVariables {
    /// By vertex, then by label from 1.
    x: Vec<Vec<Var>>,
}

impl LabelVariables {
    pub(super) fn new(graph: &Graph, model: &mut Model, budget: &Budget) -> Result<Self, Status> {
        let n = graph.num_vertices();
        let mut x: Vec<Vec<Var>> = Vec::new();
        for v in 1..=n {
            check_building(model, budget)?;
            x.push((1..=n).map(|k| model.binary(format!("x_{v}_{k}"))).collect());
        }
        for k in 0..n {
            check_building(model, budget)?;
            model.add_named(format!("label_{}", k + 1), sum(x.iter().map(|labels| labels[k])).equals(1));
        }
        for (v, labels) in x.iter().enumerate() {
            model.add_named(format!("vertex_{}", v + 1), sum(labels).equals(1));
        }
        Ok(Self { x })
    }

    /// The variables of `v`, by label from 1.
    pub(super) fn of(&self, v: usize) -> &[Var] {
        &self.x[v]
    }

    pub(super) fn encode(&self, labeling: &Labeling, values: &mut [f64]) {
        self.x.iter().zip(labeling.labels()).for_each(|(labels, label)| values[labels[label - 1].index()] = 1.0);
    }

    /// The labeling that agrees most with the point. (The paper prints a minimum assignment, which agrees least.)
    pub(super) fn round(&self, graph: &Graph, values: &[f64], stop: Stop) -> Labeling {
        let costs: Vec<f64> = self.x.iter().flatten().map(|x| -values[x.index()]).collect();
        let mut assignment = Assignment::new(self.x.len(), self.x.len());
        let solved = assignment.minimize_until(&costs, stop).ok();
        let labels = solved.map(|_| assignment.columns().iter().map(|k| k + 1).collect());
        labels.map_or_else(|| Labeling::from_prefix(graph, []), |labels| Labeling::new(graph, labels))
    }

    /// An optimal basis of these variables and their rows, for costs by vertex and then by label: a best assignment,
    /// joined into a spanning tree by shortest paths in the reduced costs.
    pub(super) fn optimal_basis(&self, costs: &[f64], stop: Stop) -> Option<Basis> {
        let n = self.x.len();
        let mut assignment = Assignment::new(n, n);
        assignment.minimize_until(costs, stop).ok()?;
        let label = assignment.columns();
        let reduced = |v: usize, k: usize| costs[v * n + k] - assignment.row_duals()[v] - assignment.column_duals()[k];

        let mut basis = Basis { vars: vec![AtLower; n * n], rows: vec![AtLower; 2 * n] };
        // The rows are dependent, so one of them is basic.
        *basis.rows.first_mut()? = Basic;
        // For each vertex outside the tree: its distance, and the vertex in the tree that would take its label.
        let mut outside: Vec<_> = (0..n).map(|v| (v, if v == 0 { 0.0 } else { f64::INFINITY }, v)).collect();
        while let Some(nearest) = (0..outside.len()).min_by(|&a, &b| outside[a].1.total_cmp(&outside[b].1)) {
            let (v, distance, parent) = outside.swap_remove(nearest);
            [v, parent].into_iter().for_each(|holder| basis.vars[holder * n + label[v]] = Basic);
            for (w, best, parent) in &mut outside {
                if distance + reduced(v, label[*w]) < *best {
                    (*best, *parent) = (distance + reduced(v, label[*w]), v);
                }
            }
        }
        Some(basis)
    }

    /// The paper's GUB branching: a vertex is split at its mean label.
    pub(crate) fn branch(&self, graph: &Graph, point: &Point) -> Option<Branching> {
        let shares = Vec::from_iter(self.x.iter().map(|labels| labels.iter().map(|&x| point[x]).collect()));
        let (v, label) = widest_split(graph, &shares)?;
        let (first, rest) = self.x[v].split_at(label);
        Some(Branching::on_gub(first, rest))
    }
}

/// The vertex to split and its mean label, rounded down, from each vertex's share of each label.
///
/// The paper takes the vertex whose labels have the largest pseudocosts in CPLEX. A tree of a hundred nodes learns few of those
/// by itself, and keeps to the vertices that it happened to try first. So this scores what a split will move: the vertex's
/// doubt min(z, 1 - z) on each level, weighted by the root of the edges that the level gains. Labels that no edge pays count
/// for nothing.
fn widest_split(graph: &Graph, shares: &[Vec<f64>]) -> Option<(usize, usize)> {
    let n = graph.num_vertices();
    let (mut chosen, mut scores, mut uncovered_before) = (vec![0.0; n], vec![0.0; n], graph.num_edges() as f64);
    for level in 0..n {
        for (z, shares) in chosen.iter_mut().zip(shares) {
            *z += shares[level];
        }
        let uncovered: f64 = graph.edges().iter().map(|&(v, w)| (1.0 - chosen[v] - chosen[w]).max(0.0)).sum();
        let gain = uncovered_before - uncovered;
        if gain > NOISE {
            for (score, z) in scores.iter_mut().zip(&chosen) {
                *score += gain.sqrt() * z.min(1.0 - z);
            }
        }
        uncovered_before = uncovered;
    }
    let v = graph.vertices().max_by(|&v, &w| scores[v].total_cmp(&scores[w]))?;
    let mean: f64 = shares[v].iter().zip(1..).map(|(share, label)| f64::from(label) * share).sum();
    let label = ((mean + NOISE) as usize).min(n);
    let (first, rest) = shares[v].split_at(label);
    let has_share = |part: &[f64]| part.iter().any(|&share| share > NOISE);
    (scores[v] >= LEAST_SCORE && has_share(first) && has_share(rest)).then_some((v, label))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each vertex has half of each of two labels.
    fn halves(labels: &[[usize; 2]]) -> Vec<Vec<f64>> {
        let share = |own: &[usize; 2], label| own.iter().filter(|&&held| held == label).count() as f64 / 2.0;
        labels.iter().map(|own| (1..=labels.len()).map(|label| share(own, label)).collect()).collect()
    }

    #[test]
    fn the_vertex_that_is_in_doubt_on_most_levels_is_split_at_its_mean_label() {
        let graph = Graph::new(6, [(0, 1), (2, 3), (4, 5)]);
        assert_eq!(widest_split(&graph, &halves(&[[1, 5], [4, 6], [1, 2], [4, 5], [2, 3], [3, 6]])), Some((0, 3)));
    }

    #[test]
    fn doubt_about_labels_that_no_edge_pays_is_left_to_the_engine() {
        let star = Graph::new(4, [(0, 1), (0, 2), (0, 3)]);
        assert_eq!(widest_split(&star, &halves(&[[1, 1], [2, 4], [3, 3], [2, 4]])), None);
    }
}
