//! One file for each reduction, with a function `apply`. [`REDUCTIONS`](crate::presolve::passes::REDUCTIONS) lists them.

pub(crate) mod aggregation;
pub(crate) mod clique_merging;
pub(crate) mod coefficients;
pub(crate) mod divisibility;
pub(crate) mod dominated_columns;
pub(crate) mod dual_bounds;
pub(crate) mod dual_fixing;
pub(crate) mod implied_integers;
pub(crate) mod parallel_rows;
pub(crate) mod probing;
pub(crate) mod propagation;
pub(crate) mod redundancy;
pub(crate) mod substitution;
pub(crate) mod tight_rows;
pub(crate) mod whole_rows;
