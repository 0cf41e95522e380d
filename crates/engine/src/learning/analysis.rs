//! From a contradiction to a conflict (Achterberg, "Conflict analysis in mixed integer programming"; Witzig, Berthold and
//! Heinz, "Experiments with conflict analysis in mixed integer programming").
//!
//! A violated inequality names the changes on the trail that violate it. The latest is replaced by the changes that are
//! its reason, and so on, until one change of the node's own is left: the first unique implication point. A change whose
//! reason is no row stays as an assumption, so a conflict owes nothing to symmetry, plug-ins or local cuts.

use std::collections::BTreeSet;

use crate::domain::bounds::Domain;
use crate::domain::trail::{Contradiction, Position, Reason};
use crate::learning::pool::ConflictPool;
use crate::program::{Bound, Column};
use crate::tolerance::HUGE_BOUND;

/// A conflict may have this many bounds, and one more for so many columns. A longer one would hardly ever propagate.
const BASE_LENGTH: usize = 15;
const COLUMNS_PER_BOUND: usize = 25;

/// The set may grow to this multiple of that length on the way.
const INTERIM_GROWTH: usize = 4;

/// The changes on a trail that together leave no improving solution.
pub(crate) struct Analysis<'a> {
    domain: &'a Domain,
    pool: &'a ConflictPool,
    changes: BTreeSet<Position>,
}

impl<'a> Analysis<'a> {
    /// Starts from the contradiction of an empty domain, if it has a reason that can be followed.
    pub(crate) fn of_contradiction(domain: &'a Domain, pool: &'a ConflictPool) -> Option<Self> {
        let mut analysis = Self { domain, pool, changes: BTreeSet::new() };
        let (implied, reason) = match domain.contradiction()? {
            Contradiction::Violated(reason) => (None, reason),
            Contradiction::Crossed(bound, reason) => {
                analysis.changes.extend(domain.trail().last_change(bound.column, !bound.is_upper, domain.mark()));
                (Some(bound), reason)
            }
        };
        analysis.add_reason(reason, implied, domain.mark()).then_some(analysis)
    }

    /// Starts from `terms <= limit`, which every improving solution satisfies, if the domain's bounds violate it.
    pub(crate) fn of_proof(
        domain: &'a Domain,
        pool: &'a ConflictPool,
        terms: &[(Column, f64)],
        limit: f64,
    ) -> Option<Self> {
        let mut analysis = Self { domain, pool, changes: BTreeSet::new() };
        analysis.add_violation(terms, limit, None, domain.mark()).then_some(analysis)
    }

    /// The conflict, latest bound first, unless it is too long. The node's own changes begin at `node_start`.
    pub(crate) fn resolve(mut self, node_start: Position) -> Option<Vec<Bound>> {
        let max_length = BASE_LENGTH + self.domain.num_columns() / COLUMNS_PER_BOUND;
        let mut conflict: Vec<Bound> = Vec::new();
        let mut has_own_bound = false;
        while let Some(position) = self.changes.pop_last() {
            if conflict.len() + self.changes.len() > INTERIM_GROWTH * max_length {
                return None;
            }
            let change = self.domain.trail().at(position);
            let is_integer = self.domain.is_integer(change.bound.column) && change.bound.value.abs() < HUGE_BOUND;
            let is_own = position >= node_start;
            let has_rival = is_own && (has_own_bound || self.changes.last().is_some_and(|&other| other >= node_start));
            if (has_rival || !is_integer) && self.add_reason(change.reason, Some(change.bound), position) {
                continue;
            }
            if !is_integer {
                return None;
            }
            has_own_bound |= is_own;
            // A later change of the same bound is tighter, and implies this one.
            let is_same = |kept: &Bound| (kept.column, kept.is_upper) == (change.bound.column, change.bound.is_upper);
            if !conflict.iter().any(is_same) {
                conflict.push(change.bound);
            }
        }
        (conflict.len() <= max_length).then_some(conflict)
    }

    /// Adds the changes before `end` from which the bound follows, or without one the contradiction. Returns false if the
    /// reason cannot be followed.
    fn add_reason(&mut self, reason: Reason, implied: Option<Bound>, end: Position) -> bool {
        match reason {
            Reason::Side(side) => {
                let (terms, limit) = self.domain.side(side);
                self.add_violation(terms, limit, implied, end);
                true
            }
            Reason::Conflict(id) => {
                let Some(bounds) = self.pool.get(id) else { return false };
                let premises = bounds.iter().filter(|&&bound| Some(bound.negated()) != implied);
                self.changes.extend(premises.filter_map(|&bound| self.domain.trail().first_change_to(bound)));
                true
            }
            Reason::Decision | Reason::ReducedCost | Reason::Plugin => false,
        }
    }

    /// Adds few changes before `end` under which the terms exceed the limit, when the `implied` bound is negated. Returns
    /// whether they exceed it beyond all rounding error; if not, no change is left out.
    fn add_violation(&mut self, terms: &[(Column, f64)], limit: f64, implied: Option<Bound>, end: Position) -> bool {
        let (mut surplus, mut size) = (-limit, limit.abs());
        let mut gains = Vec::new();
        for &(column, coefficient) in terms {
            let (lower, upper) = self.domain.global_bounds(column);
            let global = if coefficient > 0.0 { lower } else { upper };
            let value = if let Some(implied) = implied.filter(|implied| implied.column == column) {
                if self.domain.is_integer(column) { implied.negated().value } else { implied.value }
            } else if let Some(position) = self.domain.trail().last_change(column, coefficient < 0.0, end) {
                let local = self.domain.trail().at(position).bound.value;
                gains.push((coefficient * (local - global), position));
                local
            } else {
                global
            };
            surplus += coefficient * value;
            size += (coefficient * value).abs();
        }
        surplus -= 4.0 * (terms.len() + 2) as f64 * f64::EPSILON * size;
        let is_violated = surplus > 0.0;

        gains.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        for (gain, position) in gains {
            if gain < surplus {
                surplus -= gain;
            } else {
                self.changes.insert(position);
            }
        }
        is_violated
    }
}

#[cfg(test)]
mod tests {
    use facetcut_index::Idx;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::program::Program;

    fn one(column: usize) -> Bound {
        Bound::at_least(Column::new(column), 1.0)
    }

    #[test]
    fn the_conflict_is_the_implication_point_and_the_decisions_that_matter() {
        let implies = |from: usize, to: usize| [(from, 1.0), (to, -1.0)];
        let clash = [(0, 1.0), (4, 1.0), (5, 1.0)];
        let rows = [(&implies(2, 3)[..], 0.0), (&implies(3, 4), 0.0), (&implies(3, 5), 0.0), (&clash, 2.0)];
        let (mut domain, pool) = (Domain::new(&Program::of_integers(6, 1.0, &rows)), ConflictPool::new(6));
        assert!(domain.assume(&[one(0), one(1)], Reason::Decision));
        let node_start = domain.mark();
        assert!(!domain.assume(&[one(2)], Reason::Decision));
        assert_eq!(Analysis::of_contradiction(&domain, &pool).unwrap().resolve(node_start), Some(vec![one(3), one(0)]));
    }

    #[test]
    fn no_conflict_holds_at_a_solution() {
        let mut learned = 0;
        for seed in 0..300 {
            let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
            let mut draw =
                |_| (0..6).map(|j| (j, f64::from(rng.random_range(-4..=4)))).filter(|t| t.1 != 0.0).collect();
            let terms: Vec<Vec<_>> = (0..6).map(&mut draw).collect();
            let rows: Vec<_> = terms.iter().map(|terms| (&terms[..], 1.0)).collect();
            let points = (0..729).map(|code| [1, 3, 9, 27, 81, 243].map(|unit| f64::from(code / unit % 3)));
            let is_solution =
                |x: &[f64; 6]| terms.iter().all(|row| row.iter().map(|t| t.1 * x[t.0]).sum::<f64>() <= 1.0);
            let solutions: Vec<_> = points.filter(is_solution).collect();

            let (mut domain, mut pool) = (Domain::new(&Program::of_integers(6, 2.0, &rows)), ConflictPool::new(6));
            domain.propagate();
            domain.make_global();
            for _ in 0..200 {
                let (start, column) = (domain.mark(), Column::new(rng.random_range(0..6)));
                domain.tighten(
                    Bound { column, is_upper: rng.random(), value: rng.random_range(0..3).into() },
                    Reason::Decision,
                );
                pool.propagate(&mut domain);
                if domain.propagate() {
                    continue;
                }
                if let Some(conflict) =
                    Analysis::of_contradiction(&domain, &pool).and_then(|found| found.resolve(start))
                {
                    let holds = |x: &[f64; 6], b: &Bound| {
                        (x[b.column.index()] - b.value) * if b.is_upper { 1.0 } else { -1.0 } <= 0.0
                    };
                    assert!(!solutions.iter().any(|x| conflict.iter().all(|bound| holds(x, bound))), "seed {seed}");
                    pool.add(conflict);
                    learned += 1;
                }
                domain.backtrack(Position::new(0));
            }
        }
        assert!(learned > 1000, "only {learned} conflicts");
    }
}
