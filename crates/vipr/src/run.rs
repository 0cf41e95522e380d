//! A certified run: the search, and then the strongest certificate that its time allows.

use std::io;

use facetcut_arithmetic::rational::{Rational, finite, nearest};
use facetcut_engine::transcript::{Node, Transcript, UsedCut};
use facetcut_engine::{Budget, Constraint, ModelError, Report, Solver, Status};
use facetcut_formats::{InputError, ProgramFormat, Source};

use crate::attempt::{Findings, prove, prove_from_bounds};
use crate::cuts::{Cuts, size_of_cut};
use crate::domain::Domain;
use crate::halt::Halt;
use crate::ledger::Theorem;
use crate::program::Program;
use crate::prover::Prover;
use crate::sum::Deriver;
use crate::tolerance::{FALSE_CUT, STOPPED_BOUND_MARGIN, tie};

/// The search takes at most this share of the time, and leaves the rest to the proof.
const SHARE_OF_SEARCH: f64 = 0.6;

/// The seconds that an attempt at a proof gets although the time is up, or the run has been interrupted.
const GRACE_SECONDS: f64 = 2.0;

/// Why there is no certificate.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file cannot be read exactly.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The model or a plug-in is malformed.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// A cut removes a solution.
    #[error("a cut of {family} is false")]
    FalseCut {
        /// The plug-in that offered it.
        family: String,
        /// The inequality.
        cut: Constraint,
        /// The solution that it cuts off.
        values: Vec<f64>,
    },
    /// The format has no way to say so.
    #[error("in floating point the model seems unbounded, which a VIPR certificate cannot state")]
    Unbounded,
    /// The derivations found no room.
    #[error("cannot keep the certificate in a temporary file: {0}")]
    Spool(#[from] io::Error),
}

/// What a certified run is given besides its solver.
pub struct Request<'a> {
    /// The file that states the solver's model, with its variables and rows in the same order.
    pub source: &'a Source,
    /// Its format, if that is known.
    pub format: Option<ProgramFormat>,
    /// The limits of the search and the proof together.
    pub budget: &'a Budget,
    /// The same solution without slack in its auxiliary variables, if there is a way to tell.
    pub tighten: &'a dyn Fn(&[f64]) -> Option<Vec<f64>>,
    /// Takes the certificate piece by piece.
    pub out: &'a mut dyn FnMut(Vec<u8>),
}

/// Runs branch-and-cut and writes a certificate. The report's status, solution and bound are what that shows.
///
/// # Errors
/// See [`Error`]. A limit is a status.
pub fn solve(solver: &mut Solver, request: Request) -> Result<Report, Error> {
    let Request { source, format, budget, tighten, out } = request;
    let program = Program::read(solver.model(), source, format)?;
    let (mut report, transcript) = solver.solve_with_transcript(budget.slice(SHARE_OF_SEARCH * budget.remaining()))?;
    if report.status == Status::Unbounded {
        return Err(Error::Unbounded);
    }
    let _span = tracing::info_span!("certificate").entered();
    let Transcript { nodes, mut cuts, root_basis } = transcript;
    let tightened = report.values.as_deref().and_then(tighten).filter(|values| Some(values) != report.values.as_ref());
    let points: Vec<_> = report.values.iter().cloned().chain(tightened).collect();
    let findings = Findings { nodes: &nodes, root_basis: root_basis.as_ref(), points: &points };

    let (num_vars, mut best, mut status) = (solver.model().num_vars(), None, report.status);
    let mut bounds = bounds_to_try(&program, &report, &nodes, budget).into_iter().peekable();
    let theorem = loop {
        let has_time = budget.stop_reason() != Some(Status::Interrupted) && budget.remaining() > GRACE_SECONDS;
        let mut prover = Prover {
            program: &program,
            deriver: Deriver::new(&program),
            cuts: Cuts::new(&mut cuts),
            budget: &if has_time { budget.clone() } else { Budget::unlimited().with_time_limit(GRACE_SECONDS) },
            root: Domain::default(),
            ask_for_lazy_rows: &mut |values| solver.named_lazy_rows(&values[..num_vars]),
            vain_pivots: 0,
        };
        let result = match bounds.peek() {
            Some(bound) => prove(&mut prover, &findings, bound.clone(), &mut best),
            None => prove_from_bounds(&mut prover, best.clone()),
        };
        let ledger = prover.deriver.ledger;
        // A lazy row that has come late may exclude the solution by less than the lazy constraint can see.
        let stands = |values: &Vec<Rational>| ledger.lazy_rows().iter().all(|row| row.holds_at(values));
        match result {
            Ok(_) if !best.as_ref().is_none_or(stands) => continue,
            Ok(theorem) => break ledger.finish(&theorem, out).map(|()| theorem)?,
            Err(_) if ledger.has_failed() => ledger.finish(&Theorem::Infeasible, &mut |_| {})?,
            Err(Halt::FalseCut(cut, values)) => return Err(false_cut(&cuts[cut], doubles(&values, num_vars))),
            Err(Halt::Stopped(limit)) if is_final(status) => status = budget.stop_reason().unwrap_or(limit),
            Err(_) if is_final(status) => status = Status::NumericalTrouble,
            Err(_) => {}
        }
        bounds.next().expect("the columns' own bounds need no search");
    };

    let found = report.objective;
    restate(&mut report, theorem, status, &program, num_vars);
    // A false cut that no leaf has needed may still be why the search has missed this solution.
    if let Some((values, value)) = report.values.as_ref().zip(report.objective)
        && found.is_none_or(|found| (found - value).abs() > tie(value))
        && let Some(cut) = cuts
            .iter()
            .find(|cut| !cut.is_local && cut.constraint.violation(values) > FALSE_CUT * size_of_cut(&cut.constraint))
    {
        return Err(false_cut(cut, values.clone()));
    }
    report.seconds = budget.elapsed();
    Ok(report)
}

fn is_final(status: Status) -> bool {
    matches!(status, Status::Optimal | Status::Infeasible)
}

/// Signed bounds on the stated objective, the strongest first. `None` asks for the whole proof.
fn bounds_to_try(program: &Program, report: &Report, nodes: &[Node], budget: &Budget) -> Vec<Option<Rational>> {
    let side = program.bounded_side;
    let mut splits: Vec<f64> = nodes.iter().filter_map(|node| Some(node.split.as_ref()?.bound)).collect();
    splits.sort_by(f64::total_cmp);
    // The proof of a bound visits the nodes below it, each in less time than the search did.
    let affordable = (splits.len() as f64 * GRACE_SECONDS / budget.elapsed()) as usize;
    let reached = report.bound.map(|bound| side.signed(bound));
    let quick = splits.get(affordable).copied().filter(|&quick| reached.is_none_or(|reached| quick < reached));
    let is_hurried = report.status == Status::Interrupted && quick.is_some();

    let mut bounds = Vec::from_iter(reached.filter(|_| !is_final(report.status) && !is_hurried));
    let at_root = [report.root_bound, report.lp_bound].map(|bound| bound.map(|bound| side.signed(bound)));
    for weaker in [quick].into_iter().chain(at_root).flatten() {
        bounds.extend(bounds.last().is_none_or(|&last| weaker < last).then_some(weaker));
    }
    let stated = |bound: f64| {
        let bound = finite(bound - STOPPED_BOUND_MARGIN * bound.abs().max(1.0))?;
        Some(Some(bound - side.signed(program.constant.clone())))
    };
    is_final(report.status).then_some(None).into_iter().chain(bounds.into_iter().filter_map(stated)).collect()
}

/// Puts what the certificate shows in place of what the search has claimed.
fn restate(report: &mut Report, theorem: Theorem, status: Status, program: &Program, num_vars: usize) {
    let (bound, solution, is_infeasible) = match theorem {
        Theorem::Infeasible => (None, None, true),
        Theorem::Range { bound, solution } => (bound, solution, false),
    };
    let value = solution.as_ref().map(|values| program.objective.value_at(values));
    report.status = match status {
        _ if is_infeasible => Status::Infeasible,
        _ if value.is_some() && value == bound => Status::Optimal,
        Status::Optimal | Status::Infeasible => Status::NumericalTrouble,
        limit => limit,
    };
    let with_constant = |value: Rational| nearest(&(value + &program.constant));
    (report.objective, report.bound) = (value.map(with_constant), bound.map(with_constant));
    report.values = solution.map(|values| doubles(&values, num_vars));
    if report.status != Status::Optimal {
        (report.duals, report.reduced_costs) = (None, None);
    }
}

fn doubles(values: &[Rational], num_vars: usize) -> Vec<f64> {
    values[..num_vars].iter().map(nearest).collect()
}

fn false_cut(cut: &UsedCut, values: Vec<f64>) -> Error {
    Error::FalseCut { family: cut.family.clone(), cut: cut.constraint.clone(), values }
}
