//! Every general family cuts off no solution, and does cut off fractional points.

use facetcut_cuts::FAMILIES;
use facetcut_engine::{Constraint, Model, Solver, Status, Var, cuts_at, separator, sum};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Packing, covering, knapsack and general rows over a few integers; odd seeds add flows with switches.
fn random_model(seed: u64) -> Model {
    let (mut rng, mut model) = (Pcg64Mcg::seed_from_u64(seed), Model::new());
    let mut vars: Vec<Var> = (0..7).map(|j| model.binary(format!("x{j}"))).collect();
    if seed.is_multiple_of(3) {
        vars.push(model.integer("z", -1.0, 2.0));
    }
    for j in 0..2 * (seed as usize % 2) {
        let flow = model.continuous(format!("f{j}"), 0.0, 9.5);
        model.add(flow.at_most(f64::from(rng.random_range(2..9)) * vars[j] + 0.5 * j as f64));
        vars.push(flow);
    }
    let kind = rng.random_range(0..4);
    for _ in 0..if kind < 2 { 9 } else { 3 } {
        let members: Vec<_> =
            vars.iter().copied().filter(|_| rng.random_bool(if kind < 2 { 0.33 } else { 0.8 })).collect();
        let (least, unit) = (if kind == 2 { 1 } else { -9 }, [1.0, 1.0, 0.1][rng.random_range(0..3)]);
        let weighted = sum(members.iter().map(|&var| (var, unit * f64::from(rng.random_range(least..=12)))));
        let center = unit * f64::from(rng.random_range(5..25));
        model.add(match kind {
            0 => sum(&members).at_most(1),
            1 if members.len() > 1 => sum(&members).at_least(1),
            _ if rng.random_bool(0.2) => weighted.between(center - 6.0 * unit, center),
            _ => weighted.at_most(center),
        });
    }
    let sign = if kind == 1 { -1.0 } else { 1.0 };
    model.maximize(sum(vars.iter().map(|&var| (var, sign * f64::from(rng.random_range(4..10))))));
    model
}

/// For each choice of the integers, every vertex of the polygon of the at most two continuous variables.
fn extreme_solutions(model: &Model) -> Vec<Vec<f64>> {
    let points = model.vars().fold(vec![Vec::new()], |points, var| {
        let (lower, upper) = if model.is_integer(var) { model.bounds(var) } else { (0.0, 0.0) };
        let extend =
            |point: Vec<f64>| (lower as i32..=upper as i32).map(move |value| [&point[..], &[value.into()]].concat());
        points.into_iter().flat_map(extend).collect::<Vec<Vec<f64>>>()
    });
    let flows: Vec<_> = model.vars().filter(|&var| !model.is_integer(var)).collect();
    let mut rows = model.rows().to_vec();
    rows.extend(flows.iter().map(|&var| Constraint::new(vec![(var, 1.0)], model.bounds(var).0, model.bounds(var).1)));
    let corners = |point: Vec<f64>| {
        let [f, g] = flows[..] else { return vec![point] };
        let weight =
            |row: &Constraint, var: Var| row.terms().iter().find(|term| term.0 == var).map_or(0.0, |term| term.1);
        let line = |row: &Constraint, side: f64| (weight(row, f), weight(row, g), side - row.activity(&point));
        let lines: Vec<_> =
            rows.iter().flat_map(|row| row.sides().map(move |(sign, rhs)| line(row, sign * rhs))).collect();
        let crossings = lines.iter().flat_map(|&(a, b, r)| {
            lines
                .iter()
                .filter(move |(c, d, _)| a * d > b * c)
                .map(move |(c, d, s)| [r * d - b * s, a * s - r * c].map(|n| n / (a * d - b * c)))
        });
        crossings.map(|corner| [&point[..f.index()], &corner].concat()).collect()
    };
    let is_solution = |point: &Vec<f64>| rows.iter().all(|row| row.violation(point) < 1e-11);
    points.into_iter().flat_map(corners).filter(is_solution).collect()
}

#[test]
fn no_family_cuts_off_a_solution() {
    let mut counts = vec![0; FAMILIES.len()];
    for seed in 0..1200 {
        let model = random_model(seed);
        let solutions = extreme_solutions(&model);
        for (family, count) in FAMILIES.iter().zip(&mut counts) {
            let mut inner = family.separator();
            let checked = separator("checked", |point, cuts| {
                inner.separate(point, cuts);
                *count += cuts.kept().len();
                for cut in cuts.kept() {
                    let lost = solutions.iter().find(|solution| cut.violation(solution) > 1e-8);
                    assert_eq!(lost, None, "{}, seed {seed}: {}", family.name(), model.describe(cut));
                }
            });
            Solver::new(model.clone()).separator(checked).root_rounds(6).root().unwrap();
        }
    }
    for (family, count) in FAMILIES.iter().zip(counts) {
        assert!(count >= 20, "{} found only {count} cuts", family.name());
    }
}

#[test]
fn all_families_together_keep_the_optimum() {
    for seed in 0..1200 {
        let model = random_model(seed);
        let best = extreme_solutions(&model).iter().map(|solution| model.objective_value(solution)).reduce(f64::max);
        let solver = Solver::new(model).without_general_heuristics();
        let report =
            FAMILIES.iter().fold(solver, |solver, family| solver.separator(family.separator())).solve().unwrap();
        assert_eq!(report.status, if best.is_some() { Status::Optimal } else { Status::Infeasible }, "seed {seed}");
        assert!((report.objective.unwrap_or(0.0) - best.unwrap_or(0.0)).abs() < 1e-6, "seed {seed}");
    }
}

fn cycle_packing(length: usize) -> Model {
    let mut model = Model::new();
    let x: Vec<_> = (0..length).map(|v| model.binary(format!("x{v}"))).collect();
    (0..length).for_each(|v| model.add((x[v] + x[(v + 1) % length]).at_most(1)));
    model
}

fn described(model: &Model, cuts: Vec<Constraint>) -> Vec<String> {
    cuts.iter().map(|cut| model.describe(cut)).collect()
}

#[test]
fn clique_finds_a_triangle_and_zero_half_a_pentagon() {
    let (triangle, pentagon) = (cycle_packing(3), cycle_packing(5));
    assert_eq!(
        described(&triangle, cuts_at(&mut facetcut_cuts::clique(), &triangle, &[0.5; 3])),
        ["x0 + x1 + x2 <= 1"]
    );
    let cuts = cuts_at(&mut facetcut_cuts::zero_half(), &pentagon, &[0.5; 5]);
    assert_eq!(described(&pentagon, cuts), ["x0 + x1 + x2 + x3 + x4 <= 2"]);
}

#[test]
fn cover_lifts_the_heavy_item() {
    let mut model = Model::new();
    let x: Vec<_> = (0..4).map(|j| model.binary(format!("x{j}"))).collect();
    model.add(sum(x.into_iter().zip([4.0, 4.0, 4.0, 9.0])).at_most(10));
    let cuts = cuts_at(&mut facetcut_cuts::cover(), &model, &[1.0, 1.0, 0.5, 0.0]);
    assert_eq!(described(&model, cuts)[0], "x0 + x1 + x2 + 2 x3 <= 2");
}

#[test]
fn mir_and_gomory_close_a_fixed_charge() {
    let mut model = Model::new();
    let (open, flow, bought) =
        (model.binary("open"), model.continuous("flow", 0.0, 10.0), model.continuous("bought", 0.0, 10.0));
    model.add(flow.at_most(10.0 * open));
    model.add((flow + bought).equals(4));
    model.minimize(6.0 * open + 2.0 * bought);
    for family in FAMILIES.iter().filter(|family| ["mir", "gomory"].contains(&family.name())) {
        let profile = Solver::new(model.clone()).separator(family.separator()).root().unwrap();
        assert!((profile.lp_bound.unwrap() - 2.4).abs() < 1e-9);
        assert!((profile.bound.unwrap() - 6.0).abs() < 1e-6, "{}: {:?}", family.name(), profile.bound);
    }
}

#[test]
fn implied_bound_mixes_the_bounds_of_two_binaries() {
    let mut model = Model::new();
    let (low, high, level) = (model.binary("low"), model.binary("high"), model.continuous("level", 0.0, 10.0));
    model.add((level + 100.0 * low).at_most(102));
    model.add((level + 100.0 * high).at_most(107));
    let cuts = cuts_at(&mut facetcut_cuts::implied_bound(), &model, &[0.5, 0.8, 6.0]);
    assert_eq!(described(&model, cuts), ["5 low + 3 high + level <= 10"]);
}

/// The demand is a thousandth of the big M, and the flow passes on, so the cut must leave the arc out of the node aside.
#[test]
fn mir_opens_each_arc_of_an_uncapacitated_path() {
    let mut model = Model::new();
    let open: Vec<_> = (0..4).map(|arc| model.binary(format!("open{arc}"))).collect();
    let flows: Vec<_> = (0..4).map(|arc| model.continuous(format!("flow{arc}"), 0.0, 2000.0)).collect();
    (0..4).for_each(|arc| model.add(flows[arc].at_most(2000.0 * open[arc])));
    (0..3).for_each(|node| model.add((flows[node] - flows[node + 1]).equals(2)));
    model.minimize(sum(&open));
    let profile = Solver::new(model).separator(facetcut_cuts::mir()).root().unwrap();
    assert!(profile.lp_bound.unwrap() < 0.01 && (profile.bound.unwrap() - 3.0).abs() < 1e-6, "{:?}", profile.bound);
}
