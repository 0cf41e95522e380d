//! Odd holes of the conflict graph: of the `2k + 1` literals on a cycle of conflicts, at most `k` are true.
//!
//! Give the conflict `uv` the length `1 - u - v`. A cycle's inequality is violated exactly if the cycle is shorter than 1
//! (Grötschel, Lovász and Schrijver). Cutting a short odd cycle at its chords keeps it violated and leaves a hole or a
//! triangle. The literals around it are then lifted in one by one, each with the largest coefficient that the conflicts
//! allow.

use facetcut_engine::{ConflictGraph, Constraint, Cuts, Expr, Literal, Point, Separator, sum};
use facetcut_graph::OddCycleSearch;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::General;

/// A cycle must be shorter than this, which is a violation of 0.0001.
const MAX_LENGTH: f64 = 0.9998;

/// Lengths are rounded down to multiples of this power of two, so that they add exactly and noise breaks no tie.
const LENGTH_UNIT: f64 = 1.0 / (1 << 30) as f64;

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
    let literals = crate::fractional_literals(point);
    let conflicts = conflicts_among(point, &literals);
    let mut search = OddCycleSearch::new(literals.len());
    let (mut seen, mut lifting_work) = (FxHashSet::default(), 0);
    for start in 0..literals.len() {
        if point.should_stop() || search.edges_read() + lifting_work > MAX_WORK && !seen.is_empty() {
            return;
        }
        // The cycles through an earlier literal have had their turn.
        let edges_at = |v: usize, room: f64| {
            let short = conflicts[v].iter().take_while(move |conflict| conflict.length < room);
            short.filter(move |conflict| conflict.other >= start).map(|conflict| (conflict.other, conflict.length))
        };
        let Some(cycle) = search.shortest(start, MAX_LENGTH, edges_at) else { continue };
        let hole = hole_in(graph, cycle.into_iter().map(|position| literals[position]).collect());
        let mut members = hole.clone();
        members.sort_unstable();
        if seen.insert(members) {
            lifting_work += hole.iter().flat_map(|&literal| graph.cliques_of(literal)).map(<[_]>::len).sum::<usize>();
            cuts.offer(lifted(graph, &hole, point.values()));
        }
    }
}

fn exclude_each_other(graph: &ConflictGraph, a: Literal, b: Literal) -> bool {
    a == !b || graph.are_in_conflict(a, b)
}

#[derive(PartialEq)]
struct Conflict {
    /// The position of the other literal.
    other: usize,
    length: f64,
}

/// The conflicts of each fractional literal with the others, the shortest first. A cycle through any other literal is
/// violated only if a conflict is.
fn conflicts_among(point: &Point, literals: &[Literal]) -> Vec<Vec<Conflict>> {
    let (graph, values) = (point.conflict_graph(), point.values());
    let positions: FxHashMap<_, _> = literals.iter().copied().zip(0..).collect();
    let mut lists = Vec::new();
    for &literal in literals.iter().take_while(|_| !point.should_stop()) {
        let mut conflicts = Vec::new();
        for neighbor in graph.neighbors(literal).chain([!literal]) {
            if let Some(&other) = positions.get(&neighbor) {
                let units = ((1.0 - literal.value(values) - neighbor.value(values)) / LENGTH_UNIT) as u32;
                conflicts.push(Conflict { other, length: f64::from(units) * LENGTH_UNIT });
            }
        }
        conflicts.sort_unstable_by_key(|conflict| (conflict.length.to_bits(), conflict.other));
        conflicts.dedup();
        lists.push(conflicts);
    }
    lists
}

/// Shortens an odd cycle until it has no chord.
fn hole_in(graph: &ConflictGraph, mut cycle: Vec<Literal>) -> Vec<Literal> {
    loop {
        let n = cycle.len();
        let mut pairs = (0..n).flat_map(|i| (i + 2..n - usize::from(i == 0)).map(move |j| (i, j)));
        match pairs.find(|&(i, j)| exclude_each_other(graph, cycle[i], cycle[j])) {
            None => return cycle,
            Some((i, j)) if (j - i).is_multiple_of(2) => cycle = cycle[i..=j].to_vec(),
            Some((i, j)) => drop(cycle.drain(i + 1..j)),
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
        for other in graph.neighbors(member) {
            *conflicts.entry(other).or_default() |= 1 << position;
        }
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
