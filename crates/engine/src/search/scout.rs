//! The root's second thread. While the rounds of cuts go on, it runs the built-in heuristics on copies of their LPs.
//!
//! It proves nothing, and its solutions pass through the root's own gate before they count.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::ScopedJoinHandle;

use crate::check::Digits;
use crate::heuristics::schedule::BuiltInHeuristics;
use crate::options::{Options, Role};
use crate::search::context::{Books, Context};
use crate::search::cut_loop::{CutLoop, LpEnd};
use crate::search::frontier::Inheritance;
use crate::search::primal::BuiltInRunner;
use crate::search::setup::Setup;
use crate::search::solutions::offer;
use crate::statistics::PluginId;
use crate::sync::join;
use crate::tree::shared::SharedTree;

/// What one heuristic on the second thread has found.
struct Findings {
    heuristic: PluginId,
    solution: Option<Vec<f64>>,
    books: Books,
    heuristics: BuiltInHeuristics,
}

/// The root's rounds of cuts, with heuristics beside them if there is a thread for that.
pub(super) fn run_root_rounds(
    context: &mut Context,
    cut_loop: &mut CutLoop,
    heuristics: &mut BuiltInHeuristics,
    shared: &SharedTree<Inheritance>,
) -> LpEnd {
    let setup = context.setup;
    if !setup.options.general_heuristics || shared.threads() == 1 {
        return cut_loop.run(context, None, |_| {});
    }
    let is_recalled = Arc::new(AtomicBool::new(false));
    let options =
        Options { budget: setup.options.budget.clone().with_stop_flag(is_recalled.clone()), ..setup.options.clone() };
    std::thread::scope(|scope| {
        let mut running = None;
        let end = cut_loop.run(context, None, |context| {
            if let Some(finished) = running.take_if(|thread| ScopedJoinHandle::is_finished(thread)) {
                adopt(context, heuristics, join(finished));
            }
            if running.is_none()
                && let Some(thread) = shared.idle_thread()
            {
                let mut copy = context.fork(Setup { options: &options, role: Role::Neighborhood, thread: 1, ..setup });
                copy.books.effort.node_pivots = context.books.effort.node_pivots;
                let heuristics = heuristics.clone();
                running = thread.spawn(scope, move || run_one(copy, heuristics));
            }
        });
        is_recalled.store(true, Ordering::Relaxed);
        if let Some(thread) = running {
            adopt(context, heuristics, join(thread));
        }
        end
    })
}

fn run_one(mut context: Context, mut heuristics: BuiltInHeuristics) -> Findings {
    let heuristic = heuristics.run_early(&mut BuiltInRunner { context: &mut context, is_nested: false });
    if context.stop_reason().is_none() {
        heuristics.count_early_run();
    }
    Findings { heuristic, solution: context.incumbent, books: context.books, heuristics }
}

fn adopt(context: &mut Context, heuristics: &mut BuiltInHeuristics, mut findings: Findings) {
    *heuristics = findings.heuristics;
    // A solution counts as added when it passes the gate here.
    for entry in findings.books.statistics.entries_mut() {
        entry.added = 0;
    }
    context.books.effort.heuristic_pivots += findings.books.effort.heuristic_pivots;
    context.books.absorb(findings.books);
    if let Some(values) = findings.solution {
        offer(context, values, findings.heuristic, Digits::AsGiven);
    }
}
