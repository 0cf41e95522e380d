//! Prepared molecules, and threads that compare pairs of them without the GIL and answer in order.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use facetcut::Budget;
use facetcut::mces::WeightedGraph;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::lock;

/// More pairs are wanted while fewer than this many wait, unless that many answers are held up behind a slow pair.
const WANTED_WAITING: usize = 2048;
const MAX_UNANSWERED: usize = 100_000;
/// Python gets to look for Ctrl-C, and to save what is done, this often.
const PATIENCE: Duration = Duration::from_millis(100);

#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct MolecularGraph(Arc<WeightedGraph>);

#[pymethods]
impl MolecularGraph {
    /// `bonds` holds two atoms and a weight for each bond in turn.
    #[new]
    fn new(elements: Vec<usize>, bonds: Vec<u32>) -> PyResult<Self> {
        let edges: Vec<_> =
            bonds.as_chunks().0.iter().map(|&[u, v, weight]| (u as usize, v as usize, weight)).collect();
        Ok(Self(Arc::new(WeightedGraph::new(elements, &edges).map_err(exception)?)))
    }
}

/// The fields of the Python class of the same name.
#[derive(FromPyObject)]
struct Question {
    threshold: Option<u64>,
    /// Whether a pair that passes the neighbourhood bound gets its exact distance, even above the threshold.
    filter_only: bool,
    time_limit: Option<f64>,
    mappings: bool,
}

/// The lower, upper and neighbourhood bounds, the seconds, and the mapping if it was asked for.
type Answer = (u64, u64, u64, f64, Option<Vec<(usize, usize)>>);

#[derive(Default)]
struct Queue {
    waiting: VecDeque<[Arc<WeightedGraph>; 2]>,
    /// A place for each pair that has been started and not handed back. A comparison that panicked leaves an error.
    answers: VecDeque<Option<Result<Answer, ()>>>,
    handed_back: usize,
}

impl Queue {
    fn is_worth_a_look(&self) -> bool {
        self.answers.front().is_some_and(Option::is_some) && self.waiting.len() < WANTED_WAITING / 2
    }
}

struct Shared {
    question: Question,
    queue: Mutex<Queue>,
    has_work: Condvar,
    has_answers: Condvar,
    stop: Arc<AtomicBool>,
}

impl Shared {
    fn work(&self) {
        let mut queue = lock(&self.queue);
        while !self.stop.load(Ordering::Relaxed) {
            let Some([first, second]) = queue.waiting.pop_front() else {
                queue = self.has_work.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            let number = queue.handed_back + queue.answers.len();
            queue.answers.push_back(None);
            drop(queue);
            let answer = catch_unwind(AssertUnwindSafe(|| self.compare(&first, &second))).map_err(drop);
            queue = lock(&self.queue);
            let place = number - queue.handed_back;
            queue.answers[place] = Some(answer);
            if queue.is_worth_a_look() {
                self.has_answers.notify_one();
            }
        }
    }

    fn compare(&self, first: &WeightedGraph, second: &WeightedGraph) -> Answer {
        let Question { threshold, filter_only, time_limit, mappings } = self.question;
        let budget =
            time_limit.into_iter().fold(Budget::unlimited().with_stop_flag(self.stop.clone()), Budget::with_time_limit);
        let mut found = first.distance(second, threshold, &budget);
        if filter_only && found.exact().is_none() && threshold.is_some_and(|most| found.neighborhood_bound <= most) {
            found = first.distance(second, None, &budget);
        }
        (found.lower, found.upper, found.neighborhood_bound, budget.elapsed(), mappings.then_some(found.mapping))
    }
}

#[pyclass(frozen, module = "facetcut._native")]
pub(crate) struct Comparisons(Arc<Shared>);

#[pymethods]
impl Comparisons {
    #[new]
    fn new(question: Question, threads: usize) -> PyResult<Self> {
        let (has_work, has_answers) = (Condvar::new(), Condvar::new());
        let pool =
            Self(Arc::new(Shared { question, queue: Mutex::default(), has_work, has_answers, stop: Arc::default() }));
        for _ in 0..threads {
            let shared = pool.0.clone();
            std::thread::Builder::new().spawn(move || shared.work())?;
        }
        Ok(pool)
    }

    fn wants_more(&self) -> bool {
        let queue = lock(&self.0.queue);
        queue.waiting.len() < WANTED_WAITING && queue.answers.len() < MAX_UNANSWERED
    }

    fn submit(&self, pairs: Vec<(Py<MolecularGraph>, Py<MolecularGraph>)>) {
        lock(&self.0.queue).waiting.extend(pairs.iter().map(|(a, b)| [a.get().0.clone(), b.get().0.clone()]));
        self.0.has_work.notify_all();
    }

    /// The next answers in order. There may be none yet.
    fn take(&self, py: Python, wait: bool) -> PyResult<Vec<Answer>> {
        py.detach(|| {
            let is_early = |queue: &mut Queue| wait && !queue.is_worth_a_look();
            let waited = self.0.has_answers.wait_timeout_while(lock(&self.0.queue), PATIENCE, is_early);
            let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
            let ready = queue.answers.iter().take_while(|answer| answer.is_some()).count();
            queue.handed_back += ready;
            let answers: Result<_, ()> = queue.answers.drain(..ready).flatten().collect();
            answers.map_err(|()| PyRuntimeError::new_err("a comparison has failed, which is a fault in facetcut"))
        })
    }

    /// Ends the threads, within a few milliseconds.
    fn close(&self) {
        let _queue = lock(&self.0.queue);
        self.0.stop.store(true, Ordering::Relaxed);
        self.0.has_work.notify_all();
    }
}

impl Drop for Comparisons {
    fn drop(&mut self) {
        self.close();
    }
}
