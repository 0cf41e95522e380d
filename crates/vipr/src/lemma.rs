//! The proof of a cut that has come without a reason: a small tree that bounds its left side.
//!
//! The first tree sees only the cut's own columns, and the rows that restrict them. If it meets an integer point beyond the
//! cut, the next also sees the other columns of those rows, and the last the whole program. A point that is left then is a
//! solution, and the cut is false.

use std::rc::Rc;

use facetcut_arithmetic::rational::{Rational, exact, nearest};

use crate::cuts::size_of_cut;
use crate::domain::Domain;
use crate::goal::Goal;
use crate::halt::Halt;
use crate::ledger::Claim;
use crate::prover::Prover;
use crate::relaxation::Relaxation;
use crate::row::{Origin, Row, Side};
use crate::search::{Purpose, Search};
use crate::tolerance::{CUT_MARGIN, FALSE_CUT};

/// The nodes of one tree.
const MAX_NODES: u64 = 2_000;

/// Once this many pivots of the wider trees have been in vain, only the first is tried.
const MAX_VAIN_PIVOTS: u64 = 200_000;

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Support,
    Neighbors,
    Program,
}

/// The side of the cut as a derived row, unless no tree proves it within `domain`.
pub(crate) fn prove_by_tree(
    prover: &mut Prover,
    cut: usize,
    side: Side,
    domain: &mut Domain,
) -> Result<Option<Rc<Row>>, Halt> {
    let (program, offered) = (prover.program, &prover.cuts.offered[cut]);
    let (row, is_local) = (Row::of_constraint(&offered.constraint, Origin::Known), offered.is_local);
    let (size, Some(stated)) = (size_of_cut(&offered.constraint), row.sides[side].clone()) else { return Ok(None) };
    let stated = side.signed(stated);
    let wanted = &stated - exact((CUT_MARGIN * size).log2().ceil().exp2());

    for reach in [Reach::Support, Reach::Neighbors, Reach::Program] {
        if reach != Reach::Support && prover.vain_pivots > MAX_VAIN_PIVOTS {
            break;
        }
        let mut goal = Goal::new(row.form.clone(), side, program);
        goal.lower_to(wanted.clone());
        let mut columns: Vec<_> = row.terms.iter().map(|&(column, _)| column).collect();
        if reach == Reach::Neighbors {
            let rows = row.terms.iter().flat_map(|&(column, _)| &program.columns[column].rows);
            let mut rows: Vec<_> = rows.copied().collect();
            rows.sort_unstable();
            rows.dedup();
            columns.extend(rows.into_iter().flat_map(|near| &program.rows[near].terms).map(|&(column, _)| column));
            columns.sort_unstable();
            columns.dedup();
            if columns.len() == row.terms.len() || columns.len() == program.columns.len() {
                continue;
            }
        }
        let relaxation = match reach {
            Reach::Program => Relaxation::whole(program, &goal, domain),
            _ => Relaxation::around(program, &goal, domain, columns),
        };

        let length = domain.trail.len();
        let mut search = Search::new(prover, domain, relaxation, goal, Purpose::Cut { max_nodes: MAX_NODES });
        let (result, pivots) = (search.run(), search.relaxation.lp.iterations());
        domain.backtrack(length);
        match result {
            Ok(conclusion) => {
                // Where there is no solution at all, the cut holds as it stands.
                let value = side.signed(conclusion.value.clone().unwrap_or(stated));
                let claim = Claim { name: "cut", form: Some(&row.form), side, value: value.clone() };
                let fact = match conclusion.value {
                    Some(_) => conclusion.fact,
                    None => prover.deriver.ledger.restate(&claim, false, conclusion.fact),
                };
                return Ok(Some(Rc::new(Row::derived(row.form.clone(), side, value, fact))));
            }
            Err(Halt::Counterexample(values)) => {
                let violation: Rational = stated - side.signed(row.form.value_at(&values));
                let is_false = !is_local && nearest(&violation) > FALSE_CUT * size;
                return if is_false { Err(Halt::FalseCut(cut, values)) } else { Ok(None) };
            }
            Err(Halt::Stuck) => prover.vain_pivots += if reach == Reach::Support { 0 } else { pivots },
            Err(halt) => return Err(halt),
        }
    }
    Ok(None)
}
