//! The one gate through which solutions pass.

use crate::check::Digits;
use crate::numbers::{is_whole, without_noise};
use crate::plugin::observer::Event;
use crate::search::callbacks::violated_lazy_rows;
use crate::search::context::Context;
use crate::statistics::PluginId;
use crate::tolerance::{FEASIBILITY, is_integral};

/// Taking the noise out of the values may change the objective by this part of a tie.
const NEGLIGIBLE_CHANGE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Improves,
    /// It has not been checked.
    IsNoBetter,
    IsNoSolution,
}

/// Checks a candidate on the user's model and its lazy constraints, and keeps it if it is the best so far.
///
/// First its integers are rounded and its other values moved into their bounds, since a large cost or coefficient would
/// turn the least slip into a gain.
pub(super) fn offer(context: &mut Context, mut values: Vec<f64>, source: PluginId, digits: Digits) -> Verdict {
    let model = context.setup.model;
    if values.len() != model.num_vars() {
        return Verdict::IsNoSolution;
    }
    for (var, value) in model.vars().zip(&mut values) {
        if model.is_integer(var) && is_whole(*value) {
            *value += 0.0;
            continue;
        }
        let (lower, upper) = context.setup.source.bounds(var);
        let inside = value.max(lower).min(upper);
        if model.is_integer(var) && is_integral(*value) {
            *value = value.round() + 0.0;
        } else if digits == Digits::AsGiven && (inside - *value).abs() <= FEASIBILITY {
            *value = inside + 0.0;
        }
    }
    let value = objective(context, &values);
    if value.is_finite() && !context.goal.is_beaten_by(value) {
        return Verdict::IsNoBetter;
    }
    let Some(values) = checked(context, values, source, digits) else { return Verdict::IsNoSolution };

    context.books.statistics[source].added += 1;
    context.goal.lower_to(objective(context, &values));
    context.incumbent = Some(values);
    let name = context.books.statistics[source].name.clone();
    context.announce(Event::Incumbent(&name));
    Verdict::Improves
}

/// Offers the solutions that the user has given. They may come from a file, where digits are lost.
pub(super) fn offer_starts(context: &mut Context) {
    for values in &context.setup.options.start_solutions {
        context.books.statistics[PluginId::START].calls += 1;
        context.books.statistics[PluginId::START].found += 1;
        offer(context, values.clone(), PluginId::START, Digits::Rounded);
    }
}

/// The value to minimise.
pub(super) fn objective(context: &Context, values: &[f64]) -> f64 {
    context.setup.sign() * context.setup.model.objective_value(values)
}

/// The values if they are a solution; with whole numbers in place of nearly whole ones if that is one too.
pub(super) fn checked(context: &mut Context, values: Vec<f64>, source: PluginId, digits: Digits) -> Option<Vec<f64>> {
    let model = context.setup.model;
    let tidy: Vec<f64> = values.iter().map(|&value| without_noise(value)).collect();
    let is_tidy_as_good = || {
        let (value, tidy_value) = (objective(context, &values), objective(context, &tidy));
        (tidy_value - value).abs() <= NEGLIGIBLE_CHANGE * context.goal.tie(value)
            && (context.goal.is_beaten_by(tidy_value) || !context.goal.is_beaten_by(value))
            && model.check_digits(&tidy, digits).is_ok()
    };
    let values = if tidy != values && is_tidy_as_good() {
        tidy
    } else if let Err(cause) = model.check_digits(&values, digits) {
        tracing::debug!(source = context.books.statistics[source].name, cause, "candidate rejected");
        return None;
    } else {
        values
    };
    (violated_lazy_rows(context, Some(&values)).is_empty() && context.books.error.is_none()).then_some(values)
}
