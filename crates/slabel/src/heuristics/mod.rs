//! Ways to find a good labeling.

pub(crate) mod anneal;
pub(crate) mod closed_form;
pub(crate) mod greedy;
pub(crate) mod orientation;
