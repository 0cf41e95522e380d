//! Runs heuristics, the user's and the built-in ones alike, at the node in hand.

use std::sync::Mutex;
use std::time::Instant;

use crate::check::Digits;
use crate::domain::bounds::Domain;
use crate::heuristics::schedule::Runner;
use crate::model::ModelError;
use crate::options::{Options, Role};
use crate::plugin::heuristic::{Heuristic, Solutions};
use crate::plugin::point::Neighborhood;
use crate::search::context::Context;
use crate::search::setup::Setup;
use crate::search::solutions::{Verdict, offer};
use crate::statistics::{Effort, PluginId};
use crate::sync::lock;
use crate::var::BoundChange;

/// The search of a neighbourhood counts as its pivots, with so many more for presolve, for the root's separators and
/// heuristics, and for each node.
const PIVOTS_PER_PRESOLVE: u64 = 300;
const PIVOTS_PER_ROOT: u64 = 1_000;
const PIVOTS_PER_NODE: u64 = 2;

/// A pivot of a smaller LP is cheaper by about the root of its share of the nonzeros, down to this share.
const LEAST_SIZE: f64 = 0.1;

pub(super) fn run_plugged_heuristics(context: &mut Context) {
    let setup = context.setup;
    for slot in setup.plugins.heuristics.iter().filter(|_| setup.role != Role::Neighborhood) {
        // A heuristic is optional, so no thread waits for another to finish with it.
        if let Some(mut heuristic) = slot.try_lock(setup.thread)
            && heuristic.schedule().includes(context.node.depth)
        {
            run(context, slot.id, heuristic.as_mut(), true);
        }
    }
}

/// Lets the built-in heuristics' schedule run them.
pub(super) struct BuiltInRunner<'c, 's, 'p> {
    pub(super) context: &'c mut Context<'s, 'p>,
    pub(super) is_nested: bool,
}

impl Runner for BuiltInRunner<'_, '_, '_> {
    fn run(&mut self, id: PluginId, heuristic: &mut dyn Heuristic) -> bool {
        let (options, context) = (self.context.setup.options, &mut *self.context);
        let is_off = options.turned_off.iter().any(|off| off.strip_prefix("heuristics.") == Some(heuristic.name()));
        let is_over = context.stop_reason().is_some() || context.prunes(context.open_bound());
        !is_off && !is_over && run(context, id, heuristic, !self.is_nested)
    }

    fn effort(&self) -> Effort {
        self.context.books.effort
    }

    fn has_incumbent(&self) -> bool {
        self.context.incumbent.is_some()
    }

    fn gap(&self) -> f64 {
        self.context.goal.to_beat() - self.context.open_bound()
    }

    fn is_nested(&self) -> bool {
        self.is_nested
    }
}

/// What the neighbourhoods of one call have taken.
#[derive(Default)]
struct Spent {
    pivots: u64,
    error: Option<ModelError>,
}

/// Returns whether the heuristic improved the incumbent.
fn run(context: &mut Context, id: PluginId, heuristic: &mut dyn Heuristic, may_nest: bool) -> bool {
    let (setup, presolved, pseudocosts) = (context.setup, context.presolved.clone(), context.pseudocosts.clone());
    let (cutoff, seed) = (context.value_to_beat(), setup.options.seed.wrapping_add(context.books.effort.nodes));
    let spent = Mutex::new(Spent::default());
    let search_nested = |domain: &Domain, bounds: &[BoundChange], nodes: u64, pivot_limit: u64| {
        let _span = tracing::debug_span!("neighborhood").entered();
        let mut reduced = presolved.under_global_bounds(domain);
        for change in bounds.iter().filter(|change| presolved.column(change.var).is_some()) {
            let data = &mut reduced.vars[change.var];
            match change.is_upper {
                true => data.upper = data.upper.min(change.value),
                false => data.lower = data.lower.max(change.value),
            }
        }
        let options = setup.options.for_neighborhood();
        let options =
            Options { budget: options.budget.clone().with_node_limit(nodes), cutoff, seed, pivot_limit, ..options };
        let history = lock(&pseudocosts).clone();
        let nested =
            (setup.search_nested)(Setup { options: &options, role: Role::Neighborhood, ..setup }, reduced, history);
        let mut spent = lock(&spent);
        let size = (nested.nonzeros as f64 / presolved.reduced.num_nonzeros().max(1) as f64).max(LEAST_SIZE);
        let pivots = nested.pivots + PIVOTS_PER_ROOT * nested.nodes.min(1) + PIVOTS_PER_NODE * nested.nodes;
        spent.pivots += PIVOTS_PER_PRESOLVE + (size.sqrt() * pivots as f64) as u64;
        spent.error = spent.error.take().or(nested.error);
        Neighborhood { status: nested.status, solution: nested.solution }
    };

    let (start, mut solutions) = (Instant::now(), Solutions { candidates: Vec::new() });
    let mut point =
        if context.relaxation.has_point { context.point() } else { context.candidate(&context.relaxation.values) };
    if let Some(node) = point.node.as_mut().filter(|_| may_nest) {
        node.nested_search = Some(&search_nested);
    }
    heuristic.search(&point, &mut solutions);
    context.count_call(id, start, solutions.candidates.len());
    let Spent { pivots, error } = std::mem::take(&mut *lock(&spent));
    context.books.effort.heuristic_pivots += pivots;
    context.books.error = context.books.error.take().or(error);

    let mut has_improved = false;
    for values in solutions.candidates {
        has_improved |= offer(context, values, id, Digits::AsGiven) == Verdict::Improves;
    }
    has_improved
}
