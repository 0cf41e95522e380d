//! A branch-and-cut engine with plug-ins. It knows no particular problem.
//!
//! Build a [`Model`], hand it to a [`Solver`] with any plug-ins, and read the [`Report`]:
//!
//! ```
//! use facetcut_engine::{Model, Solver, Status, separator, sum};
//!
//! let mut model = Model::new();
//! let x: Vec<_> = (0..3).map(|v| model.binary(format!("x{v}"))).collect();
//! for (a, b) in [(0, 1), (1, 2), (0, 2)] {
//!     model.add((x[a] + x[b]).at_most(1));
//! }
//! model.maximize(sum(&x));
//!
//! let triangle = separator("triangle", |_point, cuts| {
//!     cuts.offer((x[0] + x[1] + x[2]).at_most(1));
//! });
//! let report = Solver::new(model).separator(triangle).time_limit(60.0).solve()?;
//! assert_eq!((report.status, report.objective), (Status::Optimal, Some(1.0)));
//! # Ok::<(), facetcut_engine::ModelError>(())
//! ```
//!
//! Plug-ins always see the model's own variables and its own sense, whatever presolve has done.

mod branching;
mod budget;
mod check;
mod constraint;
mod domain;
mod expr;
mod groups;
mod heuristics;
mod learning;
mod literal;
mod log;
mod model;
mod numbers;
mod objective;
mod options;
mod plugin;
mod presolve;
mod program;
mod proof;
mod relaxation;
mod report;
mod search;
mod settings;
mod solver;
mod statistics;
mod symmetry;
mod sync;
mod tolerance;
mod tree;
mod var;

pub use branching::split::Branching;
pub use budget::Budget;
pub use constraint::Constraint;
pub use expr::{Expr, sum};
pub use facetcut_lp::BasisStatus;
pub use literal::Literal;
pub use log::ProgressLog;
pub use model::{Model, ModelError, Sense};
pub use options::StallRule;
pub use plugin::branching::{BranchingRule, branching_rule};
pub use plugin::dive::Dive;
pub use plugin::heuristic::{Heuristic, Solutions, heuristic};
pub use plugin::node_data::OpenNode;
pub use plugin::observer::{Event, Observer, Progress};
pub use plugin::point::{Neighborhood, Point};
pub use plugin::propagator::{Bounds, Propagator, propagator};
pub use plugin::schedule::Schedule;
pub use plugin::separator::{Cuts, LazyConstraint, Separator, lazy_constraint, separator};
pub use plugin::standalone::{cuts_at, lazy_rows_at, offers_at};
pub use presolve::conflict_graph::ConflictGraph;
pub use presolve::implied_bound::ImpliedBound;
pub use report::{LostSolution, PluginKind, PluginStatistics, Report, RootCut, RootProfile, Round, RoundsEnd, Status};
pub use settings::Setting;
pub use solver::Solver;
pub use symmetry::Symmetry;
pub use var::{BoundChange, Var};

/// What a certified search records. It serves the crate that writes certificates, and is no kept API.
#[doc(hidden)]
pub mod transcript {
    pub use crate::proof::split::{Multipliers, SplitReason};
    pub use crate::proof::transcript::{Change, Child, Node, RootBasis, RowName, Split, Transcript, UsedCut};
}
