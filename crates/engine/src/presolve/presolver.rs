//! What a reduction gets to work with.

use facetcut_index::IndexVec;

use crate::budget::Budget;
use crate::domain::bounds::Domain;
use crate::numbers::reaches_beyond;
use crate::presolve::reduced::{Image, Numbering, Reduced};
use crate::tolerance::{FEASIBILITY, INTEGRALITY, ROUNDING};
use crate::var::Var;

/// A test that reads a whole row for each of its variables skips rows with more terms.
pub(crate) const LONG_ROW: usize = 500;

/// What presolve may do to each variable.
#[derive(Clone, Debug)]
pub(crate) struct Permissions {
    /// Whether the listed rows are all that constrains it, and no other reduction keeps only some optimum.
    pub(crate) dual_fixing: IndexVec<Var, bool>,
    /// Whether nothing needs it to have bounds of its own.
    pub(crate) substitution: IndexVec<Var, bool>,
}

/// The proof that there is no solution ends presolve early.
#[derive(Debug)]
pub(crate) struct Infeasible;

/// When a reduction starts, the rows hold no removed variable. One that it fixes itself stays in them, within its bounds.
pub(crate) struct Presolver<'a> {
    pub(crate) model: &'a mut Reduced,
    pub(crate) permissions: &'a Permissions,
    pub(crate) budget: &'a Budget,
    /// Each reduction counts its changes here. Passes go on while it rises.
    pub(crate) changes: usize,
}

impl Presolver<'_> {
    /// Whether a reduction on this variable may keep only some optimum.
    pub(crate) fn allows_dual_fixing(&self, var: Var) -> bool {
        self.permissions.dual_fixing[var] && !self.model.has_inexact_points
    }

    /// Intersects the bounds of a remaining variable with these, and removes it if that leaves one value.
    pub(crate) fn restrict(&mut self, var: Var, mut lower: f64, mut upper: f64) -> Result<(), Infeasible> {
        let (is_integer, asked) = (self.model.is_integer(var), (lower, upper));
        if is_integer {
            (lower, upper) = ((lower - INTEGRALITY).ceil() + 0.0, (upper + INTEGRALITY).floor());
        }
        let old = self.model.bounds(var);
        (lower, upper) = (lower.max(old.0), upper.min(old.1));
        if lower - upper > FEASIBILITY {
            return Err(Infeasible);
        }
        self.model.has_inexact_points |= reaches_beyond((lower, upper), asked);
        if lower > upper {
            lower = upper.clamp(old.0, old.1);
            upper = lower;
        }
        if !self.model.is_active(var) {
            return Ok(());
        }
        self.changes += usize::from((lower, upper) != old);
        (self.model.vars[var].lower, self.model.vars[var].upper) = (lower, upper);
        if lower == upper || !is_integer && upper - lower < ROUNDING * lower.abs() {
            self.model.remove(var, Image { terms: Vec::new(), least: lower, most: upper });
        }
        Ok(())
    }

    /// Propagates a domain of this model, and takes over the bounds that have changed.
    pub(crate) fn adopt_bounds(&mut self, domain: &mut Domain, numbering: &Numbering) -> Result<(), Infeasible> {
        if !domain.propagate() {
            return Err(Infeasible);
        }
        let mut touched = Vec::new();
        domain.drain_touched(|column, lower, upper| touched.push((numbering.var_of[column], lower, upper)));
        for (var, lower, upper) in touched {
            self.restrict(var, lower, upper)?;
        }
        Ok(())
    }
}
