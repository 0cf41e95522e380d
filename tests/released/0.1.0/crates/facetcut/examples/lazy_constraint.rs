//! A lazy constraint: rank teams so that the fewest results are upsets. Of the cubically many rows that make the pairwise
//! decisions a ranking, only the violated ones are ever built.
//!
//!     cargo run --release --example lazy_constraint

use facetcut::{Expr, Model, ModelError, Report, Solver, lazy_constraint, sum};

/// The tournament in which `a` beats `b` if `b - a` is a square modulo the prime `teams`.
fn beats(teams: usize, a: usize, b: usize) -> bool {
    (1..teams).any(|root| (a + root * root) % teams == b)
}

fn fewest_upsets(teams: usize) -> Result<Report, ModelError> {
    let mut model = Model::new();
    let x: Vec<Vec<_>> =
        (0..teams).map(|a| (0..a).map(|b| model.binary(format!("above[{a},{b}]"))).collect()).collect();
    let above = |a: usize, b: usize| if a > b { Expr::from(x[a][b]) } else { -x[b][a] + 1 };
    let pairs = (0..teams).flat_map(|a| (0..teams).map(move |b| (a, b)));
    model.minimize(sum(pairs.filter(|&(a, b)| beats(teams, a, b)).map(|(winner, loser)| above(loser, winner))));

    let transitive = lazy_constraint("transitive", |_point, rows| {
        for a in 0..teams {
            for (b, c) in (0..a).flat_map(|b| (0..a).map(move |c| (b, c))).filter(|(b, c)| b != c) {
                rows.offer((above(a, b) + above(b, c) + above(c, a)).at_most(2));
            }
        }
    });
    Solver::new(model).lazy_constraint(transitive).solve()
}

fn main() -> Result<(), ModelError> {
    let report = fewest_upsets(11)?;
    println!("{}: {:?} upsets, after {} nodes", report.status, report.objective, report.nodes);
    Ok(())
}

#[test]
fn the_paley_tournaments_have_their_known_feedback_arc_sets() {
    assert_eq!([3, 7, 11].map(|teams| fewest_upsets(teams).unwrap().objective), [1.0, 7.0, 20.0].map(Some));
}
