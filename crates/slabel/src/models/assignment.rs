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

    /// The paper's GUB branching: the vertex whose labels have the largest pseudocosts in all is split at its mean
    /// label.
    pub(crate) fn branch(&self, point: &Point) -> Option<Branching> {
        let score = |labels: &[Var]| -> f64 {
            let loss = |&x: &Var| {
                let (down, up) = point.pseudocosts(x);
                up * (1.0 - point[x]) + down * point[x]
            };
            labels.iter().filter(|&&x| point.is_fractional(x)).map(loss).sum()
        };
        let (score, labels) = self.x.iter().map(|labels| (score(labels), labels)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let mean: f64 = labels.iter().zip(1..).map(|(&x, k)| f64::from(k) * point[x]).sum();
        let (first, rest) = labels.split_at(((mean + NOISE) as usize).min(labels.len()));
        let has_share = |part: &[Var]| part.iter().any(|&x| point[x] > NOISE);
        (score >= LEAST_SCORE && has_share(first) && has_share(rest)).then(|| Branching::on_gub(first, rest))
    }
}
