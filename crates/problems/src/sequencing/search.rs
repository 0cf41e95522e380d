//! Branch-and-bound over the jobs in the order of their due dates.
//!
//! In that order a job can join those chosen before it exactly if all of them together need no more operations than its
//! due date. For the bound, each operation that is still to do is shared equally among the candidates that need it. Any
//! set of candidates needs at least the sum of its shares, so the most jobs on time with the shares as processing times is
//! a bound, and the algorithm of Moore and Hodgson finds it.

use facetcut_engine::Status;
use facetcut_formats::Job;
use facetcut_study::method::Tracker;
use facetcut_study::{Outcome, Settings};

use super::{SequencingInstance, on_time, schedule};

/// The search is recursive, and goes one level deeper for each job that it takes.
pub(super) const MAX_JOBS: usize = 5_000;

/// Shares are whole multiples of the inverse of this, rounded down so that the bound holds.
const UNIT: usize = 1 << 20;

struct Search<'a> {
    jobs: &'a [Job],
    tracker: Tracker<'a>,
    chosen: Vec<usize>,
    best: Vec<usize>,
    /// For each operation, the chosen jobs that need it.
    users: Vec<usize>,
    /// For each operation, the candidates that need it. It is all 0 between bounds.
    sharers: Vec<usize>,
    /// The shares of the jobs that the bound has on time, ascending.
    shares: Vec<usize>,
}

impl Search<'_> {
    fn new_operations(&self, job: usize) -> usize {
        self.jobs[job].operations().iter().filter(|&&operation| self.users[operation] == 0).count()
    }

    /// The most candidates that can be on time after `done` operations.
    fn bound(&mut self, candidates: &[usize], done: usize) -> usize {
        let jobs = self.jobs;
        let operations = || candidates.iter().flat_map(|&job| jobs[job].operations());
        for &operation in operations() {
            self.sharers[operation] += 1;
        }
        self.shares.clear();
        let mut time = done * UNIT;
        for job in candidates.iter().map(|&job| &jobs[job]) {
            let to_do = job.operations().iter().filter(|&&operation| self.users[operation] == 0);
            let share = to_do.map(|&operation| (UNIT as u32 / self.sharers[operation] as u32) as usize).sum();
            self.shares.insert(self.shares.partition_point(|&other| other < share), share);
            time += share;
            if time > job.due().saturating_mul(UNIT) {
                time -= self.shares.pop().unwrap_or(0);
            }
        }
        for &operation in operations() {
            self.sharers[operation] = 0;
        }
        self.shares.len()
    }

    /// Tries each candidate as the next job on time. Each of them fits after the `done` operations of the chosen jobs.
    fn explore(&mut self, candidates: &[usize], done: usize) -> Result<(), Status> {
        if self.chosen.len() > self.best.len() {
            self.best.clone_from(&self.chosen);
            self.tracker.improve("search", (self.jobs.len() - self.best.len()) as f64);
        }
        for (position, &job) in candidates.iter().enumerate() {
            let (rest, needed) = (&candidates[position..], self.best.len() + 1 - self.chosen.len());
            let most = if rest.len() < needed { 0 } else { self.bound(rest, done) };
            if most < needed {
                break;
            }
            if self.chosen.is_empty() {
                self.tracker.outcome.bound = Some((self.jobs.len() - most) as f64);
            }
            self.tracker.count_node()?;
            let (new, operations) = (self.new_operations(job), self.jobs[job].operations());
            self.chosen.push(job);
            for &operation in operations {
                self.users[operation] += 1;
            }
            self.explore(&self.fitting(&rest[1..], done + new), done + new)?;
            for &operation in operations {
                self.users[operation] -= 1;
            }
            self.chosen.pop();
            // A job that needs nothing new is in every best completion.
            if new == 0 {
                break;
            }
        }
        Ok(())
    }

    fn fitting(&self, jobs: &[usize], done: usize) -> Vec<usize> {
        jobs.iter().copied().filter(|&job| done + self.new_operations(job) <= self.jobs[job].due()).collect()
    }
}

pub(super) fn solve(instance: &SequencingInstance, settings: &Settings) -> Outcome {
    let (list, jobs, n) = (&instance.list, instance.list.jobs(), instance.list.num_operations());
    let best = on_time(list, &schedule::search(list, settings, schedule::BRIEF));
    let (tracker, users, sharers) = (Tracker::new(settings), vec![0; n], vec![0; n]);
    let mut search = Search { jobs, tracker, chosen: Vec::new(), best, users, sharers, shares: Vec::new() };

    let mut candidates = search.fitting(&Vec::from_iter(0..jobs.len()), 0);
    candidates.sort_by_key(|&job| jobs[job].due());
    let late = |on_time: usize| (jobs.len() - on_time) as f64;
    search.tracker.outcome.bound = Some(late(search.bound(&candidates, 0)));
    search.tracker.improve("local-search", late(search.best.len()));
    let ending = search.tracker.check_clock().and_then(|()| search.explore(&candidates, 0));
    search.tracker.finish_search(ending, instance.solution(&schedule::order_for(list, search.best)))
}
