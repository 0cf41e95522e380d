//! Splits the node in hand: by the plugged rules first, then by reliability pseudocosts.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use crate::branching::candidates::{Candidate, candidates, steps_of};
use crate::branching::pseudocosts::BranchingStep;
use crate::branching::split::{Branching, Child};
use crate::branching::strong::{Choice, Progress, StrongBranching, Trial};
use crate::domain::trail::Reason;
use crate::plugin::node_data;
use crate::program::Bound;
use crate::proof::derivation::Derivation;
use crate::relaxation::basis::Basis;
use crate::relaxation::cut::Scope;
use crate::search::callbacks::{admit, note_defect};
use crate::search::context::Context;
use crate::search::frontier::{Inheritance, OpenNode};
use crate::statistics::PluginId;
use crate::symmetry::NodeGroup;
use crate::sync::{join, lock};
use crate::tree::path::Segment;
use crate::tree::shared::SharedTree;

const MAX_TRIALS: usize = 100;

/// Strong branching may take this part of the node LPs' pivots, and this many besides.
const PROBE_SHARE: f64 = 0.5;
const FREE_PROBE_PIVOTS: f64 = 10_000.0;
const FREE_NESTED_PROBE_PIVOTS: f64 = 200.0;

/// The trials that count as telling before any is made.
const FREE_TRIALS: u64 = 3;

/// The pivots of one probe: twice a node's mean, within these limits, and at the root the last.
const LEAST_PROBE_PIVOTS: u64 = 20;
const MOST_PROBE_PIVOTS: u64 = 300;
const ROOT_PROBE_PIVOTS: u64 = 100;

/// A path this much longer than twice the number of integers is no longer plunged into.
const RUNAWAY_DEPTH: usize = 30;

/// A split, with what is known of its children.
pub(super) struct Decision {
    author: PluginId,
    branching: Branching,
    steps: [Option<BranchingStep>; 2],
    bounds: [f64; 2],
}

impl Decision {
    /// A split from which pseudocosts can learn nothing.
    pub(super) fn blind(branching: Branching) -> Self {
        Self { author: PluginId::RELIABILITY, branching, steps: [None, None], bounds: [f64::NEG_INFINITY; 2] }
    }
}

/// The LP point is fractional and lies within the domain.
pub(super) fn decide(context: &mut Context, shared: &SharedTree<Inheritance>) -> Decision {
    let objective = context.relaxation.objective();
    if let Some((author, branching)) = ask_plugged_rules(context) {
        return Decision {
            author,
            steps: steps_of(&branching, &context.relaxation.values, objective),
            ..Decision::blind(branching)
        };
    }
    let start = Instant::now();
    let Choice { candidate, bounds } = choose(context, shared);
    context.count_call(PluginId::RELIABILITY, start, 1);
    let decision = Decision::blind(branching_for(context, &candidate));
    match bounds {
        // Strong branching has updated the pseudocosts already.
        Some(bounds) => Decision { bounds, ..decision },
        None => Decision { steps: [false, true].map(|is_up| Some(candidate.step(is_up, objective))), ..decision },
    }
}

fn ask_plugged_rules(context: &mut Context) -> Option<(PluginId, Branching)> {
    let setup = context.setup;
    for slot in setup.plugins.branching_rules.iter().filter(|_| setup.role.proves()) {
        let (start, proposal) = (Instant::now(), slot.lock(setup.thread).branch(&context.point()));
        let rows = proposal.iter().flat_map(|branching| &branching.children).flat_map(|child| &child.rows);
        let defect = rows.filter_map(|row| row.defect(setup.model.num_vars())).next();
        note_defect(context, slot.id, defect);
        let is_narrower = |child: &Child| {
            child.changes.iter().any(|&change| context.presolved.is_tightened_by(&context.domain, change))
                || child.rows.iter().any(|row| setup.model.is_violated(row, &context.relaxation.values))
        };
        let proposal = proposal.filter(|branching| defect.is_none() && branching.children.iter().all(is_narrower));
        context.count_call(slot.id, start, usize::from(proposal.is_some()));
        if let Some(branching) = proposal {
            return Some((slot.id, branching));
        }
    }
    None
}

fn branching_for(context: &Context, candidate: &Candidate) -> Branching {
    let mut branching = candidate.branching(context.setup.model);
    for child in &mut branching.children {
        child.changes.retain(|&change| context.presolved.is_tightened_by(&context.domain, change));
    }
    branching
}

/// A candidate whose pseudocosts rest on too few observations is strong-branched.
fn choose(context: &mut Context, shared: &SharedTree<Inheritance>) -> Choice {
    let effort = context.books.effort;
    // Where the LP is so degenerate that no child's bound moves, trials tell nothing.
    let worth = (effort.telling_trials + FREE_TRIALS) as f64 / (effort.trials + FREE_TRIALS) as f64;
    let free = if context.setup.role.proves() { FREE_PROBE_PIVOTS } else { FREE_NESTED_PROBE_PIVOTS };
    let is_affordable = effort.probe_pivots as f64 <= worth * (PROBE_SHARE * effort.node_pivots as f64 + free);
    let reliability = if is_affordable { context.setup.options.reliability } else { 0 };
    let pseudocosts = lock(&context.pseudocosts);
    let candidates =
        candidates(context.setup.model, &context.relaxation.values, context.fractional().collect(), &pseudocosts);
    let (reliable, unreliable): (Vec<Candidate>, Vec<Candidate>) =
        candidates.iter().partition(|candidate| pseudocosts.observations(candidate.subject) >= reliability);
    drop(pseudocosts);

    let unprobed = Choice { candidate: candidates[0], bounds: None };
    if unreliable.is_empty() {
        return unprobed;
    }
    let trial = |candidate: Candidate| {
        let mut branching = branching_for(context, &candidate);
        spread_over_orbits(context, &mut branching);
        Trial { candidate, children: branching.children.map(|child| bounds_of(context, &child).unwrap_or_default()) }
    };
    let trials = unreliable.into_iter().take(MAX_TRIALS).map(trial).collect();
    strong_branch(context, Progress::new(trials, reliable.first().copied()), shared).unwrap_or(unprobed)
}

/// Threads that have no node join in, each on a copy of the domain and the LP. That keeps them busy while the tree is still
/// too small to share.
fn strong_branch(context: &mut Context, progress: Progress, shared: &SharedTree<Inheritance>) -> Option<Choice> {
    let (effort, budget, threshold) = (context.books.effort, &context.setup.options.budget, context.goal.threshold());
    let pivots = match effort.nodes {
        nodes if nodes < 2 || context.node.depth == 0 => ROOT_PROBE_PIVOTS,
        nodes => (2 * (effort.node_pivots.saturating_sub(effort.root_pivots) / (nodes - 1)))
            .clamp(LEAST_PROBE_PIVOTS, MOST_PROBE_PIVOTS),
    };
    let (domain, relaxation) = (&mut context.domain, &mut context.relaxation);
    let trials = &StrongBranching {
        pseudocosts: &context.pseudocosts,
        budget,
        limits: relaxation.limits(budget, threshold).iterations(pivots),
        objective: relaxation.objective(),
        threshold,
        progress: Mutex::new(progress),
    };
    std::thread::scope(|scope| {
        let mut helpers = Vec::new();
        while let Some(trial) = trials.next_trial() {
            while trials.trials_ahead() > helpers.len()
                && let Some(thread) = shared.idle_thread()
            {
                let (mut domain, mut relaxation) = (domain.clone(), relaxation.clone());
                helpers.push(thread.spawn(scope, move || {
                    while let Some(trial) = trials.next_trial() {
                        trials.make(trial, &mut domain, &mut relaxation);
                    }
                }));
            }
            trials.make(trial, domain, relaxation);
        }
        helpers.into_iter().flatten().for_each(join);
    });
    let progress = lock(&trials.progress);
    let effort = &mut context.books.effort;
    effort.probe_pivots += progress.pivots;
    effort.trials += progress.trials;
    effort.telling_trials += progress.telling_trials;
    progress.best
}

/// Orbital branching: gives `down` the images of its bounds, and returns the group that each child keeps.
fn spread_over_orbits(context: &Context, branching: &mut Branching) -> [NodeGroup; 2] {
    let [down, up] = &mut branching.children;
    match context.symmetry().zip(context.node.orbits.as_ref()) {
        Some((symmetry, orbits))
            if [&*down, up].iter().all(|child| child.rows.is_empty() && symmetry.covers(&child.changes)) =>
        {
            down.changes = symmetry.spread(orbits, &down.changes);
            [NodeGroup::Whole(orbits.clone()), NodeGroup::Stabilizer(orbits.clone(), up.changes[..].into())]
        }
        _ => [NodeGroup::Trivial, NodeGroup::Trivial],
    }
}

/// A child's bounds on the columns. `None` if it contradicts a fixing of presolve.
fn bounds_of(context: &Context, child: &Child) -> Option<Vec<Bound>> {
    let is_possible = !child.changes.iter().any(|&change| context.presolved.rules_out(change));
    is_possible.then(|| child.changes.iter().filter_map(|&change| context.presolved.bound(change)).collect())
}

/// The children that are not pruned at once, `down` first. They start from the LP's present basis, which is given.
pub(super) fn children(context: &mut Context, decision: Decision, basis: &Arc<Basis>) -> Vec<OpenNode> {
    let Decision { author, mut branching, steps, bounds: child_bounds } = decision;
    context.record(author, Derivation::Split(&branching));
    if let Some(mut scribe) = context.scribe() {
        scribe.note_split(&context.node.data, context.node.bound, &mut branching);
    }
    let groups = spread_over_orbits(context, &mut branching);
    let mut parent = context.node.segment.clone();
    if !context.node.fixings.is_empty() {
        parent = Some(Segment::below(parent, std::mem::take(&mut context.node.fixings), Reason::ReducedCost));
    }
    let depth = context.node.depth + 1;
    let is_runaway = depth > RUNAWAY_DEPTH + 2 * context.presolved.integers.len();
    let rank = if is_runaway { -(depth as i64) } else { context.totals().nodes as i64 };

    let mut nodes = Vec::new();
    for (((child, group), step), bound) in branching.children.into_iter().zip(groups).zip(steps).zip(child_bounds) {
        let Some(bounds) = bounds_of(context, &child) else { continue };
        let bound = bound.max(context.node.bound);
        context.record(author, Derivation::Bound(&bounds, bound));
        if context.prunes(bound) {
            continue;
        }
        let mut branching_rows = context.node.branching_rows.clone();
        for row in child.rows {
            branching_rows.push(admit(context, row, author, Scope::Branching));
        }
        let data = context.node.data.with(&child.data);
        let seen = node_data::OpenNode { bound: context.setup.sign() * bound, depth, data: &data };
        nodes.push(OpenNode {
            segment: Some(Segment::below(parent.clone(), bounds, Reason::Decision)),
            bound,
            depth,
            key: context.setup.node_order().map_or(bound, |key| key(&seen)),
            rank,
            payload: Inheritance { basis: Some(basis.clone()), group, step, data, branching_rows },
        });
    }
    nodes
}
