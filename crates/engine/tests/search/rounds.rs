//! How the rounds of a root profile end.

use std::num::NonZeroUsize;

use facetcut_engine::{
    Constraint, Cuts, Model, Point, RoundsEnd, Schedule, Separator, Solver, StallRule, Status, separator, sum,
};

/// Max-cut on a complete graph without any row, and the inequalities that a cut has at most two edges of a triangle.
fn max_cut(n: usize) -> (Model, Vec<Constraint>) {
    let mut model = Model::new();
    let x: Vec<Vec<_>> = (0..n).map(|i| (0..i).map(|j| model.binary(format!("x{j}_{i}"))).collect()).collect();
    model.maximize(sum(x.iter().flatten()));
    let mut triangles = Vec::new();
    for i in 0..n {
        for j in i + 1..n {
            for k in j + 1..n {
                triangles.push((x[j][i] + x[k][j] + x[k][i]).at_most(2));
            }
        }
    }
    (model, triangles)
}

/// Offers the first violated inequality of its list.
struct OneAtATime {
    name: &'static str,
    inequalities: Vec<Constraint>,
    schedule: Schedule,
    is_optimality_cut: bool,
}

impl OneAtATime {
    fn new(name: &'static str, inequalities: &[Constraint]) -> Self {
        Self { name, inequalities: inequalities.to_vec(), schedule: Schedule::ROOT, is_optimality_cut: false }
    }

    fn open_ended(self) -> Self {
        Self { schedule: Schedule::ROOT.delayed().open_ended(), ..self }
    }
}

impl Separator for OneAtATime {
    fn name(&self) -> &str {
        self.name
    }

    fn separate(&mut self, _: &Point, cuts: &mut Cuts) {
        _ = self.inequalities.iter().any(|inequality| cuts.offer(inequality.clone()));
    }

    fn schedule(&self) -> Schedule {
        self.schedule
    }

    fn keeps_only_some_optimum(&self) -> bool {
        self.is_optimality_cut
    }
}

/// Summing all triangles shows that 2/3 on each edge is optimal.
fn closure(n: usize) -> f64 {
    (n * (n - 1)) as f64 / 3.0
}

#[test]
fn one_cut_a_round_reaches_the_closure_without_going_in_circles() {
    for n in [14, 20] {
        let (model, triangles) = max_cut(n);
        let profile = Solver::new(model).separator(OneAtATime::new("triangle", &triangles)).root().unwrap();
        assert_eq!((profile.status, profile.ended_by), (Status::Optimal, RoundsEnd::NoCuts));
        assert!((profile.bound.unwrap() - closure(n)).abs() < 1e-6);
        assert!(triangles.iter().all(|triangle| triangle.violation(profile.point.as_ref().unwrap()) < 1e-4));
        assert!(profile.rounds.len() <= 2 * triangles.len(), "{} rounds", profile.rounds.len());
    }
}

#[test]
fn each_way_to_end_has_its_name() {
    let (model, triangles) = max_cut(14);
    let solver = || Solver::new(model.clone()).separator(OneAtATime::new("triangle", &triangles));
    for (mut solver, word) in [
        (solver().stall(StallRule::After(NonZeroUsize::new(10).unwrap())), "stall"),
        (solver().root_rounds(5), "rounds"),
        (solver().cuts_per_round(0), "rounds"),
        (solver().time_limit(0.0), "time_limit"),
        (Solver::new(model.clone()).root_rounds(0), "no_cuts"),
    ] {
        let profile = solver.root().unwrap();
        assert_eq!(profile.ended_by.to_string(), word);
        assert!(profile.bound.is_none_or(|bound| bound > closure(14) + 1.0));
    }
}

#[test]
fn only_an_open_ended_family_stalls_unless_the_rule_is_never() {
    let (model, triangles) = max_cut(14);
    let general = || OneAtATime::new("general", &triangles).open_ended();
    assert_eq!(Solver::new(model.clone()).separator(general()).root().unwrap().ended_by, RoundsEnd::Stall);

    let unstopped = Solver::new(model.clone()).separator(general()).stall(StallRule::Never).root().unwrap();
    let beside_own = Solver::new(model).separator(general()).separator(OneAtATime::new("own", &triangles)).root();
    for profile in [unstopped, beside_own.unwrap()] {
        assert_eq!(profile.ended_by, RoundsEnd::NoCuts);
        assert!((profile.bound.unwrap() - closure(14)).abs() < 1e-6);
    }
}

#[test]
fn a_cut_too_shallow_to_enter_does_not_hold_back_the_delayed_families() {
    let (model, triangles) = max_cut(3);
    let first = model.vars().next().unwrap();
    let shallow = separator("shallow", move |_, cuts| _ = cuts.offer(first.at_most(1.0 - 5e-6)));
    let mut solver = Solver::new(model).separator(shallow).separator(OneAtATime::new("late", &triangles).open_ended());
    assert_eq!(solver.root().unwrap().bound, Some(2.0));
}

#[test]
fn a_profile_names_the_first_family_that_cuts_off_a_known_solution() {
    let (model, triangles) = max_cut(3);
    let too_strong = [sum(model.vars()).at_most(1)];
    let derived = [sum(model.vars()).at_most(0.5)];
    let profile = |is_optimality_cut| {
        Solver::new(model.clone())
            .separator(OneAtATime::new("triangle", &triangles))
            .separator(OneAtATime::new("derived", &derived).open_ended())
            .separator(OneAtATime { is_optimality_cut, ..OneAtATime::new("wrong", &too_strong) })
            .check_against(vec![1.0, 1.0, 0.0])
            .root()
            .unwrap()
    };
    assert_eq!(profile(false).lost.unwrap().plugin, "wrong");
    assert!(profile(true).lost.is_none() && profile(true).plugins[2].added == 1);
}
