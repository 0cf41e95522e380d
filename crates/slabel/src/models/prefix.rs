//! The prefix model: z(v, k) = 1 if vertex v has a label of at most k, and u(e, k) = 1 if no end of e has.
//!
//! ```text
//! min |E| + sum of u(e, k)      z(V, k) = k      z(v, k) <= z(v, k + 1)      u(vw, k) + z(v, k) + z(w, k) >= 1
//! ```
//!
//! Its LP value is F2's, its rows are shorter, and branching on z(v, k) is GUB branching. The whole model has the levels
//! 1 to n - 1. With fewer it is a relaxation, which prices a labeling too low if edges are left after its last level.

use facetcut_engine::{Budget, Constraint, Model, Status, Var, sum};
use facetcut_formats::NamedGraph;
use facetcut_graph::Graph;
use facetcut_study::ModelSize;
use facetcut_study::method::check_building;

use super::first_basis::{Basis, LevelBasis};
use super::{Encoding, IMPLIED, Leveled, at_least, edge_name, level_point, pin_uncovered};
use crate::cuts::{LevelCut, LevelPoint};
use crate::variables::{Meaning, Variables};
use crate::{Labeling, Stop};

pub(crate) struct Prefix<'a> {
    graph: &'a Graph,
    /// Level k is at k - 1. The model's variables are each level's z and then its u, level after level.
    levels: Vec<Level>,
}

struct Level {
    z: Vec<Var>,
    u: Vec<Var>,
}

impl<'a> Prefix<'a> {
    pub(crate) fn size(graph: &Graph, num_levels: usize) -> ModelSize {
        let (n, m, levels) = (graph.num_vertices() as f64, graph.num_edges() as f64, num_levels as f64);
        ModelSize::new(levels * (n + m), levels * (n + m + 1.0), levels * 3.0 * (n + m))
    }

    pub(crate) fn new(graph: &'a Graph, num_levels: usize, model: &mut Model, budget: &Budget) -> Result<Self, Status> {
        let mut levels: Vec<Level> = Vec::new();
        for k in 1..=num_levels {
            check_building(model, budget)?;
            let z: Vec<Var> = graph.vertices().map(|v| model.binary(format!("z_{}_{k}", v + 1))).collect();
            let u: Vec<Var> =
                graph.edges().iter().map(|&e| model.binary(format!("{}_{k}", edge_name("u", e)))).collect();
            model.add_named(format!("size_{k}"), sum(&z).equals(k as f64));
            for (&u, &(v, w)) in u.iter().zip(graph.edges()) {
                model.set_priority(u, IMPLIED);
                model.add((u + z[v] + z[w]).at_least(1));
            }
            if let Some(previous) = levels.last() {
                previous.z.iter().zip(&z).for_each(|(earlier, &later)| model.add(later.at_least(*earlier)));
            }
            levels.push(Level { z, u });
        }
        model.minimize(sum(levels.iter().flat_map(|level| &level.u)) + graph.num_edges() as f64);
        Ok(Self { graph, levels })
    }

    /// The basis with these first levels.
    pub(crate) fn basis(&self, first: &[LevelBasis]) -> Basis {
        let (mut basis, repeating) = (Basis::default(), LevelBasis::repeating(self.graph));
        for level in first.iter().chain(std::iter::repeat(&repeating)).take(self.levels.len()) {
            basis.vars.extend(level.z.iter().chain(&level.u));
            basis.rows.extend([&level.size].into_iter().chain(&level.edges).chain(&level.nesting));
        }
        basis
    }

    /// Leaves one solution for each labeling, so that an audit can list them.
    pub(crate) fn remove_slack(&self, model: &mut Model) {
        self.levels.iter().for_each(|level| pin_uncovered(self.graph, &level.z, &level.u, model));
    }

    pub(crate) fn variables(&self, named: &NamedGraph) -> Variables {
        let by_vertex = self.graph.vertices().map(|v| self.vertex_variables(v)).collect();
        let by_edge =
            (0..self.graph.num_edges()).map(|e| self.levels.iter().map(|level| level.u[e]).collect()).collect();
        Variables { graph: named.clone(), meaning: Meaning::Levels, by_vertex, by_edge }
    }

    /// Each level's z and u.
    fn split<'v>(&self, values: &'v [f64]) -> impl Iterator<Item = (&'v [f64], &'v [f64])> {
        let n = self.graph.num_vertices();
        values.chunks((n + self.graph.num_edges()).max(1)).map(move |level| level.split_at(n))
    }
}

impl Encoding for Prefix<'_> {
    fn graph(&self) -> &Graph {
        self.graph
    }

    fn encode(&self, labeling: &Labeling) -> Vec<f64> {
        let mut values = Vec::new();
        for k in 1..=self.levels.len() {
            values.extend(labeling.labels().iter().map(|&label| f64::from(label <= k)));
            values.extend(self.graph.edges().iter().map(|&edge| f64::from(labeling.edge_cost(edge) > k)));
        }
        values
    }

    fn round(&self, values: &[f64], _stop: Stop) -> Labeling {
        let mut earliness = vec![0.0; self.graph.num_vertices()];
        self.split(values).for_each(|(z, _)| earliness.iter_mut().zip(z).for_each(|(total, z)| *total += z));
        Labeling::by_falling_score(self.graph, &earliness)
    }

    fn vertex_variables(&self, v: usize) -> Vec<Var> {
        self.levels.iter().map(|level| level.z[v]).collect()
    }
}

impl Leveled for Prefix<'_> {
    fn for_each_level(&self, values: &[f64], visit: &mut dyn FnMut(usize, &LevelPoint)) {
        self.split(values).enumerate().for_each(|(level, (z, u))| visit(level, &level_point(self.graph, z, u)));
    }

    fn constraint(&self, level: usize, cut: &LevelCut) -> Constraint {
        let Level { z, u } = &self.levels[level];
        at_least(cut.terms(|v| z[v], |e| u[e]), cut.rhs as f64)
    }
}
