//! The subtour and blossom families against enumeration, and the flow algorithm against the simplex.

use facetcut_cuts::{EdgeVariables, blossom, subtour, subtour_check, subtour_flow};
use facetcut_engine::{Constraint, Model, Solver, Var, cuts_at, lazy_rows_at, sum};
use facetcut_graph::{Graph, MinCostFlow, flow_components};
use facetcut_lp::{Column, Limits, Lp, Rows, Status};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

type Edge = (usize, usize, Var);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Tour,
    DirectedTour,
    Tree { max_degree: usize },
}

const KINDS: [Kind; 4] = [Kind::Tour, Kind::DirectedTour, Kind::Tree { max_degree: 2 }, Kind::Tree { max_degree: 3 }];

/// The degree rows on a complete graph.
fn complete(kind: Kind, n: usize) -> (Model, EdgeVariables) {
    let mut model = Model::new();
    let pairs = (0..n).flat_map(|u| (0..n).map(move |v| (u, v)));
    let pairs = pairs.filter(|&(u, v)| u < v || u > v && kind == Kind::DirectedTour);
    let x: Vec<_> = pairs.map(|(u, v)| (u, v, model.binary(format!("x{u}{v}")))).collect();
    for v in 0..n {
        let leaving = sum(x.iter().filter(|edge| edge.0 == v).map(|edge| edge.2));
        let entering = sum(x.iter().filter(|edge| edge.1 == v).map(|edge| edge.2));
        match kind {
            Kind::Tour => model.add((leaving + entering).equals(2)),
            Kind::DirectedTour => [leaving, entering].into_iter().for_each(|side| model.add(side.equals(1))),
            Kind::Tree { max_degree } => model.add((leaving + entering).at_most(max_degree as f64)),
        }
    }
    let Kind::Tree { max_degree } = kind else { return (model, EdgeVariables::tour(n, x)) };
    model.add(sum(x.iter().map(|edge| edge.2)).equals(n as f64 - 1.0));
    (model, EdgeVariables::forest(n, x, Some(max_degree)))
}

/// The integer points of the rows, each with whether it is connected.
fn integer_points(model: &Model, edges: &[Edge], n: usize) -> Vec<(Vec<f64>, bool)> {
    let mut points = vec![vec![0.0; edges.len()]];
    for edge in 0..edges.len() {
        for position in 0..points.len() {
            let mut point = points[position].clone();
            point[edge] = 1.0;
            if model.rows().iter().all(|row| row.activity(&point) <= row.upper()) {
                points.push(point);
            }
        }
    }
    points.retain(|point| model.check(point).is_ok());
    let chosen = |point: &[f64]| Graph::new(n, edges.iter().filter(|e| point[e.2.index()] > 0.5).map(|e| (e.0, e.1)));
    points.iter().map(|point| (point.clone(), chosen(point).is_connected())).collect()
}

fn inside(edges: &[Edge], values: &[f64], set: u32) -> f64 {
    edges.iter().filter(|&&(u, v, _)| set >> u & set >> v & 1 == 1).map(|edge| values[edge.2.index()]).sum()
}

/// Whether any handle with any teeth is violated. For each number of teeth the heaviest leaving edges are best.
fn has_violated_blossom(edges: &[Edge], values: &[f64], n: usize, degree: u32) -> bool {
    (1..1u32 << n).any(|handle| {
        let pairs = (0..n).flat_map(|u| (0..u).map(move |v| 1 << u | 1 << v));
        let leaving = pairs.filter(|pair| (pair & handle).count_ones() == 1);
        let mut teeth: Vec<_> = leaving.map(|pair| inside(edges, values, pair)).collect();
        teeth.sort_by(|a, b| b.total_cmp(a));
        (0..=teeth.len()).any(|count| {
            let rhs = (degree * handle.count_ones() + count as u32) / 2;
            inside(edges, values, handle) + teeth[..count].iter().sum::<f64>() > f64::from(rhs) + 1e-3
        })
    })
}

#[test]
fn the_lazy_check_rejects_exactly_the_disconnected_integer_points() {
    for kind in KINDS {
        let (model, variables) = complete(kind, 6);
        for (point, is_connected) in integer_points(&model, variables.edges(), 6) {
            assert_eq!(
                lazy_rows_at(&mut subtour_check(&variables), &model, &point).is_empty(),
                is_connected,
                "{kind:?}"
            );
        }
    }
}

#[test]
fn separation_is_exact_and_cuts_off_no_solution() {
    for kind in KINDS {
        let n = 6;
        let (mut model, variables) = complete(kind, n);
        let (edges, points) = (variables.edges(), integer_points(&model, variables.edges(), n));
        let (degree, largest_set) =
            if let Kind::Tree { max_degree } = kind { (max_degree as u32, (1 << n) - 1) } else { (2, (1 << n) - 2) };
        let mut counts = [0; 3];
        for seed in 0..1500 {
            // A vertex of the degree rows with some subtour inequalities, moved a little towards an integer point.
            let mut rng = Pcg64Mcg::seed_from_u64(seed);
            let within = [0.0, 3.0][seed as usize % 2];
            let cost = |u: usize, v: usize| if u / 3 == v / 3 { within } else { 4.0 * f64::from(u % 3 != v % 3) + 1.5 };
            model.minimize(sum(edges.iter().map(|&(u, v, var)| (var, cost(u, v) + rng.random_range(-2.0..2.0)))));
            let solver = Solver::new(model.clone()).separator(subtour(&variables));
            let vertex = solver.root_rounds(seed as usize % 3).root().unwrap().point.unwrap();
            let (other, share) =
                (&points[rng.random_range(0..points.len())].0, [0.0, 0.1, 0.3][rng.random_range(0..3)]);
            let values: Vec<_> = vertex.iter().zip(other).map(|(a, b)| (1.0 - share) * a + share * b).collect();

            let found = [
                cuts_at(&mut subtour_flow(&variables), &model, &values),
                cuts_at(&mut subtour(&variables), &model, &values),
                cuts_at(&mut blossom(&variables), &model, &values),
            ];
            let is_violated = |set: u32| inside(edges, &values, set) > f64::from(set.count_ones()) - 1.0 + 1e-3;
            assert_eq!(!found[1].is_empty(), (1..=largest_set).any(is_violated), "{kind:?}, seed {seed}");
            // An arc and its reverse may exceed 1 together, and then the subtour inequality comes first.
            if kind != Kind::DirectedTour || found[1].is_empty() {
                assert_eq!(
                    !found[2].is_empty(),
                    has_violated_blossom(edges, &values, n, degree),
                    "{kind:?}, seed {seed}"
                );
            }
            found.iter().zip(&mut counts).for_each(|(cuts, count)| *count += cuts.len());
            let loses =
                |cut: &Constraint| points.iter().any(|(point, is_solution)| *is_solution && cut.violation(point) > 0.0);
            assert_eq!(found.iter().flatten().find(|cut| loses(cut)), None, "{kind:?}, seed {seed}");
        }
        // Six vertices are too few to fill a handle to degree 3 with so few edges.
        let expected = if degree == 3 { &counts[..2] } else { &counts[..] };
        assert!(expected.iter().all(|&count| count >= 5), "{kind:?}: {counts:?}");
    }
}

#[test]
fn a_connected_support_hides_a_violated_set_from_the_components() {
    let mut model = Model::new();
    let edges = [(0, 1), (0, 2), (1, 2), (2, 3)].map(|(u, v)| (u, v, model.binary(format!("x{u}{v}"))));
    let (variables, values) = (EdgeVariables::forest(4, edges, None), [1.0, 1.0, 0.5, 0.5]);
    assert_eq!(cuts_at(&mut subtour_flow(&variables), &model, &values), []);
    assert_eq!(model.describe(&cuts_at(&mut subtour(&variables), &model, &values)[0]), "x01 + x02 + x12 <= 2");
}

#[test]
fn a_triangle_with_two_teeth_at_each_corner_is_a_blossom_for_degree_3() {
    let mut model = Model::new();
    let ends = (0..3).flat_map(|v| [(v, (v + 1) % 3), (v, v + 3), (v, v + 6)]);
    let edges: Vec<_> = ends.map(|(u, v)| (u, v, model.binary("x"))).collect();
    let cuts = cuts_at(&mut blossom(&EdgeVariables::forest(9, edges, Some(3))), &model, &[0.5, 1.0, 1.0].repeat(3));
    assert_eq!(cuts, [sum(model.vars()).at_most(7)]);
}

/// Each arc is its tail, head, cost and capacity.
fn flow_lp(supplies: &[i64], arcs: &[(usize, usize, u32, Option<u32>)]) -> Option<Lp> {
    let mut rows = Rows::new();
    for (node, &supply) in supplies.iter().enumerate() {
        let signs = arcs.iter().map(|arc| f64::from(arc.0 == node) - f64::from(arc.1 == node));
        rows.push(supply as f64, supply as f64, signs.enumerate().filter(|&(_, sign)| sign != 0.0));
    }
    let columns = arcs.iter().map(|arc| Column::new(arc.2.into(), 0.0, arc.3.map_or(f64::INFINITY, f64::from)));
    let mut lp = Lp::new(columns, &rows);
    (lp.solve(&Limits::default()) == Status::Optimal).then_some(lp)
}

#[test]
fn the_simplex_finds_the_same_potentials_as_the_flow_algorithm() {
    for seed in 0..200 {
        let (n, mut rng) = (12, Pcg64Mcg::seed_from_u64(seed));
        let own: Vec<_> = (0..14).map(|_| (rng.random_range(0..n), rng.random_range(0..n))).collect();
        let from_source = (0..n).map(|v| (n, v, v as u32 + 1, None));
        let arcs: Vec<_> = own.iter().map(|&(u, v)| (u, v, 0, None)).chain(from_source).collect();
        let lp = flow_lp(&[vec![-1; n], vec![n as i64]].concat(), &arcs).unwrap();
        let duals: Vec<_> = (0..n).map(|v| (lp.duals()[v] - lp.duals()[n]).round() as i64).collect();
        assert_eq!(flow_components::potentials(n, own), duals, "seed {seed}");
    }
}

#[test]
fn minimum_cost_flows_with_capacities_agree_with_the_simplex() {
    let mut feasible = 0;
    for seed in 0..500 {
        let (n, mut rng) = (7, Pcg64Mcg::seed_from_u64(seed));
        let mut supplies: Vec<i64> = (1..n).map(|_| rng.random_range(-3..=3)).collect();
        supplies.push(-supplies.iter().sum::<i64>());
        let arc =
            |_| (rng.random_range(0..n), rng.random_range(0..n), rng.random_range(0..9), Some(rng.random_range(1..6)));
        let arcs: Vec<_> = (0..28).map(arc).collect();
        let mut problem = MinCostFlow::new(supplies.clone());
        arcs.iter().for_each(|&(tail, head, cost, capacity)| problem.add_arc(tail, head, cost, capacity));
        let expected = flow_lp(&supplies, &arcs).map(|lp| lp.objective().round() as i64);
        assert_eq!(problem.solve().map(|flow| flow.cost), expected, "seed {seed}");
        feasible += usize::from(expected.is_some());
    }
    assert!((100..490).contains(&feasible), "{feasible} problems were feasible");
}
