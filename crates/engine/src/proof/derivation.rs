//! The steps of a search that a proof of its result has to justify.

use std::sync::Arc;

use crate::branching::split::Branching;
use crate::constraint::Constraint;
use crate::domain::bounds::Domain;
use crate::domain::trail::Position;
use crate::model::Model;
use crate::objective::Goal;
use crate::presolve::presolved::Presolved;
use crate::presolve::reduced::Reduced;
use crate::program::Bound;
use crate::relaxation::cut::{Cut, Scope};

#[derive(Clone, Copy)]
pub(crate) enum Derivation<'a> {
    /// Presolve has made this model, or without one has found that no solution is left.
    Presolve(Option<&'a Reduced>),
    /// The changes on the trail from this mark on, and the contradiction if the domain is empty.
    Tightening(Position),
    /// An inequality as it was offered.
    Cut(&'a Constraint, Scope),
    /// An inequality that may remove solutions as long as an optimum remains.
    OptimalityCut(&'a Constraint),
    /// No improving solution satisfies all these bounds.
    Conflict(&'a [Bound]),
    /// Every solution of the node lies in one of the children.
    Split(&'a Branching),
    /// No solution of the node within these further bounds is below the value.
    Bound(&'a [Bound], f64),
}

/// Where a step is taken.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) model: &'a Model,
    pub(crate) presolved: &'a Presolved,
    pub(crate) domain: &'a Domain,
    pub(crate) branching_rows: &'a [Arc<Cut>],
    pub(crate) goal: &'a Goal,
}
