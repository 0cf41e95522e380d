//! The parsers of the problems and of the laboratory.

use std::sync::LazyLock;

use facetcut::formats::Source;
use facetcut::lab::{StoredResult, parse_inequality};
use facetcut::study::{Instance, ProblemOptions};
use facetcut::{Model, Registry};

static REGISTRY: LazyLock<Registry> = LazyLock::new(Registry::builtin);

/// Between them these problems take every key of a description.
const DESCRIBED: [&str; 4] = ["graph-matching", "crossing-minimization", "graph-orientation", "frequency-assignment"];

pub fn description(bytes: &[u8]) {
    let Ok(source) = Source::from_bytes("input.toml", bytes.to_vec()) else { return };
    for name in DESCRIBED {
        let _ = REGISTRY.get(name).unwrap().read(std::slice::from_ref(&source), &ProblemOptions::default());
    }
}

pub fn inequality(bytes: &[u8]) {
    let mut model = Model::new();
    ["x1", "x12", "c[a-b,New York]", "e", "é"].into_iter().for_each(|name| _ = model.binary(name));
    if let Ok(inequality) = parse_inequality(&model, &String::from_utf8_lossy(bytes)) {
        assert_eq!(parse_inequality(&model, &model.describe(&inequality)), Ok(inequality));
    }
}

/// A result file, checked against a small instance of every problem.
pub fn solution(bytes: &[u8]) {
    static INSTANCES: LazyLock<Vec<Box<dyn Instance>>> =
        LazyLock::new(|| REGISTRY.problems().filter_map(|problem| problem.small_instances(0).pop()).collect());
    let Ok(source) = Source::from_bytes("input", bytes.to_vec()) else { return };
    if let Ok(result) = StoredResult::read(&source, REGISTRY.get("slabel").unwrap()) {
        INSTANCES
            .iter()
            .filter_map(|instance| result.verify(instance.as_ref()).ok())
            .for_each(|value| assert!(value.is_finite()));
    }
}
