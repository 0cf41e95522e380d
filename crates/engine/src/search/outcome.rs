//! The two ways to run a search, and what it tells observers and callers, in the model's own sense.

use facetcut_lp::BasisStatus;

use super::{LpEnd, Options, Role, Search};
use crate::plugin::{PluginId, Plugins, Statistics};
use crate::program::Program;
use crate::{Event, Model, ModelError, PluginKind, Progress, Report, RootCut, RootProfile, RoundsEnd, Status};

const SECONDS_BETWEEN_NODE_EVENTS: f64 = 0.005;

impl<'s, 'p> Search<'s, 'p> {
    pub(crate) fn solve(
        model: &'s Model,
        plugins: &'s Plugins<'p>,
        statistics: Statistics,
        options: &'s Options,
    ) -> Result<Report, ModelError> {
        let _span = tracing::info_span!("solve").entered();
        let mut search = Self::new(model, plugins, statistics, options, Program::new(model), Role::Main);
        let status = search.run();
        search.announce(Event::Finished);
        search.error.take().map_or(Ok(()), Err)?;

        let values = search.state.incumbent.take().filter(|_| status != Status::Unbounded);
        Ok(Report {
            status,
            objective: values.as_ref().map(|values| model.objective_value(values) + 0.0),
            values,
            bound: search.in_model_sense(search.goal.proved(search.open_bound())),
            lp_bound: search.root.lp_bound.and_then(|bound| search.in_model_sense(bound)),
            root_bound: search.root.bound.and_then(|bound| search.in_model_sense(bound)),
            nodes: search.totals().nodes,
            lp_iterations: search.totals().pivots,
            seconds: options.budget.elapsed(),
            plugins: search.statistics.to_report(),
            lost: search.witness.and_then(|witness| witness.lost),
        })
    }

    pub(crate) fn profile(
        model: &'s Model,
        plugins: &'s Plugins<'p>,
        statistics: Statistics,
        options: &'s Options,
    ) -> Result<RootProfile, ModelError> {
        let _span = tracing::info_span!("profile").entered();
        let mut search = Self::new(model, plugins, statistics, options, Program::new(model), Role::Profile);
        options.start_solutions.iter().for_each(|values| _ = search.try_solution(values.clone(), PluginId::START));
        let end = match search.load() {
            Ok(true) => {
                search.set_first_basis();
                search.cut_loop(None, |_| {})
            }
            Ok(false) => LpEnd::Infeasible,
            Err(limit) => LpEnd::Stopped(limit),
        };
        search.announce(Event::Finished);
        search.error.take().map_or(Ok(()), Err)?;

        let (status, bound) = match end {
            LpEnd::Solved | LpEnd::CutOff => (Status::Optimal, search.root.bound),
            LpEnd::Infeasible => (Status::Infeasible, None),
            LpEnd::Unbounded => (Status::Unbounded, None),
            LpEnd::Trouble => (Status::NumericalTrouble, Some(search.node_bound)),
            LpEnd::Stopped(status) => (status, Some(search.node_bound)),
        };
        let ended_by = match search.root.rounds_end {
            _ if status != Status::Optimal => RoundsEnd::Stopped(status),
            Some(end) if !plugins.separators.is_empty() => end,
            _ => RoundsEnd::NoCuts,
        };
        let relaxation = &search.state.relaxation;
        let cuts = relaxation.cuts().map(|(row, cut)| RootCut {
            family: search.statistics[cut.origin].name.clone(),
            constraint: cut.constraint.clone(),
            active: relaxation.lp.row_status(row) != BasisStatus::Basic,
        });
        Ok(RootProfile {
            status,
            ended_by,
            lp_bound: search.root.lp_bound.and_then(|bound| search.in_model_sense(bound)),
            bound: bound.and_then(|bound| search.in_model_sense(bound)),
            best: search.in_model_sense(search.goal.to_beat()),
            plugins: search.statistics.to_report(),
            cuts: cuts.collect(),
            point: search.root.lp_bound.map(|_| relaxation.values.clone()),
            solution: search.state.incumbent.clone(),
            lost: search.witness.and_then(|witness| witness.lost),
            rounds: search.root.rounds,
            seconds: options.budget.elapsed(),
        })
    }

    pub(crate) fn in_model_sense(&self, value: f64) -> Option<f64> {
        value.is_finite().then(|| self.state.model.sense().sign() * value + 0.0)
    }

    pub(super) fn announce(&mut self, event: Event) {
        if self.plugins.observers.is_empty() || self.role == Role::Nested {
            return;
        }
        let seconds = self.state.options.budget.elapsed();
        if event == Event::Node && seconds < self.last_announcement + SECONDS_BETWEEN_NODE_EVENTS {
            return;
        }
        self.last_announcement = seconds;
        let totals = self.totals();
        let progress = Progress {
            event,
            seconds,
            objective: self.state.incumbent.as_ref().and_then(|_| self.in_model_sense(self.goal.to_beat())),
            bound: self.in_model_sense(self.goal.proved(self.open_bound())),
            nodes: totals.nodes,
            open_nodes: totals.open_nodes,
            lp_iterations: totals.pivots,
            cuts: self.state.relaxation.layout.cuts.len(),
        };
        self.plugins.observers.iter().for_each(|observer| crate::lock(observer).observe(&progress));
    }

    /// Sets each family's count of tight cuts and its share of the bound, from the LP's present duals.
    pub(super) fn credit_root_cuts(&mut self) {
        self.statistics.entries_mut().iter_mut().for_each(|entry| (entry.active, entry.share) = (0, 0.0));
        let relaxation = &self.state.relaxation;
        for (row, cut) in relaxation.cuts().filter(|&(row, _)| relaxation.lp.row_status(row) != BasisStatus::Basic) {
            let entry = &mut self.statistics[cut.origin];
            entry.active += 1;
            if entry.kind == PluginKind::Separator {
                entry.share +=
                    relaxation.lp.duals()[row].abs() * cut.constraint.violation(&self.root.first_point).max(0.0);
            }
        }
        let entries = self.statistics.entries_mut();
        let total: f64 = entries.iter().map(|entry| entry.share).sum();
        entries.iter_mut().filter(|_| total > 0.0).for_each(|entry| entry.share /= total);
    }
}
