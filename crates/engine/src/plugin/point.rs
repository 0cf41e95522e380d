//! What a plug-in sees of the search.

use std::any::Any;
use std::cell::RefCell;
use std::ops::Index;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use facetcut_index::Idx;
use facetcut_lp::{Lp, Variable};

use crate::branching::pseudocosts::{Pseudocosts, Subject};
use crate::budget::Budget;
use crate::constraint::Constraint;
use crate::domain::bounds::Domain;
use crate::model::Model;
use crate::objective::Goal;
use crate::plugin::dive::Dive;
use crate::plugin::node_data::NodeData;
use crate::presolve::conflict_graph::ConflictGraph;
use crate::presolve::implied_bound::ImpliedBound;
use crate::presolve::presolved::Presolved;
use crate::relaxation::linear::{Layout, Relaxation};
use crate::report::Status;
use crate::sync::lock;
use crate::tolerance::is_integral;
use crate::var::{BoundChange, Var};

/// Stands in for a local cut, from which nothing global may be derived.
static NO_ROW: Constraint = Constraint { terms: Vec::new(), lower: f64::NEG_INFINITY, upper: f64::INFINITY };

/// An LP solution or a candidate solution, in the model's own variables: `point[x]` is the value of `x`.
///
/// A family for one problem needs little else. The rows, the duals, the tableau and the conflict graph serve plug-ins that
/// fit any model; they are those of the presolved model, and hold for every solution that the search still has to find.
pub struct Point<'a> {
    pub(crate) model: &'a Model,
    pub(crate) presolved: &'a Presolved,
    pub(crate) budget: &'a Budget,
    pub(crate) values: &'a [f64],
    pub(crate) incumbent: Option<&'a [f64]>,
    pub(crate) node: Option<NodeView<'a>>,
}

/// The part of a [`Point`] that only the LP solution of a node has.
pub(crate) struct NodeView<'a> {
    pub(crate) depth: usize,
    pub(crate) round: usize,
    pub(crate) data: RefCell<&'a mut NodeData>,
    pub(crate) domain: &'a Domain,
    pub(crate) layout: &'a Layout,
    pub(crate) lp: RefCell<&'a mut Lp>,
    pub(crate) pseudocosts: &'a Mutex<Pseudocosts>,
    pub(crate) goal: &'a Goal,
    pub(crate) pivot_allowance: u64,
    pub(crate) pivots_taken: &'a AtomicU64,
    pub(crate) nested_search: Option<&'a NestedSearch<'a>>,
    pub(crate) is_certified: bool,
}

/// Searches within bounds, for at most a number of nodes and of pivots.
pub(crate) type NestedSearch<'a> = dyn Fn(&Domain, &[BoundChange], u64, u64) -> Neighborhood + Sync + 'a;

/// The result of [`Point::search_within`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Neighborhood {
    /// `Optimal` or `Infeasible` if it was exhausted, with or without an improvement; otherwise what stopped the search.
    pub status: Status,
    /// Its best solution, if that beats the incumbent.
    pub solution: Option<Vec<f64>>,
}

impl Index<Var> for Point<'_> {
    type Output = f64;

    #[inline]
    fn index(&self, var: Var) -> &f64 {
        &self.values[var.index()]
    }
}

/// The point and its node.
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

    /// Whether the variable is integer: by declaration, by implication, or because presolve has shown that it is whole in some
    /// optimum.
    #[inline]
    pub fn is_integer(&self, var: Var) -> bool {
        self.presolved.reduced.is_integer(var)
    }

    /// Whether the variable is integer and its value here is not.
    #[inline]
    pub fn is_fractional(&self, var: Var) -> bool {
        self.is_integer(var) && !is_integral(self[var])
    }

    /// The variable's bounds in the whole tree. A cut may rely on these.
    #[inline]
    pub fn global_bounds(&self, var: Var) -> (f64, f64) {
        match &self.node {
            // A certified cut must hold for all solutions, and the search's bounds may rest on the incumbent.
            Some(node) if !node.is_certified => self.presolved.global_bounds(node.domain, var),
            _ => self.presolved.reduced.bounds(var),
        }
    }

    /// The variable's bounds at this node. Only a [local cut](crate::Cuts::offer_local) may rely on these.
    pub fn local_bounds(&self, var: Var) -> (f64, f64) {
        self.node.as_ref().map_or_else(|| self.global_bounds(var), |node| self.presolved.local_bounds(node.domain, var))
    }

    /// The mean loss in the bound for each unit by which branching has moved the variable down, and up.
    pub fn pseudocosts(&self, var: Var) -> (f64, f64) {
        self.node.as_ref().map_or((1.0, 1.0), |node| lock(node.pseudocosts).per_unit(Subject::of_var(var)).into())
    }

    /// The value of this type that a plug-in has set at this node, or last on the way to it.
    pub fn node_data<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.node.as_ref()?.data.borrow().get()
    }

    /// Keeps a value with this node and those below it, in place of any of the same type. A candidate solution has no node,
    /// and drops it. [`Branching::with_data`](crate::Branching::with_data) gives each child its own.
    pub fn set_node_data(&self, value: impl Any + Send + Sync) {
        if let Some(node) = &self.node {
            node.data.borrow_mut().set(Arc::new(value));
        }
    }
}

/// The presolved model and its LP.
impl<'a> Point<'a> {
    /// The integer variables that presolve has left. Once they are whole, all are.
    pub fn integers(&self) -> impl ExactSizeIterator<Item = Var> + use<'a> {
        self.presolved.integers.iter().map(|&(_, var)| var)
    }

    /// The variable's cost in the presolved model, in the model's own sense.
    pub fn cost(&self, var: Var) -> f64 {
        self.model.sense().sign() * self.presolved.reduced.vars[var].cost
    }

    /// The number of the [model's rows](Self::model_rows) that lowering the variable may violate, and that raising it may.
    pub fn locks(&self, var: Var) -> (u32, u32) {
        let locks = self.presolved.locks(var);
        (locks.down, locks.up)
    }

    /// After changes to a copy of the values, brings the variables up to date that presolve has replaced by others.
    pub fn complete(&self, values: &mut [f64]) {
        self.presolved.reduced.complete(values);
    }

    /// The rows of the presolved model. They are the first rows of the LP.
    pub fn model_rows(&self) -> &'a [Constraint] {
        &self.presolved.reduced.rows
    }

    /// The position in [`Model::rows`] of the row that presolve has made this one from; `None` for a cut. Without presolve,
    /// the LP starts with the model's rows, whose sides have given way only by the rounding of their data.
    pub fn row_origin(&self, row: usize) -> Option<usize> {
        self.presolved.reduced.origins.get(row).map(|origin| origin.position)
    }

    /// The number of rows in the LP: the model's, then the cuts.
    pub fn num_rows(&self) -> usize {
        self.model_rows().len() + self.node.as_ref().map_or(0, |node| node.layout.cuts.len())
    }

    /// A row of the LP. A local cut appears as an empty row without sides.
    pub fn row(&self, row: usize) -> &'a Constraint {
        match &self.node {
            Some(node) => node.layout.global_row(row).unwrap_or(&NO_ROW),
            None => &self.model_rows()[row],
        }
    }

    /// The rate at which the LP's value, in the model's own sense, changes with the side that holds a [row](Self::row).
    /// `None` at a candidate solution, which no LP has made.
    pub fn dual(&self, row: usize) -> Option<f64> {
        Some(self.model.sense().sign() * self.node.as_ref()?.lp.borrow().duals()[row] + 0.0)
    }

    /// The same for the bound that holds a variable. `None` also for a variable that presolve has removed.
    pub fn reduced_cost(&self, var: Var) -> Option<f64> {
        let column = self.presolved.column(var)?;
        Some(self.model.sense().sign() * self.node.as_ref()?.lp.borrow().reduced_costs()[column.index()] + 0.0)
    }

    /// For each variable that is basic, calls `visit` with the multipliers `(row, weight)` whose combination of the
    /// [rows](Self::row) is its row of the simplex tableau, up to sign.
    pub fn tableau_rows(&self, vars: &[Var], mut visit: impl FnMut(Var, &[(usize, f64)])) {
        let Some(node) = &self.node else { return };
        let mut positions = vec![None; self.presolved.numbering.var_of.len()];
        for position in 0..self.num_rows() {
            if let Variable::Column(column) = node.lp.borrow().basic_variable(position) {
                positions[column] = Some(position);
            }
        }
        let mut multipliers = Vec::new();
        for &var in vars {
            if let Some(position) = self.presolved.column(var).and_then(|column| positions[column.index()]) {
                node.lp.borrow_mut().basis_inverse_row(position, &mut multipliers);
                visit(var, &multipliers);
            }
        }
    }

    /// The bounds that probing has found to follow from literals, sorted by variable, sign and right-hand side.
    pub fn implied_bounds(&self) -> &'a [ImpliedBound] {
        // A certificate would have to repeat the probing.
        if self.node.as_ref().is_some_and(|node| node.is_certified) {
            return &[];
        }
        self.presolved.implied_bounds(self.budget)
    }

    /// The pairs of binary literals that cannot both be true.
    pub fn conflict_graph(&self) -> &'a ConflictGraph {
        self.presolved.conflict_graph()
    }
}

/// Looking for solutions.
impl<'a> Point<'a> {
    /// The pivots that a dive from here would be worth, by the effort of the search so far.
    pub fn pivot_allowance(&self) -> u64 {
        self.node.as_ref().map_or(0, |node| node.pivot_allowance)
    }

    /// Counts work of a heuristic's own, by the pivots that would have taken as long. The search counts its dives itself.
    pub fn count_pivots(&self, pivots: u64) {
        if let Some(node) = &self.node {
            node.pivots_taken.fetch_add(pivots, Ordering::Relaxed);
        }
    }

    /// A copy of the node's bounds and LP to work on. `None` at a candidate solution.
    pub fn dive(&self) -> Option<Dive<'a>> {
        let node = self.node.as_ref()?;
        Some(Dive {
            domain: node.domain.clone(),
            relaxation: Relaxation {
                lp: node.lp.borrow().clone(),
                layout: node.layout.clone(),
                values: self.values.to_vec(),
                has_point: true,
                is_complete: true,
            },
            goal: node.goal.clone(),
            sign: self.model.sense().sign(),
            budget: self.budget,
            pivots_left: node.pivot_allowance,
            pivots_taken: node.pivots_taken,
            steps: Vec::new(),
        })
    }

    /// Runs a quick branch-and-cut for a better solution within these bounds and the global ones, for at most this many
    /// nodes and pivots. `None` unless a [heuristic](crate::Heuristic) asks, outside any such search.
    pub fn search_within(&self, bounds: &[BoundChange], nodes: u64, pivots: u64) -> Option<Neighborhood> {
        let node = self.node.as_ref()?;
        Some(node.nested_search?(node.domain, bounds, nodes, pivots))
    }
}
