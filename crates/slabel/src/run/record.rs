//! The best labeling and the best bound of a run that has several phases.

use facetcut_engine::{Budget, Event, Progress, Status};
use facetcut_graph::Graph;
use facetcut_study::{Error, Formulation, Outcome, Purpose, Settings};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::formulate::Builder;
use crate::heuristics::greedy::greedy_labeling;
use crate::{Labeling, LabelingInstance};

pub(super) struct Record<'a> {
    instance: &'a LabelingInstance,
    pub(super) settings: &'a Settings,
    best: Labeling,
    bound: Option<u64>,
    /// The counters, and what the last tree had to tell. Its status is that of the last phase to end at a limit.
    pub(super) outcome: Outcome,
}

impl<'a> Record<'a> {
    /// Begins with a greedy labeling, so that there is one whenever the run is stopped.
    pub(super) fn new(instance: &'a LabelingInstance, settings: &'a Settings) -> Self {
        let mut rng = Pcg64Mcg::seed_from_u64(settings.seed);
        let best = greedy_labeling(instance.graph(), &mut rng, &|| settings.budget.should_stop());
        let record = Self { instance, settings, best, bound: None, outcome: Outcome::new(Status::Feasible) };
        record.announce(Event::Incumbent("greedy"));
        record
    }

    pub(super) fn graph(&self) -> &'a Graph {
        self.instance.graph()
    }

    pub(super) fn budget(&self) -> &'a Budget {
        &self.settings.budget
    }

    pub(super) fn stop(&self) -> impl Fn() -> bool + use<'a> {
        let budget = self.budget();
        move || budget.should_stop()
    }

    pub(super) fn best(&self) -> &Labeling {
        &self.best
    }

    /// What the best labeling may still be off by.
    pub(super) fn gap(&self) -> u64 {
        self.best.value().saturating_sub(self.bound.unwrap_or(0))
    }

    /// Whether the optimum is proved, or the run must end.
    pub(super) fn is_over(&self) -> bool {
        self.gap() == 0 || self.budget().should_stop()
    }

    pub(super) fn nodes_left(&self) -> u64 {
        self.budget().node_limit().map_or(u64::MAX, |limit| limit.saturating_sub(self.outcome.nodes))
    }

    /// Returns whether the labeling is the best so far.
    pub(super) fn offer(&mut self, source: &str, labeling: Labeling) -> bool {
        let is_better = labeling.value() < self.best.value();
        if is_better {
            self.best = labeling;
            self.announce(Event::Incumbent(source));
        }
        is_better
    }

    pub(super) fn prove(&mut self, bound: u64) {
        if Some(bound) > self.bound {
            self.bound = Some(bound);
            self.announce(Event::Round);
        }
    }

    fn announce(&self, event: Event) {
        let mut progress = Progress::new(event, self.budget().elapsed());
        (progress.objective, progress.bound) = (Some(self.best.value() as f64), self.bound.map(|bound| bound as f64));
        (progress.nodes, progress.lp_iterations) = (self.outcome.nodes, self.outcome.lp_iterations);
        self.settings.report(&progress);
    }

    /// Runs branch-and-cut on a relaxation or a model of the instance, and returns how that ended.
    pub(super) fn branch_and_cut(
        &mut self,
        formulate: impl FnOnce(&Builder<'a, 'a>) -> Formulation<'a>,
    ) -> Result<Status, Error> {
        let builder = Builder::new(self.instance, self.settings, Purpose::Solve, self.best.clone());
        let mut tree = formulate(&builder).solve(&self.settings_of_phase())?;
        tree.nodes += self.outcome.nodes;
        tree.lp_iterations += self.outcome.lp_iterations;
        let (status, bound, solution) = (tree.status, tree.bound, tree.solution.take());
        self.outcome = tree;
        self.offer("lp-guided", builder.best());
        if let Some(solution) = solution {
            self.offer("tree", self.instance.to_labeling(&solution).map_err(Error::Refuted)?);
        }
        bound.into_iter().for_each(|bound| self.prove(crate::bounds::round_up(bound)));
        Ok(status)
    }

    /// Settings under which a tree's limits and progress continue those of the run.
    fn settings_of_phase(&self) -> Settings {
        let (whole, bound) = (self.settings.clone(), self.bound.map(|bound| bound as f64));
        let Outcome { nodes, lp_iterations, .. } = self.outcome;
        let budget = self.budget().clone().with_node_limit(self.nodes_left());
        self.settings.unobserved().with_budget(budget).with_observer(move |progress: &Progress| {
            let mut progress = *progress;
            progress.bound = progress.bound.into_iter().chain(bound).reduce(f64::max);
            progress.nodes += nodes;
            progress.lp_iterations += lp_iterations;
            if progress.event != Event::Finished {
                whole.report(&progress);
            }
        })
    }

    pub(super) fn finish(mut self) -> Outcome {
        self.announce(Event::Finished);
        self.outcome.status = match self.budget().stop_reason() {
            _ if self.bound == Some(self.best.value()) => Status::Optimal,
            Some(reason) => reason,
            None if self.outcome.status == Status::Optimal => Status::Feasible,
            None => self.outcome.status,
        };
        self.outcome.objective = Some(self.best.value() as f64);
        self.outcome.bound = self.bound.map(|bound| bound as f64);
        self.outcome.solution = Some(self.instance.to_solution(&self.best));
        self.outcome
    }
}
