//! Sequencing with shared operations: order the operations so that the fewest jobs are late.
//!
//! An operation takes one unit of time and, once done, serves every job that needs it. A set of jobs can all be on time
//! exactly if they are when the operations are sorted by the earliest due date among the jobs of the set that need them.

mod cuts;
mod job_cover;
mod model;
mod schedule;
mod search;

use facetcut_engine::Sense;
use facetcut_formats::{Job, JobList, Parsed, Source, read_jobs, write_jobs};
use facetcut_study::method::{heuristic_outcome, needs_branch_and_cut, only_source, require_model};
use facetcut_study::{Entry, Error, Formulation, Instance, Outcome, Problem, ProblemOptions, Purpose, Settings};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use crate::instance::{all_but, boxed, renumbered_without, text_of};
use crate::solution::{from_one, numbered};

/// The problem `sequencing`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequencing;

impl Sequencing {
    /// Random jobs with this pattern density: each needs that share of the operations, and at least one. Its due date is
    /// uniform from its own length to the number of operations, so every job alone can be on time.
    ///
    /// # Panics
    /// If there are jobs and no operations.
    pub fn generate(num_operations: usize, num_jobs: usize, density: f64, seed: u64) -> JobList {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let job = |_| {
            let length = ((density * num_operations as f64).round() as usize).clamp(1, num_operations);
            let operations = rand::seq::index::sample(&mut rng, num_operations, length).into_vec();
            Job::new(rng.random_range(length..=num_operations), operations)
        };
        JobList::new(num_operations, (0..num_jobs).map(job).collect())
    }
}

impl Problem for Sequencing {
    fn entry(&self) -> Entry {
        Entry::new("sequencing", "the order of shared operations that leaves the fewest jobs late")
    }

    fn methods(&self) -> Vec<Entry> {
        vec![
            Entry::new("auto", "branch-and-bound over the jobs by due date, or mip if cuts are named"),
            Entry::new("mip", "the paper's model with its three families"),
            Entry::new("local-search", "an iterated greedy search, which proves nothing"),
        ]
    }

    fn cut_families(&self) -> Vec<Entry> {
        vec![
            Entry::new("lifted-hole", "lifted odd holes through one job, by maximum flow"),
            Entry::new("wheel", "two jobs, an operation that they share and a late position"),
            Entry::new("job-cover", "jobs that cannot all be on time, found greedily and then exactly"),
        ]
    }

    fn read(&self, sources: &[Source], _: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let source = only_source(self, sources)?;
        let Parsed { value: list, warnings } = read_jobs(source)?;
        Ok(Parsed { value: boxed(SequencingInstance { name: source.stem().into(), list }), warnings })
    }

    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        let stated = |n: usize, jobs: &[(usize, &[usize])]| {
            JobList::new(n, jobs.iter().map(|&(due, operations)| Job::new(due, operations.to_vec())).collect())
        };
        let lists = [
            ("ring", stated(5, &[(3, &[0, 1]), (3, &[1, 2]), (3, &[2, 3]), (3, &[3, 4]), (3, &[4, 0])])),
            ("fan", stated(5, &[(2, &[0, 1]), (2, &[0, 2]), (3, &[0, 3, 4]), (3, &[1, 2, 3])])),
            ("sparse", Self::generate(5, 6, 0.4, seed)),
            ("dense", Self::generate(6, 4, 0.5, seed)),
        ];
        lists.map(|(name, list)| boxed(SequencingInstance { name: name.into(), list })).into()
    }
}

struct SequencingInstance {
    name: String,
    list: JobList,
}

/// The jobs that an order of all operations finishes on time.
fn on_time(list: &JobList, order: &[usize]) -> Vec<usize> {
    let mut ends = vec![0; order.len()];
    for (&operation, end) in order.iter().zip(1..) {
        ends[operation] = end;
    }
    let is_on_time = |job: &Job| job.operations().iter().all(|&operation| ends[operation] <= job.due());
    (0..list.jobs().len()).filter(|&job| is_on_time(&list.jobs()[job])).collect()
}

impl SequencingInstance {
    fn solution(&self, order: &[usize]) -> Value {
        json!({"order": from_one(order), "on_time": from_one(&on_time(&self.list, order))})
    }

    fn order(&self, solution: &Value) -> Result<Vec<usize>, String> {
        let n = self.list.num_operations();
        let order = numbered(solution, "order", n)?;
        if order.len() == n { Ok(order) } else { Err(format!("the order holds {} of {n} operations", order.len())) }
    }
}

impl Instance for SequencingInstance {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        require_model(settings)?;
        model::formulate(self, settings, purpose)
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        let (num_jobs, on_time) = (self.list.jobs().len(), on_time(&self.list, &self.order(solution)?));
        let mut listed = numbered(solution, "on_time", num_jobs)?;
        listed.sort_unstable();
        if let Some(job) = listed.iter().find(|job| on_time.binary_search(job).is_err()) {
            return Err(format!("job {} is listed as on time and is late", job + 1));
        }
        match on_time.iter().find(|job| listed.binary_search(job).is_err()) {
            Some(job) => Err(format!("job {} is on time and is not listed", job + 1)),
            None => Ok((num_jobs - on_time.len()) as f64),
        }
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        if settings.method == "local-search" {
            let order = schedule::search(&self.list, settings, schedule::THOROUGH);
            let late = self.list.jobs().len() - on_time(&self.list, &order).len();
            Ok(heuristic_outcome(settings, self.solution(&order), late as f64))
        } else if needs_branch_and_cut(settings) || self.list.jobs().len() > search::MAX_JOBS {
            self.formulate(settings, Purpose::Solve)?.solve(settings)
        } else {
            Ok(search::solve(self, settings))
        }
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        let (n, jobs) = (self.list.num_operations(), self.list.jobs());
        let without_job = (0..jobs.len()).map(|gone| JobList::new(n, all_but(jobs, gone)));
        let without_operation = (0..n).filter(|_| n > 1).map(|gone| {
            let jobs = jobs.iter().map(|job| Job::new(job.due(), renumbered_without(job.operations(), gone)));
            JobList::new(n - 1, jobs.filter(|job| !job.operations().is_empty()).collect())
        });
        without_job.chain(without_operation).map(|list| boxed(Self { name: self.name.clone(), list })).collect()
    }

    fn to_text(&self) -> Option<String> {
        text_of(|out| write_jobs(&self.list, out))
    }
}
