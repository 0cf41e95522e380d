//! Probing (Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems").
//!
//! Set a binary to 0 and to 1, and propagate each. If one fails, the other holds. A bound that follows from both holds.
//! A binary that follows the probed one both ways is the same variable. The other fixings are conflicts.

use std::cmp::Reverse;

use crate::domain::bounds::Domain;
use crate::domain::trail::Reason;
use crate::literal::Literal;
use crate::presolve::presolver::{Infeasible, Presolver};
use crate::presolve::reduced::{Image, Numbering, Reduced};
use crate::program::{Bound, Column};
use crate::var::Var;

/// The nonzeros that probing may visit: a fixed allowance, a part for each nonzero, and a reward for each success.
const BASE_WORK: u64 = 200_000;
const WORK_PER_NONZERO: u64 = 100;
const WORK_PER_SUCCESS: u64 = 50_000;
const MAX_WORK: u64 = 100_000_000;

const MAX_CONFLICTS: usize = 200_000;

/// A literal with more conflicts than this lies in long packing rows, which the conflict graph holds already.
const MAX_CONFLICTS_OF_A_LITERAL: usize = 200;

/// The bounds of a column that follow from one value of the probed binary.
#[derive(Clone, Copy)]
struct Implied {
    column: Column,
    lower: f64,
    upper: f64,
}

/// A binary that equals the probed one, or its complement.
struct Equivalence {
    var: Var,
    probed: Var,
    is_complement: bool,
}

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let numbering = presolver.model.numbering();
    let mut domain = Domain::new(&presolver.model.program(&numbering));
    presolver.adopt_bounds(&mut domain, &numbering)?;
    let locks = presolver.model.locks();
    let mut binaries: Vec<_> =
        numbering.var_of.enumerate().filter(|&(_, &var)| presolver.model.is_binary(var)).collect();
    binaries.sort_by_key(|&(_, &var)| Reverse(locks[var].down + locks[var].up));

    presolver.model.probed_conflicts.clear();
    let mut allowance = BASE_WORK + WORK_PER_NONZERO * presolver.model.num_nonzeros() as u64;
    let mut equivalences = Vec::new();
    for (column, &probed) in binaries {
        if domain.work() > allowance.min(MAX_WORK) || presolver.budget.should_stop() {
            break;
        }
        if domain.is_fixed(column) {
            continue;
        }
        let before = presolver.changes;
        match [0.0, 1.0].map(|value| consequences(&mut domain, column, value)) {
            [None, _] => domain.fix(column, 1.0, Reason::Decision),
            [_, None] => domain.fix(column, 0.0, Reason::Decision),
            [Some(at_zero), Some(at_one)] => {
                note_conflicts(presolver.model, &numbering, !Literal::new(probed), &at_zero);
                note_conflicts(presolver.model, &numbering, Literal::new(probed), &at_one);
                for first in at_zero {
                    let Ok(place) = at_one.binary_search_by_key(&first.column, |implied| implied.column) else {
                        continue;
                    };
                    let (second, var) = (at_one[place], numbering.var_of[first.column]);
                    domain.tighten(Bound::at_least(first.column, first.lower.min(second.lower)), Reason::Decision);
                    domain.tighten(Bound::at_most(first.column, first.upper.max(second.upper)), Reason::Decision);
                    if presolver.model.is_binary(var) && first.lower != second.lower {
                        equivalences.push(Equivalence { var, probed, is_complement: first.lower == 1.0 });
                    }
                }
            }
        }
        presolver.adopt_bounds(&mut domain, &numbering)?;
        allowance += WORK_PER_SUCCESS * u64::from(presolver.changes > before);
    }

    for Equivalence { var, probed, is_complement } in equivalences {
        if presolver.permissions.substitution[var]
            && presolver.model.is_active(var)
            && presolver.model.is_active(probed)
        {
            let (constant, slope) = if is_complement { (1.0, -1.0) } else { (0.0, 1.0) };
            presolver.model.remove(var, Image { terms: vec![(probed, slope)], least: constant, most: constant });
            presolver.changes += 1;
        }
    }
    Ok(())
}

/// What follows from the value, sorted by column. `None` if no point has it.
fn consequences(domain: &mut Domain, probed: Column, value: f64) -> Option<Vec<Implied>> {
    let mark = domain.mark();
    domain.fix(probed, value, Reason::Decision);
    let consequences = domain.propagate().then(|| {
        let mut implied = Vec::new();
        for column in domain.changes_since(mark).iter().map(|change| change.bound.column) {
            let (lower, upper) = domain.bounds(column);
            implied.extend((column != probed).then_some(Implied { column, lower, upper }));
        }
        implied.sort_unstable_by_key(|implied| implied.column);
        implied.dedup_by_key(|implied| implied.column);
        implied
    });
    domain.backtrack(mark);
    consequences
}

fn note_conflicts(model: &mut Reduced, numbering: &Numbering, literal: Literal, consequences: &[Implied]) {
    if consequences.len() > MAX_CONFLICTS_OF_A_LITERAL || model.probed_conflicts.len() > MAX_CONFLICTS {
        return;
    }
    for implied in consequences {
        let var = numbering.var_of[implied.column];
        if model.is_binary(var) {
            let excluded = if implied.upper == 0.0 { Literal::new(var) } else { !Literal::new(var) };
            model.probed_conflicts.push([literal, excluded]);
        }
    }
}
