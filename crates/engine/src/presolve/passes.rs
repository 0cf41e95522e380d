//! The list of reductions, and the passes over it.

use crate::budget::Budget;
use crate::presolve::presolver::{Infeasible, Permissions, Presolver};
use crate::presolve::reduced::Reduced;
use crate::presolve::reductions::{
    aggregation, clique_merging, coefficients, divisibility, dominated_columns, dual_bounds, dual_fixing,
    implied_integers, parallel_rows, probing, propagation, redundancy, substitution, tight_rows, whole_rows,
};

const MAX_PASSES: usize = 30;
const MAX_COSTLY_PASSES: usize = 2;

pub(crate) struct Reduction {
    /// The setting that turns it off.
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    apply: fn(&mut Presolver) -> Result<(), Infeasible>,
    /// It runs only when the others have come to rest.
    is_costly: bool,
}

impl Reduction {
    const fn new(
        name: &'static str,
        summary: &'static str,
        apply: fn(&mut Presolver) -> Result<(), Infeasible>,
    ) -> Self {
        Self { name, summary, apply, is_costly: false }
    }

    const fn costly(self) -> Self {
        Self { is_costly: true, ..self }
    }
}

/// In the order of a pass. Those that keep only some optimum ask for the permission of dual fixing.
pub(crate) const REDUCTIONS: &[Reduction] = &[
    Reduction::new(
        "presolve.whole-rows",
        "scale rows of integers to whole numbers, and round their sides",
        whole_rows::apply,
    ),
    Reduction::new(
        "presolve.redundancy",
        "drop sides that always hold, and turn rows of one term into bounds",
        redundancy::apply,
    ),
    Reduction::new("presolve.propagation", "tighten bounds through the rows", propagation::apply),
    Reduction::new("presolve.coefficients", "shrink coefficients of integers, such as a big M", coefficients::apply),
    Reduction::new("presolve.parallel-rows", "merge rows that are multiples of each other", parallel_rows::apply),
    Reduction::new(
        dual_fixing::NAME,
        "fix variables that no row stops; off, every reduction keeps all solutions",
        dual_fixing::apply,
    ),
    Reduction::new("presolve.tight-rows", "turn a row that alone stops a variable into an equation", tight_rows::apply),
    Reduction::new(
        "presolve.implied-integers",
        "find continuous variables that are always whole",
        implied_integers::apply,
    ),
    Reduction::new(
        "presolve.substitution",
        "solve equations for a variable, where that adds no nonzeros",
        substitution::apply,
    ),
    Reduction::new(
        "presolve.aggregation",
        "solve equations for a variable whose bounds are implied",
        aggregation::apply,
    ),
    Reduction::new("presolve.dominated-columns", "fix a variable that another can replace", dominated_columns::apply)
        .costly(),
    Reduction::new("presolve.dual-bounds", "bound a variable where its rows ask for no more", dual_bounds::apply)
        .costly(),
    Reduction::new("presolve.divisibility", "test whether the equations have a whole solution", divisibility::apply)
        .costly(),
    Reduction::new("presolve.probing", "try both values of each binary", probing::apply).costly(),
    Reduction::new("presolve.clique-merging", "replace packing rows by maximal cliques", clique_merging::apply)
        .costly(),
];

/// Applies the reductions that `is_on` names, and returns the number of their changes. Afterwards the rows hold no removed
/// variable.
pub(crate) fn presolve(
    model: &mut Reduced,
    permissions: &Permissions,
    budget: &Budget,
    is_on: impl Fn(&str) -> bool,
) -> Result<usize, Infeasible> {
    let _span = tracing::info_span!("presolve").entered();
    let (costly, cheap): (Vec<_>, Vec<_>) =
        REDUCTIONS.iter().filter(|reduction| is_on(reduction.name)).partition(|reduction| reduction.is_costly);
    let mut presolver = Presolver { model, permissions, budget, changes: 0 };
    for var in presolver.model.vars.indices() {
        presolver.restrict(var, f64::NEG_INFINITY, f64::INFINITY)?;
    }
    presolver.model.rewrite_rows();

    for costly_passes in 0..=MAX_COSTLY_PASSES {
        for _ in 0..MAX_PASSES {
            if !pass(&mut presolver, &cheap)? {
                break;
            }
        }
        if costly_passes == MAX_COSTLY_PASSES || !pass(&mut presolver, &costly)? {
            break;
        }
    }
    let changes = presolver.changes;
    tracing::info!(changes, rows = model.rows.len(), columns = model.num_vars() - model.num_removed());
    Ok(changes)
}

/// Returns whether anything changed.
fn pass(presolver: &mut Presolver, reductions: &[&Reduction]) -> Result<bool, Infeasible> {
    let at_start = presolver.changes;
    for reduction in reductions {
        if presolver.budget.should_stop() {
            return Ok(false);
        }
        let before = presolver.changes;
        (reduction.apply)(presolver)?;
        if presolver.changes > before {
            presolver.model.rewrite_rows();
        }
    }
    Ok(presolver.changes > at_start)
}

#[cfg(test)]
mod tests {
    use facetcut_index::IndexVec;

    use super::*;
    use crate::constraint::Constraint;
    use crate::model::Model;

    /// The model after one reduction alone.
    fn after(name: &str, model: &Model) -> Result<Reduced, Infeasible> {
        let all = IndexVec::filled(model.num_vars(), true);
        let (permissions, mut reduced) =
            (Permissions { dual_fixing: all.clone(), substitution: all }, Reduced::new(model));
        presolve(&mut reduced, &permissions, &Budget::unlimited(), |own| own.ends_with(name)).map(|_| reduced)
    }

    fn with_rows(model: &Model, rows: &[Constraint]) -> Model {
        let mut model = model.clone();
        rows.iter().for_each(|row| model.add(row.clone()));
        model
    }

    #[test]
    fn each_reduction_does_its_own_job() {
        let mut model = Model::new();
        let [a, b, c] = ["a", "b", "c"].map(|name| model.binary(name));
        let (flow, k) = (model.continuous("flow", 0.0, 8.0), model.integer("k", 0.0, 9.0));
        model.minimize(a + flow);
        let reduce = |name: &str, rows: &[Constraint]| after(name, &with_rows(&model, rows)).unwrap();

        let thirds = (k - 0.333333333 * (a + b + c)).equals(0);
        assert_eq!(reduce("whole-rows", &[thirds]).rows, [(3.0 * k - a - b - c).equals(0)]);
        assert_eq!(reduce("whole-rows", &[(4.0 * k + 6.0 * a).at_most(9)]).rows, [(2.0 * k + 3.0 * a).at_most(4)]);
        let redundant = reduce("redundancy", &[(a + b).at_most(2), (4.0 * flow).at_most(10)]);
        assert_eq!((redundant.rows.len(), redundant.bounds(flow)), (0, (0.0, 2.5)));
        assert_eq!(reduce("propagation", &[(2.0 * k + flow).at_most(7)]).bounds(k), (0.0, 3.0));
        assert_eq!(reduce("coefficients", &[flow.at_most(1e9 * a)]).rows, [flow.at_most(8.0 * a)]);
        let parallel = [(a + flow).at_most(5), (-2.0 * a - 2.0 * flow).at_most(-2)];
        assert_eq!(reduce("parallel-rows", &parallel).rows, [(a + flow).between(1.0, 5.0)]);
        assert!(!reduce("dual-fixing", &[(a + b).at_most(1)]).is_active(a));
        assert!(reduce("implied-integers", &[(2.0 * flow + 4.0 * k).equals(6)]).is_integer(flow));
        assert_eq!(reduce("substitution", &[(flow - 2.0 * k).equals(1)]).rows, [(-2.0 * k).between(-7.0, 1.0)]);
        assert!(reduce("implied-integers", &[flow.at_least(3.0 * k - b)]).is_integer(flow));
        assert_eq!(reduce("tight-rows", &[flow.at_least(0.5 * k)]).rows, [(flow - 0.5 * k).equals(0)]);
        let chain = [(flow - 2.0 * b - 3.0 * c).equals(0), (flow + k).at_most(9)];
        assert_eq!(reduce("aggregation", &chain).rows, [(2.0 * b + 3.0 * c + k).at_most(9)]);
        assert_eq!(reduce("dominated-columns", &[(a + b).equals(1), (b + k).at_least(1)]).bounds(a), (0.0, 0.0));
        assert_eq!(reduce("dual-bounds", &[(2.0 * flow + b).at_least(5)]).bounds(flow), (0.0, 2.5));
        let pairs = [(a + b).at_most(1), (b + c).at_most(1), (a + c).at_most(1)];
        assert_eq!(reduce("clique-merging", &pairs).rows, [(a + b + c).at_most(1)]);
        let slack = [(flow - 8.0 * a).at_most(0), (flow + 6.0 * a).at_most(9)];
        assert_eq!(reduce("probing", &slack).rows[0], (flow - 3.0 * a).at_most(0));
        assert_eq!(reduce("probing", &[a.at_most(b), (a + b).at_most(1)]).bounds(a), (0.0, 0.0));
    }

    #[test]
    fn no_optimum_is_given_up_once_a_side_has_been_rounded_outward() {
        for side in [3.5, 4.0, 3.9999995] {
            let mut model = Model::new();
            let [j, k, spare] = ["j", "k", "spare"].map(|name| model.integer(name, 0.0, 9.0));
            model.minimize(spare - j - k);
            for row in [(2.0 * j + k).at_most(side), (0.5 * j + 0.25 * k).at_most(side / 4.0), k.at_most(side)] {
                let reduced = after("", &with_rows(&model, &[row])).unwrap();
                assert_eq!(reduced.has_dual_fixings, side != 3.9999995, "{side}");
            }
        }
    }

    #[test]
    fn parity_is_seen_after_the_continuous_variables_are_eliminated() {
        let mut model = Model::new();
        let x = model.continuous("x", f64::NEG_INFINITY, f64::INFINITY);
        let [y, z] = ["y", "z"].map(|name| model.integer(name, f64::NEG_INFINITY, f64::INFINITY));
        let rows = |side: f64| [(0.5 * y - 0.2 * x - 0.5 * z).equals(-0.4), (-2.0 * x - y - z).equals(side)];
        assert!(after("divisibility", &with_rows(&model, &rows(25.0))).is_err());
        assert!(after("divisibility", &with_rows(&model, &rows(26.0))).is_ok());
    }
}
