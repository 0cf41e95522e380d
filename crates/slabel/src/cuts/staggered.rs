//! Staggered odd cycles, whose edges may each lie on another level.
//!
//! Give each edge e of an odd closed walk C a level k(e), and each vertex v on it the higher level k(v) of its two edges:
//!
//! ```text
//! sum of z(v, k(v)) + sum of u(e, k(e)) >= (|C| + 1) / 2
//! ```
//!
//! Twice the left side less |C| is the length of a cycle in the *layered graph*, which has a copy of the graph for each
//! level. An edge vw of a layer has the length z(v) + z(w) + 2 u(vw) - 1, and a step from one copy of v to the next has
//! the rise of z(v). So a most violated inequality is a shortest cycle with an odd number of edges within layers. Each
//! step passes a node of its own, which makes that an odd cycle.

use facetcut_engine::{Constraint, Cuts, Expr, Point, Separator};
use facetcut_graph::OddCycleSearch;
use facetcut_study::Entry;

use super::MIN_VIOLATION;
use crate::Variables;

pub(crate) const STAGGERED_CYCLE: Entry =
    Entry::new("staggered-cycle", "the odd-cycle inequality with each edge on a level of its own");

/// Added to the length of every edge, so that of two equally violated cycles the one with fewer wins.
const EDGE_TOLL: f64 = 1e-5;

/// The searches of one call share this many steps evenly, so they are exact up to 1,400 fractional z.
const STEPS: usize = 4_000_000;
const LEAST_STEPS: usize = 32;

pub(crate) struct StaggeredCycles(pub(crate) Variables);

impl Separator for StaggeredCycles {
    fn name(&self) -> &str {
        STAGGERED_CYCLE.name
    }

    fn separate(&mut self, point: &Point, cuts: &mut Cuts) {
        let layers = Layers::new(&self.0, point.values());
        let mut is_open = vec![true; layers.arcs.len()];
        let max_settled = (STEPS / layers.copies.len().max(1)).max(LEAST_STEPS);
        let mut search = OddCycleSearch::new(layers.arcs.len()).within(max_settled);
        for start in (0..layers.copies.len()).take_while(|_| !point.should_stop()) {
            let arcs_at = |node: usize, _room| layers.arcs[node].iter().copied().filter(|&(next, _)| is_open[next]);
            match search.shortest(start, 1.0 - 2.0 * MIN_VIOLATION, arcs_at) {
                Some(cycle) => _ = cuts.offer(self.inequality(&layers, &cycle)),
                None => is_open[start] = false,
            }
        }
    }
}

impl StaggeredCycles {
    fn inequality(&self, layers: &Layers, cycle: &[usize]) -> Constraint {
        let copies: Vec<_> = cycle.iter().filter_map(|&node| layers.copies.get(node)).collect();
        let pairs = (0..copies.len()).map(|position| (copies[position], copies[(position + 1) % copies.len()]));
        let edges: Vec<_> = pairs.filter(|(from, to)| from.level == to.level).collect();
        let mut total = Expr::new();
        for (position, (from, to)) in edges.iter().enumerate() {
            let edge = self.0.graph().edge_between(from.vertex, to.vertex).expect("a layer has the graph's edges");
            let (onward, _) = edges[(position + 1) % edges.len()];
            total += self.0.uncovered(edge, from.level) + self.0.chosen(to.vertex, to.level.max(onward.level));
        }
        total.at_least(edges.len().div_ceil(2))
    }
}

/// A vertex on a level.
struct VertexCopy {
    vertex: usize,
    level: usize,
    chosen: f64,
}

/// The layered graph on the fractional z. With any other, the inequality is a sum of rows.
struct Layers {
    /// The first nodes. The others lie on steps.
    copies: Vec<VertexCopy>,
    /// Each node's neighbours, with the lengths of the ways to them.
    arcs: Vec<Vec<(usize, f64)>>,
}

impl Layers {
    fn new(variables: &Variables, values: &[f64]) -> Self {
        let (graph, mut copies) = (variables.graph(), Vec::new());
        for level in variables.levels() {
            let copy = |vertex| VertexCopy { vertex, level, chosen: variables.chosen(vertex, level).value(values) };
            copies.extend(graph.vertices().map(copy).filter(|copy| copy.chosen.min(1.0 - copy.chosen) > MIN_VIOLATION));
        }
        let find = |vertex, level| copies.binary_search_by_key(&(level, vertex), |copy| (copy.level, copy.vertex)).ok();
        let mut arcs = vec![Vec::new(); 2 * copies.len()];
        let mut join = |a: usize, b: usize, length: f64| {
            arcs[a].push((b, length.max(0.0) + EDGE_TOLL));
            arcs[b].push((a, length.max(0.0) + EDGE_TOLL));
        };
        for (node, &VertexCopy { vertex, level, chosen }) in copies.iter().enumerate() {
            for (&w, &edge) in graph.neighbors(vertex).iter().zip(graph.incident_edges(vertex)) {
                if let Some(other) = find(w, level).filter(|&other| other > node) {
                    let uncovered = variables.uncovered(edge, level).value(values);
                    join(node, other, chosen + copies[other].chosen + 2.0 * uncovered - 1.0);
                }
            }
            if let Some(above) = find(vertex, level + 1) {
                join(node, copies.len() + node, copies[above].chosen - chosen);
                join(copies.len() + node, above, 0.0);
            }
        }
        Self { copies, arcs }
    }
}

#[cfg(test)]
mod tests {
    use facetcut_engine::{Model, cuts_at};
    use facetcut_formats::NamedGraph;
    use facetcut_graph::Graph;
    use facetcut_study::{Instance, Purpose, Settings};
    use rand::Rng;

    use super::*;
    use crate::LabelingInstance;
    use crate::testing::{complete, random_graph, rng};

    fn prefix_model(graph: Graph) -> (Model, Variables) {
        let instance = LabelingInstance::new("test", NamedGraph::numbered(graph));
        let mut formulation = instance.formulate(&Settings::new("prefix"), Purpose::Export).unwrap();
        (formulation.solver().model().clone(), formulation.variables::<Variables>().unwrap().clone())
    }

    /// The point with these z, and the least u that the rows allow.
    fn point(model: &Model, variables: &Variables, z: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let (graph, mut values) = (variables.graph(), vec![0.0; model.num_vars()]);
        for k in variables.levels() {
            graph.vertices().for_each(|v| values[variables.by_vertex[v][k - 1].index()] = z(v, k));
            for (edge, &(v, w)) in graph.edges().iter().enumerate() {
                values[variables.by_edge[edge][k - 1].index()] = (1.0 - z(v, k) - z(w, k)).max(0.0);
            }
        }
        values
    }

    #[test]
    fn no_cut_removes_a_labeling() {
        let mut staggered = 0;
        for seed in 0..150 {
            let ((model, variables), mut rng) = (prefix_model(random_graph(seed, 6)), rng(seed));
            let n = variables.graph().num_vertices();
            let mut rising = vec![vec![0.0; n]; n];
            for z in &mut rising {
                z.fill_with(|| rng.random_range(0.2..0.8));
                z.sort_by(f64::total_cmp);
            }
            let values = point(&model, &variables, |v, k| rising[v][k]);
            let cuts = cuts_at(&mut StaggeredCycles(variables.clone()), &model, &values);
            let level = |cut: &Constraint, term: usize| cut.terms()[term].0.index() / (model.num_vars() / (n - 1));
            staggered += cuts.iter().filter(|cut| level(cut, 0) != level(cut, cut.terms().len() - 1)).count();

            let mut orders = vec![Vec::new()];
            for v in 0..n {
                let insert =
                    |order: &Vec<usize>| Vec::from_iter((0..=v).map(|at| [&order[..at], &[v], &order[at..]].concat()));
                orders = orders.iter().flat_map(insert).collect();
            }
            for order in orders {
                let solution = point(&model, &variables, |v, k| f64::from(order[..k].contains(&v)));
                assert!(cuts.iter().all(|cut| cut.violation(&solution) <= 0.0), "seed {seed}");
            }
        }
        assert!(staggered > 20, "{staggered}");
    }

    #[test]
    fn it_cuts_off_a_point_that_meets_the_triangle_on_every_level() {
        // Both levels pay the triangle's missing half, but on different edges.
        let (model, variables) = prefix_model(complete(3));
        let mut values = point(&model, &variables, |_, _| 0.5);
        (values[variables.by_edge[0][0].index()], values[variables.by_edge[1][1].index()]) = (0.5, 0.5);
        let cuts = cuts_at(&mut StaggeredCycles(variables), &model, &values);
        assert!(!cuts.is_empty() && cuts.iter().all(|cut| cut.violation(&values) == 0.5 && cut.lower() == 2.0));
    }
}
