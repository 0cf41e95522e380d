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

use facetcut_engine::{Cuts, Expr, Point, Separator};
use facetcut_graph::OddCycleSearch;
use facetcut_study::Entry;

use super::{LevelPoint, MIN_VIOLATION};
use crate::{Stop, Variables};

pub(crate) const STAGGERED_CYCLE: Entry =
    Entry::new("staggered-cycle", "the odd-cycle inequality with each edge on a level of its own");

/// Added to the length of every edge, so that of two equally violated cycles the one with fewer wins.
const EDGE_TOLL: f64 = 1e-5;

/// At a vertex of an LP the searches of one call share this many steps, so they are exact up to 1,400 fractional z.
const STEPS: usize = 4_000_000;
const LEAST_STEPS: usize = 32;

/// No search starts from a vertex of a layer that this many cycles have passed.
const MAX_VISITS: usize = 3;

pub(crate) struct StaggeredCycles(pub(crate) Variables);

impl Separator for StaggeredCycles {
    fn name(&self) -> &str {
        STAGGERED_CYCLE.name
    }

    fn separate(&mut self, point: &Point, cuts: &mut Cuts) {
        let (variables, graph) = (&self.0, self.0.graph());
        let levels = Vec::from_iter(variables.levels());
        let values_on = |&level: &usize| {
            let z = graph.vertices().map(|v| variables.chosen(v, level).value(point.values()));
            let u = (0..graph.num_edges()).map(|edge| variables.uncovered(edge, level).value(point.values()));
            (Vec::from_iter(z), Vec::from_iter(u))
        };
        let values = Vec::from_iter(levels.iter().map(values_on));
        let layers = values.iter().map(|(chosen, uncovered)| LevelPoint {
            graph,
            chosen,
            uncovered,
            min_violation: MIN_VIOLATION,
        });
        for cycle in violated_staggered_cycles(&Vec::from_iter(layers), STEPS, &|| point.should_stop()) {
            let mut total = Expr::new();
            for (leg, layer) in cycle.legs_with_vertex_layers() {
                total += variables.uncovered(leg.edge, levels[leg.layer]) + variables.chosen(leg.to, levels[layer]);
            }
            cuts.offer(total.at_least(cycle.rhs()));
        }
    }
}

/// An edge of a closed walk, by its number in the graph of its layer, and the vertex that it leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Leg {
    pub(crate) layer: usize,
    pub(crate) edge: usize,
    pub(crate) to: usize,
}

/// An odd closed walk, from the start and in the direction that make it least, so that equal cuts compare equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StaggeredCycle {
    pub(crate) legs: Vec<Leg>,
}

impl StaggeredCycle {
    fn new(forward: Vec<Leg>) -> Self {
        let length = forward.len();
        let backward = (0..length).rev().map(|i| Leg { to: forward[(i + length - 1) % length].to, ..forward[i] });
        let [first, second] = [backward.collect(), forward].map(|mut legs: Vec<Leg>| {
            let start = (0..length).min_by_key(|&i| legs[i]).unwrap_or(0);
            legs.rotate_left(start);
            legs
        });
        Self { legs: first.min(second) }
    }

    /// Each leg, with the layer on which the vertex that it leads to counts.
    pub(crate) fn legs_with_vertex_layers(&self) -> impl Iterator<Item = (Leg, usize)> {
        self.legs.iter().zip(self.legs.iter().cycle().skip(1)).map(|(&leg, next)| (leg, leg.layer.max(next.layer)))
    }

    pub(crate) fn rhs(&self) -> usize {
        self.legs.len().div_ceil(2)
    }

    fn is_violated(&self, layers: &[LevelPoint]) -> bool {
        let term = |(leg, layer): (Leg, usize)| layers[leg.layer].uncovered[leg.edge] + layers[layer].chosen[leg.to];
        self.rhs() as f64 - self.legs_with_vertex_layers().map(term).sum::<f64>() > layers[0].min_violation
    }
}

/// The layers are levels with growing sets, on graphs that number their vertices alike and may grow too. The searches
/// share the `steps` evenly.
pub(crate) fn violated_staggered_cycles(layers: &[LevelPoint], steps: usize, stop: Stop) -> Vec<StaggeredCycle> {
    let Some(limit) = layers.first().map(|layer| 1.0 - 2.0 * layer.min_violation) else { return Vec::new() };
    let LayeredGraph { copies, arcs } = LayeredGraph::new(layers, limit);
    let (mut is_open, mut visits) = (vec![true; arcs.len()], vec![0; arcs.len()]);
    let mut search = OddCycleSearch::new(arcs.len()).within((steps / copies.len().max(1)).max(LEAST_STEPS));
    let mut cycles = Vec::new();
    for start in (0..copies.len()).take_while(|_| !stop()) {
        if visits[start] >= MAX_VISITS {
            continue;
        }
        let arcs_at = |node: usize, room: f64| {
            arcs[node].iter().copied().take_while(move |&(_, length)| length < room).filter(|&(next, _)| is_open[next])
        };
        let Some(nodes) = search.shortest(start, limit, arcs_at) else {
            is_open[start] = false;
            continue;
        };
        nodes.iter().for_each(|&node| visits[node] += 1);
        let passed: Vec<_> = nodes.iter().filter_map(|&node| copies.get(node)).collect();
        let within_layers =
            passed.iter().zip(passed.iter().cycle().skip(1)).filter(|(from, to)| from.layer == to.layer);
        let legs = within_layers.map(|(from, to)| {
            let edge = layers[to.layer].graph.edge_between(from.vertex, to.vertex).expect("an edge of the layer");
            Leg { layer: to.layer, edge, to: to.vertex }
        });
        cycles.push(StaggeredCycle::new(legs.collect()));
    }
    cycles.retain(|cycle| cycle.is_violated(layers));
    cycles.sort_unstable();
    cycles.dedup();
    cycles
}

/// A vertex on a layer.
struct VertexCopy {
    vertex: usize,
    layer: usize,
}

/// The layered graph on the fractional z. With any other, the inequality is a sum of rows.
struct LayeredGraph {
    /// The first nodes. The others lie on steps.
    copies: Vec<VertexCopy>,
    /// Each node's neighbours, with the lengths of the ways to them, the nearest first.
    arcs: Vec<Vec<(usize, f64)>>,
}

impl LayeredGraph {
    /// Leaves out the ways that are not shorter than `limit`.
    fn new(layers: &[LevelPoint], limit: f64) -> Self {
        let (mut copies, mut nodes) = (Vec::new(), Vec::new());
        for (layer, point) in layers.iter().enumerate() {
            let mut number = |vertex| {
                copies.push(VertexCopy { vertex, layer });
                copies.len() - 1
            };
            nodes.push(Vec::from_iter(point.graph.vertices().map(|v| point.is_fractional(v).then(|| number(v)))));
        }
        let mut arcs = vec![Vec::new(); 2 * copies.len()];
        let mut join = |a: usize, b: usize, length: f64| {
            if length < limit {
                arcs[a].push((b, length.max(0.0) + EDGE_TOLL));
                arcs[b].push((a, length.max(0.0) + EDGE_TOLL));
            }
        };
        for (node, &VertexCopy { vertex, layer }) in copies.iter().enumerate() {
            let LevelPoint { graph, chosen, uncovered, .. } = layers[layer];
            for (&w, &edge) in graph.neighbors(vertex).iter().zip(graph.incident_edges(vertex)) {
                if let Some(other) = nodes[layer][w].filter(|&other| other > node) {
                    join(node, other, chosen[vertex] + chosen[w] + 2.0 * uncovered[edge] - 1.0);
                }
            }
            if let Some(above) = nodes.get(layer + 1).and_then(|next| next[vertex]) {
                join(node, copies.len() + node, layers[layer + 1].chosen[vertex] - chosen[vertex]);
                join(copies.len() + node, above, 0.0);
            }
        }
        arcs.iter_mut().for_each(|arcs| arcs.sort_by(|a, b| a.1.total_cmp(&b.1)));
        Self { copies, arcs }
    }
}

#[cfg(test)]
mod tests {
    use facetcut_engine::{Constraint, Model, cuts_at};
    use facetcut_formats::NamedGraph;
    use facetcut_graph::Graph;
    use facetcut_study::{Instance, Purpose, Settings};
    use rand::RngExt;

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
