//! The one place where a plug-in's inequalities enter: each is recorded, written in the remaining variables, and pooled.

use std::sync::Arc;
use std::time::Instant;

use crate::constraint::Constraint;
use crate::model::ModelError;
use crate::plugin::separator::{Cuts, Separator};
use crate::proof::derivation::Derivation;
use crate::relaxation::cut::{Cut, Scope};
use crate::search::context::Context;
use crate::statistics::PluginId;

/// The lazy rows that a candidate violates, or the LP point if there is no candidate.
pub(super) fn violated_lazy_rows(context: &mut Context, candidate: Option<&[f64]>) -> Vec<Arc<Cut>> {
    let (setup, mut rows) = (context.setup, Vec::new());
    for slot in &setup.plugins.lazy_constraints {
        let (mut lazy, start) = (slot.lock(setup.thread), Instant::now());
        let point = match candidate {
            Some(values) => context.candidate(values),
            None => context.point(),
        };
        let mut sink = Cuts::new(&point);
        lazy.enforce(&point, &mut sink);
        let Cuts { kept, defect, .. } = sink;
        note_defect(context, slot.id, defect);

        let before = rows.len();
        for (mut row, scope) in kept {
            let is_violated = is_violated(context, &row, scope, candidate);
            if !setup.model.is_whole_row(&row) {
                context.books.has_inexact_lazy_row = true;
                if setup.is_widened {
                    row.widen_by_allowance();
                }
            }
            context.record(slot.id, Derivation::Cut(&row, scope));
            let cut = admit(context, row, slot.id, scope);
            rows.extend(is_violated.then_some(cut));
        }
        context.count_call(slot.id, start, rows.len() - before);
    }
    rows
}

/// The separator's cuts that the LP point violates.
pub(super) fn separate(context: &mut Context, id: PluginId, separator: &mut dyn Separator) -> Vec<Arc<Cut>> {
    let (start, point) = (Instant::now(), context.point());
    let mut sink = Cuts::new(&point);
    separator.separate(&point, &mut sink);
    let Cuts { kept, defect, reasons, .. } = sink;
    note_defect(context, id, defect);
    let mut reasons = reasons.into_iter().flatten().peekable();

    let (keeps_only_some, mut cuts) = (separator.keeps_only_some_optimum(), Vec::new());
    for (place, (cut, scope)) in kept.into_iter().enumerate() {
        let is_violated = is_violated(context, &cut, scope, None);
        context
            .record(id, if keeps_only_some { Derivation::OptimalityCut(&cut) } else { Derivation::Cut(&cut, scope) });
        let reason = reasons.next_if(|(own, _)| *own == place).map(|(_, reason)| (reason, cut.norm()));
        let cut = admit(context, cut, id, scope);
        // The pool may hand back a multiple of the cut, which its reason does not fit.
        if let Some((reason, _)) = reason.filter(|&(_, norm)| norm == cut.norm)
            && let Some(mut scribe) = context.scribe()
        {
            scribe.note_reason(&cut, reason, &context.relaxation.layout);
        }
        cuts.extend(is_violated.then_some(cut));
    }
    context.count_call(id, start, cuts.len());
    cuts
}

pub(super) fn admit(context: &mut Context, mut constraint: Constraint, origin: PluginId, scope: Scope) -> Arc<Cut> {
    context.presolved.reduced.rewrite(&mut constraint);
    context.pool.intern(constraint, origin, scope)
}

pub(super) fn note_defect(context: &mut Context, origin: PluginId, defect: Option<&str>) {
    if let Some(defect) = defect {
        let name = &context.books.statistics[origin].name;
        context.books.error = Some(ModelError(format!("an inequality from {name} {defect}")));
    }
}

/// The sink keeps an a-priori inequality whether it is violated or not, and any other only if it is.
fn is_violated(context: &Context, constraint: &Constraint, scope: Scope, candidate: Option<&[f64]>) -> bool {
    scope != Scope::Permanent
        || context.setup.model.is_violated(constraint, candidate.unwrap_or(&context.relaxation.values))
}
