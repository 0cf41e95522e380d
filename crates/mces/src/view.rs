//! The variables seen from either graph.
//!
//! The edge-pair polytope does not change when G and H trade places, so each row and each inequality has a mirror image.
//! Code written for a source and a target graph gives both.

use facetcut_engine::{Expr, Var, sum};

use crate::model::Variables;
use crate::pair::Side;

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) variables: &'a Variables,
    is_transposed: bool,
}

impl<'a> View<'a> {
    /// The view from G.
    pub(crate) fn of(variables: &'a Variables) -> Self {
        Self { variables, is_transposed: false }
    }

    pub(crate) fn transposed(self) -> Self {
        Self { is_transposed: !self.is_transposed, ..self }
    }

    pub(crate) fn source(self) -> &'a Side {
        if self.is_transposed { &self.variables.pair.h } else { &self.variables.pair.g }
    }

    pub(crate) fn target(self) -> &'a Side {
        self.transposed().source()
    }

    #[inline]
    pub(crate) fn y(self, i: usize, k: usize) -> Option<Var> {
        if self.is_transposed { self.variables.y(k, i) } else { self.variables.y(i, k) }
    }

    #[inline]
    pub(crate) fn c(self, e: usize, w: usize) -> Option<Var> {
        if self.is_transposed { self.variables.c(w, e) } else { self.variables.c(e, w) }
    }

    /// The sum that says whether a vertex of the source is mapped.
    pub(crate) fn images(self, i: usize) -> Expr {
        sum(self.target().graph.vertices().filter_map(|k| self.y(i, k)))
    }

    /// The variables whose sum says whether an edge of the source is kept.
    pub(crate) fn kept(self, e: usize) -> Vec<Var> {
        if self.is_transposed {
            (0..self.target().graph.num_edges()).filter_map(|w| self.c(e, w)).collect()
        } else {
            self.variables.kept(e).collect()
        }
    }
}
