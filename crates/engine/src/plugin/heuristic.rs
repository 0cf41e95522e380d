//! Primal heuristics.

use crate::plugin::named::Named;
use crate::plugin::point::Point;
use crate::plugin::schedule::Schedule;

/// Looks for solutions near an LP point: after each round at the root, and once at other nodes.
///
/// It can [dive](Point::dive) and [search a neighbourhood](Point::search_within), as the built-in ones do.
/// [`heuristic`] makes one from a closure.
pub trait Heuristic: Send {
    /// Its name in statistics and in the log.
    fn name(&self) -> &str;

    /// Offers candidate solutions.
    fn search(&mut self, point: &Point, solutions: &mut Solutions);

    /// Where it runs.
    fn schedule(&self) -> Schedule {
        Schedule::EVERY_NODE
    }
}

/// A heuristic from a closure, which runs at every node.
pub fn heuristic(name: impl Into<String>, search: impl FnMut(&Point, &mut Solutions) + Send) -> impl Heuristic {
    Named { name: name.into(), function: search }
}

impl<F: FnMut(&Point, &mut Solutions) + Send> Heuristic for Named<F> {
    fn name(&self) -> &str {
        &self.name
    }

    fn search(&mut self, point: &Point, solutions: &mut Solutions) {
        (self.function)(point, solutions);
    }
}

/// Takes the candidates of a heuristic.
pub struct Solutions {
    pub(crate) candidates: Vec<Vec<f64>>,
}

impl Solutions {
    /// Offers a value for each variable, by [`Var::index`](crate::Var::index). The candidate need not lie in the node.
    /// It is checked against the model and its lazy constraints, and dropped if it fails.
    pub fn offer(&mut self, values: Vec<f64>) {
        self.candidates.push(values);
    }
}
