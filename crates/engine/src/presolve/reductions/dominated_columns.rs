//! Dominated and duplicate columns (Gamrath, Koch, Martin, Miltenberger and Weninger, "Progress in presolving for mixed
//! integer programming").
//!
//! One variable dominates another if it costs no more and is no worse in any row, so value can move from the worse to the
//! better. If no bound of the better one can end that move, the worse is at its lower bound in some optimum. If no bound of
//! the worse one can, the better is at its upper bound.

use facetcut_index::IndexVec;

use crate::presolve::matrix::{Entry, Matrix};
use crate::presolve::presolver::{Infeasible, Presolver};
use crate::presolve::reduced::Reduced;
use crate::tolerance::HUGE_BOUND;
use crate::var::Var;

/// The pairs and entries that one pass may look at.
const BASE_WORK: usize = 100_000;
const WORK_PER_NONZERO: usize = 50;

/// What rules out most pairs at a glance, and what a column's own rows say of its bounds.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// One bit for each row that lowering the variable may violate, and that raising it may. Rows share bits.
    down_locks: u64,
    up_locks: u64,
    is_lower_implied: bool,
    is_upper_implied: bool,
}

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let matrix = Matrix::new(presolver.model);
    let summaries: IndexVec<Var, _> =
        presolver.model.vars.indices().map(|var| summarise(presolver.model, &matrix, var)).collect();
    let (mut work, allowed) = (0, BASE_WORK + WORK_PER_NONZERO * presolver.model.num_nonzeros());
    for var in presolver.model.vars.indices() {
        // A row that stops the worse variable from falling holds the better, and one that stops the better from rising
        // holds the worse.
        for direction in [-1.0, 1.0] {
            let rows = &presolver.model.rows;
            let stops = |entry: &&Entry| rows[entry.row].side(direction * entry.coefficient).is_finite();
            let shortest = matrix.column(var).iter().filter(stops).min_by_key(|entry| rows[entry.row].terms.len());
            let Some(&Entry { row, .. }) = shortest.filter(|_| work < allowed) else { continue };
            for place in 0..rows[row].terms.len() {
                let model = &*presolver.model;
                if !model.is_active(var) || !presolver.allows_dual_fixing(var) {
                    break;
                }
                let other = model.rows[row].terms[place].0;
                let (better, worse) = if direction < 0.0 { (other, var) } else { (var, other) };
                let (of_better, of_worse) = (summaries[better], summaries[worse]);
                work += 1;
                if of_better.up_locks & !of_worse.up_locks != 0
                    || of_worse.down_locks & !of_better.down_locks != 0
                    || other == var
                    || !presolver.allows_dual_fixing(other)
                    || !model.is_active(other)
                    || model.vars[better].cost > model.vars[worse].cost
                {
                    continue;
                }
                work += matrix.column(better).len() + matrix.column(worse).len();
                if dominates(model, &matrix, better, worse)
                    && let Some((fixed, value)) = fixing(model, &matrix, (better, of_better), (worse, of_worse))
                {
                    presolver.model.has_dual_fixings = true;
                    presolver.restrict(fixed, value, value)?;
                }
            }
        }
    }
    Ok(())
}

fn summarise(model: &Reduced, matrix: &Matrix, var: Var) -> Summary {
    let locks = |direction: f64| {
        let column = matrix.column(var).iter();
        let stopping = column.filter(|entry| model.rows[entry.row].side(direction * entry.coefficient).is_finite());
        stopping.fold(0, |bits, entry| bits | 1 << (entry.row % 64))
    };
    let is_implied = |direction: f64| {
        let limit = matrix.tightest_limit(model, var, direction);
        (if model.is_integer(var) { limit.floor() } else { limit }) <= model.bound_towards(var, direction)
    };
    Summary {
        down_locks: locks(-1.0),
        up_locks: locks(1.0),
        is_lower_implied: is_implied(-1.0),
        is_upper_implied: is_implied(1.0),
    }
}

/// Whether no row suffers when `better` rises by as much as `worse` falls.
fn dominates(model: &Reduced, matrix: &Matrix, better: Var, worse: Var) -> bool {
    let (mut rising, mut falling) = (matrix.column(better).iter().peekable(), matrix.column(worse).iter().peekable());
    while let Some(row) = [rising.peek(), falling.peek()].into_iter().flatten().map(|entry| entry.row).min() {
        let [gained, lost] = [&mut rising, &mut falling]
            .map(|column| column.next_if(|entry| entry.row == row).map_or(0.0, |entry| entry.coefficient));
        if gained != lost && model.rows[row].side(gained - lost).is_finite() {
            return false;
        }
    }
    true
}

/// The variable that the dominance fixes, with its value. The move must keep an integer whole.
fn fixing(
    model: &Reduced,
    matrix: &Matrix,
    (better, of_better): (Var, Summary),
    (worse, of_worse): (Var, Summary),
) -> Option<(Var, f64)> {
    let (lowest, highest) = (model.vars[worse].lower, model.vars[better].upper);
    let keeps_whole = |fixed: Var, moved: Var| model.is_integer(fixed) || !model.is_integer(moved);
    // Where the better one does reach its bound, it may satisfy all rows that need the worse by itself.
    let suffices = || {
        let needs_worse = |entry: &&Entry| {
            let terms = &model.rows[entry.row].terms;
            model.rows[entry.row].side(-entry.coefficient).is_finite()
                && terms
                    .binary_search_by_key(&worse, |&(var, _)| var)
                    .is_ok_and(|at| terms[at].1 * entry.coefficient > 0.0)
        };
        let mut shared = matrix.column(better).iter().filter(needs_worse);
        model.vars[worse].cost >= 0.0 && shared.all(|&entry| matrix.enough(model, better, entry, 1.0) <= highest)
    };
    if lowest.abs() < HUGE_BOUND && keeps_whole(worse, better) && (of_better.is_upper_implied || suffices()) {
        Some((worse, lowest))
    } else if highest.abs() < HUGE_BOUND && keeps_whole(better, worse) && of_worse.is_lower_implied {
        Some((better, highest))
    } else {
        None
    }
}
