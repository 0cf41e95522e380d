//! One attempt at a certificate: the solution, the tree, and the last derivation.

use facetcut_arithmetic::rational::Rational;
use facetcut_engine::transcript::{Node, RootBasis};
use facetcut_lp::BasisStatus;

use crate::domain::{Conflict, Domain};
use crate::exact;
use crate::goal::{Conclusion, Goal, Lattice};
use crate::halt::Halt;
use crate::ledger::{Claim, Theorem};
use crate::prover::Prover;
use crate::relaxation::{Premise, Relaxation};
use crate::row::Side;
use crate::search::{Purpose, Search};
use crate::sum::Multipliers;

/// What a search has found, and is to be shown.
pub(crate) struct Findings<'t> {
    pub(crate) nodes: &'t [Node],
    pub(crate) root_basis: Option<&'t RootBasis>,
    /// Solutions in doubles.
    pub(crate) points: &'t [Vec<f64>],
}

/// Proves that no solution is better than the best, or than the signed `bound` if that is less. The best solution is kept
/// up to date, also if the attempt fails.
pub(crate) fn prove(
    prover: &mut Prover,
    findings: &Findings,
    bound: Option<Rational>,
    best: &mut Option<Vec<Rational>>,
) -> Result<Theorem, Halt> {
    let program = prover.program;
    let mut goal = Goal::new(program.objective.clone(), program.bounded_side, program);
    let mut domain = Domain::new(program);
    if let Some(absurd) = contradiction(prover, &mut domain)? {
        return Ok(conclude(prover, &goal, absurd, None));
    }
    prover.root = domain.clone();

    // The tree's one node finds the optimum of an LP, in the same exact solve that proves it.
    let is_found_by_tree = bound.is_none() && program.columns.iter().all(|column| !column.is_integer);
    let mut solutions = Vec::from_iter(best.clone().filter(|values| prover.lazy_rows_against_exact(values).is_empty()));
    for point in findings.points.iter().filter(|_| solutions.is_empty() && !is_found_by_tree).collect::<Vec<_>>() {
        solutions.extend(exact::complete(prover, &goal, point)?);
    }
    bound.into_iter().for_each(|bound| goal.lower_to(bound));

    let relaxation = root_relaxation(prover, findings, &goal, &domain);
    let mut search = Search::new(prover, &mut domain, relaxation, goal, Purpose::Objective(findings.nodes));
    for values in solutions {
        search.take_solution(values)?;
    }
    let result = search.run();
    tracing::debug!(nodes = search.nodes, pivots = search.relaxation.lp.iterations(), "derived");
    let Search { goal, solution, .. } = search;
    *best = solution;
    Ok(conclude(prover, &goal, result?, best.clone()))
}

/// The bound that the columns' own bounds give, if they give one. It needs no LP.
pub(crate) fn prove_from_bounds(prover: &mut Prover, best: Option<Vec<Rational>>) -> Result<Theorem, Halt> {
    let (program, deriver) = (prover.program, &mut prover.deriver);
    let (goal, mut domain) =
        (Goal::new(program.objective.clone(), program.bounded_side, program), Domain::new(program));
    let (none, place) = (Multipliers::exact([], goal.target()), |column, side| domain.place(column, side));
    let Some(sum) = deriver.complete(none, goal.target(), &domain, place, f64::INFINITY) else {
        return Ok(Theorem::Range { bound: None, solution: best });
    };
    let value = Some(sum.value.clone());
    let fact = deriver.write(sum, &goal.claim("leaf", value.clone()), false, &mut domain)?;
    Ok(conclude(prover, &goal, Conclusion { fact, value }, best))
}

fn conclude(prover: &mut Prover, goal: &Goal, root: Conclusion, solution: Option<Vec<Rational>>) -> Theorem {
    debug_assert!(root.fact.assumptions.is_empty());
    let bound = root.value.into_iter().chain(solution.as_ref().map(|values| goal.value_at(values))).min();
    prover.deriver.ledger.restate(&goal.claim("theorem", bound.clone()), false, root.fact);
    match bound {
        Some(bound) => Theorem::Range { bound: Some(goal.side.signed(bound)), solution },
        None => Theorem::Infeasible,
    }
}

/// Looks for bounds or sides that cross, also after rounding, and then propagates. An LP could not tell the first from
/// rounding errors, and a tree on unbounded integers might never see the second.
fn contradiction(prover: &mut Prover, domain: &mut Domain) -> Result<Option<Conclusion>, Halt> {
    let (program, deriver) = (prover.program, &mut prover.deriver);
    let absurd = |fact| Ok(Some(Conclusion { fact, value: None }));
    for (index, column) in program.columns.iter().enumerate() {
        let [lower, upper] = Side::BOTH.map(|side| domain.place(index, side).map(|place| &domain.trail[place].exact));
        if upper.is_some() && lower > upper {
            return absurd(deriver.refute(Conflict(column.bounds.clone(), Side::Upper), domain)?);
        }
    }
    for row in &program.rows {
        let [Some(lower), Some(upper)] = &row.sides else { continue };
        let (mut lower_row, mut step) = (row.clone(), Rational::ONE);
        if lower <= upper {
            let misses = |lattice: &Lattice| lattice.round_up(lower, Side::Lower) > *upper;
            let Some(lattice) = Lattice::of(&row.form, program).filter(misses) else { continue };
            (lower_row, step) = (lattice.round(row.clone(), Side::Lower, deriver, domain)?, lattice.step);
        }
        let multipliers = Multipliers::exact([(lower_row, step), (row.clone(), -Rational::ONE)], None);
        let sum = deriver.complete(multipliers, None, domain, |column, side| domain.place(column, side), 0.0);
        return absurd(deriver.write(sum.ok_or(Halt::Stuck)?, &Claim::absurd("conflict"), false, domain)?);
    }
    match domain.propagate(program, |_| true) {
        Ok(()) => Ok(None),
        Err(conflict) => absurd(deriver.refute(conflict, domain)?),
    }
}

/// The LP with which the search has left its root.
fn root_relaxation(prover: &Prover, findings: &Findings, goal: &Goal, domain: &Domain) -> Relaxation {
    let program = prover.program;
    let mut relaxation = Relaxation::whole(program, goal, domain);
    let Some(basis) = findings.root_basis else { return relaxation };
    let (mut columns, mut rows) = (basis.vars.clone(), basis.rows.clone());
    columns.resize(program.columns.len(), BasisStatus::AtLower);
    rows.resize(program.rows.len(), BasisStatus::Basic);
    rows.extend(basis.cuts.iter().map(|&(_, status)| status));
    relaxation.add(basis.cuts.iter().map(|&(cut, _)| Premise::Cut(cut as usize)), &prover.cuts);
    relaxation.lp.set_basis(&columns, &rows);
    relaxation
}
