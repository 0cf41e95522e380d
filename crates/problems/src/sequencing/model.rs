//! The paper's model: `x[i,k]` puts operation `i` in position `k`, and `y[j]` says that job `j` is on time.
//!
//! ```text
//! (2), (3)  each operation has one position, and each position one operation
//! (4)       y[j] + sum over k > d_j of x[i,k] <= 1    for i in S_j
//! (5)       y[j] + sum over i in S_j of x[i,k] <= 1   for k > d_j
//! ```
//!
//! The paper states (2) and (3) as inequalities and fills them through weights on `x`, which is right only if all those
//! weights are equal. Equations need no weights. For integer `y` what is left is a bipartite matching, so `y` is branched
//! on first.

use facetcut_engine::{Budget, Model, Solver, Status, Var, heuristic, separator, sum};
use facetcut_formats::JobList;
use facetcut_study::method::{check_building, stopped, wants_solutions};
use facetcut_study::{Error, Formulation, ModelSize, Purpose, Settings};

use super::{SequencingInstance, cuts, job_cover, on_time, schedule};
use crate::solution::indicator;

/// The model's variables. Positions count from 0 here, so a job is late from position `due` on.
#[derive(Clone)]
pub(super) struct Variables<'a> {
    pub(super) list: &'a JobList,
    /// By operation, then position.
    pub(super) x: Vec<Vec<Var>>,
    pub(super) y: Vec<Var>,
}

impl<'a> Variables<'a> {
    pub(super) fn build(list: &'a JobList, budget: &Budget) -> Result<(Model, Self), Status> {
        let (n, mut model) = (list.num_operations(), Model::new());
        let y: Vec<_> = (1..=list.jobs().len()).map(|j| model.binary(format!("y[{j}]"))).collect();
        let mut x: Vec<Vec<_>> = Vec::new();
        for i in 1..=n {
            check_building(&model, budget)?;
            x.push((1..=n).map(|k| model.binary(format!("x[{i},{k}]"))).collect());
        }
        for &var in x.iter().flatten() {
            model.set_priority(var, -1);
        }
        for i in 0..n {
            model.add(sum(&x[i]).equals(1));
            model.add(sum(x.iter().map(|positions| positions[i])).equals(1));
        }
        for (job, &on_time) in list.jobs().iter().zip(&y).filter(|(job, _)| job.due() < n) {
            check_building(&model, budget)?;
            for &i in job.operations() {
                model.add((on_time + sum(&x[i][job.due()..])).at_most(1));
            }
            let in_position = |k: usize| sum(job.operations().iter().map(|&i| x[i][k]));
            for k in job.due()..n {
                model.add((on_time + in_position(k)).at_most(1));
            }
        }
        model.minimize(sum(y.iter().map(|&var| (var, -1.0))) + y.len() as f64);
        Ok((model, Self { list, x, y }))
    }

    pub(super) fn values(&self, order: &[usize]) -> Vec<f64> {
        let placed = order.iter().enumerate().map(|(k, &i)| self.x[i][k]);
        let vars = on_time(self.list, order).into_iter().map(|job| self.y[job]).chain(placed);
        indicator(self.y.len() + order.len().pow(2), vars.map(Var::index))
    }

    fn order(&self, values: &[f64]) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.x.len()).collect();
        order.sort_by_cached_key(|&i| self.x[i].iter().position(|var| values[var.index()] > 0.5));
        order
    }
}

fn size(list: &JobList) -> ModelSize {
    let n = list.num_operations() as f64;
    let (mut rows, mut nonzeros) = (2.0 * n, 2.0 * n * n);
    for job in list.jobs() {
        let (length, late) = (job.operations().len() as f64, (n - job.due() as f64).max(0.0));
        rows += length + late;
        nonzeros += length + late + 2.0 * length * late;
    }
    ModelSize::new(n * n + list.jobs().len() as f64, rows, nonzeros)
}

pub(super) fn formulate<'a>(
    instance: &'a SequencingInstance,
    settings: &Settings,
    purpose: Purpose,
) -> Result<Formulation<'a>, Error> {
    let list = &instance.list;
    size(list).require_fit(settings, "try --method local-search")?;
    let first_order = || Some(instance.solution(&schedule::search(list, settings, schedule::BRIEF)));
    let (model, variables) =
        Variables::build(list, &settings.budget).map_err(|status| stopped(status, purpose, first_order))?;
    let [rounded, decoded, encoded, holes, wheels, covers] = std::array::from_fn(|_| variables.clone());

    let mut solver = Solver::new(model);
    if wants_solutions(purpose) {
        let greedy = heuristic("greedy", move |point, solutions| {
            solutions.offer(rounded.values(&schedule::greedy(list, |job| point[rounded.y[job]])));
        });
        let start = variables.values(&schedule::search(list, settings, schedule::BRIEF));
        solver = solver.start_solution(start).heuristic(greedy).without_general_heuristics();
    }
    let decode = move |values: &[f64]| instance.solution(&decoded.order(values));
    let formulation = Formulation::new(solver, decode, move |solution| Ok(encoded.values(&instance.order(solution)?)));

    Ok(formulation
        .family("lifted-hole", || separator("lifted-hole", move |point, cuts| cuts::lifted_holes(&holes, point, cuts)))
        .family("wheel", || separator("wheel", move |point, cuts| cuts::wheels(&wheels, point, cuts)))
        .family("job-cover", || separator("job-cover", move |point, cuts| job_cover::separate(&covers, point, cuts)))
        .general_families(&[]))
}
