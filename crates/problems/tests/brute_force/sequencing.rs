use facetcut_formats::{JobList, write_jobs};
use facetcut_problems::Sequencing;
use facetcut_study::{ProblemOptions, Settings, solve};
use serde_json::json;

use crate::{assert_optimum, assert_stops, assert_too_large, permutations, read};

fn text(list: &JobList) -> String {
    let mut bytes = Vec::new();
    write_jobs(list, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_fewest_late_jobs_agree_with_every_order() {
    for seed in 0..100 {
        let (n, density) = (1 + seed as usize % 7, [0.2, 0.35, 0.5][seed as usize % 3]);
        let list = Sequencing::generate(n, seed as usize % 11, density, seed);
        let late = |ends: &Vec<usize>| {
            list.jobs()
                .iter()
                .filter(|job| job.operations().iter().any(|&operation| ends[operation] >= job.due()))
                .count()
        };
        let best = permutations(n).iter().map(late).min().map(|count| count as f64);
        assert_optimum(&Sequencing, &text(&list), &ProblemOptions::default(), best);
    }
}

/// The first file is the one on which unequal weights on the positions make the paper's objective choose a late job.
#[test]
fn due_dates_at_the_edges_are_honoured() {
    for (text, late) in [("2 1\n1 1", 0.0), ("2 2\n0 1\n1 1 2", 2.0), ("2 2\n2 1 2\n99 1", 0.0)] {
        assert_optimum(&Sequencing, text, &ProblemOptions::default(), Some(late));
    }
}

#[test]
fn a_solution_must_list_exactly_its_jobs_on_time() {
    let instance = read(&Sequencing, "2 2\n1 1\n1 2");
    let value = |order: &[u8], on_time: &[u8]| instance.evaluate(&json!({"order": order, "on_time": on_time}));
    assert_eq!(value(&[2, 1], &[2]), Ok(1.0));
    assert!(value(&[2, 1], &[1, 2]).is_err() && value(&[2, 1], &[]).is_err() && value(&[2], &[2]).is_err());
}

#[test]
fn limits_are_kept() {
    let instance = read(&Sequencing, &text(&Sequencing::generate(20, 20, 0.3, 1)));
    ["auto", "mip", "local-search"].iter().for_each(|method| assert_stops(&*instance, method));
    let long = read(&Sequencing, "100000 1\n1 7");
    assert_too_large(&*long, "mip");
    assert_eq!(solve(&*long, &Settings::default()).unwrap().objective, Some(0.0));
}
