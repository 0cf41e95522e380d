//! The settings of one search.

use facetcut_lp::BasisStatus;

use crate::budget::Budget;
use crate::symmetry::Symmetry;

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The user's solve.
    Main,
    /// Any solution at all, which turns an unbounded LP into an unbounded model.
    Feasibility,
    /// Rounds of cuts at the root, with nothing else to move the bound.
    Profile,
    /// A heuristic's search inside another. It proves nothing, and of the plug-ins runs separators and lazy constraints.
    Neighborhood,
}

impl Role {
    /// Whether a status depends on what it finds, so that no node may be given up lightly.
    pub(crate) fn proves(self) -> bool {
        matches!(self, Self::Main | Self::Feasibility)
    }
}

/// When the rounds of cuts at the root end for lack of progress.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StallRule {
    /// In a solve, all families stop after a few rounds without progress. In a profile, the
    /// [open-ended](crate::Schedule::open_ended) ones stop after ten, and the others run to their closure.
    #[default]
    Auto,
    /// All families stop after this many rounds in a row without progress.
    After(std::num::NonZeroUsize),
    /// No family stops for lack of progress.
    Never,
}

/// Reads a number of rounds, `never` or `auto`.
impl std::str::FromStr for StallRule {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim() {
            "auto" => Ok(Self::Auto),
            "never" => Ok(Self::Never),
            rounds => {
                rounds.parse().map(Self::After).map_err(|_| "expected 1 or more rounds, `never` or `auto`".into())
            }
        }
    }
}

/// A status for each variable of the model, and for each of its rows.
#[derive(Clone, Debug)]
pub(crate) struct StartBasis {
    pub(crate) vars: Vec<BasisStatus>,
    pub(crate) rows: Vec<BasisStatus>,
}

/// Objective values are in the model's own sense. [`Solver`](crate::Solver) explains each field.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) budget: Budget,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) gap: f64,
    pub(crate) presolve: bool,
    pub(crate) restarts: bool,
    pub(crate) conflicts: bool,
    pub(crate) tree_cuts: bool,
    pub(crate) detects_symmetry: bool,
    pub(crate) general_heuristics: bool,
    /// The reductions and built-in heuristics that are off, by the names of their settings.
    pub(crate) turned_off: Vec<&'static str>,
    pub(crate) root_rounds: Option<usize>,
    pub(crate) stall: StallRule,
    pub(crate) node_rounds: usize,
    pub(crate) cuts_per_round: Option<usize>,
    pub(crate) reliability: u32,
    pub(crate) symmetry: Option<Symmetry>,
    pub(crate) start_solutions: Vec<Vec<f64>>,
    pub(crate) start_point: Option<Vec<f64>>,
    pub(crate) start_basis: Option<StartBasis>,
    pub(crate) known_bound: Option<f64>,
    pub(crate) cutoff: Option<f64>,
    pub(crate) known_solution: Option<Vec<f64>>,
    /// Whether a certificate will be derived from the search's tree and cuts, on the model as it is stated. A step that
    /// this derivation cannot repeat only slows it down, and should be off: presolve, restarts, symmetry, conflicts.
    pub(crate) is_certified: bool,
    /// For the search of a neighbourhood, whose effort must not depend on the clock.
    pub(crate) pivot_limit: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            budget: Budget::unlimited(),
            seed: 0,
            threads: 1,
            gap: 0.0,
            presolve: true,
            restarts: true,
            conflicts: true,
            tree_cuts: true,
            detects_symmetry: true,
            general_heuristics: true,
            turned_off: Vec::new(),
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
            is_certified: false,
            pivot_limit: u64::MAX,
        }
    }
}

impl Options {
    pub(crate) fn is_on(&self, name: &str) -> bool {
        !self.turned_off.contains(&name)
    }

    /// The settings for a quick search of a neighbourhood, within the same limits.
    pub(crate) fn for_neighborhood(&self) -> Self {
        Self {
            budget: self.budget.clone(),
            conflicts: self.conflicts,
            turned_off: self.turned_off.clone(),
            root_rounds: Some(5),
            node_rounds: 0,
            reliability: 1,
            ..Self::default()
        }
    }
}
