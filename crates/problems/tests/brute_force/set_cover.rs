use facetcut_problems::SetCover;
use facetcut_study::{ProblemOptions, Settings, solve};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::json;

use crate::{assert_optimum, assert_stops, members, read};

#[test]
fn covers_agree_with_enumeration() {
    for seed in 0..300 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let n = rng.random_range(1..12);
        let costs: Vec<_> =
            (0..n).map(|_| if seed % 2 == 0 { 1.0 } else { f64::from(rng.random_range(0..20)) / 4.0 }).collect();
        let row = |_| (0..n).filter(|_| rng.random_bool(0.35)).map(|column| 1 << column).sum();
        let mut rows: Vec<u32> = (0..seed % 25).map(row).filter(|&row| row != 0 || seed % 10 == 1).collect();
        if seed % 4 == 0 {
            // Every rotation of a few rows, for the orbital branching.
            let rotations = |&row: &u32| (0..n).map(move |shift| (row << shift | row >> (n - shift)) & ((1 << n) - 1));
            rows = rows.iter().take(2).flat_map(rotations).collect();
        }
        let covers = (0..1 << n).filter(|chosen| rows.iter().all(|row| row & chosen != 0));
        let best = covers.map(|chosen| members(chosen).map(|column| costs[column]).sum()).reduce(f64::min);

        let mut text =
            format!("{} {n}\n{}", rows.len(), costs.iter().map(|cost| format!("{cost} ")).collect::<String>());
        for &row in &rows {
            text +=
                &format!("\n{}{}", row.count_ones(), members(row).map(|j| format!(" {}", j + 1)).collect::<String>());
        }
        assert_optimum(&SetCover, &text, &ProblemOptions::default().with("format", "or-library"), best);
    }
}

/// The lines of the affine space of dimension 3 over three elements, which 18 of its 27 points meet and no fewer.
#[test]
fn the_steiner_triple_problem_on_27_points_is_solved() {
    let third = |a: u32, b: u32| [1, 3, 9].map(|unit| (6 - a / unit % 3 - b / unit % 3) % 3 * unit).iter().sum::<u32>();
    let triples = (0..27).flat_map(|a| (0..a).map(move |b| [a, b, third(a, b)])).filter(|&[_, b, c]| c < b);
    let text = triples.fold("27 117".to_owned(), |text, [a, b, c]| format!("{text}\n{} {} {}", a + 1, b + 1, c + 1));
    let instance = read(&SetCover, &text);
    let outcome = solve(&*instance, &Settings::default()).unwrap();
    assert_eq!((outcome.objective, outcome.bound), (Some(18.0), Some(18.0)));
    let mut checked = Settings::default();
    checked.check_against = outcome.solution;
    let without_symmetry = solve(&*instance, &checked).unwrap().nodes;
    assert!(2 * outcome.nodes < without_symmetry, "{} nodes against {without_symmetry}", outcome.nodes);
    assert_eq!(solve(&*instance, &Settings::new("local-search")).unwrap().objective, Some(18.0));
    assert!(instance.evaluate(&json!({"columns": [1, 2]})).unwrap_err().contains("not covered"));
    ["auto", "local-search"].iter().for_each(|method| assert_stops(&*instance, method));
}
