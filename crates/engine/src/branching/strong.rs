//! Strong branching: each child of a candidate is propagated and gets a few dual pivots. Whoever has a copy of the node's
//! domain and LP can take trials.

use std::sync::Mutex;

use facetcut_lp::Limits;

use crate::branching::candidates::Candidate;
use crate::branching::pseudocosts::Pseudocosts;
use crate::budget::Budget;
use crate::domain::bounds::Domain;
use crate::domain::trail::Reason;
use crate::program::Bound;
use crate::relaxation::linear::Relaxation;
use crate::sync::lock;
use crate::tolerance::BOUND_NOISE;

/// Strong branching ends after this many candidates in a row fail to beat the best.
const LOOKAHEAD: usize = 8;

pub(crate) struct Trial {
    pub(crate) candidate: Candidate,
    pub(crate) children: [Vec<Bound>; 2],
}

#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub(crate) candidate: Candidate,
    /// The children's proved bounds, if it was strong-branched.
    pub(crate) bounds: Option<[f64; 2]>,
}

/// The trials of one node.
pub(crate) struct StrongBranching<'a> {
    pub(crate) pseudocosts: &'a Mutex<Pseudocosts>,
    pub(crate) budget: &'a Budget,
    /// Of one probe.
    pub(crate) limits: Limits<'a>,
    /// The node's LP value.
    pub(crate) objective: f64,
    pub(crate) threshold: f64,
    pub(crate) progress: Mutex<Progress>,
}

pub(crate) struct Progress {
    waiting: std::vec::IntoIter<Trial>,
    pub(crate) best: Option<Choice>,
    pub(crate) pivots: u64,
    pub(crate) trials: u64,
    /// Those in which a child's bound rose.
    pub(crate) telling_trials: u64,
    failures: usize,
    /// The best candidate has a child that is pruned, so no other can beat it.
    is_decided: bool,
}

impl Progress {
    /// `rival` is a candidate that needs no trial.
    pub(crate) fn new(trials: Vec<Trial>, rival: Option<Candidate>) -> Self {
        let best = rival.map(|candidate| Choice { candidate, bounds: None });
        Self {
            waiting: trials.into_iter(),
            best,
            pivots: 0,
            trials: 0,
            telling_trials: 0,
            failures: 0,
            is_decided: false,
        }
    }
}

impl StrongBranching<'_> {
    pub(crate) fn next_trial(&self) -> Option<Trial> {
        let mut progress = lock(&self.progress);
        let is_over = progress.is_decided || progress.failures >= LOOKAHEAD || self.budget.should_stop();
        if is_over { None } else { progress.waiting.next() }
    }

    /// The trials that are likely still to be made.
    pub(crate) fn trials_ahead(&self) -> usize {
        lock(&self.progress).waiting.len().min(LOOKAHEAD)
    }

    /// Leaves the domain and the LP as it finds them.
    pub(crate) fn make(
        &self,
        Trial { mut candidate, children }: Trial,
        domain: &mut Domain,
        relaxation: &mut Relaxation,
    ) {
        let (mut estimates, mut bounds, mut pivots) = ([f64::INFINITY; 2], [f64::INFINITY; 2], 0);
        for (side, child) in children.iter().enumerate() {
            let (mark, step) = (domain.mark(), candidate.step(side == 1, self.objective));
            if domain.assume(child, Reason::Decision) {
                lock(self.pseudocosts).record_fixings(&step, domain.changes_since(mark).len());
                let probe = relaxation.probe(domain, mark, &self.limits);
                (estimates[side], bounds[side]) = (probe.estimate.max(self.objective), probe.bound);
                pivots += probe.pivots;
            }
            domain.backtrack(mark);
            lock(self.pseudocosts).record(&step, estimates[side]);
        }
        let gains = estimates.map(|estimate| estimate - self.objective);
        candidate.score = lock(self.pseudocosts).score(candidate.subject, gains);

        let mut progress = lock(&self.progress);
        progress.pivots += pivots;
        progress.trials += 1;
        progress.telling_trials +=
            u64::from(gains.iter().any(|&gain| gain > BOUND_NOISE * self.objective.abs().max(1.0)));
        progress.failures += 1;
        let decides = estimates.iter().any(|&estimate| estimate >= self.threshold);
        if !progress.is_decided && (decides || progress.best.is_none_or(|best| candidate.score > best.candidate.score))
        {
            progress.best = Some(Choice { candidate, bounds: Some(bounds) });
            (progress.failures, progress.is_decided) = (0, decides);
        }
    }
}
