//! Each kind of plug-in, and where plug-ins meet presolve and each other.

use facetcut_engine::{
    BoundChange, Branching, Cuts, Model, PluginStatistics, Point, Report, Separator, Solver, Status, Var,
    branching_rule, heuristic, lazy_constraint, propagator, separator, sum,
};

use crate::random::{assert_solves, bare, knapsack, optimum, program, solutions};

fn statistics<'a>(report: &'a Report, name: &str) -> &'a PluginStatistics {
    report.plugins.iter().find(|entry| entry.name == name).unwrap()
}

/// Offers, in the direction of the objective and of each pair of variables, the tightest inequality over `points`.
fn offer_hull_cuts(point: &Point, points: &[&Vec<f64>], mut offer: impl FnMut(facetcut_engine::Constraint) -> bool) {
    let vars: Vec<Var> = point.model().vars().collect();
    for (&a, &b) in vars.iter().zip(&vars[1..]) {
        for expr in [a + b, a - b, -a - b, 2.0 * b - a] {
            let most = points.iter().map(|values| expr.value(values)).fold(-1e3, f64::max);
            offer(expr.at_most(most));
        }
    }
}

#[test]
fn cuts_in_the_original_variables_survive_presolve() {
    let mut added = 0;
    for seed in 0..800 {
        let model = program(seed, (seed % 2) as usize);
        let all = solutions(&model);
        let hull = separator("hull", |point, cuts| {
            assert!(model.rows().iter().all(|row| row.violation(point.values()) < 1e-5), "seed {seed}");
            offer_hull_cuts(point, &all.iter().collect::<Vec<_>>(), |cut| cuts.offer(cut));
        });
        added += statistics(&assert_solves(Solver::new(model.clone()).separator(hull), &model, seed), "hull").added;
    }
    assert!(added > 100, "only {added} cuts");
}

#[test]
fn a_local_cut_stays_below_its_node() {
    let mut added = 0;
    for seed in 0..25 {
        let model = knapsack(seed, 11, 3);
        let all = solutions(&model);
        let local = separator("local", |point, cuts| {
            let is_here = |values: &&Vec<f64>| {
                model
                    .vars()
                    .all(|var| (point.local_bounds(var).0..=point.local_bounds(var).1).contains(&values[var.index()]))
            };
            offer_hull_cuts(point, &all.iter().filter(is_here).collect::<Vec<_>>(), |cut| cuts.offer_local(cut));
        });
        added += statistics(&assert_solves(bare(&model).separator(local), &model, seed), "local").added;
    }
    assert!(added > 100, "only {added} cuts");
}

#[test]
fn a_variable_that_only_lazy_rows_hold_is_not_fixed_by_presolve() {
    let mut model = Model::new();
    let (x, theta) = (model.binary("x"), model.integer("theta", 0.0, 10.0));
    model.minimize(theta + 2.0 * x);
    let rows = lazy_constraint("theta", |_, rows| _ = rows.offer(theta.at_least(-4.0 * x + 5)));
    assert_eq!(Solver::new(model).lazy_constraint(rows).solve().unwrap().objective, Some(3.0));
}

#[test]
fn starts_and_heuristic_solutions_pass_the_model_and_the_lazy_rows() {
    let model = knapsack(1, 10, 2);
    let (_, forbidden) = optimum(&model).unwrap();
    let chosen: Vec<_> = model.vars().filter(|var| forbidden[var.index()] == 1.0).collect();
    let no_good = sum(&chosen).at_most(chosen.len() - 1);
    let mut whole = model.clone();
    whole.add(no_good.clone());

    let liar = heuristic("liar", |_, solutions| {
        [forbidden.clone(), vec![1.0; 10], vec![0.5; 10], vec![f64::NAN; 10], vec![]]
            .into_iter()
            .for_each(|values| solutions.offer(values));
    });
    let lazy = lazy_constraint("no-good", |_, rows| _ = rows.offer(no_good.clone()));
    let report = assert_solves(
        Solver::new(model).start_solution(forbidden.clone()).heuristic(liar).lazy_constraint(lazy),
        &whole,
        1,
    );
    assert!(statistics(&report, "liar").found > 0 && statistics(&report, "liar").added == 0);
}

#[test]
fn a_plugged_rule_branches_and_one_that_changes_nothing_is_ignored() {
    for seed in 0..10 {
        let model = knapsack(seed, 12, 2);
        let idle = branching_rule("idle", |_| Some(Branching::new(Vec::new(), Vec::new())));
        let first = branching_rule("first", |point| {
            point
                .model()
                .vars()
                .find(|&var| point.is_fractional(var))
                .map(|var| Branching::on_variable(var, point[var]))
        });
        let report = assert_solves(Solver::new(model.clone()).branching_rule(idle).branching_rule(first), &model, seed);
        assert!(statistics(&report, "idle").added == 0 && statistics(&report, "first").added > 0);
    }
}

#[test]
fn a_propagator_tightens_bounds() {
    let mut model = knapsack(3, 12, 2);
    let x: Vec<_> = model.vars().collect();
    model.add((x[0] + x[1] + x[2]).at_most(1));
    let exclusive = propagator("exclusive", |bounds| {
        if let Some(&chosen) = x[..3].iter().find(|&&var| bounds.lower(var) == 1.0) {
            x[..3].iter().filter(|&&var| var != chosen).for_each(|&var| bounds.tighten(BoundChange::at_most(var, 0.0)));
        }
    });
    assert!(statistics(&assert_solves(bare(&model).propagator(exclusive), &model, 3), "exclusive").calls > 1);
}

#[test]
fn a_propagator_sees_the_value_to_beat_in_the_sense_of_the_model() {
    let (model, mut seen) = (knapsack(3, 12, 2), Vec::new());
    let watcher = propagator("watcher", |bounds| seen.extend(bounds.value_to_beat()));
    let optimum = bare(&model).cutoff(1.0).propagator(watcher).solve().unwrap().objective.unwrap();
    assert!(seen[0] == 1.0 && seen.is_sorted() && seen[seen.len() - 1] <= optimum, "{seen:?}");
}

/// Of two tied optima it keeps the one that dual fixing would discard.
struct PreferOne(Var);

impl Separator for PreferOne {
    fn name(&self) -> &str {
        "prefer-one"
    }

    fn separate(&mut self, _: &Point, cuts: &mut Cuts) {
        cuts.offer(self.0.at_least(1));
    }

    fn keeps_only_some_optimum(&self) -> bool {
        true
    }
}

#[test]
fn an_optimality_cut_and_dual_fixing_do_not_lose_the_optimum_between_them() {
    let mut model = knapsack(2, 10, 2);
    let free = model.binary("free");
    let report = assert_solves(Solver::new(model.clone()).separator(PreferOne(free)), &model, 2);
    assert!(statistics(&report, "prefer-one").added > 0);

    let mut known = optimum(&model).unwrap().1;
    known[free.index()] = 0.0;
    let report = assert_solves(bare(&model).separator(PreferOne(free)).check_against(known), &model, 2);
    assert_eq!((statistics(&report, "prefer-one").calls, &report.lost), (0, &None));
}

#[test]
fn checking_against_an_optimum_names_the_plug_in_that_loses_it() {
    let model = knapsack(4, 12, 2);
    let known = optimum(&model).unwrap().1;
    let chosen = model.vars().find(|var| known[var.index()] == 1.0).unwrap();
    let support: Vec<_> = model.vars().filter(|var| known[var.index()] == 1.0).collect();
    let culprit = |mut solver: Solver| solver.solve().unwrap().lost.unwrap().plugin;
    let checked = || bare(&model).check_against(known.clone());

    assert_eq!(
        culprit(checked().separator(separator("cut", |_, cuts| _ = cuts.offer(sum(&support).at_most(1))))),
        "cut"
    );
    let late = separator("late", |_, cuts| _ = cuts.offer_a_priori(sum(&support).at_most(1)));
    assert_eq!(culprit(checked().start_solution(known.clone()).separator(late)), "late");
    assert_eq!(culprit(checked().propagator(propagator("fix", |bounds| bounds.fix(chosen, 0.0)))), "fix");
    assert_eq!(culprit(checked().propagator(propagator("prune", |bounds| bounds.prune()))), "prune");
    let zero = || vec![BoundChange::at_most(chosen, 0.0)];
    assert_eq!(
        culprit(checked().branching_rule(branching_rule("gap", |_| Some(Branching::new(zero(), zero()))))),
        "gap"
    );
}

#[test]
fn outside_a_search_all_offers_can_be_seen_or_only_the_violated_ones() {
    let mut model = Model::new();
    let x = model.binary("x");
    let mut both = separator("both", |_, cuts| _ = [x.at_most(0), x.at_most(1)].map(|cut| cuts.offer(cut)));
    assert_eq!(facetcut_engine::cuts_at(&mut both, &model, &[0.5]), [x.at_most(0)]);
    assert_eq!(facetcut_engine::offers_at(&mut both, &model, &[0.5]), [x.at_most(0), x.at_most(1)]);
}

#[test]
fn a_root_profile_follows_the_bound_and_credits_the_families() {
    let mut model = Model::new();
    let x: Vec<_> = (0..8).map(|v| model.binary(format!("x{v}"))).collect();
    let (triangle, pentagon) = x.split_at(3);
    for cycle in [triangle, pentagon] {
        (0..cycle.len()).for_each(|v| model.add((cycle[v] + cycle[(v + 1) % cycle.len()]).at_most(1)));
    }
    model.maximize(sum(triangle) + 3.0 * sum(pentagon));
    let solver = || {
        Solver::new(model.clone())
            .separator(separator("triangle", |_, cuts| _ = cuts.offer(sum(triangle).at_most(1))))
            .separator(separator("pentagon", |_, cuts| _ = cuts.offer_a_priori(sum(pentagon).at_most(2))))
    };

    let profile = solver().cuts_per_round(1).root().unwrap();
    assert_eq!((profile.status, profile.lp_bound, profile.bound), (Status::Optimal, Some(9.0), Some(7.0)));
    assert_eq!(
        profile.rounds.iter().map(|round| (round.bound, round.cuts)).collect::<Vec<_>>(),
        [(9.0, 0), (8.5, 1), (7.0, 1)]
    );
    assert!((profile.plugins[0].share - 0.25).abs() < 1e-9 && (profile.plugins[1].share - 0.75).abs() < 1e-9);
    assert_eq!(model.describe(&profile.cuts[0].constraint), "x0 + x1 + x2 <= 1");
    assert_eq!(solver().root_rounds(0).root().unwrap().bound, Some(9.0));
}
