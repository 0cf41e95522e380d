//! Validity of every family, and the counterexamples to the inequalities as they were printed.

use std::collections::BTreeSet;
use std::sync::Arc;

use facetcut_engine::{Constraint, Model, cuts_at, sum};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::model::build;
use crate::pair::Pair;
use crate::testing::{for_each_bijection, plain_pair, random_pair};

/// A model with all its solutions that keep every common edge. The others matter to no inequality here.
struct Polytope {
    model: Model,
    variables: Variables,
    solutions: Vec<Vec<f64>>,
}

impl Polytope {
    fn new(pair: Pair, program: Program) -> Self {
        let (n, pair) = (pair.size(), Arc::new(pair));
        let names = [(); 2].map(|()| (0..n).map(|v| v.to_string()).collect());
        let (model, variables) = build(&pair, program, &names, &facetcut_engine::Budget::unlimited()).unwrap();
        let subsets = if program == Program::Monotone { 0 } else { (1 << n) - 1 }..1usize << n;
        let mut mappings = BTreeSet::new();
        for_each_bijection(&pair, &mut |images| {
            let restricted = |subset: usize| (0..n).filter(|i| subset >> i & 1 == 1).map(|i| (i, images[i])).collect();
            mappings.extend(subsets.clone().map::<Vec<_>, _>(restricted));
        });
        let mut polytope = Self { model, variables, solutions: Vec::new() };
        polytope.solutions = mappings.iter().map(|mapping| polytope.solution(mapping)).collect();
        polytope
    }

    fn monotone(g: &[(usize, usize)], h: &[(usize, usize)]) -> Self {
        Self::new(plain_pair(g, h), Program::Monotone)
    }

    fn solution(&self, mapping: &[(usize, usize)]) -> Vec<f64> {
        let (variables, mut values) = (&self.variables, vec![0.0; self.model.num_vars()]);
        for &(i, k) in mapping {
            let edges = mapping.iter().filter_map(|&(j, l)| {
                let (e, w) = (variables.g().edge_between(i, j)?, variables.h().edge_between(k, l)?);
                variables.edge_variable(e, w).filter(|_| variables.pair.g.kinds[e] == variables.pair.h.kinds[w])
            });
            edges.chain(variables.y(i, k)).for_each(|var| values[var.index()] = 1.0);
        }
        values
    }

    fn y(&self, i: usize, k: usize) -> Var {
        self.variables.y(i, k).unwrap()
    }

    fn c(&self, (i, j): (usize, usize), (k, l): (usize, usize)) -> Var {
        let (e, w) = (self.variables.g().edge_between(i, j), self.variables.h().edge_between(k, l));
        self.variables.c(e.unwrap(), w.unwrap()).unwrap()
    }

    fn all_edge_pairs(&self) -> Vec<Var> {
        self.model.objective_terms().iter().map(|&(var, _)| var).collect()
    }

    fn point(&self, nonzeros: impl IntoIterator<Item = (Var, f64)>) -> Vec<f64> {
        let mut values = vec![0.0; self.model.num_vars()];
        nonzeros.into_iter().for_each(|(var, value)| values[var.index()] = value);
        values
    }

    /// The family's cuts at a point, each of which must hold at every solution.
    fn valid_cuts(&self, name: &str, values: &[f64]) -> Vec<Constraint> {
        let family = FAMILIES.iter().find(|family| family.name == name).unwrap();
        let cuts = cuts_at(&mut family.separator(self.variables.clone(), Members::All), &self.model, values);
        for cut in &cuts {
            let holds = self.solutions.iter().all(|solution| cut.violation(solution) <= 0.0);
            assert!(holds, "{name} gave {} on {:?}", self.model.describe(cut), self.variables.pair);
        }
        cuts
    }

    fn gives(&self, name: &str, values: &[f64], expected: &Constraint) -> bool {
        self.valid_cuts(name, values).iter().any(|cut| self.model.describe(cut) == self.model.describe(expected))
    }
}

#[test]
fn every_family_finds_cuts_and_none_cuts_off_a_mapping_even_a_partial_one() {
    for program in [Program::Monotone, Program::EdgePair, Program::Marenco] {
        let families: Vec<_> = FAMILIES.iter().filter(|f| !f.needs_edge_pairs || program != Program::Marenco).collect();
        let mut found = vec![0; families.len()];
        for seed in 0..90 {
            let size = if program == Program::Monotone || seed % 3 > 0 { 5 } else { 6 };
            let (polytope, mut rng) = (Polytope::new(random_pair(seed, size), program), Pcg64::seed_from_u64(seed));
            assert!(polytope.solutions.iter().all(|solution| polytope.model.check(solution).is_ok()), "seed {seed}");
            // Points outside the relaxation, of varied supports, draw out far more members than LP solutions would.
            for (density, edge_exponent) in [(0.1, 0.5), (0.3, 0.5), (0.8, 0.5), (1.0, 0.05)] {
                let mut draw = |_| if rng.random_bool(density) { rng.random::<f64>().powi(2) } else { 0.0 };
                let mut values: Vec<_> = polytope.model.vars().map(&mut draw).collect();
                polytope
                    .all_edge_pairs()
                    .iter()
                    .for_each(|var| values[var.index()] = values[var.index()].powf(edge_exponent));
                for (family, found) in families.iter().zip(&mut found) {
                    *found += polytope.valid_cuts(family.name, &values).len();
                }
            }
        }
        assert!(found.iter().all(|&count| count > 10), "{program:?}: {found:?}");
    }
}

#[test]
fn stars_are_separated_exactly_over_all_subsets() {
    let (g, h) = ([(0, 1), (0, 2), (0, 3)], [(0, 1), (0, 2), (0, 3), (0, 4)]);
    let polytope = &Polytope::new(plain_pair(&g, &h), Program::EdgePair);
    let members = |subset: usize| (1..=4).filter(move |v| subset >> (v - 1) & 1 == 1);
    for seed in 0..200 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let values: Vec<f64> = polytope.model.vars().map(|_| rng.random::<f64>().powi(2)).collect();
        let blocks = (1..8).flat_map(|rows| (1..16).map(move |columns| (rows, columns)));
        let violations = blocks.map(|(rows, columns)| {
            let left = sum(members(rows).flat_map(|j| members(columns).map(move |l| polytope.c((0, j), (0, l)))));
            let right =
                sum(members(columns).map(|l| polytope.y(0, l))) + members(rows).count() as f64 * polytope.y(0, 0);
            left.at_most(right).violation(&values)
        });
        let largest = violations.fold(0.0, f64::max);
        let cuts = polytope.valid_cuts("star", &values);
        assert!(
            largest <= MIN_VIOLATION || cuts.iter().any(|cut| cut.violation(&values) > largest - 1e-9),
            "seed {seed}"
        );
    }
}

#[test]
fn the_star_that_an_ascending_sort_misses_is_found() {
    let graph = [(0, 1), (0, 2), (0, 3), (3, 4)];
    let p = &Polytope::monotone(&graph, &graph);
    let block: Vec<_> = [1, 2].into_iter().flat_map(|j| (1..=3).map(move |l| p.c((0, j), (0, l)))).collect();
    let values =
        p.point(block.iter().map(|&var| (var, 1.0 / 6.0)).chain([(p.y(0, 0), 1.0 / 3.0), (p.y(0, 4), 2.0 / 3.0)]));
    assert!(p.gives("star", &values, &sum(&block).at_most(2.0 * p.y(0, 0) + p.y(0, 1) + p.y(0, 2) + p.y(0, 3))));
}

#[test]
fn the_printed_edge_star_fails_where_neighborhoods_overlap() {
    let ([a, i, j, b], [k, l, p, q]) = ([0, 1, 2, 3], [0, 1, 2, 3]);
    let polytope = Polytope::monotone(&[(a, i), (i, j), (j, b)], &[(k, l), (k, p), (k, q), (l, p), (l, q), (p, q)]);
    let skipped = [(a, i), (i, j), (j, b)].map(|e| polytope.c(e, (p, q)));
    let left: Vec<_> = polytope.all_edge_pairs().into_iter().filter(|var| !skipped.contains(var)).collect();
    let ends_on =
        |images: [usize; 2]| sum(images.into_iter().flat_map(|image| [i, j].map(|end| polytope.y(end, image))));
    let right = ends_on([k, l]) + polytope.c((i, j), (k, l)) + ends_on([p, q]);

    let printed = sum(&left).at_most(right.clone());
    assert_eq!(printed.violation(&polytope.solution(&[(a, q), (i, k), (j, p), (b, l)])), 1.0);
    let values = polytope.point(left.iter().map(|&var| (var, 0.1)));
    assert!(polytope.gives("edge-star", &values, &sum(&left).at_most(right + ends_on([p, q]))));
}

#[test]
fn the_printed_edge_star_fails_where_the_source_star_is_the_larger() {
    let ([a, i, j], [k, l, p]) = ([0, 1, 2], [0, 1, 2]);
    let polytope = Polytope::monotone(&[(a, i), (i, j)], &[(k, l), (l, p)]);
    let left = polytope.c((a, i), (k, l));
    assert_eq!(left.at_most(0).violation(&polytope.solution(&[(i, k), (a, l), (j, p)])), 1.0);
    let corrected = left.at_most(polytope.y(i, k) + polytope.y(i, l));
    assert!(polytope.gives("edge-star", &polytope.point([(left, 0.5)]), &corrected));
}

#[test]
fn the_printed_lifted_edge_fails_for_a_partial_mapping() {
    let ([i, j], [a, b, c]) = ([0, 1], [0, 1, 2]);
    let p = Polytope::monotone(&[(i, j)], &[(a, b), (b, c)]);
    let kept = sum(p.all_edge_pairs());
    let printed = kept.clone().at_most(p.y(j, b) + p.y(j, a) + p.y(2, a) - p.y(i, c));
    assert_eq!(printed.violation(&p.solution(&[(i, c), (j, b)])), 1.0);
    let values = p.point([(p.c((i, j), (a, b)), 0.5)]);
    assert!(p.gives("lifted-edge", &values, &kept.at_most(p.y(j, b) + p.y(i, b))));
}

#[test]
fn no_cycle_is_charged_that_the_target_holds_with_a_chord_or_in_a_better_packing() {
    let ring = vec![(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)];
    let sun = vec![(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (1, 4), (2, 4), (0, 5), (2, 5)];
    for (g, h) in [(ring.clone(), [ring, vec![(0, 2)]].concat()), (sun.clone(), sun)] {
        let polytope = Polytope::new(plain_pair(&g, &h), Program::EdgePair);
        let identity: Vec<_> = polytope.variables.g().vertices().map(|v| (v, v)).collect();
        assert!(polytope.valid_cuts("cycle-packing", &polytope.solution(&identity)).is_empty());
    }
}

const DIAMOND: [(usize, usize); 5] = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)];
const HOUSE: [(usize, usize); 6] = [(0, 1), (1, 2), (2, 3), (0, 3), (2, 4), (3, 4)];

#[test]
fn the_house_has_every_cycle_of_the_diamond_but_not_the_diamond() {
    let p = Polytope::monotone(&DIAMOND, &HOUSE);
    let values = p.point(p.all_edge_pairs().into_iter().map(|var| (var, 0.15)));
    assert!(p.gives("forbidden-subgraph", &values, &sum(p.all_edge_pairs()).at_most(4)));
    assert_eq!(p.valid_cuts("cycle-packing", &values), []);
}

#[test]
fn a_triangle_keeps_no_more_of_a_path_than_it_has_corners_inside() {
    let p = Polytope::monotone(&DIAMOND, &HOUSE);
    let onto_path = [(0, 1), (0, 2), (1, 2)].map(|e| [(0, 3), (0, 1), (1, 2)].map(|w| p.c(e, w))).concat();
    let inside = [0, 1, 2].map(|i| [0, 1].map(|k| p.y(i, k))).concat();
    let values =
        p.point(onto_path.iter().chain(&inside).map(|&var| (var, 0.2)).chain([(p.y(0, 2), 0.6), (p.y(1, 3), 0.6)]));
    assert!(p.gives("triangle-core", &values, &sum(&onto_path).at_most(sum(&inside))));
}
