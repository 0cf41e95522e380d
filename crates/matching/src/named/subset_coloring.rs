//! Weight subset colouring, in the paper's two stages: the heaviest set that the colours allow, and then its *strength*,
//! the least `l` for which the first `l` colours reach that weight.

use facetcut_engine::Status;
use facetcut_study::{Error, Outcome, Purpose, Settings};

use super::checks::mapped;
use super::colorings::{coloring, from_lists};
use super::data::{COLORS, Data, Input};
use super::shape::COLOR_NAMES;
use super::{Case, Definition};
use crate::GraphMatching;
use crate::run::Notation;
use crate::tolerances::CUTOFF_MARGIN;

pub(super) const ALL: &[Definition] = &[Definition::new(
    "weight-subset-coloring",
    "the heaviest set of vertices that K colours can colour, in as few as possible",
    COLOR_NAMES,
    |data| Ok(heaviest_set(data, data.m())),
    |data, f| from_lists(data, f).map(|()| weight(data, f)),
)
.reading(Input::GraphAndColors, &["target", "allowed", "costs", "weights"])
.taking(&[COLORS])
.maximizing()
.with_second_stage(lower_strength)];

fn benefit(data: &Data, u: usize, a: usize) -> f64 {
    data.stated_cost(u, a).unwrap_or(data.vertex_weights[u])
}

fn weight(data: &Data, f: &[usize]) -> f64 {
    mapped(f).map(|(u, a)| benefit(data, u, a)).sum()
}

/// The most that rounding can have added to the weight. Sums of whole numbers are exact.
fn rounding_error(data: &Data, f: &[usize]) -> f64 {
    let sizes = || mapped(f).map(|(u, a)| benefit(data, u, a).abs());
    if sizes().all(|size| size.fract() == 0.0) { 0.0 } else { f.len() as f64 * f64::EPSILON * sizes().sum::<f64>() }
}

fn heaviest_set(data: &Data, colors: usize) -> GraphMatching<'_> {
    let matching = coloring(data, colors).allowed(|u, a| data.allows(u, a)).partial();
    matching.vertex_costs(|u, a| benefit(data, u, a)).maximize_sum()
}

/// Takes away the highest colour in use for as long as the weight stays. The detail `strength` is given only if it
/// has been proved; the weight is optimal either way.
fn lower_strength(case: &Case, settings: &Settings, mut outcome: Outcome) -> Result<Outcome, Error> {
    let read = |solution: &Option<_>| case.read(solution.as_ref()?).ok();
    let Some(mut f) = read(&outcome.solution).filter(|_| outcome.status == Status::Optimal) else { return Ok(outcome) };
    let (data, mut settings) = (&case.data, settings.unobserved());
    let (optimum, node_limit) = (weight(data, &f), settings.budget.node_limit());
    let (cutoff, least) = (optimum - CUTOFF_MARGIN * optimum.abs().max(1.0), optimum - rounding_error(data, &f));
    settings.check_against = None;
    let strength = loop {
        let Some(highest) = mapped(&f).map(|(_, a)| a).max().filter(|&a| a > 0) else { break Some(1) };
        if let Some(limit) = node_limit {
            settings.budget = settings.budget.with_node_limit(limit.saturating_sub(outcome.nodes));
        }
        if settings.budget.should_stop() {
            break None;
        }
        let formulation = heaviest_set(data, highest).formulate_in(case, &settings, Purpose::Solve)?;
        let fewer = formulation.map_solver(|solver| solver.cutoff(cutoff)).solve(&settings)?;
        outcome.nodes += fewer.nodes;
        outcome.lp_iterations += fewer.lp_iterations;
        match read(&fewer.solution).filter(|f| weight(data, f) >= least) {
            Some(as_heavy) => f = as_heavy,
            None => break matches!(fewer.status, Status::Optimal | Status::Infeasible).then_some(highest + 1),
        }
    };
    outcome.solution = Some(case.write(&f));
    outcome.details.insert("strength".to_owned(), strength.into());
    Ok(outcome)
}
