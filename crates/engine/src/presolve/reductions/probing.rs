//! Probing (Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems").
//!
//! Set a binary to 0 and to 1, and propagate each. If one fails, the other holds. A bound that follows from both holds.
//! A variable that both values fix is an affine function of the binary. The other fixings are conflicts and implied bounds.
//! A row that one value leaves slack whatever else happens takes that slack into the binary's coefficient.

use std::cmp::Reverse;

use facetcut_arithmetic::{add_down, mul_up};

use facetcut_index::IndexVec;

use crate::budget::Budget;
use crate::constraint::Constraint;
use crate::domain::bounds::Domain;
use crate::domain::trail::{Position, Reason};
use crate::literal::Literal;
use crate::numbers::is_whole;
use crate::presolve::implied_bound::ImpliedBound;
use crate::presolve::matrix::Matrix;
use crate::presolve::presolver::{Infeasible, Permissions, Presolver};
use crate::presolve::reduced::{Image, Numbering, Reduced};
use crate::program::{Bound, Column};
use crate::var::Var;

/// The nonzeros that probing may visit: a fixed allowance, a part for each nonzero, and a reward for each success.
const BASE_WORK: u64 = 200_000;
const WORK_PER_NONZERO: u64 = 100;
const WORK_PER_SUCCESS: u64 = 50_000;
const MAX_WORK: u64 = 100_000_000;

const MAX_IMPLICATIONS: usize = 200_000;

/// A literal with more implications than this lies in long packing rows, which the conflict graph holds already.
const MAX_IMPLICATIONS_OF_A_LITERAL: usize = 200;

/// A coefficient is shrunk only in a row of at most this length, and only by at least this part.
const MAX_LIFTED_LENGTH: usize = 100;
const MIN_LIFT: f64 = 0.01;

/// The bounds of a column that follow from one value of the probed binary.
#[derive(Clone, Copy)]
struct Implied {
    column: Column,
    lower: f64,
    upper: f64,
}

/// A variable that has one value if the probed binary is 0, and another if it is 1.
struct Follower {
    var: Var,
    probed: Var,
    values: [f64; 2],
}

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let (numbering, matrix) = (presolver.model.numbering(), Matrix::new(presolver.model));
    let mut domain = Domain::new(&presolver.model.program(&numbering));
    presolver.adopt_bounds(&mut domain, &numbering)?;
    let locks = presolver.model.locks();
    let mut binaries: Vec<_> =
        numbering.var_of.enumerate().filter(|&(_, &var)| presolver.model.is_binary(var)).collect();
    binaries.sort_by_key(|&(_, &var)| Reverse(locks[var].down + locks[var].up));

    presolver.model.probed_conflicts.clear();
    presolver.model.implied_bounds = Some(Vec::new());
    let mut allowance = BASE_WORK + WORK_PER_NONZERO * presolver.model.num_nonzeros() as u64;
    let mut followers = Vec::new();
    for (column, &probed) in binaries {
        if domain.work() > allowance.min(MAX_WORK) || presolver.budget.should_stop() {
            break;
        }
        if domain.is_fixed(column) {
            continue;
        }
        let literals = [!Literal::new(probed), Literal::new(probed)];
        let outcomes = literals.map(|literal| {
            let mark = domain.mark();
            domain.fix(column, if literal.is_complement() { 0.0 } else { 1.0 }, Reason::Decision);
            let consequences = domain.propagate().then(|| consequences(&domain, column, mark));
            if let Some(consequences) = consequences.as_ref().filter(|consequences| !consequences.is_empty()) {
                note_implications(presolver.model, &numbering, literal, consequences);
                for entry in matrix.column(probed) {
                    let row = &mut presolver.model.rows[entry.row];
                    presolver.changes += usize::from(take_up_slack(row, literal, &domain, &numbering));
                }
            }
            domain.backtrack(mark);
            consequences
        });
        let before = presolver.changes;
        match outcomes {
            [None, _] => domain.fix(column, 1.0, Reason::Decision),
            [_, None] => domain.fix(column, 0.0, Reason::Decision),
            [Some(at_zero), Some(at_one)] => {
                for first in at_zero {
                    let Ok(place) = at_one.binary_search_by_key(&first.column, |implied| implied.column) else {
                        continue;
                    };
                    let (second, var) = (at_one[place], numbering.var_of[first.column]);
                    domain.tighten(Bound::at_least(first.column, first.lower.min(second.lower)), Reason::Decision);
                    domain.tighten(Bound::at_most(first.column, first.upper.max(second.upper)), Reason::Decision);
                    let is_fixed = |implied: Implied| implied.lower == implied.upper && is_whole(implied.lower);
                    if is_fixed(first) && is_fixed(second) && first.lower != second.lower {
                        followers.push(Follower { var, probed, values: [first.lower, second.lower] });
                    }
                }
            }
        }
        presolver.adopt_bounds(&mut domain, &numbering)?;
        allowance += WORK_PER_SUCCESS * u64::from(presolver.changes > before);
    }

    for Follower { var, probed, values: [at_zero, at_one] } in followers {
        let model = &mut *presolver.model;
        let is_within = |value: f64| model.vars[var].lower <= value && value <= model.vars[var].upper;
        if presolver.permissions.substitution[var]
            && model.is_active(var)
            && model.is_active(probed)
            && is_within(at_zero)
            && is_within(at_one)
        {
            model.remove(var, Image { terms: vec![(probed, at_one - at_zero)], least: at_zero, most: at_zero });
            presolver.changes += 1;
        }
    }
    Ok(())
}

/// The implied bounds of a model that stays as it is.
pub(crate) fn implied_bounds(model: &Reduced, budget: &Budget) -> Vec<ImpliedBound> {
    if model.active_vars().all(|var| model.is_binary(var)) {
        return Vec::new();
    }
    let (mut copy, none) = (model.clone(), IndexVec::filled(model.num_vars(), false));
    let permissions = &Permissions { dual_fixing: none.clone(), substitution: none };
    let outcome = apply(&mut Presolver { model: &mut copy, permissions, budget, changes: 0 });
    outcome.ok().and(copy.implied_bounds).unwrap_or_default()
}

/// What has followed since the mark, sorted by column.
fn consequences(domain: &Domain, probed: Column, mark: Position) -> Vec<Implied> {
    let mut implied = Vec::new();
    for column in domain.changes_since(mark).iter().map(|change| change.bound.column) {
        let (lower, upper) = domain.bounds(column);
        implied.extend((column != probed).then_some(Implied { column, lower, upper }));
    }
    implied.sort_unstable_by_key(|implied| implied.column);
    implied.dedup_by_key(|implied| implied.column);
    implied
}

fn note_implications(model: &mut Reduced, numbering: &Numbering, literal: Literal, consequences: &[Implied]) {
    let noted = model.probed_conflicts.len() + model.implied_bounds.as_ref().map_or(0, Vec::len);
    if consequences.len() > MAX_IMPLICATIONS_OF_A_LITERAL || noted > MAX_IMPLICATIONS {
        return;
    }
    for implied in consequences {
        let var = numbering.var_of[implied.column];
        if model.is_binary(var) {
            let excluded = if implied.upper == 0.0 { Literal::new(var) } else { !Literal::new(var) };
            model.probed_conflicts.push([literal, excluded]);
            continue;
        }
        for (sign, rhs) in [(1.0, implied.upper), (-1.0, -implied.lower)] {
            if rhs < model.bound_towards(var, sign) {
                model.implied_bounds.get_or_insert_default().push(ImpliedBound { literal, var, sign, rhs });
            }
        }
    }
}

/// If the literal relaxes a row so far that it is slack in the whole domain that follows, tightens it by that slack wherever
/// the literal is true. Returns whether it has.
fn take_up_slack(row: &mut Constraint, literal: Literal, domain: &Domain, numbering: &Numbering) -> bool {
    let (Some((sign, rhs)), None) = (row.sides().next(), row.sides().nth(1)) else { return false };
    let Ok(place) = row.terms.binary_search_by_key(&literal.var(), |&(var, _)| var) else { return false };
    let (coefficient, direction) = (row.terms[place].1, if literal.is_complement() { -sign } else { sign });
    if row.terms.len() > MAX_LIFTED_LENGTH || direction * coefficient > 0.0 {
        return false;
    }
    let mut slack = rhs;
    for (column, coefficient) in numbering.terms(row) {
        let (lower, upper) = domain.bounds(column);
        slack = add_down(slack, -mul_up(sign * coefficient, if sign * coefficient > 0.0 { upper } else { lower }));
    }
    // With whole numbers the new row is exact.
    let slack = slack.floor();
    if !(MIN_LIFT * coefficient.abs()..coefficient.abs()).contains(&slack) || !is_whole(coefficient) || !is_whole(rhs) {
        return false;
    }
    row.terms[place].1 += direction * slack;
    if literal.is_complement() {
        *(if sign > 0.0 { &mut row.upper } else { &mut row.lower }) -= sign * slack;
    }
    true
}
