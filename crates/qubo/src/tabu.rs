//! Tabu search with critical event memory (Glover, Kochenberger and Alidaee, "Adaptive memory tabu search for binary
//! quadratic programs").
//!
//! The search oscillates: a constructive phase sets variables to 1, and a destructive phase sets them to 0. The point at
//! which a phase stops improving is critical; the phase goes `span` moves beyond it and turns. The first moves after a
//! turn steer away from the recent critical points, and slightly away from the frequent ones. In one span cycle the span
//! rises from 1 to its limit and falls again.
//!
//! Unless it is turned off, each cycle is followed by a one-flip tabu search, which crosses the plateaus of penalty
//! models far better. Its tenure is drawn anew each time, since no single one suits all matrices. When cycles
//! stop paying, the search restarts from an annealed random point, which finds the order in large sparse models.

use std::collections::VecDeque;

use facetcut_engine::Status;
use facetcut_study::Settings;
use facetcut_study::method::Tracker;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::Qubo;
use crate::walk::{Walk, improves};

/// The paper's number of span cycles.
const PATIENCE: u64 = 1000;
const MAX_SPAN: usize = 7;
/// Each span lasts for this many pairs of phases.
const OSCILLATIONS_PER_SPAN: usize = 3;
/// How many critical points count as recent.
const RECENT: usize = 3;
/// A variable that was 1 at every critical point weighs this part of one recent point.
const FREQUENCY_WEIGHT: f64 = 0.1;
/// The one-flip search ends after this many flips a variable without improving on its own best.
const STALL_PER_VARIABLE: usize = 20;
/// The longest tenure is between `MIN_TENURE` and this part of the variables.
const TENURE_SHARE: f64 = 0.1;
const MIN_TENURE: f64 = 4.0;
/// After this many cycles without a better point, the next begins with a restart.
const CYCLES_BEFORE_RESTART: u64 = 4;
/// A restart cools between these multiples of the mean coupling. Penalty models freeze within this range.
const TEMPERATURES: (f64, f64) = (0.6, 0.08);
/// Its sweeps for each variable, which make it about as long as a one-flip search, and their limit.
const SWEEPS_PER_VARIABLE: usize = 4;
const MAX_SWEEPS: usize = 10_000;
/// A rise of this many temperatures is accepted too rarely to draw a number for it.
const HOPELESS_RISE: f64 = 14.0;
const FLIPS_BETWEEN_CHECKS: u64 = 64;

/// A search for the minimum of a [`Qubo`]. It proves nothing.
#[derive(Clone, Copy, Debug)]
pub struct TabuSearch<'a> {
    qubo: &'a Qubo,
    patience: u64,
    target: f64,
    only_oscillates: bool,
}

/// What a [`TabuSearch`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TabuResult {
    /// The best point.
    pub point: Vec<bool>,
    /// Its value, with the constant.
    pub value: f64,
    /// `Feasible` if the search ended by itself, or else the limit that ended it.
    pub status: Status,
    /// The span cycles begun.
    pub cycles: u64,
    /// The flips made.
    pub flips: u64,
}

impl<'a> TabuSearch<'a> {
    /// A search that ends after 1,000 span cycles in a row without a better point.
    pub fn new(qubo: &'a Qubo) -> Self {
        Self { qubo, patience: PATIENCE, target: f64::NEG_INFINITY, only_oscillates: false }
    }

    /// Ends the search after this many span cycles in a row without a better point.
    #[must_use]
    pub fn patience(self, cycles: u64) -> Self {
        Self { patience: cycles, ..self }
    }

    /// Ends the search at a point of this value or less.
    #[must_use]
    pub fn target(self, value: f64) -> Self {
        Self { target: value, ..self }
    }

    /// Leaves out the one-flip search and the restarts, as the paper does.
    #[must_use]
    pub fn only_oscillating(self) -> Self {
        Self { only_oscillates: true, ..self }
    }

    /// Runs with the settings' limits, seed and observers. A span cycle counts as a node.
    pub fn run(self, settings: &Settings) -> TabuResult {
        self.run_reporting(settings, 1.0)
    }

    /// The observers hear of each value times `sign`.
    pub(crate) fn run_reporting(self, settings: &Settings, sign: f64) -> TabuResult {
        let (walk, n) = (Walk::from_origin(self.qubo), self.qubo.num_vars());
        let weight = |i: usize| self.qubo.row(i).fold(walk.gains[i].abs(), |most, (_, value)| most.max(value.abs()));
        let mut run = Run {
            settings,
            target: self.target,
            rng: Pcg64Mcg::seed_from_u64(settings.seed),
            best_point: walk.point.clone(),
            best_value: walk.value,
            recency_weight: (0..n).map(weight).fold(0.0, f64::max),
            mean_coupling: self.qubo.products().map(|(_, _, value)| value.abs()).sum::<f64>()
                / self.qubo.num_products().max(1) as f64,
            recent: VecDeque::new(),
            frequencies: vec![0.0; n],
            critical_events: 0.0,
            walk,
        };
        let (mut tracker, mut idle) = (Tracker::new(settings), 0);
        let status = loop {
            if idle >= self.patience || run.best_value <= self.target {
                break Status::Feasible;
            }
            let before = run.best_value;
            let ending = tracker.count_node().and_then(|()| run.cycle(&self, idle));
            idle = if run.best_value < before { 0 } else { idle + 1 };
            if idle == 0 {
                tracker.improve("tabu", sign * run.best_value);
            }
            if let Err(status) = ending {
                break status;
            }
        };
        let point = run.best_point;
        TabuResult {
            value: self.qubo.value(&point),
            point,
            status,
            cycles: tracker.outcome.nodes,
            flips: run.walk.flips,
        }
    }
}

struct Run<'a> {
    settings: &'a Settings,
    target: f64,
    rng: Pcg64Mcg,
    walk: Walk<'a>,
    best_point: Vec<bool>,
    best_value: f64,
    /// The largest coefficient: what a move pays for each recent critical point that it heads for.
    recency_weight: f64,
    mean_coupling: f64,
    recent: VecDeque<Vec<bool>>,
    /// At how many critical points each variable was 1.
    frequencies: Vec<f64>,
    critical_events: f64,
}

impl Run<'_> {
    fn cycle(&mut self, search: &TabuSearch, idle: u64) -> Result<(), Status> {
        self.settings.budget.stop_reason().map_or(Ok(()), Err)?;
        if !search.only_oscillates && (idle + 1).is_multiple_of(CYCLES_BEFORE_RESTART) {
            self.restart()?;
        }
        for span in (1..=MAX_SPAN).chain((1..MAX_SPAN).rev()) {
            for _ in 0..OSCILLATIONS_PER_SPAN {
                self.phase(Phase::Constructive, span)?;
                self.phase(Phase::Destructive, span)?;
            }
        }
        if search.only_oscillates { Ok(()) } else { self.one_flip_search() }
    }

    fn restart(&mut self) -> Result<(), Status> {
        let (n, (hot, cold)) = (self.walk.point.len(), TEMPERATURES);
        for i in 0..n {
            if self.rng.random() {
                self.flip(i)?;
            }
        }
        let sweeps = MAX_SWEEPS.min(SWEEPS_PER_VARIABLE * n);
        for sweep in 0..sweeps {
            self.settings.budget.stop_reason().map_or(Ok(()), Err)?;
            let temperature = self.mean_coupling * (hot + (cold - hot) * sweep as f64 / sweeps as f64);
            for i in 0..n {
                let gain = self.walk.gains[i];
                if gain <= 0.0
                    || gain < HOPELESS_RISE * temperature && self.rng.random::<f64>() < (-gain / temperature).exp()
                {
                    self.flip(i)?;
                }
            }
        }
        Ok(())
    }

    /// Flips a variable. An error ends the run with that status.
    fn flip(&mut self, i: usize) -> Result<(), Status> {
        self.walk.flip(i);
        if improves(self.walk.value, self.best_value) {
            self.best_point.clone_from(&self.walk.point);
            self.best_value = self.walk.value;
            if self.best_value <= self.target {
                return Err(Status::Feasible);
            }
        }
        let is_due = self.walk.flips.is_multiple_of(FLIPS_BETWEEN_CHECKS);
        is_due.then(|| self.settings.budget.stop_reason()).flatten().map_or(Ok(()), Err)
    }

    fn phase(&mut self, phase: Phase, span: usize) -> Result<(), Status> {
        let steered_moves = self.rng.random_range(1..=span);
        self.set_tabu_penalties(phase, self.recency_weight);
        let (mut moves, mut moves_beyond) = (0, 0);
        while moves_beyond < span {
            if moves == steered_moves {
                self.set_tabu_penalties(phase, 0.0);
            }
            let Some(i) = self.walk.best_move(&mut self.rng) else { break };
            if moves_beyond > 0 || moves >= steered_moves && self.walk.gains[i] >= 0.0 {
                if moves_beyond == 0 {
                    self.remember_critical_point();
                }
                moves_beyond += 1;
            }
            self.flip(i)?;
            self.walk.tabu_penalties[i] = f64::INFINITY;
            moves += 1;
        }
        Ok(())
    }

    /// Bars the moves of the other phase. What was 1 at critical points is dearer to add and cheaper to drop.
    fn set_tabu_penalties(&mut self, phase: Phase, weight: f64) {
        let drops = phase == Phase::Destructive;
        let (weight, per_event) =
            (if drops { -weight } else { weight }, FREQUENCY_WEIGHT / self.critical_events.max(1.0));
        for (i, penalty) in self.walk.tabu_penalties.iter_mut().enumerate() {
            let memory =
                || self.recent.iter().filter(|point| point[i]).count() as f64 + per_event * self.frequencies[i];
            *penalty = if self.walk.point[i] == drops { weight * memory() } else { f64::INFINITY };
        }
    }

    fn remember_critical_point(&mut self) {
        self.recent.truncate(RECENT - 1);
        self.recent.push_front(self.walk.point.clone());
        for (count, &is_one) in self.frequencies.iter_mut().zip(&self.walk.point) {
            *count += f64::from(is_one);
        }
        self.critical_events += 1.0;
    }

    /// Always makes the best flip that does not undo a recent one, unless undoing it gives a new best point.
    fn one_flip_search(&mut self) -> Result<(), Status> {
        let n = self.walk.point.len();
        let range = (TENURE_SHARE * n as f64 / MIN_TENURE).max(1.0);
        let longest_tenure = (MIN_TENURE * range.powf(self.rng.random())) as u64;
        self.walk.tabu_penalties.fill(0.0);
        let mut tabu: Vec<(usize, u64)> = Vec::new();
        let (mut own_best, mut stall) = (self.walk.value, 0);
        while stall < STALL_PER_VARIABLE * n {
            let walk = &mut self.walk;
            tabu.retain(|&(i, until)| {
                let holds = walk.flips < until && !improves(walk.value + walk.gains[i], self.best_value);
                walk.tabu_penalties[i] = if holds { f64::INFINITY } else { 0.0 };
                holds
            });
            let Some(i) = walk.best_move(&mut self.rng) else { break };
            self.flip(i)?;
            tabu.push((i, self.walk.flips + self.rng.random_range(1..=longest_tenure)));
            (own_best, stall) =
                if improves(self.walk.value, own_best) { (self.walk.value, 0) } else { (own_best, stall + 1) };
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Constructive,
    Destructive,
}
