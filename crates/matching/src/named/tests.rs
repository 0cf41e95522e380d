//! Every method of every problem against enumeration with the problem's checker, and known answers from files.

use facetcut_engine::{Budget, Status};
use facetcut_formats::Source;
use facetcut_study::{Error, Instance, Outcome, Problem, ProblemOptions, Purpose, Settings, solve};
use serde_json::json;

use super::shape::Shape;
use super::{Case, Definition, definitions, gilmore_lawler, samples};
use crate::run::Notation;
use crate::table::{Breaking, Table};
use crate::{Objective, UNMAPPED, search};

/// Every mapping that can be written down as a solution.
fn mappings(case: &Case) -> impl Iterator<Item = Vec<usize>> {
    let (data, sign) = (&case.data, case.definition.sense.sign());
    let (length, labels) = match case.definition.shape {
        Shape::Numbers(_, 0) => (data.n(), 10),
        Shape::Numbers(..) => (data.n(), data.n()),
        Shape::Names(_) => (data.n(), data.m()),
        Shape::Tour => (data.length, data.n()),
        Shape::Pairs => (data.n() * data.m(), 1),
        Shape::Arcs => (data.graph.edges().len(), data.n()),
        Shape::Marks => (data.n(), 13),
    };
    let is_partial = sign < 0.0 && !matches!(case.definition.shape, Shape::Numbers(..));
    let base = labels + usize::from(is_partial);
    let mapping = move |code: usize| {
        let digits = (0..length as u32).map(|place| code / base.pow(place) % base);
        Vec::from_iter(digits.map(|digit| if digit == labels { UNMAPPED } else { digit }))
    };
    (0..base.pow(length as u32)).map(mapping)
}

fn best_among(case: &Case, admits: impl Fn(&[usize]) -> bool) -> Option<f64> {
    let sign = case.definition.sense.sign();
    let values = mappings(case).filter(|f| admits(f)).filter_map(|f| (case.definition.check)(&case.data, &f).ok());
    values.min_by(|a, b| (sign * a).total_cmp(&(sign * b)))
}

fn brute_force(case: &Case) -> Option<f64> {
    best_among(case, |_| true)
}

fn assert_agrees(case: &Case) -> Option<f64> {
    let (optimum, definition) = (brute_force(case), &case.definition);
    let place = format!("{} on {}", definition.entry.name, case.name);
    let expected = (if optimum.is_some() { Status::Optimal } else { Status::Infeasible }, optimum);
    for method in definition.methods().iter().map(|method| method.name) {
        let settings = Settings::new(method)
            .with_budget(Budget::unlimited().with_node_limit(if method.starts_with("qubo") { 9 } else { u64::MAX }));
        let outcome = match solve(case, &settings) {
            Err(Error::Usage(_))
                if method == "search" && !matches!(case.data.objective, Objective::Feasibility | Objective::P1) =>
            {
                continue;
            }
            outcome => outcome.unwrap_or_else(|error| panic!("{place}: {error}")),
        };
        if ["auto", "mip", "search"].contains(&method) {
            assert_eq!((outcome.status, outcome.objective), expected, "{place}, {method}");
        } else {
            assert_ne!(outcome.status, Status::Infeasible, "{place}, {method}");
            assert!(outcome.status != Status::Optimal || outcome.objective == optimum, "{place}, {method}");
        }
    }

    // The exported model has no start and breaks no symmetry, so here the tree finds the optimum by itself.
    let mut exported = case.formulate(&Settings::default(), Purpose::Export).unwrap();
    let report = exported.solver().solve().unwrap();
    assert_eq!(report.objective.map(|value| (16.0 * value).round() / 16.0), optimum, "the export of {place}");
    let solution = exported.decode(&report.values?);
    let values = exported.encode(&solution).unwrap();
    let model = exported.solver().model();
    assert_eq!((model.check(&values), Some(model.objective_value(&values))), (Ok(()), optimum), "{place}");
    assert_eq!(case.write(&Notation::read(case, &solution).unwrap()), solution, "{place}");
    optimum
}

#[test]
fn every_problem_agrees_with_brute_force() {
    for definition in definitions() {
        let size = |seed: u64| match definition.shape {
            Shape::Numbers("positions", _) => 5 + seed as usize % 2,
            Shape::Pairs => 3,
            Shape::Numbers(_, 0) | Shape::Arcs | Shape::Marks => 3 + seed as usize % 2,
            _ => 3 + seed as usize % 3,
        };
        let feasible = (0..24).filter_map(|seed| assert_agrees(&samples::case(&definition, size(seed), seed))).count();
        assert!(feasible > 0, "no sample of {} has a solution", definition.entry.name);
    }
}

#[test]
fn every_objective_agrees_with_brute_force() {
    let (definition, mut feasible) = (named("graph-matching"), [0; 9]);
    for seed in 0..360 {
        let case = samples::case(&definition, 3 + seed / 9 % 2, seed as u64);
        if seed % 9 < 2 {
            let table = Table::new(case.matching().unwrap(), Breaking::ForSearch).unwrap();
            let unaided = search::descend(&table, None, &Settings::default()).best;
            assert_eq!(unaided.map(|best| best.value), brute_force(&case), "seed {seed}");
        }
        feasible[seed % 9] += usize::from(assert_agrees(&case).is_some());
    }
    assert!(feasible.iter().all(|&count| count >= 8), "{feasible:?}");
}

/// The local search finds nearly every small optimum by itself, so here the searches begin without it.
#[test]
fn the_searches_agree_with_brute_force_on_larger_cases() {
    for name in ["qap", "bottleneck-qap", "bandwidth", "cutwidth", "profile", "bottleneck-k-tsp", "coloring"] {
        for seed in 0..12 {
            let case = samples::case(&named(name), 6, seed);
            let optimum = brute_force(&case);
            assert_eq!(solve(&case, &Settings::new("search")).unwrap().objective, optimum, "{name}, seed {seed}");
            let unaided = match name {
                "qap" => Some(gilmore_lawler::search(&case.data, None, &Settings::default())),
                "cutwidth" | "profile" => None,
                _ => Some(search::descend(
                    &Table::new(case.matching().unwrap(), Breaking::ForSearch).unwrap(),
                    None,
                    &Settings::default(),
                )),
            };
            assert!(
                unaided.is_none_or(|found| found.best.map(|best| best.value) == optimum),
                "{name} unaided, seed {seed}"
            );
            let stopped =
                solve(&case, &Settings::new("search").with_budget(Budget::unlimited().with_node_limit(seed))).unwrap();
            assert!(stopped.bound.zip(optimum).is_none_or(|(bound, optimum)| bound <= optimum), "{name}, seed {seed}");
        }
    }
}

#[test]
fn the_strength_of_a_subset_coloring_agrees_with_brute_force() {
    let mut spared = 0;
    for seed in 0..60 {
        let mut case = samples::case(&named("weight-subset-coloring"), 3 + seed as usize % 3, seed);
        if seed % 2 == 0 {
            case.data.costs.clear();
        }
        let is_within = |f: &[usize], colors: usize| f.iter().all(|&a| a < colors || a == UNMAPPED);
        let optimum = brute_force(&case);
        let strength = (1..).find(|&colors| best_among(&case, |f| is_within(f, colors)) == optimum).unwrap();
        let outcome = solve(&case, &Settings::default()).unwrap();
        assert_eq!((outcome.objective, &outcome.details["strength"]), (optimum, &json!(strength)), "seed {seed}");
        assert!(is_within(&Notation::read(&case, &outcome.solution.unwrap()).unwrap(), strength), "seed {seed}");
        spared += usize::from(strength < case.data.m());
    }
    assert!(spared > 10, "{spared}");
}

#[test]
fn the_second_stage_gives_up_no_weight_however_small() {
    for (heavy, light) in [(1e9, 1.0), (1e6, 0.0005)] {
        let file = format!("p edge 2 1;n 1 {heavy};n 2 {light};e 1 2");
        let outcome = outcome("weight-subset-coloring colors=2", &file, "auto");
        assert_eq!((outcome.objective, &outcome.details["strength"]), (Some(heavy + light), &json!(2)));
    }
}

/// A user's further rows may leave any one solution, so the model must hold each.
#[test]
fn a_model_for_further_rows_keeps_every_solution_or_is_refused() {
    for (definition, seed) in definitions().flat_map(|definition| (0..4).map(move |seed| (definition, seed))) {
        let case = samples::case(&definition, if definition.shape == Shape::Pairs { 3 } else { 4 }, seed);
        let Ok(mut formulation) = case.formulate(&Settings::default(), Purpose::Restrict) else {
            assert!(definition.has_few_labels);
            continue;
        };
        for f in mappings(&case).filter(|f| (definition.check)(&case.data, f).is_ok()) {
            let values = formulation.encode(&case.write(&f)).unwrap();
            assert_eq!(formulation.solver().model().check(&values), Ok(()), "{}: {f:?}", definition.entry.name);
        }
    }
}

fn named(name: &str) -> Definition {
    definitions().find(|definition| definition.entry.name == name).unwrap()
}

/// Reads a problem and its options, like `k-tsp length=2`, from files with `|` between them and `;` for a line break.
fn read(task: &str, files: &str) -> Result<Box<dyn Instance>, Error> {
    let mut words = task.split(' ');
    let definition = named(words.next().unwrap());
    let options = words
        .map(|word| word.split_once('=').unwrap())
        .fold(ProblemOptions::default(), |all, (name, value)| all.with(name, value));
    let sources: Vec<_> = files.split('|').map(|text| Source::from_text("f", text.replace(';', "\n"))).collect();
    Ok(definition.read(&sources, &options)?.value)
}

fn outcome(task: &str, files: &str, method: &str) -> Outcome {
    solve(&*read(task, files).unwrap(), &Settings::new(method)).unwrap()
}

#[test]
fn the_cases_that_the_printed_models_get_wrong() {
    let edge = "[graph];vertices=2;edges=[[1,2]]";
    let onto_edge = |objective: &str| format!("objective='{objective}';{edge};[target];vertices=2;edges=[[1,2]]");
    let cases = [
        ("graph-matching", format!("{edge};[target];vertices=2"), None),
        ("directed-homomorphism", "a b|a b;b a".into(), Some(0)),
        ("graph-matching", format!("objective='P2';{edge};[target];vertices=3;edges=[[1,2,-1],[1,3,-1],[2,3,-1]]"), Some(-1)),
        ("graph-matching", onto_edge("P1"), Some(1)),
        ("graph-matching", onto_edge("P2"), Some(1)),
        ("graph-matching", onto_edge("P3"), Some(2)),
        ("graph-matching", onto_edge("P6"), Some(1)),
        ("graph-matching", "objective='P5';[graph];vertices=3;edges=[[1,2],[2,3]];[target];vertices=2;edges=[[1,2]]".into(), Some(3)),
        ("graph-matching", format!("objective='P7';{edge};[target];vertices=2;edges=[[1,2,0]];[costs];1=[1,0];2=[0,1]"), Some(0)),
        (
            "frequency-assignment colors=2",
            "[graph];vertices=3;edges=[[1,3]];edge=[{ends=[1,2],weight=2,separation=1},{ends=[2,3],weight=2,separation=1}]".into(),
            Some(4),
        ),
        ("largest-common-subgraph", "a b|a b".into(), Some(1)),
        ("subgraph-matching", "a b;b a|a b;b a".into(), Some(2)),
        ("induced-subgraph-matching", "a b;b a|a b;b a".into(), Some(2)),
        ("profile", "a b".into(), Some(1)),
        ("interval-completion", "a b;a d;b c;c d".into(), Some(1)),
        ("directed-bandwidth", "a b;b c".into(), Some(1)),
        ("k-tsp directed=yes length=2", "a b 0;b a -4".into(), Some(-4)),
        ("sum-coloring", "a b".into(), Some(3)),
        ("clique-partition", "a b 1;b c 3;a c -1".into(), Some(3)),
        ("metric-labeling", format!("{edge};[target];vertices=2;edges=[[1,2,5]];[allowed];1=[1];2=[2]"), Some(5)),
        ("minmax-metric-labeling", format!("{edge};[target];vertices=2;edges=[[1,2,5]];[allowed];1=[1];2=[2]"), Some(5)),
        ("task-assignment", format!("{edge};[target];vertices=2;[allowed];1=[1];2=[2]"), None),
        ("contact-map-overlap", "a b|a b".into(), Some(1)),
        ("golomb-ruler", "2".into(), Some(1)),
        ("golomb-ruler", "5".into(), Some(11)),
    ];
    for (task, files, optimum) in cases {
        for method in ["auto", "mip"] {
            assert_eq!(outcome(task, &files, method).objective, optimum.map(f64::from), "{task}, {method}: {files}");
        }
    }
}

#[test]
fn known_values() {
    let petersen = "IheA@GUAo";
    let cases = [
        ("bandwidth format=graph6", petersen, Some(5)),
        ("cutwidth format=graph6", petersen, Some(6)),
        ("coloring format=graph6", petersen, Some(3)),
        ("coloring format=graph6 colors=2", petersen, None),
        ("sum-coloring format=graph6", petersen, Some(19)),
        ("distance-labeling format=graph6", petersen, Some(9)),
        ("k-cycle format=graph6", petersen, None),
        ("k-cycle format=graph6 length=9", petersen, Some(0)),
        ("graph-orientation format=graph6", petersen, Some(2)),
        ("golomb-ruler", "7", Some(25)),
        ("linear-arrangement ignore-weights=yes", "from,to,weight;a,b,2;b,c,", Some(2)),
        ("bandwidth", "from,to,weight;a,b,2;b,c,", Some(1)),
        ("t-coloring", "forbidden=[0,1,4,5];[graph];vertices=3;edges=[[1,2],[2,3],[1,3]]", Some(6)),
        ("crossing-minimization", "layers=[[1,2],[3,4]];[graph];vertices=4;edges=[[1,3],[1,4],[2,3],[2,4]]", Some(1)),
    ];
    for (task, files, optimum) in cases {
        assert_eq!(outcome(task, files, "auto").objective, optimum.map(f64::from), "{task}");
    }
}

#[test]
fn an_isomorphism_needs_no_links_between_non_neighbors() {
    let cycle = |step: usize| String::from_iter((0..401).map(|v| format!("{v} {};", (v + step) % 401)));
    let cases = [
        ("isomorphism", format!("{}|{}", cycle(1), cycle(7)), Some(0.0)),
        ("isomorphism", "a b;b c;c d;d e;e f;f a|a b;b c;c a;d e;e f;f d".into(), None),
        ("isomorphism directed=yes", "a b|a b;b a".into(), None),
    ];
    for (task, files, optimum) in cases {
        assert_eq!(outcome(task, &files, "search").objective, optimum, "{task}");
    }
}

#[test]
fn a_coloring_within_a_limit_is_optimal_only_at_the_size_of_a_clique() {
    for method in ["auto", "mip", "qubo"] {
        let (odd, even) = ("a b;b c;c d;d e;e a", "a b;b c;c d;d a");
        let [odd, even] = [(3, odd), (2, even)].map(|(k, file)| outcome(&format!("coloring colors={k}"), file, method));
        assert_eq!((odd.status, odd.objective, odd.bound), (Status::Feasible, Some(3.0), Some(2.0)), "{method}");
        assert_eq!((even.status, even.objective), (Status::Optimal, Some(2.0)), "{method}");
    }
    assert_eq!(outcome("coloring colors=2", "a b;b c;c a", "mip").status, Status::Infeasible);
}

#[test]
fn a_qubo_search_that_finds_no_coloring_claims_nothing() {
    for (colors, method) in [(1, "qubo"), (2, "qubo"), (2, "qubo-general")] {
        let outcome = outcome(&format!("coloring colors={colors}"), "a b;b c;c d;d e;e a", method);
        assert_eq!((outcome.status, outcome.solution), (Status::TimeLimit, None));
    }
    assert_eq!(outcome("coloring colors=5", "a b;b c;c d;d e;e a", "qubo-general").objective, Some(3.0));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let cases = [
        ("graph-matching", "[graph];vertices=2", "f: graph-matching needs the key `target`"),
        ("graph-matching", "[graph];vertices=2;edges=[[1,3]];[target];vertices=1", "f:3: there is no vertex \"3\""),
        (
            "graph-matching",
            "[graph];vertices=2;edges=[[1,2],;[2,1]];[target];vertices=1",
            "f:4: this edge is listed twice",
        ),
        ("graph-matching", "objective='P8';[graph];vertices=2;[target];vertices=1", "f:1: the objective is"),
        ("graph-matching", "[graph];vertices=2;[target];vertices=2;[costs];1=[nan,1]", "f:6: expected a number"),
        ("graph-matching", "[graph];vertices=2;[target];vertices=2;[costs];1=[1]", "f:6: expected 2 numbers"),
        ("graph-matching", "[graph];vertices=1000000000000;[target];vertices=1", "f:2: expected a list"),
        ("graph-matching", "[graph];vertices=2;egdes=[]", "f:3: in the TOML description: unknown field `egdes`"),
        ("bandwidth", "[graph];vertices=2;[weights];1=2", "f: bandwidth has no use for the key `weights`"),
        ("crossing-minimization", "layers=[[1,2]];[graph];vertices=2;edges=[[1,2]]", "f: the edge from \"1\" to \"2\""),
        ("k-colorability", "a b", "k-colorability takes either --colors"),
        ("isomorphism", "a b", "isomorphism takes two graph files"),
        ("golomb-ruler", "0", "f:1: expected a number of marks from 1 to 100"),
        ("linear-arrangement ignore-weights=yes", "[graph];vertices=2", "--ignore-weights is for graph files"),
        ("bandwidth", "schema=2;[graph];vertices=2", "f:1: this version reads only schema 1"),
        ("golomb-ruler", "5;6", "f:2: expected the end of the file"),
        ("linear-arrangement", "from,to,weight;a,b,2;b,c,", "f:3: this edge has no weight"),
        ("directed-linear-arrangement", "from,to,weight;a,b,2 km", "f:2: this edge's weight is no plain number"),
    ];
    for (task, files, message) in cases {
        let error = read(task, files).err().unwrap().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_faulty_solution_is_refused() {
    let instance = read("bandwidth", "a b;b c").unwrap();
    assert_eq!(instance.evaluate(&json!({"labels": {"a": 2, "b": 1, "c": 3}})), Ok(2.0));
    for labels in [
        json!({"a": 1, "b": 2}),
        json!({"a": 1, "b": 2, "c": 2}),
        json!({"a": 0, "b": 1, "c": 2}),
        json!({"a": 1, "b": 2, "d": 3}),
    ] {
        assert!(instance.evaluate(&json!({"labels": labels})).is_err());
    }
}

#[test]
fn limits_end_every_method_in_order_and_a_huge_model_is_refused() {
    let no_time = Budget::unlimited().with_time_limit(0.0);
    for definition in definitions() {
        let case = samples::case(&definition, 7, 1);
        for method in definition.methods() {
            let outcome = solve(&case, &Settings::new(method.name).with_budget(no_time.clone())).unwrap();
            assert_ne!(outcome.status, Status::NumericalTrouble, "{}", definition.entry.name);
        }
    }
    for (n, advice) in [(2000, "try --method local-search"), (100_000, "the limit of every method")] {
        let path = (1..n).map(|v| format!("e {v} {};", v + 1)).collect::<String>();
        let instance = read("linear-arrangement", &format!("p edge {n} {};{path}", n - 1)).unwrap();
        let refusal = solve(&*instance, &Settings::default()).err().unwrap();
        assert!(
            matches!(&refusal, Error::TooLarge(message) if message.contains("columns") && message.contains(advice))
        );
    }
}
