//! Draws as many different cuts as it can from a separator.
//!
//! The points come from three sources. Rounds of cuts under many objectives give the LP points that the separator meets
//! in practice. Solutions, and mixtures of them, lie in the polytope, so whatever cuts them off is invalid. And mixtures
//! that are pushed out of the polytope, within the variables' bounds, bring out the cuts that the model's rows imply.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use facetcut_engine::{Constraint, Cuts, Model, Point, Sense, Separator, Var, cuts_at, offers_at, sum};
use facetcut_study::{Error, Formulation, Settings};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::hull::Hull;

const ROUNDS_PER_OBJECTIVE: usize = 4;
const SOLUTIONS_PER_OBJECTIVE: usize = 10;
const MAX_MIXED_IN: usize = 4;

/// Driving stops early once it has this many cuts for each objective that it may use.
const ENOUGH_CUTS_PER_OBJECTIVE: usize = 25;

/// The distinct cuts in the order in which they came.
#[derive(Default)]
struct Collection {
    cuts: Vec<Constraint>,
    seen: HashSet<Vec<u64>>,
}

impl Collection {
    fn add(&mut self, cut: &Constraint) {
        let terms = cut.terms().iter().flat_map(|&(var, coefficient)| [var.index() as u64, coefficient.to_bits()]);
        if self.seen.insert(terms.chain([cut.lower(), cut.upper()].map(|side| (side + 0.0).to_bits())).collect()) {
            self.cuts.push(cut.clone());
        }
    }
}

/// Sees every cut that a separator offers, also those that the engine does not select.
struct Recorder<'a> {
    inner: Box<dyn Separator + 'a>,
    collection: Arc<Mutex<Collection>>,
}

impl Separator for Recorder<'_> {
    fn name(&self) -> &str {
        self.inner.name()
    }

    fn separate(&mut self, point: &Point, cuts: &mut Cuts) {
        self.inner.separate(point, cuts);
        let mut collection = self.collection.lock().unwrap_or_else(PoisonError::into_inner);
        cuts.kept().for_each(|cut| collection.add(cut));
    }
}

/// The cuts of the separators that `formulate` turns on. Each use gets fresh separators, as they may keep state.
pub(super) fn cuts_of<'a>(
    formulate: impl Fn() -> Result<Formulation<'a>, Error>,
    hull: &Hull,
    settings: &Settings,
    objectives: usize,
) -> Result<Vec<Constraint>, Error> {
    let rng = &mut Pcg64::seed_from_u64(settings.seed);
    let shared = Arc::new(Mutex::new(Collection::default()));
    let collection = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let has_enough = || collection().cuts.len() > ENOUGH_CUTS_PER_OBJECTIVE.saturating_mul(objectives);

    for attempt in (0..objectives).take_while(|_| !has_enough() && !settings.budget.should_stop()) {
        let mut formulation = formulate()?.map_solver(|mut solver| {
            let recorders =
                solver.take_separators().into_iter().map(|inner| Recorder { inner, collection: Arc::clone(&shared) });
            recorders
                .fold(solver, |solver, recorder| solver.separator(recorder))
                .root_rounds(ROUNDS_PER_OBJECTIVE)
                .without_general_heuristics()
        });
        if attempt > 0 {
            let model = formulation.solver().model_mut();
            let objective = varied_objective(model, &collection().cuts, rng);
            model.set_objective(Sense::Minimize, sum(objective));
        }
        formulation.solver().root()?;
    }

    let mut formulation = formulate()?;
    let mut separators = formulation.solver().take_separators();
    let solutions = hull.sample(SOLUTIONS_PER_OBJECTIVE.saturating_mul(objectives), rng);
    let model = formulation.solver().model();
    for solution in solutions.iter().take_while(|_| !settings.budget.should_stop()) {
        let mixture = mixed(solution, &solutions, rng);
        let outside = (!has_enough()).then(|| pushed_outwards(model, &mixture, rng));
        for point in [solution, &mixture].into_iter().chain(&outside) {
            for separator in &mut separators {
                let cuts =
                    if has_enough() { cuts_at(separator, model, point) } else { offers_at(separator, model, point) };
                cuts.iter().for_each(|cut| collection().add(cut));
            }
        }
    }
    Ok(std::mem::take(&mut collection().cuts))
}

/// A convex combination of this solution and a few others.
fn mixed(solution: &[f64], solutions: &[Vec<f64>], rng: &mut Pcg64) -> Vec<f64> {
    let mut point = solution.to_vec();
    for _ in 0..rng.random_range(1..=MAX_MIXED_IN) {
        let (other, weight) = (&solutions[rng.random_range(0..solutions.len())], rng.random_range(0.02..0.5));
        point.iter_mut().zip(other).for_each(|(own, other)| *own += weight * (other - *own));
    }
    point
}

/// The point with some variables moved part of the way to a bound: the one that the objective prefers, or else the lower
/// one, where variables with no cost are mostly unused.
fn pushed_outwards(model: &Model, point: &[f64], rng: &mut Pcg64) -> Vec<f64> {
    let mut costs = vec![0.0; point.len()];
    model.objective_terms().iter().for_each(|&(var, cost)| costs[var.index()] = model.sense().sign() * cost);
    let (share, reaches) = (rng.random::<f64>().sqrt(), rng.random::<[f64; 2]>());
    let push = |var: Var| {
        let ((lower, upper), cost, value) = (model.bounds(var), costs[var.index()], point[var.index()]);
        let target = if cost < 0.0 { upper } else { lower };
        let reach = reaches[usize::from(cost == 0.0)];
        if target.is_finite() && rng.random_bool(share) { value + reach * (target - value) } else { value }
    };
    model.vars().map(push).collect()
}

/// An objective to minimise. A uniformly random one mostly has an integral optimum, so most are a direction in which the
/// LP is known to be weak, the model's own objective or an earlier cut, with random weights and some noise.
fn varied_objective(model: &Model, cuts: &[Constraint], rng: &mut Pcg64) -> Vec<(Var, f64)> {
    let (direction, sign) = match cuts.choose(rng).filter(|_| rng.random_bool(0.25)) {
        Some(cut) => (cut.terms(), if cut.upper().is_finite() { -1.0 } else { 1.0 }),
        None => (model.objective_terms(), model.sense().sign()),
    };
    let kept = *[1.0, 1.0, 0.7, 0.4].choose(rng).expect("the list is not empty");
    let spread = rng.random::<f64>();
    let mut objective = Vec::new();
    for &(var, coefficient) in direction {
        if rng.random_bool(kept) {
            objective.push((var, sign * coefficient * (1.0 + spread * rng.random_range(-1.0..1.0))));
        }
    }

    let unit = direction.iter().map(|(_, coefficient)| coefficient.abs()).reduce(f64::min).unwrap_or(1.0);
    let noise = unit * *[0.01, 0.1, 0.3, 1.0].choose(rng).expect("the list is not empty");
    for var in model.vars() {
        // Noise never pushes a variable in a direction in which it has no bound.
        let (lower, upper) = model.bounds(var);
        let cost = noise * rng.random_range(-1.0..1.0);
        objective.extend((if cost > 0.0 { lower } else { upper }).is_finite().then_some((var, cost)));
    }
    objective
}
