//! A whole search: one tree after the other, each grown by as many workers as there are threads.

use std::thread::Builder;

use crate::branching::pseudocosts::Pseudocosts;
use crate::presolve::reduced::Reduced;
use crate::report::Status;
use crate::search::context::Context;
use crate::search::load::NotLoaded;
use crate::search::setup::{Nested, Setup};
use crate::search::solutions::offer_starts;
use crate::search::worker::Worker;
use crate::sync::join;
use crate::tree::shared::{EndOnPanic, Tally};

/// Searches until nothing is open or a limit is reached. `Unbounded` speaks of an LP only.
pub(super) fn search_model(worker: &mut Worker) -> Status {
    offer_starts(&mut worker.context);
    let is_done = worker.context.prunes(worker.context.open_bound());
    let end = match if is_done { Err(NotLoaded::Empty) } else { search_trees(worker) } {
        Ok(end) => end,
        Err(NotLoaded::Empty) => Status::Optimal,
        Err(NotLoaded::Stopped(limit)) => limit,
    };
    let context = &mut worker.context;
    if end == Status::Unbounded {
        context.node.bound = f64::NEG_INFINITY;
    }
    if end == Status::Unbounded || end != Status::Optimal && !context.prunes(context.open_bound()) {
        return end;
    }
    context.node.bound = f64::INFINITY;
    context.elsewhere = Tally { nodes: context.elsewhere.nodes, pivots: context.elsewhere.pivots, ..Tally::EMPTY };
    if context.incumbent.is_some() { Status::Optimal } else { Status::Infeasible }
}

/// The search of a heuristic's neighbourhood.
pub(super) fn search_nested(setup: Setup, reduced: Reduced, pseudocosts: Pseudocosts) -> Nested {
    let mut worker = Worker::new(Context::new(setup, reduced, pseudocosts));
    let status = search_model(&mut worker);
    let Context { incumbent, books, presolved, .. } = worker.context;
    Nested {
        status,
        solution: incumbent,
        pivots: books.effort.pivots(),
        nodes: books.effort.nodes,
        nonzeros: presolved.reduced.num_nonzeros(),
        error: books.error,
    }
}

/// Ends with the first tree that is not given up for a restart.
fn search_trees(worker: &mut Worker) -> Result<Status, NotLoaded> {
    worker.load()?;
    loop {
        let end = search_tree(worker);
        if !worker.is_restarting() {
            return Ok(end);
        }
        worker.return_to_root()?;
    }
}

/// The first worker takes the root, and the others are copied from it if that branches.
fn search_tree(first: &mut Worker) -> Status {
    first.open_root();
    let shared = first.frontier.shared.clone();
    let has_tree = first.work_on_next_node() && first.frontier.has_own_nodes();
    let colleagues: Vec<_> = (1..shared.threads()).filter(|_| has_tree).map(|_| first.fork()).collect();
    std::thread::scope(|scope| {
        let shared = &shared;
        let _guard = EndOnPanic(shared);
        let mut threads = Vec::new();
        for mut colleague in colleagues {
            let body = move || {
                let _guard = EndOnPanic(shared);
                while colleague.work_on_next_node() {}
                colleague.context.books
            };
            // A thread that the system refuses only makes the search slower.
            threads.extend(Builder::new().spawn_scoped(scope, body).ok());
        }
        while first.work_on_next_node() {}
        for books in threads.into_iter().map(join) {
            first.context.books.absorb(books);
        }
    });
    let mut state = shared.lock();
    first.frontier.exchange(&mut first.context, &mut state);
    state.end.expect("workers stop only at the end")
}
