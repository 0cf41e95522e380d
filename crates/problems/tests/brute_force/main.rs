//! Each problem against enumeration, on seeded small files.

mod routing;
mod sequencing;
mod set_cover;
mod stable_set;

use facetcut_engine::{Budget, Status};
use facetcut_formats::Source;
use facetcut_study::{Error, Instance, Problem, ProblemOptions, Purpose, Settings, solve};

fn read(problem: &dyn Problem, text: &str) -> Box<dyn Instance> {
    read_with(problem, text, &ProblemOptions::default())
}

fn read_with(problem: &dyn Problem, text: &str, options: &ProblemOptions) -> Box<dyn Instance> {
    problem.read(&[Source::from_text("case", text)], options).unwrap().value
}

/// Every exact method and choice of cuts gives the optimum, and so do the exported model and the instance's own text.
fn assert_optimum(problem: &dyn Problem, text: &str, options: &ProblemOptions, optimum: Option<f64>) {
    let instance = read_with(problem, text, options);
    let expected = (if optimum.is_some() { Status::Optimal } else { Status::Infeasible }, optimum);
    let exact = problem.methods().into_iter().filter(|method| method.name != "local-search");
    let with_cuts = ["all", "none"].map(|cuts| Settings::default().with_cuts(cuts));
    for settings in exact.map(|method| Settings::new(method.name)).chain(with_cuts) {
        let outcome = solve(&*instance, &settings).unwrap();
        assert_eq!((outcome.status, outcome.objective), expected, "{}, {:?}:\n{text}", settings.method, settings.cuts);
    }

    let mut settings = Settings::default();
    let copy = solve(&*read_with(problem, &instance.to_text().unwrap(), options), &settings).unwrap();
    assert_eq!(copy.objective, optimum, "the copy of\n{text}");

    // The exported model has no heuristic, so here the tree has to find the optimum by itself.
    let mut exported = instance.formulate(&settings, Purpose::Export).unwrap();
    assert!(!exported.solver().has_lazy_constraints());
    let report = exported.solver().solve().unwrap();
    assert_eq!(report.objective.map(|value| (4.0 * value).round() / 4.0), optimum, "the export of\n{text}");
    let audited =
        instance.formulate(&settings, Purpose::Audit).unwrap().solve(&settings.clone().with_cuts("all")).unwrap();
    assert_eq!(audited.objective, optimum, "the plain model of\n{text}");

    let Some(solution) = report.values.map(|values| exported.decode(&values)) else { return };
    let values = exported.encode(&solution).unwrap();
    assert_eq!(
        (exported.solver().model().check(&values), instance.evaluate(&solution).ok()),
        (Ok(()), optimum),
        "{text}"
    );
    settings.check_against = Some(solution);
    assert_eq!(solve(&*instance, &settings).unwrap().lost, None, "{text}");
}

/// A run without any time still ends in order, and claims no more than it knows.
fn assert_stops(instance: &dyn Instance, method: &str) {
    let settings = Settings::new(method).with_budget(Budget::unlimited().with_time_limit(0.0));
    assert_eq!(solve(instance, &settings).unwrap().status, Status::TimeLimit, "{method}");
}

fn assert_too_large(instance: &dyn Instance, method: &str) {
    assert!(
        matches!(solve(instance, &Settings::new(method)), Err(Error::TooLarge(message)) if message.contains("method"))
    );
}

fn members(bits: u32) -> impl Iterator<Item = usize> + Clone {
    (0..u32::BITS as usize).filter(move |position| bits >> position & 1 == 1)
}

fn permutations(n: usize) -> Vec<Vec<usize>> {
    (0..n).fold(vec![Vec::new()], |shorter, item| {
        let insertions = |order: Vec<usize>| (0..=item).map(move |at| [&order[..at], &[item], &order[at..]].concat());
        shorter.into_iter().flat_map(insertions).collect()
    })
}

#[test]
fn small_instances_shrink_to_instances_that_can_be_written_and_solved() {
    use facetcut_problems::{Clique, Sequencing, SetCover, SpanningTree, StableSet, Tsp};
    let problems: [&dyn Problem; 6] = [&StableSet, &Clique, &SetCover, &Sequencing, &Tsp, &SpanningTree];
    for problem in problems {
        for mut instance in problem.small_instances(1) {
            let mut steps = 0;
            while let Some(smaller) = instance.smaller().into_iter().next() {
                (instance, steps) = (smaller, steps + 1);
                let copy = read(problem, &instance.to_text().unwrap());
                let [own, copied] = [&instance, &copy].map(|one| solve(&**one, &Settings::default()).unwrap().status);
                assert_eq!(own, copied, "{}", problem.entry().name);
            }
            assert!(steps >= 5, "{} {}", problem.entry().name, instance.name());
        }
    }
}
