//! A new family of cuts for S-labeling, with the whole command line. docs/new-cut-family.md walks through it.
//!
//!     cargo run --release --example new_cut_family -- audit slabel --cuts pentagon

use facetcut::slabel::{SLabeling, Variables};
use facetcut::study::Entry;
use facetcut::{Cuts, Point, Registry, cli, lab, sum};

/// Two vertices leave an edge of a 5-cycle uncovered, so on every level: chosen vertices + uncovered edges >= 3.
fn pentagons(vars: Variables) -> impl FnMut(&Point, &mut Cuts) {
    let graph = vars.graph().clone();
    let mut paths: Vec<Vec<usize>> = graph.vertices().map(|v| vec![v]).collect();
    for _ in 1..5 {
        let longer = |path: &Vec<usize>| {
            let next = graph.neighbors(path[path.len() - 1]).iter().filter(|&&w| w > path[0] && !path.contains(&w));
            next.map(|&w| [&path[..], &[w]].concat()).collect::<Vec<_>>()
        };
        paths = paths.iter().flat_map(longer).collect();
    }
    paths.retain(|path| path[1] < path[4] && graph.has_edge(path[4], path[0]));
    move |_point, cuts| {
        for cycle in &paths {
            let edges = (0..5).filter_map(|i| graph.edge_between(cycle[i], cycle[(i + 1) % 5]));
            for k in vars.levels() {
                let chosen = sum(cycle.iter().map(|&v| vars.chosen(v, k)));
                cuts.offer((chosen + sum(edges.clone().map(|e| vars.uncovered(e, k)))).at_least(3));
            }
        }
    }
}

fn main() -> std::process::ExitCode {
    let entry = Entry::new("pentagon", "a 5-cycle needs three chosen vertices or uncovered edges");
    cli::main(&Registry::builtin().with(lab::with_family(SLabeling, entry, pentagons)))
}

#[cfg(test)]
mod tests {
    use facetcut::formats::Source;
    use facetcut::lab::{AuditOptions, ProfileOptions, Validity};
    use facetcut::study::{Instance, Problem, ProblemOptions, Settings};

    use super::*;

    fn problem() -> impl Problem {
        lab::with_family(SLabeling, Entry::new("pentagon", ""), pentagons)
    }

    fn petersen_graph(problem: &dyn Problem) -> Box<dyn Instance> {
        problem.read(&[Source::from_text("petersen", "IheA@GUAo")], &ProblemOptions::default()).unwrap().value
    }

    #[test]
    fn pentagons_are_valid_on_each_model() {
        let audit =
            lab::audit(&problem(), &[], &Settings::default().with_cuts("pentagon"), &AuditOptions::default()).unwrap();
        assert!(
            audit.families.len() > 1 && audit.families.iter().all(|family| family.validity == Validity::Valid),
            "{audit}"
        );
    }

    #[test]
    fn a_right_hand_side_of_four_is_caught_by_an_audit_and_in_a_real_run() {
        let too_strong = |vars: Variables| {
            let mut valid = facetcut::separator("valid", pentagons(vars));
            move |point: &Point, cuts: &mut Cuts| {
                for cut in facetcut::offers_at(&mut valid, point.model(), point.values()) {
                    cuts.offer(sum(cut.terms().iter().copied()).at_least(cut.lower() + 1.0));
                }
            }
        };
        let problem = lab::with_family(SLabeling, Entry::new("wrong", ""), too_strong);
        let mut settings = Settings::new("prefix").with_cuts("wrong");
        assert!(!lab::audit(&problem, &[], &settings, &AuditOptions::default()).unwrap().valid);

        let instance = petersen_graph(&problem);
        settings.check_against = lab::run(&problem, instance.as_ref(), &Settings::default()).unwrap().solution;
        assert_eq!(lab::run(&problem, instance.as_ref(), &settings).unwrap().lost.unwrap().plugin, "wrong");
    }

    #[test]
    fn pentagons_raise_the_bound_of_a_graph_without_triangles() {
        let instance = petersen_graph(&problem());
        let settings = Settings::new("f2").with_cuts("triangle,pentagon");

        let profile = lab::profile(&problem(), instance.as_ref(), &settings, ProfileOptions::ablation()).unwrap();
        let pentagon = profile.families.iter().find(|family| family.name == "pentagon").unwrap();
        let (lp_bound, bound) = (profile.lp_bound.unwrap(), profile.bound.unwrap());
        assert!((pentagon.bound_without.unwrap() - lp_bound).abs() < 1e-6 && bound > lp_bound + 0.5, "{profile}");

        let optimum = |settings| lab::run(&problem(), instance.as_ref(), &settings).unwrap().objective.unwrap();
        assert_eq!(optimum(settings), optimum(Settings::default()));
    }
}
