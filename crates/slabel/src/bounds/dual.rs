//! The dual heuristic for model F2: Algorithm 2 of Sinnl, and its extended version.
//!
//! Step k raises the multiplier gamma of every active edge by one. If no vertex has more than a active edges, lowering
//! the multipliers of the labels 1 to k by a each keeps the dual feasible, so the step gains |active| - k a. (The printed
//! line 5 forgets the factor k, and then overshoots the optimum.) The extended version may first retire edges to lower
//! a. The other multipliers follow from gamma: delta(e, k) = max(0, gamma(e) - k).

use std::cmp::Reverse;

use facetcut_graph::Graph;

use crate::Stop;

/// A feasible solution of the dual of F2's relaxation.
pub(crate) struct DualSolution {
    pub(crate) value: u64,
    /// By edge.
    pub(crate) gamma: Vec<usize>,
}

impl DualSolution {
    /// Keeps every edge active.
    pub(crate) fn simple(graph: &Graph) -> Self {
        let gains = (1..graph.num_edges() + 1).rev().step_by(graph.max_degree().max(1));
        Self { gamma: vec![gains.len(); graph.num_edges()], value: gains.map(|gain| gain as u64).sum() }
    }

    /// Picks in each step the limit on the active degrees that gains most, and the smallest among equals.
    pub(crate) fn extended(graph: &Graph, stop: Stop) -> Self {
        let mut active = ActiveEdges::new(graph, vec![true; graph.num_edges()]);
        let mut solution = Self { value: graph.num_edges() as u64, gamma: vec![0; graph.num_edges()] };
        let mut step = 1;
        while let Some((gain, limit)) = active.best_limit(step, stop) {
            if limit < active.max_degree() {
                let kept = active.trimmed(limit);
                (0..kept.len()).filter(|&e| active.edges[e] && !kept[e]).for_each(|e| solution.gamma[e] = step);
                active = ActiveEdges::new(graph, kept);
            }
            solution.value += gain as u64;
            step += 1;
        }
        (0..graph.num_edges()).filter(|&e| active.edges[e]).for_each(|e| solution.gamma[e] = step);
        solution
    }
}

struct ActiveEdges<'a> {
    graph: &'a Graph,
    edges: Vec<bool>,
    degree: Vec<usize>,
    by_falling_degree: Vec<usize>,
    /// For each limit on the degrees, the number of edges that trimming keeps.
    kept: Vec<Kept>,
}

#[derive(Clone, Copy)]
enum Kept {
    AtMost(usize),
    Exactly(usize),
}

impl<'a> ActiveEdges<'a> {
    fn new(graph: &'a Graph, edges: Vec<bool>) -> Self {
        let degree: Vec<usize> =
            graph.vertices().map(|v| graph.incident_edges(v).iter().filter(|&&e| edges[e]).count()).collect();
        let mut by_falling_degree: Vec<usize> = graph.vertices().collect();
        by_falling_degree.sort_by_key(|&v| Reverse(degree[v]));
        let max_degree = degree.iter().copied().max().unwrap_or(0);
        let count = degree.iter().sum::<usize>() / 2;
        let mut kept = vec![Kept::Exactly(count); max_degree + 1];
        let mut excess = 0;
        for limit in (0..max_degree).rev() {
            // Retiring an edge lowers the total excess by at most two, and that of one vertex by at most one.
            excess += by_falling_degree.partition_point(|&v| degree[v] > limit);
            kept[limit] = Kept::AtMost(count - excess.div_ceil(2).max(max_degree - limit));
        }
        Self { graph, edges, degree, by_falling_degree, kept }
    }

    fn max_degree(&self) -> usize {
        self.kept.len() - 1
    }

    /// The largest positive gain of this step and its limit. A limit is tried only if its estimate could win.
    fn best_limit(&mut self, step: usize, stop: Stop) -> Option<(usize, usize)> {
        while !stop() {
            let gain = |limit: usize| {
                let (Kept::AtMost(count) | Kept::Exactly(count)) = self.kept[limit];
                count.saturating_sub(step * limit)
            };
            let limit = (1..=self.max_degree()).rev().max_by_key(|&limit| gain(limit)).filter(|&l| gain(l) > 0)?;
            if let Kept::Exactly(_) = self.kept[limit] {
                return Some((gain(limit), limit));
            }
            self.kept[limit] = Kept::Exactly(self.trimmed(limit).into_iter().filter(|&kept| kept).count());
        }
        None
    }

    /// The edges left once each vertex in turn has retired those to its busiest neighbours, down to `limit`.
    fn trimmed(&self, limit: usize) -> Vec<bool> {
        let (mut edges, mut degree) = (self.edges.clone(), self.degree.clone());
        for &v in self.by_falling_degree.iter().take_while(|&&v| self.degree[v] > limit) {
            let incident = self.graph.neighbors(v).iter().zip(self.graph.incident_edges(v));
            let mut incident: Vec<_> = incident.filter(|&(_, &e)| edges[e]).collect();
            incident.sort_by_key(|&(&w, _)| Reverse(degree[w]));
            for (&w, &e) in incident.into_iter().take(degree[v].saturating_sub(limit)) {
                edges[e] = false;
                degree[v] -= 1;
                degree[w] -= 1;
            }
        }
        edges
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{NEVER, cycle, grid, optimum, random_graph};

    #[test]
    fn the_papers_first_example() {
        assert_eq!(DualSolution::simple(&grid(3, 3)).value, 24);
        assert_eq!(DualSolution::extended(&grid(3, 3), NEVER).value, 27);
    }

    #[test]
    fn the_five_cycle_gets_9_and_not_the_printed_11() {
        assert_eq!(DualSolution::simple(&cycle(5)).value, 9);
    }

    #[test]
    fn the_multipliers_certify_the_value() {
        for seed in 0..300 {
            let graph = random_graph(seed, 11);
            for dual in [DualSolution::simple(&graph), DualSolution::extended(&graph, NEVER)] {
                let load =
                    |v, k| graph.incident_edges(v).iter().map(|&e| dual.gamma[e].saturating_sub(k)).sum::<usize>();
                let alpha = |k| graph.vertices().map(|v| load(v, k)).max().unwrap();
                let certified = dual.gamma.iter().sum::<usize>() - (1..=graph.num_vertices()).map(alpha).sum::<usize>();
                assert!(dual.value <= certified as u64 && certified as u64 <= optimum(&graph), "seed {seed}");
            }
        }
    }
}
