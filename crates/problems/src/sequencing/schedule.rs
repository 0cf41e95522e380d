//! Heuristics that choose the jobs to be on time. Each returns an order of the operations.

use facetcut_formats::{Job, JobList};
use facetcut_study::Settings;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// The effort before branch-and-cut, in rounds for each job.
pub(super) const BRIEF: usize = 30;

/// The effort when the search is all there is.
pub(super) const THOROUGH: usize = 1_000;

/// A round tries every job, so more jobs than this get no more rounds.
const FULL_EFFORT_JOBS: usize = 200;

const MOST_JOBS_DROPPED: usize = 3;

/// Jobs that can all be on time.
struct Schedule<'a> {
    list: &'a JobList,
    jobs: Vec<usize>,
    /// For each operation, the earliest due date of a chosen job that needs it, or the end of the sequence.
    deadlines: Vec<usize>,
    /// The number of operations with each deadline.
    loads: Vec<usize>,
}

impl<'a> Schedule<'a> {
    /// Takes each job that still fits.
    fn new(list: &'a JobList, candidates: impl IntoIterator<Item = usize>) -> Self {
        let n = list.num_operations();
        let mut schedule = Self { list, jobs: Vec::new(), deadlines: vec![n; n], loads: vec![0; n + 1] };
        schedule.loads[n] = n;
        let (mut is_tried, mut trial) = (vec![false; list.jobs().len()], Vec::new());
        for job in candidates.into_iter().filter(|&job| !std::mem::replace(&mut is_tried[job], true)) {
            if schedule.admit(&list.jobs()[job], &mut trial) {
                schedule.jobs.push(job);
            }
        }
        schedule
    }

    /// Advances the deadlines for the job, unless more operations than positions would then be due by some date.
    fn admit(&mut self, job: &Job, loads: &mut Vec<usize>) -> bool {
        loads.clone_from(&self.loads);
        for &operation in job.operations() {
            loads[self.deadlines[operation]] -= 1;
            loads[self.deadlines[operation].min(job.due())] += 1;
        }
        let mut total = 0;
        let fits = loads.iter().enumerate().all(|(date, load)| {
            total += load;
            total <= date
        });
        if fits {
            std::mem::swap(loads, &mut self.loads);
            for &operation in job.operations() {
                self.deadlines[operation] = self.deadlines[operation].min(job.due());
            }
        }
        fits
    }

    fn order(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.list.num_operations()).collect();
        order.sort_by_key(|&operation| self.deadlines[operation]);
        order
    }
}

fn by_score(list: &JobList, score: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut jobs: Vec<_> = (0..list.jobs().len()).collect();
    jobs.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
    jobs
}

/// An order in which these jobs are on time, if they all can be.
pub(super) fn order_for(list: &JobList, jobs: Vec<usize>) -> Vec<usize> {
    Schedule::new(list, jobs).order()
}

/// Takes each job that still fits, those with the highest score first.
pub(super) fn greedy(list: &JobList, score: impl Fn(usize) -> f64) -> Vec<usize> {
    order_for(list, by_score(list, score))
}

/// Each round drops a few jobs, forces another one in, and fills up in random order. It is kept unless it holds fewer jobs.
pub(super) fn search(list: &JobList, settings: &Settings, effort: usize) -> Vec<usize> {
    let (mut rng, m) = (Pcg64Mcg::seed_from_u64(settings.seed), list.jobs().len());
    let mut all = by_score(list, |job| list.jobs()[job].due() as f64 / list.jobs()[job].operations().len() as f64);
    let mut best = Schedule::new(list, all.iter().copied().take_while(|_| !settings.budget.should_stop()));
    for _ in (0..effort * m.min(FULL_EFFORT_JOBS)).take_while(|_| !settings.budget.should_stop()) {
        if best.jobs.len() == m {
            break;
        }
        all.shuffle(&mut rng);
        best.jobs.shuffle(&mut rng);
        let kept = best.jobs.iter().skip(rng.random_range(0..=MOST_JOBS_DROPPED));
        let trial = Schedule::new(list, all[..1].iter().chain(kept).chain(&all).copied());
        if trial.jobs.len() >= best.jobs.len() {
            best = trial;
        }
    }
    best.order()
}
