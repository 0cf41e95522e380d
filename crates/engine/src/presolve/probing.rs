//! Probing (Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems").
//!
//! Set a binary to 0 and to 1, and propagate each. If one fails, the other holds. A bound that follows from both holds.
//! A binary that follows the probed one both ways is the same variable. The other fixings are conflicts.

use std::cmp::Reverse;

use super::{Presolver, Step};
use crate::domain::Domain;
use crate::{BoundChange, Expr, Literal, Var};

/// The nonzeros that probing may visit: a fixed allowance, a part for each nonzero, and a reward for each success.
const BASE_WORK: u64 = 200_000;
const WORK_PER_NONZERO: u64 = 100;
const WORK_PER_REDUCTION: u64 = 50_000;
const MAX_WORK: u64 = 100_000_000;

const MAX_CONFLICTS: usize = 200_000;

/// A literal with more conflicts than this lies in long packing rows, which the conflict graph holds already.
const MAX_CONFLICTS_OF_A_LITERAL: usize = 200;

/// The bounds that follow from one value, sorted by variable.
type Consequences = Vec<(Var, (f64, f64))>;

impl Presolver<'_> {
    pub(super) fn probe(&mut self) -> Step {
        let mut domain = Domain::new(self.program);
        self.adopt_bounds(&mut domain)?;
        let locks = self.program.locks();
        let mut binaries: Vec<_> = self.program.active_vars().filter(|&var| self.program.is_binary(var)).collect();
        binaries.sort_by_key(|var| Reverse(locks[var.index()].iter().sum::<u32>()));

        self.program.probed_conflicts.clear();
        let mut allowance = BASE_WORK + WORK_PER_NONZERO * self.program.num_nonzeros() as u64;
        let mut equivalences = Vec::new();
        for var in binaries {
            if domain.work() > allowance.min(MAX_WORK) || self.budget.should_stop() {
                break;
            }
            if domain.is_fixed(var) {
                continue;
            }
            let before = self.reductions;
            match [0.0, 1.0].map(|value| consequences(&mut domain, var, value)) {
                [None, _] => domain.fix(var, 1.0),
                [_, None] => domain.fix(var, 0.0),
                [Some(at_zero), Some(at_one)] => {
                    self.note_conflicts(!Literal::new(var), &at_zero);
                    self.note_conflicts(Literal::new(var), &at_one);
                    self.combine(&mut domain, var, [&at_zero, &at_one], &mut equivalences);
                }
            }
            self.adopt_bounds(&mut domain)?;
            allowance += WORK_PER_REDUCTION * u64::from(self.reductions > before);
        }

        for (var, probed, (at_zero, at_one)) in equivalences {
            if self.program.is_active(var) && self.program.is_active(probed) {
                self.program.substitute(var, (at_one - at_zero) * probed + Expr::from(at_zero));
                self.reductions += 1;
            }
        }
        self.rewrite_rows();
        Ok(())
    }

    fn combine(
        &self,
        domain: &mut Domain,
        probed: Var,
        [at_zero, at_one]: [&Consequences; 2],
        equivalences: &mut Vec<(Var, Var, (f64, f64))>,
    ) {
        for &(var, first) in at_zero {
            let Ok(position) = at_one.binary_search_by_key(&var, |entry| entry.0) else { continue };
            let second = at_one[position].1;
            domain.tighten(BoundChange::at_least(var, first.0.min(second.0)));
            domain.tighten(BoundChange::at_most(var, first.1.max(second.1)));
            let follows = first.0 == first.1 && second.0 == second.1 && first != second;
            if follows && self.program.is_binary(var) && self.permissions.substitution[var.index()] {
                equivalences.push((var, probed, (first.0, second.0)));
            }
        }
    }

    fn note_conflicts(&mut self, literal: Literal, consequences: &Consequences) {
        if consequences.len() > MAX_CONFLICTS_OF_A_LITERAL || self.program.probed_conflicts.len() > MAX_CONFLICTS {
            return;
        }
        for &(var, (value, _)) in consequences {
            if self.program.is_binary(var) {
                let excluded = if value == 0.0 { Literal::new(var) } else { !Literal::new(var) };
                self.program.probed_conflicts.push([literal, excluded]);
            }
        }
    }
}

fn consequences(domain: &mut Domain, var: Var, value: f64) -> Option<Consequences> {
    let mark = domain.mark();
    domain.fix(var, value);
    let consequences = domain.propagate().then(|| {
        let others = domain.changes_since(mark).filter(|&other| other != var);
        let mut changed: Consequences = others.map(|other| (other, domain.bounds(other))).collect();
        changed.sort_unstable_by_key(|entry| entry.0);
        changed.dedup_by_key(|entry| entry.0);
        changed
    });
    domain.backtrack(mark);
    consequences
}
