//! The methods by name. Those with a model are configurations of one solver.

use facetcut_study::{Entry, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Auto,
    F1,
    F1I,
    F1IB,
    F2,
    F2V,
    F2VB,
    Lagrangian,
    #[cfg(feature = "cp")]
    Cp,
    Dual,
    SimpleDual,
    Greedy,
    Prefix,
    Gains,
    Levels,
    Anneal,
}

const METHODS: &[(Method, Entry)] = &[
    (Method::Auto, Entry::new("auto", "closed forms, annealing, level bounds, the prefix search and the gain model")),
    (Method::F1, Entry::new("f1", "branch-and-cut on model F1, its rows generated when violated")),
    (Method::F1I, Entry::new("f1i", "f1, with first rows from the dual heuristic")),
    (Method::F1IB, Entry::new("f1ib", "f1i with GUB branching")),
    (Method::F2, Entry::new("f2", "branch-and-cut on model F2")),
    (Method::F2V, Entry::new("f2v", "f2 with triangle inequalities")),
    (Method::F2VB, Entry::new("f2vb", "f2v with GUB branching; the paper's best")),
    (Method::Lagrangian, Entry::new("lagrangian", "the subgradient method on F2, with local search")),
    #[cfg(feature = "cp")]
    (Method::Cp, Entry::new("cp", "the alldifferent model, on the constraint solver Pumpkin")),
    (Method::Dual, Entry::new("dual", "the bound of the extended dual heuristic, beside a greedy labeling")),
    (Method::SimpleDual, Entry::new("dual-simple", "dual, with the simple heuristic of Algorithm 2")),
    (Method::Greedy, Entry::new("greedy", "Algorithm 1: a greedy labeling, improved by exchanges")),
    (Method::Prefix, Entry::new("prefix", "branch-and-cut on the prefix model, with clique and odd-cycle cuts")),
    (Method::Gains, Entry::new("gains", "branch-and-cut on the gain model, which has a level for each gain")),
    (Method::Levels, Entry::new("levels", "the bounds of separate and of linked levels, beside an annealed labeling")),
    (Method::Anneal, Entry::new("anneal", "simulated annealing, for graphs of any size")),
];

impl Method {
    pub(crate) fn entries() -> Vec<Entry> {
        METHODS.iter().map(|&(_, entry)| entry).collect()
    }

    pub(crate) fn named(name: &str) -> Result<Self, Error> {
        let known = METHODS.iter().find(|(_, entry)| entry.name == name);
        known.map(|&(method, _)| method).ok_or_else(|| Error::Usage(format!("slabel has no method '{name}'")))
    }

    pub(crate) fn branches_on_gubs(self) -> bool {
        matches!(self, Self::F1IB | Self::F2VB)
    }
}
