//! Root profiles of a user's problem, one of whose families is invalid.

use facetcut_engine::{Model, Sense, Solver, Var, separator, sum};
use facetcut_experiment::{Page, Profile, ProfileOptions, profile, profiles_table};
use facetcut_formats::{Parsed, Source};
use facetcut_study::{Entry, Error, Formulation, Instance, Problem, ProblemOptions, Purpose, Settings};
use serde_json::{Value, json};

/// The largest stable set of two pentagons, which has 4 vertices. The LP gives 5.
struct Pentagons;

impl Pentagons {
    fn model() -> (Model, Vec<Var>) {
        let mut model = Model::new();
        let x: Vec<_> = (0..10).map(|v| model.binary(format!("x{v}"))).collect();
        for v in 0..10 {
            model.add((x[v] + x[v / 5 * 5 + (v + 1) % 5]).at_most(1));
        }
        model.maximize(sum(&x));
        (model, x)
    }

    fn values(solution: &Value) -> Result<Vec<f64>, String> {
        serde_json::from_value(solution.clone()).map_err(|error| error.to_string())
    }
}

impl Problem for Pentagons {
    fn entry(&self) -> Entry {
        Entry::new("pentagons", "")
    }

    fn methods(&self) -> Vec<Entry> {
        vec![Entry::new("auto", "")]
    }

    fn cut_families(&self) -> Vec<Entry> {
        ["right", "wrong", "absurd"].map(|name| Entry::new(name, "")).into()
    }

    fn read(&self, _: &[Source], _: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        Ok(Parsed { value: Box::new(Self), warnings: Vec::new() })
    }
}

impl Instance for Pentagons {
    fn name(&self) -> &str {
        "two"
    }

    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    fn formulate(&self, _: &Settings, _: Purpose) -> Result<Formulation<'_>, Error> {
        let (model, x) = Self::model();
        let solver = Solver::new(model).without_presolve().without_general_heuristics();
        let family = |name, vars: &[Var], side: i32| {
            let cut = sum(vars).at_most(side);
            move || separator(name, move |_, cuts| _ = cuts.offer(cut.clone()))
        };
        // The method's own solve uses the wrong family too, and so takes 3 for the optimum.
        Ok(Formulation::new(solver, |values| json!(values), Self::values)
            .family("right", family("right", &x[..5], 2))
            .family("wrong", family("wrong", &x[5..], 1))
            .optional_family("absurd", family("absurd", &x, -1)))
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        let values = Self::values(solution)?;
        Self::model().0.check(&values).map(|()| values.iter().sum())
    }
}

fn profiled(cuts: &str, best: Option<f64>) -> Profile {
    let mut options = ProfileOptions::ablation();
    (options.best, options.best_seconds) = (best, Some(100.0));
    profile(&Pentagons, &Pentagons, &Settings::default().with_cuts(cuts), options).unwrap()
}

#[test]
fn a_valid_family_closes_its_part_of_a_proved_gap() {
    let profile = profiled("right", None);
    assert_eq!((profile.best, profile.best_is_proved, profile.gap_closed), (Some(4.0), true, Some(0.5)));
    assert_eq!(profile.warnings(), [""; 0]);

    // The chart's bar is the table's last but two columns, under the same name.
    assert!(profile.families_table().to_csv().contains(",share of gap %,"));
    assert!(profile.families_table().to_csv().ends_with(",50,no_cuts,no_cuts\n"));
    let page = Page::of_profiles(&[profile]);
    let chart = &page.figures().iter().find(|figure| figure.file_name == "gap-by-family.svg").unwrap().svg;
    assert!(chart.contains(">share of gap<") && chart.contains(">50.0<"));
}

#[test]
fn a_maximum_without_cuts_closes_a_zero_that_has_no_sign() {
    assert!(profiled("none", None).to_string().contains("gap closed  0.0%"));
}

#[test]
fn an_invalid_family_is_named_in_every_output_and_closes_no_gap() {
    for (cuts, culprit) in [("right,wrong,gomory", "wrong"), ("right,absurd", "absurd")] {
        for best in [None, Some(4.0)] {
            let profile = profiled(cuts, best);
            assert_eq!((profile.best, profile.gap_closed), (Some(4.0), None));
            assert!(profile.contradicts_best() && profile.lost.as_ref().unwrap().plugin == culprit, "{profile}");
            let profiles = [profile];
            let outputs =
                [profiles[0].to_string(), profiles_table(&profiles).to_text(), Page::of_profiles(&profiles).html()];
            for output in outputs {
                assert!(output.contains(&format!("the family {culprit} is invalid")), "{output}");
            }
        }
    }
}
