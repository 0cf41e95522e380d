//! What a user's plug-ins do is proved, stated, or found out.

use facetcut_engine::{
    BoundChange, Branching, Budget, Separator, Solver, Var, branching_rule, lazy_constraint, propagator, separator, sum,
};
use facetcut_vipr::Error;

use crate::random::Graph;
use crate::{certify, certify_within, check};

/// Offers that at most one of each set is chosen.
fn at_most_one(name: &str, sets: Vec<[usize; 3]>, x: Vec<Var>) -> impl Separator {
    separator(name.to_owned(), move |_, cuts| {
        for set in &sets {
            cuts.offer(sum(set.map(|v| x[v])).at_most(1));
        }
    })
}

#[test]
fn a_separators_cuts_are_proved_and_shorten_the_proof() {
    let (mut plain_leaves, mut leaves, mut rounded) = (0, 0, 0);
    for seed in 0..20 {
        let graph = Graph::new(20, 0.3, seed);
        let (model, x) = graph.stable_set();
        let plain = certify(Solver::new(model.clone()));
        let run = certify(Solver::new(model).separator(at_most_one("triangle", graph.triangles(), x)));
        run.assert_optimum(Some(graph.heaviest_stable_set()), seed);
        assert_eq!(run.proved.lazy_rows, 0);
        plain_leaves += plain.leaves();
        leaves += run.leaves();
        rounded += run.count("rounded") - plain.count("rounded");
    }
    assert!(rounded > 50 && 2 * leaves < plain_leaves, "{rounded} {leaves} {plain_leaves}");
}

#[test]
fn a_false_cut_is_reported_with_a_solution_or_does_no_harm() {
    let mut reported = 0;
    for seed in 0..40 {
        let graph = Graph::new(12, 0.3, seed);
        let (model, x) = graph.stable_set();
        let paths = graph.edges.windows(2).filter(|pair| pair[0][1] == pair[1][1]);
        let paths = paths.map(|pair| [pair[0][0], pair[1][0], pair[0][1]]).collect();
        let mut solver = Solver::new(model.clone()).separator(at_most_one("path", paths, x));
        match certify_within(&mut solver, &Budget::unlimited()) {
            Ok(run) => run.assert_optimum(Some(graph.heaviest_stable_set()), seed),
            Err(Error::FalseCut { family, cut, values }) => {
                assert!(family == "path" && cut.violation(&values) == 1.0 && model.check(&values).is_ok(), "{seed}");
                reported += 1;
            }
            Err(error) => panic!("{seed}: {error}"),
        }
    }
    assert!(reported > 20, "{reported}");
}

#[test]
fn local_cuts_are_proved_within_their_node() {
    let mut offered = 0;
    for seed in 0..20 {
        let graph = Graph::new(20, 0.3, seed);
        let ((model, x), triangles) = (graph.stable_set(), graph.triangles());
        // A vertex that the node has dropped may join any clique.
        let local = separator("local", |point, cuts| {
            let Some(&dropped) = x.iter().find(|&&var| point.local_bounds(var).1 == 0.0) else { return };
            for set in &triangles {
                offered += usize::from(cuts.offer_local((sum(set.map(|v| x[v])) + dropped).at_most(1)));
            }
        });
        certify(Solver::new(model).separator(local)).assert_optimum(Some(graph.heaviest_stable_set()), seed);
    }
    assert!(offered > 100, "{offered}");
}

#[test]
fn a_false_propagator_or_branching_rule_cannot_change_the_result() {
    let mut misled = 0;
    for seed in 0..20 {
        let graph = Graph::new(14, 0.3, seed);
        let ((model, x), optimum) = (graph.stable_set(), graph.heaviest_stable_set());
        let solver = || Solver::new(model.clone()).without_general_heuristics();
        let dropping =
            || solver().propagator(propagator("drop", |bounds| x[..4].iter().for_each(|&x| bounds.fix(x, 0.0))));
        let lossy = || {
            solver().branching_rule(branching_rule("lossy", |point| {
                let mut open = x.iter().filter(|&&var| point.is_fractional(var));
                let [down, up] = [open.next()?, open.next()?].map(|&var| vec![BoundChange::at_most(var, 0.0)]);
                Some(Branching::new(down, up))
            }))
        };
        misled += usize::from(dropping().solve().unwrap().objective != Some(optimum.to_f64()));
        misled += usize::from(lossy().solve().unwrap().objective != Some(optimum.to_f64()));
        certify(dropping()).assert_optimum(Some(optimum.clone()), seed);
        certify(lossy()).assert_optimum(Some(optimum), seed);
    }
    assert!(misled > 10, "{misled}");
}

#[test]
fn a_split_on_a_row_is_followed() {
    for seed in 0..10 {
        let graph = Graph::new(16, 0.3, seed);
        let (model, x) = graph.stable_set();
        let by_size = branching_rule("size", |point| {
            let size = sum(&x[..7]).value(point.values());
            ((size - size.round()).abs() > 0.1).then(|| Branching::on_row(sum(&x[..7]), size))
        });
        certify(Solver::new(model).branching_rule(by_size)).assert_optimum(Some(graph.heaviest_stable_set()), seed);
    }
}

#[test]
fn lazy_rows_are_stated_as_part_of_the_model() {
    for seed in 0..20 {
        let graph = Graph::new(14, 0.3, seed);
        let (model, x) = graph.choice();
        let edges = lazy_constraint("edge", |_, rows| {
            graph.edges.iter().for_each(|&[u, v]| _ = rows.offer((x[u] + x[v]).at_most(1)));
        });
        let run = certify(Solver::new(model.clone()).lazy_constraint(edges));
        run.assert_optimum(Some(graph.heaviest_stable_set()), seed);
        assert!(run.proved.lazy_rows > 0 && run.proved.lazy_rows == run.proof.matches("lazy_edge_").count());
        // They are rows of the whole model, and not of the one without them.
        assert_eq!(check(&graph.stable_set().0, false, &run.proof).unwrap().bound, run.proved.bound);
        assert!(check(&model, false, &run.proof).unwrap_err().cause.contains("lazy_edge_0 is no row"));
    }
}
