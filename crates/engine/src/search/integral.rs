//! A node whose LP point looks integral. It is closed like any other, by a proved bound that reaches the threshold; its own
//! point usually sets that threshold.
//!
//! If the point fails its check, or the bound falls short of its value, the LP is refined and then solved in rationals. If
//! rounding the integers is what fails, they are fixed and the user's own rows solved for the rest. What is still open after
//! that is split on the integer that leaks most.

use facetcut_arithmetic::LARGEST_EXACT_WHOLE;
use facetcut_lp::Status as LpStatus;

use crate::branching::split::Branching;
use crate::check::Digits;
use crate::numbers::without_noise;
use crate::proof::derivation::Derivation;
use crate::relaxation::completion::Completion;
use crate::relaxation::verified::{Precision, refine, solve_exactly, verify};
use crate::report::PluginKind;
use crate::search::callbacks::violated_lazy_rows;
use crate::search::context::Context;
use crate::search::cut_loop::cut_off_ray;
use crate::search::solutions::{Verdict, checked, objective, offer};
use crate::statistics::PluginId;
use crate::tolerance::FEASIBILITY;
use crate::var::Var;

/// Refinement aims at a bound within this part of a tie of the point's value.
const REFINED_GAP: f64 = 0.25;

/// The most rounds of lazy rows in the LP of the continuous variables.
const MAX_LAZY_ROUNDS: usize = 1_000;

/// The last polish may take this many pivots, and a tenth of the search's.
const POLISH_PIVOTS: u64 = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Settled {
    Closed,
    /// The LP or its point has changed, and the node goes on as usual.
    Fractional,
    NeedsSolve,
    Unbounded,
    Undecided,
}

pub(super) fn settle(context: &mut Context) -> Settled {
    let mut verdict = offer_lp_point(context, Digits::AsGiven);
    if context.is_node_pruned() {
        return Settled::Closed;
    }
    let (setup, precision) = (context.setup, context.precision());
    let limits = setup.options.budget.lp_limits();
    let gap = REFINED_GAP * context.goal.tie(context.relaxation.objective());
    let lp = &mut context.relaxation.lp;
    let status = match lp.solve(&limits) {
        LpStatus::Optimal => refine(lp, gap, precision, &limits),
        status => verify(lp, status, f64::INFINITY, precision, &limits),
    };
    if let Some(settled) = judge(context, status, Digits::AsGiven, &mut verdict) {
        return settled;
    }
    if !setup.role.proves() {
        return Settled::Undecided;
    }

    // A plain LP is the user's own, so its exact vertex is a solution however it rounds.
    let (precision, digits) =
        if setup.is_plain_lp() { (Precision::LastResort, Digits::Rounded) } else { (precision, Digits::AsGiven) };
    if leakiest(context).is_none_or(|(_, leak)| leak == 0.0)
        && let Some(status) = solve_exactly(&mut context.relaxation.lp, precision, &limits)
        && let Some(settled) = judge(context, status, digits, &mut verdict)
    {
        return settled;
    }
    if verdict == Verdict::IsNoSolution || is_leaf(context) { complete(context) } else { Settled::Undecided }
}

fn offer_lp_point(context: &mut Context, digits: Digits) -> Verdict {
    let values = context.relaxation.complete_point().to_vec();
    offer(context, values, PluginId::LP, digits)
}

/// What a more precise result of the node's LP decides, if anything.
fn judge(context: &mut Context, status: LpStatus, digits: Digits, verdict: &mut Verdict) -> Option<Settled> {
    match status {
        LpStatus::Optimal => context.relaxation.read_point(),
        LpStatus::Infeasible => {}
        LpStatus::Unbounded => {
            return Some(if cut_off_ray(context) { Settled::NeedsSolve } else { Settled::Unbounded });
        }
        _ => return None,
    }
    context.raise_bound_by_lp();
    if context.is_node_pruned() {
        return Some(Settled::Closed);
    }
    if !context.is_integral() {
        return Some(Settled::Fractional);
    }
    *verdict = offer_lp_point(context, digits);
    context.is_node_pruned().then_some(Settled::Closed)
}

/// Whether every integer is fixed.
pub(super) fn is_leaf(context: &Context) -> bool {
    context.presolved.integers.iter().all(|&(column, _)| context.domain.is_fixed(column))
}

/// Fixes the integers next to the LP point, and solves for the other variables. At a leaf that decides the node.
pub(super) fn complete(context: &mut Context) -> Settled {
    let (setup, is_leaf) = (context.setup, is_leaf(context));
    let mut values = context.relaxation.values.clone();
    for &(column, var) in &context.presolved.integers {
        let (lower, upper) = context.domain.bounds(column);
        values[var.index()] = values[var.index()].round().max(lower).min(upper);
    }
    context.presolved.reduced.complete(&mut values);

    let bound = if setup.model.vars().all(|var| setup.model.is_integer(var)) {
        offer(context, values, PluginId::LP, Digits::AsGiven);
        f64::INFINITY
    } else {
        let mut completion = Completion::new(setup.source, &values);
        let lazy_rows =
            context.pool.cuts().filter(|cut| context.books.statistics[cut.origin].kind == PluginKind::LazyConstraint);
        completion.add_rows(lazy_rows.map(|cut| &cut.constraint));
        let bound = search_completion(
            context,
            &mut completion,
            if is_leaf { Precision::LastResort } else { Precision::Rational },
        );
        context.books.effort.heuristic_pivots += completion.lp.iterations();
        if completion.lp.has_proved_ray() && setup.plugins.lazy_constraints.is_empty() {
            return Settled::Unbounded;
        }
        bound
    };
    if is_leaf
        && !context.is_node_pruned()
        && (context.presolved.reduced.has_dual_fixings || context.detected_symmetry.is_some())
    {
        context.books.doubts_dual_fixing = true;
    } else if is_leaf {
        context.node.bound = context.node.bound.max(bound);
        context.record(PluginId::LP, Derivation::Bound(&[], context.node.bound));
    }
    if context.is_node_pruned() { Settled::Closed } else { Settled::Undecided }
}

/// Offers the completion's optimum, and returns its proved bound.
fn search_completion(context: &mut Context, completion: &mut Completion, precision: Precision) -> f64 {
    let limits = context.setup.options.budget.lp_limits();
    let mut digits = Digits::AsGiven;
    for _ in 0..MAX_LAZY_ROUNDS {
        let lp = &mut completion.lp;
        let status = match (digits, lp.solve(&limits)) {
            (Digits::Rounded, _) => solve_exactly(lp, precision, &limits).unwrap_or(LpStatus::NumericalTrouble),
            (_, LpStatus::Optimal) => refine(lp, REFINED_GAP * context.goal.tie(lp.objective()), precision, &limits),
            (_, status) => verify(lp, status, f64::INFINITY, precision, &limits),
        };
        if status != LpStatus::Optimal {
            break;
        }
        let values = lp.values().to_vec();
        let rows = violated_lazy_rows(context, Some(&values));
        if !rows.is_empty() {
            completion.add_rows(rows.iter().map(|row| &row.constraint));
            continue;
        }
        offer(context, values, PluginId::LP, digits);
        if digits == Digits::Rounded || context.prunes(completion.bound()) {
            break;
        }
        digits = Digits::Rounded;
    }
    completion.bound()
}

/// The unfixed integer whose LP value is furthest from a whole number, with that distance. Among equals it is the one with
/// the narrowest range.
fn leakiest(context: &Context) -> Option<(Var, f64)> {
    let mut best: Option<(Var, f64, f64)> = None;
    for &(column, var) in context.presolved.integers.iter().filter(|&&(column, _)| !context.domain.is_fixed(column)) {
        let (value, (lower, upper)) = (context.relaxation.values[var.index()], context.domain.bounds(column));
        let leak = if value.is_finite() { (value - value.round()).abs() } else { 0.0 };
        if best.is_none_or(|(_, most, range)| leak > most || leak == most && upper - lower < range) {
            best = Some((var, leak, upper - lower));
        }
    }
    best.map(|(var, leak, _)| (var, leak))
}

/// A split that does not trust the LP's point to be fractional. `None` if doubles cannot split any range there.
pub(super) fn split_on_leak(context: &Context) -> Option<Branching> {
    let (var, _) = leakiest(context)?;
    let (value, (lower, upper)) =
        (context.relaxation.values[var.index()], context.presolved.local_bounds(&context.domain, var));
    let value = if value.is_finite() { value } else { 0.0 }.min(upper - 1.0).max(lower);
    (value.abs() < LARGEST_EXACT_WHOLE).then(|| Branching::on_variable(var, value))
}

/// If noise is all that keeps the incumbent's value from a whole number, computes its continuous values to the last digit.
pub(super) fn polish(context: &mut Context) {
    let (Some(incumbent), value) = (&context.incumbent, context.goal.to_beat()) else { return };
    let noise = (value - value.round()).abs();
    let is_noisy = noise > 0.0 && noise <= context.goal.tie(value).min(FEASIBILITY);
    let model = context.setup.source;
    if !is_noisy || model.vars().all(|var| model.is_integer(var)) {
        return;
    }
    let limits =
        context.setup.options.budget.lp_limits().iterations(POLISH_PIVOTS + context.books.effort.pivots() / 10);
    let mut completion = Completion::new(model, incumbent);
    if completion.lp.solve(&limits) != LpStatus::Optimal {
        return;
    }
    completion.lp.refine_point(&limits);
    let values = completion.lp.values().to_vec();
    let polished = objective(context, &values);
    if without_noise(polished) == value.round()
        && let Some(values) = checked(context, values, PluginId::LP, Digits::AsGiven)
    {
        context.goal.lower_to(objective(context, &values));
        context.incumbent = Some(values);
    }
}
