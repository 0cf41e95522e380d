//! The best labeling and the best bound of a run that has several phases.

use std::fmt::Display;

use facetcut_engine::{Budget, Event, Sense, Status};
use facetcut_graph::Graph;
use facetcut_study::method::Tracker;
use facetcut_study::{Error, Formulation, Outcome, Purpose, Settings};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::formulate::Builder;
use crate::heuristics::greedy::greedy_labeling;
use crate::proof::Proof;
use crate::{Labeling, LabelingInstance};

pub(super) struct Record<'a> {
    instance: &'a LabelingInstance,
    pub(super) settings: &'a Settings,
    best: Labeling,
    /// The bound, the counters, and what the last tree had to tell. Its status is that of the last phase to end at a limit.
    pub(super) tracker: Tracker<'a>,
    /// If a certificate is asked for. Whatever raises the bound must write its reason there.
    pub(super) proof: Option<Proof>,
}

impl<'a> Record<'a> {
    /// Begins with a greedy labeling, so that there is one whenever the run is stopped.
    pub(super) fn new(instance: &'a LabelingInstance, settings: &'a Settings) -> Self {
        let mut rng = Pcg64Mcg::seed_from_u64(settings.seed);
        let best = greedy_labeling(instance.graph(), &mut rng, &|| settings.budget.should_stop());
        let mut tracker = Tracker::new(settings);
        tracker.improve("greedy", best.value() as f64);
        let proof = settings.certificate.clone().map(|sink| Proof::begin(sink, &instance.named));
        Self { instance, settings, best, tracker, proof }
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

    pub(super) fn bound(&self) -> u64 {
        self.tracker.outcome.bound.map_or(0, |bound| bound as u64)
    }

    /// What the best labeling may still be off by.
    pub(super) fn gap(&self) -> u64 {
        self.best.value().saturating_sub(self.bound())
    }

    /// Whether the optimum is proved, or the run must end.
    pub(super) fn is_over(&self) -> bool {
        self.gap() == 0 || self.budget().should_stop()
    }

    /// Returns whether the labeling is the best so far.
    pub(super) fn offer(&mut self, source: &str, labeling: Labeling) -> bool {
        let is_better = labeling.value() < self.best.value();
        if is_better {
            self.best = labeling;
            self.tracker.improve(source, self.best.value() as f64);
        }
        is_better
    }

    /// Returns whether the bound is the best so far.
    pub(super) fn prove(&mut self, bound: u64) -> bool {
        let is_better = self.tracker.outcome.bound.is_none() || bound > self.bound();
        if is_better {
            self.tracker.prove(bound as f64);
        }
        is_better
    }

    /// Adds a line to the certificate, if there is one.
    pub(super) fn write(&mut self, line: impl Display) {
        if let Some(proof) = &mut self.proof {
            proof.line(line);
        }
    }

    /// Counts a node, unless the run has to stop.
    pub(super) fn count_node(&mut self) -> bool {
        let counted = self.tracker.count_node();
        match counted {
            Ok(()) => self.tracker.report(Event::Node),
            Err(limit) => self.tracker.outcome.status = limit,
        }
        counted.is_ok()
    }

    /// Runs branch-and-cut on a relaxation or a model of the instance, and returns how that ended.
    pub(super) fn branch_and_cut(
        &mut self,
        formulate: impl FnOnce(&Builder<'a, 'a>) -> Result<Formulation<'a>, Status>,
    ) -> Result<Status, Error> {
        let builder = Builder::new(self.instance, self.settings, Purpose::Solve, self.best.clone());
        let mut tree = match formulate(&builder) {
            Ok(formulation) => formulation.solve(&self.tracker.phase(Sense::Minimize))?,
            Err(limit) => return Ok(limit),
        };
        let (status, bound, solution) = (tree.status, tree.bound, tree.solution.take());
        let run = &mut self.tracker.outcome;
        tree.nodes += run.nodes;
        tree.lp_iterations += run.lp_iterations;
        (tree.objective, tree.bound) = (run.objective, run.bound);
        *run = tree;
        self.offer("lp-guided", builder.best());
        if let Some(solution) = solution {
            self.offer("tree", self.instance.to_labeling(&solution).map_err(Error::Refuted)?);
        }
        if let Some(bound) = bound {
            // Values are whole, so a bound may be rounded up, and to the nearest all the more.
            self.prove(bound.round() as u64);
        }
        Ok(status)
    }

    pub(super) fn finish(mut self) -> Outcome {
        if let Some(proof) = self.proof.take() {
            proof.finish(&self.best, self.bound());
        }
        let outcome = &mut self.tracker.outcome;
        outcome.status = match self.settings.budget.stop_reason() {
            _ if outcome.bound == outcome.objective => Status::Optimal,
            Some(reason) => reason,
            None if outcome.status == Status::Optimal => Status::Feasible,
            None => outcome.status,
        };
        outcome.solution = Some(self.instance.to_solution(&self.best));
        self.tracker.finish()
    }
}
