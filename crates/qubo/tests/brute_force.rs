//! The transformations, the searches and the exact model against enumeration, and the paper's example.

use facetcut_engine::{Budget, Constraint, Model, Sense, Status, sum};
use facetcut_formats::Source;
use facetcut_graph::{Graph, generate};
use facetcut_qubo::{ColoringQubo, Penalties, Qubo, QuboProblem, Reformulation, TabuSearch};
use facetcut_study::{Problem, ProblemOptions, Purpose, Settings, solve};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn points(n: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << n).map(move |bits| (0..n).map(|i| bits >> i & 1 == 1).collect())
}

fn minimisers(qubo: &Qubo) -> (f64, Vec<Vec<bool>>) {
    let least = points(qubo.num_vars()).map(|point| qubo.value(&point)).fold(f64::INFINITY, f64::min);
    (least, points(qubo.num_vars()).filter(|point| qubo.value(point) == least).collect())
}

#[test]
fn the_example_has_the_matrix_and_constant_of_the_paper() {
    let graph = Graph::new(5, [(0, 1), (0, 4), (1, 2), (1, 3), (1, 4), (2, 3), (3, 4)]);
    // The printed matrix has P on both sides of the diagonal, so a conflict costs 2 P there.
    let model = ColoringQubo::with_colors(&graph, 3, Penalties::uniform(4.0).with_conflict(8.0)).unwrap();
    for (i, j) in (0..15).flat_map(|i| (0..15).map(move |j| (i, j))) {
        let clashes = i / 3 == j / 3 || i % 3 == j % 3 && graph.has_edge(i / 3, j / 3);
        assert_eq!(model.qubo().entry(i, j), if i == j { -4.0 } else { 4.0 * f64::from(clashes) }, "{i} {j}");
    }
    let (least, best) = minimisers(model.qubo());
    assert_eq!((model.qubo().constant(), least, best.len()), (20.0, 0.0, 6));
    assert!(best.iter().any(|point| model.coloring(point) == Some(vec![0, 1, 2, 0, 2])));

    let stated = ColoringQubo::with_colors(&graph, 3, Penalties::uniform(4.0)).unwrap();
    assert_eq!((stated.qubo().entry(0, 3), minimisers(stated.qubo()).1), (2.0, best));
}

#[test]
fn the_general_model_needs_a_penalty_above_one() {
    for (graph, chromatic) in [(generate::path(2), 2.0), (generate::path(4), 2.0), (generate::cycle(3), 3.0)] {
        let model = ColoringQubo::general(&graph, 3, Penalties::uniform(1.25)).unwrap();
        let ((least, best), n) = (minimisers(model.qubo()), graph.num_vertices());
        assert_eq!((least, model.qubo().num_vars(), model.qubo().constant()), (chromatic, 3 * n + 3, 1.25 * n as f64));
        assert!(best.iter().all(|point| model.coloring(point).is_some()));
    }
    let tied = ColoringQubo::general(&generate::path(2), 2, Penalties::uniform(1.0)).unwrap();
    assert!(minimisers(tied.qubo()).1.iter().any(|point| tied.coloring(point).is_none()));
}

#[test]
fn a_reformulation_charges_exactly_the_points_that_break_a_row() {
    for seed in 0..400 {
        let (mut rng, mut model) = (Pcg64Mcg::seed_from_u64(seed), Model::new());
        let x: Vec<_> = (0..4).map(|i| model.binary(format!("x{i}"))).collect();
        let (largest, unit) = if seed % 2 == 0 { (1, 1.0) } else { (3, 0.5) };
        for _ in 0..if seed % 2 == 0 { 3 } else { 1 } {
            let terms = x.iter().map(|&var| (var, unit * f64::from(rng.random_range(-largest..=largest)))).collect();
            let (side, width) = (f64::from(rng.random_range(-2..3)), f64::from(rng.random_range(0..3)));
            let sides = [(side, side + width), (f64::NEG_INFINITY, side), (side, f64::INFINITY)];
            let (lower, upper) = sides[rng.random_range(0..3)];
            model.add(Constraint::new(terms, lower, upper));
        }
        model.set_bounds(x[0], f64::from(seed % 7 == 0), 1.0);
        let objective = sum(x.iter().map(|&var| (var, f64::from(rng.random_range(-5..6))))) + 3;
        model.set_objective(if rng.random() { Sense::Minimize } else { Sense::Maximize }, objective);

        let reformulation = Reformulation::new(&model, Penalties::uniform(100.0)).unwrap();
        let qubo = reformulation.qubo();
        for point in points(4) {
            let with_slacks = points(qubo.num_vars() - 4).map(|slacks| qubo.value(&[&point[..], &slacks].concat()));
            let values = reformulation.values(&point);
            let paid =
                with_slacks.fold(f64::INFINITY, f64::min) - model.sense().sign() * model.objective_value(&values);
            assert!(if model.check(&values).is_ok() { paid == 0.0 } else { paid >= 100.0 }, "seed {seed}");
        }
    }
}

#[test]
fn what_cannot_be_transformed_is_refused() {
    let mut model = Model::new();
    let x = model.binary("x");
    model.add((std::f64::consts::PI * x).at_most(1));
    assert!(Reformulation::new(&model, Penalties::uniform(1.0)).unwrap_err().to_string().contains("whole numbers"));
    model.integer("wide", 0.0, 2.0);
    assert!(Reformulation::new(&model, Penalties::uniform(1.0)).unwrap_err().to_string().contains("wide"));
}

#[test]
fn every_method_finds_the_optimum_in_both_senses() {
    for seed in 0..30 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let (n, sign) = (rng.random_range(1..11), if seed % 2 == 0 { 1 } else { -1 });
        let cells = (0..n).flat_map(|j| (0..=j).map(move |i| (i, j)));
        let entries: Vec<_> = cells.map(|(i, j)| (i, j, rng.random_range(-9..10))).collect();
        let value = |x: Vec<bool>| -> i32 {
            entries.iter().filter(|&&(i, j, _)| x[i] && x[j]).map(|&(i, j, q)| if i == j { q } else { 2 * q }).sum()
        };
        let optimum = points(n).map(value).min_by_key(|value| sign * value).map(f64::from);

        let lines: Vec<_> = entries.iter().map(|(i, j, q)| format!("{} {} {q}", i + 1, j + 1)).collect();
        let options = if sign < 0 { ProblemOptions::default().with("maximize", "") } else { ProblemOptions::default() };
        let read = |text: String| QuboProblem.read(&[Source::from_text("q", text)], &options).unwrap().value;
        let instance = read(read(format!("{n} {}\n{}", lines.len(), lines.join("\n"))).to_text().unwrap());
        for method in QuboProblem.methods() {
            let outcome = solve(&*instance, &Settings::new(method.name)).unwrap();
            let status = if ["auto", "mip"].contains(&method.name) { Status::Optimal } else { Status::Feasible };
            assert_eq!((outcome.status, outcome.objective), (status, optimum), "seed {seed}, {}", method.name);
        }
        let mut unaided = instance.formulate(&Settings::default(), Purpose::Export).unwrap();
        assert_eq!(unaided.solver().solve().unwrap().objective, optimum, "seed {seed}");
    }
}

#[test]
fn the_search_stops_at_its_target_and_at_its_limits() {
    let model = ColoringQubo::with_colors(&generate::queen(6, 6), 7, Penalties::uniform(1.0)).unwrap();
    let search = TabuSearch::new(model.qubo()).target(0.0);
    let found = search.run(&Settings::default());
    assert!(model.coloring(&found.point).is_some() && found.cycles < 1000);
    assert_eq!(search.run(&Settings::default()).point, found.point, "a seed fixes the run");

    let ending = |budget| TabuSearch::new(model.qubo()).run(&Settings::default().with_budget(budget)).status;
    assert_eq!(ending(Budget::unlimited().with_time_limit(0.0)), Status::TimeLimit);
    assert_eq!(ending(Budget::unlimited().with_node_limit(2)), Status::NodeLimit);
}
