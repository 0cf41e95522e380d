//! What the engine does by itself on a hard model: it finds symmetries and first solutions, and starts a tree again.

use facetcut_engine::{Model, Report, Solver, Status, Var, sum};
use rand::RngExt;

use crate::random::{assert_solves, rng};

fn calls(report: &Report, name: &str) -> u64 {
    report.plugins.iter().find(|part| part.name == name).map_or(0, |part| part.calls)
}

/// Jobs on machines that are alike, with the latest end as the last variable. Each job comes `copies` times.
fn makespan(seed: u64, jobs: usize, machines: usize, copies: i32) -> Model {
    let (mut rng, mut model) = (rng(seed), Model::new());
    let mut counts = |_| (0..machines).map(|_| model.integer("x", 0.0, copies.into())).collect::<Vec<_>>();
    let x: Vec<Vec<Var>> = (0..jobs).map(&mut counts).collect();
    let end = model.continuous("end", 0.0, 1e4);
    let lengths: Vec<f64> = (0..jobs).map(|_| 0.5 * f64::from(rng.random_range(20..200))).collect();
    x.iter().for_each(|job| model.add(sum(job).equals(copies)));
    for machine in 0..machines {
        model.add(sum(x.iter().zip(&lengths).map(|(job, &length)| (job[machine], length))).at_most(end));
    }
    model.minimize(end);
    model
}

#[test]
fn detected_symmetry_keeps_the_optimum() {
    for seed in 0..40 {
        let model = if seed % 2 == 0 { makespan(seed, 4, 3, 1) } else { makespan(seed, 2, 3, 3) };
        assert_solves(Solver::new(model.clone()).without_general_heuristics(), &model, seed);
    }
}

#[test]
fn detected_symmetry_saves_nodes() {
    let mut nodes = [0, 0];
    for seed in 0..6 {
        let solver =
            |symmetry| Solver::new(makespan(seed, 10, 4, 1)).without_general_heuristics().set("symmetry", symmetry);
        let [with, without] = ["on", "off"].map(|symmetry| solver(symmetry).unwrap().solve().unwrap());
        assert!((with.objective.unwrap() - without.objective.unwrap()).abs() < 1e-6, "seed {seed}");
        nodes = [nodes[0] + with.nodes, nodes[1] + without.nodes];
    }
    assert!(2 * nodes[0] < nodes[1], "{nodes:?}");
}

#[test]
fn local_search_colours_a_planted_graph_before_the_first_lp() {
    let (mut rng, mut model) = (rng(0), Model::new());
    let x: Vec<Vec<_>> = (0..40).map(|_| (0..4).map(|_| model.binary("x")).collect()).collect();
    x.iter().for_each(|colors| model.add(sum(colors).equals(1)));
    for (u, v) in (0..40).flat_map(|u| (0..u).map(move |v| (u, v))).filter(|(u, v)| u % 4 != v % 4) {
        if rng.random_bool(0.15) {
            (0..4).for_each(|color| model.add((x[u][color] + x[v][color]).at_most(1)));
        }
    }
    let report = Solver::new(model).solve().unwrap();
    let finder = report.plugins.iter().find(|part| part.name == "local-search").unwrap();
    assert_eq!((report.status, finder.added), (Status::Optimal, 1));
}

/// Equations that the LP satisfies until almost all is fixed, with the least total excess found by enumeration.
#[test]
fn a_restarted_tree_keeps_the_optimum_and_the_first_roots_bound() {
    const ITEMS: usize = 26;
    let (mut rng, mut model) = (rng(1), Model::new());
    let x: Vec<_> = (0..ITEMS).map(|_| model.binary("x")).collect();
    let weights: Vec<[i32; 4]> = x.iter().map(|_| std::array::from_fn(|_| rng.random_range(1..100))).collect();
    let targets: [i32; 4] = std::array::from_fn(|row| weights.iter().map(|item| item[row]).sum::<i32>() / 2);
    let excesses: Vec<_> = targets.iter().map(|_| model.continuous("excess", 0.0, f64::INFINITY)).collect();
    // Only the tree finds an incumbent that rules these out.
    let dear: Vec<_> = (0..8).map(|_| model.binary("dear")).collect();
    for (row, &excess) in excesses.iter().enumerate() {
        let load = sum(x.iter().zip(&weights).map(|(&var, item)| (var, f64::from(item[row]))));
        model.add((load + excess + 7.0 * dear[row] - 5.0 * dear[row + 4]).equals(targets[row]));
    }
    model.minimize(sum(&excesses) + 20.0 * sum(&dear));

    fn least_excess(weights: &[[i32; 4]], room: [i32; 4]) -> i32 {
        let Some((item, rest)) = weights.split_first() else { return room.iter().sum() };
        let left: [i32; 4] = std::array::from_fn(|row| room[row] - item[row]);
        let with = if left.iter().all(|&left| left >= 0) { least_excess(rest, left) } else { i32::MAX };
        with.min(least_excess(rest, room))
    }
    let optimum = Some(f64::from(least_excess(&weights, targets)));
    assert!(optimum < Some(20.0));
    for threads in [1, 2] {
        let report = Solver::new(model.clone()).without_general_heuristics().threads(threads).solve().unwrap();
        assert_eq!((report.status, report.objective, report.bound), (Status::Optimal, optimum, optimum));
        assert!(report.root_bound.unwrap().abs() < 1e-6);
        assert!(threads > 1 || calls(&report, "presolve") > 1, "no restart in {} nodes", report.nodes);
    }
}
