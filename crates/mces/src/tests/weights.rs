//! The options `--weighted` and `--threshold`.

use super::*;

fn weighted() -> ProblemOptions {
    ProblemOptions::default().with("weighted", "")
}

#[test]
fn every_method_agrees_with_enumeration() {
    for seed in 0..54 {
        let (instance, optimum) = random_weighted_instance(seed, 6);
        for (entry, method) in METHODS {
            let settings = Settings::new(entry.name);
            let outcome = match method {
                Method::Model(method) if seed % 2 == 0 => {
                    instance.bare_formulation(method, Purpose::Solve, &Budget::unlimited()).unwrap().solve(&settings)
                }
                _ => solve(&instance, &settings),
            };
            let outcome = outcome.unwrap();
            assert_eq!(instance.evaluate(&outcome.solution.unwrap()), Ok(optimum), "seed {seed}, {}", entry.name);
            if !matches!(method, Method::Anneal) {
                assert!((outcome.bound.unwrap() - optimum).abs() < 1e-6, "seed {seed}, {}", entry.name);
            }
        }
    }
}

#[test]
fn a_threshold_is_answered_and_a_distance_within_it_is_exact() {
    for seed in 0..200 {
        let (instance, _) = random_weighted_instance(seed, 7);
        let distance = solve(&instance, &Settings::default()).unwrap().details["distance"].as_f64().unwrap();
        for threshold in [0.0, (distance - 0.05).max(0.0), distance, distance + 0.3] {
            let outcome = solve(&instance.clone().with_threshold(threshold).unwrap(), &Settings::default()).unwrap();
            assert_eq!(outcome.details["within_threshold"], distance <= threshold, "seed {seed}, {threshold}");
            assert!(outcome.details["distance_bound"].as_f64().unwrap() <= distance, "seed {seed}");
            assert!(distance > threshold || outcome.status == Status::Optimal, "seed {seed}");
        }
    }
}

#[test]
fn a_pair_of_edges_gains_the_smaller_weight() {
    let files = [("chain.txt", "a b 1\nb c 2\n"), ("ring.txt", "p q 1.5\nq r 1.5\nr p 1.5\n")];
    for options in [weighted(), weighted().with("ignore-labels", "")] {
        let (instance, warnings) = read(&files, &options).unwrap();
        let outcome = solve(instance.as_ref(), &Settings::default()).unwrap();
        assert_eq!((outcome.objective, &outcome.details["distance"], warnings), (Some(2.5), &json!(2.5), vec![]));
    }
}

#[test]
fn weights_too_fine_for_the_search_are_left_to_a_model() {
    let files = [("a.txt", "a b 0.123457\nb c 7\nc d 2\nb d 3\n"), ("b.txt", "p q 3.5\nq r 0.2\nr s 9\ns p 1\n")];
    let (instance, _) = read(&files, &weighted()).unwrap();
    let outcome = solve(instance.as_ref(), &Settings::default()).unwrap();
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(8.123457)));
    assert!(matches!(solve(instance.as_ref(), &Settings::new("search")), Err(Error::TooLarge(_))));
}

#[test]
fn bad_weights_and_thresholds_are_refused_with_their_cause() {
    for (text, threshold, cause) in [
        ("a b\nb c\n", "1", "no weights"),
        ("a b 1\nb c -2\n", "1", "the edge b c weighs -2"),
        ("a b 1\nb c 0.1234567\n", "1", "six decimals"),
        ("a b single\nb c double\n", "1", "single"),
        ("a b 0.000001\nb c 5000\n", "1", "round them"),
        ("a b 1\nb c 2\n", "-1", "0 or more"),
    ] {
        let files = [("bad.txt", text), ("good.txt", "p q 1\nq r 2\n")];
        let error = read(&files, &weighted().with("threshold", threshold)).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
