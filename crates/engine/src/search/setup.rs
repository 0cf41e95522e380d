//! What a search is given, and what follows from that for presolve and symmetry.

use std::sync::Mutex;

use facetcut_index::IndexVec;

use crate::branching::pseudocosts::Pseudocosts;
use crate::model::{Model, ModelError};
use crate::options::{Options, Role};
use crate::plugin::registry::{NodeOrder, Plugins};
use crate::presolve::presolver::Permissions;
use crate::presolve::reduced::Reduced;
use crate::presolve::reductions::dual_fixing;
use crate::proof::transcript::Scribe;
use crate::report::Status;
use crate::statistics::Statistics;
use crate::symmetry::Symmetry;
use crate::var::Var;

/// What the search of a neighbourhood hands back.
pub(super) struct Nested {
    pub(super) status: Status,
    pub(super) solution: Option<Vec<f64>>,
    pub(super) pivots: u64,
    pub(super) nodes: u64,
    /// Of its presolved model.
    pub(super) nonzeros: usize,
    pub(super) error: Option<ModelError>,
}

#[derive(Clone, Copy)]
pub(super) struct Setup<'s, 'p> {
    /// What plug-ins see, and what solutions are checked on.
    pub(super) model: &'s Model,
    /// What is searched: the model, or a copy that is [widened](Model::widened) or has no objective.
    pub(super) source: &'s Model,
    pub(super) is_widened: bool,
    pub(super) plugins: &'s Plugins<'p>,
    /// The plug-ins' counters, all at zero.
    pub(super) counters: &'s Statistics,
    pub(super) options: &'s Options,
    pub(super) role: Role,
    /// Where the main search of a certified run leaves its transcript.
    pub(super) scribe: Option<&'s Mutex<Scribe>>,
    /// Which instance of a plug-in to call.
    pub(super) thread: usize,
    /// A whole search, for a heuristic to call. It is handed down, since the search itself calls the heuristics.
    pub(super) search_nested: for<'n> fn(Setup<'n, 'p>, Reduced, Pseudocosts) -> Nested,
}

impl<'s, 'p> Setup<'s, 'p> {
    /// The factor that turns the model's objective into one to minimise, and back.
    pub(super) fn sign(&self) -> f64 {
        self.model.sense().sign()
    }

    /// Two reductions that each keep only some optimum can lose all between them, and a known one must not be lost at all.
    pub(super) fn symmetry(&self) -> Option<&'s Symmetry> {
        let symmetry = self.options.symmetry.as_ref()?;
        (self.options.known_solution.is_none() && !self.plugins.have_optimality_cuts()).then_some(symmetry)
    }

    /// Like dual fixing, symmetry keeps only some optimum, and needs to see all that constrains the variables.
    pub(super) fn detects_symmetry(&self) -> bool {
        let (options, plugins) = (self.options, self.plugins);
        self.presolves()
            && self.role.proves()
            && options.detects_symmetry
            && options.is_on(dual_fixing::NAME)
            && options.symmetry.is_none()
            && options.known_solution.is_none()
            && plugins.lazy_constraints.is_empty()
            && !plugins.set_bounds()
            && !plugins.have_optimality_cuts()
    }

    pub(super) fn node_order(&self) -> Option<&'s NodeOrder<'p>> {
        self.plugins.node_order.as_deref().filter(|_| self.role.proves())
    }

    /// A plain LP has no use for the tree's reductions: the simplex has a presolve of its own.
    pub(super) fn is_plain_lp(&self) -> bool {
        !self.model.has_integers() && self.role.proves() && !self.plugins.set_bounds()
    }

    pub(super) fn presolves(&self) -> bool {
        self.options.presolve && !self.options.is_certified && self.role != Role::Profile && !self.is_plain_lp()
    }

    pub(super) fn permissions(&self) -> Permissions {
        let (model, plugins) = (self.model, self.plugins);
        let mut unlocked: IndexVec<Var, bool> = IndexVec::filled(model.num_vars(), true);
        for slot in &plugins.lazy_constraints {
            let locked = slot.lock(self.thread).locked_variables().unwrap_or_else(|| model.vars().collect());
            for var in locked.into_iter().filter(|var| var.index() < model.num_vars()) {
                unlocked[var] = false;
            }
        }
        // A propagator may rest on rules that no row states, just as a lazy constraint does.
        let has_rival = self.symmetry().is_some()
            || !self.options.is_on(dual_fixing::NAME)
            || self.options.known_solution.is_some()
            || !plugins.propagators.is_empty()
            || plugins.have_optimality_cuts();
        let needs_own_bounds = self.symmetry().is_some() || plugins.set_bounds();

        let dual_fixing = unlocked.iter().map(|&is_free| is_free && !has_rival).collect();
        let mut substitution: IndexVec<_, _> = unlocked.iter().map(|&is_free| is_free && !needs_own_bounds).collect();
        for &var in model.gubs().iter().flatten() {
            substitution[var] = false;
        }
        Permissions { dual_fixing, substitution }
    }
}
