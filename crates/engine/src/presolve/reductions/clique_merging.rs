//! A row that allows one of its literals is extended to a maximal clique of the conflict graph, and the rows that this clique
//! holds go. A model that lists conflicts in pairs gets fewer and stronger rows.

use std::cmp::Reverse;

use crate::constraint::Constraint;
use crate::expr::sum;
use crate::literal::Literal;
use crate::presolve::conflict_graph::ConflictGraph;
use crate::presolve::presolver::{Infeasible, Presolver};
use crate::presolve::reduced::Reduced;

/// The entries of the conflict graph that one pass may read: some in any case, and more for each nonzero that goes.
const BASE_WORK: usize = 100_000;
const WORK_PER_NONZERO: usize = 20;
const WORK_PER_REMOVED_NONZERO: usize = 500;

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let model = &mut *presolver.model;
    let mut cliques: Vec<_> = model.rows.iter().map(|row| literals_of(model, row)).collect();
    let mut order: Vec<_> = (0..cliques.len()).filter(|&row| !cliques[row].is_empty()).collect();
    if order.len() < 2 {
        return Ok(());
    }
    order.sort_by_key(|&row| Reverse(cliques[row].len()));
    let mut rows_starting_with = vec![Vec::new(); 2 * model.num_vars()];
    for &row in &order {
        rows_starting_with[cliques[row][0].index()].push(row);
    }

    let graph = ConflictGraph::new(model);
    let (mut work, mut allowed) = (0, BASE_WORK + WORK_PER_NONZERO * model.num_nonzeros());
    for row in order {
        if cliques[row].is_empty() || work > allowed {
            continue;
        }
        let mut maximal = graph.maximal_clique(&cliques[row], &mut work);
        maximal.sort_unstable();
        let holds = |other: usize| {
            !cliques[other].is_empty() && cliques[other].iter().all(|literal| maximal.binary_search(literal).is_ok())
        };
        let mut held: Vec<_> =
            maximal.iter().flat_map(|literal| &rows_starting_with[literal.index()]).copied().collect();
        work += held.len();
        held.retain(|&other| holds(other));
        let nonzeros: usize = held.iter().map(|&other| cliques[other].len()).sum();
        if held.len() < 2 || !holds(row) || maximal.len() > 2 * nonzeros {
            continue;
        }
        for other in held {
            cliques[other].clear();
            (model.rows[other].lower, model.rows[other].upper) = (f64::NEG_INFINITY, f64::INFINITY);
        }
        model.rows[row] = sum(maximal).at_most(1);
        allowed += WORK_PER_REMOVED_NONZERO * nonzeros;
        presolver.changes += 1;
    }
    Ok(())
}

/// The literals of a row that says only that at most one of them is true, in order. Any other row has none.
fn literals_of(model: &Reduced, row: &Constraint) -> Vec<Literal> {
    let (Some((sign, rhs)), None) = (row.sides().next(), row.sides().nth(1)) else { return Vec::new() };
    let complements = row.terms.iter().filter(|&&(_, coefficient)| sign * coefficient < 0.0).count();
    if rhs + complements as f64 != 1.0 || !row.terms.iter().all(|&(var, a)| model.is_binary(var) && a.abs() == 1.0) {
        return Vec::new();
    }
    row.terms.iter().map(|&(var, a)| if sign * a > 0.0 { Literal::new(var) } else { !Literal::new(var) }).collect()
}
