//! The gap, the settings by name, and the duals of an LP.

use facetcut_engine::{Model, Setting, Solver, Status};

use crate::random::{assert_solves, bare, knapsack, program};

#[test]
fn a_gap_ends_the_run_early_with_a_status_of_its_own() {
    let model = knapsack(3, 25, 4);
    let (full, early) = (bare(&model).solve().unwrap(), bare(&model).gap(0.02).solve().unwrap());
    let (objective, bound) = (early.objective.unwrap(), early.bound.unwrap());
    assert_eq!(early.status, Status::GapLimit);
    assert!(objective < bound && bound <= 1.02 * objective && early.nodes < full.nodes, "{early:?}");
    assert!(early.objective <= full.objective && full.objective <= early.bound);
    assert!(bare(&model).gap(-1.0).solve().is_err());
}

#[test]
fn the_optimum_does_not_depend_on_any_switch() {
    for setting in Setting::all().iter().filter(|setting| setting.default == "on") {
        for seed in 0..60 {
            let model = program(seed, (seed % 2) as usize);
            assert_solves(Solver::new(model.clone()).set(setting.name, "off").unwrap(), &model, seed);
        }
    }
}

#[test]
fn a_heuristic_that_is_off_does_not_run() {
    let runs_diving = |mut solver: Solver| solver.solve().unwrap().plugins.iter().any(|entry| entry.name == "diving");
    assert!(runs_diving(Solver::new(knapsack(1, 14, 3))));
    assert!(!runs_diving(Solver::new(knapsack(1, 14, 3)).set("heuristics.diving", "off").unwrap()));
}

#[test]
fn a_wrong_setting_is_refused_with_what_would_be_right() {
    let error = |name, value| Solver::new(Model::new()).set(name, value).err().unwrap().to_string();
    assert!(error("conflict", "off").starts_with("there is no setting 'conflict'; there are presolve, "));
    assert_eq!(error("reliability", "-1"), "the setting reliability takes a whole number from 0, not '-1'");
}

/// Wyndor Glass, from Hillier and Lieberman's "Introduction to operations research", with a third product that does not pay.
#[test]
fn an_lp_reports_the_shadow_prices_of_the_textbook() {
    let mut model = Model::new();
    let [doors, windows, frames] =
        ["doors", "windows", "frames"].map(|name| model.continuous(name, 0.0, f64::INFINITY));
    model.add((doors + 2.0 * frames).at_most(4));
    model.add((2.0 * windows + 3.0 * frames).at_most(12));
    model.add((3.0 * doors + 2.0 * windows + frames).at_most(18));
    model.maximize(3.0 * doors + 5.0 * windows + 4.0 * frames);
    let report = Solver::new(model).solve().unwrap();
    let rounded =
        |rates: Option<Vec<f64>>| rates.unwrap().iter().map(|rate| (rate * 1e9).round() / 1e9).collect::<Vec<_>>();
    assert_eq!((rounded(report.duals), rounded(report.reduced_costs)), (vec![0.0, 1.5, 1.0], vec![0.0, 0.0, -1.5]));
    assert_eq!(Solver::new(knapsack(1, 5, 1)).solve().unwrap().duals, None);
}
