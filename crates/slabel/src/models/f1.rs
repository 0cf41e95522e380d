//! Sinnl's model F1, the projection of F2: theta(e) is what the edge e pays.
//!
//! ```text
//! min sum of theta(e)      theta(vw) >= k - sum over l < k of (k - l) (x(v, l) + x(w, l))   for each k
//! ```
//!
//! These rows are long, so they are generated when violated.

use facetcut_engine::{Budget, Constraint, Cuts, Model, Point, Status, Var, sum};
use facetcut_graph::Graph;
use facetcut_lp::BasisStatus::{AtLower, Basic};
use facetcut_study::ModelSize;
use facetcut_study::method::check_building;

use super::first_basis::Basis;
use super::{Encoding, IMPLIED, LabelVariables, at_least, edge_name};
use crate::bounds::dual::DualSolution;
use crate::{Labeling, Stop};

/// The number of an edge's rows that the LP is expected to hold at a time.
const ROWS_PER_EDGE: f64 = 4.0;

/// Shares that lack less than this to 1 are complete.
const NOISE: f64 = 1e-9;

pub(crate) struct F1<'a> {
    graph: &'a Graph,
    pub(crate) labels: LabelVariables,
    theta: Vec<Var>,
    num_vars: usize,
}

impl<'a> F1<'a> {
    /// With room for the rows in the LP, of which an edge has a few, each of about n / 2 terms.
    pub(crate) fn size(graph: &Graph) -> ModelSize {
        Self::size_with(graph, ROWS_PER_EDGE, graph.num_vertices() as f64 / 2.0)
    }

    pub(crate) fn size_with_all_rows(graph: &Graph) -> ModelSize {
        Self::size_with(graph, graph.num_vertices() as f64, graph.num_vertices() as f64)
    }

    fn size_with(graph: &Graph, rows_per_edge: f64, terms_per_row: f64) -> ModelSize {
        let (n, m) = (graph.num_vertices() as f64, graph.num_edges() as f64);
        ModelSize::new(n * n + m, 2.0 * n + m * rows_per_edge, 2.0 * n * n + m * rows_per_edge * terms_per_row)
    }

    /// The model without any row for theta, but for k = 1, which is its lower bound.
    pub(crate) fn new(graph: &'a Graph, model: &mut Model, budget: &Budget) -> Result<Self, Status> {
        let labels = LabelVariables::new(graph, model, budget)?;
        let dearest = graph.num_vertices() as f64 - 1.0;
        let theta: Vec<Var> =
            graph.edges().iter().map(|&e| model.integer(edge_name("theta", e), 1.0, dearest)).collect();
        theta.iter().for_each(|&theta| model.set_priority(theta, IMPLIED));
        model.minimize(sum(&theta));
        Ok(Self { graph, labels, theta, num_vars: model.num_vars() })
    }

    fn row(&self, edge: usize, k: usize) -> Constraint {
        let (v, w) = self.graph.edges()[edge];
        let earlier = (1..k).flat_map(|l| [v, w].map(|end| (self.labels.of(end)[l - 1], (k - l) as f64)));
        at_least(earlier.chain([(self.theta[edge], 1.0)]), k as f64)
    }

    pub(crate) fn add_all_rows(&self, model: &mut Model, budget: &Budget) -> Result<(), Status> {
        for edge in 0..self.theta.len() {
            check_building(model, budget)?;
            (2..=self.graph.num_vertices()).for_each(|k| model.add(self.row(edge, k)));
        }
        Ok(())
    }

    /// The paper's initialisation: for each edge the row of the largest k with a positive multiplier delta(e, k).
    ///
    /// Returns the dual feasible basis in which all of these rows are tight. Each then has the multiplier 1, and what
    /// remains is an assignment problem.
    pub(crate) fn add_initial_rows(&self, model: &mut Model, dual: &DualSolution, stop: Stop) -> Option<Basis> {
        let n = self.graph.num_vertices();
        let first_row = model.rows().len();
        let (mut costs, mut theta) = (vec![0.0; n * n], vec![AtLower; self.theta.len()]);
        for (edge, &gamma) in dual.gamma.iter().enumerate().filter(|&(_, &gamma)| gamma > 2) {
            let ((v, w), k) = (self.graph.edges()[edge], gamma - 1);
            model.add(self.row(edge, k));
            theta[edge] = Basic;
            (1..k).for_each(|l| [v, w].into_iter().for_each(|end| costs[end * n + l - 1] -= (k - l) as f64));
        }
        let mut basis = self.labels.optimal_basis(&costs, stop)?;
        basis.vars.extend(theta);
        basis.rows.extend((first_row..model.rows().len()).map(|_| AtLower));
        Some(basis)
    }

    /// Offers each edge's most violated row. From k to k + 1 the right-hand side grows by 1 less the ends' shares of the
    /// labels up to k, so it peaks where those shares reach 1.
    pub(crate) fn enforce(&self, point: &Point, rows: &mut Cuts) {
        for (edge, &(v, w)) in self.graph.edges().iter().enumerate() {
            let (mut k, mut shares, mut due) = (1, 0.0, 1.0);
            while k < self.graph.num_vertices() {
                shares += point[self.labels.of(v)[k - 1]] + point[self.labels.of(w)[k - 1]];
                if shares >= 1.0 - NOISE {
                    break;
                }
                due += 1.0 - shares;
                k += 1;
            }
            if due > point[self.theta[edge]] {
                rows.offer(self.row(edge, k));
            }
        }
    }
}

impl Encoding for F1<'_> {
    fn graph(&self) -> &Graph {
        self.graph
    }

    fn encode(&self, labeling: &Labeling) -> Vec<f64> {
        let mut values = vec![0.0; self.num_vars];
        self.labels.encode(labeling, &mut values);
        for (theta, &edge) in self.theta.iter().zip(self.graph.edges()) {
            values[theta.index()] = labeling.edge_cost(edge) as f64;
        }
        values
    }

    fn round(&self, values: &[f64], stop: Stop) -> Labeling {
        self.labels.round(self.graph, values, stop)
    }

    fn vertex_variables(&self, v: usize) -> Vec<Var> {
        self.labels.of(v).to_vec()
    }
}
