//! From the program to the first node: presolve, the domain and the LP, and the same again on a restart.

use std::time::Instant;

use facetcut_lp::BasisStatus;
use rustc_hash::FxHashMap;

use super::{Role, Search};
use crate::Status;
use crate::domain::Domain;
use crate::plugin::PluginId;
use crate::pool::Pool;
use crate::presolve::{Permissions, presolve};
use crate::relaxation::Relaxation;

/// The root starts again when it has fixed this part of its integer columns.
const RESTART_FRACTION: f64 = 0.1;
const MAX_RESTARTS: usize = 5;

impl Search<'_, '_> {
    /// Presolves, and builds the domain and the LP. Returns false if that shows that nothing is left to find. On a huge
    /// model each of the steps takes seconds, so a limit is noticed between them.
    pub(super) fn load(&mut self) -> Result<bool, Status> {
        self.check_limits()?;
        if self.role != Role::Profile {
            self.state.program.round_integer_bounds();
        }
        let is_open = !self.state.program.has_crossed_bounds() && self.presolve();
        self.audit_presolve(is_open);
        if !is_open {
            return Ok(false);
        }
        self.check_limits()?;
        if self.role != Role::Profile {
            self.goal.adapt_to(&self.state.program);
        }
        self.state.domain = Domain::new(&self.state.program);
        self.check_limits()?;
        let state = &mut self.state;
        state.relaxation = Relaxation::new(&state.program);
        if self.plugins.set_bounds() {
            state.relaxation.follow_all_bounds();
        }
        self.effort.forget_program();
        Ok(true)
    }

    fn check_limits(&self) -> Result<(), Status> {
        self.stop_reason().map_or(Ok(()), Err)
    }

    /// Hands the LP the user's basis or point. The LP repairs what presolve has taken from a basis.
    pub(super) fn set_first_basis(&mut self) {
        let (options, relaxation) = (self.state.options, &mut self.state.relaxation);
        if let Some((vars, rows)) = &options.start_basis {
            let columns: Vec<_> = relaxation.layout.vars.iter().map(|var| vars[var.index()]).collect();
            let rows: Vec<_> = self.state.program.row_origins.iter().map(|&origin| rows[origin]).collect();
            relaxation.lp.set_basis(&columns, &rows);
        } else if let Some(point) = &options.start_point {
            relaxation.start_from(point);
        }
    }

    /// A plain LP has no use for the tree's reductions: the simplex has a presolve of its own.
    pub(super) fn is_plain_lp(&self) -> bool {
        self.role == Role::Main && !self.state.program.integer.contains(&true) && !self.plugins.set_bounds()
    }

    fn presolve(&mut self) -> bool {
        if !self.state.options.presolve || self.role == Role::Profile || self.is_plain_lp() {
            return true;
        }
        let (start, permissions) = (Instant::now(), self.permissions());
        let reductions = presolve(&mut self.state.program, &permissions, &self.state.options.budget);
        self.statistics.record(PluginId::PRESOLVE, start, *reductions.as_ref().unwrap_or(&0));
        reductions.is_ok()
    }

    fn permissions(&self) -> Permissions {
        let (model, plugins) = (self.state.model, self.plugins);
        let mut unlocked = vec![true; model.num_vars()];
        for (_, lazy) in &plugins.lazy_constraints {
            let locked = crate::lock(lazy).locked_variables().unwrap_or_else(|| model.vars().collect());
            locked.iter().filter(|var| var.index() < model.num_vars()).for_each(|var| unlocked[var.index()] = false);
        }
        // A propagator may rest on rules that no row states, just as a lazy constraint does.
        let has_rival = self.symmetry.is_some()
            || self.witness.is_some()
            || !plugins.propagators.is_empty()
            || plugins.have_optimality_cuts();
        let needs_own_bounds = self.symmetry.is_some() || plugins.set_bounds();

        let dual_fixing = unlocked.iter().map(|&free| free && !has_rival).collect();
        let mut substitution: Vec<_> = unlocked.iter().map(|&free| free && !needs_own_bounds).collect();
        model.gubs().iter().flatten().for_each(|var| substitution[var.index()] = false);
        Permissions { dual_fixing, substitution }
    }

    pub(super) fn is_restart_due(&self) -> bool {
        let integers = &self.state.relaxation.integers;
        let fixed = integers.iter().filter(|&&var| self.state.domain.is_fixed(var)).count();
        self.state.options.presolve
            && self.role == Role::Main
            && self.root.restarts < MAX_RESTARTS
            && fixed as f64 > RESTART_FRACTION * integers.len() as f64
            && !self.state.relaxation.has_local_cuts()
    }

    /// Presolves again under the root's fixings, and carries the cuts and the basis over to the smaller LP.
    pub(super) fn restart(&mut self) -> Result<bool, Status> {
        let _span = tracing::info_span!("restart").entered();
        self.root.restarts += 1;
        let (old, num_vars) = (&self.state.relaxation, self.state.program.num_vars());
        let mut var_statuses = vec![BasisStatus::AtLower; num_vars];
        old.layout.vars.iter().enumerate().for_each(|(j, var)| var_statuses[var.index()] = old.lp.column_status(j));
        let origins = self.state.program.row_origins.iter().enumerate();
        let row_statuses: FxHashMap<_, _> = origins.map(|(row, &origin)| (origin, old.lp.row_status(row))).collect();
        let cut_statuses: FxHashMap<_, _> = old.cuts().map(|(row, cut)| (cut.id, old.lp.row_status(row))).collect();
        if !self.load()? {
            return Ok(false);
        }

        let (program, relaxation) = (&self.state.program, &mut self.state.relaxation);
        let mut rows: Vec<_> = program.row_origins.iter().map(|origin| row_statuses[origin]).collect();
        let old_pool = std::mem::replace(&mut self.pool, Pool::new(program.num_nonzeros()));
        let mut tight = Vec::new();
        for cut in old_pool.cuts() {
            let mut constraint = cut.constraint.clone();
            program.reduce(&mut constraint);
            if !constraint.terms.is_empty() {
                let reduced = self.pool.intern(constraint, cut.origin, cut.scope);
                let status = cut_statuses.get(&cut.id).filter(|&&status| status != BasisStatus::Basic);
                tight.extend(status.map(|&status| (reduced, status)));
            }
        }
        let status_of: FxHashMap<_, _> = tight.iter().map(|(cut, status)| (cut.id, *status)).collect();
        let added = relaxation.add_cuts(tight.into_iter().map(|(cut, _)| cut));
        rows.extend(added.iter().map(|entry| status_of[&entry.cut.id]));
        let columns: Vec<_> = relaxation.layout.vars.iter().map(|var| var_statuses[var.index()]).collect();
        relaxation.lp.set_basis(&columns, &rows);
        self.root.reduced_costs = None;
        Ok(true)
    }
}
