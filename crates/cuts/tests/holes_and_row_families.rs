//! `odd-hole` and `row-family` against enumeration.

use facetcut_cuts::{odd_hole, row_family, row_family_theorem};
use facetcut_engine::{Constraint, Literal, Model, Separator, Solver, cuts_at, sum};
use facetcut_graph::{Graph, generate};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn binaries(count: usize) -> (Model, Vec<Literal>) {
    let mut model = Model::new();
    let literals = (0..count).map(|j| Literal::new(model.binary(format!("x{j}")))).collect();
    (model, literals)
}

fn packing(graph: &Graph) -> Model {
    let (mut model, x) = binaries(graph.num_vertices());
    graph.edges().iter().for_each(|&(u, v)| model.add(sum([x[u], x[v]]).at_most(1)));
    model
}

fn assert_valid(model: &Model, cuts: &[Constraint], seed: u64) {
    let n = model.num_vars();
    let points = (0..1 << n).map(|bits| (0..n).map(|j| f64::from(bits >> j & 1)).collect::<Vec<_>>());
    for solution in points.filter(|point| model.rows().iter().all(|row| row.violation(point) <= 0.0)) {
        let wrong = cuts.iter().find(|cut| cut.violation(&solution) > 1e-9);
        assert_eq!(wrong.map(|cut| model.describe(cut)), None, "seed {seed} loses {solution:?}");
    }
}

#[test]
fn the_hub_of_a_wheel_is_lifted_with_the_whole_right_side() {
    let rim = (0..7).flat_map(|v| [(v, (v + 1) % 7), (v, 7)]);
    let model = packing(&Graph::new(8, rim));
    let cuts = cuts_at(&mut odd_hole(), &model, &[0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.0]);
    assert_eq!(model.describe(&cuts[0]), "x0 + x1 + x2 + x3 + x4 + x5 + x6 + 3 x7 <= 3");
}

/// Whether the path extends to an odd cycle whose inequality is violated.
fn closes_violated(graph: &Graph, values: &[f64], path: &mut Vec<usize>) -> bool {
    let (first, last) = (path[0], path[path.len() - 1]);
    let excess = path.iter().map(|&v| values[v]).sum::<f64>() - (path.len() / 2) as f64;
    path.len() % 2 == 1 && graph.has_edge(first, last) && excess > 1e-3
        || graph.neighbors(last).iter().any(|&next| {
            next > first && !path.contains(&next) && {
                path.push(next);
                let closes = closes_violated(graph, values, path);
                path.pop();
                closes
            }
        })
}

#[test]
fn odd_hole_finds_a_cut_exactly_if_some_odd_cycle_is_violated() {
    let mut violated = 0;
    for seed in 0..600 {
        let (graph, mut rng) = (generate::random_edges(10, 13, seed).unwrap(), Pcg64Mcg::seed_from_u64(seed));
        let values: Vec<_> = graph.vertices().map(|_| f64::from(rng.random_range(2..=5)) / 10.0).collect();
        let expected = graph.vertices().any(|v| closes_violated(&graph, &values, &mut vec![v]));
        assert_eq!(!cuts_at(&mut odd_hole(), &packing(&graph), &values).is_empty(), expected, "seed {seed}");
        violated += usize::from(expected);
    }
    assert!((100..500).contains(&violated), "{violated} points were violated");
}

#[test]
fn lifted_holes_on_complemented_literals_cut_off_no_solution() {
    let mut lifted = 0;
    for seed in 0..400 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let (mut model, mut x) = binaries(11);
        let length = [5, 7][seed as usize % 2];
        let mut values: Vec<_> = (0..11).map(|v| if v < length { 0.5 } else { 0.0 }).collect();
        for v in (0..11).filter(|_| rng.random_bool(0.3)) {
            (x[v], values[v]) = (!x[v], 1.0 - values[v]);
        }
        (0..length).for_each(|v| model.add(sum([x[v], x[(v + 1) % length]]).at_most(1)));
        for (u, v) in (length..11).flat_map(|u| (0..u).map(move |v| (u, v))).filter(|_| rng.random_bool(0.65)) {
            model.add(sum([x[u], x[v]]).at_most(1));
        }
        let cuts = cuts_at(&mut odd_hole(), &model, &values);
        assert_valid(&model, &cuts, seed);
        lifted += usize::from(cuts[0].terms().len() > length + 1);
    }
    assert!(lifted > 100, "only {lifted} holes got two more literals");
}

fn root_cuts(model: &Model, family: impl Separator) -> Vec<Constraint> {
    let profile = Solver::new(model.clone()).separator(family).root_rounds(3).root().unwrap();
    profile.cuts.into_iter().map(|cut| cut.constraint).collect()
}

#[test]
fn row_families_cut_off_fractional_points_and_no_cover() {
    let mut counts = [0; 2];
    for seed in 0..400 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let (mut model, x) = binaries(9);
        let x: Vec<_> = x.into_iter().map(|literal| if rng.random_bool(0.2) { !literal } else { literal }).collect();
        for _ in 0..16 {
            let members = rand::seq::index::sample(&mut rng, 9, 2 + seed as usize % 3);
            model.add(sum(members.iter().map(|j| x[j])).at_least(1));
        }
        model.minimize(sum(x));
        let found = [root_cuts(&model, row_family()), root_cuts(&model, row_family_theorem())];
        found.iter().zip(&mut counts).for_each(|(cuts, count)| *count += cuts.len());
        assert_valid(&model, &found.concat(), seed);
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?} cuts");
}
