//! The Lagrangian relaxation of F2 (Sinnl, section 4.1).
//!
//! The rows d(e, k) <= x(v, k) + x(w, k) are priced with multipliers delta, and the triangle inequalities for the labels
//! 1 to K with multipliers lambda. What remains is an assignment of labels to vertices, which is a labeling, and the
//! choice of a cheapest label for each edge. A subgradient method moves the multipliers, starting from the extended
//! dual heuristic. Its step divides by the squared norm of the subgradient, where the paper prints the norm.

use facetcut_graph::{Assignment, Graph};

use super::dual::DualSolution;
use super::fixed::{Fixed, to_fixed, to_float};
use crate::cuts::Triangle;
use crate::heuristics::greedy::exchange_labels;
use crate::{Labeling, Stop};

// The paper's rules for the step and for stopping.
const FIRST_STEP_FACTOR: f64 = 2.0;
const PATIENCE: usize = 7;
const MAX_ITERATIONS: usize = 500;
const LEAST_STEP: f64 = 1e-5;

/// Doubles add and subtract multiples of the [unit](super::fixed::ONE) exactly while these stay below twice this.
const EXACT_COSTS: f64 = (1u64 << 32) as f64;

/// All tables have a row of n labels for each edge, triangle or vertex. Labels count from 0 here. The multipliers are
/// whole multiples of the unit.
pub(crate) struct Subgradient<'a> {
    graph: &'a Graph,
    triangles: Vec<Triangle>,
    delta: Vec<f64>,
    lambda: Vec<f64>,
    edge_costs: Vec<f64>,
    vertex_costs: Vec<f64>,
    assignment: Assignment,
    step_factor: f64,
    best_bound: f64,
    iterations: usize,
    iterations_without_gain: usize,
    is_finished: bool,
}

fn on_grid(value: f64) -> f64 {
    to_float(to_fixed(value))
}

impl<'a> Subgradient<'a> {
    /// The size of the tables. Triangles are counted no further than is needed to pass `enough` bytes.
    pub(crate) fn memory_bytes(graph: &Graph, enough: usize) -> usize {
        let row = size_of::<f64>() * graph.num_vertices() + size_of::<Triangle>();
        let rows = graph.num_vertices() + 2 * graph.num_edges();
        row.saturating_mul(rows + graph.triangles().take((enough / row + 1).saturating_sub(rows)).count())
    }

    pub(crate) fn new(graph: &'a Graph, start: &DualSolution) -> Self {
        let n = graph.num_vertices();
        let triangles: Vec<Triangle> = Triangle::all(graph).collect();
        Self {
            graph,
            delta: start.gamma.iter().flat_map(|gamma| (1..=n).map(|k| gamma.saturating_sub(k) as f64)).collect(),
            lambda: vec![0.0; triangles.len() * n],
            triangles,
            edge_costs: vec![0.0; graph.num_edges() * n],
            vertex_costs: vec![0.0; n * n],
            assignment: Assignment::new(n, n),
            step_factor: FIRST_STEP_FACTOR,
            best_bound: f64::NEG_INFINITY,
            iterations: 0,
            iterations_without_gain: 0,
            is_finished: false,
        }
    }

    /// One iteration: the bound at the present multipliers, and the labeling that the local search makes of the
    /// assignment. `None` once a stopping rule holds.
    pub(crate) fn iterate(&mut self, incumbent: u64, stop: Stop) -> Option<(Fixed, Labeling)> {
        if self.is_finished || self.iterations == MAX_ITERATIONS {
            return None;
        }
        self.iterations += 1;
        let constant = self.price();
        // The terms of each cost have one sign, so no partial sum was larger than the cost.
        if self.edge_costs.iter().chain(&self.vertex_costs).any(|cost| cost.abs() >= EXACT_COSTS) {
            return None;
        }
        self.assignment.minimize_until(&self.vertex_costs, stop).ok()?;
        let mut exact_bound = constant + self.assignment_bound();
        let labels = self.assignment.columns().to_vec();
        let mut edge_labels = Vec::with_capacity(self.graph.num_edges());
        for costs in self.edge_costs.chunks(labels.len()) {
            let (label, cost) = costs.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1))?;
            edge_labels.push(label);
            exact_bound += to_fixed(*cost);
        }
        let bound = to_float(exact_bound);
        let assigned = Labeling::new(self.graph, labels.iter().map(|label| label + 1).collect());
        let labeling = exchange_labels(self.graph, &assigned, stop);

        self.iterations_without_gain += 1;
        if bound > self.best_bound {
            (self.best_bound, self.iterations_without_gain) = (bound, 0);
        } else if self.iterations_without_gain == PATIENCE {
            (self.step_factor, self.iterations_without_gain) = (self.step_factor / 2.0, 0);
        }
        let mut squared_norm = 0.0;
        self.for_each_subgradient(&labels, &edge_labels, |_, slope| squared_norm += slope * slope);
        let step = self.step_factor * (incumbent.min(labeling.value()) as f64 - bound) / squared_norm;
        self.is_finished = squared_norm == 0.0 || step < LEAST_STEP;
        self.for_each_subgradient(&labels, &edge_labels, |y, slope| *y = on_grid(*y + step * slope).max(0.0));
        Some((exact_bound, labeling))
    }

    /// What the assignment's prices of the labels prove about its cost.
    fn assignment_bound(&self) -> Fixed {
        let duals = self.assignment.column_duals();
        let prices: Vec<f64> = duals.iter().map(|&price| on_grid(price).clamp(-EXACT_COSTS, EXACT_COSTS)).collect();
        let mut bound: Fixed = prices.iter().map(|&price| to_fixed(price)).sum();
        for costs in self.vertex_costs.chunks(prices.len()) {
            bound += to_fixed(costs.iter().zip(&prices).map(|(cost, price)| cost - price).fold(f64::MAX, f64::min));
        }
        bound
    }

    /// Fills in the costs of the relaxed problem, and returns its constant.
    fn price(&mut self) -> Fixed {
        let n = self.graph.num_vertices();
        let add = |table: &mut [f64], row: usize, sign: f64, prices: &[f64]| {
            table[row * n..][..n].iter_mut().zip(prices).for_each(|(cost, price)| *cost += sign * price);
        };
        self.vertex_costs.fill(0.0);
        let labels: Vec<f64> = (1..=n).map(|label| label as f64).collect();
        for (e, (&(v, w), delta)) in self.graph.edges().iter().zip(self.delta.chunks(n)).enumerate() {
            self.edge_costs[e * n..][..n].copy_from_slice(&labels);
            add(&mut self.edge_costs, e, 1.0, delta);
            [v, w].into_iter().for_each(|v| add(&mut self.vertex_costs, v, -1.0, delta));
        }
        let mut constant = 0;
        let mut prices = vec![0.0; n];
        for (triangle, lambda) in self.triangles.iter().zip(self.lambda.chunks(n)) {
            // A label occurs in the inequalities of all K from itself on.
            let mut total = 0.0;
            for (price, multiplier) in prices.iter_mut().zip(lambda).rev() {
                total += multiplier;
                *price = total;
            }
            constant -= to_fixed(total);
            triangle.edges.into_iter().for_each(|e| add(&mut self.edge_costs, e, 1.0, &prices));
            triangle.vertices.into_iter().for_each(|v| add(&mut self.vertex_costs, v, -1.0, &prices));
        }
        constant
    }

    /// Visits each multiplier that can move, with the violation of its row.
    fn for_each_subgradient(&mut self, labels: &[usize], edge_labels: &[usize], mut visit: impl FnMut(&mut f64, f64)) {
        let n = labels.len();
        let mut visit_if_free = |multiplier: &mut f64, violation: i32| {
            if violation > 0 || (violation < 0 && *multiplier > 0.0) {
                visit(multiplier, f64::from(violation));
            }
        };
        for ((&(v, w), delta), &paid) in self.graph.edges().iter().zip(self.delta.chunks_mut(n)).zip(edge_labels) {
            visit_if_free(&mut delta[paid], i32::from(paid != labels[v] && paid != labels[w]));
            for end in [labels[v], labels[w]].into_iter().filter(|&end| end != paid) {
                visit_if_free(&mut delta[end], -1);
            }
        }
        for (triangle, lambda) in self.triangles.iter().zip(self.lambda.chunks_mut(n)) {
            let (paid, held) = (triangle.edges.map(|e| edge_labels[e]), triangle.vertices.map(|v| labels[v]));
            for (last, multiplier) in lambda.iter_mut().enumerate().take(n - 1).skip(1) {
                let within = |labels: [usize; 3]| labels.into_iter().map(|label| i32::from(label <= last)).sum::<i32>();
                visit_if_free(multiplier, within(paid) - 1 - within(held));
            }
        }
    }
}
