//! The six kinds of plug-in, and what each of them sees.

mod branching;
mod heuristic;
mod observer;
mod point;
mod propagator;
mod registry;
mod schedule;
mod separator;

pub use branching::{BoundChange, Branching, BranchingRule, branching_rule};
pub use heuristic::{Heuristic, Solutions, heuristic};
pub use observer::{Event, Observer, Progress};
pub use point::Point;
pub use propagator::{Bounds, Propagator, propagator};
pub use schedule::Schedule;
pub use separator::{Cuts, LazyConstraint, Separator, cuts_at, lazy_constraint, lazy_rows_at, offers_at, separator};

pub(crate) use point::NodeView;
pub(crate) use registry::{PluginId, Plugins, Statistics};
pub(crate) use separator::Scope;

/// A closure with a name, which is all that most plug-ins are.
struct Named<F> {
    name: String,
    function: F,
}
