//! Strong branching: each child of a candidate is propagated and gets a few dual pivots.
//!
//! Threads that have no node join in, each on a copy of the domain and the LP. That keeps them busy while the tree is
//! still too small to share.

use std::sync::Mutex;

use facetcut_lp::{Limits, Status as LpStatus};

use super::branch::{Candidate, Choice};
use super::team::join;
use super::{Pseudocosts, Search};
use crate::domain::Domain;
use crate::relaxation::Relaxation;
use crate::{BoundChange, Budget, lock};

/// Strong branching ends after this many candidates in a row fail to beat the best.
const LOOKAHEAD: usize = 8;

/// The pivots of one probe: twice a node's mean, within these limits.
const PROBE_PIVOTS: (u64, u64) = (20, 300);

/// A candidate with the bound changes of its two children.
pub(super) type Trial = (Candidate, [Vec<BoundChange>; 2]);

/// The trials of one node, and what all threads must know to make them.
struct Contest<'a> {
    standing: Mutex<Standing>,
    pseudocosts: &'a Mutex<Pseudocosts>,
    budget: &'a Budget,
    limits: Limits<'a>,
    objective: f64,
    node_bound: f64,
    threshold: f64,
}

struct Standing {
    waiting: std::vec::IntoIter<Trial>,
    best: Option<Choice>,
    failures: usize,
    /// The best candidate has a child that is pruned, so no other can beat it.
    is_decided: bool,
    pivots: u64,
}

impl Search<'_, '_> {
    /// The best of the trials and of a rival that needs none.
    pub(super) fn strong_branch(
        &mut self,
        trials: Vec<Trial>,
        rival: Option<Candidate>,
        objective: f64,
    ) -> Option<Choice> {
        let best = rival.map(|candidate| (candidate, None));
        if trials.is_empty() {
            return best;
        }
        let in_tree = self.counters.node_pivots.saturating_sub(self.counters.root_pivots);
        let mean = if self.counters.nodes > 1 { in_tree / (self.counters.nodes - 1) } else { 50 };
        let (budget, threshold) = (&self.state.options.budget, self.goal.threshold());
        let limits = budget.lp_limits().iterations((2 * mean).clamp(PROBE_PIVOTS.0, PROBE_PIVOTS.1));
        let contest = Contest {
            standing: Mutex::new(Standing {
                waiting: trials.into_iter(),
                best,
                failures: 0,
                is_decided: false,
                pivots: 0,
            }),
            pseudocosts: &self.state.pseudocosts,
            budget,
            limits: self.state.relaxation.with_cutoff(limits, threshold),
            objective,
            node_bound: self.node_bound,
            threshold,
        };

        let (domain, relaxation, team) = (&mut self.state.domain, &mut self.state.relaxation, &self.team);
        std::thread::scope(|scope| {
            let mut aides = Vec::new();
            while let Some(trial) = contest.next_trial() {
                while contest.has_trials_for(aides.len() + 1)
                    && let Some(loan) = team.borrow_thread()
                {
                    let (mut domain, mut relaxation, contest) = (domain.clone(), relaxation.clone(), &contest);
                    aides.push(loan.spawn(scope, move || {
                        while let Some(trial) = contest.next_trial() {
                            contest.judge(trial, &mut domain, &mut relaxation);
                        }
                    }));
                }
                contest.judge(trial, domain, relaxation);
            }
            aides.into_iter().flatten().for_each(join);
        });
        let standing = lock(&contest.standing);
        self.counters.probe_pivots += standing.pivots;
        standing.best
    }
}

impl Contest<'_> {
    fn next_trial(&self) -> Option<Trial> {
        let mut standing = lock(&self.standing);
        let is_over = standing.is_decided || standing.failures >= LOOKAHEAD || self.budget.should_stop();
        if is_over { None } else { standing.waiting.next() }
    }

    fn has_trials_for(&self, aides: usize) -> bool {
        lock(&self.standing).waiting.len().min(LOOKAHEAD) >= aides
    }

    fn judge(&self, (mut candidate, children): Trial, domain: &mut Domain, relaxation: &mut Relaxation) {
        let mut pivots = 0;
        let bounds = [0, 1].map(|direction| {
            let (mark, lesson) = (domain.mark(), candidate.lesson(direction, self.objective));
            let mut bound = f64::INFINITY;
            if domain.assume(&children[direction]) {
                lock(self.pseudocosts).learn_fixings(&lesson, domain.changes_since(mark).len());
                let (proved, probe) = relaxation.probe(domain, mark, &self.limits);
                pivots += probe.iterations();
                if probe.status() != LpStatus::Infeasible {
                    bound = proved.max(self.node_bound);
                }
            }
            domain.backtrack(mark);
            lock(self.pseudocosts).learn(&lesson, bound);
            bound
        });
        candidate.score = lock(self.pseudocosts).score(candidate.subject, bounds.map(|bound| bound - self.objective));

        let mut standing = lock(&self.standing);
        standing.pivots += pivots;
        standing.failures += 1;
        let decides = bounds.iter().any(|&bound| bound >= self.threshold);
        if !standing.is_decided && (decides || standing.best.is_none_or(|(best, _)| candidate.score > best.score)) {
            (standing.best, standing.failures, standing.is_decided) = (Some((candidate, Some(bounds))), 0, decides);
        }
    }
}
