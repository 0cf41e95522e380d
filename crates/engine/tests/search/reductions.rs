//! Each reduction keeps the optimum that enumeration finds, alone and among the others.

use facetcut_engine::{Constraint, Model, Setting, Solver, Var, lazy_constraint, sum};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::random::{assert_solves, rng, with_rows};

/// Short rows with few different numbers, in which columns resemble each other. The last variable may be continuous.
fn sparse_parts(seed: u64) -> (Model, Vec<Constraint>) {
    let (mut rng, mut model) = (rng(seed), Model::new());
    let mut planted = Vec::new();
    for j in 0..7 {
        let (lower, upper) = if j < 5 { (0, 1) } else { (rng.random_range(-1..=0), rng.random_range(1..=4)) };
        let add = if j == 6 && !seed.is_multiple_of(3) { Model::continuous } else { Model::integer };
        add(&mut model, format!("x{j}"), lower.into(), upper.into());
        planted.push(f64::from(rng.random_range(lower..=upper) * i32::from(rng.random_bool(0.6))));
    }
    let vars: Vec<Var> = model.vars().collect();
    model.minimize(sum(vars.iter().map(|&var| (var, f64::from(rng.random_range(-2..=2))))));

    let numbers: &[f64] =
        [&[1.0][..], &[1.0, -1.0], &[1.0, 1.0, -1.0, 2.0, -4.0], &[1.0, -1.0, 0.3, -2.5]][seed as usize % 4];
    let mut rows = Vec::new();
    for _ in 0..rng.random_range(2..=7) {
        let (members, length) = (&vars[..if rng.random_bool(0.4) { 5 } else { 7 }], rng.random_range(2..=4));
        let members: Vec<_> = members.sample(&mut rng, length).copied().collect();
        let expr = sum(members.into_iter().map(|var| (var, *numbers.choose(&mut rng).unwrap())));
        let (center, slack) = (expr.value(&planted), f64::from(rng.random_range(0..=1)));
        rows.push(match rng.random_range(0..6) {
            0 => expr.equals(center),
            1 => expr.at_least(center - slack),
            _ => expr.at_most(center + slack),
        });
    }
    (model, rows)
}

fn reductions() -> Vec<&'static str> {
    Setting::all().iter().map(|setting| setting.name).filter(|name| name.starts_with("presolve.")).collect()
}

#[test]
fn each_reduction_alone_keeps_the_optimum() {
    // Without dual fixing no reduction may drop an optimum, so it stays on, and each is counted by what it adds to that.
    let with_only = |model: &Model, own: &str| {
        let others = reductions().into_iter().filter(|&name| name != own && name != "presolve.dual-fixing");
        others.fold(Solver::new(model.clone()).without_general_heuristics(), |solver, name| {
            solver.set(name, "off").unwrap()
        })
    };
    let mut uses = vec![0; reductions().len()];
    for seed in 0..700 {
        let (model, rows) = sparse_parts(seed);
        let model = with_rows(model, &rows);
        let changes = |own: &str| {
            let report = assert_solves(with_only(&model, own).set("restarts", "off").unwrap(), &model, seed);
            report.plugins.iter().find(|part| part.name == "presolve").map_or(0, |part| part.found)
        };
        let by_dual_fixing = changes("presolve.dual-fixing");
        for (name, uses) in reductions().into_iter().zip(&mut uses) {
            *uses += u32::from(changes(name) != by_dual_fixing);
        }
    }
    for (name, uses) in reductions().into_iter().zip(uses) {
        let changes_nothing = ["presolve.dual-fixing", "presolve.divisibility"].contains(&name);
        assert!(uses >= 10 || changes_nothing, "{name} changed only {uses} models");
    }
}

#[test]
fn all_reductions_together_keep_the_optimum_and_respect_lazy_rows() {
    for seed in 0..4000 {
        let (bare, rows) = sparse_parts(seed);
        let whole = with_rows(bare.clone(), &rows);
        assert_solves(Solver::new(whole.clone()).without_general_heuristics(), &whole, seed);
        let lazy = lazy_constraint("first", |_, sink| _ = sink.offer(rows[0].clone()));
        assert_solves(Solver::new(with_rows(bare, &rows[1..])).lazy_constraint(lazy), &whole, seed);
    }
}

/// The last equation is the sum of the others. Eliminating with rounded quotients leaves noise of it, which would fix `wanted`.
#[test]
fn a_dependent_equation_on_free_variables_fixes_nothing() {
    let mut model = Model::new();
    let [wanted, penalty] = ["wanted", "penalty"].map(|name| model.continuous(name, 0.0, f64::INFINITY));
    let [a, b, c, d, e] =
        ["a", "b", "c", "d", "e"].map(|name| model.continuous(name, f64::NEG_INFINITY, f64::INFINITY));
    let switch = model.binary("switch");
    model.add((5.0 * a - 35.0 * b - 15.0 * wanted).equals(0));
    model.add((-9.0 * c - 8.0 * b - 43.0 * wanted).equals(0));
    model.add((27.0 * c - 4.0 * d - 41.0 * a).equals(0));
    model.add((25.0 * a + 30.0 * c - 39.0 * e).equals(0));
    model.add((48.0 * c - 43.0 * b - 11.0 * a - 58.0 * wanted - 4.0 * d - 39.0 * e).equals(0));
    model.add((wanted + penalty + 3.0 * switch).at_least(50));
    model.minimize(penalty + switch);
    assert_eq!(Solver::new(model).solve().unwrap().objective, Some(0.0));
}
