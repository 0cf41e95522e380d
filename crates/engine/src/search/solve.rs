//! A whole solve: the search, and the further ones that `infeasible`, `unbounded` or a doubt about presolve call for.

use std::sync::Mutex;

use crate::branching::pseudocosts::Pseudocosts;
use crate::model::{Model, ModelError};
use crate::options::{Options, Role};
use crate::plugin::observer::Event;
use crate::plugin::registry::Plugins;
use crate::presolve::data_errors;
use crate::presolve::reduced::Reduced;
use crate::presolve::reductions::dual_fixing;
use crate::proof::transcript::Scribe;
use crate::relaxation::basis;
use crate::report::{Report, Status};
use crate::search::context::Context;
use crate::search::integral::polish;
use crate::search::setup::Setup;
use crate::search::trees::{search_model, search_nested};
use crate::search::worker::Worker;
use crate::statistics::{Effort, Statistics};

pub(crate) fn solve(
    model: &Model,
    plugins: &Plugins,
    counters: &Statistics,
    options: &Options,
    scribe: Option<&Mutex<Scribe>>,
) -> Result<Report, ModelError> {
    let _span = tracing::info_span!("solve").entered();
    let setup = Setup {
        model,
        source: model,
        is_widened: false,
        plugins,
        counters,
        options,
        role: Role::Main,
        scribe,
        thread: 0,
        search_nested,
    };
    let (status, worker) = search(setup, None);
    if !worker.context.books.doubts_dual_fixing {
        return conclude(status, worker);
    }
    let mut options = without_dual_fixing(options);
    options.start_solutions.extend(worker.context.incumbent.clone());
    let (status, second) = search(Setup { options: &options, ..setup }, Some(&worker.context));
    conclude(status, second)
}

fn without_dual_fixing(options: &Options) -> Options {
    let mut options = options.clone();
    options.turned_off.push(dual_fixing::NAME);
    options
}

fn conclude(status: Status, mut worker: Worker) -> Result<Report, ModelError> {
    let setup @ Setup { model, options, .. } = worker.context.setup;

    // The search has shown that no point satisfies the rows exactly. One may still do so within their allowances.
    let books = &worker.context.books;
    let is_in_doubt =
        status == Status::Infeasible && options.cutoff.is_none() && books.lost.is_none() && books.error.is_none();
    if is_in_doubt
        && !options.is_certified
        && let Some(widened) = model.widened().or_else(|| books.has_inexact_lazy_row.then(|| model.clone()))
    {
        let _span = tracing::info_span!("within the allowances").entered();
        // The basis that has proved an LP infeasible mostly does so again.
        let is_loaded = worker.context.relaxation.lp.num_columns() > 0;
        let last_basis =
            (setup.is_plain_lp() && is_loaded).then(|| basis::in_model(&worker.context.relaxation, model.rows().len()));
        let options = &Options {
            start_basis: last_basis.or_else(|| options.start_basis.clone()),
            ..without_dual_fixing(options)
        };
        let (status, mut second) =
            search(Setup { source: &widened, is_widened: true, options, ..setup }, Some(&worker.context));
        // A point that the allowances alone let in says nothing about the model's own LP.
        second.cut_loop = worker.cut_loop;
        return report(status, &mut second);
    }
    report(status, &mut worker)
}

/// An unbounded LP makes a model with rational data unbounded if it has any solution at all.
fn search<'s, 'p>(setup: Setup<'s, 'p>, earlier: Option<&Context>) -> (Status, Worker<'s, 'p>) {
    let mut worker = new_worker(setup, earlier);
    let status = search_model(&mut worker);
    if status != Status::Unbounded || worker.context.incumbent.is_some() {
        return (status, worker);
    }
    let mut source = setup.source.clone();
    source.set_objective(source.sense(), 0.0);
    let options =
        Options { cutoff: None, known_bound: None, known_solution: None, ..without_dual_fixing(setup.options) };
    let mut any = new_worker(
        Setup { source: &source, options: &options, role: Role::Feasibility, ..setup },
        Some(&worker.context),
    );
    let status = match search_model(&mut any) {
        _ if any.context.incumbent.is_some() => Status::Unbounded,
        status => status,
    };
    let context = &mut worker.context;
    (context.elsewhere.nodes, context.elsewhere.pivots) = (any.context.elsewhere.nodes, any.context.elsewhere.pivots);
    context.books = any.context.books;
    if status == Status::Infeasible {
        (context.node.bound, context.elsewhere.bound) = (f64::INFINITY, f64::INFINITY);
    }
    (status, worker)
}

/// A worker that goes on counting where an earlier search has stopped.
fn new_worker<'s, 'p>(setup: Setup<'s, 'p>, earlier: Option<&Context>) -> Worker<'s, 'p> {
    let mut reduced = Reduced::new(setup.source);
    if !setup.is_widened {
        data_errors::widen(&mut reduced, setup.model.has_integers());
    }
    let mut context = Context::new(setup, reduced, Pseudocosts::new(setup.model));
    if let Some(earlier) = earlier {
        let totals = earlier.totals();
        context.books.statistics = earlier.books.statistics.clone();
        context.books.effort = Effort { nodes: totals.nodes, heuristic_pivots: totals.pivots, ..Effort::default() };
    }
    Worker::new(context)
}

fn report(status: Status, worker: &mut Worker) -> Result<Report, ModelError> {
    let (setup, context) = (worker.context.setup, &mut worker.context);
    if status != Status::Unbounded {
        polish(context);
    }
    context.announce(Event::Finished);
    if let Some(error) = context.books.error.take() {
        return Err(error);
    }
    let values = context.incumbent.take().filter(|_| status != Status::Unbounded);
    let (lp, has_duals) = (
        &context.relaxation.lp,
        status == Status::Optimal && setup.is_plain_lp() && worker.cut_loop.lp_bound.is_some(),
    );
    let in_model_sense = |rates: &[f64]| rates.iter().map(|rate| setup.sign() * rate + 0.0).collect();
    Ok(Report {
        status,
        objective: values.as_ref().map(|values| setup.model.objective_value(values) + 0.0),
        values,
        duals: has_duals.then(|| in_model_sense(&lp.duals()[..setup.model.rows().len()])),
        reduced_costs: has_duals.then(|| in_model_sense(lp.reduced_costs())),
        bound: context.proved_bound(),
        lp_bound: worker.cut_loop.lp_bound.and_then(|bound| context.in_model_sense(bound)),
        root_bound: worker.cut_loop.root_bound.and_then(|bound| context.in_model_sense(bound)),
        nodes: context.totals().nodes,
        lp_iterations: context.totals().pivots,
        seconds: setup.options.budget.elapsed(),
        plugins: context.books.statistics.to_report(),
        lost: context.books.lost.take(),
    })
}
