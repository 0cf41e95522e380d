//! Odd holes of the conflict graph: of the `2k + 1` literals on a cycle of conflicts, at most `k` are true.
//!
//! Give the conflict `uv` the length `1 - u - v`. A cycle's inequality is violated exactly if the cycle is shorter than 1,
//! and a shortest odd closed walk through `v` is a shortest path between the two copies of `v` in the bipartite double
//! cover (Grötschel, Lovász and Schrijver). Cutting the walk at repeats and chords keeps it violated and leaves a hole or a
//! triangle. The literals around it are then lifted in one by one, each with the largest coefficient that the conflicts
//! allow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use facetcut_engine::{ConflictGraph, Constraint, Cuts, Expr, Literal, Point, Separator, sum};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::General;

/// Lengths are whole multiples of the inverse of this, so that paths compare exactly.
const UNIT: f64 = 1e9;

/// A walk must be shorter than this, which is a violation of 0.0001.
const MAX_LENGTH: u32 = (0.9998 * UNIT) as u32;

/// The conflicts that one call may read once it has a cut. Until then it goes on, so that separation is exact.
const MAX_WORK: usize = 10_000_000;

/// The most literals lifted into one hole. A coefficient takes a search over the stable sets of those before it.
const MAX_LIFTED: usize = 12;

/// The most literals that are tried for lifting into one hole.
const MAX_LIFTING_CANDIDATES: usize = 200;

/// The family `odd-hole`.
pub fn odd_hole() -> impl Separator {
    General { name: "odd-hole", separate }
}

fn separate(point: &Point, cuts: &mut Cuts) {
    let graph = point.conflict_graph();
    let mut support = Support::new(point);
    let mut seen = FxHashSet::default();
    for start in 0..support.literals.len() {
        if point.should_stop() || support.work > MAX_WORK && !seen.is_empty() {
            return;
        }
        let Some(walk) = support.short_odd_walk(start) else { continue };
        let hole = hole_in(graph, walk);
        let mut members = hole.clone();
        members.sort_unstable();
        if seen.insert(members) {
            support.work += hole.iter().flat_map(|&literal| graph.cliques_of(literal)).map(<[_]>::len).sum::<usize>();
            cuts.offer(lifted(graph, &hole, point.values()));
        }
    }
}

fn exclude_each_other(graph: &ConflictGraph, a: Literal, b: Literal) -> bool {
    a == !b || graph.are_in_conflict(a, b)
}

/// The conflicts among the fractional literals. A cycle through any other literal is violated only if a conflict is.
struct Support {
    literals: Vec<Literal>,
    /// Each literal's neighbours, with the length of the conflict.
    conflicts: Vec<Vec<(u32, u32)>>,
    /// By node of the double cover, which is twice the literal's position plus the parity: the length and the node before.
    labels: Vec<(u32, usize)>,
    work: usize,
}

impl Support {
    fn new(point: &Point) -> Self {
        let (graph, values) = (point.conflict_graph(), point.values());
        let literals = crate::fractional_literals(point);
        let positions: FxHashMap<_, _> = literals.iter().copied().zip(0..).collect();
        let conflicts_of = |&literal: &Literal| {
            let length = |other: Literal| (UNIT * (1.0 - literal.value(values) - other.value(values))) as u32;
            let others = graph.neighbors(literal).chain([!literal]);
            let mut conflicts: Vec<_> =
                others.filter_map(|other| Some((*positions.get(&other)?, length(other)))).collect();
            conflicts.sort_unstable_by_key(|&(other, length)| (length, other));
            conflicts.dedup();
            conflicts
        };
        let conflicts: Vec<_> = literals.iter().take_while(|_| !point.should_stop()).map(conflicts_of).collect();
        Self { labels: vec![(MAX_LENGTH, 0); 2 * literals.len()], literals, conflicts, work: 0 }
    }

    /// A shortest odd closed walk through `start` and later literals, if it is violated.
    fn short_odd_walk(&mut self, start: usize) -> Option<Vec<Literal>> {
        let (source, target) = (2 * start, 2 * start + 1);
        let (mut queue, mut labelled) = (BinaryHeap::from([Reverse((0, source))]), vec![source]);
        self.labels[source].0 = 0;
        while let Some(Reverse((distance, node))) = queue.pop().filter(|&Reverse((_, node))| node != target) {
            if distance > self.labels[node].0 {
                continue;
            }
            let room = self.labels[target].0.saturating_sub(distance);
            for &(other, length) in self.conflicts[node / 2].iter().take_while(|conflict| conflict.1 < room) {
                self.work += 1;
                let next = 2 * other as usize + 1 - node % 2;
                if next >= source && distance + length < self.labels[next].0 {
                    self.labels[next] = (distance + length, node);
                    labelled.push(next);
                    queue.push(Reverse((distance + length, next)));
                }
            }
        }
        let walk = (self.labels[target].0 < MAX_LENGTH).then(|| {
            let nodes = std::iter::successors(Some(target), |&node| Some(self.labels[node].1));
            nodes.take_while(|&node| node != source).map(|node| self.literals[node / 2]).collect()
        });
        labelled.into_iter().for_each(|node| self.labels[node].0 = MAX_LENGTH);
        walk
    }
}

/// Shortens an odd closed walk until it has no chord. A repeated literal shows as a chord to its twin's neighbour.
fn hole_in(graph: &ConflictGraph, mut walk: Vec<Literal>) -> Vec<Literal> {
    loop {
        let n = walk.len();
        let mut pairs = (0..n).flat_map(|i| (i + 2..n - usize::from(i == 0)).map(move |j| (i, j)));
        match pairs.find(|&(i, j)| exclude_each_other(graph, walk[i], walk[j])) {
            None => return walk,
            Some((i, j)) if (j - i).is_multiple_of(2) => walk = walk[i..=j].to_vec(),
            Some((i, j)) => drop(walk.drain(i + 1..j)),
        }
    }
}

/// A literal outside the hole, with its conflicts as bit sets over the hole and over the literals lifted before it.
struct Lifted {
    literal: Literal,
    coefficient: u32,
    in_hole: u64,
    in_lifted: u32,
}

fn lifted(graph: &ConflictGraph, hole: &[Literal], values: &[f64]) -> Constraint {
    let rhs = hole.len() as u32 / 2;
    let mut lifted: Vec<Lifted> = Vec::new();
    for (literal, in_hole) in lifting_candidates(graph, hole, values) {
        let conflicts =
            lifted.iter().enumerate().filter(|(_, other)| exclude_each_other(graph, literal, other.literal));
        let in_lifted = conflicts.map(|(position, _)| 1 << position).sum();
        let coefficient = rhs - heaviest_stable_set(hole.len(), in_hole, &lifted, in_lifted);
        if coefficient > 0 {
            lifted.push(Lifted { literal, coefficient, in_hole, in_lifted });
        }
        if lifted.len() == MAX_LIFTED {
            break;
        }
    }
    let terms = lifted.iter().map(|entry| f64::from(entry.coefficient) * Expr::from(entry.literal));
    (sum(hole.iter().copied()) + sum(terms)).at_most(f64::from(rhs))
}

/// The literals with three or more conflicts in the hole, since fewer leave room for `k` of its members; heaviest first.
fn lifting_candidates(graph: &ConflictGraph, hole: &[Literal], values: &[f64]) -> Vec<(Literal, u64)> {
    if hole.len() >= u64::BITS as usize {
        return Vec::new();
    }
    let mut conflicts: FxHashMap<Literal, u64> = FxHashMap::default();
    for (position, &member) in hole.iter().enumerate() {
        graph.neighbors(member).for_each(|other| *conflicts.entry(other).or_default() |= 1 << position);
    }
    let mut candidates: Vec<_> = conflicts
        .into_iter()
        .filter(|(literal, in_hole)| in_hole.count_ones() >= 3 && !hole.contains(literal))
        .collect();
    candidates.sort_by(|a, b| {
        let by_value = b.0.value(values).total_cmp(&a.0.value(values));
        by_value.then(b.1.count_ones().cmp(&a.1.count_ones())).then(a.0.cmp(&b.0))
    });
    candidates.truncate(MAX_LIFTING_CANDIDATES);
    candidates
}

/// The most that the inequality's left side can be without the barred literals, of which at least one is in the hole.
fn heaviest_stable_set(length: usize, barred_in_hole: u64, lifted: &[Lifted], barred_in_lifted: u32) -> u32 {
    let Some((last, earlier)) = lifted.split_last() else {
        // What is left of the hole are paths, and a path of p members holds ceil(p / 2).
        let first = barred_in_hole.trailing_zeros() as usize;
        let (mut count, mut is_taken) = (0, false);
        for position in (first..length).chain(0..first) {
            is_taken = !is_taken && barred_in_hole >> position & 1 == 0;
            count += u32::from(is_taken);
        }
        return count;
    };
    let without = heaviest_stable_set(length, barred_in_hole, earlier, barred_in_lifted);
    if barred_in_lifted >> earlier.len() & 1 == 1 {
        return without;
    }
    let rest = heaviest_stable_set(length, barred_in_hole | last.in_hole, earlier, barred_in_lifted | last.in_lifted);
    without.max(last.coefficient + rest)
}
