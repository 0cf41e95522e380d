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

mod budget;
mod conflict;
mod constraint;
mod domain;
mod expr;
mod heuristics;
mod log;
mod model;
mod plugin;
mod pool;
mod presolve;
mod program;
mod relaxation;
mod report;
mod search;
mod solver;
mod symmetry;
mod tolerance;

pub use budget::Budget;
pub use conflict::{ConflictGraph, Literal};
pub use constraint::Constraint;
pub use expr::{Expr, Var, sum};
pub use facetcut_lp::BasisStatus;
pub use log::ProgressLog;
pub use model::{Model, ModelError, Sense};
pub use plugin::{
    BoundChange, Bounds, Branching, BranchingRule, Cuts, Event, Heuristic, LazyConstraint, Observer, Point, Progress,
    Propagator, Schedule, Separator, Solutions, branching_rule, cuts_at, heuristic, lazy_constraint, lazy_rows_at,
    offers_at, propagator, separator,
};
pub use report::{LostSolution, PluginKind, PluginStatistics, Report, RootCut, RootProfile, Round, RoundsEnd, Status};
pub use search::StallRule;
pub use solver::Solver;
pub use symmetry::Symmetry;

/// A panic in one thread already ends the run, so the others need not panic over its locks as well.
fn lock<T: ?Sized>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
