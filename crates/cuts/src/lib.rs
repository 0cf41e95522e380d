//! Cut families that fit any model. Each is an ordinary [`Separator`] on the engine's public API.
//!
//! ```
//! use facetcut_engine::{Model, Solver};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.integer("x", 0.0, 9.0), model.integer("y", 0.0, 9.0));
//! model.add((2.0 * x + 2.0 * y).at_most(7));
//! model.maximize(x + y);
//! let profile = Solver::new(model).separator(facetcut_cuts::gomory()).root()?;
//! assert!((profile.bound.unwrap() - 3.0).abs() < 1e-6);
//! # Ok::<(), facetcut_engine::ModelError>(())
//! ```

mod clique;
mod cover;
mod gomory;
mod implied_bound;
mod mir;
mod odd_hole;
mod rounding;
mod row_family;
mod subtour;
mod tolerance;
mod zero_half;

use facetcut_engine::{Cuts, Literal, Point, Schedule, Separator};

pub use clique::clique;
pub use cover::cover;
pub use gomory::gomory;
pub use implied_bound::implied_bound;
pub use mir::mir;
pub use odd_hole::odd_hole;
pub use row_family::{row_family, row_family_theorem};
pub use subtour::{EdgeVariables, blossom, subtour, subtour_check, subtour_flow};
pub use zero_half::zero_half;

/// A general family, as the command line offers it.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    name: &'static str,
    summary: &'static str,
    is_default: bool,
    build: fn() -> Box<dyn Separator>,
}

impl Family {
    /// Its name, which is also its separator's.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line about it.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Whether it is on when the user names no cuts.
    pub fn is_default(&self) -> bool {
        self.is_default
    }

    /// A new separator for it.
    pub fn separator(&self) -> Box<dyn Separator> {
        (self.build)()
    }
}

/// Every general family.
pub const FAMILIES: &[Family] = &[
    Family { name: "clique", summary: "cliques of the conflict graph", is_default: true, build: || Box::new(clique()) },
    Family { name: "cover", summary: "lifted covers of knapsack rows", is_default: true, build: || Box::new(cover()) },
    Family {
        name: "implied-bound",
        summary: "bounds that follow from a binary's value",
        is_default: true,
        build: || Box::new(implied_bound()),
    },
    Family {
        name: "mir",
        summary: "mixed-integer rounding and flow covers of short row sums",
        is_default: true,
        build: || Box::new(mir()),
    },
    Family {
        name: "gomory",
        summary: "mixed-integer rounding of tableau rows",
        is_default: true,
        build: || Box::new(gomory()),
    },
    Family {
        name: "zero-half",
        summary: "half the sum of some rows, rounded",
        is_default: true,
        build: || Box::new(zero_half()),
    },
    Family {
        name: "odd-hole",
        summary: "lifted odd holes of the conflict graph",
        is_default: false,
        build: || Box::new(odd_hole()),
    },
    Family {
        name: "row-family",
        summary: "rounded sums of covering rows",
        is_default: false,
        build: || Box::new(row_family()),
    },
    Family {
        name: "row-family-theorem",
        summary: "row-family with the weaker coefficients of the paper's Theorem 2.1",
        is_default: false,
        build: || Box::new(row_family_theorem()),
    },
];

/// A general family runs at the root and where it pays in the tree, and only when a problem's own families have found nothing.
struct General {
    name: &'static str,
    separate: fn(&Point, &mut Cuts),
}

impl Separator for General {
    fn name(&self) -> &str {
        self.name
    }

    fn separate(&mut self, point: &Point, cuts: &mut Cuts) {
        (self.separate)(point, cuts);
    }

    fn schedule(&self) -> Schedule {
        Schedule::WHERE_IT_PAYS.delayed().open_ended()
    }
}

/// The most terms in a cut that comes from a sum of rows. A denser one slows every pivot more than it raises the bound.
fn max_length(point: &Point) -> usize {
    100 + point.values().len() * 3 / 20
}

/// The terms that one call of a rounding family may add up and round.
fn rounding_work(point: &Point) -> usize {
    let nonzeros: usize = point.model_rows().iter().map(|row| row.terms().len()).sum();
    let at_root = (40_000 + 20 * nonzeros).min(600_000);
    if point.depth() == 0 { at_root } else { at_root / 4 }
}

/// The literals that have a fractional value and some conflict, heaviest first.
fn fractional_literals(point: &Point) -> Vec<Literal> {
    let fractional = point.model().vars().filter(|&var| point.is_fractional(var));
    let mut literals: Vec<_> = fractional.flat_map(|var| [Literal::new(var), !Literal::new(var)]).collect();
    literals.retain(|&literal| point.conflict_graph().cliques_of(literal).len() > 0);
    literals.sort_by(|a, b| b.value(point.values()).total_cmp(&a.value(point.values())));
    literals
}
