//! What a plug-in sees of the search.

use std::cell::RefCell;
use std::ops::Index;
use std::sync::Mutex;

use facetcut_lp::Lp;

use crate::domain::Domain;
use crate::program::Program;
use crate::relaxation::Layout;
use crate::search::Pseudocosts;
use crate::tolerance::is_integral;
use crate::{Budget, ConflictGraph, Constraint, Model, Var};

/// Stands in for a local cut, from which nothing global may be derived.
static NO_ROW: Constraint = Constraint { terms: Vec::new(), lower: f64::NEG_INFINITY, upper: f64::INFINITY };

/// An LP solution or a candidate solution, in the model's own variables: `point[x]` is the value of `x`.
///
/// A family for one problem needs little else. The rows, the tableau and the conflict graph serve families that fit any
/// model; they are those of the presolved model, and hold for every solution that the search still has to find.
pub struct Point<'a> {
    pub(crate) model: &'a Model,
    pub(crate) program: &'a Program,
    pub(crate) budget: &'a Budget,
    pub(crate) values: &'a [f64],
    pub(crate) incumbent: Option<&'a [f64]>,
    pub(crate) node: Option<NodeView<'a>>,
}

/// The part of a [`Point`] that only the LP solution of a node has.
pub(crate) struct NodeView<'a> {
    pub(crate) depth: usize,
    pub(crate) round: usize,
    pub(crate) domain: &'a Domain,
    pub(crate) pseudocosts: &'a Mutex<Pseudocosts>,
    pub(crate) layout: &'a Layout,
    pub(crate) lp: RefCell<&'a mut Lp>,
}

impl Index<Var> for Point<'_> {
    type Output = f64;

    #[inline]
    fn index(&self, var: Var) -> &f64 {
        &self.values[var.index()]
    }
}

impl<'a> Point<'a> {
    /// The value of each variable, by [`Var::index`].
    pub fn values(&self) -> &'a [f64] {
        self.values
    }

    /// The model that is being solved.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// The depth of the node; 0 at the root.
    pub fn depth(&self) -> usize {
        self.node.as_ref().map_or(0, |node| node.depth)
    }

    /// The rounds of cuts that this node has had.
    pub fn round(&self) -> usize {
        self.node.as_ref().map_or(0, |node| node.round)
    }

    /// Whether the run must end. A plug-in that can take long should ask now and then.
    pub fn should_stop(&self) -> bool {
        self.budget.should_stop()
    }

    /// The best solution so far, by [`Var::index`].
    pub fn incumbent(&self) -> Option<&'a [f64]> {
        self.incumbent
    }

    /// Whether the variable is integer in every solution, by declaration or by implication.
    #[inline]
    pub fn is_integer(&self, var: Var) -> bool {
        self.program.integer[var.index()]
    }

    /// Whether the variable is integer and its value here is not.
    #[inline]
    pub fn is_fractional(&self, var: Var) -> bool {
        self.is_integer(var) && !is_integral(self[var])
    }

    /// The variable's bounds in the whole tree. A cut may rely on these.
    #[inline]
    pub fn global_bounds(&self, var: Var) -> (f64, f64) {
        self.program.bounds(var)
    }

    /// The variable's bounds at this node. Only a [local cut](crate::Cuts::offer_local) may rely on these.
    pub fn local_bounds(&self, var: Var) -> (f64, f64) {
        self.node.as_ref().map_or_else(|| self.global_bounds(var), |node| node.domain.bounds(var))
    }

    /// The mean loss in the bound for each unit by which branching has moved the variable down, and up.
    pub fn pseudocosts(&self, var: Var) -> (f64, f64) {
        self.node.as_ref().map_or((1.0, 1.0), |node| crate::lock(node.pseudocosts).per_unit(var.index()).into())
    }

    /// The rows of the presolved model. They are the first rows of the LP.
    pub fn model_rows(&self) -> &'a [Constraint] {
        &self.program.rows
    }

    /// The number of rows in the LP: the model's, then the cuts.
    pub fn num_rows(&self) -> usize {
        self.program.rows.len() + self.node.as_ref().map_or(0, |node| node.layout.cuts.len())
    }

    /// A row of the LP. A local cut appears as an empty row without sides.
    pub fn row(&self, row: usize) -> &'a Constraint {
        match (row.checked_sub(self.program.rows.len()), &self.node) {
            (Some(position), Some(node)) => {
                let cut = &node.layout.cuts[position].cut;
                if cut.is_local() { &NO_ROW } else { &cut.constraint }
            }
            _ => &self.program.rows[row],
        }
    }

    /// For each variable that is basic, calls `visit` with the multipliers `(row, weight)` whose combination of the
    /// [rows](Self::row) is its row of the simplex tableau, up to sign.
    pub fn tableau_rows(&self, vars: &[Var], mut visit: impl FnMut(Var, &[(usize, f64)])) {
        let Some(node) = &self.node else { return };
        let positions = node.layout.basis_positions(&node.lp.borrow());
        let mut multipliers = Vec::new();
        for &var in vars {
            if let Some(position) = node.layout.column(var).and_then(|column| positions[column]) {
                multipliers.clear();
                node.lp.borrow_mut().basis_inverse_row(position, &mut multipliers);
                visit(var, &multipliers);
            }
        }
    }

    /// The pairs of binary literals that cannot both be true.
    pub fn conflict_graph(&self) -> &'a ConflictGraph {
        self.program.conflict_graph()
    }
}
