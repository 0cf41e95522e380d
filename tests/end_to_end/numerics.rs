//! Small models with awkward numbers, each with its right answer.

use crate::{repository, run};

#[test]
fn each_sample_gets_its_answer_with_and_without_presolve() {
    let answers = std::fs::read_to_string(repository().join("tests/samples/numerics/answers.tsv")).unwrap();
    for line in answers.lines().skip(1) {
        let [file, _, answer] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        for option in ["", "--no-presolve"] {
            let result =
                run(&format!("solve mip tests/samples/numerics/{file} --json --node-limit 1000 {option}")).json();
            let Ok(optimum) = answer.parse::<f64>() else {
                assert_eq!(result["status"], answer, "{file} {option}");
                continue;
            };
            let (found, tolerance) =
                (result["objective"].as_f64().unwrap(), if optimum.fract() == 0.0 { 0.0 } else { 1e-9 });
            assert_eq!(result["status"], "optimal", "{file} {option}");
            assert!((found - optimum).abs() <= tolerance * optimum.abs(), "{file} {option}: {found}");
        }
    }
}
