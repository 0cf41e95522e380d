//! Orbital branching keeps an optimum, and saves nodes.

use facetcut_engine::{Model, Solver, Symmetry, sum};
use facetcut_graph::{Graph, PermutationGroup, automorphisms};
use rand::RngExt;

use crate::random::{assert_solves, bare, rng};

/// A vertex cover of a circulant graph, with weights that leave part of its symmetry.
fn circulant_cover(seed: u64) -> (Model, Symmetry) {
    let mut rng = rng(seed);
    let (n, period) = (rng.random_range(8..=13), rng.random_range(1..=3));
    let steps: Vec<usize> = (1..=n / 2).filter(|_| rng.random_bool(0.5)).collect();
    let graph = Graph::new(n, (0..n).flat_map(|v| steps.iter().map(move |step| (v, (v + step) % n))));
    let weights: Vec<usize> = (0..n).map(|v| 3 + v % period).collect();

    let mut model = Model::new();
    let x: Vec<_> = (0..n).map(|v| model.binary(format!("x{v}"))).collect();
    graph.edges().iter().for_each(|&(u, v)| model.add((x[u] + x[v]).at_least(1)));
    model.minimize(sum((0..n).map(|v| (x[v], weights[v] as f64))));
    (model, Symmetry::new(x, automorphisms(&graph, Some(&weights), None)))
}

#[test]
fn symmetric_covers_agree_with_enumeration() {
    for seed in 0..150 {
        let (model, symmetry) = circulant_cover(seed);
        assert_solves(bare(&model).symmetry(symmetry.clone()).reliability((seed % 2) as u32), &model, seed);
        assert_solves(Solver::new(model.clone()).symmetry(symmetry), &model, seed);
    }
}

#[test]
fn interchangeable_holes_collapse_the_pigeonhole_tree() {
    let (pigeons, holes) = (7, 6);
    let mut model = Model::new();
    let x: Vec<_> = (0..pigeons * holes).map(|k| model.binary(format!("x{k}"))).collect();
    x.chunks(holes).for_each(|row| model.add_gub(row.iter().copied()));
    for a in 0..x.len() {
        (a + holes..x.len()).step_by(holes).for_each(|b| model.add((x[a] + x[b]).at_most(1)));
    }
    let swap = |hole: usize| {
        let image = move |k: usize| k + usize::from(k % holes == hole) - usize::from(k % holes == hole + 1);
        (0..pigeons * holes).map(image).collect()
    };
    let symmetry = Symmetry::new(x, PermutationGroup::new(pigeons * holes, (0..holes - 1).map(swap)));
    // Conflicts shrink the plain tree by themselves.
    let forgetful = || bare(&model).set("conflicts", "off").unwrap();
    let (plain, orbital) = (forgetful().solve().unwrap(), forgetful().symmetry(symmetry).solve().unwrap());
    assert_eq!(plain.status, orbital.status);
    assert!(5 * orbital.nodes < plain.nodes, "{} against {}", orbital.nodes, plain.nodes);
}

#[test]
fn a_group_that_ignores_the_weights_is_refused() {
    let mut model = Model::new();
    let (x, y) = (model.binary("x"), model.binary("y"));
    model.maximize(x + 2.0 * y);
    let swap = Symmetry::new(vec![x, y], PermutationGroup::new(2, [vec![1, 0]]));
    let error = Solver::new(model).symmetry(swap).solve().unwrap_err();
    assert_eq!(error.to_string(), "the symmetry maps x to y, whose bounds, type or cost differ");
}
