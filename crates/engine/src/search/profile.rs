//! A root profile: the LP and its rounds of cuts, with nothing else to move the bound.

use facetcut_lp::BasisStatus;

use crate::branching::pseudocosts::Pseudocosts;
use crate::model::{Model, ModelError};
use crate::options::{Options, Role};
use crate::plugin::observer::Event;
use crate::plugin::registry::Plugins;
use crate::presolve::reduced::Reduced;
use crate::report::{RootCut, RootProfile, RoundsEnd, Status};
use crate::search::context::Context;
use crate::search::cut_loop::{CutLoop, LpEnd};
use crate::search::load::{NotLoaded, load};
use crate::search::setup::Setup;
use crate::search::solutions::offer_starts;
use crate::search::trees::search_nested;
use crate::statistics::Statistics;

pub(crate) fn profile(
    model: &Model,
    plugins: &Plugins,
    counters: &Statistics,
    options: &Options,
) -> Result<RootProfile, ModelError> {
    let _span = tracing::info_span!("profile").entered();
    let setup = Setup {
        model,
        source: model,
        is_widened: false,
        plugins,
        counters,
        options,
        role: Role::Profile,
        scribe: None,
        thread: 0,
        search_nested,
    };
    let (mut context, mut cut_loop) =
        (Context::new(setup, Reduced::new(model), Pseudocosts::new(model)), CutLoop::default());
    offer_starts(&mut context);
    let end = match load(&mut context) {
        Ok(()) => cut_loop.run(&mut context, None, |_| {}),
        Err(NotLoaded::Empty) => LpEnd::Infeasible,
        Err(NotLoaded::Stopped(limit)) => LpEnd::Stopped(limit),
    };
    context.announce(Event::Finished);
    if let Some(error) = context.books.error.take() {
        return Err(error);
    }

    let (status, bound) = match end {
        LpEnd::Solved | LpEnd::CutOff => (Status::Optimal, cut_loop.root_bound),
        LpEnd::Infeasible => (Status::Infeasible, None),
        LpEnd::Unbounded => (Status::Unbounded, None),
        LpEnd::Trouble => (Status::NumericalTrouble, Some(context.node.bound)),
        LpEnd::Stopped(status) => (status, Some(context.node.bound)),
    };
    let ended_by = match cut_loop.rounds_end {
        _ if status != Status::Optimal => RoundsEnd::Stopped(status),
        Some(end) if !plugins.separators.is_empty() => end,
        _ => RoundsEnd::NoCuts,
    };
    let relaxation = &context.relaxation;
    let cuts = relaxation.cuts().map(|(row, cut)| RootCut {
        family: context.books.statistics[cut.origin].name.clone(),
        constraint: cut.constraint.clone(),
        active: relaxation.lp.row_status(row) != BasisStatus::Basic,
    });
    Ok(RootProfile {
        status,
        ended_by,
        lp_bound: cut_loop.lp_bound.and_then(|bound| context.in_model_sense(bound)),
        bound: bound.and_then(|bound| context.in_model_sense(bound)),
        best: context.value_to_beat(),
        plugins: context.books.statistics.to_report(),
        cuts: cuts.collect(),
        point: cut_loop.lp_bound.map(|_| relaxation.values.clone()),
        solution: context.incumbent.clone(),
        lost: context.books.lost.clone(),
        rounds: cut_loop.history,
        seconds: options.budget.elapsed(),
    })
}
