//! Floating point proposes an LP's result, and a check decides. Where the check fails the result is refined, and where
//! that fails too it is computed in rationals.

use facetcut_lp::{Limits, Lp, Status};

use crate::tolerance::WEAK_PROOF;

/// The work that rational solves may take while branching is still a way out: a little each time, and more while their
/// total stays in proportion to the pivots.
const RATIONAL_WORK_EACH: u64 = 1_000_000;
const RATIONAL_WORK_IN_ALL: u64 = 100_000_000;
const RATIONAL_WORK_PER_PIVOT: u64 = 200;

/// The work that one may take when the alternative is to give up: about a minute.
const RATIONAL_WORK_AT_LAST: u64 = 5_000_000_000;

/// How far to go for a result that stands up to its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precision {
    /// Iterative refinement.
    Refined,
    /// Rationals too, if they are cheap.
    Rational,
    /// Rationals at almost any price.
    LastResort,
}

/// Solves in rationals from the present basis, if the precision allows the work.
pub(crate) fn solve_exactly(lp: &mut Lp, precision: Precision, limits: &Limits) -> Option<Status> {
    let allowed = RATIONAL_WORK_IN_ALL + RATIONAL_WORK_PER_PIVOT * lp.iterations();
    let work = match precision {
        Precision::Refined => return None,
        Precision::Rational => (allowed.saturating_sub(lp.statistics().rational_work) / 4).max(RATIONAL_WORK_EACH),
        Precision::LastResort => RATIONAL_WORK_AT_LAST,
    };
    let status = lp.solve_exactly(work, limits);
    tracing::debug!(?status, work = lp.statistics().rational_work, "solved in rationals");
    matches!(status, Status::Optimal | Status::Infeasible | Status::Unbounded).then_some(status)
}

/// Makes the result of a solve one that can be acted on: `Infeasible` and `Unbounded` are proved, or else become
/// `NumericalTrouble`, and an optimum's proved bound is near its value and reaches the cutoff if that does.
pub(crate) fn verify(lp: &mut Lp, mut status: Status, cutoff: f64, precision: Precision, limits: &Limits) -> Status {
    let wanted = |lp: &Lp, status: Status| match lp.objective() {
        _ if status == Status::Infeasible => f64::INFINITY,
        value if value >= cutoff => cutoff,
        value => value - WEAK_PROOF * value.abs().max(1.0),
    };
    let is_proved = |lp: &mut Lp, status: Status| match status {
        Status::Optimal | Status::Infeasible => lp.proved_bound() >= wanted(lp, status),
        Status::Unbounded => lp.has_proved_ray(),
        Status::NumericalTrouble => false,
        _ => true,
    };
    if is_proved(lp, status) {
        return status;
    }
    if matches!(status, Status::Optimal | Status::Infeasible) {
        status = lp.refine_bound(wanted(lp, status), limits);
        if is_proved(lp, status) {
            return status;
        }
    }
    let unproved = if status == Status::Optimal { status } else { Status::NumericalTrouble };
    solve_exactly(lp, precision, limits).unwrap_or(unproved)
}

/// After an optimal solve, brings the point and its proved bound to within `gap` of each other, as far as twice the
/// precision can.
pub(crate) fn refine(lp: &mut Lp, gap: f64, precision: Precision, limits: &Limits) -> Status {
    let mut status = lp.refine_bound(lp.objective() - gap, limits);
    if status != Status::Optimal {
        status = verify(lp, status, f64::INFINITY, precision, limits);
    }
    if status == Status::Optimal {
        let before = lp.objective();
        lp.refine_point(limits);
        // A mended violation has a price, which the duals of the new basis prove.
        if lp.objective() > before + gap {
            status = lp.refine_bound(lp.objective() - gap, limits);
            lp.refine_point(limits);
        }
    }
    if status == Status::Unbounded && !lp.has_proved_ray() { Status::NumericalTrouble } else { status }
}
