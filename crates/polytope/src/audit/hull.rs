//! The solutions that cuts are judged against: a plain list where that is short enough, and else a union of products.

use std::fmt;

use facetcut_engine::{Budget, Constraint, Solver};
use rand::RngExt;

use crate::polytope::{MAX_VARIABLES, Products};
use crate::{Polytope, TooLarge, Verdict};

pub(super) enum Hull {
    List(Polytope),
    Products(Products),
}

impl Hull {
    /// `None` if the budget ran out.
    pub(super) fn within(solver: &mut Solver, budget: &Budget) -> Result<Option<Self>, TooLarge> {
        let refusal = match Polytope::within(solver, budget) {
            Ok(polytope) => return Ok(polytope.map(Self::List)),
            Err(refusal) => refusal,
        };
        // A lazy constraint has to see every solution.
        let model = solver.model();
        if solver.has_lazy_constraints()
            || model.num_vars() > MAX_VARIABLES
            || model.vars().any(|var| !model.is_integer(var))
        {
            return Err(refusal);
        }
        Products::within(model, budget).map(|products| products.map(Self::Products)).map_err(|_| refusal)
    }

    pub(super) fn dimension(&self) -> isize {
        match self {
            Self::List(polytope) => polytope.dimension(),
            Self::Products(products) => products.dimension(),
        }
    }

    pub(super) fn num_solutions(&self) -> usize {
        match self {
            Self::List(polytope) => polytope.num_solutions(),
            Self::Products(products) => products.num_solutions(),
        }
    }

    pub(super) fn judge(&self, inequality: &Constraint) -> Verdict {
        match self {
            Self::List(polytope) => polytope.judge(inequality),
            Self::Products(products) => products.judge(inequality),
        }
    }

    pub(super) fn solutions(&self) -> Box<dyn Iterator<Item = Vec<f64>> + '_> {
        match self {
            Self::List(polytope) => Box::new(polytope.sample(1)),
            Self::Products(products) => Box::new(products.solutions()),
        }
    }

    /// At most `count` solutions from all over the hull.
    pub(super) fn sample(&self, count: usize, rng: &mut impl RngExt) -> Vec<Vec<f64>> {
        match self {
            Self::List(polytope) => polytope.sample(polytope.num_solutions().div_ceil(count.max(1)).max(1)).collect(),
            Self::Products(products) => products.sample(count, rng),
        }
    }
}

impl fmt::Debug for Hull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Hull of {} solutions", self.num_solutions())
    }
}
