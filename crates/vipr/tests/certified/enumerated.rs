//! A certificate proves the optimum that is known by other means.

use facetcut_check::Fraction;
use facetcut_cuts::FAMILIES;
use facetcut_engine::{Budget, Model, Solver, Status, sum};
use facetcut_vipr::Error;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::random::{Graph, Mixed};
use crate::{certify, certify_within, with_general_cuts};

fn fraction(text: &str) -> Option<Fraction> {
    text.parse().ok()
}

#[test]
fn mixed_models_with_and_without_cuts() {
    let (mut infeasible, mut joins, mut cuts) = (0, 0, 0);
    for seed in 0..600 {
        let mixed = Mixed::new(seed);
        let (model, optimum) = (mixed.model(), mixed.optimum());
        let (plain, with_cuts) = (certify(Solver::new(model.clone())), certify(with_general_cuts(model)));
        plain.assert_optimum(optimum.clone(), seed);
        with_cuts.assert_optimum(optimum.clone(), seed);
        infeasible += usize::from(optimum.is_none());
        joins += plain.count("join");
        cuts += with_cuts.count("cut");
    }
    assert!(infeasible > 10 && joins > 600 && cuts > 300, "{infeasible} {joins} {cuts}");
}

#[test]
fn the_proof_uses_the_cuts_of_each_general_family() {
    let graphs = (0..30).map(|seed| Graph::new(14, 0.25, seed).stable_set().0);
    let models: Vec<_> = (0..150).map(|seed| Mixed::new(seed).model()).chain(graphs).collect();
    let plain: usize = models.iter().map(|model| certify(Solver::new(model.clone())).leaves()).sum();
    for family in FAMILIES {
        let leaves = |model: &Model| certify(Solver::new(model.clone()).separator(family.separator())).leaves();
        let leaves: usize = models.iter().map(leaves).sum();
        // That one rests on probing, which a certified run leaves out.
        assert_eq!(leaves < plain, family.name() != "implied-bound", "{}: {leaves} {plain}", family.name());
    }
}

/// Cases that fix several columns at once, one within the other.
#[test]
fn assignments_that_are_split_by_their_gubs() {
    const SIZE: usize = 6;
    let mut nodes = 0;
    for seed in 0..60 {
        let (mut rng, mut model) = (Pcg64Mcg::seed_from_u64(seed), Model::new());
        let [costs, loads]: [[[u8; SIZE]; SIZE]; 2] = rng.random();
        let x: Vec<Vec<_>> =
            (0..SIZE).map(|i| (0..SIZE).map(|k| model.binary(format!("x{i}_{k}"))).collect()).collect();
        let pairs = || (0..SIZE).flat_map(|i| (0..SIZE).map(move |k| (i, k)));
        for i in 0..SIZE {
            model.add_gub(x[i].iter().copied());
            model.add(sum(x.iter().map(|row| row[i])).equals(1));
        }
        model.add(sum(pairs().map(|(i, k)| (x[i][k], f64::from(loads[i][k])))).between(700.0, 705.0));
        model.minimize(sum(pairs().map(|(i, k)| (x[i][k], f64::from(costs[i][k])))));

        let digits = |code: usize| Vec::from_iter((0..SIZE as u32).map(|i| code / SIZE.pow(i) % SIZE));
        let orders = (0..SIZE.pow(SIZE as u32)).map(digits).filter(|order| (0..SIZE).all(|k| order.contains(&k)));
        let total =
            |table: &[[u8; SIZE]], order: &[usize]| (0..SIZE).map(|i| i128::from(table[i][order[i]])).sum::<i128>();
        let optimum =
            orders.filter(|order| (700..=705).contains(&total(&loads, order))).map(|order| total(&costs, &order)).min();
        let run = certify(Solver::new(model));
        run.assert_optimum(optimum.map(Fraction::from), seed);
        nodes += run.report.nodes;
    }
    assert!(nodes > 600, "{nodes}");
}

#[test]
fn a_tree_that_several_threads_have_searched() {
    for seed in 0..3 {
        let graph = Graph::new(50, 0.35, seed);
        let run = certify(Solver::new(graph.stable_set().0).threads(3));
        run.assert_optimum(Some(graph.heaviest_stable_set()), seed);
        assert!(run.report.nodes > 10);
    }
}

/// The checker is the only judge here: a solution and a bound that meet are the optimum.
#[test]
fn models_with_free_columns_equations_and_wide_scales() {
    let mut counts = [0; 3];
    for seed in 0..600 {
        let (mut rng, mut model) = (Pcg64Mcg::seed_from_u64(seed), Model::new());
        let mut vars = Vec::new();
        for j in 0..10 {
            let (lower, upper) = [(0.0, f64::INFINITY), (f64::NEG_INFINITY, f64::INFINITY), (-2.5, 1e4)][j % 3];
            vars.push(match j < 5 && seed % 3 > 0 {
                true => model.integer(format!("x{j}"), 0.0, 3.0),
                false => model.continuous(format!("x{j}"), lower, upper),
            });
        }
        let number =
            |rng: &mut Pcg64Mcg| f64::from(rng.random_range(-99..=99)) / [1.0, 10.0, 1000.0][rng.random_range(0..3)];
        for _ in 0..rng.random_range(6..14) {
            let members: Vec<_> = vars.iter().filter(|_| rng.random_bool(0.5)).collect();
            let (row, side) = (sum(members.into_iter().map(|&var| (var, number(&mut rng)))), number(&mut rng));
            model.add(if rng.random_bool(0.15) { row.equals(side) } else { row.at_most(side.abs()) });
        }
        model.minimize(sum(vars.iter().map(|&var| (var, number(&mut rng)))));
        let plain = with_general_cuts(model.clone()).solve().unwrap();
        match certify_within(&mut with_general_cuts(model), &Budget::unlimited()) {
            Ok(run) => {
                assert_eq!(run.report.status, plain.status, "{seed}");
                assert!(run.proved.is_infeasible || run.proved.is_optimal(), "{seed}");
                counts[usize::from(run.proved.is_infeasible)] += 1;
            }
            Err(error) => {
                assert!(matches!(error, Error::Unbounded) && plain.status == Status::Unbounded, "{seed}: {error}");
                counts[2] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn the_decimals_decide_and_not_their_doubles() {
    // In doubles 0.1 + 0.2 exceeds 0.3.
    let mut model = Model::new();
    let (x, y) = (model.binary("x"), model.binary("y"));
    model.add((0.1 * x + 0.2 * y).equals(0.3));
    model.maximize(0.1 * x + 0.2 * y);
    certify(Solver::new(model)).assert_optimum(fraction("3/10"), "a sum");

    // In doubles 2.6 + 1.4999999999999996 is 4.1, so that would do as the width of this range.
    let mut model = Model::new();
    let x = model.binary("x");
    model.add((4.1 * x).between(2.6, 4.1));
    certify(Solver::new(model)).assert_optimum(fraction("0"), "a range");

    // The search takes both, within its tolerance.
    let mut model = Model::new();
    let (x, y) = (model.binary("x"), model.binary("y"));
    model.add((x + 1.000000000001 * y).at_most(2));
    model.maximize(3.0 * x + 2.0 * y);
    certify(Solver::new(model)).assert_optimum(fraction("3"), "a row that is just broken");

    let mut model = Model::new();
    let x = model.continuous("x", 0.0, 1.0);
    model.add((3.0 * x).at_least(1));
    model.minimize(x);
    certify(Solver::new(model.clone())).assert_optimum(fraction("1/3"), "a third");
    model.add(x.at_most(0.333333333333333));
    certify(Solver::new(model)).assert_optimum(None, "just below a third");
}

#[test]
fn an_equation_that_no_whole_numbers_meet_needs_no_bounds() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.integer(name, f64::NEG_INFINITY, f64::INFINITY));
    model.add((6.0 * x - 9.0 * y).equals(4));
    certify(Solver::new(model)).assert_optimum(None, "");
}

#[test]
fn models_without_rows_costs_or_variables() {
    let mut model = Model::new();
    certify(Solver::new(model.clone())).assert_optimum(fraction("0"), "nothing");
    let x = model.integer("x", 0.5, 2.5);
    certify(Solver::new(model.clone())).assert_optimum(fraction("0"), "no costs");
    model.maximize(3.0 * x + 0.25);
    certify(Solver::new(model.clone())).assert_optimum(fraction("25/4"), "no rows");
    model.set_bounds(x, 0.25, 0.75);
    certify(Solver::new(model)).assert_optimum(None, "no whole value");
}
