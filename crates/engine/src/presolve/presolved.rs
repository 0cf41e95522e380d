//! The result of presolve, and the way between the user's variables and the columns of a domain.

use std::sync::OnceLock;

use facetcut_index::IndexVec;

use crate::budget::Budget;
use crate::domain::bounds::Domain;
use crate::domain::trail::Reason;
use crate::presolve::conflict_graph::ConflictGraph;
use crate::presolve::implied_bound::ImpliedBound;
use crate::presolve::reduced::{Locks, Numbering, Reduced};
use crate::presolve::reductions::probing;
use crate::program::{Bound, Column, Program};
use crate::tolerance::FEASIBILITY;
use crate::var::{BoundChange, Var};

/// It never changes, so all threads share one.
#[derive(Debug)]
pub(crate) struct Presolved {
    pub(crate) reduced: Reduced,
    pub(crate) numbering: Numbering,
    /// The integer columns, with their variables.
    pub(crate) integers: Vec<(Column, Var)>,
    conflict_graph: OnceLock<ConflictGraph>,
    implied_bounds: OnceLock<Vec<ImpliedBound>>,
    locks: OnceLock<IndexVec<Var, Locks>>,
}

impl Presolved {
    pub(crate) fn new(reduced: Reduced) -> Self {
        let numbering = reduced.numbering();
        let columns = numbering.var_of.enumerate().map(|(column, &var)| (column, var));
        let integers = columns.filter(|&(_, var)| reduced.is_integer(var)).collect();
        Self {
            reduced,
            numbering,
            integers,
            conflict_graph: OnceLock::new(),
            implied_bounds: OnceLock::new(),
            locks: OnceLock::new(),
        }
    }

    pub(crate) fn program(&self) -> Program {
        self.reduced.program(&self.numbering)
    }

    #[inline]
    pub(crate) fn column(&self, var: Var) -> Option<Column> {
        self.numbering.column_of[var]
    }

    pub(crate) fn conflict_graph(&self) -> &ConflictGraph {
        self.conflict_graph.get_or_init(|| ConflictGraph::new(&self.reduced))
    }

    /// A model that presolve has not probed is probed for them.
    pub(crate) fn implied_bounds(&self, budget: &Budget) -> &[ImpliedBound] {
        self.implied_bounds.get_or_init(|| {
            let model = &self.reduced;
            let mut bounds = model.implied_bounds.clone().unwrap_or_else(|| probing::implied_bounds(model, budget));
            bounds.retain(|bound| model.is_active(bound.var) && model.is_active(bound.literal.var()));
            bounds.sort_by(|a, b| a.var.cmp(&b.var).then(a.sign.total_cmp(&b.sign)).then(a.rhs.total_cmp(&b.rhs)));
            bounds
        })
    }

    pub(crate) fn locks(&self, var: Var) -> Locks {
        self.locks.get_or_init(|| self.reduced.locks())[var]
    }

    #[inline]
    pub(crate) fn local_bounds(&self, domain: &Domain, var: Var) -> (f64, f64) {
        self.column(var).map_or_else(|| self.reduced.bounds(var), |column| domain.bounds(column))
    }

    /// The LP follows only the integers' derived bounds, so a cut gains nothing from the others.
    #[inline]
    pub(crate) fn global_bounds(&self, domain: &Domain, var: Var) -> (f64, f64) {
        match self.column(var) {
            Some(column) if domain.is_integer(column) => domain.global_bounds(column),
            _ => self.reduced.bounds(var),
        }
    }

    /// The change as a bound on a column. `None` if its variable has been removed.
    pub(crate) fn bound(&self, BoundChange { var, is_upper, value }: BoundChange) -> Option<Bound> {
        self.column(var).map(|column| Bound { column, is_upper, value })
    }

    /// Whether the change is on a removed variable, and leaves it no value.
    pub(crate) fn rules_out(&self, change: BoundChange) -> bool {
        let (lower, upper) = self.reduced.bounds(change.var);
        let excess = if change.is_upper { lower - change.value } else { change.value - upper };
        self.column(change.var).is_none() && excess > FEASIBILITY
    }

    pub(crate) fn is_tightened_by(&self, domain: &Domain, change: BoundChange) -> bool {
        self.bound(change).map_or_else(|| self.rules_out(change), |bound| domain.is_tightened_by(bound))
    }

    pub(crate) fn tighten(&self, domain: &mut Domain, change: BoundChange, reason: Reason) {
        match self.bound(change) {
            Some(bound) => domain.tighten(bound, reason),
            None if self.rules_out(change) => domain.declare_empty(reason),
            None => {}
        }
    }

    /// The model under the domain's global bounds, to be presolved again.
    pub(crate) fn under_global_bounds(&self, domain: &Domain) -> Reduced {
        let mut reduced = self.reduced.clone();
        for (column, &var) in self.numbering.var_of.enumerate() {
            (reduced.vars[var].lower, reduced.vars[var].upper) = domain.global_bounds(column);
        }
        reduced
    }
}
