//! The settings of one search.

use facetcut_lp::BasisStatus;

use crate::{Budget, StallRule, Symmetry};

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The user's solve.
    Main,
    /// Rounds of cuts at the root, with nothing else to move the bound.
    Profile,
    /// A search inside another, on a restricted program. Of the plug-ins it runs separators and lazy constraints.
    Nested,
}

/// Objective values are in the model's own sense. [`Solver`](crate::Solver) explains each field.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) budget: Budget,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) presolve: bool,
    pub(crate) general_heuristics: bool,
    pub(crate) root_rounds: Option<usize>,
    pub(crate) stall: StallRule,
    pub(crate) node_rounds: usize,
    pub(crate) cuts_per_round: Option<usize>,
    pub(crate) reliability: u32,
    pub(crate) symmetry: Option<Symmetry>,
    pub(crate) start_solutions: Vec<Vec<f64>>,
    pub(crate) start_point: Option<Vec<f64>>,
    /// The statuses of the model's variables, and of its rows.
    pub(crate) start_basis: Option<(Vec<BasisStatus>, Vec<BasisStatus>)>,
    pub(crate) known_bound: Option<f64>,
    pub(crate) cutoff: Option<f64>,
    pub(crate) known_solution: Option<Vec<f64>>,
    /// For nested searches, whose effort must not depend on the clock.
    pub(crate) pivot_limit: u64,
    pub(crate) ends_at_first_solution: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            budget: Budget::unlimited(),
            seed: 0,
            threads: 1,
            presolve: true,
            general_heuristics: true,
            root_rounds: None,
            stall: StallRule::Auto,
            node_rounds: 1,
            cuts_per_round: None,
            reliability: 4,
            symmetry: None,
            start_solutions: Vec::new(),
            start_point: None,
            start_basis: None,
            known_bound: None,
            cutoff: None,
            known_solution: None,
            pivot_limit: u64::MAX,
            ends_at_first_solution: false,
        }
    }
}
