//! Clique inequalities: of literals that are pairwise in conflict, at most one is true.
//!
//! A depth-first search with a weight bound looks for heavy cliques among the fractional literals. Each violated one is
//! then extended by literals of value 0, which costs nothing and makes the cut stronger elsewhere.

use facetcut_engine::{Cuts, Literal, Point, Separator, sum};
use facetcut_graph::BitMatrix;
use rustc_hash::FxHashSet;

use crate::General;

/// The heaviest fractional literals that the search looks at.
const MAX_LITERALS: usize = 2_000;

/// The search nodes for each starting literal.
const NODES_PER_START: usize = 30;

const MIN_VIOLATION: f64 = 0.01;

/// The entries of the conflict graph that one call may read.
const MAX_WORK: usize = 1_000_000;

/// The family `clique`.
pub fn clique() -> impl Separator {
    General { name: "clique", separate }
}

/// The conflict graph on the fractional literals, heaviest first.
struct Support {
    literals: Vec<Literal>,
    weights: Vec<f64>,
    adjacent: BitMatrix,
}

impl Support {
    fn new(point: &Point) -> Self {
        let (graph, values) = (point.conflict_graph(), point.values());
        let mut literals = crate::fractional_literals(point);
        literals.truncate(MAX_LITERALS);

        let mut positions = vec![None; 2 * values.len()];
        for (position, literal) in literals.iter().enumerate() {
            positions[literal.index()] = Some(position);
        }
        let mut adjacent = BitMatrix::new(literals.len(), literals.len());
        for (position, &literal) in literals.iter().enumerate() {
            let mut row = adjacent.row_mut(position);
            let others = graph.neighbors(literal).chain([!literal]);
            for other in others.filter_map(|other| positions[other.index()]) {
                row.insert(other);
            }
        }
        Self { weights: literals.iter().map(|literal| literal.value(values)).collect(), literals, adjacent }
    }

    fn weight(&self, members: &[usize]) -> f64 {
        members.iter().map(|&member| self.weights[member]).sum()
    }
}

/// A branch-and-bound for the heaviest maximal clique that holds one literal.
struct Search<'a> {
    support: &'a Support,
    members: Vec<usize>,
    /// The heaviest violated clique so far, and the weight that the next one has to beat.
    best: Vec<usize>,
    best_weight: f64,
    nodes: usize,
}

impl Search<'_> {
    fn violated_clique(support: &Support, start: usize) -> Option<Vec<usize>> {
        let best_weight = 1.0 + MIN_VIOLATION;
        let mut search = Search { support, members: vec![start], best: Vec::new(), best_weight, nodes: 0 };
        search.explore(&Vec::from_iter(support.adjacent.row(start).iter()));
        search.best.sort_unstable();
        (!search.best.is_empty()).then_some(search.best)
    }

    fn explore(&mut self, candidates: &[usize]) {
        let support = self.support;
        let weight = support.weight(&self.members);
        if candidates.is_empty() && weight > self.best_weight {
            (self.best, self.best_weight) = (self.members.clone(), weight);
        }
        let mut reachable = weight + support.weight(candidates);
        for (position, &next) in candidates.iter().enumerate() {
            if reachable <= self.best_weight || position > 0 && self.nodes >= NODES_PER_START {
                return;
            }
            self.nodes += 1;
            let (later, adjacent) = (&candidates[position + 1..], support.adjacent.row(next));
            let common: Vec<_> = later.iter().copied().filter(|&other| adjacent.contains(other)).collect();
            self.members.push(next);
            self.explore(&common);
            self.members.pop();
            reachable -= support.weights[next];
        }
    }
}

fn separate(point: &Point, cuts: &mut Cuts) {
    let graph = point.conflict_graph();
    if graph.is_empty() {
        return;
    }
    let support = Support::new(point);
    let (mut seen, mut work) = (FxHashSet::default(), 0);
    for start in 0..support.literals.len() {
        if work > MAX_WORK || point.should_stop() {
            return;
        }
        let Some(clique) = Search::violated_clique(&support, start) else { continue };
        let members: Vec<_> = clique.iter().map(|&member| support.literals[member]).collect();
        if seen.insert(clique) {
            cuts.offer(sum(graph.maximal_clique(&members, &mut work)).at_most(1));
        }
    }
}
