//! The methods, each as a configuration.

use facetcut_study::{Entry, Error};

use crate::cuts::Members;
use crate::model::Program;

/// The families of Bahiense et al., and Marenco's.
const PAPER_FAMILIES: &[&str] = &["star", "edge-star", "matching", "cycle-packing", "neighborhood"];
const MARENCO_FAMILIES: &[&str] = &["degree", "vertex-cover", "lifted-edge"];

/// A model with its cuts.
#[derive(Clone, Copy)]
pub(crate) struct BranchAndCut {
    pub(crate) program: Program,
    pub(crate) families: &'static [&'static str],
    /// What is separated below the root.
    pub(crate) in_tree: Members,
}

pub(crate) const CUT_AND_BRANCH: BranchAndCut =
    BranchAndCut { program: Program::EdgePair, families: PAPER_FAMILIES, in_tree: Members::APriori };

#[derive(Clone, Copy)]
pub(crate) enum Method {
    Auto,
    Search,
    Anneal,
    Model(BranchAndCut),
}

pub(crate) const METHODS: [(Entry, Method); 7] = [
    (Entry::new("auto", "bounds from degrees and cycles, then the search and annealing in turns"), Method::Auto),
    (
        Entry::new("bb", "branch-and-bound on the edge-pair model (11)-(19)"),
        Method::Model(BranchAndCut { families: &[], ..CUT_AND_BRANCH }),
    ),
    (
        Entry::new("cb", "cut-and-branch: bb with the a-priori inequalities, and all families at the root"),
        Method::Model(CUT_AND_BRANCH),
    ),
    (
        Entry::new("bc", "branch-and-cut: cb with all families in the tree too"),
        Method::Model(BranchAndCut { in_tree: Members::All, ..CUT_AND_BRANCH }),
    ),
    (
        Entry::new("marenco", "branch-and-cut on Marenco's model (1)-(6) with his three families"),
        Method::Model(BranchAndCut { program: Program::Marenco, families: MARENCO_FAMILIES, in_tree: Members::All }),
    ),
    (Entry::new("search", "depth-first search with assignment bounds and orbits, without an LP"), Method::Search),
    (Entry::new("anneal", "simulated annealing, with the degree-sequence bound"), Method::Anneal),
];

impl Method {
    pub(crate) fn named(name: &str) -> Result<Self, Error> {
        let found = METHODS.iter().find(|(entry, _)| entry.name == name);
        found.map(|&(_, method)| method).ok_or_else(|| Error::Usage(format!("mces has no method '{name}'")))
    }
}
