//! Sinnl's model F2: d(e, k) = 1 if the edge e pays the label k.
//!
//! ```text
//! min sum of k d(e, k)      sum over k of d(e, k) = 1      d(vw, k) <= x(v, k) + x(w, k)
//! ```
//!
//! Its level k has z(v) = x(v, 1) + ... + x(v, k) and u(e) = d(e, k + 1) + ... + d(e, n).

use facetcut_engine::{Budget, Constraint, Model, Status, Var, sum};
use facetcut_formats::NamedGraph;
use facetcut_graph::Graph;
use facetcut_lp::BasisStatus::{AtLower, AtUpper, Basic};
use facetcut_study::ModelSize;
use facetcut_study::method::check_building;

use super::first_basis::{Basis, LevelBasis};
use super::{Encoding, IMPLIED, LabelVariables, Leveled, at_least, edge_name, level_point};
use crate::cuts::{LevelCut, LevelPoint};
use crate::variables::{Meaning, Variables};
use crate::{Labeling, Stop};

pub(crate) struct F2<'a> {
    graph: &'a Graph,
    pub(crate) labels: LabelVariables,
    /// By edge, then by label from 1.
    d: Vec<Vec<Var>>,
    num_vars: usize,
}

impl<'a> F2<'a> {
    pub(crate) fn size(graph: &Graph) -> ModelSize {
        let (n, m) = (graph.num_vertices() as f64, graph.num_edges() as f64);
        ModelSize::new(n * (n + m), 2.0 * n + m + m * n, n * (2.0 * n + 4.0 * m))
    }

    pub(crate) fn new(graph: &'a Graph, model: &mut Model, budget: &Budget) -> Result<Self, Status> {
        let labels = LabelVariables::new(graph, model, budget)?;
        let mut d = Vec::new();
        for &(v, w) in graph.edges() {
            check_building(model, budget)?;
            let name = edge_name("d", (v, w));
            let paid: Vec<Var> = (1..=graph.num_vertices()).map(|k| model.binary(format!("{name}_{k}"))).collect();
            model.add_named(edge_name("edge", (v, w)), sum(&paid).equals(1));
            for (k, &d) in paid.iter().enumerate() {
                model.set_priority(d, IMPLIED);
                model.add(d.at_most(labels.of(v)[k] + labels.of(w)[k]));
            }
            d.push(paid);
        }
        model.minimize(sum(d.iter().flat_map(|paid| paid.iter().zip(1..).map(|(&d, k)| (d, f64::from(k))))));
        Ok(Self { graph, labels, d, num_vars: model.num_vars() })
    }

    /// The basis that these first levels of the prefix model stand for. What is left of a vertex after them goes to the
    /// last label, and what is left of an edge to the next.
    pub(crate) fn basis(&self, levels: &[LevelBasis]) -> Basis {
        let (n, last) = (self.graph.num_vertices(), levels.len());
        let mut vars = vec![AtLower; self.num_vars];
        let mut rows: Vec<_> = (0..n).map(|k| levels.get(k).map_or(Basic, |level| level.size)).collect();
        rows.resize(2 * n, AtLower);
        for v in self.graph.vertices() {
            let is_held = |k: usize| {
                let LevelBasis { z, nesting, .. } = &levels[k];
                z[v] == AtLower || (k > 0 && (nesting[v] != Basic || levels[k - 1].z[v] == AtUpper))
            };
            let has_rest = levels.last().is_none_or(|level| level.z[v] != AtUpper);
            let free = (0..last).filter(|&k| !is_held(k)).chain(has_rest.then_some(n - 1));
            free.for_each(|k| vars[self.labels.of(v)[k].index()] = Basic);
        }
        for (e, paid) in self.d.iter().enumerate() {
            let reached = (0..=last).filter(|&k| k == 0 || levels[k - 1].u[e] == Basic);
            reached.for_each(|k| vars[paid[k].index()] = Basic);
            let is_tight = |k: usize| levels.get(k).is_some_and(|level| level.edges[e] != Basic);
            rows.push(AtLower);
            rows.extend((0..n).map(|k| if is_tight(k) { AtUpper } else { Basic }));
        }
        Basis { vars, rows }
    }

    pub(crate) fn variables(&self, named: &NamedGraph) -> Variables {
        let by_vertex = self.graph.vertices().map(|v| self.vertex_variables(v)).collect();
        Variables { graph: named.clone(), meaning: Meaning::Labels, by_vertex, by_edge: self.d.clone() }
    }
}

impl Encoding for F2<'_> {
    fn graph(&self) -> &Graph {
        self.graph
    }

    fn encode(&self, labeling: &Labeling) -> Vec<f64> {
        let mut values = vec![0.0; self.num_vars];
        self.labels.encode(labeling, &mut values);
        for (paid, &edge) in self.d.iter().zip(self.graph.edges()) {
            values[paid[labeling.edge_cost(edge) - 1].index()] = 1.0;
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

impl Leveled for F2<'_> {
    fn for_each_level(&self, values: &[f64], visit: &mut dyn FnMut(usize, &LevelPoint)) {
        let (mut chosen, mut uncovered) = (vec![0.0; self.graph.num_vertices()], vec![1.0; self.graph.num_edges()]);
        for k in 1..self.graph.num_vertices() {
            chosen.iter_mut().enumerate().for_each(|(v, z)| *z += values[self.labels.of(v)[k - 1].index()]);
            uncovered.iter_mut().zip(&self.d).for_each(|(u, paid)| *u -= values[paid[k - 1].index()]);
            visit(k, &level_point(self.graph, &chosen, &uncovered));
        }
    }

    fn constraint(&self, k: usize, cut: &LevelCut) -> Constraint {
        let held = cut.vertices.iter().flat_map(|&v| &self.labels.of(v)[..k]).map(|&x| (x, cut.weight as f64));
        // An edge's later labels are mostly nonbasic, so they fill the factors less than its earlier ones would.
        let uncovered = cut.edges.iter().flat_map(|&e| &self.d[e][k..]).map(|&d| (d, 1.0));
        at_least(held.chain(uncovered), cut.rhs as f64)
    }
}
