//! Polytopes whose dimensions and faces are known.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use facetcut_engine::{Budget, Constraint, Model, Solver, Var, lazy_constraint, sum};
use facetcut_polytope::{Polytope, Verdict};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn polytope(model: &Model) -> Polytope {
    Polytope::of(&mut Solver::new(model.clone())).unwrap()
}

fn assignment(n: usize, mut variable: impl FnMut(&mut Model) -> Var) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let x: Vec<_> = (0..n * n).map(|_| variable(&mut model)).collect();
    for line in 0..n {
        model.add(sum(&x[line * n..][..n]).equals(1));
        model.add(sum(x.iter().skip(line).step_by(n)).equals(1));
    }
    (model, x)
}

#[test]
fn the_birkhoff_polytope_is_the_same_with_integer_and_continuous_variables() {
    for (model, x) in [assignment(4, |model| model.binary("x")), assignment(4, |model| model.continuous("x", 0.0, 1.0))]
    {
        let birkhoff = polytope(&model);
        assert_eq!((birkhoff.num_solutions(), birkhoff.dimension()), (24, 9));
        assert_eq!(birkhoff.judge(&x[0].at_least(0)), Verdict::Face(8));
        assert_eq!(birkhoff.judge(&x[0].at_most(1)), Verdict::Face(4));
        assert_eq!(birkhoff.judge(&sum(&x).equals(4)), Verdict::Face(9));
        assert_eq!(birkhoff.judge(&sum(&x).at_most(5)), Verdict::Face(-1));
    }
}

#[test]
fn the_mixed_integer_rounding_cut_is_a_facet_of_an_unbounded_set() {
    let mut model = Model::new();
    let (n, slack) = (model.integer("n", 0.0, 4.0), model.continuous("s", 0.0, f64::INFINITY));
    model.add((n + slack).at_least(7.0 / 3.0));
    let hull = polytope(&model);
    assert_eq!(hull.judge(&(n + 3.0 * slack).at_least(3)), Verdict::Face(1));
    assert_eq!(hull.judge(&n.at_most(4)), Verdict::Face(1));
    for invalid in [(n + 2.9 * slack).at_least(3), slack.at_most(1000)] {
        let Verdict::Invalid(solution) = hull.judge(&invalid) else { panic!("{invalid:?} passed") };
        assert!(model.check(&solution).is_ok() && invalid.violation(&solution) > 0.0);
    }
}

#[test]
fn lazy_rows_count_like_listed_ones() {
    for is_mixed in [false, true] {
        let mut model = Model::new();
        let x: Vec<_> = (0..3).map(|_| model.binary("x")).collect();
        let top = if is_mixed { model.continuous("top", 0.0, 1.0) } else { model.binary("top") };
        let rows = lazy_constraint("maximum", |_, rows| {
            for &x in &x {
                rows.offer(x.at_most(top));
            }
        });
        let hull = Polytope::of(&mut Solver::new(model).lazy_constraint(rows)).unwrap();
        assert_eq!((hull.num_solutions(), hull.judge(&x[1].at_most(top))), (9, Verdict::Face(3)));
    }
}

#[test]
fn a_unit_of_violation_shows_beside_large_coefficients_and_a_tiny_scale_hides_nothing() {
    let mut model = Model::new();
    let (a, b) = (model.binary("a"), model.binary("b"));
    for invalid in [(1e9 * a + b).at_most(1e9), (1e-9 * a + 1e-9 * b).at_most(1e-9)] {
        assert_eq!(polytope(&model).judge(&invalid), Verdict::Invalid(vec![1.0, 1.0]));
    }
}

#[test]
fn too_many_or_unbounded_solutions_are_refused() {
    let mut model = Model::new();
    let refusal = |model: &Model| Polytope::of(&mut Solver::new(model.clone())).err().unwrap().to_string();
    let x: Vec<_> = (0..40).map(|_| model.binary("x")).collect();
    assert!(refusal(&model).contains("more than 200000 solutions"));
    model.set_bounds(x[0], 0.0, f64::INFINITY);
    assert!(refusal(&model).contains("unbounded"));
}

/// The engine's optimum in a direction is where an inequality in that direction turns from invalid to supporting.
#[test]
fn verdicts_agree_with_the_engine_on_random_mixed_models() {
    for seed in 0..150 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let mut model = Model::new();
        let x: Vec<_> = (0..6)
            .map(|_| if rng.random() { model.integer("n", -1.0, 2.0) } else { model.continuous("x", -0.5, 2.0) })
            .collect();
        let mut terms = || Vec::from_iter(x.iter().map(|&var| (var, f64::from(rng.random_range(-6..7)) / 2.0)));
        for (lower, upper) in [(f64::NEG_INFINITY, 2.0), (0.3, f64::INFINITY), (1.0, 1.0 + (seed % 3) as f64)] {
            model.add(Constraint::new(terms(), lower, upper));
        }
        let direction = sum(terms());
        model.maximize(direction.clone());

        let hull = polytope(&model);
        match Solver::new(model.clone()).solve().unwrap().objective {
            None => assert_eq!(hull.dimension(), -1, "seed {seed}"),
            Some(optimum) => {
                assert_eq!(hull.judge(&direction.clone().at_most(optimum + 1e-4)), Verdict::Face(-1), "seed {seed}");
                let Verdict::Invalid(solution) = hull.judge(&direction.at_most(optimum - 1e-4)) else {
                    panic!("seed {seed}")
                };
                assert_eq!(model.check(&solution), Ok(()), "seed {seed}");
            }
        }
    }
}

/// Max-cut on a complete graph, whose triangle inequalities come lazily. Each call adds to the counter.
fn lazy_cut_polytope(n: usize, calls: &AtomicUsize) -> Solver<'_> {
    let mut model = Model::new();
    let x: Vec<Vec<_>> = (0..n).map(|i| (0..i).map(|_| model.binary("x")).collect()).collect();
    Solver::new(model).lazy_constraint(lazy_constraint("triangle", move |_, rows| {
        calls.fetch_add(1, Ordering::Relaxed);
        for (k, j, i) in (0..n).flat_map(|k| (0..k).flat_map(move |j| (0..j).map(move |i| (k, j, i)))) {
            let (a, b, c) = (x[j][i], x[k][j], x[k][i]);
            // Only the first violated row, so that each has to be learned by itself.
            let inequalities = [(a + b + c).at_most(2), a.at_most(b + c), b.at_most(a + c), c.at_most(a + b)];
            if inequalities.into_iter().any(|row| rows.offer(row)) {
                return;
            }
        }
    }))
}

#[test]
fn a_lazy_constraint_is_asked_once_for_each_solution_and_each_row() {
    for n in [6, 7, 10] {
        let calls = AtomicUsize::new(0);
        let hull = Polytope::of(&mut lazy_cut_polytope(n, &calls)).unwrap();
        assert_eq!((hull.num_solutions(), hull.dimension() as usize), (1 << (n - 1), n * (n - 1) / 2));
        assert!(calls.into_inner() <= hull.num_solutions() + 4 * n * (n - 1) * (n - 2) / 6);
    }
}

#[test]
fn the_stop_flag_ends_a_listing_before_the_next_call() {
    let (stop, calls) = (Arc::new(AtomicBool::new(false)), AtomicUsize::new(0));
    let mut solver = lazy_cut_polytope(12, &calls).lazy_constraint(lazy_constraint("stop", |_, _| {
        stop.store(calls.load(Ordering::Relaxed) >= 5, Ordering::Relaxed);
    }));
    assert!(Polytope::within(&mut solver, &Budget::unlimited().with_stop_flag(stop.clone())).unwrap().is_none());
    assert_eq!(calls.load(Ordering::Relaxed), 5);
}
