//! The level bound.
//!
//! Without the rows that nest them, the levels of the prefix model fall apart into programs
//!
//! ```text
//! min u(E)      z(V) = k      u(vw) + z(v) + z(w) >= 1
//! ```
//!
//! that differ only in k. They are solved in turn on one warm LP, whose cuts hold for every k. Each value is rounded up
//! to f(k), and the sum of the f(k) is a bound. The multipliers of one level bound every other too: their sum of rows says
//! u(E) >= c - b(S), and b(S) is at most the sum of the k largest b(v).

use facetcut_engine::Budget;
use facetcut_graph::Graph;
use facetcut_lp::{BasisStatus, Column, Lp, Rows, Status};

use super::degrees::degree_levels;
use super::fixed::{Fixed, ONE, round_up, to_fixed};
use crate::Labeling;
use crate::cuts::{LevelCut, LevelFamily, LevelPoint, MIN_VIOLATION};
use crate::proof::{Lines, Proof};

/// A level's cuts end after this many rounds in a row that each gain less than this.
const STALLED_ROUNDS: usize = 5;
const LEAST_GAIN: f64 = 0.01;

/// A cut leaves the LP after it has been slack in this many solves in a row.
const MAX_AGE: u8 = 4;

/// An edge's row and column in the LP, and about one cut.
const BYTES_PER_EDGE: usize = 1500;

pub(crate) const CARDINALITY_ROW: usize = 0;

/// An upper bound on u that no optimum reaches. A safe bound needs one, and a basis is simpler if it is never tight.
pub(crate) const LOOSE_BOUND: f64 = 2.0;

/// The program of level 0. Its columns are z and then u, and the edges' rows follow that of the cardinality.
pub(crate) fn level_lp(graph: &Graph) -> Lp {
    let n = graph.num_vertices();
    let mut rows = Rows::new();
    rows.push(0.0, 0.0, graph.vertices().map(|v| (v, 1.0)));
    for (e, &(v, w)) in graph.edges().iter().enumerate() {
        rows.push(1.0, f64::INFINITY, [(v, 1.0), (w, 1.0), (n + e, 1.0)]);
    }
    let z = graph.vertices().map(|_| Column::new(0.0, 0.0, 1.0));
    Lp::new(z.chain(graph.edges().iter().map(|_| Column::new(1.0, 0.0, LOOSE_BOUND))), &rows)
}

struct AgedCut {
    cut: LevelCut,
    age: u8,
}

pub(crate) struct LevelBound<'a> {
    graph: &'a Graph,
    lp: Lp,
    /// The rows after those of the edges.
    cuts: Vec<AgedCut>,
    /// f(k) for k from 0 to n.
    levels: Vec<u64>,
    /// What the incumbent leaves uncovered on each level, which f(k) cannot pass.
    ceilings: Vec<u64>,
    solved: usize,
}

impl<'a> LevelBound<'a> {
    pub(crate) fn memory_bytes(graph: &Graph) -> usize {
        BYTES_PER_EDGE * graph.num_edges()
    }

    pub(crate) fn new(graph: &'a Graph, incumbent: &Labeling) -> Self {
        let (lp, levels, ceilings) = (level_lp(graph), degree_levels(graph), incumbent.uncovered(graph));
        Self { graph, lp, cuts: Vec::new(), levels, ceilings, solved: 0 }
    }

    /// For each k from 0 to n, a bound on the edges that k vertices leave uncovered. It is valid at any time.
    pub(crate) fn levels(&self) -> &[u64] {
        &self.levels
    }

    pub(crate) fn lp_iterations(&self) -> u64 {
        self.lp.iterations()
    }

    /// Solves the next level that can still rise. Returns whether there was one, and time for it.
    pub(crate) fn advance(&mut self, families: &[LevelFamily], budget: &Budget, mut proof: Option<&mut Proof>) -> bool {
        let Some(k) = (self.solved + 1..self.levels.len()).find(|&k| self.levels[k] < self.ceilings[k]) else {
            return false;
        };
        self.solved = k;
        self.lp.set_row_bounds(CARDINALITY_ROW, k as f64, k as f64);
        let (mut last, mut stalled) = (f64::NEG_INFINITY, 0);
        loop {
            let status = self.lp.solve(&budget.lp_limits());
            let value = self.lp.safe_bound();
            self.raise_levels(proof.as_deref_mut());
            stalled = if value < last + LEAST_GAIN { stalled + 1 } else { 0 };
            last = value;
            let is_done = status != Status::Optimal || stalled == STALLED_ROUNDS || self.levels[k] >= self.ceilings[k];
            if is_done || !self.renew_cuts(families, budget) {
                return !budget.should_stop();
            }
        }
    }

    /// Raises every level to what the LP's multipliers prove.
    fn raise_levels(&mut self, proof: Option<&mut Proof>) {
        let graph = self.graph;
        let duals: Vec<Fixed> = self.lp.duals()[CARDINALITY_ROW + 1..].iter().map(|&y| to_fixed(y).max(0)).collect();
        let (of_edges, of_cuts) = duals.split_at(graph.num_edges());
        let mut bound: Fixed = of_edges.iter().sum();
        let mut edge_prices = of_edges.to_vec();
        let mut vertex_prices: Vec<Fixed> =
            graph.vertices().map(|v| graph.incident_edges(v).iter().map(|&e| of_edges[e]).sum()).collect();
        for (AgedCut { cut, .. }, &dual) in self.cuts.iter().zip(of_cuts) {
            bound += dual * cut.rhs as Fixed;
            cut.edges.iter().for_each(|&e| edge_prices[e] += dual);
            cut.vertices.iter().for_each(|&v| vertex_prices[v] += dual * cut.weight as Fixed);
        }
        bound -= edge_prices.iter().map(|price| (price - ONE).max(0)).sum::<Fixed>();
        vertex_prices.sort_unstable();
        let mut has_risen = false;
        for level in &mut self.levels {
            has_risen |= round_up(bound) > *level;
            *level = round_up(bound).max(*level);
            bound -= vertex_prices.pop().unwrap_or(0);
        }

        let Some(proof) = proof.filter(|_| has_risen) else { return };
        let mut lines = Lines::default();
        lines.line("levels");
        for (&(v, w), &dual) in graph.edges().iter().zip(of_edges) {
            lines.edge(dual, proof.rank[v], proof.rank[w]);
        }
        for (AgedCut { cut, .. }, &dual) in self.cuts.iter().zip(of_cuts) {
            lines.cut(dual, cut, graph, |v| proof.rank[v]);
        }
        proof.append(&lines);
    }

    /// Returns whether any cut was added.
    fn renew_cuts(&mut self, families: &[LevelFamily], budget: &Budget) -> bool {
        let n = self.graph.num_vertices();
        let (chosen, uncovered) = self.lp.values().split_at(n);
        let point = LevelPoint { graph: self.graph, chosen, uncovered, min_violation: MIN_VIOLATION };
        let mut rows = Rows::new();
        let found = LevelFamily::all_violated(families, &point, &|| budget.should_stop());
        for cut in &found {
            rows.push(cut.rhs as f64, f64::INFINITY, cut.terms(|v| v, |e| n + e));
        }

        let mut remove = vec![false; self.lp.num_rows() - self.cuts.len()];
        for AgedCut { age, .. } in &mut self.cuts {
            *age = if self.lp.row_status(remove.len()) == BasisStatus::Basic { *age + 1 } else { 0 };
            remove.push(*age == MAX_AGE);
        }
        self.cuts.retain(|cut| cut.age < MAX_AGE);
        self.cuts.extend(found.into_iter().map(|cut| AgedCut { cut, age: 0 }));
        self.lp.remove_rows(&remove);
        self.lp.add_rows(&rows);
        !rows.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{complete, level_optima, random_graph};

    fn levels(graph: &Graph, families: &[LevelFamily]) -> Vec<u64> {
        let mut bound = LevelBound::new(graph, &Labeling::from_prefix(graph, []));
        while bound.advance(families, &Budget::unlimited(), None) {}
        bound.levels
    }

    #[test]
    fn every_level_is_valid() {
        for seed in 0..200 {
            let graph = random_graph(seed, 12);
            let levels = levels(&graph, &LevelFamily::STRONGEST);
            assert!(levels.into_iter().zip(level_optima(&graph)).all(|(f, least)| f <= least), "seed {seed}");
        }
    }

    #[test]
    fn cliques_close_a_complete_graph() {
        assert_eq!(levels(&complete(10), &[]).iter().sum::<u64>(), 135);
        assert_eq!(levels(&complete(10), &[LevelFamily::Clique]).iter().sum::<u64>(), 165);
    }
}
