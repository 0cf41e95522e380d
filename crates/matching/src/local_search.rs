//! The starting heuristic of every matching problem: a greedy mapping, improved by late acceptance (Burke and Bykov,
//! "The late acceptance hill-climbing heuristic"), which needs no scale of costs.
//!
//! A move gives one vertex another label, and in an injective mapping hands the old one to the vertex that it displaces.
//! Mappings compare by their broken rules, then by their value, then by how unevenly the buckets are filled. The last
//! leads across the plateaus of the objectives that take a maximum.

use facetcut_study::Settings;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::table::Table;
use crate::{Objective, UNMAPPED};

/// The effort before an exact method, and that of the heuristic on its own.
pub(crate) const BRIEF: usize = 1;
pub(crate) const THOROUGH: usize = 40;

/// One unit of effort tries each vertex at each label this often, or less on a tiny instance, and visits no more than
/// `WORK` links and buckets.
const SWEEPS: usize = 400;
const WORK: usize = 20_000_000;

/// About how many sweeps the search needs to settle, for each entry of its history.
const SWEEPS_PER_ENTRY: usize = 2;

const MOVES_BETWEEN_CHECKS: usize = 64;

/// Lower is better, field by field.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Score {
    violations: isize,
    value: f64,
    unevenness: f64,
}

struct State<'a> {
    table: &'a Table<'a>,
    mapping: Vec<Option<usize>>,
    /// In an injective mapping, the vertices at each label.
    holders: Vec<Vec<usize>>,
    violations: isize,
    totals: Vec<f64>,
    /// The sum of the buckets' squares, with their signs.
    unevenness: f64,
}

impl State<'_> {
    fn assign(&mut self, u: usize, a: usize) {
        debug_assert_eq!(self.mapping[u], None, "vertex {u} has a label already");
        self.mapping[u] = Some(a);
        if let Some(holders) = self.holders.get_mut(a) {
            self.violations += holders.len() as isize;
            holders.push(u);
        }
        self.charge(u, a, 1);
    }

    fn unassign(&mut self, u: usize) {
        let Some(a) = self.mapping[u] else { return };
        self.charge(u, a, -1);
        if let Some(holders) = self.holders.get_mut(a) {
            holders.retain(|&holder| holder != u);
            self.violations -= holders.len() as isize;
        }
        self.mapping[u] = None;
    }

    fn charge(&mut self, u: usize, a: usize, sign: isize) {
        let mut charge = |bucket: usize, cost: f64| {
            let (old, new) = (self.totals[bucket], self.totals[bucket] + sign as f64 * cost);
            self.unevenness += new * new.abs() - old * old.abs();
            self.totals[bucket] = new;
        };
        self.table.charge_vertex(u, a, &mut charge);
        for link in self.table.incident[u].iter().map(|&link| &self.table.links[link]) {
            let Some((a, b)) = self.mapping[link.u].zip(self.mapping[link.v]) else { continue };
            match self.table.pair(link, a, b) {
                Some(cost) => self.table.charge_link(link, (a, b), cost, &mut charge),
                None => self.violations += sign,
            }
        }
    }

    fn relabel(&mut self, moves: impl Iterator<Item = (usize, usize)> + Clone) {
        for (u, _) in moves.clone() {
            self.unassign(u);
        }
        for (u, a) in moves {
            self.assign(u, a);
        }
    }

    fn score(&self) -> Score {
        Score {
            violations: self.violations,
            value: self.table.buckets.value(&self.totals),
            unevenness: self.unevenness,
        }
    }

    /// Gives a vertex the best of its first `choices` labels that are free, or else its first.
    fn assign_greedily(&mut self, u: usize, choices: usize) -> Option<()> {
        let list = &self.table.lists[u];
        let free: Vec<_> =
            list.iter().filter(|&&a| self.holders.get(a).is_none_or(Vec::is_empty)).take(choices).collect();
        let (mut best_label, mut least) = (*list.first()?, (isize::MAX, 0.0));
        for &a in free.into_iter().chain(list.last().filter(|&&a| a == UNMAPPED)) {
            self.assign(u, a);
            if (self.violations, self.unevenness) < least {
                (best_label, least) = (a, (self.violations, self.unevenness));
            }
            self.unassign(u);
        }
        self.assign(u, best_label);
        Some(())
    }
}

/// The best mapping that it finds among those that obey every rule.
pub(crate) fn search(table: &Table, settings: &Settings, effort: usize) -> Option<Vec<usize>> {
    let (matching, n, m) = (&table.matching, table.lists.len(), table.matching.num_labels);
    if matching.has_distinct_costs {
        return matching.start.clone();
    }
    let holders = vec![Vec::new(); if matching.is_injective { m } else { 0 }];
    let totals = table.buckets.bases.clone();
    let mut state = State { table, mapping: vec![None; n], holders, violations: 0, totals, unevenness: 0.0 };
    let charges = if matching.objective == Objective::P7 { 1 + m / 8 } else { 1 };
    let placing_work = 1 + 2 * charges * table.links.len() / n.max(1);
    for &u in &table.order {
        match &matching.start {
            Some(start) => state.assign(u, start[u]),
            None if settings.budget.should_stop() => state.assign_greedily(u, 1)?,
            None => state.assign_greedily(u, 1 + WORK / (n * placing_work))?,
        }
    }

    let moves = effort * (SWEEPS.min(2 * n * m) * n * m).min(WORK / (4 * placing_work + state.totals.len() / 4));
    let (mut rng, mut current) = (Pcg64Mcg::seed_from_u64(settings.seed), state.score());
    let mut history = vec![current; 1 + moves / (1 + SWEEPS_PER_ENTRY * n * m)];
    let (mut best, mut best_mapping) = (current, state.mapping.clone());
    let floor = if matching.objective == Objective::Feasibility { Some(0.0) } else { matching.known_bound };
    for step in 0..moves {
        let is_done = best.violations == 0 && floor.is_some_and(|floor| best.value + matching.constant <= floor);
        if is_done || step.is_multiple_of(MOVES_BETWEEN_CHECKS) && settings.budget.should_stop() {
            break;
        }
        let u = rng.random_range(0..n);
        let (old, new) = (state.mapping[u]?, *table.lists[u].choose(&mut rng)?);
        let holder = state.holders.get(new).and_then(|holders| holders.first().copied());
        let displaced = holder.filter(|&v| v != u && table.lists[v].binary_search(&old).is_ok());
        state.relabel([(u, new)].into_iter().chain(displaced.map(|v| (v, old))));
        let (score, slot) = (state.score(), step % history.len());
        if score <= current || score < history[slot] {
            current = score;
        } else {
            state.relabel([(u, old)].into_iter().chain(displaced.map(|v| (v, new))));
        }
        if current < best {
            best = current;
            best_mapping.clone_from(&state.mapping);
        }
        history[slot] = current;
    }
    (best.violations == 0).then(|| best_mapping.into_iter().flatten().collect())
}
