//! From a model to a domain and an LP, through presolve; and the same again on a restart.

use std::sync::Arc;
use std::time::Instant;

use facetcut_arithmetic::{add_down, mul_down};
use rustc_hash::FxHashMap;

use crate::domain::bounds::Domain;
use crate::options::Role;
use crate::presolve::passes::presolve;
use crate::presolve::presolved::Presolved;
use crate::presolve::reduced::Reduced;
use crate::proof::derivation::Derivation;
use crate::relaxation::basis::{self, TightCut};
use crate::relaxation::linear::Relaxation;
use crate::relaxation::pool::Pool;
use crate::report::Status;
use crate::search::callbacks::admit;
use crate::search::context::Context;
use crate::statistics::PluginId;

/// Why there is no LP to solve.
#[derive(Clone, Copy, Debug)]
pub(super) enum NotLoaded {
    /// Nothing is left to find.
    Empty,
    Stopped(Status),
}

/// Loads the context's own model, and hands the LP the user's basis or point.
pub(super) fn load(context: &mut Context) -> Result<(), NotLoaded> {
    // The context holds the only reference, and is never read between these two lines.
    let placeholder = context.relaxation.layout.presolved.clone();
    let unloaded = Arc::into_inner(std::mem::replace(&mut context.presolved, placeholder)).expect("an unshared model");
    rebuild(context, unloaded.reduced, Vec::new())?;
    let options = context.setup.options;
    if let Some(start) = &options.start_basis {
        basis::start_from(&mut context.relaxation, start, &[]);
    } else if let Some(point) = &options.start_point {
        context.relaxation.start_from(point);
    }
    Ok(())
}

/// Presolves again under the global bounds, and carries the cuts and the basis over to the smaller LP.
pub(super) fn restart(context: &mut Context) -> Result<(), NotLoaded> {
    let _span = tracing::info_span!("restart").entered();
    let start = basis::in_model(&context.relaxation, context.setup.source.rows().len());
    let tight = basis::tight_cuts(&context.relaxation);
    let tight = rebuild(context, context.presolved.under_global_bounds(&context.domain), tight)?;
    basis::start_from(&mut context.relaxation, &start, &tight);
    Ok(())
}

/// Returns what has become of the tight cuts. On a huge model each step takes seconds, so a limit is noticed between them.
fn rebuild(context: &mut Context, mut reduced: Reduced, tight: Vec<TightCut>) -> Result<Vec<TightCut>, NotLoaded> {
    let setup = context.setup;
    let check_limits = |context: &Context| context.stop_reason().map_or(Ok(()), |limit| Err(NotLoaded::Stopped(limit)));
    if setup.role != Role::Profile {
        reduced.round_integer_bounds();
    }
    let mut is_open = !reduced.has_crossed_bounds();
    if is_open && setup.presolves() && context.stop_reason().is_none() {
        let start = Instant::now();
        let changes =
            presolve(&mut reduced, &setup.permissions(), &setup.options.budget, |name| setup.options.is_on(name));
        is_open = changes.is_ok();
        context.count_call(PluginId::PRESOLVE, start, changes.unwrap_or(0));
    }
    context.record(PluginId::PRESOLVE, Derivation::Presolve(is_open.then_some(&reduced)));
    context.presolved = Arc::new(Presolved::new(reduced));
    if !is_open {
        return Err(NotLoaded::Empty);
    }
    if setup.role != Role::Profile {
        context.goal.adapt_to(&context.presolved.reduced);
    }
    context.node.bound = context.node.bound.max(bound_from_box(&context.presolved.reduced));

    check_limits(context)?;
    let mut program = context.presolved.program();
    context.relaxation = Relaxation::new(context.presolved.clone(), &program, setup.plugins.set_bounds());
    check_limits(context)?;
    context.propagates_objective = setup.presolves() && program.push_objective();
    context.domain = Domain::new(&program);
    context.detected_symmetry = None;
    Ok(carry_cuts_over(context, tight))
}

fn carry_cuts_over(context: &mut Context, tight: Vec<TightCut>) -> Vec<TightCut> {
    let status_of: FxHashMap<_, _> = tight.into_iter().map(|(cut, status)| (cut.id, status)).collect();
    let old_pool = std::mem::replace(&mut context.pool, Pool::new(context.presolved.reduced.num_nonzeros()));
    let mut tight = Vec::new();
    for old in old_pool.cuts() {
        let cut = admit(context, old.constraint.clone(), old.origin, old.scope);
        if let Some(&status) = status_of.get(&old.id).filter(|_| !cut.constraint.terms.is_empty()) {
            tight.push((cut, status));
        }
    }
    tight
}

/// The bound that the variables' own bounds give, which is all there is if the first LP is cut short.
fn bound_from_box(model: &Reduced) -> f64 {
    let mut bound = model.offset;
    for data in &model.vars {
        bound = add_down(bound, mul_down(data.cost, if data.cost > 0.0 { data.lower } else { data.upper }));
    }
    bound
}
