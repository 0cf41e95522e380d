//! The presolved model's rows by variable, for heuristics that walk on it.

use crate::groups::Groups;
use crate::plugin::point::Point;
use crate::var::Var;

pub(super) struct Columns(Groups<(u32, f64)>);

impl Columns {
    pub(super) fn new(point: &Point) -> Self {
        let entries = (0..).zip(point.model_rows()).flat_map(|(row, constraint)| {
            constraint.terms().iter().map(move |&(var, coefficient)| (var.index(), (row, coefficient)))
        });
        Self(Groups::new(point.values().len(), entries))
    }

    /// Rows with coefficients.
    #[inline]
    pub(super) fn of(&self, var: Var) -> &[(u32, f64)] {
        self.0.get(var.index())
    }

    pub(super) fn num_nonzeros(&self) -> usize {
        self.0.num_items()
    }
}
