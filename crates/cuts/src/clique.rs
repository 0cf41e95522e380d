//! Clique inequalities: of literals that are pairwise in conflict, at most one is true.
//!
//! A depth-first search with a weight bound looks for heavy cliques among the fractional literals. Each violated one is
//! then extended by literals of value 0, which costs nothing and makes the cut stronger elsewhere.

use facetcut_engine::{ConflictGraph, Cuts, Literal, Point, Separator, sum};
use rustc_hash::FxHashSet;

use crate::General;

/// The heaviest fractional literals that the search looks at.
const MAX_LITERALS: usize = 2_000;

/// The search nodes for each starting literal.
const NODES_PER_START: usize = 30;

const MIN_VIOLATION: f64 = 0.01;

/// The entries of the conflict graph that one call may read.
const MAX_WORK: usize = 5_000_000;

/// The family `clique`.
pub fn clique() -> impl Separator {
    General { name: "clique", separate }
}

/// The conflict graph on the fractional literals, heaviest first.
struct Support {
    literals: Vec<Literal>,
    weights: Vec<f64>,
    adjacent: Vec<Vec<bool>>,
}

impl Support {
    fn new(point: &Point) -> Self {
        let (graph, values) = (point.conflict_graph(), point.values());
        let mut literals = crate::fractional_literals(point);
        literals.truncate(MAX_LITERALS);

        let mut positions = vec![usize::MAX; 2 * values.len()];
        literals.iter().enumerate().for_each(|(position, literal)| positions[literal.index()] = position);
        let adjacent = literals.iter().map(|&literal| {
            let mut row = vec![false; literals.len()];
            for other in graph.neighbors(literal).chain([!literal]) {
                row.get_mut(positions[other.index()]).into_iter().for_each(|cell| *cell = true);
            }
            row
        });
        let adjacent = adjacent.collect();
        Self { weights: literals.iter().map(|literal| literal.value(values)).collect(), literals, adjacent }
    }

    fn weight(&self, members: &[usize]) -> f64 {
        members.iter().map(|&member| self.weights[member]).sum()
    }

    /// Extends `members` by candidates, and keeps in `best` the heaviest maximal clique that beats its weight.
    fn grow(&self, members: &mut Vec<usize>, candidates: &[usize], best: &mut (f64, Vec<usize>), nodes: &mut usize) {
        let weight = self.weight(members);
        if candidates.is_empty() && weight > best.0 {
            *best = (weight, members.clone());
        }
        let mut reachable = weight + self.weight(candidates);
        for (position, &next) in candidates.iter().enumerate() {
            if reachable <= best.0 || position > 0 && *nodes >= NODES_PER_START {
                return;
            }
            *nodes += 1;
            let common: Vec<_> =
                candidates[position + 1..].iter().copied().filter(|&other| self.adjacent[next][other]).collect();
            members.push(next);
            self.grow(members, &common, best, nodes);
            members.pop();
            reachable -= self.weights[next];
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
        let neighbors: Vec<_> = (0..support.literals.len()).filter(|&other| support.adjacent[start][other]).collect();
        let mut best = (1.0 + MIN_VIOLATION, Vec::new());
        support.grow(&mut vec![start], &neighbors, &mut best, &mut 0);
        best.1.sort_unstable();
        if !best.1.is_empty() && seen.insert(best.1.clone()) {
            let mut members: Vec<_> = best.1.iter().map(|&member| support.literals[member]).collect();
            work += extend(graph, &mut members);
            cuts.offer(sum(members).at_most(1));
        }
    }
}

/// Makes the clique maximal, and returns the work that took.
fn extend(graph: &ConflictGraph, members: &mut Vec<Literal>) -> usize {
    let degree = |literal: Literal| graph.cliques_of(literal).map(<[_]>::len).sum::<usize>();
    let Some(&rarest) = members.iter().min_by_key(|&&literal| degree(literal)) else { return 0 };
    let mut candidates: Vec<_> = graph.neighbors(rarest).collect();
    candidates.sort_unstable();
    candidates.dedup();
    let mut work = degree(rarest);
    for candidate in candidates {
        let is_compatible = |&member: &Literal| {
            work += graph.cliques_of(candidate).len().min(graph.cliques_of(member).len());
            graph.are_in_conflict(candidate, member)
        };
        if members.iter().all(is_compatible) {
            members.push(candidate);
        }
    }
    work
}
